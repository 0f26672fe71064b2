//! Several positions of a random code for each party, which lifts the threshold towards 1/2 (proofs/protocols.md, "Bundles").

use std::f64::consts::LN_2;

use lincirc_formats::{Field, limits::MAX_WIDTH};

use super::threshold::dimension;
use crate::algebra::log::{self, ln};

#[derive(Clone, Copy)]
pub(super) struct Bundles {
    /// b.
    pub(super) size: usize,
    pub(super) threshold: usize,
    /// The logarithm of the chance over the key that some coalition holds a word.
    pub(super) failure: f64,
}

fn failure(field: &Field, parties: usize, size: usize, threshold: usize) -> f64 {
    let order = log::order(field);
    let length = size * parties + 1;
    let k = dimension(size * parties);
    let words = (size * threshold + 1) as f64 * ln(order) - ln(order - 1.0);
    let in_either_code = log::sum(&[k, length - k].map(|checks| -(checks as f64) * ln(order)));
    let margin = log::rounding_margin(length as f64 * ln(order).max(1.0));
    log::choose(parties as f64, threshold as f64) + words + in_either_code + margin
}

impl Bundles {
    /// The least that reach `wanted` on half of the budget, with all of the threshold that they have.
    pub(super) fn least(
        field: &Field,
        parties: usize,
        wanted: usize,
        security: u32,
    ) -> Option<Self> {
        let budget = log::share(-f64::from(security) * LN_2, 2);
        let holds = |size, threshold| failure(field, parties, size, threshold) <= budget;
        let minority = Some((parties - 1) / 2).filter(|&most| wanted <= most)?;
        let size = (2..MAX_WIDTH / parties).find(|&size| holds(size, wanted))?;
        let threshold = log::largest(wanted, minority, |threshold| holds(size, threshold));
        Some(Self {
            size,
            threshold,
            failure: failure(field, parties, size, threshold),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_is_the_count_of_words_in_coalitions() {
        // 21 coalitions hold 11 positions each, and the codes have 18 checks each.
        let exact = [
            ("2", 21.0 * 2048.0 * 2.0 / 2f64.powi(18)),
            ("3", 21.0 * 3f64.powi(11 - 18)),
        ];
        for (size, exact) in exact {
            let excess = failure(&size.parse().unwrap(), 7, 5, 2) - ln(exact);
            assert!((0.0..1e-8).contains(&excess), "{size}: {excess}");
        }
    }

    #[test]
    fn one_position_fewer_or_one_party_more_passes_the_budget() {
        let field = Field::boolean();
        for (wanted, size) in [(205, 3), (308, 5), (410, 11), (461, 21)] {
            let found = Bundles::least(&field, 1024, wanted, 40).unwrap();
            let bits = |size, threshold| -failure(&field, 1024, size, threshold) / LN_2;
            assert!(found.size == size && bits(size, found.threshold) >= 41.0);
            assert!(bits(size - 1, wanted) < 41.0 && bits(size, found.threshold + 1) < 41.0);
        }
        assert!(Bundles::least(&field, 1024, 512, 40).is_none());
    }
}
