//! A plan as plain data: the request, the construction's parameters, and those of its bound.
//!
//! The planner makes one, the certificate checks it, and the constructions build it. It imports none of them.

mod bound;
mod code;
mod document;
mod forms;
mod key_family;
mod recipe;
mod scheme;
mod summary;
mod task;

use std::f64::consts::LN_2;

use lincirc_formats::{Claim, Field};

pub(crate) use bound::{
    Argument, BlockDistance, Bound, Covering, Grid, PairsArgument, Progression, Tangent,
};
pub(crate) use code::{Code, Codes, MAX_LENGTH, PREFIX_SUMS, Stage, layers};
pub(crate) use document::{Document, KeyMode, PLAN_FORMAT};
pub(crate) use forms::{Forms, MAX_FORM_WIDTH, Products};
pub(crate) use recipe::{Algorithms, Recipe};
pub(crate) use scheme::{MAX_KEYED_BLOCK, MAX_SAMPLES, Scheme};
pub(crate) use task::{MAX_BLOCK, Task};

use crate::request::{Edition, Method, Request};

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
        self.task.edition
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

    /// The number of key elements.
    pub fn key_width(&self) -> usize {
        self.scheme.key_width(&self.task)
    }
}
