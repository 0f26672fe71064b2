//! One way of counting words: a field of scalars, a stand-in z for q − 1, and a grid of weights.

use serde::{Deserialize, Serialize};

use super::{
    layer::Layer,
    spectrum::{Bucket, Spectrum},
};

/// Small ones are best for light words, and large ones for the bulk (accumulate-code.md, "Large fields").
const STAND_INS: [f64; 4] = [4.0, 16.0, 100.0, 2000.0];
/// Up to this z = q − 1, the count of all words is still of use.
const MAX_EXACT_Z: f64 = 4000.0;

/// A search moves between a few lengths, and a layer of each takes megabytes.
const LAYERS_KEPT: usize = 3;

/// The weights at which spectra are computed. The exact recursion gives no more on any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Grid {
    /// A few hundred buckets.
    Buckets,
    /// The same, with other tilts: they stay tight near the full weight of a long code, and negligible cells share theirs.
    SharpBuckets,
    /// Every weight, for short binary codes.
    Weights,
}

impl Grid {
    /// Up to this length a grid of all weights is quick, and the bits that buckets give away are worth having.
    pub(crate) const MAX_WEIGHTS: usize = 1600;
}

/// The values of z worth trying for scalars from a field of `order` elements.
pub(crate) fn stand_ins(order: f64) -> Vec<f64> {
    let exact = order - 1.0;
    let smaller = STAND_INS.into_iter().filter(|&z| 2.0 * z < exact);
    smaller
        .chain(Some(exact).filter(|&z| z <= MAX_EXACT_Z))
        .collect()
}

/// The size of field that the spectra behave like, however large the true one is.
pub(crate) fn effective_order(order: f64) -> f64 {
    order.min(MAX_EXACT_Z)
}

pub(crate) struct Counting {
    /// q, the size of the scalars' field.
    pub(crate) order: f64,
    pub(crate) z: f64,
    pub(super) grid: Grid,
    pub(crate) is_thinned: bool,
    /// By length, the latest last.
    layers: Vec<(usize, Layer)>,
}

impl Counting {
    pub(crate) fn new(order: f64, z: f64, grid: Grid) -> Self {
        Self {
            order,
            z,
            grid,
            is_thinned: false,
            layers: Vec::new(),
        }
    }

    pub(super) fn buckets(&self, length: usize) -> Vec<Bucket> {
        let buckets = match self.grid {
            Grid::Buckets | Grid::SharpBuckets => Bucket::cover(length),
            Grid::Weights => Bucket::singletons(length),
        };
        match self.is_thinned {
            true => Bucket::thinned(buckets),
            false => buckets,
        }
    }

    /// The spectrum of the prefix sums of words that have been permuted and scaled.
    pub(crate) fn accumulate(&mut self, before: &Spectrum) -> Spectrum {
        let length = before.length();
        let mut layer = match self.layers.iter().position(|&(known, _)| known == length) {
            Some(place) => self.layers.remove(place).1,
            None => Layer::new(length, self.order, self.z, self.grid == Grid::SharpBuckets),
        };
        let after = layer.apply(before);
        if self.layers.len() == LAYERS_KEPT {
            self.layers.remove(0);
        }
        self.layers.push((length, layer));
        after
    }
}
