//! The chance that sampled pairs or triples of positions miss a nonzero test.

use super::{
    log::{self, exp, ln, ln_1p},
    spectrum::{Piece, Spectrum},
};

/// How far each tangent weight lies from the distance towards the weight of a random word.
const TANGENTS: [f64; 8] = [0.8, 0.7, 0.87, 0.93, 0.6, 0.45, 0.98, 0.25];

/// What is known of one code, given that its distance holds.
pub(crate) struct SampledCode {
    dimension: usize,
    length: f64,
    relative_distance: f64,
    /// The expected number of all words, if the scalars come from the circuit's whole field.
    words: Option<Vec<Piece>>,
}

impl SampledCode {
    pub(crate) fn new(
        dimension: usize,
        length: usize,
        distance: usize,
        all_words: Option<Spectrum>,
    ) -> Self {
        let (length, words) = (
            length as f64,
            all_words.map(|spectrum| spectrum.heavy(distance)),
        );
        Self {
            dimension,
            length,
            relative_distance: distance as f64 / length,
            words,
        }
    }

    /// The mean of `Σ exp(rate · max(tangent − weight, 0))` over all words, with relative weights.
    fn moment(&self, rate: f64, tangent: f64) -> f64 {
        let Some(words) = &self.words else {
            return f64::INFINITY;
        };
        let terms = words.iter().map(|piece| {
            piece
                .plus(|weight| rate * (tangent - weight / self.length).max(0.0))
                .total()
        });
        log::sum(&terms.collect::<Vec<_>>()) + log::rounding_margin(self.length)
    }
}

/// Two codes over a field of `order` elements, between which positions are sampled.
pub(crate) struct Sampling {
    pub(crate) order: f64,
    pub(crate) codes: [SampledCode; 2],
}

impl Sampling {
    fn tangents(&self) -> impl Iterator<Item = [f64; 2]> {
        let typical = 1.0 - 1.0 / self.order;
        let distances = [0, 1].map(|side| self.codes[side].relative_distance.min(typical));
        TANGENTS
            .into_iter()
            .map(move |step| distances.map(|distance| distance + step * (typical - distance)))
    }

    fn product_of_distances(&self) -> f64 {
        self.codes[0].relative_distance * self.codes[1].relative_distance
    }

    /// The chance that `pairs` pairs miss the array of some nonzero matrix of rank at most `t`.
    pub(crate) fn pairs_miss(&self, t: usize, pairs: usize, budget: f64) -> f64 {
        let (ranks, pairs) = (
            t.min(self.codes[0].dimension).min(self.codes[1].dimension),
            pairs as f64,
        );
        let share = budget - ln(ranks as f64);
        let mut terms = Vec::new();
        for rank in (1..=ranks).rev() {
            terms.push(self.by_counting(rank as f64, pairs).min(self.by_weights(
                rank as f64,
                pairs,
                share,
            )));
            if terms[terms.len() - 1] > budget {
                terms = vec![f64::INFINITY];
                break;
            }
        }
        log::sum(&terms).min(self.by_dimension(ranks as f64, pairs)) + log::rounding_margin(pairs)
    }

    /// The least share of a code's positions that a subcode of dimension `rank` touches, over its distance.
    fn spread(&self, rank: f64) -> f64 {
        (1.0 - exp(-rank * ln(self.order))) / (1.0 - 1.0 / self.order)
    }

    fn unknowns(&self, rank: f64) -> f64 {
        rank * (self.codes[0].dimension + self.codes[1].dimension) as f64
    }

    /// Every matrix of this rank, at the least density that the distances allow.
    fn by_counting(&self, rank: f64, pairs: f64) -> f64 {
        self.unknowns(rank) * ln(self.order)
            + pairs * ln_1p(-(self.spread(rank) * self.product_of_distances()).min(1.0))
    }

    /// Every matrix of this rank, at the density that the weights of its two bases allow.
    fn by_weights(&self, rank: f64, pairs: f64, budget: f64) -> f64 {
        // Each of the two moments may pass its mean by this much, with a quarter of the budget.
        let headroom = ln(4.0) - budget;
        let bound = |[alpha, beta]: [f64; 2]| {
            let density = self.spread(rank) * alpha * beta;
            let rate = pairs * self.spread(rank) / (rank * (1.0 - density));
            let moments =
                self.codes[0].moment(rate * beta, alpha) + self.codes[1].moment(rate * alpha, beta);
            rank * rank * ln(self.order)
                + pairs * ln_1p(-density)
                + rank * (moments + 2.0 * headroom)
        };
        log::sum(&[self.least_over_tangents(budget, bound), budget - ln(2.0)])
    }

    /// All ranks at once, by the dimension and degree of the set of matrices that are still missed.
    /// It does not depend on the size of the field.
    fn by_dimension(&self, rank: f64, pairs: f64) -> f64 {
        let (hit, unknowns) = (
            self.product_of_distances().min(0.999_999),
            self.unknowns(rank),
        );
        let x = (2.0 * hit * (pairs - unknowns) / (unknowns * (1.0 - hit))).max(2.0);
        unknowns * ln(x) + pairs * ln(1.0 - hit + 2.0 * hit / x)
    }

    /// Over F_2: the chance that `triples` triples miss some plane of inputs and nonzero test of the output.
    pub(crate) fn triples_miss(&self, triples: usize, budget: f64) -> f64 {
        let (triples, headroom) = (triples as f64, ln(4.0) - budget);
        let bound = |[alpha, beta]: [f64; 2]| {
            let density = 1.5 * alpha * alpha * beta;
            let rate = 1.5 * triples / (1.0 - density);
            let moments = 2.0 * self.codes[0].moment(rate * alpha * beta, alpha)
                + self.codes[1].moment(rate * alpha * alpha, beta);
            triples * ln_1p(-density) + moments + 3.0 * headroom
        };
        log::sum(&[self.least_over_tangents(budget, bound), budget - ln(2.0)])
            + log::rounding_margin(triples)
    }

    /// Stops at a bound that is far inside the budget, since a better one would change nothing.
    fn least_over_tangents(&self, budget: f64, bound: impl Fn([f64; 2]) -> f64) -> f64 {
        if self.codes.iter().any(|code| code.words.is_none()) {
            return f64::INFINITY;
        }
        self.tangents().fold(f64::INFINITY, |least, tangent| {
            if least < budget - 10.0 {
                least
            } else {
                least.min(bound(tangent))
            }
        })
    }
}
