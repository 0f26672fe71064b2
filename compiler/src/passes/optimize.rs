//! Runs the passes that keep the function until they gain no more.

use lincirc_formats::{Netlist, Result, limits};
use lincirc_runtime::Stats;

use super::{balance_sums, merge_duplicates, remove_ands, share_sums, shorten};
use crate::{Effort, Graph, Objective};

/// A round that gains less than this share is the last. That keeps the time near linear.
const WORTHWHILE_GAIN: u64 = 500;
const MAX_ROUNDS: usize = 6;
/// Three graphs, a netlist, a table of gates, and the rows of all sums.
const BYTES_PER_GATE: u64 = 400;

/// Runs the passes that keep the function, and keeps each result that is better.
///
/// Ensures: the same function and claim. The objective's cost, the multiplications, their depth and
/// the degrees are no higher. Under [`Objective::Mults`] the depth grows by at most 2·log2 of the size.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 3)]);
/// let x = b.input(0);
/// let products = [b.mul(x[0], x[1]), b.mul(x[0], x[2])];
/// let y = vec![b.sum(products)];
/// let graph = b.finish([("y", y)]);
/// let factored = passes::optimize(&graph.to_netlist()?, Objective::Mults, Effort(1))?;
/// assert_eq!(factored.gates().len(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If the memory at hand is too little.
pub fn optimize(netlist: &Netlist, objective: Objective, effort: Effort) -> Result<Netlist> {
    limits::check_memory(
        "optimizing this netlist",
        BYTES_PER_GATE * netlist.wire_count() as u64,
    )?;
    let stats = Stats::of(netlist);
    let max_depth = objective.depth_allowance(stats.depth, stats.gates);
    let mut best = Best {
        graph: Graph::from_netlist(netlist)?,
        stats,
        objective,
        max_depth,
    };
    let mut removes_ands = netlist.field().is_boolean();
    for _ in 0..MAX_ROUNDS {
        let before = best.cost();
        best.try_pass(merge_duplicates);
        // It is the slowest pass, so one round with no gain is its last.
        removes_ands = removes_ands
            && best.stats.mults > 0
            && best.try_pass(|graph| remove_ands(graph, objective));
        if !best.try_pass(share_sums) {
            best.try_pass(balance_sums);
        }
        if (before - best.cost()) * WORTHWHILE_GAIN <= before {
            break;
        }
    }
    if best.stats.mults == 0 {
        best.try_pass(|graph| shorten(graph, objective, effort));
    }
    best.graph.to_netlist()
}

struct Best {
    graph: Graph,
    stats: Stats,
    objective: Objective,
    max_depth: u64,
}

impl Best {
    fn cost(&self) -> u64 {
        self.objective.cost(self.stats.gates, self.stats.mults)
    }

    /// Returns whether the result was kept.
    fn try_pass(&mut self, pass: impl FnOnce(&Graph) -> Graph) -> bool {
        let graph = pass(&self.graph).without_dead_gates();
        let stats = Stats::measure(&graph);
        let is_kept = self.is_improved_by(&stats);
        if is_kept {
            self.graph = graph;
            self.stats = stats;
        }
        is_kept
    }

    fn is_improved_by(&self, new: &Stats) -> bool {
        let old = &self.stats;
        let merit = |stats: &Stats| {
            (
                self.objective.cost(stats.gates, stats.mults),
                stats.depth,
                stats.wires,
            )
        };
        let degree_holds = |(new, old): (&Option<u64>, &Option<u64>)| {
            new.unwrap_or(u64::MAX) <= old.unwrap_or(u64::MAX)
        };
        merit(new) < merit(old)
            && new.degree.iter().zip(&old.degree).all(degree_holds)
            && new.depth <= self.max_depth
            && new.mults <= old.mults
            && new.mult_depth <= old.mult_depth
    }
}
