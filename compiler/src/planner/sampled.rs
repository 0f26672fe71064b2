//! Plans with one key element for each sampled pair or triple of positions.

use lincirc_formats::Field;

use super::{
    justify::{Certified, SampledCodes, justify, spectra_for},
    moves::{MAX_LAYERS, Moves},
};
use crate::{
    bounds::log,
    plan::{Codes, Grid, MAX_LENGTH, MAX_SAMPLES, Scheme, Task},
    stages::QuickSpectra,
};

/// Lengths to try, in quarters of the longer of input and output, the likeliest first.
///
/// Ten copies are left out. Long messages would take them for a few percent fewer gates but more
/// products, and the products a symbol should not rise with the length.
const QUARTERS: [usize; 16] = [
    20, 16, 12, 24, 14, 10, 8, 28, 32, 6, 48, 64, 96, 160, 320, 1024,
];
/// After so many more layers with no gain, the distances have settled.
const PATIENCE: usize = 2;
/// Numbers of samples within this share of each other count as equal.
const PRECISION: usize = 1024;

/// Longer codes need fewer samples, so the cost is smooth in the length and a coarse grid does.
pub(super) fn sampled(
    task: &Task,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let mut sampler = Sampler::new(task, scalars, budget, ceiling);
    let lengths = QUARTERS.map(|quarters| (task.inputs.max(task.outputs) * quarters).div_ceil(4));
    let moves = Moves::new(task, scalars);
    let possible = moves.shortest(moves.usual())..=MAX_LENGTH;
    for length in lengths
        .into_iter()
        .filter(|length| possible.contains(length))
    {
        let with = |layers| moves.codes(length, moves.with_layers(layers));
        let mut cheapest_layers = None;
        for count in 0..=MAX_LAYERS {
            let codes = with([count; 2]);
            if !sampler.is_affordable(&codes, 0, 0)
                || cheapest_layers.is_some_and(|layers| count > layers + PATIENCE)
            {
                break;
            }
            if sampler.improves_with(&codes) {
                cheapest_layers = Some(count);
            }
        }
        // The shorter message has more copies, and so may need fewer layers.
        if let Some(count) = cheapest_layers.filter(|_| task.inputs != task.outputs) {
            for fewer in (0..count).rev() {
                sampler.improves_with(&with(if task.inputs < task.outputs {
                    [fewer, count]
                } else {
                    [count, fewer]
                }));
            }
        }
    }
    sampler.finish()
}

/// The cheapest sampled scheme on the codes that it has been shown.
pub(super) struct Sampler<'a> {
    task: &'a Task,
    spectra: QuickSpectra,
    budget: f64,
    ceiling: u64,
    best: Option<Scheme>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(task: &'a Task, scalars: &Field, budget: f64, ceiling: u64) -> Self {
        Self {
            task,
            spectra: spectra_for(scalars, Grid::Buckets),
            budget,
            ceiling,
            best: None,
        }
    }

    pub(super) fn is_affordable(&self, codes: &Codes, pairs: usize, triples: usize) -> bool {
        Scheme::Sampled {
            codes: codes.clone(),
            pairs,
            triples,
        }
        .cost(self.task)
            < self.ceiling
    }

    /// Keeps the scheme on these codes if it is the cheapest so far, and tells whether it was.
    pub(super) fn improves_with(&mut self, codes: &Codes) -> bool {
        let Some(scheme) = self.affordable_scheme(codes) else {
            return false;
        };
        self.ceiling = scheme.cost(self.task);
        self.best = Some(scheme);
        true
    }

    fn affordable_scheme(&mut self, codes: &Codes) -> Option<Scheme> {
        let sampled = SampledCodes::new(self.task, codes, &mut self.spectra, self.budget);
        let pairs = fewest(
            |pairs| self.is_affordable(codes, pairs, 0),
            |pairs| sampled.pairs_suffice(pairs),
        )?;
        let triples = if self.task.has_quadratic_form() {
            fewest(
                |triples| self.is_affordable(codes, pairs, triples),
                |triples| sampled.triples_suffice(triples),
            )?
        } else {
            0
        };
        Some(Scheme::Sampled {
            codes: codes.clone(),
            pairs,
            triples,
        })
    }

    pub(super) fn finish(mut self) -> Option<Certified> {
        justify(self.task, self.best?, &mut self.spectra, self.budget)
    }
}

/// About the fewest samples that suffice, if that many are affordable.
fn fewest(is_affordable: impl Fn(usize) -> bool, suffice: impl Fn(usize) -> bool) -> Option<usize> {
    let mut fails: usize = 0;
    let mut holds = log::largest(0, MAX_SAMPLES, is_affordable);
    if holds == 0 || !suffice(holds) {
        return None;
    }
    while holds - fails > 1 + holds / PRECISION {
        let middle = fails.midpoint(holds);
        if suffice(middle) {
            holds = middle;
        } else {
            fails = middle;
        }
    }
    Some(holds)
}
