//! Plans under a limit on the depth.

use lincirc_formats::{ErrorKind, Result};

use super::Plan;
use crate::{
    algebra::log,
    request::{Objective, Request},
};

/// The cheapest plan of depth at most `max_depth`, or a refusal that names the least depth.
pub(super) fn plan_within(
    request: &Request,
    max_depth: u64,
    search: fn(&Request) -> Result<Plan>,
) -> Result<Plan> {
    let within = |depth: u64| {
        // The fewest gates are otherwise those of chains, which are deep.
        let without_chains =
            (request.objective == Objective::Gates).then_some(Objective::Weighted(0));
        let objectives = [request.objective].into_iter().chain(without_chains);
        let plans: Vec<Result<Plan>> = objectives
            .map(|objective| search(&request.clone().minimize(objective).max_depth(depth)))
            .collect();
        let cost = |plan: &Result<Plan>| {
            plan.as_ref()
                .map_or(u64::MAX, |plan| plan.scheme.cost(&plan.task))
        };
        plans
            .into_iter()
            .min_by_key(cost)
            .expect("there is an objective")
    };
    match within(max_depth) {
        Err(error) if error.kind() == ErrorKind::Unsupported => {}
        outcome => return outcome,
    }

    // A request that fails at any depth has its own reason.
    let unlimited = Request {
        max_depth: None,
        edition: Some(request.chosen_edition()),
        ..request.clone()
    };
    let enough = search(&unlimited)?.depth().max(max_depth).saturating_mul(2);
    let mut too_shallow = max_depth;
    let mut step = 1;
    while too_shallow + step < enough && within(too_shallow + step).is_err() {
        too_shallow += step;
        step *= 2;
    }
    let least = 1 + log::largest(too_shallow, too_shallow + step - 1, |depth| {
        within(depth).is_err()
    });
    let cause = format!(
        "no construction for this request has a depth of at most {max_depth}: the least depth is {least}"
    );
    Err(ErrorKind::Unsupported
        .error(cause, format!("allow a depth of {least}"))
        .concerning("max-depth"))
}
