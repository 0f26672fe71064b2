//! What one layer (permute, scale, accumulate) does to a spectrum.
//!
//! `T(w, h)` counts the supports of size w whose prefix sums have weight h, each weighted by its
//! chance, and by `1/z` in place of `1/(q−1)` for each return to zero.

use super::{
    log::{self, NEVER, ln, ln_1p},
    spectrum::{Bucket, EXACT_WEIGHTS, Piece, Spectrum},
};

/// For each h in one bucket: `Σ_w T(w, h)·x^w` over another bucket is at most the line `at_ends`.
#[derive(Clone, Copy)]
struct Cell {
    ln_x: f64,
    at_ends: [f64; 2],
}

const IMPOSSIBLE: Cell = Cell {
    ln_x: 0.0,
    at_ends: [NEVER; 2],
};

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

    /// The likeliest number of returns between weights `w` and `h`.
    fn likeliest_returns(&self, w: f64, h: f64) -> f64 {
        if self.stay == 0.0 {
            return w / 2.0;
        }
        let is_too_few = |j: f64| {
            (w - 2.0 * j) * (w - 2.0 * j) * (self.length - h - j)
                > self.stay * self.stay * self.z * j * j * (h - w + j)
        };
        log::bisect(
            (w - h).max(0.0),
            (w / 2.0).min(self.length - h),
            20,
            is_too_few,
        )
    }

    fn cell(&self, input: Bucket, output: Bucket) -> Cell {
        if self.stay > 0.0 || input.span() + output.span() > 0.0 {
            return self.tilted_cell(input, output);
        }
        let (returns, h) = ((input.low / 2.0).floor(), output.low);
        Cell {
            ln_x: 0.0,
            at_ends: [log::choose(self.length - h, returns)
                + log::choose(h - 1.0, input.low - returns - 1.0); 2],
        }
    }

    fn tilted_cell(&self, input: Bucket, output: Bucket) -> Cell {
        let m = self.length;
        let most_returns = |h: f64| {
            if self.stay == 0.0 {
                h.min(m - h + 0.5)
            } else {
                h
            }
        };
        if input.low > 2.0 * output.high
            || (self.stay == 0.0 && input.low > 2.0 * (m - output.low) + 1.0)
        {
            return IMPOSSIBLE;
        }
        // Aim a little inside what is possible: a tilt from the very edge is too steep for the cell's corners.
        let h = output.middle().min(m - 0.25);
        let (margin, edge) = (
            0.25 + input.span() + 2.0 * output.span(),
            2.0 * most_returns(h),
        );
        let w = input
            .middle()
            .min(m - margin)
            .min((edge - margin).max(edge / 2.0))
            .max(0.25);
        let j = self.likeliest_returns(w, h).max(1e-6);
        let (returns, starts) = (j / (m - h - j).max(1e-6), j / (h - w + j).max(1e-6));
        let x = (returns * starts * self.z).sqrt();

        let per_nonzero = self.stay * x + starts;
        let variance = |h: f64| {
            (m - h) * returns / ((1.0 + returns) * (1.0 + returns))
                + (h - 1.0) * starts * (1.0 + self.stay * x)
                    / ((1.0 + per_nonzero) * (1.0 + per_nonzero))
        };
        let peak = log::peak_probability(variance(output.low).min(variance(output.high)));
        let constant = ln(x.max(starts).min((x + starts) * peak));
        let (zero, nonzero) = (ln_1p(returns), ln_1p(per_nonzero));
        Cell {
            ln_x: ln(x),
            at_ends: output
                .ends()
                .map(|h| constant + (m - h) * zero + (h - 1.0) * nonzero),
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
            let (nonzeros, zeros) = (
                binomials(output.high - 1.0),
                binomials(walk.length - output.low),
            );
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
            cells: buckets.iter().map(column).collect(),
        }
    }

    /// `N'_h = Σ_w N_w · T(w, h) / C(m, w)`. A sum of exponentials of lines is log-convex, so its ends bound it.
    pub(super) fn apply(&self, spectrum: &Spectrum) -> Spectrum {
        let (densities, margin) = (spectrum.densities(), log::rounding_margin(self.length));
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
        Spectrum {
            length: self.length,
            pieces: spectrum
                .pieces
                .iter()
                .zip(&self.cells)
                .map(output)
                .collect(),
        }
    }
}
