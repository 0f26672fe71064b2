//! Plans for codes that are cut into blocks: the paper's LUOF, the hash, and the base code.

use lincirc_formats::Field;
use rayon::prelude::*;

use super::{
    justify::{Certified, justify, spectra_for},
    moves::Moves,
    random_codes,
    search::{Search, least_length},
};
use crate::{
    algebra::Extension,
    bounds::log::{self, ln},
    cost::Measures,
    plan::{Codes, Grid, MAX_BLOCK, MAX_KEYED_BLOCK, MAX_LENGTH, Scheme, Task},
    request::Edition,
    size::Size,
    stages::accumulate_codes,
};

/// Block sizes to try. Over F_2 the even ones up to 16 have products with few ANDs.
const BLOCKS: [usize; 15] = [
    1,
    2,
    3,
    4,
    6,
    8,
    10,
    12,
    14,
    16,
    20,
    24,
    32,
    48,
    MAX_KEYED_BLOCK,
];
/// Blocks for polynomials pay only while a random one is still likely to be zero: up to so many bits and symbols.
const MOST_BITS_FOR_POLYNOMIALS: f64 = 24.0;
const MOST_SYMBOLS_FOR_POLYNOMIALS: usize = 16;
/// Block sizes are ranked by their cost with so many layers.
const LAYERS_FOR_RANKING: [usize; 2] = [3, 3];
/// The shares of zero blocks that are tried for G2 are the multiples of one over this.
const SHARES_OF_ZEROS: u32 = 200;
/// That grid of shares may overstate the length by about so much.
const GRID_ALLOWANCE: f64 = 0.98;

/// One block size of one construction.
struct BlockSize {
    block: usize,
    ideal_length: f64,
    /// The keyed map on one block.
    each: Measures,
}

impl BlockSize {
    /// Without a hash's offset.
    fn cost(&self, task: &Task, codes: &Codes) -> u64 {
        if !task.allows_depth(|| codes.depth(task) + self.each.depth + u64::from(task.is_hash)) {
            return u64::MAX;
        }
        task.cost(codes.size(task) + self.each.size * (codes.length / self.block))
    }
}

/// A key polynomial on each block for a hash, and otherwise a key matrix.
pub(super) fn keyed(
    task: &Task,
    scalars: &Field,
    budget: f64,
    mut ceiling: u64,
) -> Option<Certified> {
    let ideal_length = if task.is_hash {
        for_polynomials
    } else {
        for_matrices
    };
    // Matrices of one element are the diagonal construction, under a weaker bound.
    let has_diagonal =
        task.edition > Edition::First && task.linear_rank() == Some(1) && ceiling < u64::MAX;
    let size_of = |block: usize| {
        if block == 1 && has_diagonal {
            return None;
        }
        let ideal_length =
            ideal_length(task, scalars, block).filter(|&length| length < MAX_LENGTH as f64)?;
        // Asking this first spares the search for a modulus.
        (least_cost(task, block, ideal_length) < ceiling).then(|| BlockSize {
            block,
            ideal_length,
            each: task.on_block(block, task.folds_key()),
        })
    };
    let mut sizes: Vec<BlockSize> = BLOCKS.into_par_iter().filter_map(size_of).collect();
    sizes.sort_by_cached_key(|size| {
        let length = (size.ideal_length as usize)
            .max(task.inputs)
            .max(task.outputs)
            .next_multiple_of(size.block);
        size.cost(
            task,
            &accumulate_codes(length.min(MAX_LENGTH), LAYERS_FOR_RANKING, scalars),
        )
    });

    let mut best = None;
    let mut spectra = spectra_for(scalars, Grid::Buckets);
    for size in &sizes {
        let block = size.block;
        let scheme = |codes| {
            if task.is_hash {
                Scheme::BlockPolynomials { codes, block }
            } else {
                Scheme::BlockMatrices { codes, block }
            }
        };
        let search = Search {
            task,
            moves: Moves::new(task, scalars),
            block,
            ideal_length: size.ideal_length,
            ceiling,
            cost: &|codes| size.cost(task, &codes),
            certify: &mut |codes| justify(task, scheme(codes), &mut spectra, budget),
        };
        if let Some(found) = search.run() {
            ceiling = size.cost(task, found.scheme.codes().expect("it has blocks"));
            best = Some(found);
        }
    }
    best
}

/// No plan on such blocks costs less, even with codes that are free.
fn least_cost(task: &Task, block: usize, ideal_length: f64) -> u64 {
    if task.has_fixed_key {
        return 0;
    }
    let blocks = least_length(task, ideal_length)
        .max(task.inputs)
        .max(task.outputs)
        .div_ceil(block);
    let each = if !task.is_hash {
        Size::mults(block * block)
    } else if task.field.is_boolean() {
        // By Winograd's theorem, a product in an extension of degree n takes 2n − 1 multiplications.
        Size::mults(2 * block - 1) * task.coefficients()
    } else {
        // With no tower, each coefficient of the key takes at least its forms and their products.
        let shape = task.block_multiplier().polynomials(block).shape();
        (shape.forms.size + shape.multiply.size) * task.coefficients()
    };
    task.cost(each * blocks)
}

/// About the length that random codes would need.
fn for_matrices(task: &Task, scalars: &Field, block: usize) -> Option<f64> {
    // G2 may have any share of zero blocks, so take the one that needs the shortest codes.
    let length = |zeros: f64| {
        let first = task.inputs as f64
            / random_codes::rate((1.0 - zeros) / task.combinations(), block, scalars);
        let second = task.outputs as f64 / random_codes::rate(zeros, block, scalars);
        first.max(second)
    };
    let shares = (1..SHARES_OF_ZEROS).map(|step| f64::from(step) / f64::from(SHARES_OF_ZEROS));
    let shortest = shares.map(length).fold(f64::INFINITY, f64::min);
    // A block that is longer than the message need never be zero.
    let ideal_length = if block >= task.inputs {
        shortest.min(block as f64)
    } else {
        GRID_ALLOWANCE * shortest
    };
    Some(ideal_length)
}

/// The same, if such blocks can pay.
fn for_polynomials(task: &Task, scalars: &Field, block: usize) -> Option<f64> {
    let may_be_zero = block as f64 * ln(log::order(scalars)) <= MOST_BITS_FOR_POLYNOMIALS * ln(2.0);
    if block > 1 && !(may_be_zero && block <= MOST_SYMBOLS_FOR_POLYNOMIALS) {
        return None;
    }
    if !Extension::is_searched(&task.field, block) {
        return None;
    }
    Some(random_codes::meeting_length(
        task,
        scalars,
        block,
        task.t - 1,
    ))
}

/// The shortest block at which a random code of this relative distance has half the rate that any code can.
fn base_block(scalars: &Field, distance: f64) -> usize {
    let zeros = 1.0 - distance;
    (1..MAX_BLOCK)
        .find(|&block| random_codes::rate(zeros, block, scalars) >= zeros / 2.0)
        .unwrap_or(MAX_BLOCK)
}

/// G1 alone, with at least a share `distance` of nonzero blocks in each nonzero word.
pub(super) fn base_code(
    task: &Task,
    scalars: &Field,
    distance: f64,
    block: Option<usize>,
    budget: f64,
) -> Option<Certified> {
    let block = block.unwrap_or_else(|| base_block(scalars, distance));
    let ideal_length = task.inputs as f64 / random_codes::rate(1.0 - distance, block, scalars);
    if !ideal_length.is_finite() {
        return None;
    }
    let scheme = |mut codes: Codes| {
        codes.stages[1].clear();
        Scheme::BaseCode { codes, block }
    };
    // Its length counts too, or a code without layers would be free at any length.
    let cost = |codes: Codes| (codes.length as u64).saturating_add(scheme(codes).cost(task));
    let mut spectra = spectra_for(scalars, Grid::Buckets);
    let mut certify = |codes: Codes| {
        let needed = distance * (codes.length / block) as f64;
        justify(task, scheme(codes), &mut spectra, budget)
            .filter(|found| found.distances()[0] as f64 >= needed)
    };
    Search {
        task,
        moves: Moves::new(task, scalars),
        block,
        ideal_length,
        ceiling: u64::MAX,
        cost: &cost,
        certify: &mut certify,
    }
    .run()
}
