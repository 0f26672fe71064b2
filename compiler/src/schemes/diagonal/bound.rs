//! The chance that a word of one code misses a word of the other (luof.md, "One product a position").

use lincirc_runtime::InstructionSet;

use crate::{
    algebra::log::{self, Factorials, LN_ZERO, Logarithms, Precise, Rough, exp, ln},
    codes::spectra::{Bucket, ByField, INSET, Piece, Spectrum, exact},
};

/// In units of the budget, the terms between these are worth computing.
const TINY: f64 = -60.0;
const HUGE: f64 = 600.0;

/// `Σ_{a<d1} N_a + Σ_{b<d2} N'_b + Σ_{a≥d1, b≥d2} N_a·N'_b·C(m−a, b) / C(m, b)`.
pub(crate) fn chance(first: &Spectrum, second: &Spectrum, [d1, d2]: [usize; 2]) -> f64 {
    let m = first.length;
    let pairs = if first.is_exact {
        exact::disjoint_pairs(first, second, [d1, d2])
    } else {
        let densities = |spectrum: &Spectrum, distance| -> Vec<Piece> {
            spectrum
                .heavy(distance)
                .iter()
                .map(|piece| piece.density(m))
                .collect()
        };
        let columns = densities(second, d2);
        let with_row = |row: &Piece| {
            log::sum(
                &columns
                    .iter()
                    .map(|column| disjoint_pairs(m, row, column))
                    .collect::<Vec<_>>(),
            )
        };
        log::sum(
            &densities(first, d1)
                .iter()
                .map(with_row)
                .collect::<Vec<_>>(),
        )
    };
    log::sum(&[
        first.lighter_than(d1),
        second.lighter_than(d2),
        pairs + log::rounding_margin(m),
    ])
}

/// The two distances that give about the least [`chance`], and that chance. It is accurate only near `budget`.
pub(crate) fn choose_distances(
    first: &Spectrum,
    second: &Spectrum,
    budget: f64,
) -> ([usize; 2], f64) {
    // Sums are taken in units of the budget. Raising tiny terms is sound, and huge ones fail anyway.
    let units = |term: f64| match term - budget {
        LN_ZERO => 0.0,
        ..TINY => 1e-26,
        HUGE.. => f64::INFINITY,
        scaled => exp(scaled),
    };
    let lighter_than_each = |spectrum: &Spectrum| -> Vec<f64> {
        let running = |sum: &mut f64, piece: &Piece| {
            Some(std::mem::replace(sum, *sum + units(piece.total())))
        };
        spectrum.pieces.iter().scan(0.0, running).collect()
    };
    let light_rows = lighter_than_each(first);
    let light_columns = lighter_than_each(second);
    let columns = second.densities();

    // From the heaviest words down, so that each step adds one row or column of pairs.
    let mut column_sums = vec![0.0; columns.len()];
    let by_field = ByField::new(&columns);
    let is_by_weights = columns.len() == first.length() && Factorials::get().has(first.length);
    let mut terms = vec![0.0; columns.len()];
    let mut least = f64::INFINITY;
    let mut distances = [1, 1];
    for (row, light_row) in first.densities().iter().zip(light_rows).rev() {
        let m = first.length;
        // The heavier columns leave no room for a disjoint word.
        let reach = if row.is_empty() {
            0
        } else {
            columns.partition_point(|column| row.bucket.low + column.bucket.low <= m)
        };
        let terms = &mut terms[..reach];
        if is_by_weights {
            single_pairs(m, row, &columns, terms);
        } else {
            rough_pairs(m, row, &by_field, terms);
            for (column, term) in columns.iter().zip(&mut *terms) {
                let is_far =
                    !(TINY - Rough::MAX_ERROR..HUGE + Rough::MAX_ERROR).contains(&(*term - budget));
                let is_tilted = row.bucket.span() + column.bucket.span() > 0.0;
                if !(is_far && is_tilted && term.is_finite()) {
                    *term = disjoint_pairs(m, row, column);
                }
            }
        }
        for (sum, &term) in column_sums.iter_mut().zip(&*terms) {
            *sum += units(term);
        }
        let mut pairs = 0.0;
        for ((column, sum), light_column) in
            columns.iter().zip(&column_sums).zip(&light_columns).rev()
        {
            pairs += sum;
            let total = light_row + light_column + pairs;
            if total < least {
                least = total;
                distances = [row.bucket.low as usize, column.bucket.low as usize];
            }
        }
    }
    (
        distances,
        ln(least) + budget + log::rounding_margin(first.length),
    )
}

/// The expected number of disjoint pairs with weights in two given buckets, from their densities.
fn disjoint_pairs(m: f64, first: &Piece, second: &Piece) -> f64 {
    let a = first.bucket;
    let b = second.bucket;
    if first.is_empty() || second.is_empty() || a.low + b.low > m {
        return LN_ZERO;
    }
    if a.span() + b.span() == 0.0 {
        return first.ends[0]
            + second.ends[0]
            + log::choose(m, a.low)
            + log::choose(m - a.low, b.low);
    }

    tilted_pairs::<Precise>(m, first, second)
}

/// [`disjoint_pairs`] for the first few columns, where each bucket is one weight of a short code.
fn single_pairs(m: f64, row: &Piece, columns: &[Piece], terms: &mut [f64]) {
    let factorials = Factorials::get();
    let supports = factorials.choose(m, row.bucket.low);
    let rest = (m - row.bucket.low) as usize;
    for ((term, column), weight) in terms.iter_mut().zip(columns).zip(1..) {
        *term = row.ends[0] + column.ends[0] + supports + factorials.choose_small(rest, weight);
    }
}

/// For the first few columns at once.
fn rough_pairs(m: f64, row: &Piece, columns: &ByField, terms: &mut [f64]) {
    let [low, high, at_low, at_high] = columns.first(terms.len());
    InstructionSet::best().run(
        #[inline(always)]
        || {
            for (index, term) in terms.iter_mut().enumerate() {
                let column = Piece {
                    bucket: Bucket {
                        low: low[index],
                        high: high[index],
                    },
                    ends: [at_low[index], at_high[index]],
                };
                *term = tilted_pairs::<Rough>(m, row, &column);
            }
        },
    );
}

#[inline(always)]
fn tilted_pairs<L: Logarithms>(m: f64, first: &Piece, second: &Piece) -> f64 {
    let a = first.bucket;
    let b = second.bucket;
    // The trinomial coefficient is (1 + x + y)^m / (x^a·y^b) times the chance of (a, b) under that tilt.
    let neither = log::most(m - a.middle() - b.middle(), INSET + a.span() + b.span());
    let x = a.middle() / neither;
    let y = b.middle() / neither;

    // Fact 3 bounds that chance, first for a, and then for b given a.
    let in_bucket =
        |span: f64, variance: f64| log::least((span + 1.0) * log::peak_probability(variance), 1.0);
    let chance_of_a = in_bucket(
        a.span(),
        m * x * (1.0 + y) / ((1.0 + x + y) * (1.0 + x + y)),
    );
    let chance_of_b = in_bucket(b.span(), (m - a.high) * y / ((1.0 + y) * (1.0 + y)));
    m * L::ln_1p(x + y)
        + first.peak(L::ln(x))
        + second.peak(L::ln(y))
        + L::ln(chance_of_a * chance_of_b)
}
