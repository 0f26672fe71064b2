//! The cells of one layer: how words of one bucket of weights become words of another (accumulate-code.md, "One layer").
//!
//! `T(w, h)` counts the supports of size w whose prefix sums have weight h, each weighted by its
//! chance, and by `1/z` in place of `1/(q−1)` for each return to zero.

use std::{array, hint::select_unpredictable, ops::Range};

use crate::{
    algebra::log::{self, Factorials, LN_ZERO, Logarithms, Precise, least, ln, most},
    codes::spectra::spectrum::{Bucket, EXACT_WEIGHTS, INSET},
};

/// For each h in one bucket: `Σ_w T(w, h)·x^w` over another bucket is at most the line `at_ends`.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) ln_x: f64,
    pub(super) at_ends: [f64; 2],
}

pub(super) const IMPOSSIBLE: Cell = Cell {
    ln_x: 0.0,
    at_ends: [LN_ZERO; 2],
};

/// Keeps the odds finite and positive at the edges.
const TINY: f64 = 1e-6;

pub(super) struct Walk {
    length: f64,
    z: f64,
    /// The chance that a nonzero term leaves a nonzero sum nonzero: 0 over F_2.
    stay: f64,
    /// Whether it takes [`spare_zeros`](Self::spare_zeros) with care.
    is_sharp: bool,
    /// For each of the light weights, its [`patterns`](Self::patterns).
    light: Vec<Vec<f64>>,
}

/// `C(n, i)` for `i` up to [`EXACT_WEIGHTS`]. For n below 2^32 they fit in a double.
fn binomials(n: f64) -> [f64; EXACT_WEIGHTS + 1] {
    let mut value = 1.0;
    std::array::from_fn(|i| {
        let next = value * ((n - i as f64).max(0.0) / (i + 1) as f64);
        std::mem::replace(&mut value, next)
    })
}

impl Walk {
    /// For scalars from a field of `order` elements, and any `z` from 1 to `order − 1`.
    pub(super) fn new(length: usize, order: f64, z: f64, is_sharp: bool) -> Self {
        let mut walk = Self {
            length: length as f64,
            z,
            stay: 1.0 - 1.0 / (order - 1.0),
            is_sharp: is_sharp && order > 2.0,
            light: Vec::new(),
        };
        walk.light = (1..=EXACT_WEIGHTS.min(length))
            .map(|w| walk.patterns(w))
            .collect();
        walk
    }

    pub(super) fn is_binary(&self) -> bool {
        self.stay == 0.0
    }

    /// The cells of the light weights. Fact 4: T itself, with each binomial at the end of the bucket where it is largest.
    pub(super) fn light_cells(&self, output: Bucket) -> impl Iterator<Item = Cell> {
        let nonzeros = binomials(output.high - 1.0);
        let zeros = binomials(self.length - output.low);
        self.light
            .iter()
            .zip(1..)
            .map(move |(ways, w): (_, usize)| {
                let with_returns = |(j, ways): (usize, &f64)| ways * nonzeros[w - j - 1] * zeros[j];
                let count: f64 = ways.iter().enumerate().map(with_returns).sum();
                Cell {
                    ln_x: 0.0,
                    at_ends: [ln(count); 2],
                }
            })
    }

    /// For each number j of returns to zero, the weighted ways to place them among w nonzero terms.
    fn patterns(&self, w: usize) -> Vec<f64> {
        let power = |base: f64, exponent: usize| (0..exponent).fold(1.0, |power, _| power * base);
        let with_returns = |j: usize| {
            let choose = binomials((w - j - 1) as f64);
            let ends_at_zero = if j > 0 {
                choose[j - 1] * power(self.stay, w - 2 * j)
            } else {
                0.0
            };
            let ends_nonzero = if 2 * j < w {
                choose[j] * power(self.stay, w - 1 - 2 * j)
            } else {
                0.0
            };
            (ends_at_zero + ends_nonzero) / power(self.z, j)
        };
        (0..=w / 2).map(with_returns).collect()
    }

    /// The likeliest number of returns between each weight `w` and `h`: where the terms of `T(w, h)` stop growing.
    ///
    /// The bisections go side by side, which compiles to vector instructions.
    #[inline(always)]
    pub(super) fn likeliest_returns<const N: usize>(
        &self,
        w: [f64; N],
        output: Bucket,
    ) -> [f64; N] {
        const HALVINGS: usize = 20;
        if self.is_binary() {
            return array::from_fn(|lane| w[lane] / 2.0);
        }
        let h = self.aimed_output(output);
        let zeros = self.length - h;
        let odds = self.stay * self.stay * self.z;
        let mut low: [f64; N] = array::from_fn(|lane| most(w[lane] - h, 0.0));
        let mut high: [f64; N] = array::from_fn(|lane| least(w[lane] / 2.0, zeros));
        for _ in 0..HALVINGS {
            for lane in 0..N {
                let j = 0.5 * (low[lane] + high[lane]);
                let stays = w[lane] - 2.0 * j;
                let is_too_few = stays * stays * (zeros - j) > odds * j * j * (h - w[lane] + j);
                low[lane] = select_unpredictable(is_too_few, j, low[lane]);
                high[lane] = select_unpredictable(is_too_few, high[lane], j);
            }
        }
        array::from_fn(|lane| 0.5 * (low[lane] + high[lane]))
    }

    /// Over F_2, each return needs a zero.
    #[inline(always)]
    pub(super) fn lacks_zeros(&self, input: Bucket, output: Bucket) -> bool {
        self.is_binary() & (input.low > 2.0 * (self.length - output.low) + 1.0)
    }

    /// The cell of a bucket past the light weights, given its likeliest returns.
    pub(super) fn cell(&self, input: Bucket, output: Bucket, returns: f64) -> Cell {
        if self.is_binary() && input.span() + output.span() == 0.0 {
            self.binary_cell(input.low, output.low)
        } else if self.lacks_zeros(input, output) {
            IMPOSSIBLE
        } else {
            self.tilted_cell::<Precise>(self.aimed_input(input, output), returns, output)
        }
    }

    /// [`binary_cell`](Self::binary_cell) for many single weights, if the code is short.
    pub(super) fn short_binary_cells(
        &self,
        weights: Range<usize>,
        h: f64,
    ) -> Option<impl Iterator<Item = f64>> {
        let factorials = Factorials::get();
        let zeros = (self.length - h) as usize;
        let count = move |w: usize| {
            factorials.choose_small(zeros, w / 2)
                + factorials.choose_small(h as usize - 1, w - w / 2 - 1)
        };
        factorials.has(self.length).then(|| weights.map(count))
    }

    /// Over F_2, `T(w, h) = C(m−h, ⌊w/2⌋)·C(h−1, ⌈w/2⌉−1)`.
    fn binary_cell(&self, w: f64, h: f64) -> Cell {
        let returns = (w / 2.0).floor();
        let count = log::choose(self.length - h, returns) + log::choose(h - 1.0, w - returns - 1.0);
        Cell {
            ln_x: 0.0,
            at_ends: [count; 2],
        }
    }

    /// A tilt aims a little inside what is possible: one from the very edge is too steep for the cell's corners.
    #[inline(always)]
    fn aimed_output(&self, output: Bucket) -> f64 {
        least(output.middle(), self.length - INSET)
    }

    #[inline(always)]
    pub(super) fn aimed_input(&self, input: Bucket, output: Bucket) -> f64 {
        let m = self.length;
        let h = self.aimed_output(output);
        let most_returns = if self.is_binary() {
            least(h, m - h + 0.5)
        } else {
            h
        };
        let heaviest = 2.0 * most_returns;
        let margin = INSET + input.span() + 2.0 * output.span();
        let inside = least(m - margin, most(heaviest - margin, heaviest / 2.0));
        most(least(input.middle(), inside), INSET)
    }

    /// The zero sums that are not among the j returns. Any positive value gives a bound, and the true one a tight bound.
    ///
    /// Near the full weight they are a tiny fraction of one, which the error in j swamps. The equation of the likeliest j keeps it.
    #[inline(always)]
    fn spare_zeros(&self, w: f64, h: f64, j: f64) -> f64 {
        let stays = w - 2.0 * j;
        let balance = self.stay * self.stay * self.z * j * j;
        let by_equation = balance * most(h - w + j, TINY) / (stays * stays);
        let by_difference = most(self.length - h - j, TINY);
        select_unpredictable(
            self.is_sharp & (stays * stays > balance),
            by_equation,
            by_difference,
        )
    }

    /// Fact 2: `Σ_w T(w, h)·x^w = (1+a)^(m−h) · (1+sx+b)^(h−1) · (x·Pr[J−R = 0] + b·Pr[J−R = 1])`.
    ///
    /// The tilt is tight near the input weight `w`, with this many `returns`.
    #[inline(always)]
    pub(super) fn tilted_cell<L: Logarithms>(&self, w: f64, returns: f64, output: Bucket) -> Cell {
        let m = self.length;
        let h = self.aimed_output(output);
        let j = most(returns, TINY);
        // The odds that a zero sum is a return, and that a nonzero one starts a run.
        let a = j / self.spare_zeros(w, h, j);
        let b = j / most(h - w + j, TINY);
        let x = (a * b * self.z).sqrt();
        let per_nonzero = self.stay * x + b;

        // Fact 3 bounds both chances, by the variance of J − R where that is least.
        let variance = |h: f64| {
            let of_returns = (m - h) * a / ((1.0 + a) * (1.0 + a));
            let of_starts =
                (h - 1.0) * b * (1.0 + self.stay * x) / ((1.0 + per_nonzero) * (1.0 + per_nonzero));
            of_returns + of_starts
        };
        let peak = log::peak_probability(least(variance(output.low), variance(output.high)));
        let bracket = L::ln(least(most(x, b), (x + b) * peak));

        let for_each_zero = L::ln_1p(a);
        let for_each_nonzero = L::ln_1p(per_nonzero);
        let at = |h: f64| bracket + (m - h) * for_each_zero + (h - 1.0) * for_each_nonzero;
        Cell {
            ln_x: L::ln(x),
            at_ends: [at(output.low), at(output.high)],
        }
    }
}
