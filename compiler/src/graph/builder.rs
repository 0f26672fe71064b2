//! Builds a graph from formulas. Constants and signs cost no gate until one is needed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use lincirc_formats::{Element, Field, Gate, Port, Wire};
use rustc_hash::FxHashMap;

use super::Graph;

/// A value inside one [`Builder`]: a wire, the negative of a wire, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

const NEGATED: u32 = 1 << 31;
const CONSTANT: u32 = 1 << 30;

impl Signal {
    /// The constant 0.
    pub const ZERO: Self = Self(CONSTANT);
    /// The constant 1.
    pub const ONE: Self = Self(CONSTANT | 1);

    #[inline(always)]
    fn of(wire: Wire) -> Self {
        Self(wire.index() as u32)
    }

    #[inline(always)]
    fn wire(self) -> Wire {
        Wire::new((self.0 & !NEGATED) as usize)
    }

    #[inline(always)]
    pub(crate) fn is_constant(self) -> bool {
        self.0 & CONSTANT != 0
    }

    #[inline(always)]
    fn is_negated(self) -> bool {
        self.0 & NEGATED != 0
    }

    #[inline(always)]
    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate) << 31)
    }
}

/// A count of the gates built so far, for another thread to watch.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<AtomicU64>);

impl Progress {
    /// The gates built so far, in steps of 65,536.
    pub fn gates(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

const PROGRESS_STEP: usize = 1 << 16;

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
pub struct Builder {
    graph: Graph,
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
            graph: Graph::with_inputs(field, inputs, gates),
            minus_one: field.neg(Element::ONE),
            constants: vec![Element::ZERO, Element::ONE],
            constant_signals: [(Element::ZERO, Signal::ZERO), (Element::ONE, Signal::ONE)]
                .into_iter()
                .collect(),
            materialized: FxHashMap::default(),
            known_gates: None,
            depths: None,
            progress: progress.clone(),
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
            depths: Some(vec![0; self.graph.wire_count()]),
            ..self
        }
    }

    /// The field of the circuit.
    pub fn field(&self) -> &Field {
        &self.graph.field
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The elements of input port number `port`.
    pub fn input(&self, port: usize) -> Vec<Signal> {
        let start: usize = self.graph.inputs[..port]
            .iter()
            .map(|port| port.width)
            .sum();
        (start..start + self.graph.inputs[port].width)
            .map(|index| Signal::of(Wire::new(index)))
            .collect()
    }

    /// The elements of all input ports.
    pub(crate) fn all_inputs(&self) -> Vec<Signal> {
        (0..self.graph.input_width)
            .map(|index| Signal::of(Wire::new(index)))
            .collect()
    }

    /// A constant.
    pub fn constant(&mut self, value: Element) -> Signal {
        *self.constant_signals.entry(value).or_insert_with(|| {
            self.constants.push(value);
            Signal(CONSTANT | (self.constants.len() as u32 - 1))
        })
    }

    /// The value of a signal that is a constant.
    #[inline(always)]
    pub(crate) fn value(&self, signal: Signal) -> Option<Element> {
        signal
            .is_constant()
            .then(|| self.constants[(signal.0 & !CONSTANT) as usize])
    }

    /// Starts to load the node of a signal that will soon be an operand.
    #[inline(always)]
    pub(crate) fn prefetch(&self, signal: Option<&Signal>) {
        signal.into_iter().for_each(|signal| {
            lincirc_formats::memory::prefetch(self.graph.dag.raw_nodes(), signal.wire().index())
        });
    }

    /// `a + b`.
    #[inline(always)]
    pub fn add(&mut self, a: Signal, b: Signal) -> Signal {
        if (a.0 | b.0) & (CONSTANT | NEGATED) == 0 {
            self.emit(Gate::Add(a.wire(), b.wire()))
        } else {
            self.add_special(a, b)
        }
    }

    fn add_special(&mut self, a: Signal, b: Signal) -> Signal {
        match (a, b) {
            (Signal::ZERO, other) | (other, Signal::ZERO) => other,
            _ if a.is_constant() && b.is_constant() => {
                let [a, b] = [a, b].map(|signal| self.value(signal).unwrap_or_default());
                self.constant(self.field().add(a, b))
            }
            _ if a.is_constant() => self.add_special(b, a),
            _ => {
                let right = if b.is_constant() {
                    self.materialize(b)
                } else {
                    b.wire()
                };
                match (a.is_negated(), b.is_negated()) {
                    (false, true) => self.emit(Gate::Sub(a.wire(), right)),
                    (true, false) => self.emit(Gate::Sub(right, a.wire())),
                    (both, _) => self.emit(Gate::Add(a.wire(), right)).negated_if(both),
                }
            }
        }
    }

    /// `a − b`.
    #[inline]
    pub fn sub(&mut self, a: Signal, b: Signal) -> Signal {
        let negative = self.neg(b);
        self.add(a, negative)
    }

    /// `−a`.
    #[inline]
    pub fn neg(&mut self, a: Signal) -> Signal {
        match self.value(a) {
            _ if self.minus_one == Element::ONE || a == Signal::ZERO => a,
            Some(value) => self.constant(self.field().neg(value)),
            None => a.negated_if(true),
        }
    }

    /// `factor · a`.
    pub fn scale(&mut self, factor: Element, a: Signal) -> Signal {
        match self.value(a) {
            _ if factor.is_zero() || a == Signal::ZERO => Signal::ZERO,
            _ if factor == Element::ONE => a,
            Some(value) => self.constant(self.field().mul(factor, value)),
            None if factor == self.minus_one => a.negated_if(true),
            None => self.emit(Gate::Scale(
                if a.is_negated() {
                    self.field().neg(factor)
                } else {
                    factor
                },
                a.wire(),
            )),
        }
    }

    /// `a · b`.
    #[inline]
    pub fn mul(&mut self, a: Signal, b: Signal) -> Signal {
        match (self.value(a), self.value(b)) {
            (Some(factor), _) => self.scale(factor, b),
            (_, Some(factor)) => self.scale(factor, a),
            _ => self
                .emit(Gate::Mul(a.wire(), b.wire()))
                .negated_if(a.is_negated() != b.is_negated()),
        }
    }

    /// The sum of `terms`, as a balanced tree.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Signal>) -> Signal {
        let mut terms: Vec<_> = terms
            .into_iter()
            .map(|term| (self.depth(term), term))
            .collect();
        self.sum_by_depth(&mut terms).1
    }

    /// Adds the two shallowest terms until one is left, which gives the least depth. Empties `terms`.
    #[inline(always)]
    pub(crate) fn sum_by_depth(&mut self, terms: &mut Vec<(u32, Signal)>) -> (u32, Signal) {
        let sum = match terms[..] {
            [] => (0, Signal::ZERO),
            [only] => only,
            [(first_depth, first), (second_depth, second)] => {
                (first_depth.max(second_depth) + 1, self.add(first, second))
            }
            _ => self.sum_of_many(terms),
        };
        terms.clear();
        sum
    }

    fn sum_of_many(&mut self, terms: &mut Vec<(u32, Signal)>) -> (u32, Signal) {
        terms.retain(|&(_, term)| term != Signal::ZERO);
        terms.sort_unstable();
        // Sums come out in order of depth too, so they queue up in the places of the terms that are used.
        let (mut next_term, mut sums) = (0, 0..0);
        while terms.len() - next_term + sums.len() > 1 {
            let [first, second] = [(); 2].map(|()| {
                let takes_sum = !sums.is_empty()
                    && terms
                        .get(next_term)
                        .is_none_or(|term| terms[sums.start].0 < term.0);
                let place = if takes_sum {
                    &mut sums.start
                } else {
                    &mut next_term
                };
                *place += 1;
                terms[*place - 1]
            });
            terms[sums.end] = (second.0 + 1, self.add(first.1, second.1));
            sums.end += 1;
        }
        terms.get(sums.start).copied().unwrap_or((0, Signal::ZERO))
    }

    /// `a + b`, element by element.
    pub(crate) fn add_each(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        a.iter().zip(b).map(|(&a, &b)| self.add(a, b)).collect()
    }

    /// `a · b`, element by element.
    pub(crate) fn mul_each(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        a.iter().zip(b).map(|(&a, &b)| self.mul(a, b)).collect()
    }

    /// `⟨a, b⟩`.
    pub(crate) fn dot(&mut self, a: &[Signal], b: &[Signal]) -> Signal {
        let products = self.mul_each(a, b);
        self.sum(products)
    }

    /// Any gate, on signals.
    #[inline]
    pub(crate) fn apply(&mut self, gate: Gate<Signal>) -> Signal {
        match gate {
            Gate::Const(c) => self.constant(c),
            Gate::Add(a, b) => self.add(a, b),
            Gate::Sub(a, b) => self.sub(a, b),
            Gate::Neg(a) => self.neg(a),
            Gate::Scale(c, a) => self.scale(c, a),
            Gate::Mul(a, b) => self.mul(a, b),
        }
    }

    /// Copies `graph` in, with `inputs` for all its input elements, and returns all its output elements.
    pub fn call(&mut self, graph: &Graph, inputs: &[Signal]) -> Vec<Signal> {
        assert!(
            inputs.len() == graph.input_width && graph.field == *self.field(),
            "the inputs fit the graph"
        );
        let mut signals = Vec::with_capacity(graph.wire_count());
        signals.extend_from_slice(inputs);
        for (_, gate) in graph.gates() {
            signals.push(self.apply(gate.map(|operand| signals[operand.index()])));
        }
        graph
            .output_wires
            .iter()
            .map(|wire| signals[wire.index()])
            .collect()
    }

    /// What a signal is made of, as `Add`, `Scale` or `Mul` with its sign moved to the operands.
    pub(crate) fn definition(&mut self, signal: Signal) -> Option<Gate<Signal>> {
        let gate = (!signal.is_constant()).then(|| self.graph.gate(signal.wire()))??;
        let gate = gate.map(|wire| match self.graph.gate(wire) {
            Some(Gate::Const(c)) => self.constant(c),
            _ => Signal::of(wire),
        });
        let negated = signal.is_negated();
        let mut signed =
            |operand: Signal, negate: bool| if negate { self.neg(operand) } else { operand };
        match gate {
            Gate::Add(a, b) => Some(Gate::Add(signed(a, negated), signed(b, negated))),
            Gate::Sub(a, b) => Some(Gate::Add(signed(a, negated), signed(b, !negated))),
            Gate::Scale(c, a) => Some(Gate::Scale(c, signed(a, negated))),
            Gate::Mul(a, b) => Some(Gate::Mul(signed(a, negated), b)),
            Gate::Const(_) | Gate::Neg(_) => None,
        }
    }

    /// The graph with these output ports. It may hold dead gates, which its netlist will not.
    pub fn finish<N: Into<String>>(
        mut self,
        outputs: impl IntoIterator<Item = (N, Vec<Signal>)>,
    ) -> Graph {
        for (name, signals) in outputs {
            self.graph.outputs.push(Port::new(name, signals.len()));
            for signal in signals {
                let wire = self.materialize(signal);
                self.graph.output_wires.push(wire);
            }
        }
        debug_assert_eq!(
            self.graph.check().map_err(|error| error.to_string()),
            Ok(())
        );
        self.graph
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

    fn depth(&self, signal: Signal) -> u32 {
        self.depths
            .as_ref()
            .filter(|_| !signal.is_constant())
            .map_or(0, |depths| depths[signal.wire().index()])
    }

    fn materialize(&mut self, signal: Signal) -> Wire {
        if signal.0 & (CONSTANT | NEGATED) == 0 {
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
            self.graph.push(gate)
        } else {
            self.emit_tracked(gate)
        };
        if wire.index().is_multiple_of(PROGRESS_STEP) {
            self.progress
                .0
                .fetch_add(PROGRESS_STEP as u64, Ordering::Relaxed);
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
            Some(known) => *known.entry(key).or_insert_with(|| self.graph.push(gate)),
            None => self.graph.push(gate),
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
