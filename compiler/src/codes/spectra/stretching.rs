//! The spectrum of a permuted word that is repeated to fill a length (outer-code.md, "Repeating a word").
//!
//! Of its w nonzero symbols, j are among those with one more copy and i are not, so its weight becomes `copies·w + j`.

use rayon::prelude::*;

use super::{
    counting::{Counting, Grid},
    repetition::Copies,
    spectrum::{Bucket, INSET, Piece, Spectrum},
};
use crate::algebra::log::{self, LN_ZERO, ln};

struct Stretch {
    copies: f64,
    /// The symbols with one more copy.
    longer: f64,
    others: f64,
}

/// With `b = x·y^copies` and `a = b·y`.
#[derive(Clone, Copy)]
struct Tilt {
    ln_x: f64,
    ln_y: f64,
    /// `(1+a)^longer · (1+b)^others`.
    all_supports: f64,
    /// Fact 3's chance.
    ln_peak: f64,
}

impl Tilt {
    /// `max_w(ρ_w / x^w) · all_supports · peak / y^h`, which bounds any cell.
    fn line(self, density: &Piece, output: Bucket) -> [f64; 2] {
        let Self {
            ln_x,
            ln_y,
            all_supports,
            ln_peak,
        } = self;
        let constant = density.peak(ln_x) + all_supports + ln_peak;
        // Steep tilts cancel large terms, whose rounding the usual margin does not cover.
        let rounding =
            1e-14 * (density.bucket.high * ln_x.abs() + output.high * ln_y.abs() + all_supports);
        output.ends().map(|h| constant - h * ln_y + rounding)
    }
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
        let terms = match counting.grid {
            Grid::SharpBuckets => stretch.cells_outwards(&densities, output),
            _ => stretch.cells(&densities, output),
        };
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

    /// The weights of `output` that `input` can become.
    fn reach(&self, input: Bucket, output: Bucket) -> Option<Bucket> {
        let low = output.low.max(self.lightest(input.low));
        let high = output.high.min(self.heaviest(input.high));
        (low <= high).then_some(Bucket { low, high })
    }

    /// What each bucket of input weights adds to one of output weights, if it can reach that.
    fn cells(&self, densities: &[Piece], output: Bucket) -> Vec<[f64; 2]> {
        let cell = |density: &Piece| {
            let reach = self.reach(density.bucket, output)?;
            Some(self.cell(density, output, reach).0)
        };
        densities.iter().filter_map(cell).collect()
    }

    /// The same, from the typical input weight outwards. A cell keeps the tilt of the last if that makes it negligible.
    fn cells_outwards(&self, densities: &[Piece], output: Bucket) -> Vec<[f64; 2]> {
        let typical = output.middle() / (self.copies + self.longer / (self.longer + self.others));
        let start = densities.partition_point(|density| density.bucket.high < typical);
        let mut cells = Vec::new();
        let mut top = [LN_ZERO; 2];
        let mut walk = |densities: &mut dyn Iterator<Item = &Piece>| {
            let mut last: Option<Tilt> = None;
            for density in densities {
                let Some(reach) = self.reach(density.bucket, output) else {
                    continue;
                };
                let is_negligible =
                    |line: &[f64; 2]| (0..2).all(|end| line[end] < top[end] - log::NEGLIGIBLE);
                let cell;
                (cell, last) = match last
                    .map(|tilt| tilt.line(density, output))
                    .filter(is_negligible)
                {
                    Some(line) => (line, last),
                    None => self.cell(density, output, reach),
                };
                top = [0, 1].map(|end| top[end].max(cell[end]));
                cells.push(cell);
            }
        };
        walk(&mut densities[start..].iter());
        walk(&mut densities[..start].iter().rev());
        cells
    }

    /// With its tilt, unless it is exact.
    fn cell(&self, density: &Piece, output: Bucket, reach: Bucket) -> ([f64; 2], Option<Tilt>) {
        let input = density.bucket;
        if input.span() > 0.0 {
            let tilt = self.best_tilt(density, output, reach.middle());
            return (tilt.line(density, output), Some(tilt));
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
        let counts = (reach.low as u64..=reach.high as u64).map(|h| count(h as f64));
        (Piece::above(output, counts).ends, None)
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
    fn best_tilt(&self, density: &Piece, output: Bucket, h: f64) -> Tilt {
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
        let height = |tilt: &Tilt| {
            let [low, high] = tilt.line(density, output);
            low.max(high)
        };
        let tilts = tilts.map(|(ln_x, ln_y)| self.tilt(ln_x, ln_y));
        tilts
            .into_iter()
            .min_by(|a, b| height(a).total_cmp(&height(b)))
            .expect("there is a tilt")
    }

    fn tilt(&self, ln_x: f64, ln_y: f64) -> Tilt {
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
        Tilt {
            ln_x,
            ln_y,
            all_supports,
            ln_peak: ln(log::peak_probability(first.max(second))),
        }
    }
}
