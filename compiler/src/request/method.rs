//! The methods that a request can name.

use std::{fmt, str::FromStr};

use lincirc_formats::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};

/// The construction to use.
///
/// ```
/// use lincirc_compiler::{Method, Request};
///
/// let plan = Request::luof(8, 8, 1).method("toeplitz".parse()?).plan()?;
/// assert_eq!(plan.method(), Method::Toeplitz);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The cheapest of those that meet the request.
    #[default]
    Auto,
    /// Two accumulate codes, with one key element for each position or sampled pair of positions.
    Sparse,
    /// Two accumulate codes cut into blocks, with a key matrix or polynomial on each: the paper's form.
    Blocks,
    /// A full key matrix.
    Dense,
    /// A Toeplitz key matrix, by Karatsuba splitting.
    Toeplitz,
    /// A polynomial over one extension field.
    Poly,
    /// A key element for each form of a product, which over F_2 is by an additive transform. From edition 3 on.
    Transform,
    /// A polynomial in about half as many products, which is not affine in its key. From edition 3 on.
    Chain,
    /// Expander codes around a map on each block: of linear size, and it cannot fail. `Auto` never takes it. Over F_2, from edition 3 on.
    Explicit,
}

impl Method {
    /// Every method but `Auto`.
    pub const CONCRETE: &[Self] = &[
        Self::Dense,
        Self::Toeplitz,
        Self::Poly,
        Self::Transform,
        Self::Chain,
        Self::Sparse,
        Self::Blocks,
        Self::Explicit,
    ];

    /// Whether the seed shapes its circuits, which can therefore fail.
    pub(crate) fn has_random_codes(self) -> bool {
        matches!(self, Self::Sparse | Self::Blocks)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        [Self::Auto]
            .iter()
            .chain(Self::CONCRETE)
            .copied()
            .find(|method| method.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                ErrorKind::Parameter.error(
                    format!("`{text}` is no method"),
                    "choose one of auto, sparse, blocks, dense, toeplitz, poly, transform, chain and explicit",
                )
            })
    }
}
