//! A construction by forms in which some codes are still modelled, and the widths that make it cheapest.

use std::{cell::RefCell, f64::consts::LN_2, rc::Rc};

use rustc_hash::FxHashMap;

use super::{
    bound::{Drawn, Targets, catch_chance, message_bits, separations},
    products::{MAX_FORM_WIDTH, Products},
};
use crate::{
    codes::{Code, MAX_LENGTH},
    request::Objective,
    schemes::prelude::*,
};

/// What a code that is not chosen yet is taken to be.
pub(crate) struct Model {
    /// The lengths to try, over the dimension, and the entry to start from.
    pub(crate) stretches: &'static [f64],
    pub(crate) first_stretch: usize,
    pub(crate) first_width: usize,
    /// The gates of its outer code, per symbol.
    pub(crate) outer_gates: f64,
    /// It has two layers, and one more for each this many bits of security.
    pub(crate) bits_per_layer: f64,
}

/// A real code, with its certified distance.
#[derive(Clone)]
pub(super) struct Chosen {
    pub(super) stages: Code,
    pub(super) length: usize,
    pub(super) gates: u64,
    pub(super) distance: usize,
    pub(super) too_light: f64,
}

impl Chosen {
    pub(super) fn relative_distance(&self) -> f64 {
        self.distance as f64 / self.length as f64
    }
}

#[derive(Clone)]
pub(super) enum Slot {
    /// A random code, of this entry of [`Model::stretches`].
    Modelled(usize),
    Chosen(Chosen),
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    task: &'a Task,
    model: &'a Model,
    is_paired: bool,
    /// The budget of each event.
    share: f64,
    /// As the codes of a plan.
    slots: Vec<Slot>,
    /// Of each level, and last of the terms.
    widths: Vec<[usize; 2]>,
    /// This many levels can no longer change, since a code has been chosen for their features.
    fixed_levels: usize,
    cost: u64,
    known: Rc<RefCell<Known>>,
}

/// What the drafts of one search have worked out. Most differ from an earlier one only in their last levels.
#[derive(Default)]
struct Known {
    /// The products that a level needs, by the chances of catching of all levels up to it, as bits.
    counts: FxHashMap<Vec<u64>, u64>,
    /// By code, dimension and length.
    distances: FxHashMap<(usize, usize, u64), u64>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(task: &'a Task, model: &'a Model, is_paired: bool, share: f64) -> Self {
        let levels = separations(task).len();
        let slots = vec![Slot::Modelled(model.first_stretch); levels + 2];
        let mut draft = Self {
            task,
            model,
            is_paired,
            share,
            slots,
            widths: vec![[model.first_width; 2]; levels + 1],
            fixed_levels: 0,
            cost: 0,
            known: Rc::default(),
        };
        draft.cost = draft.price();
        draft
    }

    pub(super) fn cost(&self) -> u64 {
        self.cost
    }

    pub(super) fn slot(&self, index: usize) -> &Slot {
        &self.slots[index]
    }

    /// The dimension of a code, which then stays as it is. The codes that it depends on must have been chosen.
    pub(super) fn fix_dimension(&mut self, index: usize) -> Option<usize> {
        if index < self.widths.len() {
            self.fixed_levels = index;
        }
        self.dimension(index)
    }

    fn dimension(&self, index: usize) -> Option<usize> {
        if index == self.widths.len() {
            return Some(self.task.outputs);
        }
        let (products, _) = self.evaluate()?;
        Some(
            self.task.inputs
                + products[..index]
                    .iter()
                    .map(|level| level.count as usize)
                    .sum::<usize>(),
        )
    }

    /// With this code, and the widths that suit it.
    pub(super) fn with_code(&self, index: usize, code: Chosen) -> Self {
        let mut draft = self.clone();
        draft.slots[index] = Slot::Chosen(code);
        draft.cost = draft.price();
        while draft.improve_widths() {}
        draft
    }

    /// The cost with a code of this many gates that had the distance of a random one.
    pub(super) fn cost_at_best(&self, index: usize, gates: u64, length: usize) -> u64 {
        let Some(dimension) = self.dimension(index) else {
            return u64::MAX;
        };
        let distance = self.random_distance(index, dimension, length as u64) as usize;
        self.with_code(
            index,
            Chosen {
                stages: Code::new(),
                length,
                gates,
                distance,
                too_light: 0.0,
            },
        )
        .cost
    }

    /// Changes widths and modelled lengths until no step gains.
    pub(super) fn descend(&mut self) {
        while self.improve_widths() | self.improve_lengths() {}
    }

    fn improve_widths(&mut self) -> bool {
        let before = self.cost;
        for index in self.fixed_levels..self.widths.len() {
            // A poor code needs wide forms, and those are reached sooner by long steps.
            for (side, change) in [0, 1]
                .into_iter()
                .flat_map(|side| [2, -2, 16, -16].map(|change| (side, change)))
            {
                let old = self.widths[index][side];
                if let Some(new) = old
                    .checked_add_signed(change)
                    .filter(|&new| new <= MAX_FORM_WIDTH)
                {
                    self.widths[index][side] = new;
                    if !self.has_gained() {
                        self.widths[index][side] = old;
                    }
                }
            }
        }
        self.cost < before
    }

    /// A step in length pays only together with the widths that suit it.
    fn improve_lengths(&mut self) -> bool {
        let before = self.cost;
        for (index, change) in
            (0..self.slots.len()).flat_map(|index| [1, -1, 3].map(|change| (index, change)))
        {
            let Slot::Modelled(old) = self.slots[index] else {
                continue;
            };
            let Some(new) = old
                .checked_add_signed(change)
                .filter(|&new| new < self.model.stretches.len())
            else {
                continue;
            };
            let mut changed = self.clone();
            changed.slots[index] = Slot::Modelled(new);
            changed.cost = changed.price();
            changed.improve_widths();
            if changed.cost < self.cost {
                *self = changed;
            }
        }
        self.cost < before
    }

    fn has_gained(&mut self) -> bool {
        let cost = self.price();
        let has_gained = cost < self.cost;
        self.cost = self.cost.min(cost);
        has_gained
    }

    fn price(&self) -> u64 {
        self.evaluate()
            .map_or(u64::MAX, |(_, size)| self.task.cost(size))
    }

    /// The products of each level and of the terms, and the size. `None` if they would pass the limits.
    fn evaluate(&self) -> Option<(Vec<Products>, Size)> {
        let task = self.task;
        let (&term_widths, level_widths) = self.widths.split_last()?;
        let mut features = task.inputs;
        let (on_x, mut size) = self.code(0, features);
        let mut on_features = on_x;
        let mut drawn = Vec::new();
        let mut catches = Vec::new();
        let mut products = Vec::new();
        for (index, &widths) in level_widths.iter().enumerate() {
            let catch = catch_chance([on_x, on_features], widths, false);
            catches.push(catch.to_bits());
            let count = self.count(&catches, || {
                Targets::of_level(task, &drawn).enough(catch, self.share)
            });
            features = Some(count.saturating_add(features as u64))
                .filter(|&sum| sum <= MAX_LENGTH as u64)? as usize;
            let (distance, of_code) = self.code(index + 1, features);
            let level = Products { count, widths };
            on_features = distance;
            size = size + level.feature_size() + of_code;
            drawn.push(Drawn { count, catch });
            products.push(level);
        }

        let (on_outputs, of_code) = self.code(self.widths.len(), task.outputs);
        let catch = catch_chance([on_features, on_outputs], term_widths, self.is_paired);
        catches.push(catch.to_bits());
        let terms = Products {
            count: self.count(&catches, || {
                Targets::of_terms(task, features).enough(catch, self.share)
            }),
            widths: term_widths,
        };
        products.push(terms);
        (terms.count <= MAX_SAMPLES).then(|| {
            (
                products,
                size + of_code + terms.term_size(self.is_paired, task.folds_key()),
            )
        })
    }

    fn count(&self, catches: &[u64], compute: impl FnOnce() -> u64) -> u64 {
        let counts = &mut self.known.borrow_mut().counts;
        counts.get(catches).copied().unwrap_or_else(|| {
            lincirc_runtime::stop_if_cancelled();
            *counts.entry(catches.into()).or_insert(compute())
        })
    }

    /// The relative distance and the size of a code.
    fn code(&self, index: usize, dimension: usize) -> (f64, Size) {
        let stretch = match &self.slots[index] {
            Slot::Chosen(code) => {
                return (code.relative_distance(), Size::linear(code.gates));
            }
            Slot::Modelled(stretch) => self.model.stretches[*stretch],
        };
        let length = (dimension as f64 * stretch).ceil();
        let layers = 2.0 - self.share / LN_2 / self.model.bits_per_layer;
        let gates_per_layer = if self.task.objective == Objective::Gates {
            length
        } else {
            2.0 * length
        };
        let gates = self.model.outer_gates * dimension as f64 + layers * gates_per_layer;
        (
            self.random_distance(index, dimension, length as u64) as f64 / length,
            Size::linear(gates as u64),
        )
    }

    /// About the certified distance of a random code, by Gilbert and Varshamov.
    fn random_distance(&self, index: usize, dimension: usize, length: u64) -> u64 {
        let distances = &mut self.known.borrow_mut().distances;
        *distances
            .entry((index, dimension, length))
            .or_insert_with(|| self.counted_distance(index, dimension, length))
    }

    fn counted_distance(&self, index: usize, dimension: usize, length: u64) -> u64 {
        const HALVINGS: usize = 16;
        let dimension = dimension as u64;
        let bits = message_bits(self.task, index).map_or(dimension, |bits| bits.min(dimension));
        let room = LN_2 - (bits as f64 * LN_2 - self.share) / length as f64;
        let entropy = |share: f64| -share * log::ln(share) - (1.0 - share) * log::ln_1p(-share);
        let by_counting =
            log::bisect(0.0, 0.5, HALVINGS, |share| entropy(share) < room) * length as f64;
        // A short message does as well by repetition.
        (by_counting as u64).max(length / dimension)
    }

    /// The products and the codes, once all are chosen.
    pub(super) fn finish(self) -> Option<(Vec<Products>, Vec<Chosen>)> {
        let (products, _) = self.evaluate()?;
        let chosen = |slot: Slot| match slot {
            Slot::Chosen(code) => Some(code),
            Slot::Modelled(_) => None,
        };
        Some((
            products,
            self.slots.into_iter().map(chosen).collect::<Option<_>>()?,
        ))
    }
}
