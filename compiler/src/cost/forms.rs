//! The size and depth of the construction by forms.

use crate::{
    plan::{Forms, Products, Task},
    size::{Size, levels},
    stages::form_encoders,
};

impl Products {
    /// As a level of features.
    pub(crate) fn feature_size(self) -> Size {
        (Size::mults(1) + Size::linear(self.widths[0] + self.widths[1] - 2)) * self.count
    }

    /// As keyed terms, with an addition for each position that a term is added to.
    pub(crate) fn term_size(self, is_paired: bool, folds_key: bool) -> Size {
        let [reads, writes] = self.widths;
        let on_forms = |forms: usize| Size::linear(forms * (reads - 1) + writes);
        match (is_paired, folds_key) {
            (false, false) => (on_forms(1) + Size::mults(1)) * self.count,
            (true, false) => (on_forms(2) + Size::mults(1) + Size::linear(2)) * self.count,
            // Half of the key's bits are 0. Each of those saves a whole term, or else one addition.
            (false, true) => on_forms(1) * (self.count / 2),
            (true, true) => (on_forms(2) + Size::mults(1) + Size::linear(1)) * self.count,
        }
    }
}

pub(super) fn size(forms: &Forms, task: &Task, folds_key: bool) -> Size {
    let mut codes = form_encoders(forms, task);
    let second = codes.pop().expect("the outputs have a code");
    let first: Size = codes.iter().map(|code| code.size()).sum();
    let features: Size = forms.levels.iter().map(|level| level.feature_size()).sum();
    let terms = forms.terms.term_size(forms.paired, folds_key);
    // At each position either a sum starts, or G2ᵀ saves an addition.
    (first + features + terms + second.transposed_size()).without(second.length)
}

pub(super) fn depth(forms: &Forms, task: &Task) -> u64 {
    let codes = form_encoders(forms, task);
    let products = forms
        .levels
        .iter()
        .chain([&forms.terms])
        .map(|products| levels(products.widths[0].max(products.widths[1])) + 1);
    let gathering = levels(forms.terms.count * forms.terms.widths[1] / task.outputs);
    codes.iter().map(|code| code.depth()).sum::<u64>()
        + products.sum::<u64>()
        + gathering
        + u64::from(forms.paired)
}
