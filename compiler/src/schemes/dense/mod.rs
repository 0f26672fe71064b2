//! A full key matrix (algebraic.md, "Matrices").

use super::prelude::*;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Dense {}

pub(crate) fn meets(task: &Task) -> bool {
    task.linear_rank().is_some()
}

/// `x ↦ xA`, where `key` is the columns of `A`.
pub(super) fn product(b: &mut Builder, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
    key.chunks(x.len()).map(|column| b.dot(column, x)).collect()
}

pub(super) fn measures(task: &Task, [k, r]: [usize; 2], folds_key: bool) -> Measures {
    Measures {
        size: folded_if(folds_key, task, (Size::mults(k) + Size::linear(k - 1)) * r),
        depth: 1 + levels(k),
    }
}

impl Construction for Dense {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(meets(task))
    }

    fn key_elements(&self, task: &Task) -> u64 {
        task.inputs as u64 * task.outputs as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        product(b, given.x, given.key)
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        measures(task, [task.inputs, task.outputs], folds_key)
    }
}
