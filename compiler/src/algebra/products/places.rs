//! The places at which a product by remainders evaluates its factors: how many there are, and which to take.

use lincirc_formats::Field;
use rustc_hash::FxHashSet;

use super::residues::{Residue, Residues};

/// Places are listed one by one, in fields of at most this many elements.
const MAX_LISTED: u64 = 1 << 14;

/// For each degree from 1, the number of places over a field of `order` elements, until they are ample for `needed` in all.
///
/// The place at infinity is not among them.
pub(super) fn counts(order: u64, needed: usize) -> Vec<usize> {
    let mut counts = vec![order.min(needed as u64) as usize];
    let total = |counts: &[usize]| {
        counts
            .iter()
            .zip(1..)
            .map(|(count, degree)| count * degree)
            .sum::<usize>()
    };
    // A degree more may be cheaper than the last one that is needed.
    while total(&counts[..counts.len() - 1]) < needed && counts[0] < needed {
        let degree = counts.len() + 1;
        let Some(elements) = order
            .checked_pow(degree as u32)
            .filter(|&elements| elements <= MAX_LISTED)
        else {
            break;
        };
        let in_subfields: usize = (1..degree)
            .filter(|&part| degree.is_multiple_of(part))
            .map(|part| part * counts[part - 1])
            .sum();
        counts.push((elements as usize - in_subfields) / degree);
    }
    counts
}

/// The cheapest numbers of places of each degree whose degrees add up to at least `needed`.
///
/// `offers` has, for each degree from 1, how many there are and what one costs.
pub(super) fn cheapest(offers: &[(usize, u64)], needed: usize) -> Option<Vec<usize>> {
    // For each total, which stops at `needed`: the least cost so far.
    let mut costs = vec![None; needed + 1];
    costs[0] = Some(0);
    let mut choices = Vec::new();
    for (&(available, each), degree) in offers.iter().zip(1..) {
        let best = |total: usize| {
            let with = |count: usize| {
                Some((
                    costs[total.saturating_sub(count * degree)]? + each * count as u64,
                    count,
                ))
            };
            (0..=available.min(total.div_ceil(degree)))
                .filter_map(with)
                .min()
        };
        let row: Vec<Option<(u64, usize)>> = (0..=needed).map(best).collect();
        costs = row.iter().map(|entry| Some(entry.as_ref()?.0)).collect();
        choices.push(row);
    }

    let mut total = needed;
    let mut counts = vec![0; offers.len()];
    for (index, row) in choices.iter().enumerate().rev() {
        counts[index] = row[total]?.1;
        total = total.saturating_sub(counts[index] * (index + 1));
    }
    Some(counts)
}

/// One point of each of `count` places, in a field of this `degree` over the subfield of `order` elements.
pub(super) fn points(
    residues: &Residues,
    base: &Field,
    order: u64,
    degree: usize,
    count: usize,
) -> Vec<Residue> {
    let mut seen = FxHashSet::default();
    let is_new_place = |point: &Residue| {
        let conjugates = std::iter::successors(Some(point.clone()), |point| {
            (degree > 1).then(|| residues.pow(point, order))
        });
        conjugates
            .take(degree)
            .take_while(|conjugate| seen.insert(conjugate.clone()))
            .count()
            == degree
    };
    // A point and its negative share their scalings.
    let with_negative = |point: Residue| {
        let negative = (!base.is_binary()).then(|| residues.neg(&point));
        [point].into_iter().chain(negative)
    };
    (0..)
        .map(|index| residues.numbered(index))
        .flat_map(with_negative)
        .filter(is_new_place)
        .take(count)
        .collect()
}
