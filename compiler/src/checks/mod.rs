//! Tests a netlist's claim, or compares two netlists, from their gates alone.
//!
//! Each result says whether it covers every case or a sample. A refutation comes with a witness.

pub(crate) mod certify;
mod code;
mod distance;
mod enumeration;
mod equivalence;
mod offset;
mod oracle;
mod sat;
mod tuples;
mod uniformity;
mod verify;

use lincirc_formats::{Field, Vector};
use lincirc_runtime::Seed;

pub use equivalence::equivalent;
pub use verify::verify;

use crate::Effort;

/// How much of a statement a check has seen.
///
/// ```
/// # use lincirc_compiler::{BuildOptions, Request, checks::*};
/// # let plan = Request::hash(3, 2, 2).plan()?;
/// # let hash = plan.build(&BuildOptions::default())?;
/// assert_eq!(equivalent(&hash, &hash, &CheckOptions::default())?.coverage, Coverage::Exhaustive);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// Every case, or an argument that covers them all.
    Exhaustive,
    /// Some cases. A pass is evidence, and not proof.
    Sampled,
}

/// The result of one check.
///
/// ```
/// # use lincirc_compiler::{BuildOptions, Request, checks::*};
/// # let plan = Request::hash(3, 2, 2).plan()?;
/// # let hash = plan.build(&BuildOptions::default())?;
/// let too_much = lincirc_formats::Claim::Hash { t: 4 };
/// let last = verify(&hash, &too_much, None, &CheckOptions::default())?.pop().unwrap();
/// assert!(!last.holds);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What was checked.
    pub check: String,
    /// Whether the statement held.
    pub holds: bool,
    /// How much of it was seen.
    pub coverage: Coverage,
    /// What was tried and what came of it, in words.
    pub detail: String,
    /// The figure that it found, such as a distance.
    pub value: Option<u64>,
    /// If the statement is false, values that show it.
    pub witness: Vec<Exhibit>,
}

/// One named value of a witness.
///
/// ```
/// # use lincirc_compiler::{BuildOptions, Request, checks::*};
/// # let plan = Request::hash(3, 2, 2).plan()?;
/// # let hash = plan.build(&BuildOptions::default())?;
/// let too_much = lincirc_formats::Claim::Hash { t: 4 };
/// let last = verify(&hash, &too_much, None, &CheckOptions::default())?.pop().unwrap();
/// assert!(last.witness.iter().any(|exhibit| exhibit.value.len() == 3));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exhibit {
    /// What it is.
    pub name: String,
    /// Its field.
    pub field: Field,
    /// The value.
    pub value: Vector,
}

/// How to check.
///
/// ```
/// # use lincirc_compiler::{BuildOptions, Request, checks::*};
/// # let plan = Request::hash(3, 2, 2).plan()?;
/// # let hash = plan.build(&BuildOptions::default())?;
/// let mut options = CheckOptions::default();
/// options.seed = 7.into();
/// assert!(verify(&hash, plan.claim(), None, &options)?[0].holds);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// How much work to spend. More makes more checks exhaustive.
    pub effort: Effort,
    /// The seed of the samples.
    pub seed: Seed,
    /// The key to check a universal code at, in place of a sampled one.
    pub key: Option<Vector>,
}

impl CheckOptions {
    /// The work that one check may take, in about nanoseconds of one core.
    fn budget(&self) -> f64 {
        3e8 * f64::from(self.effort.0)
    }
}

impl Finding {
    pub(crate) fn passed(check: &str, coverage: Coverage, detail: impl Into<String>) -> Self {
        Self {
            check: check.into(),
            holds: true,
            coverage,
            detail: detail.into(),
            value: None,
            witness: Vec::new(),
        }
    }

    /// A refutation that needs no witness.
    pub(crate) fn failed(check: &str, detail: impl Into<String>) -> Self {
        Self {
            holds: false,
            ..Self::passed(check, Coverage::Exhaustive, detail)
        }
    }

    fn refuted<N: Into<String>>(
        self,
        detail: impl Into<String>,
        field: &Field,
        witness: impl IntoIterator<Item = (N, Vector)>,
    ) -> Self {
        let exhibit = |(name, value): (N, Vector)| Exhibit {
            name: name.into(),
            field: field.clone(),
            value,
        };
        Self {
            holds: false,
            detail: detail.into(),
            witness: witness.into_iter().map(exhibit).collect(),
            ..self
        }
    }

    fn with_value(self, value: usize) -> Self {
        Self {
            value: Some(value as u64),
            ..self
        }
    }
}

impl Coverage {
    fn exhaustive_if(is_exhaustive: bool) -> Self {
        if is_exhaustive {
            Self::Exhaustive
        } else {
            Self::Sampled
        }
    }
}
