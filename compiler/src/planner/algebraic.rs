//! Edition 2's plans that cannot fail: a list of shapes and recipes, of which the likeliest are built and counted.

use crate::{
    algebra::Extension,
    certificate::check_scheme,
    plan::{Algorithms, Recipe, Scheme, Task},
    request::Method,
    size::levels,
};

/// A formula overstates a cost, and a depth, by less than these factors.
const COST_OVERSTATED: f64 = 1.3;
const DEPTH_OVERSTATED: f64 = 1.6;
/// In a circuit of up to so many gates, padding and a fixed key can remove far more than its formula knows.
const SMALL: u64 = 20_000;
const SMALL_COST_OVERSTATED: f64 = 2.5;
/// So many candidates that are shallow enough are counted.
const MOST_COUNTED: usize = 5;
/// A polynomial's product costs at least this share of one between polynomials of its length.
const LEAST_OF_PRODUCT: f64 = 0.2;

/// The cheapest scheme of the method `toeplitz` or `poly`, if that may cost less than `ceiling`.
pub(super) fn cheapest(task: &Task, method: Method, ceiling: u64) -> Option<Scheme> {
    let schemes = if method == Method::Poly {
        polynomials(task, ceiling)
    } else {
        matrices(task)
    };
    let may_fit = |scheme: &Scheme| {
        task.allows_depth(|| (scheme.depth(task) as f64 / DEPTH_OVERSTATED) as u64)
    };
    let mut ranked: Vec<(u64, Scheme)> = schemes
        .into_iter()
        .filter(may_fit)
        .map(|scheme| (scheme.estimated_cost(task), scheme))
        .collect();
    ranked.sort_by_key(|&(estimate, _)| estimate);
    // Recipes that lead to the same products have the same estimates.
    ranked
        .dedup_by_key(|(estimate, scheme)| (*estimate, scheme.depth(task), scheme.key_width(task)));

    let mut least = ceiling;
    let mut best = None;
    let mut counted = 0;
    for (estimate, scheme) in ranked {
        let factor = if scheme.size(task).gates <= SMALL {
            SMALL_COST_OVERSTATED
        } else {
            COST_OVERSTATED
        };
        if counted == MOST_COUNTED || estimate as f64 > factor * least as f64 {
            break;
        }
        let cost = scheme.cost(task);
        counted += usize::from(cost < u64::MAX);
        if cost < least {
            least = cost;
            best = Some(scheme);
        }
    }
    best
}

/// For products of up to this length.
fn recipes(task: &Task, length: usize) -> Vec<Recipe> {
    let mut kinds = vec![Algorithms::All, Algorithms::Karatsuba];
    kinds.extend(task.folds_key().then_some(Algorithms::ForConstants));
    let fewer_halvings = if task.max_depth.is_some() {
        levels(length) as usize
    } else {
        0
    };
    let all_halvings = || [Recipe::ANY_HALVINGS].into_iter().chain(0..fewer_halvings);
    kinds
        .into_iter()
        .flat_map(|algorithms| {
            all_halvings().map(move |halvings| Recipe {
                algorithms,
                halvings,
            })
        })
        .collect()
}

/// Lengths that hold `length`, and may have cheaper products.
fn roundings(length: usize) -> [usize; 4] {
    let top = 1 << length.ilog2();
    [
        length,
        length.next_multiple_of(2),
        length.next_multiple_of((top / 4usize).max(1)),
        length.next_power_of_two(),
    ]
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> std::collections::BTreeSet<T> {
    items.into_iter().collect()
}

fn matrices(task: &Task) -> Vec<Scheme> {
    let short = task.inputs.min(task.outputs);
    let long = task.inputs.max(task.outputs);
    let sides = [
        short,
        long,
        long.div_ceil(long / short),
        long.div_ceil(2).max(short),
    ];
    let tilings = distinct(
        sides
            .into_iter()
            .flat_map(roundings)
            .map(|side| Some(side.min(long)))
            .chain([None]),
    );
    let with_side = |side| {
        recipes(task, long)
            .into_iter()
            .map(move |recipe| Scheme::TiledToeplitz { side, recipe })
    };
    tilings
        .into_iter()
        .flat_map(with_side)
        .chain(task.fourier().map(|_| Scheme::Fourier))
        .collect()
}

fn polynomials(task: &Task, ceiling: u64) -> Vec<Scheme> {
    let [k, r] = [task.inputs, task.outputs];
    // One polynomial for all outputs, or several on the same powers.
    let lengths = [k, r, r.div_ceil(2), r.div_ceil((r / k).max(1))].map(|length| length.max(k));
    let degrees = distinct(
        lengths
            .into_iter()
            .flat_map(roundings)
            .map(|degree| Extension::next_degree(&task.field, degree)),
    );

    let mut schemes = Vec::new();
    for (degree, recipe) in degrees.into_iter().flat_map(|degree| {
        recipes(task, degree)
            .into_iter()
            .map(move |recipe| (degree, recipe))
    }) {
        // Looking for a modulus takes far longer than this.
        let product = task
            .multiplier(recipe)
            .polynomials(degree.min(r))
            .shape()
            .forms
            .size;
        let least =
            LEAST_OF_PRODUCT * (product.gates as f64) * (task.coefficients() * k.max(r)) as f64
                / degree.min(r) as f64;
        if least > ceiling as f64 {
            continue;
        }
        let scheme = |narrow| Scheme::Polynomials {
            degree,
            narrow,
            recipe,
        };
        schemes.push(scheme(false));
        if r < degree {
            schemes.push(scheme(true));
        }
    }
    schemes.retain(|scheme| check_scheme(scheme, task).is_ok());
    schemes
}
