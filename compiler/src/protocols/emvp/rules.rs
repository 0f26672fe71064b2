//! The conjectured security rules of the split-LSN protocol.
//!
//! The first two are from its authors' code. A third party's code takes the third from their paper.

use lincirc_formats::{Error, ErrorKind, Result};

use crate::algebra::log::{self, ln};

/// A row of `columns` symbols gets `redundancy` more, and is cut into blocks of `block`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) columns: usize,
    pub(super) redundancy: usize,
    pub(super) block: usize,
}

impl Shape {
    pub(super) fn length(self) -> usize {
        self.columns + self.redundancy
    }

    pub(super) fn blocks(self) -> usize {
        self.length() / self.block
    }

    /// The first rule that it breaks. `distance` is the lesser of the code's and its dual's.
    fn broken_rule(self, security: u32, distance: impl FnOnce(Self) -> usize) -> Option<String> {
        if self.block < 2 || self.redundancy == 0 || !self.length().is_multiple_of(self.block) {
            return Some(format!(
                "the block size b must be at least 2 and divide n = {}",
                self.length()
            ));
        }
        let b = self.block as f64;
        let kappa = self.redundancy as f64;
        let lambda = f64::from(security);
        let d = (kappa / (b - 1.0)).ceil();
        let bits = |x: f64| libm::log2(x);
        let rules = [
            ("b^(κ/(b−1)) ≥ 2^λ", kappa / (b - 1.0) * bits(b) >= lambda),
            (
                "b^(d−1)·min(b, d) ≥ 2^λ for d = ⌈κ/(b−1)⌉",
                (d - 1.0) * bits(b) + bits(b.min(d)) >= lambda,
            ),
            (
                "(s+1)·κ > n + λ for s = n/b",
                (self.blocks() + 1) as f64 * kappa > self.length() as f64 + lambda,
            ),
        ];
        match rules.into_iter().find(|&(_, holds)| !holds) {
            Some((rule, _)) => Some(format!("they break the rule {rule}")),
            None => Some(distance(self))
                .filter(|&distance| self.block >= distance)
                .map(|distance| {
                    format!("a block is not shorter than the distance of the code or of its dual, {distance}")
                }),
        }
    }

    /// The given parameters if they are safe. Those left out are chosen: the longest block, which makes
    /// the shortest answer, at about the least redundancy from `least_redundancy` on that has one.
    pub(super) fn choose(
        columns: usize,
        least_redundancy: usize,
        (redundancy, block): (Option<usize>, Option<usize>),
        security: u32,
        distance: impl Fn(Self) -> usize,
    ) -> Result<Self> {
        let with = |least: usize, block: usize| {
            let rounded = (columns + least)
                .checked_next_multiple_of(block)
                .unwrap_or(columns + least)
                - columns;
            Self {
                columns,
                redundancy: redundancy.unwrap_or(rounded),
                block,
            }
        };
        // The first rule allows no block longer than κ·log2(b)/λ + 1.
        let longest = |least: usize| {
            log::largest(2, columns.max(2), |b| {
                (b - 1) as f64 * f64::from(security) * ln(2.0) <= (least + b) as f64 * ln(b as f64)
            })
        };
        let first = redundancy.unwrap_or(least_redundancy);
        let leasts = std::iter::successors(Some(first), |least| Some(least + least / 16 + 1))
            .take(if redundancy.is_some() { 1 } else { 120 });
        let mut candidates = leasts.flat_map(|least| {
            block
                .map_or(2..=longest(least), |block| block..=block)
                .rev()
                .map(move |block| with(least, block))
        });
        candidates
            .find(|shape| shape.broken_rule(security, &distance).is_none())
            .ok_or_else(|| {
                let nearest = with(
                    if redundancy.is_some() {
                        first
                    } else {
                        first.max(2 * security as usize * block.unwrap_or(1))
                    },
                    block.unwrap_or(2),
                );
                let why = nearest.broken_rule(security, &distance).unwrap_or_default();
                let cause = format!(
                    "the parameters κ = {} and b = {} are unsafe at λ = {security}: {why}",
                    nearest.redundancy, nearest.block
                );
                let error = Error::new(ErrorKind::Unsupported, cause);
                match redundancy.or(block) {
                    Some(_) => error
                        .with_remedy("give no redundancy and no block, to have them chosen")
                        .concerning("redundancy")
                        .concerning("block"),
                    None => error.with_remedy(
                        "no others are safe either; take a larger field, or add zero columns",
                    ),
                }
            })
    }
}

#[test]
fn the_published_shapes_are_chosen_and_their_neighbours_refused() {
    let choose = |least, fixed| {
        Shape::choose(1024, least, fixed, 128, |shape| {
            shape.redundancy.min(1024) / 2
        })
    };
    for (least, redundancy, block) in [(3072, 3116, 180), (1024, 1044, 44), (256, 260, 6)] {
        assert_eq!(
            choose(0, (Some(redundancy), Some(block))).unwrap(),
            Shape {
                columns: 1024,
                redundancy,
                block
            }
        );
        assert!(choose(least, (None, None)).unwrap().block >= block);
    }
    for unsafe_shape in [(1044, 47), (260, 12), (1044, 45), (1044, 1)] {
        assert!(
            choose(0, (Some(unsafe_shape.0), Some(unsafe_shape.1))).is_err(),
            "{unsafe_shape:?}"
        );
    }
}
