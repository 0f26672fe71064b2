//! Edition 1. It is sealed: no line here may change what it chooses.

use lincirc_formats::Result;

use super::{
    Rules,
    contest::{Candidate, Contest},
};
use crate::{
    codes::{Grid, accumulate_code, layers},
    request::{Method, Purpose, Request},
    schemes::{
        block_matrices::Matrix, block_polynomials::KeyPolynomial, dense::Dense,
        sampled::SampledSearch, toeplitz::Toeplitz, *,
    },
};

pub(super) const RULES: Rules = Rules {
    pricing,
    admits,
    resolve_lists,
    default_list_size: |_, _| None,
    cheapest: |request, task, budget| cheapest(task, request.method, budget),
    measures_depth_beside: None,
    has_bundles: false,
    base_codes: &[&CODES],
};

#[rustfmt::skip]
const CANDIDATES: &[Candidate] = &[
    (Method::Dense, dense::meets, |_| Certified::certain(Scheme::Dense(Dense {}))),
    (Method::Toeplitz, Task::has_rank_one, |_| Certified::certain(Scheme::Toeplitz(Toeplitz {}))),
    (Method::Poly, |task| task.is_hash, |goal| Certified::certain(horner::scheme(goal.task))),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &CODES)),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &BY_WEIGHTS)),
    (Method::Sparse, sampled::suits, |goal| SAMPLED.run(goal)),
];

#[rustfmt::skip]
const ON_BLOCKS: &[Candidate] = &[
    (Method::Blocks, Matrix::meets, |goal| BLOCKS.run::<Matrix>(goal)),
    (Method::Blocks, KeyPolynomial::meets, |goal| BLOCKS.run::<KeyPolynomial>(goal)),
];

pub(super) const CODES: CodeSearch = CodeSearch {
    ladder: &[0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36, 48],
    usual_layers: [5, 3],
    outer_codes: &[],
    max_outer_codes: 0,
    min_dimension_for_outer: 0,
    #[rustfmt::skip]
    neighbours: Neighbours::Layers(&[
        [-1, -1], [1, 1], [-1, 0], [0, -1], [1, 0], [0, 1], [-1, 1], [1, -1], [-2, -2], [-3, -3], [3, 3], [-5, -5], [0, 0],
    ]),
    rough_precision: 4096,
    precision: 4096,
    tiny_dimension: 16,
    min_of_ideal: 0.99,
    safe_of_ideal: 1.06,
    max_growth: 16,
    room_for_security: 4096,
    scout: None,
    grid: Grid::Buckets,
    thins_first: false,
    is_thorough: false,
};

const BY_WEIGHTS: CodeSearch = CodeSearch {
    grid: Grid::Weights,
    ..CODES
};

pub(super) const SAMPLED: SampledSearch = SampledSearch {
    codes: &CODES,
    // Ten copies are left out: they trade gates for products, which per symbol should not rise with the length.
    quarters: &[
        20, 16, 12, 24, 14, 10, 8, 28, 32, 6, 48, 64, 96, 160, 320, 1024,
    ],
    patience: 2,
    gives_up_early: false,
    precision: 1024,
};

pub(super) const BLOCKS: BlockSearch = BlockSearch {
    codes: &CODES,
    // Over F_2 the even ones up to 16 have products with few ANDs.
    sizes: &[1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 48, 64],
    skips_diagonal: false,
    ranking_layers: [3, 3],
    max_polynomial_bits: 24.0,
    max_polynomial_symbols: 16,
    zero_shares: 200,
    grid_allowance: 0.98,
};

/// Blocks have to win by one part in this many. Short of that they only trade products for sums.
const BLOCKS_MARGIN: u64 = 200;

pub(super) fn cheapest(task: &Task, method: Method, budget: f64) -> Result<Certified> {
    let mut contest = Contest::new(task, method, budget);
    contest.enter(CANDIDATES);
    // The rough price of a fixed key would favour blocks where they cost more.
    if method != Method::Auto || task.pricing.key == KeyPrice::Port {
        contest.ceiling -= contest.ceiling / BLOCKS_MARGIN;
        contest.enter(ON_BLOCKS);
    }
    contest.finish()
}

pub(super) fn pricing(request: &Request) -> Pricing {
    Pricing {
        key: match request.purpose {
            Purpose::Universal | Purpose::Seeded => KeyPrice::Port,
            Purpose::Protocol => KeyPrice::Rough,
        },
        max_counted_gates: 0,
        blocks_by_horner: true,
    }
}

fn admits(scheme: &Scheme) -> Checked {
    let Some(codes) = scheme.codes() else {
        return meeting(matches!(
            scheme,
            Scheme::Dense(_) | Scheme::Toeplitz(_) | Scheme::Polynomial(_)
        ));
    };
    let is_on_blocks = matches!(
        scheme,
        Scheme::BlockMatrices(_) | Scheme::BlockPolynomials(_) | Scheme::BaseCode(_)
    );
    let is_sparse = matches!(scheme, Scheme::Diagonal(_) | Scheme::Sampled(_));
    require(
        is_on_blocks || is_sparse,
        "edition 1 has no such construction",
    )?;
    // A key's family names a code by its length and layers alone.
    let is_accumulate_code =
        |code| code == &accumulate_code(codes.length, layers(code), &codes.scalars);
    let [first, second] = &codes.stages;
    let are_all = is_accumulate_code(first)
        && (matches!(scheme, Scheme::BaseCode(_)) || is_accumulate_code(second));
    require(are_all, "edition 1 has only accumulate codes")
}

fn resolve_lists(request: &Request, task: &Task) -> Result<Request> {
    Ok(Request {
        t: Request::t_for_list_size(&task.field, request.list_size.unwrap_or(1)),
        list_size: None,
        ..request.clone()
    })
}
