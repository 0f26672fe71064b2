//! The mask of linear size: a secret matrix `R` that is applied by a circuit, and never stored.

use lincirc_formats::{Field, Port};
use lincirc_runtime::Randomness;

use crate::{Builder, Graph, Objective, Signal, codes::prefix_sums};

const COPIES: usize = 3;
const ROUNDS: usize = 3;

/// The width of its inner layers: at least three copies of the input, in equal groups for the outputs.
fn width(rows: usize, columns: usize) -> usize {
    (COPIES * rows.max(columns)).next_multiple_of(rows)
}

pub(super) fn weight_count(rows: usize, columns: usize) -> usize {
    ROUNDS * width(rows, columns)
}

/// `w ↦ Rw`, with ports `w` and `weights` to `mask`: repeat; three times permute, weigh and take prefix
/// sums; permute; and add up groups.
pub(super) fn apply_mask(
    field: &Field,
    rows: usize,
    columns: usize,
    objective: Objective,
    structure: &mut Randomness,
) -> Graph {
    let mut b = Builder::new(
        field,
        vec![
            Port::new("w", columns),
            Port::new("weights", weight_count(rows, columns)),
        ],
    );
    let mut word: Vec<Signal> = b
        .input(0)
        .into_iter()
        .cycle()
        .take(width(rows, columns))
        .collect();
    for weights in b.input(1).chunks(word.len()) {
        structure.shuffle(&mut word);
        word = b.mul_each(weights, &word);
        prefix_sums(&mut b, &mut word, objective);
    }
    structure.shuffle(&mut word);
    let sums = word
        .chunks(word.len() / rows)
        .map(|group| b.sum(group.iter().copied()))
        .collect();
    b.finish([("mask", sums)])
}
