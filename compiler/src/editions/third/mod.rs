//! Edition 3: the candidates of edition 2, with transforms, chains and the explicit code. Its searches give up early where they cannot win.

use lincirc_formats::{ErrorKind, Result};

use super::{
    Rules,
    contest::{Candidate, Contest},
    first, second,
};
use crate::{
    codes::Grid,
    request::{Family, Method, Request},
    schemes::{
        block_matrices::Matrix,
        block_polynomials::{KeyChain, KeyPolynomial},
        chain::Chain,
        dense::Dense,
        explicit::{ExplicitSearch, Graphs},
        forms::FormsSearch,
        sampled::SampledSearch,
        *,
    },
};

pub(super) const RULES: Rules = Rules {
    admits: |_| Ok(()),
    cheapest,
    measures_depth_first: true,
    has_bundles: true,
    ..second::RULES
};

#[rustfmt::skip]
const CERTAIN: &[Candidate] = &[
    (Method::Transform, Task::has_rank_one, cheapest_transform),
    (Method::Chain, chain::meets, cheapest_chain),
    (Method::Transform, |task| transform::meets(task) && !task.has_rank_one(), cheapest_transform),
    (Method::Dense, dense::meets, |_| Certified::certain(Scheme::Dense(Dense {}))),
    (Method::Toeplitz, Task::has_rank_one, cheapest_toeplitz),
    (Method::Poly, polynomials::meets, cheapest_polynomials),
    (Method::Poly, |task| task.is_hash && task.t > 2, by_horner),
];

#[rustfmt::skip]
const ON_CODES: &[Candidate] = &[
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &DIAGONAL, Grid::Buckets)),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &PLAIN_DIAGONAL, Grid::Buckets)),
    (Method::Sparse, Task::has_rank_one, |goal| diagonal::search(goal, &PLAIN_DIAGONAL, Grid::Weights)),
    (Method::Sparse, forms::meets_paired, |goal| FORMS.run(goal, true)),
    (Method::Sparse, forms::meets, |goal| FORMS.run(goal, false)),
    (Method::Sparse, sampled::suits, |goal| SAMPLED.run(goal)),
    (Method::Sparse, sampled::suits, |goal| PLAINLY_SAMPLED.run(goal)),
    (Method::Blocks, Matrix::meets, |goal| BLOCKS.run::<Matrix>(goal)),
    (Method::Blocks, KeyChain::may_pay, |goal| BLOCKS.run::<KeyChain>(goal)),
    (Method::Blocks, |task| KeyPolynomial::meets(task) && !repeats_second(task), |goal| BLOCKS.run::<KeyPolynomial>(goal)),
];

const fn scouted(search: CodeSearch, slack: f64) -> CodeSearch {
    let layers = &[3, 4, 2, 5, 7, 1, 10, 0, 22];
    CodeSearch {
        scout: Some(Scout { layers, slack }),
        precision: 1 << 16,
        ..search
    }
}

/// Its codes are the shortest, so early layers gain most over plain ones.
const DIAGONAL: CodeSearch = scouted(second::CODES, 1.6);
/// With no outer code the length can be less, which pays where multiplications are expensive.
const PLAIN_DIAGONAL: CodeSearch = scouted(first::CODES, 1.03);

const FORMS: FormsSearch = FormsSearch {
    model_error: 1.15,
    ..second::FORMS
};

const SAMPLED: SampledSearch = SampledSearch {
    codes: &second::CODES,
    gives_up_early: true,
    precision: u64::MAX,
    ..first::SAMPLED
};

/// An outer code can cost more than it saves.
const PLAINLY_SAMPLED: SampledSearch = SampledSearch {
    codes: &first::CODES,
    ..SAMPLED
};

const BLOCKS: BlockSearch = BlockSearch {
    codes: &scouted(second::CODES, 1.2),
    ..second::BLOCKS
};

const SHORTLIST: Shortlist = Shortlist {
    cost_overstated: 1.1,
    depth_overstated: 1.6,
    small_gates: 5_000,
    small_cost_overstated: 2.0,
    length: 4,
};

#[rustfmt::skip]
pub(crate) const EXPLICIT: ExplicitSearch = ExplicitSearch {
    graphs: &[
        Graphs { distance: [1, 16], primes: [61, 61], load: 33, checks: 9, group: 3 },
        Graphs { distance: [1, 2], primes: [1021, 397], load: 327, checks: 40, group: 8 },
        Graphs { distance: [1, 2], primes: [4093, 601], load: 1580, checks: 92, group: 17 },
        Graphs { distance: [2, 3], primes: [1021, 3557], load: 191, checks: 47, group: 4 },
        Graphs { distance: [2, 3], primes: [2029, 6761], load: 499, checks: 122, group: 4 },
        Graphs { distance: [3, 4], primes: [4093, 3517], load: 524, checks: 57, group: 9 },
    ],
    min_bits_for_graphs: 1 << 18,
    on_block: |task| {
        let mut contest = Contest::new(task, Method::Auto, 0.0);
        contest.enter(CERTAIN);
        Some(contest.leader?.scheme)
    },
};

/// Up to this many symbols the circuits that cannot fail go first. They often win, and their cost then spares the other searches.
const MAX_SHORT: usize = 1024;
/// Over F_2, the products of edition 2 beat the transform up to so many bits for each unit that an AND costs, within this range.
const MONOMIAL_BITS_PER_WEIGHT: u64 = 4;
const MONOMIAL_BITS: [u64; 2] = [96, 2048];
/// In a field of this many bits, a modulus saves a product nothing.
const MIN_LARGE_BITS: usize = 8;

fn cheapest(request: &Request, task: &Task, budget: f64) -> Result<Certified> {
    // Its graphs never win, and without them it all but repeats the transform. So it must be named.
    if request.method == Method::Explicit {
        return explicit(request.family, task);
    }
    let mut contest = Contest::new(task, request.method, budget);
    let lists = match factor_width(task) <= MAX_SHORT || !task.field.is_boolean() {
        true => [CERTAIN, ON_CODES],
        false => [ON_CODES, CERTAIN],
    };
    lists.into_iter().for_each(|list| contest.enter(list));
    if repeats_second(task) {
        let scalars = contest.scalars_of(Method::Blocks);
        let is_promising = |scalars| BLOCKS.is_promising::<KeyPolynomial>(contest.goal(scalars));
        if scalars.iter().any(is_promising) {
            contest.offer(second::cheapest(request, task, budget).ok());
        }
    }
    contest.finish()
}

fn explicit(family: Family, task: &Task) -> Result<Certified> {
    let (distance, block) = match family {
        Family::BaseCode {
            distance, block, ..
        } => (Some(distance), block),
        _ => (None, None),
    };
    let Some(found) = EXPLICIT.run(task, distance).and_then(Certified::certain) else {
        let why = match task.field.is_boolean() {
            true => "it has no parameters for this length at this distance or t",
            false => "it is only over F_2",
        };
        let remedy = match family {
            Family::BaseCode { .. } => "use the method auto",
            _ => {
                "use the method chain for a hash, and transform or dense otherwise, which cannot fail either"
            }
        };
        let cause = format!("the explicit method cannot meet this request: {why}");
        return Err(ErrorKind::Unsupported
            .error(cause, remedy)
            .concerning("method"));
    };
    match found.scheme.block_code(task).zip(block) {
        Some((code, asked)) if code.block != asked => {
            let cause = format!(
                "the explicit code of this length and distance has blocks of {}",
                code.block
            );
            Err(ErrorKind::Unsupported
                .error(cause, "leave the block out")
                .concerning("block"))
        }
        _ => Ok(found),
    }
}

/// For polynomials on blocks over these fields, where the search starts can change its result by several percent.
/// So it is run just as edition 2 runs it.
fn repeats_second(task: &Task) -> bool {
    task.is_hash && task.t > 2 && !task.field.is_boolean()
}

/// The shortest factors that its products can have. A map of rank 1 can be cut into square tiles.
fn factor_width(task: &Task) -> usize {
    match task.has_rank_one() {
        true => task.inputs.min(task.outputs),
        false => task.inputs,
    }
}

fn monomials_may_pay(task: &Task, width: usize) -> bool {
    let [least, most] = MONOMIAL_BITS;
    let widest = match task.max_depth {
        Some(_) => most,
        None => (MONOMIAL_BITS_PER_WEIGHT * task.objective.cost(0, 1)).clamp(least, most),
    };
    !task.field.is_boolean() || width as u64 <= widest
}

/// Whether an older construction is worth pricing, on factors of this width.
fn older_may_pay(goal: Goal<'_>, width: usize) -> bool {
    goal.ceiling == u64::MAX || goal.task.max_depth.is_some() || monomials_may_pay(goal.task, width)
}

fn cheapest_toeplitz(goal: Goal<'_>) -> Option<Certified> {
    older_may_pay(goal, factor_width(goal.task)).then(|| second::cheapest_toeplitz(goal))?
}

fn cheapest_polynomials(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    let is_beaten =
        task.has_rank_one() && task.field.bits() >= MIN_LARGE_BITS && goal.ceiling < u64::MAX;
    (!is_beaten && older_may_pay(goal, task.inputs)).then(|| second::cheapest_polynomials(goal))?
}

/// Under a fixed key, the polynomial of edition 1 can fold to less than any other.
fn by_horner(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    let scheme =
        (task.folds_key() && older_may_pay(goal, task.inputs)).then(|| horner::scheme(task))?;
    second::can_stay(&scheme, task).then(|| Certified::certain(scheme))?
}

/// The fields that hold the input, and in which this many products may cost less than the ceiling.
fn fields(goal: Goal<'_>, products: usize) -> Vec<Arithmetic> {
    /// Over F_2, a field is at most twice as wide as the input or as this.
    const MIN_WIDEST: usize = 256;
    let task = goal.task;
    let mut fields = cantor_fields(task);
    if monomials_may_pay(task, task.inputs) {
        fields.extend(monomial_fields(task, |degree| {
            second::recipes(task, degree)
        }));
    }
    fields.retain(|field| {
        let is_too_wide =
            task.field.is_boolean() && field.width() > 2 * task.inputs.max(MIN_WIDEST);
        !is_too_wide && least_cost(task, products, field.width()) < goal.ceiling
    });
    fields
}

/// Each product has three transforms on twice its width, of which sharing leaves about two.
fn least_cost(task: &Task, products: usize, width: usize) -> u64 {
    let length = task.inputs.max(task.outputs);
    let elements = products as u64 * length as u64;
    let mults = if task.folds_key() { 0 } else { elements };
    task.objective
        .cost(2 * elements * u64::from(width.min(length).ilog2()), mults)
}

fn cheapest_of(goal: Goal<'_>, mut schemes: Vec<Scheme>) -> Option<Certified> {
    schemes.retain(|scheme| scheme.check(goal.task).is_ok());
    SHORTLIST.cheapest(goal, schemes)
}

fn cheapest_transform(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    let powers = task.linear_rank().unwrap_or(task.t - 1);
    let mut schemes = Vec::new();
    let mut fields = fields(goal, powers);
    if powers <= 1 {
        // Tiles need no field, and may be as short as the shorter side.
        let side = task.inputs.min(task.outputs);
        fields.retain(|field| matches!(field, Arithmetic::Monomial { .. }));
        if side < task.inputs && monomials_may_pay(task, side) {
            let square = Task {
                inputs: side,
                ..task.clone()
            };
            fields.extend(monomial_fields(&square, |degree| {
                second::recipes(task, degree)
            }));
        }
        if task.field.is_boolean() && least_cost(task, 2 * powers, side) < goal.ceiling {
            schemes = transform::tilings(task);
        }
    }
    schemes.extend(
        fields
            .into_iter()
            .flat_map(|field| transform::in_field(task, field)),
    );
    cheapest_of(goal, schemes)
}

fn cheapest_chain(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    // Its one product would only add the key's transform to those of the transform.
    if task.has_rank_one() && goal.ceiling < u64::MAX {
        return None;
    }
    let mut polynomials = chain::polynomials(task);
    if task.max_depth.is_none() {
        polynomials.truncate(1);
    }
    let in_field = |arithmetic| {
        polynomials.iter().map(move |&polynomial| {
            Scheme::Chain(Chain {
                polynomial,
                arithmetic,
            })
        })
    };
    cheapest_of(
        goal,
        fields(goal, task.t / 2)
            .into_iter()
            .flat_map(in_field)
            .collect(),
    )
}
