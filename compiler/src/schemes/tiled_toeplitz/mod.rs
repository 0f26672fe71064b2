//! A Toeplitz key matrix in tiles, each the transpose of a product of polynomials (algebraic.md, "Matrices").

mod tiles;

use super::prelude::*;
use crate::{algebra::Recipe, codes::MAX_LENGTH};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TiledToeplitz {
    /// The longest side of a tile. With none, the tiles are the largest squares.
    pub(super) side: Option<usize>,
    pub(super) recipe: Recipe,
}

/// Each likely tiling with each of `recipes`.
pub(crate) fn candidates(task: &Task, recipes: &[Recipe]) -> Vec<Scheme> {
    let short = task.inputs.min(task.outputs);
    let long = task.inputs.max(task.outputs);
    let sides = [
        short,
        long,
        long.div_ceil(long / short),
        long.div_ceil(2).max(short),
    ];
    let sides = roundings(sides, |side| side.min(long))
        .into_iter()
        .map(Some);
    let with_side = |side| {
        recipes
            .iter()
            .map(move |&recipe| Scheme::TiledToeplitz(TiledToeplitz { side, recipe }))
    };
    [None]
        .into_iter()
        .chain(sides)
        .flat_map(with_side)
        .collect()
}

impl Construction for TiledToeplitz {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(
            task.has_rank_one()
                && self
                    .side
                    .is_none_or(|side| (1..=MAX_LENGTH).contains(&side)),
        )
    }

    fn key_elements(&self, task: &Task) -> u64 {
        (task.inputs + task.outputs - 1) as u64
    }

    /// `y_j = Σ_i x_i · key_(j−i+k−1)`.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let reversed: Vec<Signal> = given.x.iter().rev().copied().collect();
        self.hankel(b, given.task, &reversed, given.key)
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        self.measures(task, [task.inputs, task.outputs], folds_key)
    }

    fn figures(&self) -> Figures {
        vec![("products", json!(self.recipe.algorithms))]
    }

    fn workload(&self, task: &Task) -> Workload {
        Workload {
            has_scalings: true,
            transforms_key: true,
            transposed_gates: self.largest_tile(task),
        }
    }
}
