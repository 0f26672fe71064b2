//! Plans under a limit on the depth.

use lincirc_formats::{Error, ErrorKind, Result};

use crate::{
    bounds::log,
    plan::Plan,
    request::{Objective, Request},
};

/// The cheapest plan of depth at most `most`, or a refusal that names the least depth.
pub(super) fn plan_within(
    request: &Request,
    most: u64,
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
    match within(most) {
        Err(error) if error.kind() == ErrorKind::Unsupported => {}
        outcome => return outcome,
    }

    // A request that fails at any depth has its own reason.
    let unlimited = Request {
        max_depth: None,
        edition: Some(request.chosen_edition()),
        ..request.clone()
    };
    let enough = search(&unlimited)?.depth().max(most).saturating_mul(2);
    let mut too_shallow = most;
    let mut step = 1;
    while too_shallow + step < enough && within(too_shallow + step).is_err() {
        too_shallow += step;
        step *= 2;
    }
    let least = 1 + log::largest(
        too_shallow as usize,
        (too_shallow + step - 1) as usize,
        |depth| within(depth as u64).is_err(),
    );
    let cause = format!(
        "no construction for this request has a depth of at most {most}: the least depth is {least}"
    );
    Err(Error::new(ErrorKind::Unsupported, cause)
        .with_remedy(format!("allow a depth of {least}"))
        .concerning("max-depth"))
}
