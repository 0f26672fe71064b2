//! The search for the codes, and for the fewest pairs and triples between them.

use std::f64::consts::LN_2;

use super::{Sampled, Tangents, bound::Sampling, needs_triples, rank};
use crate::{codes::MAX_LENGTH, schemes::prelude::*};

/// Longer codes need fewer samples, so the cost is smooth in the length and a coarse grid does.
pub(crate) struct SampledSearch {
    pub(crate) codes: &'static CodeSearch,
    /// Lengths to try, in quarters of the longer of input and output, the likeliest first.
    pub(crate) quarters: &'static [u64],
    /// After this many more layers with no gain, the distances have settled.
    pub(crate) patience: usize,
    /// Whether it leaves a length that perfect codes could not afford, or whose distances have stopped growing.
    pub(crate) gives_up_early: bool,
    /// Numbers of samples within one part in this many count as equal.
    pub(crate) precision: u64,
}

impl SampledSearch {
    pub(crate) fn run(&self, goal: Goal<'_>) -> Option<Certified> {
        let [inputs, outputs] = [goal.task.inputs, goal.task.outputs];
        let mut best = Best {
            goal,
            precision: self.precision,
            spectra: QuickSpectra::usual(goal.scalars, self.codes.grid),
            scheme: None,
        };
        let [least_pairs, least_triples] = if self.gives_up_early {
            least_samples(goal)
        } else {
            [0; 2]
        };
        let moves = Moves::new(goal, self.codes);
        let possible = moves.shortest(moves.usual())..=MAX_LENGTH as u64;
        let lengths = self
            .quarters
            .iter()
            .map(|quarters| (inputs.max(outputs) as u64 * quarters).div_ceil(4));
        for length in lengths.filter(|length| possible.contains(length)) {
            let with = |layers| moves.codes(length as usize, moves.with_layers(layers));
            let mut cheapest_layers = None;
            let mut distances = Vec::new();
            for count in 0..=self.codes.max_layers() {
                let codes = with([count; 2]);
                let has_settled =
                    cheapest_layers.is_some_and(|layers| count > layers + self.patience);
                if has_settled || !best.is_affordable(&codes, least_pairs, least_triples) {
                    break;
                }
                let sampled = SampledCodes::new(goal, &codes, &mut best.spectra);
                if best.improves_on(&codes, &sampled) {
                    cheapest_layers = Some(count);
                }
                distances.push(sampled.distances);
                if self.gives_up_early
                    && cheapest_layers.is_none()
                    && self.have_settled(&distances, codes.length)
                {
                    break;
                }
            }
            // The shorter message has more copies, and so may need fewer layers.
            if let Some(count) = cheapest_layers.filter(|_| inputs != outputs) {
                for fewer in (0..count).rev() {
                    let codes = with(if inputs < outputs {
                        [fewer, count]
                    } else {
                        [count, fewer]
                    });
                    let sampled = SampledCodes::new(goal, &codes, &mut best.spectra);
                    best.improves_on(&codes, &sampled);
                }
            }
        }
        goal.justify(best.scheme?, &mut best.spectra)
    }

    /// Whether both distances are a fair share of the length, and the last layers have added next to nothing.
    fn have_settled(&self, by_layers: &[[usize; 2]], length: usize) -> bool {
        const PARTS: usize = 100;
        let mut latest_first = by_layers.iter().rev();
        let (Some(last), Some(earlier)) =
            (latest_first.next(), latest_first.nth(self.patience - 1))
        else {
            return false;
        };
        // In a short code the copies alone are such a share, and the first layers certify no more.
        let of_copies = by_layers[0].map(|distance| distance.min(length / 4));
        (0..2).all(|side| {
            let is_fair = last[side] > of_copies[side].max(length / PARTS);
            is_fair && last[side] <= earlier[side] + earlier[side] / PARTS
        })
    }
}

/// About the pairs and triples that codes with all words of the typical weight would need.
fn least_samples(goal: Goal<'_>) -> [u64; 2] {
    /// A shorter code can have heavier words than that.
    const MIN_DIMENSION: usize = 4;
    let task = goal.task;
    let [k, r] = [task.inputs, task.outputs].map(|width| width as f64);
    let unknowns = rank(task) as f64 * (k + r);
    if !task.field.is_boolean() || task.inputs.min(task.outputs) < MIN_DIMENSION {
        return [unknowns as u64, 0];
    }
    let to_catch =
        |bits: f64, density: f64| ((bits * LN_2 - goal.budget) / -log::ln_1p(-density)) as u64;
    let spread = 2.0 - 2.0 / (1u128 << rank(task)) as f64;
    let triples = to_catch(2.0 * k + r, 1.5 / 8.0);
    [
        to_catch(unknowns, spread / 4.0),
        if needs_triples(task) { triples } else { 0 },
    ]
}

/// The cheapest scheme on the codes that it has been shown. Its goal's ceiling is the cost of that.
struct Best<'a> {
    goal: Goal<'a>,
    precision: u64,
    spectra: QuickSpectra,
    scheme: Option<Scheme>,
}

fn scheme(codes: &Codes, pairs: u64, triples: u64) -> Scheme {
    let codes = codes.clone();
    Scheme::Sampled(Sampled {
        codes,
        pairs,
        triples,
    })
}

impl Best<'_> {
    fn is_affordable(&self, codes: &Codes, pairs: u64, triples: u64) -> bool {
        scheme(codes, pairs, triples).cost(self.goal.task) < self.goal.ceiling
    }

    /// Keeps the scheme on these codes if it is the cheapest so far, and tells whether it was.
    fn improves_on(&mut self, codes: &Codes, sampled: &SampledCodes) -> bool {
        let Some(scheme) = self.affordable_scheme(codes, sampled) else {
            return false;
        };
        self.goal.ceiling = scheme.cost(self.goal.task);
        self.scheme = Some(scheme);
        true
    }

    fn affordable_scheme(&self, codes: &Codes, sampled: &SampledCodes) -> Option<Scheme> {
        let (sampling, share) = (&sampled.sampling, sampled.share);
        let pairs = self.fewest(
            |pairs| self.is_affordable(codes, pairs, 0),
            |pairs| sampling.choose_for_pairs(sampled.rank, pairs, share).1 <= share,
        )?;
        if !needs_triples(self.goal.task) {
            return Some(scheme(codes, pairs, 0));
        }
        let triples = self.fewest(
            |triples| self.is_affordable(codes, pairs, triples),
            |triples| {
                sampling
                    .choose_for_triples(triples, share)
                    .is_some_and(|(_, chance)| chance <= share)
            },
        )?;
        Some(scheme(codes, pairs, triples))
    }

    /// About the fewest samples that suffice, if that many are affordable.
    fn fewest(
        &self,
        is_affordable: impl Fn(u64) -> bool,
        suffice: impl Fn(u64) -> bool,
    ) -> Option<u64> {
        let mut fails: u64 = 0;
        let mut holds = log::largest(0, MAX_SAMPLES, is_affordable);
        if holds == 0 || !suffice(holds) {
            return None;
        }
        while holds - fails > 1 + holds / self.precision {
            let middle = fails.midpoint(holds);
            if suffice(middle) {
                holds = middle;
            } else {
                fails = middle;
            }
        }
        Some(holds)
    }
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
    pub(super) fn new(goal: Goal<'_>, codes: &Codes, spectra: &mut dyn Spectra) -> Self {
        let task = goal.task;
        let share = log::share(goal.budget, if needs_triples(task) { 4 } else { 3 });
        let words = codes.words(task, spectra);
        let certified = [0, 1].map(|side| words[side].certified_distance(share));
        let distances = certified.map(|(distance, _)| distance);
        Self {
            rank: rank(task),
            sampling: Sampling::new(task, codes, distances, spectra),
            distances,
            too_light: certified.map(|(_, chance)| chance),
            share,
        }
    }

    pub(super) fn argument(&self, pairs: u64, triples: u64) -> Option<(Tangents, f64)> {
        let (for_pairs, pairs_miss) = self.sampling.choose_for_pairs(self.rank, pairs, self.share);
        let for_triples = match triples {
            0 => None,
            _ => Some(self.sampling.choose_for_triples(triples, self.share)?),
        };
        let triples_miss = for_triples.map_or(log::LN_ZERO, |(_, chance)| chance);
        let argument = Tangents {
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
