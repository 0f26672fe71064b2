//! The cheapest of some schemes that cannot fail: all are ranked by formula, and the likeliest are built and counted.

use std::collections::BTreeSet;

use super::bound::{Certified, Goal};
use crate::schemes::Scheme;

pub(crate) struct Shortlist {
    /// A formula overstates a cost, and a depth, by less than these factors.
    pub(crate) cost_overstated: f64,
    pub(crate) depth_overstated: f64,
    /// In a circuit of up to this many gates, padding and a fixed key can remove far more than its formula knows.
    pub(crate) small_gates: u64,
    pub(crate) small_cost_overstated: f64,
    /// This many schemes that are shallow enough are counted.
    pub(crate) length: usize,
}

impl Shortlist {
    pub(crate) fn cheapest(
        &self,
        goal: Goal<'_>,
        schemes: impl IntoIterator<Item = Scheme>,
    ) -> Option<Certified> {
        let task = goal.task;
        let may_fit = |scheme: &Scheme| {
            task.allows_depth(|| (scheme.depth(task) as f64 / self.depth_overstated) as u64)
        };
        let mut ranked: Vec<(u64, Scheme)> = schemes
            .into_iter()
            .filter(may_fit)
            .map(|scheme| (scheme.estimated_cost(task), scheme))
            .collect();
        ranked.sort_by_key(|&(estimate, _)| estimate);
        // Recipes that lead to the same products have the same estimates.
        ranked.dedup_by_key(|(estimate, scheme)| {
            (*estimate, scheme.depth(task), scheme.key_width(task))
        });

        let mut ceiling = goal.ceiling;
        let mut best = None;
        let mut counted = 0;
        for (estimate, scheme) in ranked {
            let is_small = scheme.size(task).gates <= self.small_gates;
            let factor = if is_small {
                self.small_cost_overstated
            } else {
                self.cost_overstated
            };
            if counted == self.length || estimate as f64 > factor * ceiling as f64 {
                break;
            }
            let cost = scheme.cost(task);
            counted += usize::from(cost < u64::MAX);
            if cost < ceiling {
                ceiling = cost;
                best = Some(scheme);
            }
        }
        Certified::certain(best?)
    }
}

/// Each of `lengths`, and some a little longer that may have cheaper products, each after `adjust`.
pub(crate) fn roundings(lengths: [usize; 4], adjust: impl Fn(usize) -> usize) -> BTreeSet<usize> {
    let of_length = |length: usize| {
        let quarter = (1usize << length.ilog2()).div_ceil(4);
        [
            length,
            length.next_multiple_of(2),
            length.next_multiple_of(quarter),
            length.next_power_of_two(),
        ]
    };
    lengths
        .into_iter()
        .flat_map(of_length)
        .map(adjust)
        .collect()
}
