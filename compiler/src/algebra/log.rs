//! Arithmetic on logarithms. It all comes from `libm`, so that every machine finds the same plan.

use std::{
    f64::consts::{LN_2, SQRT_2},
    hint::select_unpredictable,
    ops::{Div, Sub},
    sync::LazyLock,
};

pub(crate) use libm::{exp, expm1, log as ln, log1p as ln_1p};
use lincirc_formats::{Element, Field};

/// The logarithm of zero.
pub(crate) const LN_ZERO: f64 = f64::NEG_INFINITY;

/// A term this far below the largest is counted as if it were only this far below, which saves its `exp`.
pub(crate) const NEGLIGIBLE: f64 = 30.0;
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
    Factorials::get().choose(n, k)
}

/// `ln n!` for a whole n.
pub(crate) fn factorial(n: f64) -> f64 {
    Factorials::get().of(n)
}

/// The table of small factorials, for a loop to fetch once.
#[derive(Clone, Copy)]
pub(crate) struct Factorials(&'static [f64]);

impl Factorials {
    pub(crate) fn get() -> Self {
        static SMALL: LazyLock<Vec<f64>> =
            LazyLock::new(|| (1..=8192).map(|n| libm::lgamma(n.into())).collect());
        Self(&SMALL)
    }

    #[inline(always)]
    fn of(self, n: f64) -> f64 {
        self.0
            .get(n as u32 as usize)
            .copied()
            .unwrap_or_else(|| libm::lgamma(n + 1.0))
    }

    #[inline(always)]
    pub(crate) fn choose(self, n: f64, k: f64) -> f64 {
        if k < 0.0 || k > n {
            return LN_ZERO;
        }
        self.of(n) - self.of(k) - self.of(n - k)
    }

    /// The same for an n in the table.
    #[inline(always)]
    pub(crate) fn choose_small(self, n: usize, k: usize) -> f64 {
        n.checked_sub(k)
            .map_or(LN_ZERO, |rest| self.0[n] - self.0[k] - self.0[rest])
    }

    pub(crate) fn has(self, n: f64) -> bool {
        n < self.0.len() as f64
    }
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
    if terms.iter().fold(false, |any, term| any | term.is_nan()) {
        return f64::INFINITY;
    }
    let top = terms.iter().copied().fold(LN_ZERO, most);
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

/// [`sum`] of `count` terms, to the last bit, where all but these are negligible. Each comes with its place, in order.
pub(crate) fn sum_with_negligible(terms: &[(usize, f64)], count: usize) -> f64 {
    let top = terms.iter().map(|&(_, term)| term).fold(LN_ZERO, larger);
    if top.is_infinite() {
        return top;
    }
    let mut sum = 0.0;
    let mut added = 0;
    for &(place, term) in terms.iter().filter(|&&(_, term)| term >= top - NEGLIGIBLE) {
        sum = plus_negligible(sum, place - added) + exp(term - top);
        added = place + 1;
    }
    top + ln(plus_negligible(sum, count - added))
}

/// [`sum`] of terms that are slow to compute. Each is at least its `floor`, and less than `reach` above that.
pub(crate) fn lazy_sum<T>(
    items: impl Iterator<Item = T> + Clone,
    reach: f64,
    floor: impl Fn(&T) -> f64,
    term: impl Fn(&T) -> f64,
) -> f64 {
    let top = items.clone().map(|item| floor(&item)).fold(LN_ZERO, larger);
    if top.is_infinite() {
        return top;
    }
    let mut near_top = Vec::new();
    let mut count = 0;
    for item in items {
        if floor(&item) + reach >= top - NEGLIGIBLE {
            near_top.push((count, term(&item)));
        }
        count += 1;
    }
    sum_with_negligible(&near_top, count)
}

/// `sum` after this many negligible shares, added one by one.
fn plus_negligible(mut sum: f64, mut count: usize) -> f64 {
    static FROM_ZERO: LazyLock<Vec<f64>> = LazyLock::new(|| {
        std::iter::successors(Some(0.0), |sum| Some(sum + NEGLIGIBLE_SHARE))
            .take(2048)
            .collect()
    });
    if sum == 0.0 && count < FROM_ZERO.len() {
        return FROM_ZERO[count];
    }
    let exponent = |value: f64| value.to_bits() >> 52;
    while count > 0 {
        // Between two powers of 2, every step rounds alike. From 10^−6 on, none is a tie.
        let next = sum + NEGLIGIBLE_SHARE;
        let last = sum + (next - sum) * count as f64;
        if sum > 1e-6 && exponent(last) == exponent(sum) {
            return last;
        }
        sum = next;
        count -= 1;
    }
    sum
}

/// A way to take logarithms of positive numbers.
pub(crate) trait Logarithms {
    fn ln(x: f64) -> f64;
    fn ln_1p(x: f64) -> f64;
}

/// Those that bounds are made of.
pub(crate) struct Precise;

impl Logarithms for Precise {
    fn ln(x: f64) -> f64 {
        ln(x)
    }

    fn ln_1p(x: f64) -> f64 {
        ln_1p(x)
    }
}

/// With no branch, so that they compile to vector instructions. They only pick the terms that matter.
pub(crate) struct Rough;

impl Rough {
    /// Each is off by less than 2·10^−12, and a term or its rival multiplies six of them by lengths below 2^32.
    pub(crate) const MAX_ERROR: f64 = 0.5;
}

impl Logarithms for Rough {
    /// `x = 2^e·f` with f between √½ and √2, and `ln f = 2·(s + s³/3 + …)` for `s = (f−1)/(f+1)`.
    #[inline(always)]
    fn ln(x: f64) -> f64 {
        const ONE: u64 = 1f64.to_bits();
        /// A double from here on has its integer in its low bits.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let biased = (x * SQRT_2).to_bits() >> 52;
        let f = f64::from_bits(x.to_bits().wrapping_add(ONE).wrapping_sub(biased << 52));
        let e = f64::from_bits(WHOLE.to_bits() | biased) - (WHOLE + 1023.0);
        let s = (f - 1.0) / (f + 1.0);
        let u = s * s;
        let high = 2.0 / 7.0 + u * (2.0 / 9.0 + u * (2.0 / 11.0 + u * (2.0 / 13.0)));
        e * LN_2 + s * (2.0 + u * (2.0 / 3.0 + u * (2.0 / 5.0 + u * high)))
    }

    #[inline(always)]
    fn ln_1p(x: f64) -> f64 {
        Self::ln(1.0 + x)
    }
}

/// The larger of two numbers, in one instruction.
#[inline(always)]
pub(crate) fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers, in one instruction.
#[inline(always)]
pub(crate) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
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

/// One of this many equal parts of `budget`, which add up to no more than it even after rounding.
pub(crate) fn share(budget: f64, parts: usize) -> f64 {
    remainder(budget, LN_ZERO) - ln(parts as f64)
}

/// Covers the rounding of one step on logarithms as large as `n·ln n`, where a double errs by a fortieth of this.
pub(crate) fn rounding_margin(n: f64) -> f64 {
    1e-10 + 1e-14 * n * ln(n + 1.0)
}

/// No value of a sum of independent coin flips is likelier than this, given the sum's variance (fact 3).
#[inline(always)]
pub(crate) fn peak_probability(variance: f64) -> f64 {
    /// Above √(π/8).
    const CONSTANT: f64 = 0.626_657_1;
    least(CONSTANT / variance.sqrt(), 1.0)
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
pub(crate) fn largest<N>(mut known: N, mut most: N, holds: impl Fn(N) -> bool) -> N
where
    N: Copy + Ord + From<u8> + Sub<Output = N> + Div<Output = N>,
{
    while known < most {
        let middle = most - (most - known) / 2.into();
        if holds(middle) {
            known = middle;
        } else {
            most = middle - 1.into();
        }
    }
    known
}

#[test]
fn rough_logarithms_are_within_their_error() {
    for step in -100_000..100_000 {
        let x = exp(f64::from(step) * 1.000_37e-3);
        assert!(
            (Rough::ln(x) - ln(x))
                .abs()
                .max((Rough::ln_1p(x) - ln_1p(x)).abs())
                < 2e-12,
            "{x}"
        );
    }
}
