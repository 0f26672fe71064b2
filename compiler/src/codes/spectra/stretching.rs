//! The spectrum of a permuted word that is repeated to fill a length (outer-code.md, "Repeating a word").
//!
//! Of its w nonzero symbols, j are among those with one more copy and i are not, so its weight becomes `copies·w + j`.

use rayon::prelude::*;

use super::{
    counting::Counting,
    repetition::Copies,
    spectrum::{Bucket, INSET, Piece, Spectrum},
};
use crate::algebra::log::{self, ln};

struct Stretch {
    copies: f64,
    /// The symbols with one more copy.
    longer: f64,
    others: f64,
}

/// `N'_h = Σ_w N_w · C(longer, j)·C(others, w − j) / C(n, w)`, where `j = h − copies·w`.
pub(crate) fn of_permuted(before: &Spectrum, length: usize, counting: &Counting) -> Spectrum {
    let Copies {
        symbols,
        copies,
        longer,
    } = Copies::new(before.length(), length);
    let stretch = Stretch {
        copies: copies as f64,
        longer: longer as f64,
        others: (symbols - longer) as f64,
    };
    let densities: Vec<Piece> = before
        .densities()
        .into_iter()
        .filter(|density| !density.is_empty())
        .collect();
    let margin = log::rounding_margin(length as f64);
    let piece = |output: Bucket| {
        let terms: Vec<[f64; 2]> = densities
            .iter()
            .filter_map(|density| stretch.cell(density, output))
            .collect();
        Piece::sum(output, &terms).plus(|_| margin)
    };
    Spectrum::new(
        length as f64,
        counting
            .buckets(length)
            .into_par_iter()
            .map(piece)
            .collect(),
    )
}

impl Stretch {
    fn lightest(&self, w: f64) -> f64 {
        self.copies * w + (w - self.others).max(0.0)
    }

    fn heaviest(&self, w: f64) -> f64 {
        self.copies * w + w.min(self.longer)
    }

    /// What one bucket of input weights adds to one of output weights, if it can reach that.
    fn cell(&self, density: &Piece, output: Bucket) -> Option<[f64; 2]> {
        let input = density.bucket;
        let low = output.low.max(self.lightest(input.low));
        let high = output.high.min(self.heaviest(input.high));
        if low > high {
            return None;
        }
        if input.span() > 0.0 {
            return Some(self.tilted_cell(density, output, 0.5 * (low + high)));
        }
        let count = |h: f64| {
            let j = h - self.copies * input.low;
            (
                h,
                density.ends[0]
                    + log::choose(self.longer, j)
                    + log::choose(self.others, input.low - j),
            )
        };
        Some(Piece::above(output, (low as u64..=high as u64).map(|h| count(h as f64))).ends)
    }

    /// The logarithms of the odds of a nonzero symbol in each class, for a word of weight w that becomes h.
    fn odds(&self, w: f64, h: f64) -> [f64; 2] {
        let among = |count: f64, symbols: f64| {
            let count = count.min(symbols - INSET).max(INSET);
            ln(count / (symbols - count).max(INSET))
        };
        let j = h - self.copies * w;
        [among(j, self.longer), among(w - j, self.others)]
    }

    /// The best of three tilts, all aimed at the input weight that gives most to the output weight `h`.
    fn tilted_cell(&self, density: &Piece, output: Bucket, h: f64) -> [f64; 2] {
        const HALVINGS: usize = 16;
        let c = self.copies;
        let input = density.bucket;
        let slope = (density.ends[1] - density.ends[0]) / input.span();
        let saddle = |[ln_a, ln_b]: [f64; 2]| ((c + 1.0) * ln_b - c * ln_a, ln_a - ln_b);

        // These are the weights that can become h.
        let low = (h / (c + 1.0))
            .max((h - self.longer) / c)
            .clamp(input.low, input.high);
        let high = (h / c)
            .min((h + self.others) / (c + 1.0))
            .clamp(low, input.high);
        let is_too_light = |w: f64| saddle(self.odds(w, h)).0 < slope;
        let w = match (is_too_light(low), is_too_light(high)) {
            (false, _) => low,
            (_, true) => high,
            _ => log::bisect(low, high, HALVINGS, is_too_light),
        };

        // Where a class is nearly empty or full, its odds mean little, and x does better to follow the density.
        let [ln_a, ln_b] = self.odds(w, h);
        let tilts = [
            saddle([ln_a, ln_b]),
            (slope, (ln_b - slope) / c),
            (slope, (ln_a - slope) / (c + 1.0)),
        ];
        let lines = tilts.map(|(ln_x, ln_y)| self.line(density, output, ln_x, ln_y));
        lines
            .into_iter()
            .min_by(|a, b| a[0].max(a[1]).total_cmp(&b[0].max(b[1])))
            .expect("there is a tilt")
    }

    /// `max_w(ρ_w / x^w) · (1+a)^longer · (1+b)^others / y^h`, with `b = x·y^copies` and `a = b·y`, times fact 3's chance.
    fn line(&self, density: &Piece, output: Bucket, ln_x: f64, ln_y: f64) -> [f64; 2] {
        let ln_b = ln_x + self.copies * ln_y;
        let classes = [(self.longer, ln_b + ln_y), (self.others, ln_b)];
        let all_supports: f64 = classes
            .iter()
            .map(|&(symbols, ln_odds)| symbols * log::soft_plus(ln_odds))
            .sum();
        let [first, second] = classes.map(|(symbols, ln_odds)| {
            let odds = log::exp(-ln_odds.abs());
            symbols * odds / ((1.0 + odds) * (1.0 + odds))
        });
        let constant =
            density.peak(ln_x) + all_supports + ln(log::peak_probability(first.max(second)));
        // Steep tilts cancel large terms, whose rounding the usual margin does not cover.
        let rounding =
            1e-14 * (density.bucket.high * ln_x.abs() + output.high * ln_y.abs() + all_supports);
        output.ends().map(|h| constant - h * ln_y + rounding)
    }
}
