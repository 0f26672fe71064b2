//! The parameters of the search for two codes, and the layouts that it starts from and moves to.

use lincirc_formats::Field;

use super::{bound::Goal, task::Task};
use crate::codes::{Codes, Layout, Outer};

pub(crate) struct CodeSearch {
    /// The layer counts to try, until some plan holds. No code has more than the last.
    pub(crate) ladder: &'static [usize],
    /// Most plans have about this many layers, without and with an outer code.
    pub(crate) usual_layers: [usize; 2],
    /// The likeliest best first. The first `max_outer_codes` that the scalars allow are tried.
    pub(crate) outer_codes: &'static [Outer],
    pub(crate) max_outer_codes: usize,
    /// A shorter message starts without an outer code.
    pub(crate) min_dimension_for_outer: usize,
    pub(crate) neighbours: Neighbours,
    /// Lengths within one part in this many count as equal: while it moves between layouts, and at the end.
    pub(crate) rough_precision: u64,
    pub(crate) precision: u64,
    /// A code of up to this many symbols can beat a random one. No other is shorter than `min_of_ideal` times that.
    pub(crate) tiny_dimension: usize,
    pub(crate) min_of_ideal: f64,
    /// Enough layers nearly always make this times the ideal length hold.
    pub(crate) safe_of_ideal: f64,
    /// Past this times the first length, more will not help, unless a short message needs room for the security.
    pub(crate) max_growth: usize,
    pub(crate) room_for_security: usize,
    pub(crate) scout: Option<Scout>,
}

/// A search that finds nothing is the slowest. So it starts only if its usual codes, with one of these numbers of layers,
/// hold at `slack` times the ceiling.
pub(crate) struct Scout {
    pub(crate) layers: &'static [usize],
    pub(crate) slack: f64,
}

pub(crate) enum Neighbours {
    /// These changes to the layers of both codes, the likeliest gain first.
    Layers(&'static [[isize; 2]]),
    /// Changes to layers, outer codes and early copies, of which most codes have about this many.
    Layouts { usual_copies: usize },
}

impl CodeSearch {
    pub(crate) fn max_layers(&self) -> usize {
        self.ladder[self.ladder.len() - 1]
    }

    pub(crate) fn outer_choices(&self, scalars: &Field) -> Vec<Outer> {
        let allowed = self
            .outer_codes
            .iter()
            .filter(|outer| outer.is_allowed(scalars));
        allowed.take(self.max_outer_codes).copied().collect()
    }

    /// No shorter code is tried.
    pub(crate) fn min_length(&self, task: &Task, ideal_length: f64) -> u64 {
        if task.inputs.min(task.outputs) <= self.tiny_dimension {
            0
        } else {
            (self.min_of_ideal * ideal_length) as u64
        }
    }
}

/// Of G1 and of G2.
pub(super) type Layouts = [Layout; 2];

pub(crate) struct Moves<'a> {
    pub(super) task: &'a Task,
    pub(super) search: &'a CodeSearch,
    scalars: &'a Field,
    outers: Vec<Outer>,
}

impl<'a> Moves<'a> {
    pub(crate) fn new(goal: Goal<'a>, search: &'a CodeSearch) -> Self {
        Self {
            task: goal.task,
            search,
            scalars: goal.scalars,
            outers: search.outer_choices(goal.scalars),
        }
    }

    fn dimensions(&self) -> [usize; 2] {
        [self.task.inputs, self.task.outputs]
    }

    pub(crate) fn codes(&self, length: usize, layouts: Layouts) -> Codes {
        let code = |side: usize| layouts[side].code(self.dimensions()[side], length, self.scalars);
        Codes {
            length,
            scalars: self.scalars.clone(),
            stages: [0, 1].map(code),
        }
    }

    /// The least length of both codes.
    pub(crate) fn shortest(&self, layouts: Layouts) -> u64 {
        let [first, second] =
            [0, 1].map(|side| layouts[side].shortest(self.dimensions()[side], self.scalars));
        first.max(second)
    }

    /// With the outer code that is likeliest to be best.
    pub(crate) fn with_layers(&self, layers: [usize; 2]) -> Layouts {
        let outer = |side: usize| {
            self.outers
                .first()
                .copied()
                .filter(|_| self.dimensions()[side] >= self.search.min_dimension_for_outer)
        };
        [0, 1].map(|side| Layout {
            outer: outer(side),
            ..Layout::plain(layers[side])
        })
    }

    pub(super) fn ladder(&self) -> Vec<Layouts> {
        let counts = self.search.ladder.iter();
        counts.map(|&count| self.with_layers([count; 2])).collect()
    }

    pub(crate) fn usual(&self) -> Layouts {
        self.with_layers([self.search.usual_layers[usize::from(!self.outers.is_empty())]; 2])
    }

    pub(super) fn neighbours(&self, centre: Layouts) -> Vec<Layouts> {
        let usual_copies = match self.search.neighbours {
            Neighbours::Layers(changes) => {
                let moved = |&[a, b]: &[isize; 2]| {
                    Some([
                        self.more_layers(centre[0], a)?,
                        self.more_layers(centre[1], b)?,
                    ])
                };
                return changes.iter().filter_map(moved).collect();
            }
            Neighbours::Layouts { usual_copies } => usual_copies,
        };
        let [firsts, seconds] = centre.map(|layout| self.changes(layout, usual_copies));
        let both = firsts
            .iter()
            .zip(&seconds)
            .filter_map(|(&first, &second)| Some([first?, second?]));
        // Codes of one size do best alike, but for an odd number of layers in all.
        let one_sided = if self.task.inputs == self.task.outputs {
            1
        } else {
            firsts.len()
        };
        let only_first = firsts
            .iter()
            .take(one_sided)
            .filter_map(|&first| Some([first?, centre[1]]));
        let only_second = seconds
            .iter()
            .take(one_sided)
            .filter_map(|&second| Some([centre[0], second?]));
        if self.task.is_base_code {
            both.chain([centre]).collect()
        } else {
            both.chain(only_first)
                .chain(only_second)
                .chain([centre])
                .collect()
        }
    }

    /// The same list of changes for any layout, the likeliest gain first.
    fn changes(&self, layout: Layout, usual_copies: usize) -> Vec<Option<Layout>> {
        let fewer = self.more_layers(layout, -1);
        let mut changes = vec![
            fewer,
            self.more_layers(layout, -3),
            self.more_layers(layout, 1),
        ];
        let distance = |outer: Option<Outer>| outer.map_or(1, |outer| outer.distance);
        // The least weight that enters the first layer decides how many layers are needed.
        let first_distance = distance(layout.outer)
            * if layout.early_copies > 0 {
                layout.early_copies
            } else {
                usual_copies
            };
        for outer in self.outers.iter().copied().map(Some).chain([None]) {
            // A stronger outer code pays only if it saves a layer, or lets one be shorter.
            let in_place = if distance(outer) > distance(layout.outer) {
                fewer
            } else {
                Some(layout)
            };
            let copies = first_distance.div_ceil(distance(outer));
            let shorter = [copies - 1, copies]
                .map(|copies| with_early(layout, copies, layout.early_layers.max(1)));
            changes.extend(
                [in_place, shorter[0], shorter[1]].map(|layout| Some(Layout { outer, ..layout? })),
            );
        }

        let with_early = |copies: usize, layers: usize| with_early(layout, copies, layers);
        let Layout {
            early_copies: copies,
            early_layers: layers,
            ..
        } = layout;
        if layers == 0 {
            changes.extend([1, 2, 3, 4].map(|copies| with_early(copies, 1)));
        } else {
            let one_more = self.more_layers(
                Layout {
                    early_layers: layers + 1,
                    ..layout
                },
                0,
            );
            changes.extend([
                with_early(copies - 1, layers),
                with_early(copies + 1, layers),
                with_early(copies, layers + 1),
                one_more,
            ]);
        }
        changes
    }

    fn more_layers(&self, layout: Layout, change: isize) -> Option<Layout> {
        let layers = layout.layers.checked_add_signed(change)?;
        // Early layers with none after them only make a short code, repeated.
        let is_sensible = layers > 0 || layout.early_layers == 0;
        (is_sensible && layers + layout.early_layers <= self.search.max_layers())
            .then_some(Layout { layers, ..layout })
    }
}

/// With as many layers in all, this many of which are on these copies of the outer word.
fn with_early(layout: Layout, copies: usize, layers: usize) -> Option<Layout> {
    let late = (layout.layers + layout.early_layers).checked_sub(layers)?;
    (copies > 0 && late > 0).then_some(Layout {
        early_copies: copies,
        early_layers: layers,
        layers: late,
        ..layout
    })
}
