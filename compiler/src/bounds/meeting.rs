//! The chance that words of two codes miss each other, when a uniform permutation lies between them.

use super::{
    log::{self, NEVER, exp, expm1, ln, ln_1p},
    spectrum::{Piece, Spectrum},
};

/// The expected number of disjoint pairs with weights in two given buckets, from their densities.
fn disjoint_pairs(m: f64, first: &Piece, second: &Piece) -> f64 {
    let (a, b) = (first.bucket, second.bucket);
    if first.is_empty() || second.is_empty() || a.low + b.low > m {
        return NEVER;
    }
    if a.span() + b.span() == 0.0 {
        return first.ends[0]
            + second.ends[0]
            + log::choose(m, a.low)
            + log::choose(m - a.low, b.low);
    }
    // The trinomial coefficient is (1 + x + y)^m / (x^a·y^b) times the chance of (a, b) under that tilt.
    let neither = (m - a.middle() - b.middle()).max(0.25 + a.span() + b.span());
    let (x, y) = (a.middle() / neither, b.middle() / neither);
    let in_bucket =
        |span: f64, variance: f64| ((span + 1.0) * log::peak_probability(variance)).min(1.0);
    let chance = in_bucket(
        a.span(),
        m * x * (1.0 + y) / ((1.0 + x + y) * (1.0 + x + y)),
    ) * in_bucket(b.span(), (m - a.high) * y / ((1.0 + y) * (1.0 + y)));
    m * ln_1p(x + y) + first.peak(ln(x)) + second.peak(ln(y)) + ln(chance)
}

/// The chance that some nonzero word of one code is disjoint from one of the other, and the two
/// distances that give the least bound: lighter words are counted alone, and the rest in pairs.
pub(crate) fn disjoint(first: &Spectrum, second: &Spectrum, budget: f64) -> (f64, [usize; 2]) {
    // Sums are taken in units of the budget. Raising tiny terms is sound, and huge ones fail anyway.
    let units = |term: f64| match term - budget {
        NEVER => 0.0,
        ..-60.0 => 1e-26,
        600.0.. => f64::INFINITY,
        scaled => exp(scaled),
    };
    let lighter = |spectrum: &Spectrum| -> Vec<f64> {
        spectrum
            .pieces
            .iter()
            .scan(0.0, |sum, piece| {
                Some(std::mem::replace(sum, *sum + units(piece.total())))
            })
            .collect()
    };
    let (light_first, light_second, densities) =
        (lighter(first), lighter(second), second.densities());
    let mut columns = vec![0.0; densities.len()];
    let mut best = (f64::INFINITY, [1, 1]);
    for (row, light) in first.densities().iter().zip(light_first).rev() {
        let mut pairs = 0.0;
        for ((column, sum), other_light) in
            densities.iter().zip(&mut columns).zip(&light_second).rev()
        {
            *sum += units(disjoint_pairs(first.length, row, column));
            pairs += *sum;
            if light + other_light + pairs < best.0 {
                best = (
                    light + other_light + pairs,
                    [row.bucket.low as usize, column.bucket.low as usize],
                );
            }
        }
    }
    (
        ln(best.0) + budget + log::rounding_margin(first.length),
        best.1,
    )
}

/// The values of θ in `C(Z, b) ≤ e^(θZ) / (e^θ − 1)^b`, in steps of 4% up to about 75.
const TILTS: usize = 210;

/// The chance that the zeros of some `words` nonzero words of the first code together cover a
/// nonzero word of the second, and the distance of the first that the bound rests on.
pub(crate) fn covered(
    first: &Spectrum,
    second: &Spectrum,
    words: usize,
    budget: f64,
) -> (f64, usize) {
    let (length, words, quarter) = (first.length, words as f64, budget - ln(4.0));
    let (distance, too_light) = first.certified_distance(quarter);
    let heavy = first.heavy(distance);
    // By Markov's inequality, no moment is so far above its mean, except with chance `quarter` in all.
    let headroom = ln(TILTS as f64) - quarter;
    let tilt = |theta: f64| {
        let moments: Vec<f64> = heavy
            .iter()
            .map(|piece| piece.plus(|b| theta * (length - b)).total())
            .collect();
        (
            ln(expm1(theta)),
            words * (log::sum(&moments) + headroom + log::rounding_margin(length * theta.max(1.0))),
        )
    };
    let tilts: Vec<(f64, f64)> = std::iter::successors(Some(0.02), |theta| Some(theta * 1.04))
        .take(TILTS)
        .map(tilt)
        .collect();

    let coverable = second
        .pieces
        .iter()
        .zip(second.densities())
        .filter(|(piece, _)| piece.bucket.low <= words * (length - distance as f64));
    let term = |(piece, density): (&Piece, Piece)| {
        let peak = |&(ln_y, moment): &(f64, f64)| density.peak(ln_y) + moment;
        let (ln_y, moment) = tilts
            .iter()
            .copied()
            .min_by(|a, b| peak(a).total_cmp(&peak(b)))
            .expect("there is a tilt");
        piece
            .total()
            .min(density.plus(|b| moment - b * ln_y).total())
    };
    let terms: Vec<f64> = coverable.map(term).chain([too_light, quarter]).collect();
    (log::sum(&terms) + log::rounding_margin(length), distance)
}
