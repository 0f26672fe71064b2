//! What one layer (permute, scale, accumulate) does to a spectrum (accumulate-code.md, "One layer").
//!
//! `T(w, h)` counts the supports of size w whose prefix sums have weight h, each weighted by its
//! chance, and by `1/z` in place of `1/(q−1)` for each return to zero.

use rayon::prelude::*;

use super::{
    log::{self, LN_ZERO, ln, ln_1p},
    spectrum::{Bucket, EXACT_WEIGHTS, INSET, Piece, Spectrum},
};

/// For each h in one bucket: `Σ_w T(w, h)·x^w` over another bucket is at most the line `at_ends`.
#[derive(Clone, Copy)]
struct Cell {
    ln_x: f64,
    at_ends: [f64; 2],
}

const IMPOSSIBLE: Cell = Cell {
    ln_x: 0.0,
    at_ends: [LN_ZERO; 2],
};

/// The odds `a` that a zero sum is a return, and `b` that a nonzero one starts a run.
struct Tilt {
    a: f64,
    b: f64,
}

pub(super) struct Layer {
    length: f64,
    /// For each bucket of output weights, a cell for each bucket of input weights that can reach it.
    cells: Vec<Vec<Cell>>,
}

struct Walk {
    length: f64,
    z: f64,
    /// The chance that a nonzero term leaves a nonzero sum nonzero: 0 over F_2.
    stay: f64,
}

/// `C(n, i)` for `i` up to [`EXACT_WEIGHTS`]. For n below 2^32 they fit in a double.
fn binomials(n: f64) -> [f64; EXACT_WEIGHTS + 1] {
    let mut value = 1.0;
    std::array::from_fn(|i| {
        let next = value * ((n - i as f64).max(0.0) / (i + 1) as f64);
        std::mem::replace(&mut value, next)
    })
}

impl Walk {
    /// For each number j of returns to zero, the weighted ways to place them among w nonzero terms.
    fn patterns(&self, w: usize) -> Vec<f64> {
        let power = |base: f64, exponent: usize| (0..exponent).fold(1.0, |power, _| power * base);
        let with_returns = |j: usize| {
            let choose = binomials((w - j - 1) as f64);
            let ends_at_zero = if j > 0 {
                choose[j - 1] * power(self.stay, w - 2 * j)
            } else {
                0.0
            };
            let ends_nonzero = if 2 * j < w {
                choose[j] * power(self.stay, w - 1 - 2 * j)
            } else {
                0.0
            };
            (ends_at_zero + ends_nonzero) / power(self.z, j)
        };
        (0..=w / 2).map(with_returns).collect()
    }

    /// The likeliest number of returns between weights `w` and `h`: where the terms of `T(w, h)` stop growing.
    fn likeliest_returns(&self, w: f64, h: f64) -> f64 {
        const HALVINGS: usize = 20;
        if self.stay == 0.0 {
            return w / 2.0;
        }
        let is_too_few = |j: f64| {
            let stays = w - 2.0 * j;
            stays * stays * (self.length - h - j)
                > self.stay * self.stay * self.z * j * j * (h - w + j)
        };
        log::bisect(
            (w - h).max(0.0),
            (w / 2.0).min(self.length - h),
            HALVINGS,
            is_too_few,
        )
    }

    fn cell(&self, input: Bucket, output: Bucket) -> Cell {
        let is_binary = self.stay == 0.0;
        if is_binary && input.span() + output.span() == 0.0 {
            return self.binary_cell(input.low, output.low);
        }
        // Each run of nonzero sums takes at most two terms, unless some stay; over F_2 each return needs a zero.
        let has_too_few_nonzeros = input.low > 2.0 * output.high;
        let has_too_few_zeros = is_binary && input.low > 2.0 * (self.length - output.low) + 1.0;
        if has_too_few_nonzeros || has_too_few_zeros {
            return IMPOSSIBLE;
        }
        self.tilted_cell(self.saddle(input, output), output)
    }

    /// Over F_2, `T(w, h) = C(m−h, ⌊w/2⌋)·C(h−1, ⌈w/2⌉−1)`.
    fn binary_cell(&self, w: f64, h: f64) -> Cell {
        let returns = (w / 2.0).floor();
        let count = log::choose(self.length - h, returns) + log::choose(h - 1.0, w - returns - 1.0);
        Cell {
            ln_x: 0.0,
            at_ends: [count; 2],
        }
    }

    /// A tilt that is tight near the middle of both buckets.
    fn saddle(&self, input: Bucket, output: Bucket) -> Tilt {
        /// Keeps the odds finite and positive at the edges.
        const TINY: f64 = 1e-6;
        let m = self.length;

        // Aim a little inside what is possible: a tilt from the very edge is too steep for the cell's corners.
        let h = output.middle().min(m - INSET);
        let most_returns = if self.stay == 0.0 {
            h.min(m - h + 0.5)
        } else {
            h
        };
        let heaviest = 2.0 * most_returns;
        let margin = INSET + input.span() + 2.0 * output.span();
        let w = input
            .middle()
            .min(m - margin)
            .min((heaviest - margin).max(heaviest / 2.0))
            .max(INSET);

        let j = self.likeliest_returns(w, h).max(TINY);
        Tilt {
            a: j / (m - h - j).max(TINY),
            b: j / (h - w + j).max(TINY),
        }
    }

    /// Fact 2: `Σ_w T(w, h)·x^w = (1+a)^(m−h) · (1+sx+b)^(h−1) · (x·Pr[J−R = 0] + b·Pr[J−R = 1])`.
    fn tilted_cell(&self, Tilt { a, b }: Tilt, output: Bucket) -> Cell {
        let m = self.length;
        let x = (a * b * self.z).sqrt();
        let per_nonzero = self.stay * x + b;

        // Fact 3 bounds both chances, by the variance of J − R where that is least.
        let variance = |h: f64| {
            let of_returns = (m - h) * a / ((1.0 + a) * (1.0 + a));
            let of_starts =
                (h - 1.0) * b * (1.0 + self.stay * x) / ((1.0 + per_nonzero) * (1.0 + per_nonzero));
            of_returns + of_starts
        };
        let peak = log::peak_probability(variance(output.low).min(variance(output.high)));
        let bracket = ln(x.max(b).min((x + b) * peak));

        let for_each_zero = ln_1p(a);
        let for_each_nonzero = ln_1p(per_nonzero);
        Cell {
            ln_x: ln(x),
            at_ends: output
                .ends()
                .map(|h| bracket + (m - h) * for_each_zero + (h - 1.0) * for_each_nonzero),
        }
    }
}

impl Layer {
    /// For scalars from a field of `order` elements, and any `z` from 1 to `order − 1`.
    pub(super) fn new(length: usize, order: f64, z: f64, buckets: &[Bucket]) -> Self {
        let walk = Walk {
            length: length as f64,
            z,
            stay: 1.0 - 1.0 / (order - 1.0),
        };
        let patterns: Vec<Vec<f64>> = (1..=EXACT_WEIGHTS.min(length))
            .map(|w| walk.patterns(w))
            .collect();
        let column = |&output: &Bucket| {
            // Fact 4: T itself, with each binomial at the end of the bucket where it is largest.
            let nonzeros = binomials(output.high - 1.0);
            let zeros = binomials(walk.length - output.low);
            let exact = patterns.iter().zip(1..).map(|(ways, w): (_, usize)| {
                let count: f64 = ways
                    .iter()
                    .enumerate()
                    .map(|(j, ways)| ways * nonzeros[w - j - 1] * zeros[j])
                    .sum();
                Cell {
                    ln_x: 0.0,
                    at_ends: [ln(count); 2],
                }
            });
            let reachable = buckets[patterns.len()..]
                .iter()
                .take_while(|input| input.low <= 2.0 * output.high);
            exact
                .chain(reachable.map(|&input| walk.cell(input, output)))
                .collect()
        };
        Self {
            length: walk.length,
            cells: buckets.par_iter().map(column).collect(),
        }
    }

    /// `N'_h = Σ_w N_w · T(w, h) / C(m, w)`. A sum of exponentials of lines is log-convex, so its ends bound it (fact 1).
    pub(super) fn apply(&self, spectrum: &Spectrum) -> Spectrum {
        let densities = spectrum.densities();
        let margin = log::rounding_margin(self.length);
        let mut terms = Vec::new();
        let output = |(piece, cells): (&Piece, &Vec<Cell>)| {
            let mut at = |end: usize| {
                terms.clear();
                terms.extend(
                    densities
                        .iter()
                        .zip(cells)
                        .map(|(density, cell)| density.peak(cell.ln_x) + cell.at_ends[end]),
                );
                log::sum(&terms) + margin
            };
            let low = at(0);
            Piece {
                bucket: piece.bucket,
                ends: [
                    low,
                    if piece.bucket.span() == 0.0 {
                        low
                    } else {
                        at(1)
                    },
                ],
            }
        };
        Spectrum::new(
            self.length,
            spectrum
                .pieces
                .iter()
                .zip(&self.cells)
                .map(output)
                .collect(),
        )
    }
}
