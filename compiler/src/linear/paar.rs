//! Paar's greedy sharing, over any field: name the pair of terms that most sums have in the same
//! ratio, and repeat.

use std::{cmp::Reverse, collections::BinaryHeap};

use lincirc_formats::{Element, Field, Vector};
use rustc_hash::FxHashMap;

use crate::{Builder, Signal};

/// A sum of distinct variables with nonzero coefficients.
pub(crate) type Row = Vec<(u32, Element)>;

/// A row is searched for pairs in stretches of at most this many terms.
const MAX_STRETCH: usize = 128;
/// The stretches are shortened until the pairs are no more than this, or than four for each term.
const PAIR_BUDGET: usize = 1 << 22;

/// `first + ratio · second`, with `first < second` and the ratio by its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pair {
    first: u32,
    second: u32,
    ratio: u32,
}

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
        let mut search = Search::new(field, &mut rows, variables);
        search.run();
        for (row, stretch) in search.stretches {
            rows[row].extend(stretch);
        }
        Self {
            rows,
            first_pair: variables,
            built: vec![None; search.pairs.len()],
            pairs: search.pairs,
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

struct Search<'a> {
    field: &'a Field,
    /// Each with its row, and sorted by variable.
    stretches: Vec<(usize, Row)>,
    /// For each variable, the stretches that have held it.
    holders: Vec<Vec<u32>>,
    depths: Vec<u32>,
    counts: FxHashMap<Pair, u32>,
    ratios: FxHashMap<Element, u32>,
    inverses: FxHashMap<Element, Element>,
    pairs: Vec<(u32, Element, u32)>,
}

impl<'a> Search<'a> {
    /// Takes from `rows` the terms whose variable is in more than one of them.
    fn new(field: &'a Field, rows: &mut [Row], variables: usize) -> Self {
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

        let (counts, ratios, inverses, pairs) = Default::default();
        let holders = vec![Vec::new(); variables];
        let mut search = Self {
            field,
            stretches: Vec::new(),
            holders,
            depths: vec![0; variables],
            counts,
            ratios,
            inverses,
            pairs,
        };
        for (index, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|&(index, _)| lengths[index] > 1)
        {
            let mut shared: Row = row.extract_if(.., |term| is_shared(term)).collect();
            shared.sort_unstable();
            for terms in shared.chunks(stretch) {
                for (place, &term) in terms.iter().enumerate() {
                    search.holders[term.0 as usize].push(search.stretches.len() as u32);
                    terms[..place]
                        .iter()
                        .for_each(|&other| _ = search.count(other, term, 1));
                }
                search.stretches.push((index, terms.to_vec()));
            }
        }
        search
    }

    fn ratio(&mut self, first: Element, second: Element) -> Element {
        if first == Element::ONE {
            return second;
        }
        self.field.mul(
            second,
            *self
                .inverses
                .entry(first)
                .or_insert_with(|| self.field.inverse(first).unwrap_or_default()),
        )
    }

    fn pair(&mut self, a: (u32, Element), b: (u32, Element)) -> Pair {
        let first = a.min(b);
        let second = a.max(b);
        let ratio = self.ratio(first.1, second.1);
        let next = self.ratios.len() as u32 + 1;
        let ratio = if ratio == Element::ONE {
            0
        } else {
            *self.ratios.entry(ratio).or_insert(next)
        };
        Pair {
            first: first.0,
            second: second.0,
            ratio,
        }
    }

    fn count(&mut self, a: (u32, Element), b: (u32, Element), change: i32) -> Pair {
        let pair = self.pair(a, b);
        let count = self.counts.entry(pair).or_default();
        *count = count.wrapping_add_signed(change);
        pair
    }

    /// The commonest first, and of those the shallowest.
    fn rank(&self, pair: Pair) -> Option<(u32, Reverse<u32>, Reverse<Pair>)> {
        let depth = self.depths[pair.first as usize].max(self.depths[pair.second as usize]);
        Some((self.counts[&pair], Reverse(depth), Reverse(pair))).filter(|&(count, ..)| count > 1)
    }

    fn run(&mut self) {
        let mut queue: BinaryHeap<_> = self
            .counts
            .keys()
            .filter_map(|&pair| self.rank(pair))
            .collect();
        while let Some((count, _, Reverse(pair))) = queue.pop() {
            lincirc_runtime::stop_if_cancelled();
            // Counts only fall after a pair is queued, so a stale entry is merely early.
            let changed = if self.counts[&pair] == count {
                self.name(pair)
            } else {
                vec![pair]
            };
            queue.extend(changed.into_iter().filter_map(|pair| self.rank(pair)));
        }
    }

    /// Puts a new variable for `pair` in every stretch that has it, and returns the pairs that this makes.
    fn name(&mut self, pair: Pair) -> Vec<Pair> {
        let variable = self.holders.len() as u32;
        let [first_holders, second_holders] =
            [pair.first, pair.second].map(|variable| &self.holders[variable as usize]);
        let candidates = if first_holders.len() < second_holders.len() {
            first_holders
        } else {
            second_holders
        }
        .clone();
        let mut made = Vec::new();
        let mut holders = Vec::new();
        let mut ratio = Element::ONE;
        for index in candidates {
            let terms = &self.stretches[index as usize].1;
            let find = |variable: u32| {
                terms
                    .binary_search_by_key(&variable, |term| term.0)
                    .ok()
                    .map(|place| terms[place])
            };
            let (Some(first), Some(second)) = (find(pair.first), find(pair.second)) else {
                continue;
            };
            if self.pair(first, second) != pair {
                continue;
            }
            ratio = self.ratio(first.1, second.1);
            self.count(first, second, -1);
            let mut terms = std::mem::take(&mut self.stretches[index as usize].1);
            terms.retain(|&term| term != first && term != second);
            for &other in &terms {
                self.count(other, first, -1);
                self.count(other, second, -1);
                made.push(self.count(other, (variable, first.1), 1));
            }
            terms.push((variable, first.1));
            self.stretches[index as usize].1 = terms;
            holders.push(index);
        }
        self.holders.push(holders);
        self.depths
            .push(1 + self.depths[pair.first as usize].max(self.depths[pair.second as usize]));
        self.pairs.push((pair.first, ratio, pair.second));
        made.sort_unstable();
        made.dedup();
        made
    }
}
