//! The chance that the zero blocks of some words of one code cover a word of the other
//! (hash.md, "Polynomials on blocks").

use crate::{
    algebra::log::{expm1, ln},
    codes::spectra::{Piece, Spectrum, by_blocks},
    schemes::prelude::*,
};

const MAX_THETAS: usize = 1024;
/// Inside this range, `e^θ − 1` and its logarithm are finite and accurate.
const THETA_RANGE: std::ops::RangeInclusive<f64> = 1e-6..=256.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Covering {
    symbol_distances: [usize; 2],
    /// Of the first code.
    block_distance: usize,
    /// The logarithm of the factor by which a moment S(θ) may pass its mean.
    ln_k: f64,
    theta: Progression,
}

/// `count` numbers from `first` on, each `ratio` times the last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Progression {
    first: f64,
    ratio: f64,
    count: usize,
}

/// The values of θ in `C(Z, b) ≤ e^(θZ) / (e^θ − 1)^b`, in steps of 4% up to about 75.
const THETAS: Progression = Progression {
    first: 0.02,
    ratio: 1.04,
    count: 210,
};

impl Covering {
    pub(crate) fn distances(&self) -> Vec<usize> {
        vec![self.block_distance]
    }

    fn thetas(&self) -> impl Iterator<Item = f64> {
        let next = |theta: &f64| Some(theta * self.theta.ratio);
        std::iter::successors(Some(self.theta.first), next).take(self.theta.count)
    }
}

impl<M> Proof<OnBlocks<M>> for Covering {
    fn check(&self, of: &OnBlocks<M>, _: &Task) -> Checked {
        check_distances(&self.symbol_distances, of.codes.length)?;
        check_distances(&[self.block_distance], of.blocks())?;
        within("the number of values of θ", self.theta.count, MAX_THETAS)?;
        let are_allowed =
            self.theta.count > 0 && self.thetas().all(|theta| THETA_RANGE.contains(&theta));
        require(are_allowed, "θ must lie between 10^−6 and 256")?;
        check_markov(self.ln_k)
    }

    fn failure(&self, of: &OnBlocks<M>, task: &Task, spectra: &mut dyn Spectra) -> f64 {
        let words = of.codes.words(task, spectra);
        let ([first, second], too_light) = in_blocks(&words, of.block, self.symbol_distances);
        log::sum(&[too_light, covered(&first, &second, task.t - 1, self)])
    }

    fn choose(of: &OnBlocks<M>, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)> {
        let words = of.codes.words(goal.task, spectra);
        // The two distances in symbols take a quarter each. Blocks of one symbol need none.
        let symbol_distances = [0, 1].map(|side| match of.block {
            1 => 1,
            _ => words[side].certified_distance(goal.budget - ln(4.0)).0,
        });
        let ([first, second], too_light) = in_blocks(&words, of.block, symbol_distances);

        // Of the rest, a quarter is for the distance in blocks, and a quarter for Markov's inequality.
        let quarter = log::remainder(goal.budget, too_light) - ln(4.0);
        let covering = Self {
            symbol_distances,
            block_distance: first.certified_distance(quarter).0,
            ln_k: ln(THETAS.count as f64) - quarter,
            theta: THETAS,
        };
        let is_covered = covered(&first, &second, goal.task.t - 1, &covering);
        Some((covering, log::sum(&[too_light, is_covered])))
    }
}

/// Both spectra by blocks, and the chance that a code lacks the distance in symbols that they assume.
fn in_blocks(words: &[Spectrum], block: usize, [d1, d2]: [usize; 2]) -> ([Spectrum; 2], f64) {
    let [first, second] = [&words[0], &words[1]];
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
    let tilts: Vec<Tilt> = covering.thetas().map(tilt).collect();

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
