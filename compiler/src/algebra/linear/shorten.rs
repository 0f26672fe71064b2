//! The search for short programs, on graphs.

use lincirc_formats::{Gate, Wire};
use rustc_hash::FxHashMap;

use super::plateau;
use crate::{Builder, Graph, Objective, Signal, ir::Live};

/// Each step of the search looks at every gate.
const MAX_GATES: usize = 4096;

/// The shortest program that this many steps find, or `graph` itself where the search does not apply.
pub(crate) fn shorten_by_steps(graph: &Graph, objective: Objective, steps: usize) -> Graph {
    let Some((vectors, depth)) = linear_forms(graph).filter(|_| steps > 0) else {
        return graph.clone();
    };
    let inputs = graph.input_width();
    let live = Live::of(graph);
    let targets: Vec<u128> = graph
        .output_wires()
        .iter()
        .map(|wire| vectors[wire.index()])
        .collect();
    let is_live = |&wire: &usize| live.has(Wire::new(wire));
    let start: Vec<u128> = (0..vectors.len())
        .filter(is_live)
        .map(|wire| vectors[wire])
        .collect();
    let max_depth = objective.depth_allowance(depth, start.len() as u64) as usize;
    let program = plateau::search(inputs, &start, &targets, max_depth, steps);

    let mut b = Builder::like(graph);
    let mut signals: FxHashMap<u128, Signal> = vectors
        .iter()
        .copied()
        .zip(b.all_inputs())
        .chain([(0, Signal::ZERO)])
        .collect();
    for [sum, left, right] in program.steps {
        signals.insert(sum, b.add(signals[&left], signals[&right]));
    }
    b.finish_like(
        graph,
        1,
        targets.iter().map(|target| signals[target]).collect(),
    )
}

/// Each wire as a mask of inputs, and the depth, if the search applies.
fn linear_forms(graph: &Graph) -> Option<(Vec<u128>, u64)> {
    let inputs = graph.input_width();
    if !graph.field().is_boolean()
        || inputs > u128::BITS as usize
        || graph.wire_count() - inputs > MAX_GATES
    {
        return None;
    }
    let mut wires: Vec<(u128, u64)> = (0..inputs).map(|input| (1 << input, 0)).collect();
    for (_, gate) in graph.gates() {
        wires.push(match gate.map(|operand| wires[operand.index()]) {
            Gate::Add(a, b) | Gate::Sub(a, b) => (a.0 ^ b.0, 1 + a.1.max(b.1)),
            Gate::Const(c) if c.is_zero() => (0, 0),
            _ => return None,
        });
    }
    let depth = graph
        .output_wires()
        .iter()
        .map(|wire| wires[wire.index()].1)
        .max()?;
    Some((wires.into_iter().map(|(vector, _)| vector).collect(), depth))
}
