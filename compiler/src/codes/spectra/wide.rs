//! Nonnegative numbers of any size, for sums of billions of terms that logarithms would make slow.

use std::{
    f64::consts::LN_2,
    iter::Sum,
    ops::{Add, AddAssign, Mul},
};

use crate::algebra::log::{LN_ZERO, exp, ln};

/// `mantissa · 2^exponent`.
///
/// Sums and products leave the mantissa as it falls, so a long chain of them needs
/// [`normalized`](Self::normalized) before it has drifted by 2^±200.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    mantissa: f64,
    exponent: i64,
}

/// A term that is smaller than another by more than 2^this is raised to that ratio.
const MAX_SHIFT: i64 = 600;

#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent.max(-MAX_SHIFT)) as u64) << 52)
}

impl Wide {
    /// Its exponent is below any other's, even in a product of a few.
    pub(super) const ZERO: Self = Self {
        mantissa: 0.0,
        exponent: i64::MIN / 16,
    };

    pub(super) fn new(value: f64) -> Self {
        Self {
            mantissa: value,
            exponent: 0,
        }
        .normalized()
    }

    pub(super) fn from_ln(logarithm: f64) -> Self {
        if logarithm == LN_ZERO {
            return Self::ZERO;
        }
        let exponent = (logarithm / LN_2).floor();
        Self {
            mantissa: exp(logarithm - exponent * LN_2),
            exponent: exponent as i64,
        }
    }

    pub(super) fn ln(self) -> f64 {
        if self.is_zero() {
            LN_ZERO
        } else {
            ln(self.mantissa) + self.exponent as f64 * LN_2
        }
    }

    pub(super) fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// What its mantissa would be with an exponent that is at least its own.
    #[inline(always)]
    fn mantissa_at(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }

    pub(super) fn normalized(self) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let (mantissa, shift) = libm::frexp(self.mantissa);
        Self {
            mantissa,
            exponent: self.exponent + i64::from(shift),
        }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |term: Self| term.mantissa_at(exponent);
        Self {
            mantissa: aligned(self) + aligned(other),
            exponent,
        }
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            mantissa: self.mantissa * other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }
}

impl Sum for Wide {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add).normalized()
    }
}
