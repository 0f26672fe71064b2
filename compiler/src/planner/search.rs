//! The search for the cheapest length and layers of two accumulate codes.

use std::collections::HashSet;

use lincirc_formats::Field;

use super::justify::Certified;
use crate::{
    bounds::log,
    plan::{Codes, MAX_LENGTH, Task},
    stages::accumulate_codes,
};

pub(super) const MAX_LAYERS: usize = 48;
/// The layers to try, until some plan holds.
const LAYER_LADDER: [usize; 15] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36, MAX_LAYERS];
/// Most plans have about so many.
const USUAL_LAYERS: Layers = [5, 5];
/// Changes to the layers of both codes, the likeliest gain first.
const MOVES: [[isize; 2]; 13] = [
    [-1, -1],
    [1, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
    [0, 1],
    [-1, 1],
    [1, -1],
    [-2, -2],
    [-3, -3],
    [3, 3],
    [-5, -5],
    [0, 0],
];
/// Lengths within this share of each other count as equal.
pub(super) const PRECISION: usize = 4096;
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

type Layers = [usize; 2];

/// A construction whose certificate, by and large, holds from some length on.
pub(super) struct Search<'a> {
    pub(super) task: &'a Task,
    pub(super) scalars: &'a Field,
    /// The length is a multiple of this.
    pub(super) block: usize,
    /// About the length that fully random codes would need.
    pub(super) ideal_length: f64,
    /// Only plans that cost less are of interest.
    pub(super) ceiling: u64,
    pub(super) cost: &'a dyn Fn(Codes) -> u64,
    pub(super) certify: &'a mut dyn FnMut(Codes) -> Option<Certified>,
}

impl Search<'_> {
    /// Finds some plan, shortens it, and then tries other numbers of layers until none is cheaper.
    pub(super) fn run(mut self) -> Option<Certified> {
        let mut best = None;
        let mut centre = USUAL_LAYERS;
        let mut tried = HashSet::new();
        if let Some((blocks, layers, found)) = self.first_feasible() {
            best = Some(self.shorten(blocks, layers, found));
            centre = layers;
            tried.insert(layers);
        }
        while let Some((layers, found)) = self.cheaper_neighbour(centre, &mut tried) {
            best = Some(found);
            centre = layers;
        }
        best
    }

    fn cheaper_neighbour(
        &mut self,
        centre: Layers,
        tried: &mut HashSet<Layers>,
    ) -> Option<(Layers, Certified)> {
        let moved = |count: usize, change: isize| {
            count
                .checked_add_signed(change)
                .filter(|&count| count <= MAX_LAYERS)
        };
        let neighbours = MOVES
            .into_iter()
            .filter_map(|[a, b]| Some([moved(centre[0], a)?, moved(centre[1], b)?]));
        neighbours
            .filter(|&layers| tried.insert(layers))
            .find_map(|layers| {
                let blocks = self.most_affordable(layers)?;
                let found = self.attempt(blocks, layers)?;
                Some((layers, self.shorten(blocks, layers, found)))
            })
    }

    fn codes(&self, blocks: usize, layers: Layers) -> Codes {
        accumulate_codes(blocks * self.block, layers, self.scalars)
    }

    fn attempt(&mut self, blocks: usize, layers: Layers) -> Option<Certified> {
        let codes = self.codes(blocks, layers);
        (self.certify)(codes)
    }

    fn is_affordable(&self, blocks: usize, layers: Layers) -> bool {
        blocks <= MAX_LENGTH / self.block && (self.cost)(self.codes(blocks, layers)) < self.ceiling
    }

    fn longer_message(&self) -> usize {
        self.task.inputs.max(self.task.outputs)
    }

    fn fewest_blocks(&self) -> usize {
        let is_tiny = self.task.inputs.min(self.task.outputs) <= TINY_DIMENSION;
        let needed = if is_tiny {
            0
        } else {
            (LEAST_OF_IDEAL * self.ideal_length) as usize
        };
        needed.max(self.longer_message()).div_ceil(self.block)
    }

    fn most_affordable(&self, layers: Layers) -> Option<usize> {
        let fewest = self.fewest_blocks();
        let is_a_gain = |blocks: usize| self.is_affordable(blocks + blocks / PRECISION, layers);
        self.is_affordable(fewest, layers)
            .then(|| log::largest(fewest, MAX_LENGTH / self.block, is_a_gain))
    }

    fn first_feasible(&mut self) -> Option<(usize, Layers, Certified)> {
        let mut blocks = self
            .fewest_blocks()
            .max((SAFE_OF_IDEAL * self.ideal_length) as usize / self.block);
        let last = blocks.saturating_mul(MOST_GROWTH + ROOM_FOR_SECURITY / self.longer_message());
        while self.is_affordable(blocks, [0, 0]) {
            for layers in LAYER_LADDER.map(|count| [count; 2]) {
                if !self.is_affordable(blocks, layers) {
                    break;
                }
                if let Some(found) = self.attempt(blocks, layers) {
                    return Some((blocks, layers, found));
                }
            }
            if blocks >= last {
                break;
            }
            blocks += blocks / 4 + 1;
        }
        None
    }

    /// Bisects the length below one that holds, and lowers the ceiling to the result.
    fn shorten(&mut self, mut holds: usize, layers: Layers, mut found: Certified) -> Certified {
        let mut fails = self.fewest_blocks() - 1;
        while holds - fails > 1 + holds / PRECISION {
            let probe = self.probe_between(fails, holds);
            match self.attempt(probe, layers) {
                Some(shorter) => {
                    holds = probe;
                    found = shorter;
                }
                None => fails = probe,
            }
        }
        self.ceiling = (self.cost)(self.codes(holds, layers));
        found
    }

    /// The certificate jumps where every symbol gains a copy, so a bisection alone would stop just past that.
    fn probe_between(&self, fails: usize, holds: usize) -> usize {
        let dimension = self.longer_message();
        let jump_below =
            |blocks: usize| (blocks * self.block / dimension * dimension).div_ceil(self.block);
        let middle = (fails * holds).isqrt().clamp(fails + 1, holds - 1);
        let jump = [jump_below(middle), jump_below(holds - 1)]
            .into_iter()
            .find(|&jump| fails < jump && jump < holds);
        jump.filter(|&jump| 2 * jump > middle).unwrap_or(middle)
    }
}
