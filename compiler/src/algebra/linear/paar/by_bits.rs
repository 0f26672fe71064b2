//! Counts of pairs in a dense matrix over F_2, from the set of stretches that hold each variable.

use lincirc_formats::{Element, Field};

use super::{
    Row,
    greedy::{Counts, Pair},
};

/// Past this many stretches or variables, a table of the pairs is smaller and quicker.
const MAX_OF_EACH: usize = 4096;

pub(super) struct ByBits<'a> {
    stretches: &'a mut [Row],
    words_per_set: usize,
    /// For each variable, a bit for each stretch.
    holders: Vec<u64>,
    /// For each variable. All zero between uses.
    tallies: Vec<u32>,
}

impl<'a> ByBits<'a> {
    pub(super) fn suits(field: &Field, stretches: &[Row], variables: usize) -> bool {
        field.is_boolean() && stretches.len().max(variables) <= MAX_OF_EACH
    }

    pub(super) fn new(stretches: &'a mut [Row], variables: usize) -> Self {
        let words_per_set = stretches.len().div_ceil(64);
        let mut holders = vec![0; variables * words_per_set];
        for (index, terms) in stretches.iter().enumerate() {
            for &(variable, _) in terms {
                holders[variable as usize * words_per_set + index / 64] |= 1 << (index % 64);
            }
        }
        Self {
            stretches,
            words_per_set,
            holders,
            tallies: vec![0; variables],
        }
    }

    fn holders_of(&self, variable: u32) -> &[u64] {
        &self.holders[variable as usize * self.words_per_set..][..self.words_per_set]
    }

    fn holders_of_both(&self, pair: Pair) -> impl Iterator<Item = u64> {
        let both = self
            .holders_of(pair.first)
            .iter()
            .zip(self.holders_of(pair.second));
        both.map(|(first, second)| first & second)
    }

    /// The pairs of `second` with an earlier variable, and their counts.
    fn pairs_ending_in(&mut self, second: u32) -> Vec<(Pair, u32)> {
        let mut met = Vec::new();
        for index in members(self.holders_of(second)) {
            let earlier = self.stretches[index]
                .iter()
                .take_while(|term| term.0 < second);
            for &(first, _) in earlier {
                if self.tallies[first as usize] == 0 {
                    met.push(first);
                }
                self.tallies[first as usize] += 1;
            }
        }
        let counted = |first: u32| {
            let pair = Pair {
                first,
                second,
                ratio: 0,
            };
            (pair, std::mem::take(&mut self.tallies[first as usize]))
        };
        met.into_iter().map(counted).collect()
    }
}

/// The places of the bits that are set.
fn members(set: &[u64]) -> Vec<usize> {
    let mut places = Vec::new();
    for (index, &word) in set.iter().enumerate() {
        let mut rest = word;
        while rest != 0 {
            places.push(64 * index + rest.trailing_zeros() as usize);
            rest &= rest - 1;
        }
    }
    places
}

impl Counts for ByBits<'_> {
    fn first_pairs(&mut self) -> Vec<(Pair, u32)> {
        let variables = 0..self.tallies.len() as u32;
        variables
            .flat_map(|second| self.pairs_ending_in(second))
            .collect()
    }

    fn count(&self, pair: Pair) -> u32 {
        self.holders_of_both(pair).map(u64::count_ones).sum()
    }

    fn name(&mut self, pair: Pair) -> (Element, Vec<(Pair, u32)>) {
        let variable = self.tallies.len() as u32;
        let both: Vec<u64> = self.holders_of_both(pair).collect();
        for index in members(&both) {
            let terms = &mut self.stretches[index];
            terms.retain(|term| term.0 != pair.first && term.0 != pair.second);
            terms.push((variable, Element::ONE));
        }
        for replaced in [pair.first, pair.second] {
            let set = &mut self.holders[replaced as usize * self.words_per_set..];
            for (word, taken) in set.iter_mut().zip(&both) {
                *word &= !taken;
            }
        }
        self.holders.extend(both);
        self.tallies.push(0);
        (Element::ONE, self.pairs_ending_in(variable))
    }
}
