//! The chance that the zero blocks of some words of one code cover a word of the other
//! (hash.md, "Polynomials on blocks").

use super::{
    blocks::by_blocks,
    log::{self, expm1, ln},
    spectrum::{Piece, Spectrum},
};
use crate::plan::{Covering, Progression};

/// The values of θ in `C(Z, b) ≤ e^(θZ) / (e^θ − 1)^b`, in steps of 4% up to about 75.
const THETAS: Progression = Progression {
    first: 0.02,
    ratio: 1.04,
    count: 210,
};

/// For `words` words of the first code, from the spectra in symbols.
pub(crate) fn chance(
    spectra: [&Spectrum; 2],
    block: usize,
    words: usize,
    covering: &Covering,
) -> f64 {
    let ([first, second], too_light) = in_blocks(spectra, block, covering.symbol_distances);
    log::sum(&[too_light, covered(&first, &second, words, covering)])
}

/// Parameters that spread `budget` over the events, and their [`chance`].
pub(crate) fn choose(
    spectra: [&Spectrum; 2],
    block: usize,
    words: usize,
    budget: f64,
) -> (Covering, f64) {
    // The two distances in symbols take a quarter each. Blocks of one symbol need none.
    let symbol_distance = |spectrum: &Spectrum| {
        if block == 1 {
            1
        } else {
            spectrum.certified_distance(budget - ln(4.0)).0
        }
    };
    let symbol_distances = spectra.map(symbol_distance);
    let ([first, second], too_light) = in_blocks(spectra, block, symbol_distances);

    // Of the rest, a quarter is for the distance in blocks, and a quarter for Markov's inequality.
    let quarter = log::remainder(budget, too_light) - ln(4.0);
    let covering = Covering {
        symbol_distances,
        block_distance: first.certified_distance(quarter).0,
        ln_k: ln(THETAS.count as f64) - quarter,
        theta: THETAS,
    };
    (
        covering,
        log::sum(&[too_light, covered(&first, &second, words, &covering)]),
    )
}

/// Both spectra by blocks, and the chance that a code lacks the distance in symbols that they assume.
fn in_blocks(
    [first, second]: [&Spectrum; 2],
    block: usize,
    [d1, d2]: [usize; 2],
) -> ([Spectrum; 2], f64) {
    let too_light = log::sum(&[first.lighter_than(d1), second.lighter_than(d2)]);
    let (first, second) = rayon::join(
        || by_blocks(first, block, d1),
        || by_blocks(second, block, d2),
    );
    ([first, second], too_light)
}

/// For one θ: the chance that b given blocks are covered is at most `e^ln_moments / y^b`.
#[derive(Clone, Copy)]
struct Tilt {
    /// `y = e^θ − 1`.
    ln_y: f64,
    /// `S(θ)` at its bound, to the power of the number of words.
    ln_moments: f64,
}

fn covered(first: &Spectrum, second: &Spectrum, words: usize, covering: &Covering) -> f64 {
    let blocks = first.length;
    let words = words as f64;
    let heavy = first.heavy(covering.block_distance);
    let tilt = |theta: f64| {
        let by_zeros = |piece: &Piece| piece.plus(|b| theta * (blocks - b));
        let mean = Piece::total_of(heavy.iter().map(by_zeros));
        let margin = log::rounding_margin(blocks * theta.max(1.0));
        Tilt {
            ln_y: ln(expm1(theta)),
            ln_moments: words * (mean + covering.ln_k + margin),
        }
    };
    let tilts: Vec<Tilt> = covering.theta.values().map(tilt).collect();

    // Each bucket takes its best θ, or counts all its words as failures if that is less.
    let term = |(piece, density): (&Piece, Piece)| {
        let mut best = (f64::INFINITY, tilts[0]);
        for &tilt in &tilts {
            let peak = density.peak(tilt.ln_y) + tilt.ln_moments;
            if peak < best.0 {
                best = (peak, tilt);
            }
        }
        let (_, best) = best;
        piece
            .total()
            .min(density.plus(|b| best.ln_moments - b * best.ln_y).total())
    };
    let most_zeros = words * (blocks - covering.block_distance as f64);
    let coverable = second
        .pieces
        .iter()
        .zip(second.densities())
        .filter(|(piece, _)| piece.bucket.low <= most_zeros);

    let too_light = first.lighter_than(covering.block_distance);
    let some_moment_is_large = ln(tilts.len() as f64) - covering.ln_k;
    let terms: Vec<f64> = coverable
        .map(term)
        .chain([too_light, some_moment_is_large])
        .collect();
    log::sum(&terms) + log::rounding_margin(blocks)
}
