//! Plans by sampled forms: for each code a length and a layout, and for each kind of product its widths.
//!
//! The dimension of a code depends on the distances of those before it. So the codes are chosen in order, by their
//! certified distances, and those still to come are priced by a model.

mod draft;

use super::{
    justify::{Certified, spectra_for},
    moves::MAX_LAYERS,
};
use crate::{
    bounds::{forms, log},
    plan::{Argument, Bound, Forms, Grid, MAX_LENGTH, Scheme, Task},
    stages::{Encoder, Layout, Outer, QuickSpectra, Spectra},
};
use draft::{Chosen, Draft, STRETCHES, Slot};

/// A gain of less than one part in so many is not sought.
const PRECISION: u64 = 1000;
/// A distance has settled once it is one part in so many of the length, and a layer adds less than that part to it.
const SETTLED: usize = 100;
/// The model may overstate the cost, but not by more than this factor.
const MODEL_ERROR: f64 = 1.5;

pub(super) fn forms(task: &Task, is_paired: bool, budget: f64, ceiling: u64) -> Option<Certified> {
    let levels = task.separations().len();
    // Each code, each level and the terms get an equal share.
    let share = log::share(budget, 2 * levels + 3);
    let mut draft = Draft::new(task, is_paired, share);
    draft.descend();
    if draft.cost() as f64 > MODEL_ERROR * ceiling as f64 {
        return None;
    }
    let mut chooser = Chooser {
        task,
        share,
        spectra: spectra_for(&task.field, Grid::Buckets),
        outers: Outer::choices(&task.field),
    };
    // The code on the outputs depends on no other, and the first level reads only the code on x.
    for index in [levels + 1].into_iter().chain(0..=levels) {
        draft = chooser.choose(draft, index)?;
    }

    let (products, chosen) = draft.finish()?;
    let (&terms, levels) = products.split_last()?;
    let scheme = Forms {
        codes: chosen.iter().map(|code| code.stages.clone()).collect(),
        levels: levels.into(),
        terms,
        paired: is_paired,
    };
    let mut chances: Vec<f64> = chosen.iter().map(|code| code.too_light).collect();
    chances.push(forms::chance(
        task,
        &scheme,
        &chosen
            .iter()
            .map(Chosen::relative_distance)
            .collect::<Vec<_>>(),
    ));
    let argument = Argument::Forms {
        distances: chosen.iter().map(|code| code.distance).collect(),
    };
    let bound = Bound {
        grid: Grid::Buckets,
        z: chooser.spectra.stand_ins(),
        argument,
    };
    let failure = log::sum(&chances);
    (failure <= budget).then_some(Certified {
        scheme: Scheme::Forms(scheme),
        bound: Some(bound),
        failure,
    })
}

struct Chooser<'a> {
    task: &'a Task,
    share: f64,
    spectra: QuickSpectra,
    outers: Vec<Outer>,
}

impl<'a> Chooser<'a> {
    /// Starts from the model's length, and goes on to shorter or longer codes while they gain.
    fn choose(&mut self, mut draft: Draft<'a>, index: usize) -> Option<Draft<'a>> {
        let dimension = draft.fix_dimension(index)?;
        let Slot::Modelled(start) = *draft.slot(index) else {
            unreachable!("each code is chosen once")
        };
        let mut best = self.at_stretch(&draft, index, dimension, start);
        for direction in [1, -1] {
            let mut stretch = start;
            while let Some(next) = stretch
                .checked_add_signed(direction)
                .filter(|&next| next < STRETCHES.len())
            {
                stretch = next;
                let found = self.at_stretch(&draft, index, dimension, stretch);
                if !keep_cheaper(&mut best, found) && best.is_some() {
                    break;
                }
            }
        }
        let mut best = best?;
        best.descend();
        Some(best)
    }

    /// The draft with the best code of one length.
    fn at_stretch(
        &mut self,
        draft: &Draft<'a>,
        index: usize,
        dimension: usize,
        stretch: usize,
    ) -> Option<Draft<'a>> {
        let length = (dimension as f64 * STRETCHES[stretch]).ceil() as usize;
        let mut best: Option<Draft<'a>> = None;
        for outer in self.outers.clone().into_iter().map(Some).chain([None]) {
            let bare = Layout {
                outer,
                ..Layout::default()
            };
            if length > MAX_LENGTH || bare.shortest(dimension, &self.task.field) > length {
                continue;
            }
            let mut last_distance = 0;
            for layers in 0..=MAX_LAYERS {
                let stages = Layout { layers, ..bare }.code(dimension, length, &self.task.field);
                let encoder = Encoder::for_forms(&stages, dimension, index, self.task);
                let gates = encoder.size().gates;
                // Not even the distance of a random code would pay for so many layers.
                if best.as_ref().is_some_and(|best| {
                    draft.cost_at_best(index, gates, length)
                        >= best.cost() - best.cost() / PRECISION
                }) {
                    break;
                }
                let (distance, too_light) = self
                    .spectra
                    .minimal_words(&encoder)
                    .certified_distance(self.share);
                let code = Chosen {
                    stages,
                    length,
                    gates,
                    distance,
                    too_light,
                };
                keep_cheaper(&mut best, Some(draft.with_code(index, code)));
                let has_settled = distance > length / SETTLED
                    && distance <= last_distance + last_distance / SETTLED;
                if has_settled {
                    break;
                }
                last_distance = distance;
            }
        }
        best
    }
}

/// Returns whether `found` is the cheapest so far.
fn keep_cheaper<'a>(best: &mut Option<Draft<'a>>, found: Option<Draft<'a>>) -> bool {
    let cost = |draft: &Option<Draft<'_>>| draft.as_ref().map_or(u64::MAX, Draft::cost);
    let is_cheaper = cost(&found) < cost(best);
    if is_cheaper {
        *best = found;
    }
    is_cheaper
}
