//! The paper's LUOF: two codes with a square key matrix on each block (luof.md, "Key matrices on blocks").

use super::{dense, prelude::*};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix;

impl BlockMap for Matrix {
    const SCHEME: fn(OnBlocks<Self>) -> Scheme = Scheme::BlockMatrices;

    fn meets(task: &Task) -> bool {
        !task.is_hash
    }

    fn keys_per_symbol(_: &Task, block: usize) -> usize {
        block
    }

    fn gates(_: &Task, _: usize) -> impl KeyedGates {
        dense::product
    }

    fn measures(task: &Task, block: usize, folds_key: bool) -> Measures {
        dense::measures(task, [block; 2], folds_key)
    }

    fn min_size(_: &Task, block: usize) -> Size {
        Size::mults(block * block)
    }

    fn ideal_length(goal: Goal<'_>, block: usize, search: &BlockSearch) -> Option<f64> {
        let task = goal.task;
        let rate = |zeros: f64| random_codes::rate(zeros, block, goal.scalars);
        // G2 may have any share of zero blocks, so take the one that needs the shortest codes.
        let length = |step: u32| {
            let zeros = f64::from(step) / f64::from(search.zero_shares);
            let first = task.inputs as f64 / rate((1.0 - zeros) / combinations(task));
            first.max(task.outputs as f64 / rate(zeros))
        };
        let lengths = (1..search.zero_shares).map(length);
        let shortest = lengths.fold(f64::INFINITY, f64::min);
        // A block that is longer than the message need never be zero.
        Some(if block >= task.inputs {
            shortest.min(block as f64)
        } else {
            search.grid_allowance * shortest
        })
    }
}
