//! The spectrum of a message that is cut into blocks, each under a short code (outer-code.md).

use std::sync::LazyLock;

use rayon::prelude::*;

use super::{
    counting::{Counting, Grid},
    rising::Rising,
    spectrum::{Bucket, Piece, Spectrum},
    wide::Wide,
};
use crate::algebra::log::{self, LN_ZERO, exp, ln};

/// Up to this weight the coefficients are computed, and beyond it they are bounded by a tilt.
const MAX_COMPUTED: usize = 256;

/// `Π P(x)^blocks / scale`, whose coefficient of x^w is `N_w` for w ≥ 1.
pub(crate) struct BlockWords {
    /// The logarithms of the coefficients of each P, which begins with 1, and its number of blocks.
    pub(crate) factors: Vec<(Vec<f64>, usize)>,
    /// The words that count as one.
    pub(crate) scale: f64,
}

/// Without the terms above `x^most`.
fn product(a: &[Wide], b: &[Wide], most: usize) -> Vec<Wide> {
    let mut sums = vec![Wide::ZERO; (a.len() + b.len() - 1).min(most + 1)];
    for (power, &left) in a
        .iter()
        .enumerate()
        .take(most + 1)
        .filter(|(_, left)| !left.is_zero())
    {
        for (sum, &right) in sums[power..].iter_mut().zip(b) {
            *sum += left * right;
        }
    }
    sums.into_iter().map(Wide::normalized).collect()
}

impl BlockWords {
    pub(super) fn length(&self) -> usize {
        self.factors
            .iter()
            .map(|(enumerator, blocks)| (enumerator.len() - 1) * blocks)
            .sum()
    }

    /// `N_w` for w from 0 to `most`, or to the length if that is less.
    pub(super) fn coefficients(&self, most: usize) -> Vec<Wide> {
        let mut result = vec![Wide::new(1.0 / self.scale)];
        for (enumerator, blocks) in &self.factors {
            let base: Vec<Wide> = enumerator.iter().copied().map(Wide::from_ln).collect();
            let mut power = vec![Wide::new(1.0)];
            for bit in (0..usize::BITS - blocks.leading_zeros()).rev() {
                power = product(&power, &power, most);
                if blocks >> bit & 1 == 1 {
                    power = product(&base, &power, most);
                }
            }
            result = product(&result, &power, most);
        }
        result[0] = Wide::ZERO;
        result
    }

    /// The logarithm of `Π P(x)^blocks`, and the mean weight under that tilt.
    fn at(&self, ln_x: f64) -> (f64, f64) {
        let mut ln_value = 0.0;
        let mut mean = 0.0;
        for (enumerator, blocks) in &self.factors {
            let terms: Vec<f64> = enumerator
                .iter()
                .zip(0..)
                .map(|(count, weight)| count + f64::from(weight) * ln_x)
                .collect();
            let top = terms.iter().copied().fold(LN_ZERO, log::larger);
            let mut total = 0.0;
            let mut weighted = 0.0;
            for (term, weight) in terms.iter().zip(0..).filter(|&(&term, _)| term != LN_ZERO) {
                let share = exp(term - top);
                total += share;
                weighted += share * f64::from(weight);
            }
            ln_value += *blocks as f64 * (top + ln(total));
            mean += *blocks as f64 * weighted / total;
        }
        (ln_value, mean)
    }

    /// `N_w ≤ Π P(x)^blocks / (scale·x^w)`, with the x that suits the middle of the bucket.
    fn tilted(&self, ln_x: f64, bucket: Bucket) -> Piece {
        let constant = self.at(ln_x).0 - ln(self.scale);
        Piece {
            bucket,
            ends: bucket.ends().map(|weight| constant - weight * ln_x),
        }
    }

    pub(crate) fn spectrum(&self, counting: &Counting) -> Spectrum {
        const REACH: f64 = 32.0;
        const HALVINGS: usize = 24;
        let length = self.length();
        let mean_weights = LazyLock::new(|| Rising::new(REACH, HALVINGS, |ln_x| self.at(ln_x).1));
        let most = if counting.grid == Grid::Weights {
            length
        } else {
            MAX_COMPUTED
        };
        let computed = self.coefficients(most);
        // A term of one block may be as large as e^(32·weight).
        let margin = 32.0 * log::rounding_margin(length as f64);
        let piece = |bucket: Bucket| {
            let piece = match computed.get(bucket.low as usize..=bucket.high as usize) {
                Some(counts) => Piece::above(
                    bucket,
                    counts
                        .iter()
                        .zip(0..)
                        .map(|(count, step)| (bucket.low + f64::from(step), count.ln())),
                ),
                None => self.tilted(mean_weights.reaching(bucket.middle()), bucket),
            };
            piece.plus(|_| margin)
        };
        Spectrum::new(
            length as f64,
            counting
                .buckets(length)
                .into_par_iter()
                .map(piece)
                .collect(),
        )
    }
}
