use lincirc_formats::{Netlist, Result, limits};
use lincirc_runtime::Stats;

use super::{balance_sums, merge_duplicates, share_sums, shorten};
use crate::{Effort, Graph, Objective};

/// A round that gains less than this share is the last. That keeps the time near linear.
const WORTHWHILE_GAIN: u64 = 500;
const MAX_ROUNDS: usize = 6;
/// Two graphs, two netlists, a table of gates, and the rows of all sums.
const BYTES_A_GATE: u64 = 400;

/// The depth that may be paid for fewer gates.
pub(super) fn depth_allowance(objective: Objective, depth: u64, gates: u64) -> u64 {
    if objective == Objective::Gates {
        u64::MAX
    } else {
        depth + 2 * u64::from(gates.max(1).ilog2())
    }
}

/// Runs the passes that keep the function, and keeps each result that is better.
///
/// Ensures: the same function and claim. The objective's cost, the multiplications, their depth and
/// the degrees are no higher. Under [`Objective::Mults`] the depth grows by at most 2·log2 of the size.
///
/// # Errors
/// If the memory at hand is too little.
pub fn optimize(netlist: &Netlist, objective: Objective, effort: Effort) -> Result<Netlist> {
    limits::check_memory(
        "optimizing this netlist",
        BYTES_A_GATE * netlist.wire_count() as u64,
    )?;
    let stats = Stats::of(netlist);
    let max_depth = depth_allowance(objective, stats.depth, stats.gates);
    let mut best = Best {
        netlist: netlist.clone(),
        stats,
        objective,
        max_depth,
    };
    for _ in 0..MAX_ROUNDS {
        let before = best.cost();
        best.try_pass(merge_duplicates)?;
        if !best.try_pass(share_sums)? {
            best.try_pass(balance_sums)?;
        }
        if (before - best.cost()) * WORTHWHILE_GAIN <= before {
            break;
        }
    }
    if best.stats.mults == 0 {
        best.try_pass(|graph| shorten(graph, objective, effort))?;
    }
    Ok(best.netlist)
}

struct Best {
    netlist: Netlist,
    stats: Stats,
    objective: Objective,
    max_depth: u64,
}

impl Best {
    fn cost(&self) -> u64 {
        self.objective.cost(self.stats.gates, self.stats.mults)
    }

    /// Returns whether the result was kept.
    fn try_pass(&mut self, pass: impl FnOnce(&Graph) -> Graph) -> Result<bool> {
        let netlist = pass(&Graph::from_netlist(&self.netlist)?).to_netlist()?;
        let (new, old) = (Stats::of(&netlist), &self.stats);
        let merit = |stats: &Stats| {
            (
                self.objective.cost(stats.gates, stats.mults),
                stats.depth,
                stats.wires,
            )
        };
        let degrees_hold = new
            .degree
            .iter()
            .zip(&old.degree)
            .all(|(new, old)| new.unwrap_or(u64::MAX) <= old.unwrap_or(u64::MAX));
        let is_better = merit(&new) < merit(old)
            && degrees_hold
            && new.depth <= self.max_depth
            && new.mults <= old.mults
            && new.mult_depth <= old.mult_depth;
        if is_better {
            (self.netlist, self.stats) = (netlist, new);
        }
        Ok(is_better)
    }
}
