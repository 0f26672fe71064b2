//! A linear map as a few passes over arrays.
//!
//! A pass reads one buffer and writes another. Slot 0 of each holds zero, and the word follows.

use lincirc_formats::{Element, memory};

/// On a source: its term is the last of a sum, which is then stored.
pub(super) const LAST: u32 = 1 << 31;
/// The sums that are stored together. They stay in the second-level cache, and threads take whole windows.
pub(super) const WINDOW: usize = 1 << 14;

pub(super) struct Program<S> {
    pub(super) passes: Vec<Pass<S>>,
    /// Of the larger buffer.
    pub(super) slots: usize,
}

pub(super) enum Pass<S> {
    Sums(Sums<S>),
    Blocks(Vec<Block<S>>),
}

/// `sum += factors[i] · input[sources[i]]`.
pub(super) struct Sums<S> {
    pub(super) sources: Vec<u32>,
    /// Empty if all are 1.
    pub(super) factors: Vec<S>,
    /// Whether a sum goes on after it is stored.
    pub(super) is_running: bool,
    /// For each term, where in its window the sum goes.
    pub(super) places: Vec<u16>,
    /// The first term of each window, and last the number of all.
    pub(super) bounds: Vec<usize>,
}

/// A circuit on `count` blocks in a row. Register 0 is zero, and the inputs and the gates follow.
pub(super) struct Block<S> {
    pub(super) count: usize,
    pub(super) inputs: usize,
    pub(super) gates: Vec<Instruction<S>>,
    pub(super) outputs: Vec<u32>,
}

pub(super) enum Instruction<S> {
    Const(Box<Element>),
    Add(u32, u32),
    Sub(u32, u32),
    Scale(S, u32),
}

impl<S: Copy> Sums<S> {
    /// Drops the terms that read zero, from running sums. Returns the slot that then has each sum.
    pub(super) fn compact(&mut self, length: usize) -> Vec<u32> {
        let mut slots = memory::with_capacity(length);
        let (mut kept, mut stored, mut is_open) = (0, 0, false);
        // The zeros of a key come at random, so this loop does not branch on them.
        for index in 0..self.sources.len() {
            let (source, is_last) = (self.sources[index] & !LAST, self.sources[index] >= LAST);
            self.sources[kept] = source;
            if let Some(&factor) = self.factors.get(index) {
                self.factors[kept] = factor;
            }
            kept += usize::from(source != 0);
            is_open |= source != 0;
            let closes = u32::from(is_last & is_open);
            self.sources[kept.saturating_sub(1)] |= closes * LAST;
            stored += closes;
            is_open &= !is_last;
            slots.extend(is_last.then_some(stored));
        }
        self.sources.truncate(kept);
        self.sources.shrink_to_fit();
        self.factors.truncate(kept);
        slots
    }

    pub(super) fn cut_into_windows(&mut self) {
        self.places = memory::with_capacity(self.sources.len());
        let (mut bounds, mut place) = (vec![0], 0);
        self.places
            .extend(self.sources.iter().enumerate().map(|(term, source)| {
                let own = place;
                place += (source / LAST) as u16;
                if usize::from(place) == WINDOW {
                    bounds.push(term + 1);
                    place = 0;
                }
                own
            }));
        bounds.extend((place > 0).then_some(self.sources.len()));
        self.bounds = bounds;
    }

    /// Stores the sums of each window in the order in which `next` first reads them.
    ///
    /// That pass then reads a few hundred runs side by side, and uses all of each cache line that it fetches.
    fn order_for(&mut self, next: &mut Self) {
        const UNREAD: u16 = u16::MAX;
        let mut places = memory::with_capacity(self.sources.len());
        places.resize(self.sources.len(), UNREAD);
        let mut filled = vec![0; self.bounds.len()];
        let mut place_of = |places: &mut [u16], sum: usize| {
            if places[sum] == UNREAD {
                places[sum] = filled[sum / WINDOW];
                filled[sum / WINDOW] += 1;
            }
            places[sum]
        };
        for term in 0..next.sources.len() {
            if let Some(ahead) = next.sources.get(term + memory::LOOKAHEAD) {
                memory::prefetch(&places, (ahead & !LAST) as usize);
            }
            let source = &mut next.sources[term];
            if let Some(sum) = ((*source & !LAST) as usize).checked_sub(1) {
                let slot = 1 + sum / WINDOW * WINDOW + usize::from(place_of(&mut places, sum));
                *source = *source & LAST | slot as u32;
            }
        }
        for (window, terms) in self.bounds.windows(2).enumerate() {
            for place in &mut self.places[terms[0]..terms[1]] {
                *place = place_of(&mut places, window * WINDOW + usize::from(*place));
            }
        }
    }
}

impl<S: Copy> Program<S> {
    /// Takes about as long as five runs, and makes each of them up to twice as fast.
    pub(super) fn tune(&mut self) {
        for index in 1..self.passes.len() {
            lincirc_runtime::stop_if_cancelled();
            if let [Pass::Sums(sums), Pass::Sums(next)] = &mut self.passes[index - 1..=index] {
                sums.order_for(next);
            }
        }
    }
}
