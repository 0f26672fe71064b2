//! From a Boolean graph to ANDs and XORs with inverters on the edges, and back.

use lincirc_formats::Gate;

use super::xag::{Literal, Xag};
use crate::{Builder, Graph, Signal};

impl Xag {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut xag = Self::new(graph.input_width());
        let mut literals: Vec<Literal> = (1..=graph.input_width()).map(Literal::of).collect();
        for (_, gate) in graph.gates() {
            literals.push(match gate.map(|operand| literals[operand.index()]) {
                Gate::Const(value) => Literal::ZERO ^ !value.is_zero(),
                Gate::Add(a, b) | Gate::Sub(a, b) => xag.xor(a, b),
                Gate::Neg(a) => a,
                Gate::Scale(factor, a) => xag.and(Literal::ZERO ^ !factor.is_zero(), a),
                Gate::Mul(a, b) => xag.and(a, b),
            });
        }
        xag.outputs = graph
            .output_wires()
            .iter()
            .map(|wire| literals[wire.index()])
            .collect();
        xag.without_dead_gates()
    }

    /// With the ports of `original`. An XOR takes up an inverter wherever an operand is at hand both ways.
    pub(crate) fn to_graph(&self, original: &Graph) -> Graph {
        // For each node: whether it is wanted as it is, and negated. An XOR can read either.
        let mut wanted = vec![[false; 2]; self.len()];
        let factors = self
            .gates()
            .filter(|(_, gate)| gate.is_and)
            .flat_map(|(_, gate)| gate.operands);
        for literal in factors.chain(self.outputs.iter().copied()) {
            wanted[literal.node()][usize::from(literal.is_negated())] = true;
        }
        let mut b = Builder::like(original);
        let mut signals = vec![[Some(Signal::ZERO), Some(Signal::ONE)]];
        let inputs = b.all_inputs();
        for (node, wanted) in wanted.into_iter().enumerate().skip(1) {
            let (phase, signal) = match self.gate(node) {
                None => (0, inputs[node - 1]),
                Some(gate) if gate.is_and => {
                    let [left, right] = gate.operands.map(|operand| signal_of(&signals, operand));
                    (0, b.mul(left, right))
                }
                Some(gate) => {
                    let [left, right] = gate.sources().map(|source| signals[source]);
                    let pairs = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter();
                    let pairs = pairs.filter_map(|[first, second]| {
                        Some((first ^ second, left[first]?, right[second]?))
                    });
                    let (phase, left, right) = pairs
                        .min_by_key(|&(phase, ..)| !wanted[phase])
                        .expect("each node has a signal");
                    (phase, b.add(left, right))
                }
            };
            let mut both = [None; 2];
            both[phase] = Some(signal);
            both[1 - phase] = wanted[1 - phase].then(|| b.add(signal, Signal::ONE));
            signals.push(both);
        }
        let outputs = self
            .outputs
            .iter()
            .map(|&output| signal_of(&signals, output));
        b.finish_like(original, 1, outputs.collect())
    }
}

fn signal_of(signals: &[[Option<Signal>; 2]], literal: Literal) -> Signal {
    signals[literal.node()][usize::from(literal.is_negated())].expect("it is wanted")
}
