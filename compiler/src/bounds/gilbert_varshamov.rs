//! The distance and list-decoding radius of the code `(x, xA)` and its dual, over the key of a t-LUOF `A`.

use lincirc_formats::CodeClaim;

use super::log::{self, NEVER, ln};

/// The pair of codes with `k` message and `r` parity symbols.
pub(crate) struct CodeBounds {
    pub(crate) order: f64,
    pub(crate) k: usize,
    pub(crate) r: usize,
    pub(crate) t: usize,
}

impl CodeBounds {
    fn length(&self) -> usize {
        self.k + self.r
    }

    /// The number of words of weight 1 to `radius`.
    fn nonzero_words(&self, radius: usize) -> f64 {
        let (n, everything) = (self.length() as f64, self.length() as f64 * ln(self.order));
        // The ratio of each term to the next heavier one. It shrinks with the weight.
        let ratio =
            |weight: usize| weight as f64 / ((n - weight as f64 + 1.0) * (self.order - 1.0));
        let lightest = radius.saturating_sub(256).max(1);
        if radius == 0 || (lightest > 1 && ratio(radius) >= 1.0) {
            return if radius == 0 { NEVER } else { everything };
        }
        let (sum, last) = (lightest + 1..=radius)
            .rev()
            .fold((1.0, 1.0), |(sum, term), w| {
                (sum + term * ratio(w), term * ratio(w))
            });
        let tail = if lightest > 1 {
            last * ratio(lightest) / (1.0 - ratio(lightest))
        } else {
            0.0
        };
        let top = log::choose(n, radius as f64) + radius as f64 * ln(self.order - 1.0);
        (top + ln(sum + tail)).min(everything) + log::rounding_margin(n.max(everything))
    }

    /// The chance of a word lighter than `distance`, in the code with this many parity checks.
    fn too_light(&self, checks: usize, distance: usize) -> f64 {
        self.nonzero_words(distance - 1) - ln(self.order - 1.0) - checks as f64 * ln(self.order)
    }

    /// The chance of a ball with more than q^(t−1) codewords: it holds t + 1 that are affinely independent.
    fn too_crowded(&self, checks: usize, radius: usize) -> f64 {
        let (t, ball) = (self.t as f64, log::sum(&[self.nonzero_words(radius), 0.0]));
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

    /// The best claim whose events all fit in `budget`, and their chance.
    pub(crate) fn within(&self, budget: f64) -> (CodeClaim, f64) {
        let (k, r) = (self.k, self.r);
        let even_dual = self.distance(k, log::less(budget, budget - ln(2.0)));
        let distance = self.distance(r, log::less(budget, self.too_light(k, even_dual)));
        let dual_distance = self
            .distance(k, log::less(budget, self.too_light(r, distance)))
            .max(even_dual);
        let mut chances = vec![
            self.too_light(r, distance),
            self.too_light(k, dual_distance),
        ];
        // One more step of a radius multiplies its chance by so much that a sliver of the budget does as well as all.
        let sliver = log::less(budget, log::sum(&chances)) - ln(32.0);
        let mut radius = |checks: usize, distance: usize| {
            let unique = (distance - 1) / 2;
            let most = if self.t > 1 { checks } else { unique };
            let radius = log::largest(unique, most, |radius| {
                self.too_crowded(checks, radius) <= sliver
            });
            chances.extend((radius > unique).then(|| self.too_crowded(checks, radius)));
            radius
        };
        let mut claim = CodeClaim::default();
        (claim.t, claim.distance, claim.dual_distance) = (self.t, distance, dual_distance);
        (claim.list_radius, claim.dual_list_radius) =
            (radius(r, distance), radius(k, dual_distance));
        (claim, log::sum(&chances))
    }
}
