//! The candidates on random codes, and the parameters of their searches.

use crate::{
    codes::Grid,
    editions::{contest::Candidate, first, second},
    request::Method,
    schemes::{
        block_matrices::Matrix,
        block_polynomials::{KeyChain, KeyPolynomial},
        forms::FormsSearch,
        sampled::SampledSearch,
        *,
    },
};

#[rustfmt::skip]
pub(super) const ON_CODES: &[Candidate] = &[
    (Method::Sparse, Task::has_rank_one, on_diagonal),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &PLAIN_DIAGONAL)),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &BY_WEIGHTS)),
    (Method::Sparse, forms::meets_paired, |goal| FORMS.run(goal, true)),
    (Method::Sparse, forms::meets, |goal| FORMS.run(goal, false)),
    (Method::Sparse, sampled::suits, |goal| SAMPLED.run(goal)),
    (Method::Sparse, sampled::suits, plainly_sampled),
    (Method::Blocks, Matrix::meets, |goal| BLOCKS.run::<Matrix>(goal)),
    (Method::Blocks, chain_saves_much, |goal| on_blocks(goal, &ROUGH_BLOCKS)),
    (Method::Blocks, layouts_matter, |goal| on_blocks(goal, &BLOCKS)),
    (Method::Blocks, layouts_matter, on_plain_blocks),
];

pub(super) const fn sharp(search: CodeSearch) -> CodeSearch {
    CodeSearch {
        grid: Grid::SharpBuckets,
        ..search
    }
}

const fn scouted(search: CodeSearch, slack: f64) -> CodeSearch {
    let layers = &[3, 4, 2, 5, 7, 1, 10, 0, 22];
    CodeSearch {
        scout: Some(Scout { layers, slack }),
        precision: 1 << 16,
        thins_first: true,
        is_thorough: true,
        ..sharp(search)
    }
}

/// Its codes are the shortest, so early layers gain most over plain ones.
const DIAGONAL: CodeSearch = scouted(second::CODES, 1.6);
/// With no outer code the length can be less, which pays where multiplications are expensive.
const PLAIN_DIAGONAL: CodeSearch = scouted(first::CODES, 1.03);
const BY_WEIGHTS: CodeSearch = CodeSearch {
    grid: Grid::Weights,
    thins_first: false,
    ..PLAIN_DIAGONAL
};

const FORMS: FormsSearch = FormsSearch {
    codes: &DIAGONAL,
    model_error: 1.15,
    ..second::FORMS
};

const SAMPLED: SampledSearch = SampledSearch {
    codes: &DIAGONAL,
    gives_up_early: true,
    precision: u64::MAX,
    ..first::SAMPLED
};

/// An outer code can cost more than it saves.
const PLAINLY_SAMPLED: SampledSearch = SampledSearch {
    codes: &PLAIN_DIAGONAL,
    ..SAMPLED
};

const BLOCKS: BlockSearch = BlockSearch {
    codes: &scouted(second::CODES, 1.2),
    ..second::BLOCKS
};

const PLAIN_BLOCKS: BlockSearch = BlockSearch {
    codes: &scouted(first::CODES, 1.0),
    ..BLOCKS
};

/// It changes only the numbers of layers.
const ROUGH_BLOCKS: BlockSearch = BlockSearch {
    codes: &CodeSearch {
        neighbours: first::CODES.neighbours,
        is_thorough: false,
        ..scouted(second::CODES, 1.0)
    },
    ..BLOCKS
};

/// If so, the best layouts are far from the usual ones, and the way there may start above the ceiling.
fn is_lopsided(task: &Task) -> bool {
    const MIN_RATIO: usize = 4;
    task.inputs.max(task.outputs) / task.inputs.min(task.outputs) >= MIN_RATIO
}

fn on_diagonal(goal: Goal<'_>) -> Option<Certified> {
    const MIN_LONGER: usize = 256;
    const SEARCH: CodeSearch = scouted(second::CODES, 1.0);
    let task = goal.task;
    match is_lopsided(task) && task.inputs.max(task.outputs) >= MIN_LONGER {
        true => diagonal::search(raised(goal, 1.75), &SEARCH),
        false => diagonal::search(goal, &DIAGONAL),
    }
}

fn on_plain_blocks(goal: Goal<'_>) -> Option<Certified> {
    match is_lopsided(goal.task) && !goal.task.has_rank_one() {
        true => on_blocks(raised(goal, 1.25), &PLAIN_BLOCKS),
        false => on_blocks(goal, &PLAIN_BLOCKS),
    }
}

/// Its search gives the shorter side fewer layers only once it has some plan, which may be above the ceiling.
fn plainly_sampled(goal: Goal<'_>) -> Option<Certified> {
    match goal.task.inputs == goal.task.outputs {
        true => PLAINLY_SAMPLED.run(goal),
        false => PLAINLY_SAMPLED.run(raised(goal, 1.25)),
    }
}

/// The contest still drops a result that does not beat its own ceiling.
fn raised(goal: Goal<'_>, factor: f64) -> Goal<'_> {
    let ceiling = (goal.ceiling as f64 * factor) as u64;
    Goal { ceiling, ..goal }
}

fn on_blocks(goal: Goal<'_>, search: &BlockSearch) -> Option<Certified> {
    match KeyChain::may_pay(goal.task) {
        true => search.run_either::<KeyPolynomial, KeyChain>(goal),
        false => search.run::<KeyPolynomial>(goal),
    }
}

fn layouts_matter(task: &Task) -> bool {
    KeyPolynomial::meets(task) && !chain_saves_much(task)
}

/// Whether a chain saves more on each symbol than two codes cost. Then the products are most of the cost.
fn chain_saves_much(task: &Task) -> bool {
    const CODE_GATES_PER_SYMBOL: u64 = 20;
    /// For a shorter side, a layout decides the length of the codes too.
    const MIN_SIDE: usize = 256;
    let saving = || {
        let [polynomial, chain] = [KeyPolynomial::measures, KeyChain::measures]
            .map(|measures| task.cost(measures(task, 1, task.folds_key()).size));
        polynomial.saturating_sub(chain)
    };
    task.inputs.min(task.outputs) >= MIN_SIDE
        && task.max_depth.is_none()
        && KeyChain::may_pay(task)
        && saving() > CODE_GATES_PER_SYMBOL
}

#[test]
fn thinning_drops_no_code_that_the_search_would_take() {
    use crate::{editions::task_of, request::Request};

    let whole = CodeSearch {
        thins_first: false,
        ..DIAGONAL
    };
    for (size, k, r) in [("2", 700, 700), ("2", 30_000, 200), ("3", 90, 400)] {
        let field = size.parse().unwrap();
        let task = task_of(&Request::luof(k, r, 1).field(&field)).unwrap();
        let goal = Goal {
            task: &task,
            scalars: &field,
            budget: -28.0,
            ceiling: u64::MAX,
        };
        let [thinned, whole] =
            [&DIAGONAL, &whole].map(|search| diagonal::search(goal, search).unwrap().scheme);
        assert_eq!(thinned, whole);
    }
}
