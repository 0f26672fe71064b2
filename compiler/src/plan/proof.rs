//! Whether the proofs speak of a plan, and the chance that they leave. Nothing here searches.

use lincirc_formats::{Claim, CodeClaim, Result};

use super::Plan;
use crate::{
    algebra::log::{self, LN_ZERO},
    editions,
    ir::Progress,
    request::{Family, Request},
    schemes::{Checked, Task, require},
};

/// After this, the plan can be certified and built.
pub(super) fn check(plan: &Plan) -> Checked {
    let Plan { task, scheme, .. } = plan;
    scheme.check(task)?;
    (editions::rules(&plan.request).admits)(scheme)?;
    require(
        scheme.has_structure() == plan.bound.is_some(),
        "a plan has a bound exactly if it has codes",
    )?;
    plan.bound
        .iter()
        .try_for_each(|bound| bound.check(scheme, task))?;
    require(
        plan.modulus == scheme.modulus(task),
        "its modulus is not the one of that degree",
    )?;
    require(
        follows(plan),
        "its claim does not follow from its request and its distances",
    )
}

/// The logarithm of a bound on the chance that the claim is false, for a plan that [`check`] accepts.
///
/// # Errors
/// If `exact` asks for the exact recursion, and the codes are too long for it.
pub(super) fn failure(plan: &Plan, exact: Option<&Progress>) -> Result<f64> {
    let task = &plan.task;
    let of_seed = match &plan.bound {
        Some(bound) => bound.failure(&plan.scheme, task, exact)?,
        None => LN_ZERO,
    };
    let of_key = match &plan.claim {
        Claim::Code(claim) => task.code_bounds().chance(claim),
        _ => LN_ZERO,
    };
    Ok(log::sum(&[of_seed, of_key]))
}

fn follows(plan: &Plan) -> bool {
    let task = &plan.task;
    match (
        plan.request.family,
        &plan.claim,
        plan.scheme.block_code(task),
    ) {
        (Family::Luof { .. }, &Claim::Luof { t }, _)
        | (Family::Hash { .. }, &Claim::Hash { t }, _) => t == task.t,
        (Family::Code { .. }, Claim::Code(claim), _) => {
            is_possible(claim, task) && has_lists_of(claim, &plan.request)
        }
        (
            Family::BaseCode {
                distance: share,
                block: asked,
                ..
            },
            &Claim::BlockCode { block, distance },
            Some(code),
        ) => {
            block == code.block
                && asked.is_none_or(|asked| asked == block)
                && code
                    .certain_distance
                    .into_iter()
                    .chain(plan.distances())
                    .eq([distance])
                && distance as f64 >= share * code.blocks as f64
        }
        _ => false,
    }
}

/// No distance is past Singleton's bound, and no radius past the number of parity checks.
fn is_possible(claim: &CodeClaim, task: &Task) -> bool {
    claim.t == task.t
        && !claim.message_last
        && (1..=task.outputs + 1).contains(&claim.distance)
        && (1..=task.inputs + 1).contains(&claim.dual_distance)
        && claim.list_radius <= task.outputs
        && claim.dual_list_radius <= task.inputs
}

fn has_lists_of(claim: &CodeClaim, request: &Request) -> bool {
    let is_short = |most: u64| claim.list_size.is_some_and(|size| size <= most);
    claim.list_size != Some(0)
        && request.list_size.is_none_or(is_short)
        && request
            .radius
            .is_none_or(|radius| claim.list_radius >= radius)
}
