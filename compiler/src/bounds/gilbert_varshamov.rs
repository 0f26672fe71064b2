//! The distance and list-decoding radius of the code `(x, xA)` and its dual, over the key of a t-LUOF `A`
//! (codes.md).

use lincirc_formats::CodeClaim;

use super::log::{self, LN_ZERO, ln};
use crate::plan::Task;

/// Of a ball's spheres, so many are summed. The lighter ones fall off at least geometrically.
const SUMMED_SPHERES: usize = 256;
/// One more step of a radius multiplies its chance by so much that this sliver of the budget does as well as all.
const RADIUS_PARTS: f64 = 32.0;

/// The pair of codes with `k` message and `r` parity symbols.
pub(crate) struct CodeBounds {
    pub(crate) order: f64,
    pub(crate) k: usize,
    pub(crate) r: usize,
    pub(crate) t: usize,
}

impl CodeBounds {
    pub(crate) fn of(task: &Task) -> Self {
        Self {
            order: log::order(&task.field),
            k: task.inputs,
            r: task.outputs,
            t: task.t,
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
        for (checks, distance, radius) in sides {
            if radius > unique_radius(distance) {
                chances.push(self.too_crowded(checks, radius));
            }
        }
        log::sum(&chances)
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

    /// "List decoding": `V^(t+1)·q^(−rt) / (t+1)!`, the chance of a ball with more than q^(t−1) codewords.
    fn too_crowded(&self, checks: usize, radius: usize) -> f64 {
        let t = self.t as f64;
        let ball = log::sum(&[self.nonzero_words(radius), 0.0]);
        (t + 1.0) * ball - log::factorial(t + 1.0) - t * checks as f64 * ln(self.order)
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

    /// "The budget": the best claim whose events all fit in `budget`, and their chance.
    pub(crate) fn within(&self, budget: f64) -> (CodeClaim, f64) {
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

        let sliver = log::remainder(budget, self.chance(&claim)) - ln(RADIUS_PARTS);
        let radius = |checks: usize, distance: usize| {
            let unique = unique_radius(distance);
            let most = if t > 1 { checks } else { unique };
            log::largest(unique, most, |radius| {
                self.too_crowded(checks, radius) <= sliver
            })
        };
        claim.list_radius = radius(r, claim.distance);
        claim.dual_list_radius = radius(k, claim.dual_distance);
        let chance = self.chance(&claim);
        (claim, chance)
    }
}

/// Up to this radius, a ball holds one codeword at no further cost.
fn unique_radius(distance: usize) -> usize {
    (distance - 1) / 2
}
