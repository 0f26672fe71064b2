//! A bound on the expected number of codewords of each weight, as a line on each bucket of weights.

use crate::algebra::log::{self, LN_ZERO, expm1, ln};

/// Weights up to here have a bucket each, and exact transition terms.
pub(crate) const EXACT_WEIGHTS: usize = 32;

/// How far inside the range of possible weights a tilt aims, at the least.
pub(crate) const INSET: f64 = 0.25;

/// The weights `low..=high`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bucket {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Bucket {
    /// Buckets that cover `1..=length`. They are narrow at both ends, where the counts bend most,
    /// and not much narrower than a standard deviation, since each costs a bound of its own.
    pub(crate) fn cover(length: usize) -> Vec<Self> {
        /// Near an end, a bucket is this many times narrower than it is far from that end.
        const FROM_END: usize = 14;
        /// A long code has about this many buckets in its middle.
        const IN_BULK: usize = 160;
        let mut buckets = Vec::new();
        let mut low = 1;
        while low <= length {
            let from_end = low.min(length - low);
            let width = if low <= EXACT_WEIGHTS {
                1
            } else {
                (from_end / FROM_END)
                    .min(from_end.isqrt().max(length / IN_BULK))
                    .max(1)
            };
            buckets.push(Self {
                low: low as f64,
                high: (low + width - 1) as f64,
            });
            low += width;
        }
        buckets
    }

    /// The light ones, and a few of the others. **Sums over these bound nothing**, and only tell a search what is all but sure to fail.
    pub(crate) fn thinned(buckets: Vec<Self>) -> Vec<Self> {
        /// It is odd, so that single weights of both parities stay.
        const STRIDE: usize = 5;
        let (light, heavy) = buckets.split_at(EXACT_WEIGHTS.min(buckets.len()));
        let kept = heavy.iter().skip(STRIDE / 2).step_by(STRIDE);
        light.iter().chain(kept).copied().collect()
    }

    /// A bucket for each weight.
    pub(crate) fn singletons(length: usize) -> Vec<Self> {
        (1..=length)
            .map(|weight| Self {
                low: weight as f64,
                high: weight as f64,
            })
            .collect()
    }

    pub(crate) fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }

    #[inline(always)]
    pub(crate) fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    /// One less than the number of weights.
    #[inline(always)]
    pub(crate) fn span(self) -> f64 {
        self.high - self.low
    }
}

/// On one bucket, a logarithm is at most the line through these two values at its ends.
///
/// Adding a convex function at both ends keeps that true (fact 1). Either both ends are finite or neither is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) bucket: Bucket,
    pub(crate) ends: [f64; 2],
}

impl Piece {
    /// A line that is nowhere below these values, at weights in the bucket in ascending order. The other weights have no words.
    pub(crate) fn above(bucket: Bucket, values: impl Iterator<Item = (f64, f64)>) -> Self {
        let values: Vec<(f64, f64)> = values.filter(|&(_, value)| value != LN_ZERO).collect();
        let (Some(first), Some(last)) = (values.first(), values.last()) else {
            return Self {
                bucket,
                ends: [LN_ZERO; 2],
            };
        };
        let slope = if values.len() > 1 {
            (last.1 - first.1) / (last.0 - first.0)
        } else {
            0.0
        };
        let at_low = values
            .iter()
            .map(|(weight, value)| value - slope * (weight - bucket.low))
            .fold(LN_ZERO, log::larger);
        Self {
            bucket,
            ends: [at_low, at_low + slope * bucket.span()],
        }
    }

    /// A sum of exponentials of lines is log-convex, so its ends bound it (fact 1).
    pub(crate) fn sum(bucket: Bucket, terms: &[[f64; 2]]) -> Self {
        let at = |end: usize| log::sum(&terms.iter().map(|ends| ends[end]).collect::<Vec<_>>());
        Self {
            bucket,
            ends: [0, 1].map(at),
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.ends[0] == LN_ZERO
    }

    pub(crate) fn at(&self, weight: f64) -> f64 {
        if self.is_empty() || self.bucket.span() == 0.0 {
            return self.ends[0];
        }
        self.ends[0]
            + (self.ends[1] - self.ends[0]) * (weight - self.bucket.low) / self.bucket.span()
    }

    /// The piece plus a function that is convex on the bucket.
    #[inline]
    pub(crate) fn plus(&self, convex: impl Fn(f64) -> f64) -> Self {
        Self {
            ends: [
                self.ends[0] + convex(self.bucket.low),
                self.ends[1] + convex(self.bucket.high),
            ],
            ..*self
        }
    }

    /// The count divided by `C(length, weight)`: the expected number of words on one given support.
    pub(crate) fn density(&self, length: f64) -> Self {
        self.plus(|weight| -log::choose(length, weight))
    }

    /// The largest value of the piece less `slope · weight`.
    #[inline]
    pub(crate) fn peak(&self, slope: f64) -> f64 {
        log::larger(
            self.ends[0] - slope * self.bucket.low,
            self.ends[1] - slope * self.bucket.high,
        )
    }

    /// The sum over its weights: at most its largest term times their number, or times a geometric series.
    pub(crate) fn total(&self) -> f64 {
        if self.is_empty() || self.bucket.span() == 0.0 {
            return self.ends[0];
        }
        let fall = (self.ends[1] - self.ends[0]).abs() / self.bucket.span();
        self.peak(0.0) - ln((-expm1(-fall)).max(1.0 / (self.bucket.span() + 1.0)))
    }

    /// The sum of the [totals](Self::total) of many.
    pub(crate) fn total_of(pieces: impl Iterator<Item = Self> + Clone) -> f64 {
        /// A bucket has fewer than e^this weights.
        const MAX_LN_WEIGHTS: f64 = 24.0;
        log::lazy_sum(pieces, MAX_LN_WEIGHTS, |piece| piece.peak(0.0), Self::total)
    }

    /// The part on `low..=high`, if there is one.
    fn clipped(&self, low: f64, high: f64) -> Option<Self> {
        let bucket = Bucket {
            low: low.max(self.bucket.low),
            high: high.min(self.bucket.high),
        };
        (bucket.span() >= 0.0).then(|| Self {
            bucket,
            ends: bucket.ends().map(|weight| self.at(weight)),
        })
    }
}

/// Pieces with each field in a list of its own, and some empty ones after them, for vector instructions.
pub(crate) struct ByField {
    pub(crate) low: Vec<f64>,
    pub(crate) high: Vec<f64>,
    ends: [Vec<f64>; 2],
}

impl ByField {
    pub(crate) const FILLING: usize = 32;

    pub(crate) fn new(pieces: &[Piece]) -> Self {
        let list = |field: fn(&Piece) -> f64, filling: f64| {
            pieces
                .iter()
                .map(field)
                .chain([filling; Self::FILLING])
                .collect()
        };
        Self {
            low: list(|piece| piece.bucket.low, 1.0),
            high: list(|piece| piece.bucket.high, 1.0),
            ends: [
                list(|piece| piece.ends[0], LN_ZERO),
                list(|piece| piece.ends[1], LN_ZERO),
            ],
        }
    }

    #[inline(always)]
    pub(crate) fn piece(&self, index: usize) -> Piece {
        Piece {
            bucket: Bucket {
                low: self.low[index],
                high: self.high[index],
            },
            ends: [self.ends[0][index], self.ends[1][index]],
        }
    }

    /// Both ends of this many buckets, and the values there.
    #[inline(always)]
    pub(crate) fn first(&self, count: usize) -> [&[f64]; 4] {
        [
            &self.low[..count],
            &self.high[..count],
            &self.ends[0][..count],
            &self.ends[1][..count],
        ]
    }
}

/// For each weight from 1 to `length`, a bound on the expected number of codewords, up to scaling.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    pub(crate) length: f64,
    pub(crate) pieces: Vec<Piece>,
    /// Whether it comes from the exact recursion, so that sums over it should be exact too.
    pub(crate) is_exact: bool,
}

impl Spectrum {
    pub(crate) fn new(length: f64, pieces: Vec<Piece>) -> Self {
        Self {
            length,
            pieces,
            is_exact: false,
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.length as usize
    }

    /// Whether it leaves out some weights.
    pub(crate) fn is_thinned(&self) -> bool {
        let weights = self.pieces.iter().map(|piece| piece.bucket.span() + 1.0);
        weights.sum::<f64>() < self.length
    }

    /// On each bucket, the least of several bounds on one spectrum.
    pub(crate) fn least(bounds: &[&Self]) -> Self {
        let least = |index: usize| {
            let pieces = bounds.iter().map(|bound| bound.pieces[index]);
            pieces
                .min_by(|a, b| a.peak(0.0).total_cmp(&b.peak(0.0)))
                .expect("there is a bound")
        };
        Self {
            pieces: (0..bounds[0].pieces.len()).map(least).collect(),
            ..*bounds[0]
        }
    }

    /// Given that there are at most `e^ln_words` words in all.
    pub(crate) fn capped(mut self, ln_words: f64) -> Self {
        for piece in self
            .pieces
            .iter_mut()
            .filter(|piece| piece.ends.iter().all(|&end| end > ln_words))
        {
            piece.ends = [ln_words; 2];
        }
        self
    }

    /// The bound at one weight.
    #[cfg(test)]
    pub(crate) fn at(&self, weight: usize) -> f64 {
        let weight = weight as f64;
        self.pieces[self
            .pieces
            .partition_point(|piece| piece.bucket.high < weight)]
        .at(weight)
    }

    pub(crate) fn densities(&self) -> Vec<Piece> {
        self.pieces
            .iter()
            .map(|piece| piece.density(self.length))
            .collect()
    }

    /// The pieces for weights of at least `distance`.
    pub(crate) fn heavy(&self, distance: usize) -> Vec<Piece> {
        self.pieces
            .iter()
            .filter_map(|piece| piece.clipped(distance as f64, self.length))
            .filter(|piece| !piece.is_empty())
            .collect()
    }

    /// The chance that the distance is below `distance` (accumulate-code.md, "Distance").
    pub(crate) fn lighter_than(&self, distance: usize) -> f64 {
        let light = self
            .pieces
            .iter()
            .map_while(|piece| piece.clipped(1.0, distance as f64 - 1.0));
        Piece::total_of(light) + log::rounding_margin(self.length)
    }

    /// The largest distance that fails within `budget`, and the chance that it does.
    pub(crate) fn certified_distance(&self, budget: f64) -> (usize, f64) {
        let distance = log::largest(1, self.length as usize, |distance| {
            self.lighter_than(distance) <= budget
        });
        (distance, self.lighter_than(distance))
    }
}
