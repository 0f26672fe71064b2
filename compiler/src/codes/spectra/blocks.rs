//! The spectrum by nonzero blocks, after one more permutation (accumulate-code.md, "Blocks").

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    exact,
    spectrum::{Bucket, INSET, Piece, Spectrum},
};
use crate::algebra::Memo;
use crate::algebra::log::{self, LN_ZERO, exp, expm1, ln, ln_1p};

/// A value of x in `[x^w] f(x)^b ≤ f(x)^b / x^w`, where `f(x) = (1 + x)^β − 1` stands for a nonzero block.
struct Tilt {
    ln_x: f64,
    ln_f: f64,
    /// The weight of a block that it suits best.
    mean: f64,
}

/// The tilts for one size of block, in the order of their means.
struct Tilts {
    all: Vec<Tilt>,
    /// Means from 0 to the block's size are cut into equal cells, this many to a unit.
    cells_per_unit: f64,
    /// For each cell, the first tilt whose mean is in it or later.
    firsts: Vec<usize>,
}

impl Tilts {
    fn new(block: f64) -> Self {
        const CELLS: usize = 8192;
        let all = tilts(block);
        let cells_per_unit = CELLS as f64 / block;
        let first = |cell: usize| {
            all.partition_point(|tilt| ((tilt.mean * cells_per_unit) as usize) < cell)
        };
        Self {
            firsts: (0..=CELLS + 1).map(first).collect(),
            all,
            cells_per_unit,
        }
    }

    /// The first whose mean is at least this, or else the last.
    fn reaching(&self, mean: f64) -> &Tilt {
        let cell = (mean * self.cells_per_unit) as usize;
        let first = self.firsts[cell];
        let below = self.all[first..self.firsts[cell + 1]].partition_point(|tilt| tilt.mean < mean);
        &self.all[(first + below).min(self.all.len() - 1)]
    }
}

fn tilts(block: f64) -> Vec<Tilt> {
    /// ln x goes from −16 to 16 in steps this fine.
    const STEPS_PER_UNIT: i32 = 64;
    let tilt = |step: i32| {
        let ln_x = f64::from(step) / f64::from(STEPS_PER_UNIT);
        let ln_all = block * log::soft_plus(ln_x);
        let chance_nonzero = -expm1(-ln_all);
        Tilt {
            ln_x,
            ln_f: ln_all + ln(chance_nonzero),
            mean: block / (1.0 + exp(-ln_x)) / chance_nonzero,
        }
    };
    (-16 * STEPS_PER_UNIT..=16 * STEPS_PER_UNIT)
        .map(tilt)
        .collect()
}

/// `N_b = C(M, b) · Σ_{w≥d} N_w · [x^w] f(x)^b / C(m, w)`, for `M = m/β` blocks of β = `block` symbols.
///
/// Light words are so few that the slack in these bounds would swamp them. So the caller rules out
/// those below d = `distance` first.
pub(crate) fn by_blocks(spectrum: &Spectrum, block: usize, distance: usize) -> Spectrum {
    if block == 1 {
        return spectrum.clone();
    }
    if spectrum.is_exact {
        return exact::by_blocks(spectrum, block, distance);
    }
    let densities: Vec<Piece> = spectrum
        .heavy(distance)
        .iter()
        .map(|piece| piece.density(spectrum.length))
        .collect();
    let beta = block as f64;
    let blocks = spectrum.length / beta;
    static TILTS: Memo<usize, Arc<Tilts>> = Memo::new();
    let tilts = TILTS.get(block, || Tilts::new(beta).into());
    let margin = log::rounding_margin(spectrum.length);

    let best_tilt = |weights: Bucket, bucket: Bucket| {
        // As in a layer, a tilt from the edge of what is possible is too steep for the corners.
        let inset =
            ((INSET + weights.span() + bucket.span()) / bucket.middle()).min((beta - 1.0) / 2.0);
        let mean = (weights.middle() / bucket.middle())
            .min(beta - inset)
            .max(1.0 + inset);
        tilts.reaching(mean)
    };
    let mut terms = [Vec::new(), Vec::new()];
    let piece = |bucket: Bucket| {
        let can_reach = |density: &&Piece| {
            density.bucket.high >= bucket.low && density.bucket.low <= beta * bucket.high
        };
        terms.iter_mut().for_each(Vec::clear);
        for density in densities.iter().filter(can_reach) {
            let tilt = best_tilt(density.bucket, bucket);
            for (terms, b) in terms.iter_mut().zip(bucket.ends()) {
                terms.push(density.peak(tilt.ln_x) + b * tilt.ln_f);
            }
        }
        let density = Piece {
            bucket,
            ends: terms.each_ref().map(|terms| log::sum(terms) + margin),
        };
        if density.is_empty() {
            Piece {
                bucket,
                ends: [LN_ZERO; 2],
            }
        } else {
            density.plus(above_binomial(blocks, bucket))
        }
    };
    let mut buckets = Bucket::cover(blocks as usize);
    if spectrum.is_thinned() {
        buckets = Bucket::thinned(buckets);
    }
    Spectrum::new(blocks, buckets.into_iter().map(piece).collect())
}

/// A line that is nowhere below `ln C(n, ·)` on the integers, since that is concave (fact 1).
fn above_binomial(n: f64, bucket: Bucket) -> impl Fn(f64) -> f64 {
    let touch = bucket.middle().floor();
    let slope = if bucket.span() == 0.0 {
        0.0
    } else {
        ln((n - touch) / (touch + 1.0))
    };
    move |b| log::choose(n, touch) + slope * (b - touch)
}

/// A distance in blocks, and the distance in symbols that it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BlockDistance {
    pub(crate) symbols: usize,
    pub(crate) blocks: usize,
    /// Whether it counts sets of zero blocks, and does not use the spectrum by blocks.
    pub(crate) by_sets: bool,
}

/// A code that is cut into blocks.
pub(crate) struct BlockCode {
    pub(crate) spectrum: Spectrum,
    /// A bound on the number of all its words.
    pub(crate) ln_words: f64,
    pub(crate) block: usize,
}

impl BlockCode {
    /// The chance that it lacks either distance.
    pub(crate) fn chance(&self, distance: BlockDistance) -> f64 {
        let in_blocks = if distance.by_sets {
            self.some_set_is_zero(distance.symbols, distance.blocks)
        } else {
            by_blocks(&self.spectrum, self.block, distance.symbols).lighter_than(distance.blocks)
        };
        log::sum(&[self.spectrum.lighter_than(distance.symbols), in_blocks])
    }

    /// The largest distance in blocks that fails within `budget`, and its [`chance`](Self::chance).
    pub(crate) fn choose_distance(&self, budget: f64) -> (BlockDistance, f64) {
        let (symbols, too_light) = self.spectrum.certified_distance(budget - ln(2.0));
        let (assumed, spent) = if self.block == 1 {
            (1, LN_ZERO)
        } else {
            (symbols, too_light)
        };
        let in_blocks = by_blocks(&self.spectrum, self.block, assumed);
        let (by_spectrum, too_few_blocks) =
            in_blocks.certified_distance(log::remainder(budget, spent));

        // At very low rates the slack of the buckets outweighs the message, and counting sets is better.
        let left = log::remainder(budget, too_light);
        let by_sets = log::largest(1, in_blocks.length(), |blocks| {
            self.some_set_is_zero(symbols, blocks) <= left
        });
        if by_sets > by_spectrum {
            let distance = BlockDistance {
                symbols,
                blocks: by_sets,
                by_sets: true,
            };
            (distance, self.chance(distance))
        } else {
            let distance = BlockDistance {
                symbols: assumed,
                blocks: by_spectrum,
                by_sets: false,
            };
            (distance, log::sum(&[spent, too_few_blocks]))
        }
    }

    /// `q^k·C(M, Z)·(1 − d/m)^(βZ)`: every word as if it had the least weight, and every set of Z too many zero blocks.
    fn some_set_is_zero(&self, symbol_distance: usize, block_distance: usize) -> f64 {
        let m = self.spectrum.length;
        let blocks = m / self.block as f64;
        let zeros = blocks - block_distance as f64 + 1.0;
        let block_is_zero = self.block as f64 * ln_1p(-(symbol_distance as f64) / m);
        self.ln_words
            + log::choose(blocks, zeros)
            + zeros * block_is_zero
            + log::rounding_margin(m.max(self.ln_words))
    }
}
