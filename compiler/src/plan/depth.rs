//! Plans under a limit on the depth.

use lincirc_formats::{Claim, ErrorKind, Result};

use super::{BuildOptions, KeySource, Plan};
use crate::{
    algebra::log,
    editions,
    request::{Objective, Purpose, Request},
    schemes::Task,
};

/// A formula overstates a depth by less than this factor.
const DEPTH_OVERSTATED: u64 = 2;

/// The plan of a request that has this limit.
pub(super) fn limited(
    request: &Request,
    max_depth: u64,
    search: fn(&Request) -> Result<Plan>,
) -> Result<Plan> {
    let Some(earlier) = editions::rules(request).measures_depth_beside else {
        return cheapest_within(request, max_depth, search);
    };
    let unlimited = Request {
        max_depth: None,
        ..request.clone()
    };
    let free = search(&unlimited)?;
    // Only building tells which of two like codes is the shallower.
    let is_near = free.scheme.codes().is_some() && free.depth() - free.depth() / 8 <= max_depth;
    if let Some(plan) = if_shallow(free, request, max_depth)? {
        return Ok(plan);
    }
    let within = cheapest_within(request, max_depth, search);
    let Some(Ok(rival)) = is_near.then(|| search(&unlimited.edition(earlier))) else {
        return within;
    };
    let cost = |plan: &Plan| {
        let task = Task {
            max_depth: None,
            ..plan.task.clone()
        };
        plan.scheme.cost(&task)
    };
    if within.as_ref().is_ok_and(|plan| cost(plan) <= cost(&rival)) {
        return within;
    }
    if_shallow(rival, request, max_depth)?.map_or(within, Ok)
}

/// The same plan for `request`, if its circuit under the default seed is shallow enough.
fn if_shallow(mut plan: Plan, request: &Request, max_depth: u64) -> Result<Option<Plan>> {
    plan.request = request.clone();
    plan.task = editions::task_of(request)?;
    if plan.depth() / DEPTH_OVERSTATED > max_depth || plan.depth() * DEPTH_OVERSTATED <= max_depth {
        return Ok(Some(plan).filter(|plan| plan.depth() <= max_depth));
    }
    let key = if request.purpose == Purpose::Universal {
        KeySource::Input
    } else {
        KeySource::Seeded
    };
    let options = BuildOptions::default().key(key);
    let built = match plan.claim {
        Claim::Code(_) => plan.build_with_dual(&options).map(drop),
        _ => plan.build(&options).map(drop),
    };
    match built {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        built => built.map(|()| Some(plan)),
    }
}

/// The cheapest plan that a search under this limit finds.
fn cheapest_within(
    request: &Request,
    depth: u64,
    search: fn(&Request) -> Result<Plan>,
) -> Result<Plan> {
    // The fewest gates are otherwise those of chains, which are deep.
    let without_chains = (request.objective == Objective::Gates).then_some(Objective::Weighted(0));
    let objectives = [request.objective].into_iter().chain(without_chains);
    let plans =
        objectives.map(|objective| search(&request.clone().minimize(objective).max_depth(depth)));
    let cost = |plan: &Result<Plan>| {
        plan.as_ref()
            .map_or(u64::MAX, |plan| plan.scheme.cost(&plan.task))
    };
    plans.min_by_key(cost).expect("there is an objective")
}

/// The refusal of a limit that no plan meets, which names the least depth.
pub(super) fn refuse(
    request: &Request,
    max_depth: u64,
    search: fn(&Request) -> Result<Plan>,
) -> Result<Plan> {
    let within = |depth: u64| cheapest_within(request, depth, search);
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
