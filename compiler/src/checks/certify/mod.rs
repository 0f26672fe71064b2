//! Certifies a stored plan again, and checks a netlist against the plan that it carries.

mod gates;
mod labels;

use std::io::Read;

use lincirc_formats::{Netlist, Outline, Result, Vector};
use serde_json::Value;

use super::{Coverage, Finding};
use crate::{
    ir::Progress,
    plan::{PLAN_FORMAT, PlanFile, Rejection, open_carried, open_json, reported, shown},
    request::Effort,
};

/// How to certify.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Certificate, CertifyOptions, Request};
///
/// let netlist = Request::luof(300, 300, 1).plan()?.build(&BuildOptions::default())?;
/// let mut options = CertifyOptions::default();
/// options.exact = true;
/// assert!(Certificate::of_netlist(&netlist, &options)?.holds());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CertifyOptions {
    /// Whether to use the exact recursion, whose time is quadratic in the length of the codes.
    pub exact: bool,
    /// The work to spend on comparing functions, where a netlist's gates are not the plan's own.
    pub effort: Effort,
    /// The secret key that a netlist holds, without which its gates cannot be built again.
    pub key: Option<Vector>,
    /// Follows the exact recursion.
    pub progress: Progress,
}

impl CertifyOptions {
    fn exact_progress(&self) -> Option<&Progress> {
        self.exact.then_some(&self.progress)
    }
}

/// What came of certifying a plan or a netlist.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Certificate, CertifyOptions, Request};
///
/// let mut netlist = Request::luof(300, 300, 1).plan()?.build(&BuildOptions::default())?;
/// assert!(Certificate::of_netlist(&netlist, &CertifyOptions::default())?.holds());
/// netlist.metadata_mut().log2_failure = Some(-1000.0);
/// assert!(!Certificate::of_netlist(&netlist, &CertifyOptions::default())?.holds());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Certificate {
    /// The plan, if its bound holds.
    pub plan: Option<PlanFile>,
    /// log2 of the bound as it was computed again: 0 if the plan has none below 1, and `None` for no chance of failure.
    pub log2_failure: Option<f64>,
    /// On the `bound`, and for a netlist also on its `labels` and its `gates`. They end at the first that fails.
    pub findings: Vec<Finding>,
}

impl Certificate {
    /// Certifies the plan in a file.
    ///
    /// # Errors
    /// If the file is cut, of a newer release, or past a limit. A plan that does not hold is no error.
    pub fn of_plan(source: impl Read, options: &CertifyOptions) -> Result<Self> {
        Self::of_json(&PLAN_FORMAT.read(source)?, options)
    }

    /// Certifies the plan that a netlist carries, builds it, and compares the two.
    ///
    /// # Errors
    /// As [`of_plan`](Self::of_plan), and if it carries no plan, or holds a secret key that is not given.
    pub fn of_netlist(netlist: &Netlist, options: &CertifyOptions) -> Result<Self> {
        let mut certificate = Self::of_outline(&netlist.into(), options)?;
        if let Some(file) = certificate.plan.as_ref().filter(|_| certificate.holds()) {
            certificate
                .findings
                .push(gates::compare(netlist, file, options)?);
        }
        Ok(certificate)
    }

    /// Whether all findings hold.
    pub fn holds(&self) -> bool {
        self.findings.iter().all(|finding| finding.holds)
    }

    #[doc(hidden)]
    pub fn of_json(json: &Value, options: &CertifyOptions) -> Result<Self> {
        Self::of_bound(open_json(json, options.exact_progress()), options)
    }

    /// All that can be checked without the gates.
    #[doc(hidden)]
    pub fn of_outline(outline: &Outline, options: &CertifyOptions) -> Result<Self> {
        let mut certificate =
            Self::of_bound(open_carried(outline, options.exact_progress()), options)?;
        if let Some(file) = &certificate.plan {
            certificate.findings.push(labels::compare(outline, file));
        }
        Ok(certificate)
    }

    fn of_bound(opened: Result<PlanFile, Rejection>, options: &CertifyOptions) -> Result<Self> {
        const CHECK: &str = "bound";
        match opened {
            Ok(file) => {
                let log2_failure = file.plan.log2_failure();
                let how = match (&file.plan.bound, options.exact) {
                    (None, _) => "with no structure that could fail",
                    (Some(_), true) => "by the exact recursion",
                    (Some(_), false) => "from the plan's own parameters",
                };
                let finding = Finding::passed(
                    CHECK,
                    Coverage::Exhaustive,
                    format!(
                        "the chance of failure is at most {}, {how}",
                        shown(log2_failure)
                    ),
                );
                Ok(Self {
                    plan: Some(file),
                    log2_failure,
                    findings: vec![finding],
                })
            }
            Err(Rejection::Refuted { why, failure }) => Ok(Self {
                plan: None,
                log2_failure: reported(failure.filter(|&failure| failure < 0.0).unwrap_or(0.0)),
                findings: vec![Finding::failed(CHECK, why)],
            }),
            Err(Rejection::Unreadable(error)) => Err(error),
        }
    }
}
