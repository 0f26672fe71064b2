//! Seeks an input on which a Boolean circuit is not zero, once its equal wires are merged.

use std::ops::ControlFlow;

use lincirc_formats::{Vector, limits};

use crate::{
    Graph,
    passes::boolean::{
        sat::{self, Scope},
        sweeping::sweep_miter,
        xag::{Literal, Xag},
    },
};

/// For each gate: two graphs and their signatures; a variable, four clauses and their watchers.
const BYTES_PER_GATE: u64 = 700;
/// The budget doubles with so many gates, so that the time stays about linear.
const GATES_PER_BUDGET: f64 = 20_000.0;

pub(super) enum Answer {
    AlwaysZero,
    NonzeroOn(Vector),
    /// The budget ran out.
    Unknown,
}

/// Each output of `graph` is the sum of a wire of one circuit and one of another, whose gates come later.
///
/// The budget counts steps, so the answer is repeatable.
pub(super) fn find_nonzero(graph: &Graph, budget: f64) -> Answer {
    let wires = graph.wire_count() as u64;
    if budget == 0.0 || limits::check_memory("a proof", BYTES_PER_GATE * wires).is_err() {
        return Answer::Unknown;
    }
    let mut for_wires = (budget * (1.0 + wires as f64 / GATES_PER_BUDGET)) as u64;
    let mut xag = Xag::of(graph);
    let differences = xag
        .outputs
        .iter()
        .filter_map(|output| xag.gate(output.node()));
    let second_circuit = differences.map(|gate| gate.sources()[0] + 1).max();
    // What the first circuit has twice seldom matters, and may be hard to prove.
    for thorough_from in [second_circuit.unwrap_or(0), 0] {
        xag = match sweep_miter(&xag, thorough_from, &mut for_wires) {
            ControlFlow::Continue(swept) => swept,
            ControlFlow::Break(values) => return nonzero_on(graph, values.into_iter().enumerate()),
        };
    }
    let all_zero = xag
        .outputs
        .clone()
        .into_iter()
        .fold(!Literal::ZERO, |all, output| xag.and(all, !output));
    let mut budget = budget as u64;
    match sat::compare(
        &xag,
        [!all_zero, Literal::ZERO],
        Scope::whole(budget),
        &mut budget,
    ) {
        sat::Answer::Equal => Answer::AlwaysZero,
        sat::Answer::Differ(values) => nonzero_on(graph, values),
        sat::Answer::Unknown => Answer::Unknown,
    }
}

fn nonzero_on(graph: &Graph, values: impl IntoIterator<Item = (usize, bool)>) -> Answer {
    let mut point = Vector::zeros(graph.field(), graph.input_width());
    for (input, value) in values {
        point.set(input, u64::from(value).into());
    }
    Answer::NonzeroOn(point)
}
