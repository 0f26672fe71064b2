//! The search for the cheapest length and layouts of two codes.

use std::collections::{HashMap, HashSet};

use super::{
    bound::Certified,
    code_search::Neighbours,
    moves::{Layouts, Moves},
};
use crate::{
    algebra::log,
    codes::{Codes, Layout, MAX_LENGTH},
};

/// A construction whose certificate, by and large, holds from some length on.
pub(crate) struct Search<'a> {
    pub(crate) moves: Moves<'a>,
    /// The length is a multiple of this.
    pub(crate) block: usize,
    /// About the length that fully random codes would need.
    pub(crate) ideal_length: f64,
    /// Only plans that cost less are of interest.
    pub(crate) ceiling: u64,
    pub(crate) cost: &'a dyn Fn(Codes) -> u64,
    pub(crate) certify: &'a mut dyn FnMut(Codes) -> Option<Certified>,
}

#[derive(Default)]
struct Tried {
    layouts: HashSet<Layouts>,
    /// For a side and its layout: the most blocks at which it has failed beside a code that was known to be good.
    failed_changes: HashMap<(usize, Layout), u64>,
}

/// The side and its new layout, if only one differs.
fn only_change(old: Layouts, new: Layouts) -> Option<(usize, Layout)> {
    let side = (0..2).find(|&side| old[side] != new[side] && old[1 - side] == new[1 - side])?;
    Some((side, new[side]))
}

impl Search<'_> {
    /// Finds some plan, shortens it, and then tries other layouts until none is cheaper.
    pub(crate) fn run(mut self) -> Option<Certified> {
        let mut centre = self.promising_layouts()?;
        let mut best = None;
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
        let mut best = best?;
        let search = self.moves.search;
        if search.rough_precision != search.precision {
            best = self.shorten_finely(centre, best);
        }
        if search.is_thorough {
            while let Some(shorter) = self.below_a_gap(centre, &best) {
                best = self.shorten_finely(centre, shorter);
            }
            best = self.at_same_length(centre, best);
        }
        Some(best)
    }

    /// The usual ones, or those that its scout finds.
    fn promising_layouts(&mut self) -> Option<Layouts> {
        let ceiling = self.ceiling;
        let scout = self.moves.search.scout.as_ref();
        let Some(scout) = scout.filter(|_| ceiling < u64::MAX) else {
            return Some(self.moves.usual());
        };
        self.ceiling = (ceiling as f64 * scout.slack) as u64;
        let found = scout.layers.iter().find_map(|&layers| {
            let layouts = self.moves.with_layers([layers; 2]);
            let blocks = self.max_affordable(layouts)?;
            self.attempt(blocks, layouts).map(|_| layouts)
        });
        self.ceiling = ceiling;
        found
    }

    fn cheaper_neighbour(
        &mut self,
        centre: Layouts,
        tried: &mut Tried,
    ) -> Option<(Layouts, Certified)> {
        let has_many_neighbours =
            matches!(self.moves.search.neighbours, Neighbours::Layouts { .. });
        for layouts in self.moves.all_from(centre) {
            let affordable = tried
                .layouts
                .insert(layouts)
                .then(|| self.max_affordable(layouts));
            let Some(blocks) = affordable.flatten() else {
                continue;
            };
            let change = only_change(centre, layouts).filter(|_| has_many_neighbours);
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

    /// Where light words decide, the bound wavers with the buckets, and may hold again a little below a length that fails.
    fn below_a_gap(&mut self, layouts: Layouts, best: &Certified) -> Option<Certified> {
        const PROBES: u64 = 4;
        const STEPS_IN_LENGTH: u64 = 128;
        let blocks = self.blocks_of(best);
        let step = 1 + blocks / STEPS_IN_LENGTH;
        let fewest = self.fewest_blocks(layouts);
        (1..=PROBES)
            .map(|steps| blocks.saturating_sub(steps * step))
            .take_while(|&probe| probe >= fewest)
            .find_map(|probe| self.attempt(probe, layouts))
    }

    /// Takes the gains that are too small for the rough search.
    fn at_same_length(&mut self, mut centre: Layouts, mut best: Certified) -> Certified {
        let blocks = self.blocks_of(&best);
        let mut tried = HashSet::new();
        loop {
            let is_small_gain = |&layouts: &Layouts| {
                blocks >= self.fewest_blocks(layouts)
                    && self.is_affordable(blocks, layouts)
                    && self
                        .max_affordable(layouts)
                        .is_none_or(|most| most < blocks)
            };
            let mut near = self.moves.all_from(centre);
            near.retain(is_small_gain);
            near.sort_by_cached_key(|&layouts| (self.cost)(self.codes(blocks, layouts)));
            let mut untried = near.into_iter().filter(|&layouts| tried.insert(layouts));
            match untried.find_map(|layouts| Some((layouts, self.attempt(blocks, layouts)?))) {
                Some(cheaper) => (centre, best) = cheaper,
                None => return best,
            }
            self.ceiling = (self.cost)(self.codes(blocks, centre));
        }
    }

    fn blocks_of(&self, found: &Certified) -> u64 {
        (found.scheme.codes().expect("it has codes").length / self.block) as u64
    }

    fn codes(&self, blocks: u64, layouts: Layouts) -> Codes {
        self.moves.codes(blocks as usize * self.block, layouts)
    }

    fn attempt(&mut self, blocks: u64, layouts: Layouts) -> Option<Certified> {
        let codes = self.codes(blocks, layouts);
        (self.certify)(codes)
    }

    fn is_affordable(&self, blocks: u64, layouts: Layouts) -> bool {
        blocks <= self.max_blocks() && (self.cost)(self.codes(blocks, layouts)) < self.ceiling
    }

    fn max_blocks(&self) -> u64 {
        (MAX_LENGTH / self.block) as u64
    }

    fn fewest_blocks(&self, layouts: Layouts) -> u64 {
        let length = self
            .moves
            .search
            .min_length(self.moves.task, self.ideal_length);
        length
            .max(self.moves.shortest(layouts))
            .div_ceil(self.block as u64)
    }

    fn max_affordable(&self, layouts: Layouts) -> Option<u64> {
        let fewest = self.fewest_blocks(layouts);
        let is_a_gain = |blocks: u64| {
            self.is_affordable(blocks + blocks / self.moves.search.rough_precision, layouts)
        };
        self.is_affordable(fewest, layouts)
            .then(|| log::largest(fewest, self.max_blocks(), is_a_gain))
    }

    fn first_feasible(&mut self) -> Option<(u64, Layouts, Certified)> {
        let ladder = self.moves.ladder();
        let Moves { task, search, .. } = self.moves;
        let safe = (search.safe_of_ideal * self.ideal_length) as u64 / self.block as u64;
        let mut blocks = self.fewest_blocks(ladder[0]).max(safe);
        let growth = search.max_growth + search.room_for_security / task.inputs.max(task.outputs);
        let last = blocks.saturating_mul(growth as u64);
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

    fn shorten(&mut self, holds: u64, layouts: Layouts, found: Certified) -> Certified {
        self.bisect(
            self.fewest_blocks(layouts) - 1,
            holds,
            layouts,
            found,
            self.moves.search.rough_precision,
        )
    }

    fn shorten_finely(&mut self, layouts: Layouts, found: Certified) -> Certified {
        let search = self.moves.search;
        let holds = self.blocks_of(&found);
        let fails = (holds - holds / search.rough_precision)
            .saturating_sub(2)
            .max(self.fewest_blocks(layouts) - 1);
        self.bisect(fails, holds, layouts, found, search.precision)
    }

    /// Bisects the length below one that holds, and lowers the ceiling to the result.
    fn bisect(
        &mut self,
        mut fails: u64,
        mut holds: u64,
        layouts: Layouts,
        mut found: Certified,
        precision: u64,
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
    fn probe_between(&self, fails: u64, holds: u64, layouts: Layouts) -> u64 {
        let dimension = self.moves.shortest(layouts);
        let block = self.block as u64;
        let jump_below = |blocks: u64| (blocks * block / dimension * dimension).div_ceil(block);
        let middle = (fails * holds).isqrt().clamp(fails + 1, holds - 1);
        let jump = [jump_below(middle), jump_below(holds - 1)]
            .into_iter()
            .find(|&jump| fails < jump && jump < holds);
        jump.filter(|&jump| 2 * jump > middle).unwrap_or(middle)
    }
}
