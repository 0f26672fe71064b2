//! Plans: finding one, proving its bound, storing it, and building its circuit.

mod arrays;
mod build;
mod comparison;
mod depth;
mod document;
mod explanation;
mod file;
mod fits;
mod key_family;
mod label;
mod memory;
mod options;
mod planning;
mod proof;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use lincirc_formats::{Claim, Field};
use serde_json::{Map, Value, json};

pub use comparison::Choice;
pub(crate) use document::PLAN_FORMAT;
pub use explanation::{Explanation, Stage};
pub use file::PlanFile;
pub(crate) use file::{Rejection, is_covered_by, open_carried, open_json, shown};
pub use options::{BuildOptions, KeySource};

use crate::{
    algebra::log,
    codes::lists::entropy,
    ir::Size,
    request::{Edition, Method, Objective, Request},
    schemes::{Bound, Scheme, Task},
};

/// The parameters of a circuit and the certificate of its claim. [`build`](Self::build) makes the circuit.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Method, Request};
/// use lincirc_runtime::Stats;
///
/// let plan = Request::luof(300, 300, 1).plan()?;
/// assert_eq!(plan.method(), Method::Sparse);
/// let netlist = plan.build(&BuildOptions::default().seed(7))?;
/// assert_eq!(Stats::of(&netlist).gates, plan.size().gates);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) request: Request,
    pub(crate) task: Task,
    pub(crate) scheme: Scheme,
    /// Of the extension field that the scheme computes in, over the circuit's field.
    pub(crate) modulus: Option<String>,
    /// `None` where the scheme has no structure that could fail.
    pub(crate) bound: Option<Bound>,
    pub(crate) claim: Claim,
    /// The natural logarithm of the certificate.
    pub(crate) failure: f64,
}

/// A natural logarithm of a chance as reports give it: to base 2, rounded up to a hundredth. `None` for no chance.
pub(crate) fn reported(failure: f64) -> Option<f64> {
    (failure != f64::NEG_INFINITY).then(|| (100.0 * failure / LN_2).ceil() / 100.0)
}

impl Plan {
    /// The method that it uses. Never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.scheme.method()
    }

    /// The edition that planned it.
    pub fn edition(&self) -> Edition {
        self.request.chosen_edition()
    }

    /// The field of the circuit.
    pub fn field(&self) -> &Field {
        &self.task.field
    }

    /// What the circuit will be.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// The certificate: log2 of a bound on the chance that the claim is false, rounded up to a
    /// hundredth. `None` if there is no such chance.
    pub fn log2_failure(&self) -> Option<f64> {
        reported(self.failure)
    }

    pub(crate) fn meets_security(&self) -> bool {
        self.failure <= -f64::from(self.request.security) * LN_2
    }

    /// What it was planned for.
    #[doc(hidden)]
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// The number of key elements.
    pub fn key_width(&self) -> usize {
        self.scheme
            .key_width(&self.task)
            .try_into()
            .unwrap_or(usize::MAX)
    }

    /// The size of the universal circuit, by formula. Where chance decides which gates fold away, it is their mean.
    pub fn size(&self) -> Size {
        self.scheme.size(&self.task)
    }

    /// An estimate of the depth, by formula.
    pub fn depth(&self) -> u64 {
        self.scheme.depth(&self.task)
    }

    /// Its main parameters by name. docs/plans.md explains them.
    pub fn parameters(&self) -> Map<String, Value> {
        let mut summary = self.scheme.summary();
        summary.extend(self.scheme.traits(&self.task));
        summary.push(("security", json!(self.request.security)));
        summary.push(("minimize", json!(self.task.objective.to_string())));
        if let Objective::Weighted(weight) = self.task.objective {
            summary.push(("mult_cost", json!(weight)));
        }
        if self.bound.is_some() {
            summary.push(("distances", json!(self.distances())));
        }
        summary
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect()
    }

    /// What its search minimized.
    pub(crate) fn cost(&self) -> u64 {
        self.scheme.cost(&self.task)
    }

    /// The natural logarithm of its bound, before any rounding.
    pub(crate) fn failure(&self) -> f64 {
        self.failure
    }

    /// Those that its bound rests on.
    fn distances(&self) -> Vec<usize> {
        self.bound
            .iter()
            .flat_map(|bound| bound.argument.distances())
            .collect()
    }

    /// For a code, the distances that the Gilbert–Varshamov bound gives for it and its dual.
    pub fn gilbert_varshamov(&self) -> Option<[usize; 2]> {
        matches!(self.claim, Claim::Code(_)).then(|| self.task.code_bounds().existence())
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
