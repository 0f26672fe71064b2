//! The layouts that each edition's search starts from and steps to.

use lincirc_formats::Field;

use crate::{
    plan::{Codes, Task},
    request::Edition,
    stages::{Layout, Outer},
};

pub(super) const MAX_LAYERS: usize = 48;
/// The layers to try, until some plan holds.
const LAYER_LADDER: [usize; 15] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36, MAX_LAYERS];
/// Edition 1's changes to the layers of both codes, the likeliest gain first.
const LAYER_MOVES: [[isize; 2]; 13] = [
    [-1, -1],
    [1, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
    [0, 1],
    [-1, 1],
    [1, -1],
    [-2, -2],
    [-3, -3],
    [3, 3],
    [-5, -5],
    [0, 0],
];
/// Most plans have about so many layers, without and with an outer code.
const USUAL_LAYERS: [usize; 2] = [5, 3];
/// Most codes have about so many copies of their outer word.
const USUAL_COPIES: usize = 4;
/// A shorter message gains nothing from an outer code.
const LEAST_FOR_OUTER: usize = 12;

/// Of G1 and of G2.
pub(super) type Layouts = [Layout; 2];

pub(super) struct Moves<'a> {
    task: &'a Task,
    scalars: &'a Field,
    outers: Vec<Outer>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(task: &'a Task, scalars: &'a Field) -> Self {
        let outers = if task.edition > Edition::First {
            Outer::choices(scalars)
        } else {
            Vec::new()
        };
        Self {
            task,
            scalars,
            outers,
        }
    }

    fn dimensions(&self) -> [usize; 2] {
        [self.task.inputs, self.task.outputs]
    }

    pub(super) fn codes(&self, length: usize, layouts: Layouts) -> Codes {
        let code = |side: usize| layouts[side].code(self.dimensions()[side], length, self.scalars);
        Codes {
            length,
            scalars: self.scalars.clone(),
            stages: [0, 1].map(code),
        }
    }

    /// The least length of both codes.
    pub(super) fn shortest(&self, layouts: Layouts) -> usize {
        let [first, second] =
            [0, 1].map(|side| layouts[side].shortest(self.dimensions()[side], self.scalars));
        first.max(second)
    }

    /// With the outer code that is likeliest to be best.
    pub(super) fn with_layers(&self, layers: [usize; 2]) -> Layouts {
        let outer = |side: usize| {
            self.outers
                .first()
                .copied()
                .filter(|_| self.dimensions()[side] >= LEAST_FOR_OUTER)
        };
        [0, 1].map(|side| Layout {
            outer: outer(side),
            ..Layout::plain(layers[side])
        })
    }

    pub(super) fn ladder(&self) -> Vec<Layouts> {
        LAYER_LADDER
            .map(|count| self.with_layers([count; 2]))
            .into()
    }

    pub(super) fn usual(&self) -> Layouts {
        self.with_layers([USUAL_LAYERS[usize::from(!self.outers.is_empty())]; 2])
    }

    pub(super) fn neighbours(&self, centre: Layouts) -> Vec<Layouts> {
        if self.task.edition == Edition::First {
            let moved =
                |[a, b]: [isize; 2]| Some([more_layers(centre[0], a)?, more_layers(centre[1], b)?]);
            return LAYER_MOVES.into_iter().filter_map(moved).collect();
        }
        let [firsts, seconds] = centre.map(|layout| self.changes(layout));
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
    fn changes(&self, layout: Layout) -> Vec<Option<Layout>> {
        let fewer = more_layers(layout, -1);
        let mut changes = vec![fewer, more_layers(layout, -3), more_layers(layout, 1)];
        let distance = |outer: Option<Outer>| outer.map_or(1, |outer| outer.distance);
        // The least weight that enters the first layer decides how many layers are needed.
        let first_distance = distance(layout.outer)
            * if layout.early_copies > 0 {
                layout.early_copies
            } else {
                USUAL_COPIES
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
            let one_more = more_layers(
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
}

fn more_layers(layout: Layout, change: isize) -> Option<Layout> {
    let layers = layout.layers.checked_add_signed(change)?;
    // Early layers with none after them only make a short code, repeated.
    let is_sensible = layers > 0 || layout.early_layers == 0;
    (is_sensible && layers + layout.early_layers <= MAX_LAYERS)
        .then_some(Layout { layers, ..layout })
}

/// With as many layers in all, so many of which are on these copies of the outer word.
fn with_early(layout: Layout, copies: usize, layers: usize) -> Option<Layout> {
    let late = (layout.layers + layout.early_layers).checked_sub(layers)?;
    (copies > 0 && late > 0).then_some(Layout {
        early_copies: copies,
        early_layers: layers,
        layers: late,
        ..layout
    })
}
