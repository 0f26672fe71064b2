//! The heart of transposition: from the last wire to the first, each gets the sum of what its readers got.

use lincirc_formats::{Wire, memory};
use rayon::prelude::*;

use crate::{Builder, Graph, Signal, ir::Use};

/// A signal with its depth, so that a wire with many readers adds the shallow ones first.
type Deep = (u32, Signal);

/// One of the values that an input or output of a graph is to get the sum of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    place: u32,
    value: Deep,
}

impl Term {
    /// One for each output.
    pub(super) fn each(outputs: &[Signal]) -> Vec<Self> {
        let term = |(place, &signal)| Self {
            place,
            value: (0, signal),
        };
        (0..).zip(outputs).map(term).collect()
    }
}

/// What each input gets. `coefficient` has the value of each wire that is not reversed.
pub(super) fn reverse_wires(
    b: &mut Builder,
    graph: &Graph,
    outputs: Vec<Term>,
    coefficient: impl Fn(Wire) -> Option<Signal>,
) -> Vec<Signal> {
    let mut reversal = Reversal::new(graph, outputs, coefficient);
    reversal.sum_down_to(b, 0);
    let inputs = &reversal.sums[..graph.input_width()];
    inputs.iter().map(|&(_, signal)| signal).collect()
}

/// The same, but with the inputs' terms not added up yet. Their wires may have more readers in an earlier graph.
pub(super) fn reverse_wires_to_terms(
    b: &mut Builder,
    graph: &Graph,
    outputs: Vec<Term>,
) -> Vec<Term> {
    let mut reversal = Reversal::new(graph, outputs, |_| None);
    reversal.sum_down_to(b, graph.input_width());
    let mut inputs = memory::with_capacity(2 * graph.input_width());
    for place in (0..graph.input_width() as u32).rev() {
        reversal.gather(b, Wire::new(place as usize));
        inputs.extend(reversal.terms.drain(..).map(|value| Term { place, value }));
    }
    inputs
}

struct Reversal<'a, C> {
    graph: &'a Graph,
    coefficient: C,
    /// For each wire: its sum, and until then the first term that it gets as an output.
    sums: Vec<Deep>,
    /// The further terms of outputs, in the order of their wires.
    further: Vec<Term>,
    /// Of the wire at hand.
    terms: Vec<Deep>,
}

impl<'a, C: Fn(Wire) -> Option<Signal>> Reversal<'a, C> {
    fn new(graph: &'a Graph, mut outputs: Vec<Term>, coefficient: C) -> Self {
        let mut sums = memory::with_capacity(graph.wire_count());
        sums.resize(graph.wire_count(), (0, Signal::ZERO));
        let wire_of = |term: &Term| graph.output_wires()[term.place as usize].index();
        let mut further = 0;
        for index in 0..outputs.len() {
            if let Some(soon) = outputs.get(index + memory::LOOKAHEAD) {
                memory::prefetch(&sums, wire_of(soon));
            }
            let value = outputs[index].value;
            let wire = wire_of(&outputs[index]);
            if sums[wire].1 == Signal::ZERO {
                sums[wire] = value;
            } else {
                outputs[further] = Term {
                    place: wire as u32,
                    value,
                };
                further += 1;
            }
        }
        outputs.truncate(further);
        outputs.shrink_to_fit();
        outputs.par_sort_unstable();
        Self {
            graph,
            coefficient,
            sums,
            further: outputs,
            terms: Vec::new(),
        }
    }

    fn sum_down_to(&mut self, b: &mut Builder, first: usize) {
        for wire in (first..self.graph.wire_count()).rev() {
            self.gather(b, Wire::new(wire));
            self.sums[wire] = b.sum_by_depth(&mut self.terms);
        }
    }

    /// Lists the terms of a wire, once all later ones have their sums.
    #[inline(always)]
    fn gather(&mut self, b: &mut Builder, wire: Wire) {
        self.graph.prefetch_uses(wire, &self.sums);
        let as_output = self.sums[wire.index()];
        if as_output.1 != Signal::ZERO {
            self.terms.push(as_output);
            while let Some(term) = self
                .further
                .pop_if(|term| term.place as usize == wire.index())
            {
                self.terms.push(term.value);
            }
        }
        if (self.coefficient)(wire).is_some() {
            return self.terms.clear();
        }
        for (reader, role) in self.graph.uses(wire) {
            let (depth, sum) = self.sums[reader.index()];
            let term = match role {
                Use::Added => (depth, sum),
                Use::Subtracted => (depth, b.neg(sum)),
                Use::ScaledBy(factor) => (depth + 1, b.scale(factor, sum)),
                Use::MultipliedBy(other) => {
                    let factor = (self.coefficient)(other).unwrap_or(Signal::ZERO);
                    (depth + 1, b.mul(factor, sum))
                }
            };
            if term.1 != Signal::ZERO {
                self.terms.push(term);
            }
        }
    }
}
