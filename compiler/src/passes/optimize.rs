//! Runs the passes that keep the function until they gain no more.

use lincirc_formats::{Netlist, Result, limits};
use lincirc_runtime::Stats;

use super::{
    balance_products, balance_sums, lower_mult_depth, merge_duplicates,
    merge_equivalents::merge_shallow_equivalents, remove_ands, resubstitute::resubstitute_within,
    share_sums, shorten,
};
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
    best.tidy();
    if best.stats.mults == 0 {
        best.try_pass(|graph| shorten(graph, objective, effort));
    } else if netlist.field().is_boolean() && effort.0 > 0 {
        let before = best.cost();
        best.try_pass(|graph| merge_shallow_equivalents(graph, effort));
        best.try_pass(|graph| resubstitute_within(graph, objective, effort, max_depth));
        if best.has_gained_since(before) {
            best.tidy();
        }
    }
    best.graph.to_netlist()
}

/// Seeks the least multiplicative depth, and then the fewest multiplications.
///
/// Ensures: the same function and claim, with no more multiplicative depth. All other figures may rise, as [`lower_mult_depth`] allows.
///
/// ```
/// use lincirc_compiler::{Effort, passes};
///
/// let prefixes = "3 7\n1 4\n1 3\n\n2 1 0 1 4 AND\n2 1 4 2 5 AND\n2 1 5 3 6 AND\n".parse()?;
/// let stats = lincirc_runtime::Stats::of(&passes::optimize_mult_depth(&prefixes, Effort(1))?);
/// assert_eq!((stats.mult_depth, stats.mults), (2, 4));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If the memory at hand is too little.
pub fn optimize_mult_depth(netlist: &Netlist, effort: Effort) -> Result<Netlist> {
    const FEW_MULTS: Objective = Objective::Weighted(100);
    /// The cuts of a gate, in each of three steps at once.
    const BYTES_PER_CUT_GATE: u64 = 4000;
    let small = optimize(netlist, FEW_MULTS, effort)?;
    if Stats::of(&small).mult_depth <= 1 {
        return Ok(small);
    }
    let bytes_per_gate = if small.field().is_boolean() {
        BYTES_PER_CUT_GATE
    } else {
        BYTES_PER_GATE
    };
    limits::check_memory(
        "optimizing this netlist",
        bytes_per_gate * small.wire_count() as u64,
    )?;
    let shallow = lower_mult_depth(&Graph::from_netlist(&small)?, effort).to_netlist()?;
    match Stats::of(&shallow).mult_depth < Stats::of(&small).mult_depth {
        true => optimize(&shallow, FEW_MULTS, effort),
        false => Ok(small),
    }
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

    fn has_gained_since(&self, cost: u64) -> bool {
        (cost - self.cost()) * WORTHWHILE_GAIN > cost
    }

    /// Runs the passes that take linear time, until they gain no more.
    fn tidy(&mut self) {
        let objective = self.objective;
        let mut removes_ands = self.graph.field().is_boolean();
        for _ in 0..MAX_ROUNDS {
            let before = self.cost();
            self.try_pass(merge_duplicates);
            // It is the slowest pass, so one round with no gain is its last.
            removes_ands = removes_ands
                && self.stats.mults > 0
                && self.try_pass(|graph| remove_ands(graph, objective));
            if self.stats.mult_depth > 2 {
                self.try_pass(balance_products);
            }
            if !self.try_pass(share_sums) {
                self.try_pass(balance_sums);
            }
            if !self.has_gained_since(before) {
                break;
            }
        }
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
                stats.mult_depth,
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
