//! Arithmetic on logarithms. It all comes from `libm`, so that every machine finds the same plan.

use std::{hint::select_unpredictable, sync::LazyLock};

pub(crate) use libm::{exp, expm1, log as ln, log1p as ln_1p};
use lincirc_formats::{Element, Field};

/// The logarithm of zero.
pub(crate) const LN_ZERO: f64 = f64::NEG_INFINITY;

/// A term this far below the largest is counted as if it were only this far below, which saves its `exp`.
const NEGLIGIBLE: f64 = 30.0;
/// Above e^−30.
const NEGLIGIBLE_SHARE: f64 = 1e-13;

pub(crate) fn to_f64(integer: Element) -> f64 {
    integer.limbs().iter().rev().fold(0.0, |value, &limb| {
        value * 18_446_744_073_709_551_616.0 + limb as f64
    })
}

/// The field's size q.
pub(crate) fn order(field: &Field) -> f64 {
    to_f64(field.order())
}

/// `ln C(n, k)`.
pub(crate) fn choose(n: f64, k: f64) -> f64 {
    if k < 0.0 || k > n {
        return LN_ZERO;
    }
    factorial(n) - factorial(k) - factorial(n - k)
}

/// `ln n!` for a whole n.
pub(crate) fn factorial(n: f64) -> f64 {
    static SMALL: LazyLock<Vec<f64>> =
        LazyLock::new(|| (1..=2048).map(|n| libm::lgamma(n.into())).collect());
    SMALL
        .get(n as usize)
        .copied()
        .unwrap_or_else(|| libm::lgamma(n + 1.0))
}

/// `ln(1 + e^x)`.
pub(crate) fn soft_plus(x: f64) -> f64 {
    x.max(0.0) + ln_1p(exp(-x.abs()))
}

/// The larger of two bounds. Unlike `f64::max`, it takes a result that is not a number for no bound at all.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::INFINITY
    } else {
        a.max(b)
    }
}

/// An upper bound on `ln Σ e^term`.
pub(crate) fn sum(terms: &[f64]) -> f64 {
    let top = terms.iter().copied().fold(LN_ZERO, larger);
    if top.is_infinite() {
        return top;
    }
    let share = |&term: &f64| {
        if term < top - NEGLIGIBLE {
            NEGLIGIBLE_SHARE
        } else {
            exp(term - top)
        }
    };
    top + ln(terms.iter().map(share).sum())
}

/// What is left of `budget` once `spent` is taken: `ln(e^budget − e^spent)`, less a margin for adding it back.
pub(crate) fn remainder(budget: f64, spent: f64) -> f64 {
    const MARGIN: f64 = 1e-9;
    let share = -expm1(spent - budget) - MARGIN;
    if share > 0.0 {
        budget + ln(share)
    } else {
        LN_ZERO
    }
}

/// One of so many equal parts of `budget`, which add up to no more than it even after rounding.
pub(crate) fn share(budget: f64, parts: usize) -> f64 {
    remainder(budget, LN_ZERO) - ln(parts as f64)
}

/// Covers the rounding of one step on logarithms as large as `n·ln n`, where a double errs by a fortieth of this.
pub(crate) fn rounding_margin(n: f64) -> f64 {
    1e-10 + 1e-14 * n * ln(n + 1.0)
}

/// No value of a sum of independent coin flips is likelier than this, given the sum's variance (fact 3).
pub(crate) fn peak_probability(variance: f64) -> f64 {
    /// Above √(π/8).
    const CONSTANT: f64 = 0.626_657_1;
    (CONSTANT / variance.sqrt()).min(1.0)
}

/// The point of `low..high` where `is_below` turns false, after `steps` halvings.
pub(crate) fn bisect(
    mut low: f64,
    mut high: f64,
    steps: usize,
    is_below: impl Fn(f64) -> bool,
) -> f64 {
    for _ in 0..steps {
        let middle = 0.5 * (low + high);
        let is_below = is_below(middle);
        low = select_unpredictable(is_below, middle, low);
        high = select_unpredictable(is_below, high, middle);
    }
    0.5 * (low + high)
}

/// The largest integer of `known..=most` for which `holds`, which is taken to be true of `known`.
pub(crate) fn largest(mut known: usize, mut most: usize, holds: impl Fn(usize) -> bool) -> usize {
    while known < most {
        let middle = most - (most - known) / 2;
        if holds(middle) {
            known = middle;
        } else {
            most = middle - 1;
        }
    }
    known
}
