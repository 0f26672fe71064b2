//! Which candidates each edition tries, with which parameters, and in which order.
//!
//! A released edition is sealed: its module never changes, and nor does what it prices (docs/architecture.md).

mod claims;
mod contest;
mod first;
mod lists;
mod second;
#[cfg(test)]
pub(crate) mod tests;
mod third;

use lincirc_formats::Result;

pub(crate) use claims::{assured_distance, claim_for};
#[cfg(test)]
pub(crate) use third::EXPLICIT;

use crate::{
    request::{Edition, Family, Method, Request},
    schemes::{Certified, Checked, CodeSearch, Pricing, Scheme, Task},
};

/// All that tells one edition from another.
pub(crate) struct Rules {
    pricing: fn(&Request) -> Pricing,
    /// Whether a stored plan of this edition may have the scheme.
    pub(crate) admits: fn(&Scheme) -> Checked,
    /// For a request with a list size or a radius: the same with the t that they take.
    resolve_lists: fn(&Request, &Task) -> Result<Request>,
    /// For a code that names neither: the lists that it claims, or `None` for q^(t−1).
    pub(crate) default_list_size: fn(&Request, &Task) -> Option<u64>,
    /// The cheapest keyed scheme whose seed fails within a budget.
    cheapest: fn(&Request, &Task, f64) -> Result<Certified>,
    /// If set, a limit on the depth is first tried on the circuit that would be built without it, and then on that of this earlier edition.
    pub(crate) measures_depth_beside: Option<Edition>,
    /// Whether a protocol may give each party a bundle of positions, and may take a Reed–Solomon code by the transform.
    pub(crate) has_bundles: bool,
    /// A base code is the smallest that one of these finds.
    base_codes: &'static [&'static CodeSearch],
}

pub(crate) fn rules(request: &Request) -> &'static Rules {
    match request.chosen_edition() {
        Edition::First => &first::RULES,
        Edition::Second => &second::RULES,
        Edition::Third => &third::RULES,
    }
}

pub(crate) fn first_with_bundles() -> Edition {
    Edition::Third
}

/// # Errors
/// If a parameter of the request is out of range.
pub(crate) fn task_of(request: &Request) -> Result<Task> {
    Task::new(request, (rules(request).pricing)(request))
}

/// The request with the t that its lists take.
pub(crate) fn resolved(request: &Request) -> Result<Request> {
    if request.has_lists() {
        (rules(request).resolve_lists)(request, &task_of(request)?)
    } else {
        Ok(request.clone())
    }
}

/// The scheme that the request's edition takes, if its seed may fail within `budget`.
pub(crate) fn choose(request: &Request, task: &Task, budget: f64) -> Result<Certified> {
    let rules = rules(request);
    match request.family {
        Family::BaseCode {
            distance, block, ..
        } if request.method != Method::Explicit => contest::base_code(
            task,
            request.method,
            budget,
            rules.base_codes,
            distance,
            block,
        ),
        _ => (rules.cheapest)(request, task, budget),
    }
}
