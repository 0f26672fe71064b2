//! How an algebraic construction multiplies polynomials. That decides its gates, and its function too where each form has a key element.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub(crate) algorithms: Algorithms,
    /// The most levels of Karatsuba's method. Fewer give less depth.
    pub(crate) halvings: usize,
}

/// A set from which the cheapest is taken at each length. Released editions price these, so a new algorithm needs a new set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Algorithms {
    /// The schoolbook's and Karatsuba's, and towers for small binary fields.
    Karatsuba,
    /// Also remainders and Fourier transforms.
    #[serde(rename = "all")]
    Interpolating,
    /// The cheapest where one factor is a constant.
    ForConstants,
}

impl Recipe {
    /// More halvings than any length allows.
    pub(crate) const ANY_HALVINGS: usize = 32;
    pub(crate) const KARATSUBA: Self = Self::of(Algorithms::Karatsuba);

    pub(crate) const fn of(algorithms: Algorithms) -> Self {
        Self {
            algorithms,
            halvings: Self::ANY_HALVINGS,
        }
    }
}
