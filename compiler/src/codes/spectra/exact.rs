//! The exact recursion, at every weight and in time quadratic in the length (accumulate-code.md, "Computing it").
//!
//! It shares no tilt or bucket with the quick bounds, and so is a second opinion on them.

use rayon::prelude::*;

use super::{
    outer::BlockWords,
    repetition::Copies,
    spectrum::{Bucket, Piece, Spectrum},
    wide::Wide,
};
use crate::algebra::log::{self, ln};
use crate::ir::Progress;

/// A mantissa at most doubles in a step of Pascal's rule.
const STEPS_BETWEEN_NORMALIZING: usize = 64;

/// What the recursion needs to know of the scalars, and where it reports its steps.
pub(crate) struct Recursion<'a> {
    pub(crate) order: f64,
    pub(crate) z: f64,
    pub(crate) progress: &'a Progress,
}

/// `N_w` for each weight from 0, where it is zero.
pub(crate) struct Counts(Vec<Wide>);

/// `e^logarithm(i)` for i from 0 to n.
fn table(n: usize, logarithm: impl Fn(f64) -> f64) -> Vec<Wide> {
    (0..=n)
        .map(|i| Wide::from_ln(logarithm(i as f64)))
        .collect()
}

fn binomials(n: usize) -> Vec<Wide> {
    table(n, |i| log::choose(n as f64, i))
}

fn inverse_factorials(n: usize) -> Vec<Wide> {
    table(n, |i| -log::factorial(i))
}

impl Counts {
    /// Of all messages: `C(k, u)·z^(u−1)`.
    pub(crate) fn of_messages(dimension: usize, z: f64) -> Self {
        let mut counts = table(dimension, |u| {
            log::choose(dimension as f64, u) + (u - 1.0) * ln(z)
        });
        counts[0] = Wide::ZERO;
        Self(counts)
    }

    /// Of a message under an outer code.
    pub(crate) fn of_blocks(words: &BlockWords) -> Self {
        Self(words.coefficients(words.length()))
    }

    /// Given that there are at most `e^ln_words` words in all.
    pub(crate) fn capped(self, ln_words: f64) -> Self {
        let lesser = |count: Wide| {
            if count.ln() > ln_words {
                Wide::from_ln(ln_words)
            } else {
                count
            }
        };
        Self(self.0.into_iter().map(lesser).collect())
    }

    /// Of the words in `spectrum` of weight at least `distance`.
    fn of_heavy(spectrum: &Spectrum, distance: usize) -> Self {
        let mut counts = vec![Wide::ZERO; spectrum.length() + 1];
        for piece in spectrum.heavy(distance) {
            counts[piece.bucket.low as usize] = Wide::from_ln(piece.ends[0]);
        }
        Self(counts)
    }

    pub(crate) fn length(&self) -> usize {
        self.0.len() - 1
    }

    /// Each `N_w` times `e^logarithm(w)`.
    fn times(&self, logarithm: impl Fn(f64) -> f64) -> Vec<Wide> {
        let factors = table(self.length(), logarithm);
        self.0
            .iter()
            .zip(factors)
            .map(|(&count, factor)| (count * factor).normalized())
            .collect()
    }

    /// `N_w / C(m, w)`.
    fn densities(&self) -> Vec<Wide> {
        self.times(|w| -log::choose(self.length() as f64, w))
    }

    /// `steps` is the number of stages that led here, each of which may have rounded.
    pub(crate) fn into_spectrum(self, steps: usize) -> Spectrum {
        let length = self.length();
        let margin = (steps + 1) as f64 * log::rounding_margin(length as f64);
        let piece = |(bucket, count): (Bucket, &Wide)| Piece {
            bucket,
            ends: [count.ln() + margin; 2],
        };
        let pieces = Bucket::singletons(length)
            .into_iter()
            .zip(&self.0[1..])
            .map(piece)
            .collect();
        Spectrum {
            length: length as f64,
            pieces,
            is_exact: true,
        }
    }

    /// A support of w symbols, j of which get one more copy, has weight `copies·w + j`.
    pub(crate) fn repeated(&self, length: usize) -> Self {
        let Copies {
            symbols,
            copies,
            longer,
        } = Copies::new(self.length(), length);
        let among_longer = binomials(longer);
        let among_others = binomials(symbols - longer);
        let mut counts = vec![Wide::ZERO; length + 1];
        for (w, density) in self
            .densities()
            .into_iter()
            .enumerate()
            .filter(|(_, density)| !density.is_zero())
        {
            for j in w.saturating_sub(symbols - longer)..=w.min(longer) {
                counts[copies * w + j] += density * among_longer[j] * among_others[w - j];
            }
        }
        Self(counts.into_iter().map(Wide::normalized).collect())
    }

    /// The steps that [`accumulated`](Self::accumulated) reports at this length.
    pub(crate) fn steps_of_layer(length: usize) -> u64 {
        length as u64 * (length as u64 + 1) / 2
    }

    /// `N'_h = Σ_w N_w · T(w, h) / C(m, w)`.
    ///
    /// Take sums with ρ + 1 runs and j returns, and put v = 1 + ρ + j and n = h − 1 − ρ. The terms of T
    /// for all numbers i of stays add up to `F_n(v) = Σ_i C(n, i)·s^i·N_(v+i) / C(m, v+i)`, and by
    /// Pascal's rule `F_(n+1)(v) = F_n(v) + s·F_n(v+1)`.
    pub(crate) fn accumulated(&self, recursion: &Recursion<'_>) -> Self {
        let m = self.length();
        let stay = Wide::new(1.0 - 1.0 / (recursion.order - 1.0));
        let inverse_factorials = inverse_factorials(m);
        // z^−j / (j!·ρ!), for j = ⌊v/2⌋ and ρ = ⌈v/2⌉ − 1.
        let by_runs = table(m, |v| {
            let j = (v / 2.0).floor();
            -j * ln(recursion.z) - log::factorial(j) - log::factorial((v - 1.0 - j).max(0.0))
        });

        let mut f = self.densities();
        let mut sums = vec![Wide::ZERO; m + 1];
        for n in 0..m {
            // Both values of j for one ρ lead to the same h. The zeros that are no returns number m − n − v.
            let term = |v: usize| f[v] * by_runs[v] * inverse_factorials[m - n - v];
            for (sum, v) in sums[n + 1..].iter_mut().zip((1..=m - n).step_by(2)) {
                let both = if v < m - n {
                    term(v) + term(v + 1)
                } else {
                    term(v)
                };
                *sum += both * inverse_factorials[n];
            }
            if !stay.is_zero() {
                for v in 1..m - n {
                    f[v] = f[v] + stay * f[v + 1];
                }
            }
            if n % STEPS_BETWEEN_NORMALIZING == 0 {
                f.iter_mut().for_each(|value| *value = value.normalized());
            }
            recursion.progress.advance((m - n) as u64);
        }
        Self(
            Self(sums).times(|h| log::factorial(m as f64 - h) + log::factorial((h - 1.0).max(0.0))),
        )
    }
}

/// `Σ_{a≥d1, b≥d2} N_a·N'_b·(m−a)!·(m−b)! / (m!·(m−a−b)!)`.
pub(crate) fn disjoint_pairs(first: &Spectrum, second: &Spectrum, [d1, d2]: [usize; 2]) -> f64 {
    let m = first.length();
    let weighted = |spectrum, distance| {
        Counts::of_heavy(spectrum, distance).times(|w| log::factorial(m as f64 - w))
    };
    let rows = weighted(first, d1);
    let columns = weighted(second, d2);
    let inverse_factorials = inverse_factorials(m);
    let with_row = |a: usize| {
        rows[a]
            * (d2..=m - a)
                .map(|b| columns[b] * inverse_factorials[m - a - b])
                .sum()
    };
    // Summed in order afterwards, so that the threads cannot change the rounding.
    let by_row: Vec<Wide> = (d1..=m).into_par_iter().map(with_row).collect();
    by_row.into_iter().sum::<Wide>().ln() - log::factorial(m as f64)
}

/// `N_b = C(M, b)·G_b(0)`, where `G_b(v) = Σ_w [x^w] f(x)^b · N_(v+w) / C(m, v+w)` gains one factor f at a time.
pub(super) fn by_blocks(spectrum: &Spectrum, block: usize, distance: usize) -> Spectrum {
    let blocks = spectrum.length() / block;
    let ways = binomials(block);
    let mut g = Counts::of_heavy(spectrum, distance).densities();
    let mut densities = vec![Wide::ZERO];
    for _ in 0..blocks {
        let with_block = |window: &[Wide]| {
            window
                .iter()
                .zip(&ways)
                .skip(1)
                .map(|(&value, &ways)| value * ways)
                .sum()
        };
        g = g.par_windows(block + 1).map(with_block).collect();
        densities.push(g[0]);
    }
    // The margin is by the number of blocks, and the rounding by that of symbols.
    Counts(Counts(densities).times(|b| log::choose(blocks as f64, b))).into_spectrum(2 * block)
}
