//! The claim of each family, and how it shares the budget with the structure.

use lincirc_formats::{Claim, Field};

use super::{budget_of, justify::Certified};
use crate::{
    bounds::{
        CodeBounds,
        log::{self, ln},
    },
    plan::Task,
    request::{Family, Request},
};

/// A code's distance is dearer than its structure, so it is served first, with this share of the budget.
const DISTANCE_SHARE: f64 = 7.0 / 8.0;

/// What the distances and radii of every code are sure of.
pub(super) fn assured_budget(security: u32) -> f64 {
    budget_of(security) + ln(DISTANCE_SHARE)
}

/// A code claims lists of at most `list_size`, or with none of q^(t−1).
pub(super) fn claim_for<E>(
    request: &Request,
    task: &Task,
    list_size: Option<u64>,
    find: impl FnOnce(&Task, f64) -> Result<Certified, E>,
) -> Result<(Certified, Claim), E> {
    let budget = budget_of(request.security);
    match request.family {
        Family::Luof { .. } => Ok((find(task, budget)?, Claim::Luof { t: task.t })),
        Family::Hash { .. } => Ok((find(task, budget)?, Claim::Hash { t: task.t })),
        Family::BaseCode { .. } => {
            let found = find(task, budget)?;
            let claim = Claim::BlockCode {
                block: found.scheme.block(),
                distance: found.distances()[0],
            };
            Ok((found, claim))
        }
        Family::Code { .. } => {
            let bounds = CodeBounds::of(task);
            let (assured, key_fails) = bounds.within(assured_budget(request.security), list_size);
            let found = find(task, log::remainder(budget, key_fails))?;
            // The structure may have left some of its share.
            let (second, _) = bounds.within(log::remainder(budget, found.failure), list_size);
            // The lists were chosen by what is assured, and a radius must answer to them both ways.
            let is_free = list_size.is_none() && request.radius.is_none();
            let improves = is_free
                && second.distance >= assured.distance
                && second.dual_distance >= assured.dual_distance;
            Ok((found, Claim::Code(if improves { second } else { assured })))
        }
    }
}

/// Every plan for a code with `k` message and `r` parity symbols gives it and its dual at least this distance.
pub(crate) fn assured_distance(field: &Field, k: usize, r: usize, security: u32) -> usize {
    let (claim, _) = CodeBounds::new(field, k, r, 1).within(assured_budget(security), None);
    claim.distance.min(claim.dual_distance)
}
