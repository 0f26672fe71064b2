//! Sums of many signals at the least depth, and operations on vectors.

use super::{Builder, Signal};

impl Builder {
    /// The sum of `terms`, as a balanced tree.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Signal>) -> Signal {
        let mut terms: Vec<_> = terms
            .into_iter()
            .map(|term| (self.depth(term), term))
            .collect();
        self.sum_by_depth(&mut terms).1
    }

    /// Adds the two shallowest terms until one is left, which gives the least depth. Empties `terms`.
    #[inline(always)]
    pub(crate) fn sum_by_depth(&mut self, terms: &mut Vec<(u32, Signal)>) -> (u32, Signal) {
        let sum = match terms[..] {
            [] => (0, Signal::ZERO),
            [only] => only,
            [(first_depth, first), (second_depth, second)] => {
                (first_depth.max(second_depth) + 1, self.add(first, second))
            }
            _ => self.sum_of_many(terms),
        };
        terms.clear();
        sum
    }

    fn sum_of_many(&mut self, terms: &mut Vec<(u32, Signal)>) -> (u32, Signal) {
        terms.retain(|&(_, term)| term != Signal::ZERO);
        terms.sort_unstable();
        // Sums come out in order of depth too, so they queue up in the places of the terms that are used.
        let mut next_term = 0;
        let mut sums = 0..0;
        while terms.len() - next_term + sums.len() > 1 {
            let [first, second] = [(); 2].map(|()| {
                let takes_sum = !sums.is_empty()
                    && terms
                        .get(next_term)
                        .is_none_or(|term| terms[sums.start].0 < term.0);
                let place = if takes_sum {
                    &mut sums.start
                } else {
                    &mut next_term
                };
                *place += 1;
                terms[*place - 1]
            });
            terms[sums.end] = (second.0 + 1, self.add(first.1, second.1));
            sums.end += 1;
        }
        terms.get(sums.start).copied().unwrap_or((0, Signal::ZERO))
    }

    /// `a + b`, element by element.
    pub(crate) fn add_each(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        a.iter().zip(b).map(|(&a, &b)| self.add(a, b)).collect()
    }

    /// `a · b`, element by element.
    pub(crate) fn mul_each(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        a.iter().zip(b).map(|(&a, &b)| self.mul(a, b)).collect()
    }

    /// `⟨a, b⟩`.
    pub(crate) fn dot(&mut self, a: &[Signal], b: &[Signal]) -> Signal {
        let products = self.mul_each(a, b);
        self.sum(products)
    }

    fn depth(&self, signal: Signal) -> u32 {
        self.depths
            .as_ref()
            .filter(|_| !signal.is_constant())
            .map_or(0, |depths| depths[signal.wire().index()])
    }
}
