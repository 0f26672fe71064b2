//! The chance that sampled pairs or triples of positions miss a nonzero test
//! (luof.md, "Sampled pairs", and hash.md, "Sampled triples").

use serde::{Deserialize, Serialize};

use crate::{
    algebra::log::{self, exp, ln, ln_1p},
    codes::{Codes, Spectra, spectra::Piece},
    schemes::{Checked, Task, check_markov, require},
};

/// How far each tangent lies from the distance towards the weight of a random word, the likeliest best first.
const TANGENT_STEPS: [f64; 8] = [0.8, 0.7, 0.87, 0.93, 0.6, 0.45, 0.98, 0.25];
/// A bound this far inside its budget ends the search, since a better one would change nothing.
const AMPLE: f64 = 10.0;
/// A share of nonzero entries that is surely below 1, so that its logarithms are finite.
const ALMOST_ALL: f64 = 0.999_999;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum PairsArgument {
    /// For each rank from 1: by weights at this tangent, or with none by counting.
    ByRank(Vec<Option<Tangent>>),
    /// All ranks at once.
    ByDimension { x: f64 },
}

/// The relative weights α and γ at which a bound by weights takes its tangent, and the logarithm of Markov's K.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Tangent {
    alpha: f64,
    gamma: f64,
    ln_k: f64,
}

impl Tangent {
    pub(super) fn check(&self, task: &Task) -> Checked {
        let typical = 1.0 - 1.0 / log::order(&task.field);
        let is_allowed = |weight: f64| weight > 0.0 && weight <= typical;
        require(
            is_allowed(self.alpha) && is_allowed(self.gamma),
            "α and γ must lie above 0, and up to 1 − 1/q",
        )?;
        check_markov(self.ln_k)
    }
}

/// What is known of one code, given that its distance holds.
struct SampledCode {
    dimension: usize,
    length: f64,
    /// δ.
    relative_distance: f64,
    /// The expected number of all words, if the scalars come from the circuit's whole field.
    words: Option<Vec<Piece>>,
}

impl SampledCode {
    /// The mean of `S = Σ exp(rate · (tangent − weight)₊)` over all words, with relative weights.
    fn moment(&self, rate: f64, tangent: f64) -> f64 {
        let Some(words) = &self.words else {
            return f64::INFINITY;
        };
        let term =
            |piece: &Piece| piece.plus(|weight| rate * (tangent - weight / self.length).max(0.0));
        Piece::total_of(words.iter().map(term)) + log::rounding_margin(self.length)
    }
}

/// Two codes over a field of `order` elements, between which positions are sampled.
pub(super) struct Sampling {
    order: f64,
    codes: [SampledCode; 2],
}

/// A bound that assumes two moments within K times their means, plus the chance 2/K that one is not.
fn with_markov(bound: f64, tangent: Tangent) -> f64 {
    log::sum(&[bound, ln(2.0) - tangent.ln_k])
}

impl Sampling {
    /// Given that the codes have these distances.
    pub(super) fn new(
        task: &Task,
        codes: &Codes,
        distances: [usize; 2],
        spectra: &mut dyn Spectra,
    ) -> Self {
        let encoders = codes.encoders(task);
        let code = |side: usize| {
            // Counts from a subfield say nothing of how many words its extension has.
            let words = (codes.scalars == task.field).then(|| spectra.all_words(&encoders[side]));
            SampledCode {
                dimension: encoders[side].dimension,
                length: codes.length as f64,
                relative_distance: distances[side] as f64 / codes.length as f64,
                words: words
                    .flatten()
                    .map(|spectrum| spectrum.heavy(distances[side])),
            }
        };
        Self {
            order: log::order(&task.field),
            codes: [0, 1].map(code),
        }
    }

    /// The ranks up to `t` that a matrix can have.
    fn ranks(&self, t: usize) -> usize {
        t.min(self.codes[0].dimension).min(self.codes[1].dimension)
    }

    /// The chance that `pairs` pairs miss the array of some nonzero matrix of rank at most `t`.
    pub(super) fn pairs_miss(&self, t: usize, pairs: u64, argument: &PairsArgument) -> f64 {
        let pairs = pairs as f64;
        let chance = match argument {
            PairsArgument::ByDimension { x } => self.by_dimension(self.ranks(t) as f64, pairs, *x),
            PairsArgument::ByRank(tangents) => {
                let at_rank = |rank: usize| match tangents.get(rank - 1).copied().flatten() {
                    Some(tangent) => {
                        with_markov(self.by_weights(rank as f64, pairs, tangent), tangent)
                    }
                    None => self.by_counting(rank as f64, pairs),
                };
                log::sum(&(1..=self.ranks(t)).rev().map(at_rank).collect::<Vec<_>>())
            }
        };
        chance + log::rounding_margin(pairs)
    }

    /// The best of the arguments that it tries, and its chance. Each rank gets an equal share of `budget`.
    pub(super) fn choose_for_pairs(
        &self,
        t: usize,
        pairs: u64,
        budget: f64,
    ) -> (PairsArgument, f64) {
        let ranks = self.ranks(t);
        let count = pairs as f64;
        let share = budget - ln(ranks as f64);
        let mut tangents = vec![None; ranks];
        let mut terms = Vec::new();
        // The highest rank is the likeliest to end the attempt.
        for rank in (1..=ranks).rev() {
            let counted = self.by_counting(rank as f64, count);
            let weighed = self.best_tangent(share, |tangent| {
                self.by_weights(rank as f64, count, tangent)
            });
            let weighed = weighed.filter(|&(_, chance)| chance < counted);
            let term = weighed.map_or(counted, |(_, chance)| chance);
            if term > budget {
                terms = vec![f64::INFINITY];
                break;
            }
            tangents[rank - 1] = weighed.map(|(tangent, _)| tangent);
            terms.push(term);
        }
        let by_rank = log::sum(&terms);

        let x = self.best_x(ranks as f64, count);
        let by_dimension = self.by_dimension(ranks as f64, count, x);
        let margin = log::rounding_margin(count);
        if by_dimension < by_rank {
            (PairsArgument::ByDimension { x }, by_dimension + margin)
        } else {
            (PairsArgument::ByRank(tangents), by_rank + margin)
        }
    }

    /// Over F_2: the chance that `triples` triples miss some plane of inputs and nonzero test of the output.
    pub(super) fn triples_miss(&self, triples: u64, tangent: Tangent) -> f64 {
        let triples = triples as f64;
        with_markov(self.planes_by_weights(triples, tangent), tangent)
            + log::rounding_margin(triples)
    }

    /// The best of the tangents that it tries, and its chance.
    pub(super) fn choose_for_triples(&self, triples: u64, budget: f64) -> Option<(Tangent, f64)> {
        let triples = triples as f64;
        let (tangent, chance) =
            self.best_tangent(budget, |tangent| self.planes_by_weights(triples, tangent))?;
        Some((tangent, chance + log::rounding_margin(triples)))
    }

    /// The largest α and γ that the proofs allow: the relative weight of a random word.
    fn typical_weight(&self) -> f64 {
        1.0 - 1.0 / self.order
    }

    /// `g(s) = 1 + 1/q + … + 1/q^(s−1)`: the least support of a subcode of dimension s, over the distance.
    fn spread(&self, rank: f64) -> f64 {
        (1.0 - exp(-rank * ln(self.order))) / (1.0 - 1.0 / self.order)
    }

    fn product_of_distances(&self) -> f64 {
        self.codes[0].relative_distance * self.codes[1].relative_distance
    }

    /// `s·(k + r)`.
    fn unknowns(&self, rank: f64) -> f64 {
        rank * (self.codes[0].dimension + self.codes[1].dimension) as f64
    }

    /// "By counting": `q^(s(k+r)) · (1 − g(s)·δ1·δ2)^E`.
    fn by_counting(&self, rank: f64, pairs: f64) -> f64 {
        let density = (self.spread(rank) * self.product_of_distances()).min(1.0);
        self.unknowns(rank) * ln(self.order) + pairs * ln_1p(-density)
    }

    /// "By weights": `q^(s²) · (1 − D0)^E · (S1·S2)^s`, with each S at K times its mean.
    fn by_weights(&self, rank: f64, pairs: f64, Tangent { alpha, gamma, ln_k }: Tangent) -> f64 {
        let d0 = self.spread(rank) * alpha * gamma;
        let tau = pairs * self.spread(rank) / (rank * (1.0 - d0));
        let moments =
            self.codes[0].moment(tau * gamma, alpha) + self.codes[1].moment(tau * alpha, gamma);
        rank * rank * ln(self.order) + pairs * ln_1p(-d0) + rank * (moments + 2.0 * ln_k)
    }

    /// "By dimension": `x^n · (1 − ε + 2ε/x)^E`, which does not depend on the size of the field.
    fn by_dimension(&self, rank: f64, pairs: f64, x: f64) -> f64 {
        let epsilon = self.product_of_distances().min(ALMOST_ALL);
        self.unknowns(rank) * ln(x) + pairs * ln(1.0 - epsilon + 2.0 * epsilon / x)
    }

    /// Where the derivative of [`by_dimension`](Self::by_dimension) is zero, or else the least x that is allowed.
    fn best_x(&self, rank: f64, pairs: f64) -> f64 {
        let epsilon = self.product_of_distances().min(ALMOST_ALL);
        let n = self.unknowns(rank);
        (2.0 * epsilon * (pairs - n) / (n * (1.0 - epsilon))).max(2.0)
    }

    /// "Sampled triples": `(1 − D0)^E' · S1²·S2`, with each S at K times its mean.
    fn planes_by_weights(&self, triples: f64, Tangent { alpha, gamma, ln_k }: Tangent) -> f64 {
        let d0 = 1.5 * alpha * alpha * gamma;
        let tau = 1.5 * triples / (1.0 - d0);
        let moments = 2.0 * self.codes[0].moment(tau * alpha * gamma, alpha)
            + self.codes[1].moment(tau * alpha * alpha, gamma);
        triples * ln_1p(-d0) + moments + 3.0 * ln_k
    }

    /// The tangent with the least `bound`, and that with Markov's chance, which takes half of `budget`.
    fn best_tangent(&self, budget: f64, bound: impl Fn(Tangent) -> f64) -> Option<(Tangent, f64)> {
        if self.codes.iter().any(|code| code.words.is_none()) {
            return None;
        }
        let typical = self.typical_weight();
        let mut best: Option<(Tangent, f64)> = None;
        for step in TANGENT_STEPS {
            let [alpha, gamma] = self.codes.each_ref().map(|code| {
                let distance = code.relative_distance.min(typical);
                distance + step * (typical - distance)
            });
            let tangent = Tangent {
                alpha,
                gamma,
                ln_k: ln(4.0) - budget,
            };
            let chance = bound(tangent);
            if chance < best.map_or(f64::INFINITY, |(_, least)| least) {
                best = Some((tangent, chance));
            }
            if chance < budget - AMPLE {
                break;
            }
        }
        best.map(|(tangent, chance)| (tangent, with_markov(chance, tangent)))
    }
}
