//! Plans by sampled forms: for each code a length and a layout, and for each kind of product its widths.
//!
//! The dimension of a code depends on the distances of those before it. So the codes are chosen in order, by their
//! certified distances, and those still to come are priced by a model.

use super::{
    Distances, Forms,
    bound::{self, separations},
    draft::{Chosen, Draft, Model, Slot},
    encoder,
};
use crate::{
    codes::{Layout, MAX_LENGTH, Outer},
    schemes::{Argument, prelude::*},
};

pub(crate) struct FormsSearch {
    pub(crate) codes: &'static CodeSearch,
    pub(crate) model: Model,
    /// The model may overstate the cost, but not by more than this factor.
    pub(crate) model_error: f64,
    /// A gain of less than one part in this many is not sought.
    pub(crate) precision: u64,
    /// A distance has settled once it is one part in this many of the length, and a layer adds less than that part to it.
    pub(crate) settled: usize,
}

impl FormsSearch {
    pub(crate) fn run(&self, goal: Goal<'_>, is_paired: bool) -> Option<Certified> {
        let task = goal.task;
        let levels = separations(task).len();
        // Each code, each level and the terms get an equal share.
        let share = log::share(goal.budget, 2 * levels + 3);
        let mut draft = Draft::new(task, &self.model, is_paired, share);
        draft.descend();
        if draft.cost() as f64 > self.model_error * goal.ceiling as f64 {
            return None;
        }
        let mut chooser = Chooser {
            task,
            search: self,
            share,
            spectra: QuickSpectra::usual(&task.field, self.codes.grid),
            outers: self.codes.outer_choices(&task.field),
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
        let relative_distances: Vec<f64> = chosen.iter().map(Chosen::relative_distance).collect();
        chances.push(bound::chance(task, &scheme, &relative_distances));
        let distances = chosen.iter().map(|code| code.distance).collect();
        let argument = Argument::Forms(Distances { distances });
        goal.accept(
            Scheme::Forms(scheme),
            &chooser.spectra,
            argument,
            log::sum(&chances),
        )
    }
}

struct Chooser<'a> {
    task: &'a Task,
    search: &'a FormsSearch,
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
                .filter(|&next| next < self.search.model.stretches.len())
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
        let FormsSearch {
            codes,
            precision,
            settled,
            ..
        } = *self.search;
        let length = (dimension as f64 * self.search.model.stretches[stretch]).ceil();
        let length = (length <= MAX_LENGTH as f64).then_some(length as usize)?;
        let mut best: Option<Draft<'a>> = None;
        for outer in self.outers.clone().into_iter().map(Some).chain([None]) {
            let bare = Layout {
                outer,
                ..Layout::default()
            };
            if bare.shortest(dimension, &self.task.field) > length as u64 {
                continue;
            }
            let mut last_distance = 0;
            for layers in 0..=codes.max_layers() {
                let stages = Layout { layers, ..bare }.code(dimension, length, &self.task.field);
                let encoder = encoder(&stages, dimension, index, self.task);
                let gates = encoder.size().gates;
                // Not even the distance of a random code would pay for this many layers.
                if best.as_ref().is_some_and(|best| {
                    draft.cost_at_best(index, gates, length)
                        >= best.cost() - best.cost() / precision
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
                let has_settled = distance > length / settled
                    && distance <= last_distance + last_distance / settled;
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
