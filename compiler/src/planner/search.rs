//! The search for the cheapest length and layouts of two codes.

use std::collections::{HashMap, HashSet};

use super::{
    justify::Certified,
    moves::{Layouts, Moves},
};
use crate::{
    bounds::log,
    plan::{Codes, MAX_LENGTH, Task},
    request::Edition,
    stages::Layout,
};

/// Lengths within this share of each other count as equal.
const PRECISION: usize = 4096;
/// The same while a later edition is still moving between layouts, of which it has many more.
const ROUGH_PRECISION: usize = 128;
/// A code of up to so many symbols can beat a random one.
const TINY_DIMENSION: usize = 16;
/// No other is shorter than this times the ideal length.
const LEAST_OF_IDEAL: f64 = 0.99;
/// Enough layers nearly always make this times the ideal length hold.
const SAFE_OF_IDEAL: f64 = 1.06;
/// Past this times the first length, more will not help…
const MOST_GROWTH: usize = 16;
/// …unless the message is short, and needs this many symbols of room for the security.
const ROOM_FOR_SECURITY: usize = 4096;

/// No shorter code is tried.
pub(super) fn least_length(task: &Task, ideal_length: f64) -> usize {
    if task.inputs.min(task.outputs) <= TINY_DIMENSION {
        0
    } else {
        (LEAST_OF_IDEAL * ideal_length) as usize
    }
}

/// A construction whose certificate, by and large, holds from some length on.
pub(super) struct Search<'a> {
    pub(super) task: &'a Task,
    pub(super) moves: Moves<'a>,
    /// The length is a multiple of this.
    pub(super) block: usize,
    /// About the length that fully random codes would need.
    pub(super) ideal_length: f64,
    /// Only plans that cost less are of interest.
    pub(super) ceiling: u64,
    pub(super) cost: &'a dyn Fn(Codes) -> u64,
    pub(super) certify: &'a mut dyn FnMut(Codes) -> Option<Certified>,
}

#[derive(Default)]
struct Tried {
    layouts: HashSet<Layouts>,
    /// For a side and its layout: the most blocks at which it has failed beside a code that was known to be good.
    failed_changes: HashMap<(usize, Layout), usize>,
}

/// The side and its new layout, if only one differs.
fn only_change(old: Layouts, new: Layouts) -> Option<(usize, Layout)> {
    let side = (0..2).find(|&side| old[side] != new[side] && old[1 - side] == new[1 - side])?;
    Some((side, new[side]))
}

impl Search<'_> {
    /// Finds some plan, shortens it, and then tries other layouts until none is cheaper.
    pub(super) fn run(mut self) -> Option<Certified> {
        let mut best = None;
        let mut centre = self.moves.usual();
        let mut tried = Tried::default();
        if let Some((blocks, layouts, found)) = self.first_feasible() {
            best = Some(self.shorten(blocks, layouts, found));
            centre = layouts;
            tried.layouts.insert(layouts);
        }
        while let Some((layouts, found)) = self.cheaper_neighbour(centre, &mut tried) {
            best = Some(found);
            centre = layouts;
        }
        let best = best?;
        if self.precision() == PRECISION {
            return Some(best);
        }
        let blocks = best.scheme.codes()?.length / self.block;
        let fails = (blocks - blocks / ROUGH_PRECISION)
            .saturating_sub(2)
            .max(self.fewest_blocks(centre) - 1);
        Some(self.bisect(fails, blocks, centre, best, PRECISION))
    }

    fn precision(&self) -> usize {
        if self.task.edition == Edition::First {
            PRECISION
        } else {
            ROUGH_PRECISION
        }
    }

    fn cheaper_neighbour(
        &mut self,
        centre: Layouts,
        tried: &mut Tried,
    ) -> Option<(Layouts, Certified)> {
        for layouts in self.moves.neighbours(centre) {
            let affordable = tried
                .layouts
                .insert(layouts)
                .then(|| self.most_affordable(layouts));
            let Some(blocks) = affordable.flatten() else {
                continue;
            };
            let change =
                only_change(centre, layouts).filter(|_| self.task.edition > Edition::First);
            let has_failed = |change| {
                tried
                    .failed_changes
                    .get(change)
                    .is_some_and(|&longest| blocks <= longest)
            };
            if change.as_ref().is_some_and(has_failed) {
                continue;
            }
            match self.attempt(blocks, layouts) {
                Some(found) => return Some((layouts, self.shorten(blocks, layouts, found))),
                None => tried
                    .failed_changes
                    .extend(change.map(|change| (change, blocks))),
            }
        }
        None
    }

    fn codes(&self, blocks: usize, layouts: Layouts) -> Codes {
        self.moves.codes(blocks * self.block, layouts)
    }

    fn attempt(&mut self, blocks: usize, layouts: Layouts) -> Option<Certified> {
        let codes = self.codes(blocks, layouts);
        (self.certify)(codes)
    }

    fn is_affordable(&self, blocks: usize, layouts: Layouts) -> bool {
        blocks <= MAX_LENGTH / self.block && (self.cost)(self.codes(blocks, layouts)) < self.ceiling
    }

    fn longer_message(&self) -> usize {
        self.task.inputs.max(self.task.outputs)
    }

    fn fewest_blocks(&self, layouts: Layouts) -> usize {
        least_length(self.task, self.ideal_length)
            .max(self.moves.shortest(layouts))
            .div_ceil(self.block)
    }

    fn most_affordable(&self, layouts: Layouts) -> Option<usize> {
        let fewest = self.fewest_blocks(layouts);
        let is_a_gain =
            |blocks: usize| self.is_affordable(blocks + blocks / self.precision(), layouts);
        self.is_affordable(fewest, layouts)
            .then(|| log::largest(fewest, MAX_LENGTH / self.block, is_a_gain))
    }

    fn first_feasible(&mut self) -> Option<(usize, Layouts, Certified)> {
        let ladder = self.moves.ladder();
        let mut blocks = self
            .fewest_blocks(ladder[0])
            .max((SAFE_OF_IDEAL * self.ideal_length) as usize / self.block);
        let last = blocks.saturating_mul(MOST_GROWTH + ROOM_FOR_SECURITY / self.longer_message());
        while self.is_affordable(blocks, [Layout::plain(0); 2]) {
            for &layouts in &ladder {
                if !self.is_affordable(blocks, layouts) {
                    break;
                }
                if let Some(found) = self.attempt(blocks, layouts) {
                    return Some((blocks, layouts, found));
                }
            }
            if blocks >= last {
                break;
            }
            blocks += blocks / 4 + 1;
        }
        None
    }

    fn shorten(&mut self, holds: usize, layouts: Layouts, found: Certified) -> Certified {
        self.bisect(
            self.fewest_blocks(layouts) - 1,
            holds,
            layouts,
            found,
            self.precision(),
        )
    }

    /// Bisects the length below one that holds, and lowers the ceiling to the result.
    fn bisect(
        &mut self,
        mut fails: usize,
        mut holds: usize,
        layouts: Layouts,
        mut found: Certified,
        precision: usize,
    ) -> Certified {
        while holds - fails > 1 + holds / precision {
            let probe = self.probe_between(fails, holds, layouts);
            match self.attempt(probe, layouts) {
                Some(shorter) => {
                    holds = probe;
                    found = shorter;
                }
                None => fails = probe,
            }
        }
        self.ceiling = (self.cost)(self.codes(holds, layouts));
        found
    }

    /// The certificate jumps where every symbol gains a copy, so a bisection alone would stop just past that.
    fn probe_between(&self, fails: usize, holds: usize, layouts: Layouts) -> usize {
        let dimension = self.moves.shortest(layouts);
        let jump_below =
            |blocks: usize| (blocks * self.block / dimension * dimension).div_ceil(self.block);
        let middle = (fails * holds).isqrt().clamp(fails + 1, holds - 1);
        let jump = [jump_below(middle), jump_below(holds - 1)]
            .into_iter()
            .find(|&jump| fails < jump && jump < holds);
        jump.filter(|&jump| 2 * jump > middle).unwrap_or(middle)
    }
}
