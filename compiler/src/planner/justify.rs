//! Chooses the free parameters of the bound for one scheme.

use lincirc_formats::Field;
use rayon::prelude::*;

use crate::{
    bounds::{
        Sampling, covering, disjoint,
        log::{self, LN_ZERO},
        stand_ins,
    },
    certificate::{block_codes, sampling, spectra_of, zero_blocks_suffice},
    plan::{Argument, Bound, Codes, Grid, Scheme, Task},
    stages::QuickSpectra,
};

/// A scheme with its bound.
#[derive(Clone, Debug)]
pub(super) struct Certified {
    pub(super) scheme: Scheme,
    pub(super) bound: Option<Bound>,
    /// The logarithm of the chance that the structure fails.
    pub(super) failure: f64,
}

impl Certified {
    /// Of a scheme with no structure.
    pub(super) fn certain(scheme: Scheme) -> Self {
        Self {
            scheme,
            bound: None,
            failure: LN_ZERO,
        }
    }

    pub(super) fn distances(&self) -> Vec<usize> {
        self.bound
            .iter()
            .flat_map(|bound| bound.argument.distances())
            .collect()
    }
}

pub(super) fn spectra_for(scalars: &Field, grid: Grid) -> QuickSpectra {
    QuickSpectra::new(scalars, grid, &stand_ins(log::order(scalars)))
}

/// A bound within `budget` for a scheme that has codes, if one is found.
pub(super) fn justify(
    task: &Task,
    scheme: Scheme,
    spectra: &mut QuickSpectra,
    budget: f64,
) -> Option<Certified> {
    let codes = scheme.codes()?;
    let (argument, failure) = match scheme {
        Scheme::Diagonal { .. } => {
            let words = spectra_of(task, codes, spectra);
            let (distances, failure) = disjoint::choose_distances(&words[0], &words[1], budget);
            (Argument::Disjoint { distances }, failure)
        }
        Scheme::Sampled { pairs, triples, .. } => {
            SampledCodes::new(task, codes, spectra, budget).argument(pairs, triples)?
        }
        Scheme::BlockPolynomials { block, .. } => {
            let words = spectra_of(task, codes, spectra);
            let (covering, failure) =
                covering::choose([&words[0], &words[1]], block, task.t - 1, budget);
            (Argument::Covering(covering), failure)
        }
        _ => block_distances(task, codes, scheme.block(), spectra, budget)?,
    };
    let bound = Bound {
        grid: spectra.grid(),
        z: spectra.stand_ins(),
        argument,
    };
    (failure <= budget).then_some(Certified {
        scheme,
        bound: Some(bound),
        failure,
    })
}

/// Two codes get half of the budget each.
fn block_distances(
    task: &Task,
    codes: &Codes,
    block: usize,
    spectra: &mut QuickSpectra,
    budget: f64,
) -> Option<(Argument, f64)> {
    let words = spectra_of(task, codes, spectra);
    let share = if task.is_base_code {
        budget
    } else {
        log::share(budget, 2)
    };
    let in_blocks = block_codes(task, codes, &words, block);
    let (distances, chances): (Vec<_>, Vec<_>) = in_blocks
        .par_iter()
        .map(|code| code.choose_distance(share))
        .unzip();
    if let [first, second] = distances[..]
        && !zero_blocks_suffice(task, codes.length / block, [first.blocks, second.blocks])
    {
        return None;
    }
    Some((
        Argument::BlockDistances { codes: distances },
        log::sum(&chances),
    ))
}

/// Two codes with their distances, for any numbers of pairs and triples.
pub(super) struct SampledCodes {
    rank: usize,
    sampling: Sampling,
    distances: [usize; 2],
    too_light: [f64; 2],
    /// Each distance, the pairs and any triples get this much of the budget.
    share: f64,
}

impl SampledCodes {
    pub(super) fn new(task: &Task, codes: &Codes, spectra: &mut QuickSpectra, budget: f64) -> Self {
        let share = log::share(budget, if task.has_quadratic_form() { 4 } else { 3 });
        let words = spectra_of(task, codes, spectra);
        let certified = [0, 1].map(|side| words[side].certified_distance(share));
        let distances = certified.map(|(distance, _)| distance);
        Self {
            rank: task.sampled_rank(),
            sampling: sampling(task, codes, distances, spectra),
            distances,
            too_light: certified.map(|(_, chance)| chance),
            share,
        }
    }

    pub(super) fn pairs_suffice(&self, pairs: usize) -> bool {
        self.sampling
            .choose_for_pairs(self.rank, pairs, self.share)
            .1
            <= self.share
    }

    pub(super) fn triples_suffice(&self, triples: usize) -> bool {
        self.sampling
            .choose_for_triples(triples, self.share)
            .is_some_and(|(_, chance)| chance <= self.share)
    }

    fn argument(&self, pairs: usize, triples: usize) -> Option<(Argument, f64)> {
        let (for_pairs, pairs_miss) = self.sampling.choose_for_pairs(self.rank, pairs, self.share);
        let for_triples = if triples > 0 {
            Some(self.sampling.choose_for_triples(triples, self.share)?)
        } else {
            None
        };
        let triples_miss = for_triples.map_or(LN_ZERO, |(_, chance)| chance);
        let argument = Argument::Sampled {
            distances: self.distances,
            pairs: for_pairs,
            triples: for_triples.map(|(tangent, _)| tangent),
        };
        Some((
            argument,
            log::sum(&[
                self.too_light[0],
                self.too_light[1],
                pairs_miss,
                triples_miss,
            ]),
        ))
    }
}
