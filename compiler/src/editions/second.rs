//! Edition 2. It is sealed: no line here may change what it chooses.
//!
//! It starts from the scheme of edition 1, unless that is too deep, and leaves it only for a cheaper one.

use lincirc_formats::Result;

use super::{
    Rules,
    contest::{Candidate, Contest},
    first, lists,
};
use crate::{
    algebra::{Algorithms, Memo, Recipe},
    codes::Outer,
    ir::levels,
    request::{Method, Purpose, Request},
    schemes::{
        block_matrices::Matrix,
        block_polynomials::KeyPolynomial,
        dense::Dense,
        forms::{FormsSearch, Model},
        fourier::Fourier,
        sampled::SampledSearch,
        *,
    },
};

pub(super) const RULES: Rules = Rules {
    pricing,
    admits,
    resolve_lists: lists::resolved,
    default_list_size: lists::default_size,
    cheapest,
    measures_depth_beside: None,
    has_bundles: false,
    base_codes: &[&first::CODES, &CODES],
};

#[rustfmt::skip]
const CANDIDATES: &[Candidate] = &[
    (Method::Dense, dense::meets, |_| Certified::certain(Scheme::Dense(Dense {}))),
    (Method::Toeplitz, Task::has_rank_one, cheapest_toeplitz),
    (Method::Poly, polynomials::meets, cheapest_polynomials),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &CODES)),
    (Method::Sparse, forms::meets_paired, |goal| FORMS.run(goal, true)),
    (Method::Sparse, forms::meets, |goal| FORMS.run(goal, false)),
    (Method::Sparse, sampled::suits, |goal| SAMPLED.run(goal)),
    (Method::Blocks, Matrix::meets, |goal| BLOCKS.run::<Matrix>(goal)),
    (Method::Blocks, KeyPolynomial::meets, |goal| BLOCKS.run::<KeyPolynomial>(goal)),
];

pub(super) const CODES: CodeSearch = CodeSearch {
    outer_codes: &[
        Outer::reed_muller(32, 4),
        Outer::reed_muller(64, 4),
        Outer::reed_muller(16, 4),
        Outer::reed_muller(128, 4),
        Outer::reed_muller(64, 8),
        Outer::reed_muller(32, 8),
        Outer::reed_muller(8, 4),
        Outer::reed_solomon(32, 4),
        Outer::reed_solomon(64, 4),
        Outer::reed_solomon(32, 3),
        Outer::reed_solomon(64, 5),
        Outer::reed_solomon(64, 7),
        Outer::reed_solomon(128, 4),
        Outer::reed_solomon(16, 4),
        Outer::reed_solomon(15, 4),
        Outer::reed_solomon(11, 4),
        Outer::reed_solomon(11, 3),
        Outer::reed_solomon(7, 3),
        Outer::reed_solomon(5, 3),
    ],
    max_outer_codes: 6,
    min_dimension_for_outer: 12,
    neighbours: Neighbours::Layouts { usual_copies: 4 },
    rough_precision: 128,
    ..first::CODES
};

const SAMPLED: SampledSearch = SampledSearch {
    codes: &CODES,
    ..first::SAMPLED
};

pub(super) const BLOCKS: BlockSearch = BlockSearch {
    codes: &CODES,
    skips_diagonal: true,
    ..first::BLOCKS
};

pub(super) const FORMS: FormsSearch = FormsSearch {
    codes: &CODES,
    model: Model {
        stretches: &[
            1.0, 1.15, 1.3, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.3, 8.0, 10.0, 13.0, 17.0, 24.0, 32.0,
            48.0, 64.0, 128.0, 256.0, 512.0, 1024.0, 4096.0, 16384.0,
        ],
        first_stretch: 6,
        first_width: 5,
        outer_gates: 2.0,
        bits_per_layer: 70.0,
    },
    model_error: 1.5,
    precision: 1000,
    settled: 100,
};

const SHORTLIST: Shortlist = Shortlist {
    cost_overstated: 1.3,
    depth_overstated: 1.6,
    small_gates: 20_000,
    small_cost_overstated: 2.5,
    length: 5,
};

const MIN_SHARE_OF_PRODUCT: f64 = 0.2;
/// Under a fixed key, a mean size is off by less than one part in this many.
const FIXED_KEY_MARGIN: u64 = 100;

pub(super) fn cheapest(request: &Request, task: &Task, budget: f64) -> Result<Certified> {
    let mut contest = Contest::new(task, request.method, budget);
    let (earlier, ()) = rayon::join(
        || in_first_edition(request, task, budget),
        || count_ahead(&contest),
    );
    if let Some(earlier) = earlier.filter(|earlier| can_stay(&earlier.scheme, task)) {
        contest.ceiling = surely_below(&earlier.scheme, task);
        contest.leader = Some(earlier);
    }
    contest.enter(CANDIDATES);
    contest.finish()
}

pub(super) fn cheapest_toeplitz(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    let mut schemes =
        tiled_toeplitz::candidates(task, &recipes(task, task.inputs.max(task.outputs)));
    schemes.extend(fourier::meets(task).then_some(Scheme::Fourier(Fourier {})));
    SHORTLIST.cheapest(goal, schemes)
}

pub(super) fn cheapest_polynomials(goal: Goal<'_>) -> Option<Certified> {
    let schemes = polynomials::candidates(
        goal,
        |degree| recipes(goal.task, degree),
        MIN_SHARE_OF_PRODUCT,
    );
    SHORTLIST.cheapest(goal, schemes)
}

/// For products of up to this length.
pub(super) fn recipes(task: &Task, length: usize) -> Vec<Recipe> {
    let mut sets = vec![Algorithms::Interpolating, Algorithms::Karatsuba];
    sets.extend(task.folds_key().then_some(Algorithms::ForConstants));
    let shallower = 0..task.max_depth.map_or(0, |_| levels(length) as usize);
    let of_set = |algorithms| {
        let halvings = [Recipe::ANY_HALVINGS].into_iter().chain(shallower.clone());
        halvings.map(move |halvings| Recipe {
            algorithms,
            halvings,
        })
    };
    sets.into_iter().flat_map(of_set).collect()
}

fn admits(scheme: &Scheme) -> Checked {
    use Scheme::*;
    let is_certain = matches!(
        scheme,
        Dense(_) | Toeplitz(_) | TiledToeplitz(_) | Fourier(_) | Polynomial(_) | Polynomials(_)
    );
    let has_codes = matches!(
        scheme,
        Diagonal(_) | Sampled(_) | Forms(_) | BlockMatrices(_) | BlockPolynomials(_) | BaseCode(_)
    );
    require(
        is_certain || has_codes,
        "edition 2 has no such construction",
    )
}

fn pricing(request: &Request) -> Pricing {
    Pricing {
        key: match request.purpose {
            Purpose::Universal => KeyPrice::Port,
            Purpose::Seeded | Purpose::Protocol => KeyPrice::Folded,
        },
        // Only a built circuit tells its depth.
        max_counted_gates: request.max_depth.map_or(400_000, |_| 3_000_000),
        blocks_by_horner: false,
    }
}

/// What edition 1 takes, but with any cost of a multiplication. A search for the least depth asks again at each depth.
fn in_first_edition(request: &Request, task: &Task, budget: f64) -> Option<Certified> {
    static KNOWN: Memo<(Task, Method, f64), Option<Certified>> = Memo::new();
    let task = Task {
        pricing: first::pricing(request),
        any_degree: false,
        max_depth: None,
        ..task.clone()
    };
    KNOWN.get((task.clone(), request.method, budget), || {
        first::cheapest(&task, request.method, budget).ok()
    })
}

/// Counts the polynomials that the search is sure to ask about. Over F_2, edition 1's search leaves a core idle.
fn count_ahead(contest: &Contest<'_>) {
    const MAX_WIDTH: usize = 128;
    let task = contest.task;
    let is_short = task.field.is_boolean() && task.inputs.max(task.outputs) <= MAX_WIDTH;
    if is_short
        && task.max_depth.is_none()
        && contest.method == Method::Auto
        && task.linear_rank().is_none()
    {
        cheapest_polynomials(contest.goal(&task.field));
    }
}

/// Whether edition 1's scheme keeps the promises of this edition.
pub(super) fn can_stay(earlier: &Scheme, task: &Task) -> bool {
    let is_too_deep = matches!(earlier, Scheme::Polynomial(_))
        && horner::degree(&task.field, task.t) as u64 > levels(task.t);
    !is_too_deep && (task.max_depth.is_none() || earlier.cost(task) < u64::MAX)
}

/// The cost that a scheme must stay below to take the place of edition 1's.
///
/// Where a size depends on the seed, its formula is only a mean, and a narrow gain may be a loss.
fn surely_below(earlier: &Scheme, task: &Task) -> u64 {
    let cost = earlier.cost(task);
    if cost == u64::MAX || (earlier.is_counted(task) && !task.folds_key()) {
        return cost;
    }
    let key_margin = if task.folds_key() {
        cost / FIXED_KEY_MARGIN
    } else {
        0
    };
    cost.saturating_sub(cost.isqrt() + key_margin)
}
