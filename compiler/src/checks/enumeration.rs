//! Uniformity by counting the outputs under every key, for a hash that is not affine in its key.

use lincirc_formats::{Result, Vector};
use lincirc_runtime::Randomness;

use super::{
    Coverage, Finding,
    oracle::{Family, numbered, power},
    tuples::{KIND_COUNT, Tuples},
};
use crate::algebra::log::{self, exp};

/// The most outputs that are kept: one for each input and key.
const MAX_TABLE: f64 = 6e7;
const KEYS_AT_ONCE: usize = 1 << 12;
/// About the nanoseconds that it takes to make a key and read its output, and to count one output.
const ROW_COST: f64 = 150.0;
const COUNT_COST: f64 = 1.5;

/// `None` if the budget does not reach every key on every input.
pub(super) fn check(
    family: &Family<'_>,
    t: usize,
    budget: f64,
    random: &mut Randomness,
) -> Result<Option<Finding>> {
    let field = family.field();
    let size = Tuples::size_for(field, family.inputs, t, false);
    let [points, keys, values] =
        [family.inputs, family.key_width, family.outputs].map(|width| power(field, width));
    let tuples = exp(log::choose(points, size as f64)).round();
    let affordable = budget / (keys * size as f64 * COUNT_COST);
    let is_too_much =
        points * keys > MAX_TABLE || points * keys * (family.oracle.row_cost() + ROW_COST) > budget;
    // A key that is too short is refuted without this.
    if is_too_much
        || affordable < tuples.min(KIND_COUNT as f64)
        || family.key_width < size * family.outputs
    {
        return Ok(None);
    }

    let table = tabulate(family, points as usize, keys as usize)?;
    let is_uniform = |tuple: &[usize]| {
        let mut counts = vec![0u32; (values as usize).pow(size as u32)];
        let outcome = |key: usize| {
            tuple.iter().fold(0, |all, &point| {
                all * values as usize + table[point][key] as usize
            })
        };
        (0..keys as usize).for_each(|key| counts[outcome(key)] += 1);
        counts.iter().all(|&count| count == counts[0])
    };
    let (coverage, scope, fault) = if tuples <= affordable {
        let first = Some((0..size).collect());
        let mut all = std::iter::successors(first, |tuple: &Vec<usize>| {
            next_subset(tuple, points as usize)
        });
        (
            Coverage::Exhaustive,
            format!("all {tuples}"),
            all.find(|tuple| !is_uniform(tuple)),
        )
    } else {
        let kinds = Tuples {
            field,
            width: family.inputs,
            size,
            independent: false,
        };
        let draw = |round| {
            kinds
                .draw(round, random)
                .iter()
                .map(|x| number(family, x))
                .collect::<Vec<_>>()
        };
        let fault = (0..affordable as usize)
            .map(draw)
            .find(|tuple| !is_uniform(tuple));
        (
            Coverage::Sampled,
            format!("{} of the {tuples}", affordable as usize),
            fault,
        )
    };

    let detail = format!("counted under all {keys} keys, on {scope} sets of inputs of size {size}");
    let finding = Finding::passed("uniformity", coverage, detail);
    Ok(Some(match fault {
        None => finding,
        Some(tuple) => {
            let named = |(&point, place): (&usize, usize)| {
                (
                    format!("x{place}"),
                    numbered(field, family.inputs, point as u64),
                )
            };
            let detail = "under all keys, some outputs on these inputs come more often than others";
            finding.refuted(detail, field, tuple.iter().zip(1..).map(named))
        }
    }))
}

/// The inverse of [`numbered`].
fn number(family: &Family<'_>, value: &Vector) -> usize {
    let base = power(family.field(), 1) as usize;
    value
        .iter()
        .rev()
        .fold(0, |number, digit| number * base + digit.limbs()[0] as usize)
}

/// By input and key, the number of the output.
fn tabulate(family: &Family<'_>, points: usize, keys: usize) -> Result<Vec<Vec<u32>>> {
    let field = family.field();
    lincirc_formats::limits::check_memory("this check", 4 * (points * keys) as u64)?;
    let mut table = vec![Vec::new(); points];
    for first in (0..keys).step_by(KEYS_AT_ONCE) {
        let some = first..keys.min(first + KEYS_AT_ONCE);
        let values = Vector::concat(
            field,
            some.clone()
                .map(|key| numbered(field, family.key_width, key as u64)),
        );
        for (point, row) in table.iter_mut().enumerate() {
            let outputs = family.ask(
                some.len(),
                &numbered(field, family.inputs, point as u64),
                &values,
            )?;
            row.extend(outputs.iter().map(|output| number(family, output) as u32));
        }
    }
    Ok(table)
}

/// The next subset of `0..points` of the same size.
fn next_subset(subset: &[usize], points: usize) -> Option<Vec<usize>> {
    let place = (0..subset.len()).rfind(|&place| subset[place] + subset.len() - place < points)?;
    Some(
        subset[..place]
            .iter()
            .copied()
            .chain(subset[place] + 1..)
            .take(subset.len())
            .collect(),
    )
}
