//! What to make small, and how hard to try.

use std::{fmt, str::FromStr};

use lincirc_formats::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};

/// What to make small.
///
/// ```
/// use lincirc_compiler::Objective;
///
/// assert_eq!(Objective::Mults.cost(100, 5), 150);
/// assert_eq!(Objective::Gates.cost(100, 5), 100);
/// assert_eq!(Objective::Weighted(1000).cost(100, 5), 5100);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// Gates plus ten for each multiplication, at logarithmic depth. This suits MPC.
    #[default]
    Mults,
    /// Gates, at any depth.
    Gates,
    /// Gates plus this many for each multiplication, at logarithmic depth. Edition 1 lacks it.
    Weighted(u32),
}

impl Objective {
    /// The gates that [`Mults`](Self::Mults) counts for a multiplication, beside its own.
    pub const DEFAULT_MULT_COST: u32 = 10;

    /// The depth that a circuit of this `depth` and this many `gates` may grow to, in return for fewer gates.
    pub(crate) fn depth_allowance(self, depth: u64, gates: u64) -> u64 {
        match self {
            Self::Gates => u64::MAX,
            _ => depth + 2 * u64::from(gates.max(1).ilog2()),
        }
    }

    /// The figure that it minimizes.
    pub fn cost(self, gates: u64, mults: u64) -> u64 {
        let weight = match self {
            Self::Mults => Self::DEFAULT_MULT_COST,
            Self::Gates => 0,
            Self::Weighted(weight) => weight,
        };
        gates.saturating_add(mults.saturating_mul(weight.into()))
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Gates {
            "gates"
        } else {
            "mults"
        })
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        [Self::Mults, Self::Gates]
            .into_iter()
            .find(|objective| objective.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                ErrorKind::Parameter.error(
                    format!("`{text}` cannot be minimized"),
                    "choose mults or gates",
                )
            })
    }
}

/// How long a search or a check may go on. It counts steps and not time, so results are repeatable.
///
/// ```
/// use lincirc_compiler::{Effort, checks::CheckOptions};
///
/// let mut quick = CheckOptions::default();
/// quick.effort = Effort(1);
/// assert!(quick.effort.0 < Effort::default().0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort(pub u32);

/// 10, which is a few seconds on a large input.
impl Default for Effort {
    fn default() -> Self {
        Self(10)
    }
}
