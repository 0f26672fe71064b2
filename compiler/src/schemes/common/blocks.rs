//! A keyed map on each block of two codes, and the search for the size of the blocks.

use std::{collections::HashSet, marker::PhantomData};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    bound::*, code_search::CodeSearch, moves::*, premises::*, price::*, scheme::Given,
    search::Search, task::*,
};
use crate::{
    codes::{Codes, MAX_LENGTH, QuickSpectra, accumulate_codes},
    ir::{Builder, Signal, Size},
    schemes::{Construction, Figures, Scheme},
};

/// The longest block that has a key of its own.
const MAX_KEYED_BLOCK: usize = 64;

/// Codes that are permuted once more and cut into blocks, with the map `M` on each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OnBlocks<M> {
    pub(crate) codes: Codes,
    pub(crate) block: usize,
    #[serde(skip)]
    map: PhantomData<M>,
}

/// The map on one block.
pub(crate) trait BlockMap: Sized {
    const SCHEME: fn(OnBlocks<Self>) -> Scheme;

    fn meets(task: &Task) -> bool;

    fn has_block(_task: &Task, _block: usize) -> bool {
        true
    }

    fn keys_per_symbol(task: &Task, block: usize) -> usize;

    fn modulus(_task: &Task, _block: usize) -> Option<String> {
        None
    }

    fn traits(_task: &Task) -> Figures {
        Figures::new()
    }

    fn gates(task: &Task, block: usize) -> impl KeyedGates;

    fn measures(task: &Task, block: usize, folds_key: bool) -> Measures;

    /// A lower bound on its size, which is quick to compute.
    fn min_size(task: &Task, block: usize) -> Size;

    /// About the length that random codes would need, if such blocks can pay.
    fn ideal_length(goal: Goal<'_>, block: usize, search: &BlockSearch) -> Option<f64>;
}

impl<M> OnBlocks<M> {
    pub(crate) fn new(codes: Codes, block: usize) -> Self {
        let map = PhantomData;
        Self { codes, block, map }
    }

    pub(crate) fn blocks(&self) -> usize {
        self.codes.length / self.block
    }

    pub(crate) fn check_blocks(&self, task: &Task, max_block: usize) -> Checked {
        self.codes.check(task)?;
        within("the block size", self.block, max_block)?;
        let fits = self.codes.length.is_multiple_of(self.block);
        require(fits, "the length is no multiple of the block size")
    }
}

fn around_blocks(codes: &Codes, task: &Task, block: usize, each: Measures) -> Measures {
    let size = each.size * (codes.length / block);
    codes.around(task, Measures { size, ..each })
}

impl<M: BlockMap> Construction for OnBlocks<M> {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(M::meets(task))?;
        self.check_blocks(task, MAX_KEYED_BLOCK)?;
        require(
            M::has_block(task, self.block),
            "lincirc has no extension field of the degree of a block",
        )
    }

    fn key_elements(&self, task: &Task) -> u64 {
        self.codes.length as u64 * M::keys_per_symbol(task, self.block) as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let keyed = M::gates(given.task, self.block);
        let keys = given.key.chunks(given.key.len() / self.blocks());
        self.codes.build_around(b, given, |b, mut c, structure| {
            structure.shuffle(&mut c);
            let blocks = c.chunks(self.block).zip(keys);
            let mut v: Vec<Signal> = blocks.flat_map(|(u, key)| keyed(b, u, key)).collect();
            structure.shuffle(&mut v);
            v
        })
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let each = M::measures(task, self.block, folds_key);
        around_blocks(&self.codes, task, self.block, each)
    }

    fn figures(&self) -> Figures {
        vec![("block", json!(self.block))]
    }

    fn traits(&self, task: &Task) -> Figures {
        M::traits(task)
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        M::modulus(task, self.block)
    }

    fn codes(&self) -> Option<&Codes> {
        Some(&self.codes)
    }
}

pub(crate) struct BlockSearch {
    pub(crate) codes: &'static CodeSearch,
    pub(crate) sizes: &'static [usize],
    /// Whether to leave out blocks of one symbol where they are the diagonal construction, under a weaker bound.
    pub(crate) skips_diagonal: bool,
    /// Layer counts used to rank the block sizes.
    pub(crate) ranking_layers: [usize; 2],
    /// Polynomials pay only while a random block is likely to be zero: up to this many bits, and this many symbols.
    pub(crate) max_polynomial_bits: f64,
    pub(crate) max_polynomial_symbols: usize,
    /// For matrices, G2's share of zero blocks is tried in multiples of one over this.
    pub(crate) zero_shares: u32,
    /// Corrects the length that this grid overstates.
    pub(crate) grid_allowance: f64,
}

struct BlockSize {
    block: usize,
    ideal_length: f64,
    each: Measures,
    scheme: fn(Codes, usize) -> Scheme,
}

impl BlockSize {
    /// Without a hash's offset.
    fn cost(&self, task: &Task, codes: &Codes) -> u64 {
        let Measures { size, depth } = around_blocks(codes, task, self.block, self.each);
        if task.allows_depth(|| depth + u64::from(task.is_hash)) {
            task.cost(size)
        } else {
            u64::MAX
        }
    }
}

impl BlockSearch {
    pub(crate) fn run<M: BlockMap>(&self, goal: Goal<'_>) -> Option<Certified> {
        self.on_sizes(goal, self.sizes::<M>(goal))
    }

    /// For two maps that have the same bound. Each size of block takes the cheaper.
    pub(crate) fn run_either<M: BlockMap, N: BlockMap>(&self, goal: Goal<'_>) -> Option<Certified> {
        let mut sizes = self.sizes::<M>(goal);
        sizes.extend(self.sizes::<N>(goal));
        self.on_sizes(goal, sizes)
    }

    fn on_sizes(&self, mut goal: Goal<'_>, mut sizes: Vec<BlockSize>) -> Option<Certified> {
        // The likeliest best goes first.
        let longer = goal.task.inputs.max(goal.task.outputs) as u64;
        sizes.sort_by_cached_key(|size| {
            let length = (size.ideal_length as u64)
                .max(longer)
                .next_multiple_of(size.block as u64);
            let length = length.min(MAX_LENGTH as u64) as usize;
            let codes = accumulate_codes(length, self.ranking_layers, goal.scalars);
            size.cost(goal.task, &codes)
        });
        let mut best = None;
        let mut spectra = QuickSpectra::usual(goal.scalars, self.codes.grid);
        let mut seen = HashSet::new();
        for size in sizes.iter().filter(|size| seen.insert(size.block)) {
            let search = Search {
                moves: Moves::new(goal, self.codes),
                block: size.block,
                ideal_length: size.ideal_length,
                ceiling: goal.ceiling,
                cost: &|codes| size.cost(goal.task, &codes),
                certify: &mut |codes| {
                    self.codes
                        .justify(goal, (size.scheme)(codes, size.block), &mut spectra)
                },
            };
            if let Some(found) = search.run() {
                goal.ceiling = size.cost(goal.task, found.scheme.codes().expect("it has blocks"));
                best = Some(found);
            }
        }
        best
    }

    /// Those that may cost less than the ceiling.
    fn sizes<M: BlockMap>(&self, goal: Goal<'_>) -> Vec<BlockSize> {
        let task = goal.task;
        let longer = task.inputs.max(task.outputs) as u64;
        let has_diagonal = self.skips_diagonal && task.has_rank_one() && goal.ceiling < u64::MAX;
        let size_of = |&block: &usize| {
            if block == 1 && has_diagonal {
                return None;
            }
            let ideal_length =
                M::ideal_length(goal, block, self).filter(|&length| length < MAX_LENGTH as f64)?;
            // No plan on such blocks costs less, even with free codes. Asking this first spares the search for a modulus.
            let blocks = self
                .codes
                .min_length(task, ideal_length)
                .max(longer)
                .div_ceil(block as u64);
            let min_cost = match task.pricing.key {
                KeyPrice::Port => task.cost(M::min_size(task, block).times(blocks)),
                _ => 0,
            };
            (min_cost < goal.ceiling).then(|| BlockSize {
                block,
                ideal_length,
                each: M::measures(task, block, task.folds_key()),
                scheme: |codes, block| M::SCHEME(OnBlocks::new(codes, block)),
            })
        };
        self.sizes.par_iter().filter_map(size_of).collect()
    }
}
