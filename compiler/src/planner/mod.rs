//! From a request to a plan: a search over schemes, which builds no circuit.
//!
//! Edition 1 is this search with its steps and costs held fixed. Tests pin what it chooses.
//! Edition 2 starts from that plan, and so never costs more.

mod algebraic;
mod blocks;
mod choose;
mod depth;
mod diagonal;
mod families;
mod forms;
mod justify;
mod lists;
mod moves;
mod random_codes;
mod sampled;
mod search;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use lincirc_formats::{Claim, Result};

pub(crate) use families::assured_distance;

use crate::{
    bounds::{
        CodeBounds,
        lists::entropy,
        log::{self, LN_ZERO},
    },
    certificate::{self, Precision},
    plan::{Grid, Plan, Scheme, Task},
    request::{Edition, Family, Purpose, Request},
};
use justify::{Certified, justify, spectra_for};

/// The logarithm of the chance that may be spent at this security.
fn budget_of(security: u32) -> f64 {
    log::remainder(-f64::from(security) * LN_2, LN_ZERO)
}

impl Request {
    /// Finds the cheapest parameters whose certificate meets the request's security.
    ///
    /// # Errors
    /// If a parameter is out of range, or the chosen method cannot meet the request.
    pub fn plan(&self) -> Result<Plan> {
        let request = lists::resolved(self)?;
        match request.max_depth {
            Some(most) => depth::plan_within(&request, most, Self::search),
            None => request.search(),
        }
    }

    fn search(&self) -> Result<Plan> {
        let task = Task::of(self)?;
        lincirc_runtime::require_threads()?;
        let plan = self.plan_by(task, |task, budget| match self.family {
            Family::BaseCode {
                distance, block, ..
            } => choose::base_code(task, self.method, distance, block, budget),
            _ if task.edition == Edition::First => {
                choose::cheapest(task, self.method, budget, None)
            }
            _ => {
                let in_first = self.task_in_first_edition(task);
                let (earlier, ()) = rayon::join(
                    || choose::in_first_edition(&in_first, self.method, budget),
                    || choose::count_ahead(task, self.method),
                );
                choose::cheapest(task, self.method, budget, earlier)
            }
        })?;
        certificate::check(&plan).expect("a plan meets the premises of its proof");
        assert!(
            plan.meets_security(),
            "a plan's certificate is within its budget"
        );
        Ok(plan)
    }

    /// What edition 1 would plan for, but with any cost of a multiplication.
    fn task_in_first_edition(&self, task: &Task) -> Task {
        Task {
            edition: Edition::First,
            has_fixed_key: self.purpose == Purpose::Protocol,
            any_degree: false,
            max_depth: None,
            ..task.clone()
        }
    }

    /// The plan that has this scheme, with the parameters of its bound chosen as a search would have.
    pub(crate) fn plan_with(&self, task: Task, scheme: &Scheme, grid: Grid) -> Option<Plan> {
        let find = |task: &Task, budget: f64| match scheme.codes() {
            Some(codes) => justify(
                task,
                scheme.clone(),
                &mut spectra_for(&codes.scalars, grid),
                budget,
            )
            .ok_or(()),
            None => Ok(Certified::certain(scheme.clone())),
        };
        self.plan_by(task, find).ok()
    }

    /// `find` gives a scheme whose structure fails within the budget that it is given.
    fn plan_by<E>(
        &self,
        task: Task,
        find: impl FnOnce(&Task, f64) -> Result<Certified, E>,
    ) -> Result<Plan, E> {
        let is_code = matches!(self.family, Family::Code { .. });
        let list_size = is_code.then(|| lists::list_size(self, &task)).flatten();
        let (found, claim) = families::claim_for(self, &task, list_size, find)?;
        let mut plan = Plan {
            request: self.clone(),
            modulus: found.scheme.modulus(&task),
            task,
            scheme: found.scheme,
            bound: found.bound,
            claim,
            failure: 0.0,
        };
        // What is printed comes from the certificate, and not from the search.
        plan.failure = certificate::failure(&plan, Precision::Quick)
            .expect("the quick bound takes any length");
        Ok(plan)
    }
}

impl Plan {
    /// For a code, the distances that the Gilbert–Varshamov bound gives for it and its dual.
    pub fn gilbert_varshamov(&self) -> Option<[usize; 2]> {
        matches!(self.claim, Claim::Code(_)).then(|| CodeBounds::of(&self.task).existence())
    }

    /// For a code and its dual, the ε by which the rate is below the capacity `1 − h_q(ρ/n)` of the claimed radius.
    pub fn capacity_gaps(&self) -> Option<[f64; 2]> {
        let Claim::Code(claim) = &self.claim else {
            return None;
        };
        let order = log::order(&self.task.field);
        let length = (self.task.inputs + self.task.outputs) as f64;
        let gap = |checks: usize, radius: usize| {
            checks as f64 / length - entropy(order, radius as f64 / length)
        };
        Some([
            gap(self.task.outputs, claim.list_radius),
            gap(self.task.inputs, claim.dual_list_radius),
        ])
    }
}
