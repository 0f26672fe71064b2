//! Editions, which keep a request's function the same from release to release.

use std::{fmt, str::FromStr};

use lincirc_formats::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};

/// A planner that never changes. Within one, a request gives the same function, ports and key for ever.
///
/// ```
/// use lincirc_compiler::{Edition, Request};
///
/// let request = Request::luof(8, 8, 1);
/// assert_eq!(request.plan()?.edition(), Edition::First);
/// assert_eq!(request.edition("latest".parse()?).plan()?.edition(), Edition::LATEST);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "u64", try_from = "u64")]
#[non_exhaustive]
pub enum Edition {
    /// Edition 1, that of the first release.
    #[default]
    First,
    /// Edition 2. It costs no more than edition 1, but for a hash with t ≥ 4 over a field above F_2, which may pay for a
    /// multiplicative depth within ⌈log2 t⌉. Under a seeded key that holds for the mean, and not for each seed.
    Second,
    /// Edition 3. It adds [`Transform`](crate::Method::Transform) and [`Chain`](crate::Method::Chain), which cannot fail, and about halve the cost of a short hash.
    Third,
}

impl Edition {
    /// The newest edition of this release. A later release may have a newer one.
    pub const LATEST: Self = Self::Third;
    pub(crate) const ALL: [Self; 3] = [Self::First, Self::Second, Self::Third];

    /// Its number, from 1.
    pub fn number(self) -> u64 {
        self as u64 + 1
    }
}

impl From<Edition> for u64 {
    fn from(edition: Edition) -> Self {
        edition.number()
    }
}

impl TryFrom<u64> for Edition {
    type Error = Error;

    fn try_from(number: u64) -> Result<Self> {
        Self::ALL
            .into_iter()
            .find(|edition| edition.number() == number)
            .ok_or_else(|| {
                ErrorKind::Unsupported.error(
                    format!("this release has no edition {number}"),
                    format!(
                        "it has 1 to {}; a newer lincirc may have more",
                        Self::LATEST
                    ),
                )
            })
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl FromStr for Edition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse::<u64>() {
            Ok(number) => number.try_into(),
            Err(_) if text.trim().eq_ignore_ascii_case("latest") => Ok(Self::LATEST),
            Err(_) => Err(ErrorKind::Parameter.error(
                format!("`{text}` is no edition"),
                "give its number, or `latest`",
            )),
        }
    }
}
