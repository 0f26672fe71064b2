//! Whole gates and graphs: copying them in, and looking at those that are built.

use lincirc_formats::{Gate, Wire};

use super::{Builder, Graph, Signal, Tape};

impl Builder {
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
        self.copy_in(
            inputs,
            graph.gates().map(|(_, gate)| gate),
            graph.wire_count(),
            &graph.output_wires,
        )
    }

    /// The same for gates that are no graph.
    pub(crate) fn call_tape(&mut self, tape: &Tape, inputs: &[Signal]) -> Vec<Signal> {
        self.copy_in(inputs, tape.gates(), tape.wire_count(), &tape.output_wires)
    }

    fn copy_in(
        &mut self,
        inputs: &[Signal],
        gates: impl Iterator<Item = Gate>,
        wires: usize,
        outputs: &[Wire],
    ) -> Vec<Signal> {
        let mut signals = Vec::with_capacity(wires);
        signals.extend_from_slice(inputs);
        for gate in gates {
            signals.push(self.apply(gate.map(|operand| signals[operand.index()])));
        }
        outputs.iter().map(|wire| signals[wire.index()]).collect()
    }

    /// What a signal is made of, as `Add`, `Scale` or `Mul` with its sign moved to the operands.
    pub(crate) fn definition(&mut self, signal: Signal) -> Option<Gate<Signal>> {
        let gate = (!signal.is_constant()).then(|| self.tape.gate(signal.wire()))??;
        let gate = gate.map(|wire| match self.tape.gate(wire) {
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
}
