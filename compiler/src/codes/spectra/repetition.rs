//! The spectrum of all messages, each repeated to fill a length (accumulate-code.md, "One layer").

use std::cell::LazyCell;

use super::{
    counting::Counting,
    rising::Rising,
    spectrum::{Bucket, Piece, Spectrum},
};
use crate::algebra::log::{self, Factorials, LN_ZERO, exp, ln};

/// Up to this weight, a bucket of one weight gets the exact sum.
const MAX_SUMMED: usize = 2048;

/// `length` positions, filled with `copies` of each symbol and one more of the first `longer`.
#[derive(Clone, Copy)]
pub(super) struct Copies {
    pub(super) symbols: usize,
    pub(super) copies: usize,
    pub(super) longer: usize,
}

impl Copies {
    pub(super) fn new(symbols: usize, length: usize) -> Self {
        Self {
            symbols,
            copies: length / symbols,
            longer: length % symbols,
        }
    }

    /// For the symbols with fewer copies and with more: how many they are, and their copies.
    fn classes(self) -> [(f64, f64); 2] {
        [
            (self.symbols - self.longer, self.copies),
            (self.longer, self.copies + 1),
        ]
        .map(|(symbols, copies)| (symbols as f64, copies as f64))
    }

    /// Whether no word has a weight in the bucket, since it falls between two numbers of symbols.
    pub(super) fn skips(self, bucket: Bucket) -> bool {
        let symbols = (bucket.high as usize / self.copies).min(self.symbols);
        symbols * self.copies + symbols.min(self.longer) < bucket.low as usize
    }

    /// `N_w`: a message with u nonzero symbols counts `z^(u−1)`.
    fn exact(self, z: f64, weight: usize) -> f64 {
        let [(short_symbols, _), (long_symbols, _)] = self.classes();
        let rest = |long: usize| weight - long * (self.copies + 1);
        let factorials = Factorials::get();
        let ln_z = ln(z);
        let count = |long: usize| {
            let short = (rest(long) / self.copies) as f64;
            let long = long as f64;
            factorials.choose(short_symbols, short)
                + factorials.choose(long_symbols, long)
                + (short + long - 1.0) * ln_z
        };
        // Each longer symbol adds one to the weight's remainder.
        let splits = (weight % self.copies..=weight / (self.copies + 1)).step_by(self.copies);
        log::sum(&splits.map(count).collect::<Vec<_>>())
    }

    /// The mean weight under each tilt.
    fn mean_weights(self, z: f64) -> Rising<impl Fn(f64) -> f64> {
        /// Past e^±60 a symbol is as good as always used, or never.
        const REACH: f64 = 60.0;
        const HALVINGS: usize = 36;
        let classes = self.classes();
        Rising::new(REACH / self.copies as f64, HALVINGS, move |ln_x| {
            let of_class =
                |&(symbols, copies): &(f64, f64)| symbols * copies * chance_used(z, ln_x, copies);
            classes.iter().map(of_class).sum()
        })
    }

    /// `N_w ≤ Π(1 + z·x^copies) / (z·x^w)`, times the chance of the likeliest weight under that tilt (facts 2 and 3).
    fn tilted(self, z: f64, ln_x: f64, bucket: Bucket) -> [f64; 2] {
        let classes = self.classes();
        let factors =
            classes.map(|(symbols, copies)| symbols * log::soft_plus(ln(z) + copies * ln_x));
        let variances = classes.map(|(symbols, copies)| {
            let used = chance_used(z, ln_x, copies);
            symbols * used * (1.0 - used)
        });
        let peak = log::peak_probability(variances[0].max(variances[1]));
        let constant = factors[0] + factors[1] - ln(z) + ln(peak);
        bucket.ends().map(|weight| constant - weight * ln_x)
    }
}

fn chance_used(z: f64, ln_x: f64, copies: f64) -> f64 {
    1.0 / (1.0 + exp(-copies * ln_x) / z)
}

pub(crate) fn of_messages(dimension: usize, length: usize, counting: &Counting) -> Spectrum {
    let copies = Copies::new(dimension, length);
    let margin = log::rounding_margin(length as f64);
    let mean_weights = LazyCell::new(|| copies.mean_weights(counting.z));
    let piece = |bucket: Bucket| {
        let ends = if copies.skips(bucket) {
            [LN_ZERO; 2]
        } else if bucket.span() == 0.0 && bucket.high as usize <= MAX_SUMMED {
            [copies.exact(counting.z, bucket.high as usize); 2]
        } else {
            copies.tilted(counting.z, mean_weights.reaching(bucket.middle()), bucket)
        };
        Piece {
            bucket,
            ends: ends.map(|end| end + margin),
        }
    };
    Spectrum::new(
        length as f64,
        counting.buckets(length).into_iter().map(piece).collect(),
    )
}
