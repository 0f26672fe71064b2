//! The layouts that the search for two codes starts from and moves to.

use lincirc_formats::Field;

use super::{
    bound::Goal,
    code_search::{CodeSearch, Neighbours},
    task::Task,
};
use crate::codes::{Codes, Layout, Outer};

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

    /// The layouts to try next, the likeliest gain first.
    pub(super) fn all_from(&self, centre: Layouts) -> Vec<Layouts> {
        let mut moves = self.neighbours(centre);
        if self.search.is_thorough {
            moves.extend(self.leaps(centre));
        }
        moves
    }

    fn neighbours(&self, centre: Layouts) -> Vec<Layouts> {
        let usual_copies = match self.search.neighbours {
            Neighbours::Layers(changes) => return self.by_layers(centre, changes),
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

    fn by_layers(&self, centre: Layouts, changes: &[[isize; 2]]) -> Vec<Layouts> {
        let moved = |&[a, b]: &[isize; 2]| {
            Some([
                self.more_layers(centre[0], a)?,
                self.more_layers(centre[1], b)?,
            ])
        };
        changes.iter().filter_map(moved).collect()
    }

    /// Changes that the neighbours reach only by way of a dearer layout.
    fn leaps(&self, centre: Layouts) -> Vec<Layouts> {
        let mut leaps = self.by_layers(centre, &[[1, -1], [-1, 1], [1, 0], [0, 1]]);
        if self.outers.is_empty() {
            return leaps;
        }
        let [firsts, seconds] = centre.map(|layout| self.reshaped(layout));
        for (first, second) in firsts.into_iter().zip(seconds) {
            leaps.extend(first.map(|first| [first, centre[1]]));
            leaps.extend(second.map(|second| [centre[0], second]));
            leaps.extend(first.filter(|_| first == second).map(|both| [both; 2]));
        }
        leaps.extend(self.leanest());
        leaps
    }

    /// Two layers in all, of which one is early. They need a longer code, so a descent from many layers can pass them by.
    fn leanest(&self) -> impl Iterator<Item = Layouts> {
        let [first, second] = self.with_layers([2; 2]);
        (2..=3).filter_map(move |copies| {
            Some([
                with_early(first, copies, 1)?,
                with_early(second, copies, 1)?,
            ])
        })
    }

    /// Other ways to spend about as many layers, and fewer of them after a stronger outer code.
    fn reshaped(&self, layout: Layout) -> Vec<Option<Layout>> {
        let shaped = |outer: Option<Outer>, copies: usize, more: isize| {
            let layers = (layout.layers + layout.early_layers).checked_add_signed(more)?;
            let late = Layout {
                outer,
                ..Layout::plain(layers)
            };
            match copies {
                _ if layers > self.search.max_layers() => None,
                0 => Some(late),
                _ => with_early(late, copies, 1),
            }
        };
        let mut shapes = Vec::new();
        for more in [-1, 0, 1] {
            shapes.extend((0..=4).map(|copies| shaped(layout.outer, copies, more)));
        }
        let outers = self.outers.iter().copied().map(Some).chain([None]);
        shapes.extend(outers.map(|outer| Some(Layout { outer, ..layout })));
        let is_stronger = |outer: &&Outer| outer.distance > self.outers[0].distance;
        for &outer in self.outers.iter().filter(is_stronger) {
            shapes.extend((0..=3).map(|copies| shaped(Some(outer), copies, -1)));
            shapes.push(shaped(Some(outer), 1, 0));
        }
        shapes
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
