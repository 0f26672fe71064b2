//! Plans for the sparse method: one key element for each position, or for each sampled pair or triple.

use lincirc_formats::Field;

use super::{
    scheme::{Codes, Scheme, Task},
    search::{Certified, MAX_LAYERS, MAX_LENGTH, Search, Spectra},
};
use crate::bounds::{
    self, SampledCode, Sampling,
    log::{self, exp, expm1, ln, ln_1p},
};

/// The length at which fully random codes leave no `words` words of the first, and one of the
/// second, without a block in which all are nonzero.
pub(super) fn ideal_length(task: &Task, scalars: &Field, block: usize, words: usize) -> f64 {
    let ln_q = ln(log::order(scalars));
    let zero_block = exp(-(block as f64 * ln_q).min(600.0));
    let ln_miss = ln(-expm1((words + 1) as f64 * ln_1p(-zero_block)))
        - (block as f64 * ln_q - 600.0).max(0.0);
    block as f64 * (words * task.inputs + task.outputs) as f64 * ln_q / -ln_miss
}

/// Up to this length the exact recursion is quick, and the bits that buckets give away are worth having.
const EXACT_LENGTH: usize = 1600;

pub(super) fn diagonal(
    task: &Task,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let scheme = |codes: &Codes| Scheme::Diagonal {
        codes: codes.clone(),
    };
    let cost = |codes: &Codes| scheme(codes).size(task).cost_for(task);
    let search = |mut spectra: Spectra<'_>, longest: usize, ceiling: u64| {
        let certify = |codes: &Codes| {
            let [first, second] =
                (codes.length <= longest).then(|| spectra.minimal_words(codes))?;
            let (failure, distances) = bounds::disjoint(&first, &second, budget);
            (failure <= budget).then(|| Certified {
                scheme: scheme(codes),
                failure,
                distances: distances.into(),
            })
        };
        Search {
            task,
            scalars,
            block: 1,
            ideal_length: ideal_length(task, scalars, 1, 1),
            ceiling,
            cost,
            certify,
        }
        .run()
    };
    let quick = search(Spectra::new(task), MAX_LENGTH, ceiling);
    let ceiling = quick
        .as_ref()
        .map_or(ceiling, |found| found.scheme.size(task).cost_for(task));
    scalars
        .is_boolean()
        .then(|| search(Spectra::exact(task), EXACT_LENGTH, ceiling))
        .flatten()
        .or(quick)
}

/// Lengths to try, in quarters of the longer of input and output, the likeliest first.
///
/// Ten copies are left out. Long messages would take them for a few percent fewer gates but more
/// products, and the products a symbol should not rise with the length.
const QUARTERS: [usize; 16] = [
    20, 16, 12, 24, 14, 10, 8, 28, 32, 6, 48, 64, 96, 160, 320, 1024,
];

/// A `rank`-LUOF by sampled pairs, and with `quadratic` the triples that tell a plane of inputs apart.
///
/// Longer codes need fewer samples, so the cost is smooth in the length and a coarse grid does.
pub(super) fn sampled(
    task: &Task,
    scalars: &Field,
    rank: usize,
    quadratic: bool,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let mut planner = Sampler {
        task,
        spectra: Spectra::new(task),
        rank,
        quadratic,
        budget,
        ceiling,
    };
    let mut best = None;
    let lengths = QUARTERS.map(|quarters| (task.inputs.max(task.outputs) * quarters).div_ceil(4));
    for length in lengths.into_iter().filter(|&length| length <= MAX_LENGTH) {
        let with = |layers| Codes {
            length,
            layers,
            scalars: scalars.clone(),
        };
        let mut cheapest_layers = None;
        for count in 0..=MAX_LAYERS {
            // Once the distances have settled, each further layer only adds to the cost.
            if !planner.is_affordable(&with([count; 2]), 0, 0)
                || cheapest_layers.is_some_and(|layers| count > layers + 2)
            {
                break;
            }
            if let Some(found) = planner.attempt(&with([count; 2])) {
                (best, cheapest_layers) = (Some(found), Some(count));
            }
        }
        // The shorter message has more copies, and so may need fewer layers.
        let Some(count) = cheapest_layers.filter(|_| task.inputs != task.outputs) else {
            continue;
        };
        for fewer in (0..count).rev() {
            let layers = if task.inputs < task.outputs {
                [fewer, count]
            } else {
                [count, fewer]
            };
            best = planner.attempt(&with(layers)).or(best);
        }
    }
    best
}

struct Sampler<'a> {
    task: &'a Task,
    spectra: Spectra<'a>,
    rank: usize,
    quadratic: bool,
    budget: f64,
    ceiling: u64,
}

impl Sampler<'_> {
    fn cost(&self, codes: &Codes, pairs: usize, triples: usize) -> u64 {
        Scheme::Sampled {
            codes: codes.clone(),
            pairs,
            triples,
        }
        .size(self.task)
        .cost_for(self.task)
    }

    fn is_affordable(&self, codes: &Codes, pairs: usize, triples: usize) -> bool {
        self.cost(codes, pairs, triples) < self.ceiling
    }

    /// The plan on these codes if it is the cheapest so far. Each of up to four events gets an equal share.
    fn attempt(&mut self, codes: &Codes) -> Option<Certified> {
        let share = log::less(self.budget, log::NEVER) - ln(if self.quadratic { 4.0 } else { 3.0 });
        let [(first, first_fails), (second, second_fails)] = self
            .spectra
            .minimal_words(codes)
            .map(|words| words.certified_distance(share));
        let [first_words, second_words] = self.spectra.all_words(codes);
        let sampling = Sampling {
            order: log::order(&self.task.field),
            codes: [
                SampledCode::new(self.task.inputs, codes.length, first, first_words),
                SampledCode::new(self.task.outputs, codes.length, second, second_words),
            ],
        };
        let (pairs, pairs_fail) = fewest(
            share,
            |pairs| self.is_affordable(codes, pairs, 0),
            |pairs| sampling.pairs_miss(self.rank, pairs, share),
        )?;
        let (triples, triples_fail) = match self.quadratic {
            true => fewest(
                share,
                |triples| self.is_affordable(codes, pairs, triples),
                |triples| sampling.triples_miss(triples, share),
            )?,
            false => (0, log::NEVER),
        };
        self.ceiling = self.cost(codes, pairs, triples);
        Some(Certified {
            scheme: Scheme::Sampled {
                codes: codes.clone(),
                pairs,
                triples,
            },
            failure: log::sum(&[first_fails, second_fails, pairs_fail, triples_fail]),
            distances: vec![first, second],
        })
    }
}

/// About the fewest samples that fail within `budget`, if that many are affordable, and their chance of failing.
fn fewest(
    budget: f64,
    is_affordable: impl Fn(usize) -> bool,
    failure: impl Fn(usize) -> f64,
) -> Option<(usize, f64)> {
    let (mut fails, mut holds) = (0, log::largest(0, 1 << 40, is_affordable));
    (holds > 0 && failure(holds) <= budget).then_some(())?;
    while holds - fails > 1 + holds / 1024 {
        let middle = fails.midpoint(holds);
        (fails, holds) = if failure(middle) <= budget {
            (fails, middle)
        } else {
            (middle, holds)
        };
    }
    Some((holds, failure(holds)))
}
