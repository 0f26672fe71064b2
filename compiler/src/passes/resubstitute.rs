//! Computes a gate from the wires around it, with fewer ANDs than only it needs now.
//!
//! ```text
//! before                              after
//! y = a·b + a·c + d·b + d·c           y = (a + d)·(b + c)
//! ```
//!
//! With only the leaves of its window to draw on, that refactors the gate's cone. It also takes a common factor out of a cone.

use super::boolean::{
    rewriting::Sweep,
    xag::{Depth, Xag},
};
use crate::{Effort, Graph, Objective};

/// The leaves of each sweep of a round, and whether it is restless.
const ROUND: [(usize, bool); 6] = [
    (4, false),
    (6, false),
    (8, false),
    (5, true),
    (10, false),
    (7, true),
];
/// Once a round has gained, so many in a row may gain next to nothing.
const PATIENCE: usize = 3;
/// Next to nothing is this share of the cost.
const WORTHWHILE_GAIN: u64 = 1000;
/// A unit of effort pays for so many words of truth tables; and more for each gate, but less so in a huge circuit.
const WORK: u64 = 100_000_000;
const WORK_PER_GATE: [u64; 2] = [3000, 100];
const MAX_THOROUGH_GATES: u64 = 300_000;

/// Resubstitution over F_2, in windows of up to ten wires, where any sum of the wires at hand may be a factor.
///
/// Requires nothing: a circuit over another field comes back as it is.
///
/// Ensures: the same function, with no more multiplicative depth. It is a heuristic, and its inverters may cost more than it saves.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::Port;
/// let mut b = Builder::new(&"2".parse()?, vec![Port::new("x", 4)]);
/// let x = b.input(0);
/// let products = [[0, 1], [0, 2], [3, 1], [3, 2]].map(|[i, j]| b.mul(x[i], x[j]));
/// let y = vec![b.sum(products)];
/// let after = passes::resubstitute(&b.finish([("y", y)]), Objective::Mults, Effort(1));
/// assert_eq!(lincirc_runtime::Stats::of(&after.to_netlist()?).mults, 1);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn resubstitute(graph: &Graph, objective: Objective, effort: Effort) -> Graph {
    let depth = lincirc_runtime::Stats::measure(graph).depth;
    let allowance = objective.depth_allowance(depth, graph.wire_count() as u64);
    resubstitute_within(graph, objective, effort, allowance)
}

/// The same, for at most so many gates on a path.
pub(super) fn resubstitute_within(
    graph: &Graph,
    objective: Objective,
    effort: Effort,
    max_depth: u64,
) -> Graph {
    if !graph.field().is_boolean() {
        return graph.clone();
    }
    let xag = Xag::of(graph);
    let limit = xag.depth().max(Depth {
        ands: 0,
        gates: max_depth.try_into().unwrap_or(u32::MAX),
    });
    let mut budget = budget_of(&xag, effort);
    cheapest(xag, objective.cost(1, 1), limit, &mut budget).to_graph(graph)
}

pub(super) fn budget_of(xag: &Xag, effort: Effort) -> u64 {
    let gates = (xag.len() - xag.inputs()) as u64;
    let each = WORK + WORK_PER_GATE[0] * gates.min(MAX_THOROUGH_GATES) + WORK_PER_GATE[1] * gates;
    each.saturating_mul(effort.0.into())
}

/// The cheapest graph that rounds of sweeps find within `limit`.
pub(super) fn cheapest(mut xag: Xag, and_cost: u64, limit: Depth, budget: &mut u64) -> Xag {
    let mut patience = 1;
    for turn in 0.. {
        let before = xag.cost(and_cost);
        for (leaves, is_restless) in ROUND {
            if *budget > 0 {
                xag = Sweep {
                    leaves,
                    is_restless,
                    and_cost,
                    limit,
                    turn: 7 * turn,
                }
                .run(&xag, budget);
            }
        }
        let has_gained = before.saturating_sub(xag.cost(and_cost)) * WORTHWHILE_GAIN > before;
        patience = if has_gained { PATIENCE } else { patience - 1 };
        if patience == 0 || *budget == 0 {
            break;
        }
    }
    xag
}
