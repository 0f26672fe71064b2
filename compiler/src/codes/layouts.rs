//! The lists of stages that a search tries.

use lincirc_formats::Field;

use super::{
    code::{Code, Codes, Stage},
    encoder::Encoder,
    stages::{permute, prefix_sums, reed_muller, reed_solomon, repeat, scale},
};
use crate::request::Objective;

/// A short code for each block of the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outer {
    name: &'static str,
    block: usize,
    pub(crate) distance: usize,
}

impl Outer {
    pub(crate) const fn reed_muller(block: usize, distance: usize) -> Self {
        Self {
            name: reed_muller::NAME,
            block,
            distance,
        }
    }

    pub(crate) const fn reed_solomon(block: usize, distance: usize) -> Self {
        Self {
            name: reed_solomon::NAME,
            block,
            distance,
        }
    }

    pub(crate) fn is_allowed(self, scalars: &Field) -> bool {
        self.length(1, scalars).is_some()
    }

    fn stage(self) -> Stage {
        Stage::new(self.name)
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
    /// That of the accumulate code: repeat, and then some layers.
    pub(crate) fn plain(layers: usize) -> Self {
        Self {
            layers,
            ..Self::default()
        }
    }

    /// The least length: that of the word which is repeated last.
    pub(crate) fn shortest(self, dimension: usize, scalars: &Field) -> u64 {
        let outer_length = self
            .outer
            .map_or(Some(dimension), |outer| outer.length(dimension, scalars));
        outer_length.expect("the scalars allow the outer code") as u64
            * self.early_copies.max(1) as u64
    }

    pub(crate) fn code(self, dimension: usize, length: usize, scalars: &Field) -> Code {
        let mut code: Code = self.outer.map(Outer::stage).into_iter().collect();
        if self.early_copies > 0 {
            repeat_and_accumulate(
                &mut code,
                self.shortest(dimension, scalars) as usize,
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
