//! Plans for codes that are cut into blocks: the paper's LUOF, the hash, and the base code.

use lincirc_formats::Field;

use super::{
    scheme::{Codes, Scheme, Task},
    search::{Certified, Search, Spectra},
    sparse::ideal_length,
};
use crate::{
    Size,
    algebra::Extension,
    bounds::{
        self, by_blocks,
        log::{self, exp, ln, ln_1p},
    },
    constructions::{algebraic::dense_size, hash::polynomial_size},
};

/// Block sizes to try. Over F_2 the even ones up to 16 have products with few ANDs.
const BLOCKS: [usize; 15] = [1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 48, 64];

/// The longest block of a base code.
pub(super) const MAX_BASE_BLOCK: usize = 1 << 16;

/// The rate of a random code whose words have at most a share `zeros` of zero blocks: the Gilbert–Varshamov bound.
fn random_rate(zeros: f64, block: usize, order: f64) -> f64 {
    let ln_alphabet = block as f64 * ln(bounds::effective_order(order));
    if ln(zeros) <= -ln_alphabet {
        return 0.0;
    }
    let entropy = -zeros * ln(zeros) - (1.0 - zeros) * ln_1p(-zeros);
    zeros - (entropy + (1.0 - zeros) * ln_1p(-exp(-ln_alphabet))) / ln_alphabet
}

/// One block size of one construction.
struct BlockSize {
    block: usize,
    ideal_length: f64,
    /// The gates on one block.
    each: Size,
}

/// Searches each block size that may beat the best so far, the most promising first.
fn cheapest(
    task: &Task,
    scalars: &Field,
    mut ceiling: u64,
    mut options: Vec<BlockSize>,
    certify: impl Fn(&mut Spectra<'_>, &Codes, usize) -> Option<Certified>,
) -> Option<Certified> {
    let cost = |codes: &Codes, option: &BlockSize| {
        (codes.size(task) + option.each * (codes.length / option.block)).cost_for(task)
    };
    options.retain(|option| option.ideal_length < super::search::MAX_LENGTH as f64);
    options.sort_by_cached_key(|option| {
        let length = (option.ideal_length as usize)
            .max(task.inputs)
            .max(task.outputs)
            .next_multiple_of(option.block);
        cost(
            &Codes {
                length,
                layers: [3, 3],
                scalars: scalars.clone(),
            },
            option,
        )
    });
    let mut best = None;
    for option in &options {
        let (block, ideal_length, mut spectra) =
            (option.block, option.ideal_length, Spectra::new(task));
        let (cost, certify) = (
            |codes: &Codes| cost(codes, option),
            |codes: &Codes| certify(&mut spectra, codes, block),
        );
        if let Some(found) = (Search {
            task,
            scalars,
            block,
            ideal_length,
            ceiling,
            cost,
            certify,
        })
        .run()
        {
            ceiling = found
                .scheme
                .size(task)
                .cost_for(task)
                .saturating_sub(if task.is_hash { task.outputs as u64 } else { 0 });
            best = Some(found);
        }
    }
    best
}

/// The spectra by blocks, which take up to half of the budget, and the chance that they spent.
fn block_spectra(
    spectra: &mut Spectra<'_>,
    codes: &Codes,
    block: usize,
    budget: f64,
) -> ([bounds::Spectrum; 2], f64) {
    let ([first, second], quarter) = (spectra.minimal_words(codes), budget - ln(4.0));
    let (first, second) = rayon::join(
        || by_blocks(&first, block, quarter),
        || by_blocks(&second, block, quarter),
    );
    ([first.0, second.0], log::sum(&[first.1, second.1]))
}

/// A key matrix on each block. It is a t-LUOF when `q^(t−1)·Z1 < D2`.
pub(super) fn matrices(
    task: &Task,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let rank = task.t.min(task.inputs).min(task.outputs);
    let combinations = (1..rank).fold(1.0, |power, _| power * log::order(&task.field));
    let order = log::order(scalars);
    let option = |block: usize| {
        // G2 may have any share of zero blocks; take the one that needs the shortest codes.
        let length = |zeros: f64| {
            let first =
                task.inputs as f64 / random_rate((1.0 - zeros) / combinations, block, order);
            first.max(task.outputs as f64 / random_rate(zeros, block, order))
        };
        let shortest = (1..200)
            .map(|step| length(f64::from(step) / 200.0))
            .fold(f64::INFINITY, f64::min);
        // A block that is longer than the message need never be zero.
        let ideal_length = if block >= task.inputs {
            shortest.min(block as f64)
        } else {
            0.98 * shortest
        };
        BlockSize {
            block,
            ideal_length,
            each: dense_size(block, block),
        }
    };
    cheapest(
        task,
        scalars,
        ceiling,
        BLOCKS.map(option).into(),
        |spectra, codes, block| {
            let ([first, second], half) = (
                spectra.minimal_words(codes),
                log::less(budget, log::NEVER) - ln(2.0),
            );
            let distance = |words, dimension: usize| {
                bounds::block_distance(
                    words,
                    dimension as f64 * ln(log::order(scalars)),
                    block,
                    half,
                )
            };
            let ((first, first_fails), (second, second_fails)) = rayon::join(
                || distance(&first, task.inputs),
                || distance(&second, task.outputs),
            );
            let zeros = codes.length / block - first;
            (zeros == 0 || combinations * (zeros as f64) < second as f64).then(|| Certified {
                scheme: Scheme::BlockMatrices {
                    codes: codes.clone(),
                    block,
                },
                failure: log::sum(&[first_fails, second_fails]),
                distances: vec![first, second],
            })
        },
    )
}

/// A key polynomial on each block. It is a t-wise hash when no t − 1 words of G1 cover one of G2 with their zeros.
pub(super) fn polynomials(
    task: &Task,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    // Longer blocks pay only while a random block is still likely to be zero.
    let is_useful = |&block: &usize| {
        block == 1 || (block as f64 * ln(log::order(scalars)) <= 24.0 * ln(2.0) && block <= 16)
    };
    let option = |block: usize| {
        let each = polynomial_size(
            &Extension::exactly(&task.field, block, task.objective)?,
            task.t,
        );
        Some(BlockSize {
            block,
            ideal_length: ideal_length(task, scalars, block, task.t - 1),
            each,
        })
    };
    cheapest(
        task,
        scalars,
        ceiling,
        BLOCKS
            .into_iter()
            .filter(is_useful)
            .filter_map(option)
            .collect(),
        |spectra, codes, block| {
            let ([first, second], spent) = block_spectra(spectra, codes, block, budget);
            let (covers, distance) =
                bounds::covered(&first, &second, task.t - 1, log::less(budget, spent));
            let failure = log::sum(&[spent, covers]);
            let scheme = Scheme::BlockPolynomials {
                codes: codes.clone(),
                block,
            };
            (failure <= budget).then(|| Certified {
                scheme,
                failure,
                distances: vec![distance],
            })
        },
    )
}

/// The shortest block at which a random code of this relative distance has half the rate that any code can.
pub(super) fn base_block(scalars: &Field, distance: f64) -> usize {
    let zeros = 1.0 - distance;
    (1..MAX_BASE_BLOCK)
        .find(|&block| random_rate(zeros, block, log::order(scalars)) >= zeros / 2.0)
        .unwrap_or(MAX_BASE_BLOCK)
}

/// G1 alone, with at least a share `distance` of nonzero blocks in each nonzero word.
pub(super) fn base_code(
    task: &Task,
    scalars: &Field,
    distance: f64,
    block: usize,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let mut spectra = Spectra::new(task);
    let scheme = |codes: &Codes| Scheme::BaseCode {
        codes: Codes {
            layers: [codes.layers[0], 0],
            ..codes.clone()
        },
        block,
    };
    let certify = |codes: &Codes| {
        let [words, _] = spectra.minimal_words(codes);
        let (certified, failure) = bounds::block_distance(
            &words,
            task.inputs as f64 * ln(log::order(scalars)),
            block,
            budget,
        );
        let holds = certified as f64 >= distance * (codes.length / block) as f64;
        holds.then(|| Certified {
            scheme: scheme(codes),
            failure,
            distances: vec![certified],
        })
    };
    // Its length counts too, or a code without layers would be free at any length.
    let cost = |codes: &Codes| scheme(codes).size(task).gates + codes.length as u64;
    let ideal_length = task.inputs as f64 / random_rate(1.0 - distance, block, log::order(scalars));
    ideal_length.is_finite().then(|| {
        Search {
            task,
            scalars,
            block,
            ideal_length,
            ceiling,
            cost,
            certify,
        }
        .run()
    })?
}
