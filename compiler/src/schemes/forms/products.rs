//! Products of sampled forms, and their size.

use serde::{Deserialize, Serialize};

use crate::ir::Size;

/// The most positions in one form.
pub(super) const MAX_FORM_WIDTH: usize = 255;

/// Products, each with a fresh form on each of two codes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Products {
    pub(crate) count: u64,
    /// The positions in each of the two forms. They are odd.
    pub(super) widths: [usize; 2],
}

impl Products {
    /// As a level of features.
    pub(super) fn feature_size(self) -> Size {
        (Size::mults(1u64) + Size::linear(self.widths[0] + self.widths[1] - 2)).times(self.count)
    }

    /// As keyed terms, with an addition for each position that a term is added to.
    pub(super) fn term_size(self, is_paired: bool, folds_key: bool) -> Size {
        let [reads, writes] = self.widths;
        let on_forms = |forms: usize| Size::linear(forms * (reads - 1) + writes);
        match (is_paired, folds_key) {
            (false, false) => (on_forms(1) + Size::mults(1u64)).times(self.count),
            (true, false) => {
                (on_forms(2) + Size::mults(1u64) + Size::linear(2u64)).times(self.count)
            }
            // Half of the key's bits are 0. Each of those saves a whole term, or else one addition.
            (false, true) => on_forms(1).times(self.count / 2),
            (true, true) => {
                (on_forms(2) + Size::mults(1u64) + Size::linear(1u64)).times(self.count)
            }
        }
    }
}
