//! The chance that sampled forms miss a set of points or a test, given the codes' distances (forms.md).

use std::f64::consts::LN_2;

use lincirc_formats::limits::MAX_INDEPENDENCE;

use super::{Forms, products::MAX_FORM_WIDTH};
use crate::{
    algebra::log::{self, LN_ZERO, ln, ln_1p},
    schemes::Task,
};

/// A chance of catching that is surely below 1, so that its logarithm is finite.
const ALMOST_SURE: f64 = 0.999_999;

/// For each level of features that a task needs, the most points that are separated from there on ("Features").
pub(super) fn separations(task: &Task) -> Vec<usize> {
    let even = |points: usize| points / 2 * 2;
    let halvings = std::iter::successors(Some(even(task.t)), |&points| Some(even(points / 2)));
    let mut separations: Vec<usize> = halvings
        .take_while(|&points| task.is_hash && points > 2)
        .collect();
    separations.reverse();
    separations
}

/// `δ' = (1 − (1 − 2δ)^w) / 2`: the least chance that a form of odd width w is 1 on a nonzero message.
pub(crate) fn form_density(relative_distance: f64, width: usize) -> f64 {
    let bias = (0..width).fold(1.0, |bias, _| bias * (1.0 - 2.0 * relative_distance));
    (1.0 - bias) / 2.0
}

/// The chance that one product catches a matrix of rank 1.
pub(crate) fn catch_chance(
    relative_distances: [f64; 2],
    widths: [usize; 2],
    is_paired: bool,
) -> f64 {
    let [first, second] = [0, 1].map(|side| form_density(relative_distances[side], widths[side]));
    let reads = if is_paired {
        1.0 - (1.0 - first) * (1.0 - first)
    } else {
        first
    };
    reads * second
}

/// `ln(1 − g(s)·catch)`, with `g(s) = 2 − 2^(1−s)`: one product misses a matrix of rank s.
fn ln_miss(catch: f64, rank: usize) -> f64 {
    let spread = 2.0 - 2.0 / (1u128 << rank) as f64;
    ln_1p(-(spread * catch).min(ALMOST_SURE))
}

/// Products that have been drawn: how many, and the chance that one catches a matrix of rank 1.
#[derive(Clone, Copy)]
pub(crate) struct Drawn {
    pub(crate) count: u64,
    pub(crate) catch: f64,
}

/// A union bound: for each rank, the mean number of matrices that are still to be caught.
pub(crate) struct Targets {
    ln_counts: Vec<(usize, f64)>,
    /// The products that those means have counted already.
    earlier_products: u64,
}

impl Targets {
    /// The even sets that the level after `earlier` must separate, and that have escaped those.
    pub(crate) fn of_level(task: &Task, earlier: &[Drawn]) -> Self {
        let separations = separations(task);
        let level = earlier.len();
        let separated = level.checked_sub(1).map_or(2, |before| separations[before]);
        let escapes = |rank: usize| {
            earlier
                .iter()
                .map(|drawn| drawn.count as f64 * ln_miss(drawn.catch, rank))
                .sum()
        };
        let escapes_at_rank: Vec<f64> = (0..=separations[level]).map(escapes).collect();

        let of_shape = |points: usize, dimension: usize| {
            let is_flat = points.is_power_of_two() && points.ilog2() as usize == dimension;
            // On the first level, and on a flat, only the directions matter.
            let bits = if level == 0 || is_flat {
                dimension as u64 * task.inputs as u64
            } else {
                (dimension as u64 + 1) * task.inputs as u64
                    + (dimension * (points - dimension - 1)) as u64
            };
            bits as f64 * LN_2 + escapes_at_rank[(2 * dimension + 2).saturating_sub(points)]
        };
        let mut terms = Vec::with_capacity(separations[level]);
        // Points that add up to zero span at most two dimensions fewer than their number.
        let of_dimension = |dimension: usize| {
            let fewest = (separated + 2).max((dimension + 2).next_multiple_of(2));
            let most =
                separations[level].min(1 << dimension.min(MAX_INDEPENDENCE.ilog2() as usize));
            // Six points in three dimensions would leave two that add up to zero.
            let sizes = (fewest / 2..=most / 2)
                .map(|half| 2 * half)
                .filter(|&points| (points, dimension) != (6, 3));
            terms.clear();
            terms.extend(sizes.map(|points| of_shape(points, dimension)));
            (dimension, log::sum(&terms))
        };
        let dimensions = 2..=task.inputs.min(separations[level] - 2);
        Self {
            earlier_products: earlier.iter().map(|drawn| drawn.count).sum(),
            ln_counts: dimensions
                .map(of_dimension)
                .filter(|&(_, count)| count != LN_ZERO)
                .collect(),
        }
    }

    /// The tests that the keyed terms must catch, on this many `features`, the input included.
    pub(crate) fn of_terms(task: &Task, features: usize) -> Self {
        let [k, r, t, features] =
            [task.inputs, task.outputs, task.t, features].map(|count| count as u64);
        let of_rank = |rank: u64| {
            let matrices = rank * (features + r);
            let tests = if rank == 1 {
                t / 2 * 2 * k + r
            } else {
                t * k + rank * (r + t)
            };
            let bits = if task.is_hash {
                matrices.min(tests)
            } else {
                matrices
            };
            (rank as usize, bits as f64 * LN_2)
        };
        let most = if task.is_hash { t - 1 } else { t };
        Self {
            earlier_products: 0,
            ln_counts: (1..=most.min(features).min(r)).map(of_rank).collect(),
        }
    }

    /// The chance that these products miss one.
    pub(crate) fn chance(&self, products: Drawn) -> f64 {
        let count = products.count as f64;
        let missed =
            |&(rank, ln_count): &(usize, f64)| ln_count + count * ln_miss(products.catch, rank);
        // A form's density takes a product for each of its positions, and every product counts its error again.
        let margin =
            log::rounding_margin((count + self.earlier_products as f64) * MAX_FORM_WIDTH as f64);
        log::sum(&self.ln_counts.iter().map(missed).collect::<Vec<_>>()) + margin
    }

    /// Enough products for a [`chance`](Self::chance) within `budget`, of which each rank gets an equal share.
    pub(crate) fn enough(&self, catch: f64, budget: f64) -> u64 {
        let share = budget - ln(self.ln_counts.len() as f64);
        let for_rank = |&(rank, ln_count): &(usize, f64)| (share - ln_count) / ln_miss(catch, rank);
        let most = self.ln_counts.iter().map(for_rank).fold(0.0, f64::max);
        // The excess covers the margin for rounding.
        ((most * (1.0 + 1e-8)).ceil() as u64).saturating_add(1)
    }
}

/// The base-2 logarithm of the number of messages on which the code after `level` levels needs its distance.
///
/// They are sums of features over even sets: of any size for the last code, and otherwise over half of such a set.
pub(crate) fn message_bits(task: &Task, level: usize) -> Option<u64> {
    let separations = separations(task);
    let most = *separations
        .last()
        .filter(|_| (1..=separations.len()).contains(&level))?;
    let points = if level == separations.len() {
        most
    } else {
        most / 4 * 2
    };
    Some(points as u64 * task.inputs as u64)
}

/// The chance of failure of all levels and the terms, where the codes have these relative distances.
pub(crate) fn chance(task: &Task, forms: &Forms, relative_distances: &[f64]) -> f64 {
    let mut earlier = Vec::new();
    let mut chances = Vec::new();
    for (level, &on_features) in forms.levels.iter().zip(relative_distances) {
        let drawn = Drawn {
            count: level.count,
            catch: catch_chance([relative_distances[0], on_features], level.widths, false),
        };
        chances.push(Targets::of_level(task, &earlier).chance(drawn));
        earlier.push(drawn);
    }
    let last = forms.levels.len();
    let catch = catch_chance(
        [relative_distances[last], relative_distances[last + 1]],
        forms.terms.widths,
        forms.paired,
    );
    chances.push(
        Targets::of_terms(task, forms.dimensions(task)[last]).chance(Drawn {
            count: forms.terms.count,
            catch,
        }),
    );
    log::sum(&chances)
}
