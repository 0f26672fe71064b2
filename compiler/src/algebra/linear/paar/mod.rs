//! Paar's greedy sharing, over any field: name the pair of terms that most sums have in the same
//! ratio, and repeat.

mod by_bits;
mod by_table;
mod greedy;
#[cfg(test)]
mod tests;

use lincirc_formats::{Element, Field, Vector};

use crate::{Builder, Signal};
use by_bits::ByBits;
use by_table::ByTable;

/// A sum of distinct variables with nonzero coefficients.
pub(crate) type Row = Vec<(u32, Element)>;

/// A row is searched for pairs in stretches of at most this many terms.
const MAX_STRETCH: usize = 128;
/// The stretches are shortened until the pairs are no more than this, or than four for each term.
const PAIR_BUDGET: usize = 1 << 22;

/// Sums of variables, some pairs of which have become variables of their own.
pub(crate) struct SharedSums {
    rows: Vec<Row>,
    /// The variables from this number on are pairs.
    first_pair: usize,
    pairs: Vec<(u32, Element, u32)>,
    built: Vec<Option<Signal>>,
}

impl SharedSums {
    /// The rows as they are.
    pub(crate) fn unshared(rows: Vec<Row>, variables: usize) -> Self {
        Self {
            rows,
            first_pair: variables,
            pairs: Vec::new(),
            built: Vec::new(),
        }
    }

    /// The rows with their common pairs named, in time about linear in their terms.
    pub(crate) fn new(field: &Field, mut rows: Vec<Row>, variables: usize) -> Self {
        let (owners, mut stretches) = take_stretches(&mut rows, variables);
        let pairs = if ByBits::suits(field, &stretches, variables) {
            greedy::name_pairs(ByBits::new(&mut stretches, variables), variables)
        } else {
            greedy::name_pairs(ByTable::new(field, &mut stretches, variables), variables)
        };
        for (row, stretch) in owners.into_iter().zip(stretches) {
            rows[row].extend(stretch);
        }
        Self {
            rows,
            first_pair: variables,
            built: vec![None; pairs.len()],
            pairs,
        }
    }

    /// Builds a row, and the pairs that it is the first to need. `given` has the variables that are no pairs.
    pub(crate) fn build(&mut self, b: &mut Builder, row: usize, given: &[Signal]) -> Signal {
        let row = std::mem::take(&mut self.rows[row]);
        let mut terms: Vec<(Element, Signal)> = Vec::with_capacity(row.len());
        for (variable, factor) in row {
            let signal = self.signal(b, variable, given);
            let opposite = b.field().neg(factor);
            terms.push(if opposite < factor {
                (opposite, b.neg(signal))
            } else {
                (factor, signal)
            });
        }
        // Terms with one coefficient are added first and scaled once.
        terms.sort_unstable();
        let mut summands = Vec::new();
        for group in terms.chunk_by(|a, b| a.0 == b.0) {
            let signals = group.iter().map(|&(_, signal)| signal);
            if group[0].0 == Element::ONE {
                summands.extend(signals);
            } else {
                let sum = b.sum(signals);
                summands.push(b.scale(group[0].0, sum));
            }
        }
        let (constants, mut summands): (Vec<_>, Vec<_>) = summands
            .into_iter()
            .partition(|signal| signal.is_constant());
        summands.push(b.sum(constants));
        b.sum(
            summands
                .into_iter()
                .filter(|&signal| signal != Signal::ZERO),
        )
    }

    fn signal(&mut self, b: &mut Builder, variable: u32, given: &[Signal]) -> Signal {
        let Some(pair) = (variable as usize).checked_sub(self.first_pair) else {
            return given[variable as usize];
        };
        // Pairs nest no deeper than a stretch is long.
        self.built[pair].unwrap_or_else(|| {
            let (first, ratio, second) = self.pairs[pair];
            let first = self.signal(b, first, given);
            let second = self.signal(b, second, given);
            let scaled = b.scale(ratio, second);
            *self.built[pair].insert(b.add(first, scaled))
        })
    }
}

/// `y = Mx`, where `rows` are those of `M`.
pub(crate) fn multiply(b: &mut Builder, rows: &[Vector], x: &[Signal]) -> Vec<Signal> {
    let sparse = rows.iter().map(|row| {
        (0..)
            .zip(row.iter())
            .filter(|(_, entry)| !entry.is_zero())
            .collect()
    });
    let mut sums = SharedSums::new(b.field(), sparse.collect(), x.len());
    (0..rows.len()).map(|row| sums.build(b, row, x)).collect()
}

/// Takes from `rows` the terms whose variable is in more than one of them.
///
/// Returns the row of each stretch, and the stretches, each sorted by variable.
fn take_stretches(rows: &mut [Row], variables: usize) -> (Vec<usize>, Vec<Row>) {
    let mut uses = vec![0u32; variables];
    rows.iter()
        .filter(|row| row.len() > 1)
        .flatten()
        .for_each(|&(variable, _)| uses[variable as usize] += 1);
    let is_shared = |term: &(u32, Element)| uses[term.0 as usize] > 1;
    let lengths: Vec<usize> = rows
        .iter()
        .map(|row| row.iter().filter(|term| is_shared(term)).count())
        .collect();
    let pairs_at = |stretch: usize| {
        lengths
            .iter()
            .map(|&length| length * length.min(stretch) / 2)
            .sum::<usize>()
    };
    let budget = PAIR_BUDGET.max(4 * lengths.iter().sum::<usize>());
    let stretch = (0..)
        .map(|halvings| MAX_STRETCH >> halvings)
        .find(|&stretch| pairs_at(stretch) <= budget)
        .unwrap_or(2);

    let mut owners = Vec::new();
    let mut stretches = Vec::new();
    for (index, row) in rows
        .iter_mut()
        .enumerate()
        .filter(|&(index, _)| lengths[index] > 1)
    {
        let mut shared: Row = row.extract_if(.., |term| is_shared(term)).collect();
        shared.sort_unstable();
        for terms in shared.chunks(stretch) {
            owners.push(index);
            stretches.push(terms.to_vec());
        }
    }
    (owners, stretches)
}
