//! From a request to a plan.

use lincirc_formats::{ErrorKind, Result, limits};

use super::{Plan, depth, proof};
use crate::{
    editions,
    request::Request,
    schemes::{Certified, Task},
};

impl Request {
    /// Finds the cheapest parameters whose certificate meets the request's security.
    ///
    /// # Errors
    /// If a parameter is out of range, or the chosen method cannot meet the request.
    pub fn plan(&self) -> Result<Plan> {
        match (self.plan_or_give_up(), self.max_depth) {
            (Err(error), Some(max_depth)) if error.kind() == ErrorKind::Unsupported => {
                depth::refuse(&editions::resolved(self)?, max_depth, search)
            }
            (outcome, _) => outcome,
        }
    }

    /// The same, but it does not go on to find the least depth.
    pub(super) fn plan_or_give_up(&self) -> Result<Plan> {
        let request = editions::resolved(self)?;
        match request.max_depth {
            Some(max_depth) => depth::limited(&request, max_depth, search),
            None => search(&request),
        }
    }
}

fn search(request: &Request) -> Result<Plan> {
    let task = editions::task_of(request)?;
    lincirc_runtime::require_threads()?;
    limits::check_memory("planning", search_bytes(&task))?;
    let plan = plan_by(request, task, |task, budget| {
        editions::choose(request, task, budget)
    })?;
    proof::check(&plan).expect("a plan meets the premises of its proof");
    assert!(
        plan.meets_security(),
        "a plan's certificate is within its budget"
    );
    Ok(plan)
}

/// For the small circuits that are built to be priced, and for spectra, whose grid stops growing.
fn search_bytes(task: &Task) -> u64 {
    (12 << 20) + 1024 * task.inputs.max(task.outputs).min(19_000) as u64
}

/// `find` gives a scheme whose seed fails within the budget that it is given.
pub(super) fn plan_by<E>(
    request: &Request,
    task: Task,
    find: impl FnOnce(&Task, f64) -> Result<Certified, E>,
) -> Result<Plan, E> {
    let (found, claim) = editions::claim_for(request, &task, find)?;
    let mut plan = Plan {
        request: request.clone(),
        modulus: found.scheme.modulus(&task),
        task,
        scheme: found.scheme,
        bound: found.bound,
        claim,
        failure: 0.0,
    };
    // What is printed comes from the proof, and not from the search.
    plan.failure = proof::failure(&plan, None).expect("the quick bound takes any length");
    Ok(plan)
}
