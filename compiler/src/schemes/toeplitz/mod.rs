//! A Toeplitz key matrix in the largest squares, each by Karatsuba's method (algebraic.md, "Matrices").

use super::{prelude::*, tiled_toeplitz::TiledToeplitz};
use crate::algebra::{Recipe, karatsuba_depth};

/// It has the gates of [`SQUARES`], and a rougher formula for their depth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Toeplitz {}

const SQUARES: TiledToeplitz = TiledToeplitz {
    side: None,
    recipe: Recipe::KARATSUBA,
};

impl Construction for Toeplitz {
    fn check_premises(&self, task: &Task) -> Checked {
        SQUARES.check_premises(task)
    }

    fn key_elements(&self, task: &Task) -> u64 {
        SQUARES.key_elements(task)
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        SQUARES.gates(b, given)
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        Measures {
            depth: karatsuba_depth(task.inputs.min(task.outputs))
                + levels(task.inputs / task.outputs),
            ..SQUARES.estimate(task, folds_key)
        }
    }

    fn workload(&self, task: &Task) -> Workload {
        Workload {
            has_scalings: false,
            ..SQUARES.workload(task)
        }
    }
}
