//! Searches for a shorter program for a small linear map.

use crate::{Effort, Graph, Objective, algebra::linear::shorten_by_steps};

/// For each gate and unit of effort, until the total would take too long.
const STEPS_PER_GATE: usize = 400;
const WORK_PER_EFFORT: usize = 60_000_000;

/// Searches for a shorter program, with cancellation, for a small linear map over F_2.
///
/// Requires nothing: a circuit with a product, a constant, more than 128 inputs or more than 4,096 gates
/// comes back as it is.
///
/// Ensures: the same function, with no more gates.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"2".parse()?, vec![Port::new("x", 3)]);
/// let x = b.input(0);
/// let y = vec![b.sum([x[0], x[1], x[2]]), b.add(x[1], x[2])];
/// let graph = b.finish([("y", y)]);
/// assert_eq!(passes::shorten(&graph, Objective::Gates, Effort(1)).to_netlist()?.gates().len(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn shorten(graph: &Graph, objective: Objective, effort: Effort) -> Graph {
    let gates = (graph.wire_count() - graph.input_width()).max(1);
    shorten_by_steps(
        graph,
        objective,
        effort.0 as usize * (STEPS_PER_GATE * gates).min(WORK_PER_EFFORT / gates),
    )
}
