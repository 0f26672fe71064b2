//! The claim of each family, and how it shares the budget with the structure.

use std::f64::consts::LN_2;

use lincirc_formats::{Claim, Field};

use super::rules;
use crate::{
    algebra::log::{self, LN_ZERO, ln},
    codes::CodeBounds,
    request::{Family, Request},
    schemes::{Certified, Task},
};

/// A code's distance is worth more than its seed's bound, so in every edition it is served first, with this share of the budget.
const DISTANCE_SHARE: f64 = 7.0 / 8.0;

/// The logarithm of the chance that may be spent at this security.
fn budget_of(security: u32) -> f64 {
    log::remainder(-f64::from(security) * LN_2, LN_ZERO)
}

/// What the distances and radii of every code are sure of.
pub(super) fn assured_budget(security: u32) -> f64 {
    budget_of(security) + ln(DISTANCE_SHARE)
}

/// `find` gives a scheme whose seed fails within the budget that it is given.
pub(crate) fn claim_for<E>(
    request: &Request,
    task: &Task,
    find: impl FnOnce(&Task, f64) -> Result<Certified, E>,
) -> Result<(Certified, Claim), E> {
    let budget = budget_of(request.security);
    match request.family {
        Family::Luof { .. } => Ok((find(task, budget)?, Claim::Luof { t: task.t })),
        Family::Hash { .. } => Ok((find(task, budget)?, Claim::Hash { t: task.t })),
        Family::BaseCode { .. } => {
            let found = find(task, budget)?;
            let code = found.scheme.block_code(task).expect("it is a base code");
            let claim = Claim::BlockCode {
                block: code.block,
                distance: code
                    .certain_distance
                    .unwrap_or_else(|| found.distances()[0]),
            };
            Ok((found, claim))
        }
        Family::Code { .. } => {
            let list_size = if request.has_lists() {
                request.list_size
            } else {
                (rules(request).default_list_size)(request, task)
            };
            let bounds = task.code_bounds();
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
