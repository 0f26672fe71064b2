//! Gate counts from formulas.

use std::{
    iter::Sum,
    ops::{Add, Mul},
};

use crate::Objective;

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
    pub(crate) fn linear(gates: usize) -> Self {
        Self {
            gates: gates as u64,
            mults: 0,
        }
    }

    pub(crate) fn mults(mults: usize) -> Self {
        Self {
            gates: mults as u64,
            mults: mults as u64,
        }
    }

    /// With the additions that transposing adds or saves: `outputs − inputs`.
    pub(crate) fn transposed(self, inputs: usize, outputs: usize) -> Self {
        (self + Self::linear(outputs)).without(inputs)
    }

    pub(crate) fn without(self, linear_gates: usize) -> Self {
        Self {
            gates: self.gates.saturating_sub(linear_gates as u64),
            ..self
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
        Self {
            gates: self.gates.saturating_mul(copies as u64),
            mults: self.mults.saturating_mul(copies as u64),
        }
    }
}

impl Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}

/// The depth of a sum of `n` terms.
pub(crate) fn levels(n: usize) -> u64 {
    n.next_power_of_two().ilog2().into()
}
