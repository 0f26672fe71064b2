//! Builds a graph from formulas. Constants and signs cost no gate until one is needed.
//!
//! Released editions count what it builds, so it must fold just what it does. A new saving is a mode that callers ask for.

mod arithmetic;
mod gates;
mod signal;
mod sums;

use lincirc_formats::{Element, Field, Gate, Port, Wire};
use rustc_hash::FxHashMap;

pub use signal::Signal;

use super::{Graph, Progress, Tape, graph::GATES_PER_CHECK};

/// Where a named stretch of a circuit's gates ends.
pub(crate) struct StageEnd {
    pub(crate) name: String,
    /// The symbols that it hands on.
    pub(crate) width: usize,
    /// The wires up to there, dead ones included.
    pub(crate) wires: usize,
}

/// Builds a [`Graph`], folding constants as it goes.
///
/// ```
/// use lincirc_compiler::Builder;
/// use lincirc_formats::Port;
///
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 2)]);
/// let x = b.input(0);
/// let t = b.scale(3.into(), x[1]);
/// let butterfly = vec![b.add(x[0], t), b.sub(x[0], t)];
/// assert_eq!(b.finish([("y", butterfly)]).to_netlist()?.gates().len(), 3);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Panics
/// Its methods may panic on a signal of another builder, or a constant outside the field.
/// They panic past 3·2^29 wires, or past 2^29 constants.
pub struct Builder {
    tape: Tape,
    minus_one: Element,
    constants: Vec<Element>,
    constant_signals: FxHashMap<Element, Signal>,
    /// Constants and negatives that have been given a gate.
    materialized: FxHashMap<Signal, Wire>,
    /// If kept: the wire of each gate so far, so that none is built twice.
    known_gates: Option<FxHashMap<Gate, Wire>>,
    /// If kept: the depth of each wire.
    depths: Option<Vec<u32>>,
    progress: Progress,
    stage_ends: Vec<StageEnd>,
}

impl Builder {
    /// A builder with these input ports.
    pub fn new(field: &Field, inputs: Vec<Port>) -> Self {
        Self::with_capacity(field, inputs, 0, &Progress::default())
    }

    pub(crate) fn with_capacity(
        field: &Field,
        inputs: Vec<Port>,
        gates: usize,
        progress: &Progress,
    ) -> Self {
        Self {
            tape: Tape::new(field, inputs, gates),
            minus_one: field.neg(Element::ONE),
            constants: vec![Element::ZERO, Element::ONE],
            constant_signals: [(Element::ZERO, Signal::ZERO), (Element::ONE, Signal::ONE)]
                .into_iter()
                .collect(),
            materialized: FxHashMap::default(),
            known_gates: None,
            depths: None,
            progress: progress.clone(),
            stage_ends: Vec::new(),
        }
    }

    /// A builder with the inputs of `graph`, for a pass to rebuild it in.
    pub(crate) fn like(graph: &Graph) -> Self {
        Self::with_capacity(
            &graph.field,
            graph.inputs.clone(),
            graph.wire_count() - graph.input_width,
            &Progress::default(),
        )
    }

    /// Makes it return the old wire when asked for a gate that it has built.
    pub(crate) fn merging_duplicates(self) -> Self {
        Self {
            known_gates: Some(FxHashMap::default()),
            ..self
        }
    }

    /// Makes [`sum`](Self::sum) add the shallowest terms first. Call it before any gate is built.
    pub(crate) fn tracking_depth(self) -> Self {
        Self {
            depths: Some(vec![0; self.tape.wire_count()]),
            ..self
        }
    }

    /// The field of the circuit.
    pub fn field(&self) -> &Field {
        &self.tape.field
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Names the gates since the last such call. It changes no gate.
    pub(crate) fn end_stage(&mut self, name: impl Into<String>, width: usize) {
        let (name, wires) = (name.into(), self.tape.wire_count());
        self.stage_ends.push(StageEnd { name, width, wires });
    }

    pub(crate) fn stage_ends(&mut self) -> &mut Vec<StageEnd> {
        &mut self.stage_ends
    }

    /// The elements of input port number `port`.
    pub fn input(&self, port: usize) -> Vec<Signal> {
        let start: usize = self.tape.inputs[..port].iter().map(|port| port.width).sum();
        (start..start + self.tape.inputs[port].width)
            .map(|index| Signal::of(Wire::new(index)))
            .collect()
    }

    /// The elements of all input ports.
    pub(crate) fn all_inputs(&self) -> Vec<Signal> {
        (0..self.tape.input_width)
            .map(|index| Signal::of(Wire::new(index)))
            .collect()
    }

    /// A constant.
    pub fn constant(&mut self, value: Element) -> Signal {
        *self.constant_signals.entry(value).or_insert_with(|| {
            self.constants.push(value);
            Signal::of_constant(self.constants.len() - 1)
        })
    }

    /// The value of a signal that is a constant.
    #[inline(always)]
    pub(crate) fn value(&self, signal: Signal) -> Option<Element> {
        signal
            .is_constant()
            .then(|| self.constants[signal.constant_index()])
    }

    /// The graph with these output ports. It may hold dead gates, which its netlist will not.
    pub fn finish<N: Into<String>>(
        self,
        outputs: impl IntoIterator<Item = (N, Vec<Signal>)>,
    ) -> Graph {
        Graph::of(self.finish_tape(outputs))
    }

    /// The gates with these output ports, for when no pass needs them as a graph, or not yet.
    pub(crate) fn finish_tape<N: Into<String>>(
        mut self,
        outputs: impl IntoIterator<Item = (N, Vec<Signal>)>,
    ) -> Tape {
        for (name, signals) in outputs {
            self.tape.outputs.push(Port::new(name, signals.len()));
            for signal in signals {
                let wire = self.materialize(signal);
                self.tape.output_wires.push(wire);
            }
        }
        self.tape
    }

    /// The graph with the output ports and metadata of `original`, each wire of which is now `scale` signals.
    pub(crate) fn finish_like(self, original: &Graph, scale: usize, signals: Vec<Signal>) -> Graph {
        let mut signals = signals.into_iter();
        let ports = original.outputs.iter().map(|port| {
            (
                &port.name,
                signals.by_ref().take(scale * port.width).collect(),
            )
        });
        Graph {
            metadata: original.metadata.clone(),
            ..self.finish(ports)
        }
    }

    /// The same, where `signals` has one for each wire of `original`.
    pub(crate) fn finish_as_copy(self, original: &Graph, signals: &[Signal]) -> Graph {
        let outputs = original
            .output_wires
            .iter()
            .map(|wire| signals[wire.index()]);
        self.finish_like(original, 1, outputs.collect())
    }

    fn materialize(&mut self, signal: Signal) -> Wire {
        if signal.is_plain() {
            return signal.wire();
        }
        if let Some(&wire) = self.materialized.get(&signal) {
            return wire;
        }
        let wire = self
            .emit(
                self.value(signal)
                    .map_or(Gate::Neg(signal.wire()), Gate::Const),
            )
            .wire();
        self.materialized.insert(signal, wire);
        wire
    }

    #[inline(always)]
    fn emit(&mut self, gate: Gate) -> Signal {
        let wire = if self.known_gates.is_none() && self.depths.is_none() {
            self.tape.push(gate)
        } else {
            self.emit_tracked(gate)
        };
        if wire.index().is_multiple_of(GATES_PER_CHECK) {
            Signal::assert_room_for(wire);
            self.progress.advance(GATES_PER_CHECK as u64);
        }
        Signal::of(wire)
    }

    #[inline(never)]
    fn emit_tracked(&mut self, gate: Gate) -> Wire {
        let key = match gate {
            Gate::Add(a, b) => Gate::Add(a.min(b), a.max(b)),
            Gate::Mul(a, b) => Gate::Mul(a.min(b), a.max(b)),
            other => other,
        };
        let wire = match &mut self.known_gates {
            Some(known) => *known.entry(key).or_insert_with(|| self.tape.push(gate)),
            None => self.tape.push(gate),
        };
        if let Some(depths) = self
            .depths
            .as_mut()
            .filter(|depths| depths.len() == wire.index())
        {
            depths.push(
                gate.operands()
                    .map(|operand| depths[operand.index()] + 1)
                    .max()
                    .unwrap_or(0),
            );
        }
        wire
    }
}
