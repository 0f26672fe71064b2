//! The lists of stages that the planner tries.

use lincirc_formats::Field;

use super::{permute, prefix_sums, repeat, scale};
use crate::plan::{Code, Codes, Stage};

/// Permute, scale and take prefix sums. Over F_2 there is nothing to scale by.
fn add_layers(code: &mut Code, count: usize, scalars: &Field) {
    for _ in 0..count {
        code.push(Stage::new(permute::NAME));
        if !scalars.is_boolean() {
            code.push(Stage::new(scale::NAME));
        }
        code.push(Stage::new(prefix_sums::NAME));
    }
}

/// The accumulate code: repeat, and then some layers. Edition 1 has no other.
pub(crate) fn accumulate_code(length: usize, layers: usize, scalars: &Field) -> Code {
    let mut code = vec![Stage::new(repeat::NAME).with("length", length)];
    add_layers(&mut code, layers, scalars);
    code
}

pub(crate) fn accumulate_codes(length: usize, layers: [usize; 2], scalars: &Field) -> Codes {
    Codes {
        length,
        scalars: scalars.clone(),
        stages: layers.map(|layers| accumulate_code(length, layers, scalars)),
    }
}
