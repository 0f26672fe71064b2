//! The candidates that cannot fail, and the rules of thumb for which of them to price.

use std::ops::RangeInclusive;

use crate::{
    editions::{contest::Candidate, second},
    request::Method,
    schemes::{chain::Chain, dense::Dense, fourier::Fourier, *},
};

#[rustfmt::skip]
pub(super) const CERTAIN: &[Candidate] = &[
    (Method::Toeplitz, fourier_leads, |_| Certified::certain(Scheme::Fourier(Fourier {}))),
    (Method::Transform, Task::has_rank_one, cheapest_transform),
    (Method::Chain, chain::meets, cheapest_chain),
    (Method::Transform, |task| transform::meets(task) && !task.has_rank_one(), cheapest_transform),
    (Method::Dense, dense::meets, |_| Certified::certain(Scheme::Dense(Dense {}))),
    (Method::Toeplitz, Task::has_rank_one, cheapest_toeplitz),
    (Method::Poly, polynomials::meets, cheapest_polynomials),
    (Method::Poly, |task| task.is_hash && task.t > 2, by_horner),
];

const SHORTLIST: Shortlist = Shortlist {
    cost_overstated: 1.1,
    depth_overstated: 1.6,
    small_gates: 5_000,
    small_cost_overstated: 2.0,
    length: 4,
};

/// Over F_2, the products of edition 2 beat the transform up to so many bits for each unit that an AND costs, within this range.
const MONOMIAL_BITS_PER_WEIGHT: u64 = 4;
const MONOMIAL_BITS: [u64; 2] = [96, 2048];
/// In a field of this many bits, a modulus saves a product nothing.
const MIN_LARGE_BITS: usize = 8;

/// The shortest factors that its products can have. A map of rank 1 can be cut into square tiles.
pub(super) fn factor_width(task: &Task) -> usize {
    match task.has_rank_one() {
        true => task.inputs.min(task.outputs),
        false => task.inputs,
    }
}

/// Whether a Fourier transform has the fewest products, and far fewer gates than the other ways to those.
fn fourier_leads(task: &Task) -> bool {
    const MIN_WIDTH: usize = 33;
    fourier::meets(task) && factor_width(task) >= MIN_WIDTH && task.max_depth.is_none()
}

fn monomials_may_pay(task: &Task, width: usize) -> bool {
    let [least, most] = MONOMIAL_BITS;
    let widest = match task.max_depth {
        Some(_) => most,
        None => (MONOMIAL_BITS_PER_WEIGHT * task.objective.cost(0, 1)).clamp(least, most),
    };
    !task.field.is_boolean() || (width as u64 <= widest && !bytes_lead(task, width))
}

/// Whether the transform on bytes is so near the fewest ANDs that remainders, which are slow to price, cannot make up for their sums.
fn bytes_lead(task: &Task, width: usize) -> bool {
    const WIDTHS: RangeInclusive<usize> = 385..=1024;
    const MAX_WEIGHT: u64 = 1000;
    let is_plain = task.has_rank_one() && !task.folds_key() && task.max_depth.is_none();
    is_plain && WIDTHS.contains(&width) && task.objective.cost(0, 1) <= MAX_WEIGHT
}

/// Whether an older construction is worth pricing, on factors of this width.
fn older_may_pay(goal: Goal<'_>, width: usize) -> bool {
    let task = goal.task;
    let is_needed = goal.ceiling == u64::MAX || task.max_depth.is_some();
    is_needed || monomials_may_pay(task, width) || constants_may_pay(task, width)
}

/// Under a fixed key, the older products by a constant beat the transform's where one side is short.
fn constants_may_pay(task: &Task, width: usize) -> bool {
    const MAX_SIDE_IF_LINEAR: usize = 320;
    const MAX_SIDE_WITH_POWERS: usize = 24;
    let max_side = match task.linear_rank() {
        Some(_) => MAX_SIDE_IF_LINEAR,
        None => MAX_SIDE_WITH_POWERS,
    };
    let is_short = task.inputs.min(task.outputs) <= max_side;
    task.folds_key() && is_short && width as u64 <= MONOMIAL_BITS[1]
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

/// Under a fixed key or above F_2, the polynomial of edition 1 can fold to less than any other.
fn by_horner(goal: Goal<'_>) -> Option<Certified> {
    let task = goal.task;
    let may_win = task.folds_key() || !task.field.is_boolean();
    let scheme = (may_win && older_may_pay(goal, task.inputs)).then(|| horner::scheme(task))?;
    second::can_stay(&scheme, task).then(|| Certified::certain(scheme))?
}

/// The fields that hold the input, and in which this many products may cost less than the ceiling.
fn fields(goal: Goal<'_>, products: usize) -> Vec<Arithmetic> {
    /// Over F_2, a field is at most twice as wide as the input or as this.
    const MIN_WIDEST: usize = 256;
    /// A wider transform is slow to price, and its products take about this many times their least cost, or more.
    const MAX_QUICK_BITS: usize = 1 << 15;
    const LONG_PRODUCT_FACTOR: usize = 5;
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
        let is_long =
            task.field.is_boolean() && field.width() > MAX_QUICK_BITS && task.max_depth.is_none();
        let factor = if is_long { LONG_PRODUCT_FACTOR } else { 1 };
        !is_too_wide && least_cost(task, factor * products, field.width()) < goal.ceiling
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
    if fourier_leads(task) && goal.ceiling < u64::MAX {
        return None;
    }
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
