//! Counts of pairs in a hash table, for any field and any number of variables.

use lincirc_formats::{Element, Field};
use rustc_hash::FxHashMap;

use super::{
    Row,
    greedy::{Counts, Pair},
};

pub(super) struct ByTable<'a> {
    field: &'a Field,
    stretches: &'a mut [Row],
    /// For each variable, the stretches that have held it.
    holders: Vec<Vec<u32>>,
    counts: FxHashMap<Pair, u32>,
    ratios: FxHashMap<Element, u32>,
    inverses: FxHashMap<Element, Element>,
}

impl<'a> ByTable<'a> {
    pub(super) fn new(field: &'a Field, stretches: &'a mut [Row], variables: usize) -> Self {
        let mut table = Self {
            field,
            stretches: &mut [],
            holders: vec![Vec::new(); variables],
            counts: FxHashMap::default(),
            ratios: FxHashMap::default(),
            inverses: FxHashMap::default(),
        };
        for (index, terms) in (0..).zip(&*stretches) {
            for (place, &term) in terms.iter().enumerate() {
                table.holders[term.0 as usize].push(index);
                for &other in &terms[..place] {
                    table.change_count(other, term, 1);
                }
            }
        }
        table.stretches = stretches;
        table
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

    fn change_count(&mut self, a: (u32, Element), b: (u32, Element), change: i32) -> Pair {
        let pair = self.pair(a, b);
        let count = self.counts.entry(pair).or_default();
        *count = count.wrapping_add_signed(change);
        pair
    }
}

impl Counts for ByTable<'_> {
    fn first_pairs(&mut self) -> Vec<(Pair, u32)> {
        let counted = self.counts.iter().map(|(&pair, &count)| (pair, count));
        counted.filter(|&(_, count)| count > 1).collect()
    }

    fn count(&self, pair: Pair) -> u32 {
        self.counts[&pair]
    }

    fn name(&mut self, pair: Pair) -> (Element, Vec<(Pair, u32)>) {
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
            let terms = &self.stretches[index as usize];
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
            self.change_count(first, second, -1);
            let mut terms = std::mem::take(&mut self.stretches[index as usize]);
            terms.retain(|&term| term != first && term != second);
            for &other in &terms {
                self.change_count(other, first, -1);
                self.change_count(other, second, -1);
                made.push(self.change_count(other, (variable, first.1), 1));
            }
            terms.push((variable, first.1));
            self.stretches[index as usize] = terms;
            holders.push(index);
        }
        self.holders.push(holders);
        made.sort_unstable();
        made.dedup();
        let counted = |pair| (pair, self.counts[&pair]);
        (ratio, made.into_iter().map(counted).collect())
    }
}
