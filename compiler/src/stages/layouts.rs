//! The lists of stages that the planner tries.

use lincirc_formats::Field;

use super::{encoder::Encoder, permute, prefix_sums, reed_muller, reed_solomon, repeat, scale};
use crate::{
    plan::{Code, Codes, Stage},
    request::Objective,
};

/// A short code for each block of the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outer {
    kind: &'static str,
    block: usize,
    pub(crate) distance: usize,
}

/// Blocks and distances, the likeliest best first.
const REED_MULLER: [(usize, usize); 7] = [
    (32, 4),
    (64, 4),
    (16, 4),
    (128, 4),
    (64, 8),
    (32, 8),
    (8, 4),
];
const REED_SOLOMON: [(usize, usize); 12] = [
    (32, 4),
    (64, 4),
    (32, 3),
    (64, 5),
    (64, 7),
    (128, 4),
    (16, 4),
    (15, 4),
    (11, 4),
    (11, 3),
    (7, 3),
    (5, 3),
];
/// So many of those that the scalars allow are tried.
const MOST_CHOICES: usize = 6;

impl Outer {
    /// Those worth trying with these scalars, the likeliest best first.
    pub(crate) fn choices(scalars: &Field) -> Vec<Self> {
        let of_kind = |kind| {
            move |(block, distance)| Self {
                kind,
                block,
                distance,
            }
        };
        let all = REED_MULLER
            .map(of_kind(reed_muller::NAME))
            .into_iter()
            .chain(REED_SOLOMON.map(of_kind(reed_solomon::NAME)));
        all.filter(|outer| outer.length(1, scalars).is_some())
            .take(MOST_CHOICES)
            .collect()
    }

    fn stage(self) -> Stage {
        Stage::new(self.kind)
            .with("block", self.block)
            .with("distance", self.distance)
    }

    fn length(self, dimension: usize, scalars: &Field) -> Option<usize> {
        Some(
            Encoder::new(&vec![self.stage()], dimension, scalars, Objective::Gates)
                .ok()?
                .length,
        )
    }
}

/// A code but for its length: an outer code, some layers on a shorter word, and the layers at full length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub(crate) outer: Option<Outer>,
    /// The copies of the outer word that the early layers have, or 0 if there are none.
    pub(crate) early_copies: usize,
    pub(crate) early_layers: usize,
    pub(crate) layers: usize,
}

impl Layout {
    /// That of the accumulate code: repeat, and then some layers. Edition 1 has no other.
    pub(crate) fn plain(layers: usize) -> Self {
        Self {
            layers,
            ..Self::default()
        }
    }

    /// The least length: that of the word which is repeated last.
    pub(crate) fn shortest(self, dimension: usize, scalars: &Field) -> usize {
        let outer_length = self
            .outer
            .map_or(Some(dimension), |outer| outer.length(dimension, scalars));
        outer_length.expect("the scalars allow the outer code") * self.early_copies.max(1)
    }

    pub(crate) fn code(self, dimension: usize, length: usize, scalars: &Field) -> Code {
        let mut code: Code = self.outer.map(Outer::stage).into_iter().collect();
        if self.early_copies > 0 {
            repeat_and_accumulate(
                &mut code,
                self.shortest(dimension, scalars),
                self.early_layers,
                scalars,
            );
        }
        repeat_and_accumulate(&mut code, length, self.layers, scalars);
        code
    }
}

fn repeat_and_accumulate(code: &mut Code, length: usize, layers: usize, scalars: &Field) {
    // The symbols that get one more copy must be a uniform set, unless they are those of the message.
    if !code.is_empty() {
        code.push(Stage::new(permute::NAME));
    }
    code.push(Stage::new(repeat::NAME).with("length", length));
    for _ in 0..layers {
        code.push(Stage::new(permute::NAME));
        if !scalars.is_boolean() {
            code.push(Stage::new(scale::NAME));
        }
        code.push(Stage::new(prefix_sums::NAME));
    }
}

pub(crate) fn accumulate_code(length: usize, layers: usize, scalars: &Field) -> Code {
    let mut code = Code::new();
    repeat_and_accumulate(&mut code, length, layers, scalars);
    code
}

pub(crate) fn accumulate_codes(length: usize, layers: [usize; 2], scalars: &Field) -> Codes {
    Codes {
        length,
        scalars: scalars.clone(),
        stages: layers.map(|layers| accumulate_code(length, layers, scalars)),
    }
}
