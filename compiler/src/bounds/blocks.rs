//! The spectrum by nonzero blocks, after one more permutation.

use super::{
    log::{self, NEVER, exp, expm1, ln},
    spectrum::{Bucket, Piece, Spectrum},
};

/// A value of x in `[x^w] f(x)^b ≤ f(x)^b / x^w`, where `f(x) = (1 + x)^β − 1` stands for a nonzero block.
struct Tilt {
    ln_x: f64,
    ln_f: f64,
    /// The weight of a block that it suits best.
    mean: f64,
}

fn tilts(block: f64) -> Vec<Tilt> {
    let tilt = |step: i32| {
        let ln_x = f64::from(step) / 64.0;
        let ln_all = block * log::soft_plus(ln_x);
        let nonzero = -expm1(-ln_all);
        Tilt {
            ln_x,
            ln_f: ln_all + ln(nonzero),
            mean: block / (1.0 + exp(-ln_x)) / nonzero,
        }
    };
    (-1024..=1024).map(tilt).collect()
}

/// `N_b = C(M, b) · Σ_w N_w · [x^w] f(x)^b / C(m, w)`, for `M = m/β` blocks of β = `block` symbols.
///
/// Light words are so few that the slack in these bounds would swamp them. So they are ruled out
/// first, within `budget`, and the chance of that comes back with the spectrum of the rest.
pub(crate) fn by_blocks(spectrum: &Spectrum, block: usize, budget: f64) -> (Spectrum, f64) {
    if block == 1 {
        return (spectrum.clone(), NEVER);
    }
    let (distance, too_light) = spectrum.certified_distance(budget);
    let densities: Vec<Piece> = spectrum
        .heavy(distance)
        .iter()
        .map(|piece| piece.density(spectrum.length))
        .collect();
    let (size, blocks) = (block as f64, spectrum.length / block as f64);
    let (tilts, margin) = (tilts(size), log::rounding_margin(spectrum.length));
    let piece = |bucket: Bucket| {
        let possible = |density: &&Piece| {
            density.bucket.high >= bucket.low && density.bucket.low <= size * bucket.high
        };
        let mut terms = [Vec::new(), Vec::new()];
        for density in densities.iter().filter(possible) {
            // As in a layer, a tilt from the edge of what is possible is too steep for the corners.
            let inset = ((0.25 + density.bucket.span() + bucket.span()) / bucket.middle())
                .min((size - 1.0) / 2.0);
            let mean = (density.bucket.middle() / bucket.middle())
                .min(size - inset)
                .max(1.0 + inset);
            let tilt = &tilts[tilts
                .partition_point(|tilt| tilt.mean < mean)
                .min(tilts.len() - 1)];
            terms
                .iter_mut()
                .zip(bucket.ends())
                .for_each(|(terms, b)| terms.push(density.peak(tilt.ln_x) + b * tilt.ln_f));
        }
        let density = Piece {
            bucket,
            ends: terms.map(|terms| log::sum(&terms) + margin),
        };
        if density.is_empty() {
            Piece {
                bucket,
                ends: [NEVER; 2],
            }
        } else {
            density.plus(above_binomial(blocks, bucket))
        }
    };
    (
        Spectrum {
            length: blocks,
            pieces: Bucket::cover(blocks as usize)
                .into_iter()
                .map(piece)
                .collect(),
        },
        too_light,
    )
}

/// The largest distance in blocks that fails within `budget`, and the chance that it does.
///
/// `ln_words` bounds the number of all words.
pub(crate) fn block_distance(
    spectrum: &Spectrum,
    ln_words: f64,
    block: usize,
    budget: f64,
) -> (usize, f64) {
    let half = budget - ln(2.0);
    let (words, spent) = by_blocks(spectrum, block, half);
    let (by_spectrum, too_light) = words.certified_distance(log::less(budget, spent));

    // At very low rates the slack of the buckets outweighs the message. Then it is better to count
    // every word as if it had the least weight, and every set of too many blocks that might be zero.
    let (distance, lighter) = spectrum.certified_distance(half);
    let ln_zero_block = block as f64 * log::ln_1p(-(distance as f64) / spectrum.length);
    let fails = |claimed: usize| {
        let zeros = words.length - claimed as f64 + 1.0;
        ln_words
            + log::choose(words.length, zeros)
            + zeros * ln_zero_block
            + log::rounding_margin(spectrum.length.max(ln_words))
    };
    match log::largest(1, words.length as usize, |claimed| {
        fails(claimed) <= log::less(budget, lighter)
    }) {
        by_sets if by_sets > by_spectrum => (by_sets, log::sum(&[lighter, fails(by_sets)])),
        _ => (by_spectrum, log::sum(&[spent, too_light])),
    }
}

/// A line that is nowhere below `ln C(n, ·)` on the integers, since that is concave.
fn above_binomial(n: f64, bucket: Bucket) -> impl Fn(f64) -> f64 {
    let touch = bucket.middle().floor();
    let slope = if bucket.span() == 0.0 {
        0.0
    } else {
        ln((n - touch) / (touch + 1.0))
    };
    move |b| log::choose(n, touch) + slope * (b - touch)
}
