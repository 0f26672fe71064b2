//! Gate counts from formulas.

use std::{
    iter::Sum,
    ops::{Add, Mul},
};

use crate::request::Objective;

/// A number of things. Formulas count in 64 bits, so that no plan depends on the size of a word.
pub(crate) trait Count: Copy {
    fn wide(self) -> u64;
}

impl Count for usize {
    fn wide(self) -> u64 {
        self as u64
    }
}

impl Count for u64 {
    fn wide(self) -> u64 {
        self
    }
}

/// The size of a circuit.
///
/// ```
/// use lincirc_compiler::{Method, Request};
///
/// let size = Request::luof(3, 2, 1).method(Method::Dense).plan()?.size();
/// assert_eq!((size.gates, size.mults), (10, 6));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// All gates, the multiplications included.
    pub gates: u64,
    /// Multiplications.
    pub mults: u64,
}

impl Size {
    pub(crate) fn linear(gates: impl Count) -> Self {
        Self {
            gates: gates.wide(),
            mults: 0,
        }
    }

    pub(crate) fn mults(mults: impl Count) -> Self {
        Self {
            gates: mults.wide(),
            mults: mults.wide(),
        }
    }

    /// With the additions that transposing adds or saves: `outputs − inputs`.
    pub(crate) fn transposed(self, inputs: impl Count, outputs: impl Count) -> Self {
        (self + Self::linear(outputs)).without(inputs)
    }

    pub(crate) fn without(self, linear_gates: impl Count) -> Self {
        Self {
            gates: self.gates.saturating_sub(linear_gates.wide()),
            ..self
        }
    }

    /// `*` takes only a `usize`.
    pub(crate) fn times(self, copies: u64) -> Self {
        Self {
            gates: self.gates.saturating_mul(copies),
            mults: self.mults.saturating_mul(copies),
        }
    }

    pub(crate) fn cost(self, objective: Objective) -> u64 {
        objective.cost(self.gates, self.mults)
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            gates: self.gates.saturating_add(other.gates),
            mults: self.mults.saturating_add(other.mults),
        }
    }
}

impl Mul<usize> for Size {
    type Output = Self;

    fn mul(self, copies: usize) -> Self {
        self.times(copies as u64)
    }
}

impl Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}

/// The depth of a sum of `n` terms.
pub(crate) fn levels(n: impl Count) -> u64 {
    n.wide().next_power_of_two().ilog2().into()
}
