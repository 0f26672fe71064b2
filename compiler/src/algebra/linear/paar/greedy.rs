//! The order in which pairs are named: the commonest first, and of those the shallowest.

use std::{cmp::Reverse, collections::BinaryHeap};

use lincirc_formats::Element;

/// `first + ratio · second`, with `first < second` and the ratio by its number. That of 1 is 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pair {
    pub(super) first: u32,
    pub(super) second: u32,
    pub(super) ratio: u32,
}

/// Knows how many stretches hold each pair.
pub(super) trait Counts {
    /// Pairs with their counts, among them all that two stretches hold at the start.
    fn first_pairs(&mut self) -> Vec<(Pair, u32)>;

    /// It never rises.
    fn count(&self, pair: Pair) -> u32;

    /// Puts the next variable for `pair` in every stretch that has it.
    ///
    /// Returns its ratio, and the pairs that this makes, with their counts.
    fn name(&mut self, pair: Pair) -> (Element, Vec<(Pair, u32)>);
}

/// Names pairs until none is in two stretches. Each is `(first, ratio, second)`.
pub(super) fn name_pairs(mut counts: impl Counts, variables: usize) -> Vec<(u32, Element, u32)> {
    let mut waiting = Waiting::default();
    for (pair, count) in counts.first_pairs() {
        waiting.add(pair, count);
    }
    let mut depths = vec![0u32; variables];
    let mut named = Vec::new();
    // No new pair is commoner than the one that made it, so each count has one turn.
    while let Some((most, mut candidates)) = waiting.take_commonest() {
        let mut queue = BinaryHeap::new();
        loop {
            lincirc_runtime::stop_if_cancelled();
            // Most have become rarer by now, and so never enter the queue.
            for pair in candidates.drain(..) {
                match counts.count(pair) {
                    count if count < most => waiting.add(pair, count),
                    _ => {
                        let depth = depths[pair.first as usize].max(depths[pair.second as usize]);
                        queue.push(Reverse((depth, pair)));
                    }
                }
            }
            let Some(Reverse((depth, pair))) = queue.pop() else {
                break;
            };
            let count = counts.count(pair);
            if count < most {
                waiting.add(pair, count);
                continue;
            }
            let (ratio, made) = counts.name(pair);
            named.push((pair.first, ratio, pair.second));
            depths.push(depth + 1);
            for (pair, count) in made {
                if count == most {
                    candidates.push(pair);
                } else {
                    waiting.add(pair, count);
                }
            }
        }
    }
    named
}

/// Pairs by the count that each was last seen with.
#[derive(Default)]
struct Waiting(Vec<Vec<Pair>>);

impl Waiting {
    fn add(&mut self, pair: Pair, count: u32) {
        let count = count as usize;
        if count < 2 {
            return;
        }
        if count >= self.0.len() {
            self.0.resize(count + 1, Vec::new());
        }
        self.0[count].push(pair);
    }

    fn take_commonest(&mut self) -> Option<(u32, Vec<Pair>)> {
        let pairs = self.0.pop()?;
        Some((self.0.len() as u32, pairs))
    }
}
