//! The distance and list-decoding radius of the code `(x, xA)` and its dual, over the key of a t-LUOF `A`
//! (codes.md, lists.md).

use std::cmp::Reverse;

use lincirc_formats::{CodeClaim, Field};

use super::lists::{Balls, ListArgument, ListProof};
use crate::algebra::log::{self, LN_ZERO, ln};

/// Of a ball's spheres, this many are summed. The lighter ones fall off at least geometrically.
const SUMMED_SPHERES: usize = 256;
/// One more step of a radius multiplies its chance by so much that this sliver of the budget does as well as all.
const RADIUS_PARTS: f64 = 32.0;

/// The pair of codes with `k` message and `r` parity symbols.
pub(crate) struct CodeBounds {
    order: f64,
    /// The order exactly, if it is below 2^64.
    whole_order: Option<u64>,
    k: usize,
    r: usize,
    t: usize,
}

/// How far lists of one size are proved to go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// The independence that it takes.
    pub(crate) t: usize,
    /// `None` for q^(t−1), where that is 2^64 or more.
    pub(crate) list_size: Option<u64>,
    /// For the code and its dual.
    pub(crate) radii: [usize; 2],
}

impl Reach {
    pub(crate) fn is_within(&self, list_size: u64) -> bool {
        self.list_size.is_some_and(|size| size <= list_size)
    }
}

impl CodeBounds {
    pub(crate) fn new(field: &Field, k: usize, r: usize, t: usize) -> Self {
        Self {
            order: log::order(field),
            whole_order: field.order().to_u64(),
            k,
            r,
            t,
        }
    }

    /// The chance over the key that a distance or a radius of `claim` is false.
    pub(crate) fn chance(&self, claim: &CodeClaim) -> f64 {
        let sides = [
            (self.r, claim.distance, claim.list_radius),
            (self.k, claim.dual_distance, claim.dual_list_radius),
        ];
        let mut chances = sides
            .map(|(checks, distance, _)| self.too_light(checks, distance))
            .to_vec();
        let proofs = self.proofs(claim.list_size);
        for (checks, distance, radius) in sides {
            if radius > unique_radius(distance) {
                // Each proof bounds the chance of the same event.
                let bounds = proofs
                    .iter()
                    .map(|&proof| self.too_crowded(proof, checks, radius));
                chances.push(bounds.fold(f64::INFINITY, f64::min));
            }
        }
        log::sum(&chances)
    }

    /// The proofs of lists of at most this size, or with none of q^(t−1).
    fn proofs(&self, list_size: Option<u64>) -> Vec<ListProof> {
        let Some(most) = list_size else {
            return vec![ListProof {
                argument: ListArgument::Volume,
                t: self.t,
            }];
        };
        ListProof::all(self.order, self.t)
            .filter(|proof| {
                proof
                    .list_size(self.whole_order)
                    .is_some_and(|size| size <= most)
            })
            .collect()
    }

    fn length(&self) -> usize {
        self.k + self.r
    }

    /// The number of words of weight 1 to `radius`.
    fn nonzero_words(&self, radius: usize) -> f64 {
        if radius == 0 {
            return LN_ZERO;
        }
        let n = self.length() as f64;
        let everything = n * ln(self.order);
        // The ratio of a sphere to the next heavier one. It shrinks with the weight.
        let ratio =
            |weight: usize| weight as f64 / ((n - weight as f64 + 1.0) * (self.order - 1.0));
        let lightest = radius.saturating_sub(SUMMED_SPHERES).max(1);
        if lightest > 1 && ratio(radius) >= 1.0 {
            return everything;
        }

        // In units of the heaviest sphere.
        let mut sphere = 1.0;
        let mut sum = 1.0;
        for weight in (lightest + 1..=radius).rev() {
            sphere *= ratio(weight);
            sum += sphere;
        }
        let tail = if lightest > 1 {
            sphere * ratio(lightest) / (1.0 - ratio(lightest))
        } else {
            0.0
        };
        let heaviest = log::choose(n, radius as f64) + radius as f64 * ln(self.order - 1.0);
        (heaviest + ln(sum + tail)).min(everything) + log::rounding_margin(n.max(everything))
    }

    /// "Distance": the chance of a word lighter than `distance`, in the code with this many parity checks.
    fn too_light(&self, checks: usize, distance: usize) -> f64 {
        self.nonzero_words(distance - 1) - ln(self.order - 1.0) - checks as f64 * ln(self.order)
    }

    /// The chance of a ball with more codewords than `proof` allows.
    fn too_crowded(&self, proof: ListProof, checks: usize, radius: usize) -> f64 {
        let balls = Balls {
            order: self.order,
            length: self.length(),
            checks,
            radius,
        };
        match proof.argument {
            ListArgument::Volume => {
                balls.crowded_by_volume(proof.t, log::sum(&[self.nonzero_words(radius), 0.0]))
            }
            ListArgument::Entropy => balls.crowded_by_entropy(proof.t),
            ListArgument::Agreement => balls.crowded_by_agreement(proof.t),
        }
    }

    fn distance(&self, checks: usize, budget: f64) -> usize {
        log::largest(1, checks + 1, |distance| {
            self.too_light(checks, distance) <= budget
        })
    }

    /// The distances that the same count shows some code and some dual to have: the Gilbert–Varshamov bound.
    pub(crate) fn existence(&self) -> [usize; 2] {
        [self.r, self.k].map(|checks| self.distance(checks, 0.0))
    }

    /// "The budget": the best distances, with lists of one word, and what each radius may spend beside them.
    fn distances_within(&self, budget: f64) -> (CodeClaim, f64) {
        let Self { k, r, t, .. } = *self;
        let mut claim = CodeClaim::default();
        claim.t = t;

        // The dual is sure of half. The code takes what that leaves, and the dual then what is left.
        let even_dual = self.distance(k, log::remainder(budget, budget - ln(2.0)));
        claim.distance = self.distance(r, log::remainder(budget, self.too_light(k, even_dual)));
        let too_light = self.too_light(r, claim.distance);
        claim.dual_distance = self
            .distance(k, log::remainder(budget, too_light))
            .max(even_dual);
        claim.list_radius = unique_radius(claim.distance);
        claim.dual_list_radius = unique_radius(claim.dual_distance);

        let sliver = log::remainder(budget, self.chance(&claim)) - ln(RADIUS_PARTS);
        (claim, sliver)
    }

    /// Lists of one word, and then what each of `proofs` reaches at a chance of `sliver` a side.
    fn reaches_by(&self, proofs: &[ListProof], unique: &CodeClaim, sliver: f64) -> Vec<Reach> {
        let unique = Reach {
            t: 1,
            list_size: Some(1),
            radii: [unique.list_radius, unique.dual_list_radius],
        };
        let reach = |&proof: &ListProof| Reach {
            t: proof.t,
            list_size: proof.list_size(self.whole_order),
            radii: [(0, self.r), (1, self.k)].map(|(side, checks)| {
                log::largest(unique.radii[side], checks, |radius| {
                    self.too_crowded(proof, checks, radius) <= sliver
                })
            }),
        };
        let beyond = proofs.iter().filter(|proof| proof.t > 1).map(reach);
        [unique].into_iter().chain(beyond).collect()
    }

    /// All that can be proved within `budget`, by rising t.
    pub(crate) fn reaches(&self, budget: f64) -> Vec<Reach> {
        let (unique, sliver) = self.distances_within(budget);
        let proofs: Vec<ListProof> = ListProof::all(self.order, self.t).collect();
        self.reaches_by(&proofs, &unique, sliver)
    }

    /// The best claim whose events all fit in `budget`, and their chance. With no `list_size`, lists are of q^(t−1).
    pub(crate) fn within(&self, budget: f64, list_size: Option<u64>) -> (CodeClaim, f64) {
        let (mut claim, sliver) = self.distances_within(budget);
        let reaches = self.reaches_by(&self.proofs(list_size), &claim, sliver);
        let [code, dual] = [0, 1].map(|side| {
            let best = reaches
                .iter()
                .max_by_key(|reach| (reach.radii[side], Reverse(reach.list_size)));
            best.expect("lists of one word are among them")
        });
        claim.list_radius = code.radii[0];
        claim.dual_list_radius = dual.radii[1];
        claim.list_size = list_size.and(code.list_size.max(dual.list_size));
        let chance = self.chance(&claim);
        (claim, chance)
    }
}

/// Up to this radius, a ball holds one codeword at no further cost.
fn unique_radius(distance: usize) -> usize {
    (distance - 1) / 2
}
