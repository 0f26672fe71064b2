//! From edition 2 on: the independence and the list size of a code, by all three arguments of lists.md.

use std::cmp::Reverse;

use lincirc_formats::{Error, ErrorKind, Result, limits::MAX_INDEPENDENCE};

use super::claims::assured_budget;
use crate::{
    codes::{CodeBounds, Reach},
    request::Request,
    schemes::Task,
};

/// The request with the t that its lists take, and with their size if only a radius was given.
pub(super) fn resolved(request: &Request, task: &Task) -> Result<Request> {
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
    ErrorKind::Unsupported
        .error(
            format!("the radius {radius} is not proved for this code: {lists} reach {most}"),
            format!("ask for at most {most}, or lower the rate"),
        )
        .concerning("radius")
}

/// Lists of t, where all of t takes them past unique decoding.
pub(super) fn default_size(request: &Request, task: &Task) -> Option<u64> {
    let short = task.t as u64;
    let reaches = task.code_bounds().reaches(assured_budget(request.security));
    let unique = reaches[0].radii[0];
    let gains =
        |reach: &Reach| reach.t == task.t && reach.is_within(short) && reach.radii[0] > unique;
    reaches.iter().any(gains).then_some(short)
}
