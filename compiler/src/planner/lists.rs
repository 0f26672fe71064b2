//! The independence and the list size of a code, from the lists or the radius that were asked for.

use std::cmp::Reverse;

use lincirc_formats::{Error, ErrorKind, Result, limits::MAX_INDEPENDENCE};

use super::families::assured_budget;
use crate::{
    bounds::{CodeBounds, Reach},
    plan::Task,
    request::{Edition, Request},
};

/// The request with the t that its lists take, and with their size if only a radius was given.
pub(super) fn resolved(request: &Request) -> Result<Request> {
    if request.list_size.is_none() && request.radius.is_none() {
        return Ok(request.clone());
    }
    let task = Task::of(request)?;
    if let (Edition::First, Some(list_size)) = (task.edition, request.list_size) {
        return Ok(Request {
            t: Request::t_for_list_size(&task.field, list_size),
            list_size: None,
            ..request.clone()
        });
    }

    let bounds = CodeBounds::new(&task.field, task.inputs, task.outputs, MAX_INDEPENDENCE);
    let mut reaches = bounds.reaches(assured_budget(request.security));
    reaches.retain(|reach| request.list_size.is_none_or(|most| reach.is_within(most)));
    let [furthest, furthest_of_dual] = [0, 1].map(|side| {
        let best = reaches
            .iter()
            .max_by_key(|reach| (reach.radii[side], Reverse(reach.t)));
        *best.expect("lists of one word are among them")
    });
    let Some(radius) = request.radius else {
        return Ok(Request {
            t: furthest.t.max(furthest_of_dual.t),
            ..request.clone()
        });
    };

    let far_enough = reaches.iter().filter(|reach| reach.radii[0] >= radius);
    let chosen = match request.list_size {
        Some(_) => far_enough.min_by_key(|reach| reach.t),
        None => far_enough.min_by_key(|reach| (reach.list_size.unwrap_or(u64::MAX), reach.t)),
    };
    let chosen = chosen.ok_or_else(|| out_of_reach(request, radius, &furthest))?;
    Ok(Request {
        t: chosen.t,
        list_size: request.list_size.or(chosen.list_size),
        ..request.clone()
    })
}

fn out_of_reach(request: &Request, radius: usize, furthest: &Reach) -> Error {
    let lists = request
        .list_size
        .map_or("lists of any size".into(), |size| {
            format!("lists of {size}")
        });
    let most = furthest.radii[0];
    Error::new(
        ErrorKind::Unsupported,
        format!("the radius {radius} is not proved for this code: {lists} reach {most}"),
    )
    .with_remedy(format!("ask for at most {most}, or lower the rate"))
    .concerning("radius")
}

/// The longest lists that a resolved request may claim, or `None` for q^(t−1).
pub(super) fn list_size(request: &Request, task: &Task) -> Option<u64> {
    if request.list_size.is_some() || request.radius.is_some() || task.edition == Edition::First {
        return request.list_size;
    }
    // Only t was given. Lists of t are claimed where all of t takes them past unique decoding.
    let short = task.t as u64;
    let reaches = CodeBounds::of(task).reaches(assured_budget(request.security));
    let unique = reaches[0].radii[0];
    let gains =
        |reach: &Reach| reach.t == task.t && reach.is_within(short) && reach.radii[0] > unique;
    reaches.iter().any(gains).then_some(short)
}
