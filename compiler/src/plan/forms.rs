//! The parameters of the construction by sampled forms (forms.md).

use serde::{Deserialize, Serialize};

use super::{code::Code, task::Task};

/// The most positions in one form.
pub(crate) const MAX_FORM_WIDTH: usize = 255;

/// Levels of features, and then keyed terms. All is over F_2.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Forms {
    /// The code on x, the code on the features after each level, and last the code on the outputs.
    pub(crate) codes: Vec<Code>,
    /// Each product is of a form on x and a form on the features so far.
    pub(crate) levels: Vec<Products>,
    /// Each term reads all features, and adds to the outputs.
    pub(crate) terms: Products,
    /// Whether a term is `(ℓ_a + key_a)·(ℓ_b + key_b)`, and not `key·ℓ`.
    pub(crate) paired: bool,
}

/// Products, each with a fresh form on each of two codes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Products {
    pub(crate) count: usize,
    /// The positions in each of the two forms. They are odd.
    pub(crate) widths: [usize; 2],
}

impl Forms {
    /// The message length of each code.
    pub(crate) fn dimensions(&self, task: &Task) -> Vec<usize> {
        let mut dimensions = vec![task.inputs];
        for (index, level) in self.levels.iter().enumerate() {
            dimensions.push(dimensions[index] + level.count);
        }
        dimensions.push(task.outputs);
        dimensions
    }

    /// The key elements of one term.
    pub(crate) fn keys_a_term(&self) -> usize {
        if self.paired { 2 } else { 1 }
    }
}
