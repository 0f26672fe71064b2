//! What the map from `x` to `y` has to be, whichever family asked for it, and how to price it.

use lincirc_formats::{Field, Result};

use crate::{
    algebra::{Multiplier, Recipe},
    codes::CodeBounds,
    ir::Size,
    request::{Family, Objective, Request},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Task {
    pub(crate) field: Field,
    /// k.
    pub(crate) inputs: usize,
    /// r. For a code, its parity symbols.
    pub(crate) outputs: usize,
    pub(crate) t: usize,
    /// A hash is affine, with the last `outputs` key elements as its offset. An LUOF is linear.
    pub(crate) is_hash: bool,
    /// Whether it is for G1 alone.
    pub(crate) is_base_code: bool,
    pub(crate) objective: Objective,
    /// Whether a hash may have more than the optimal degree.
    pub(crate) any_degree: bool,
    pub(crate) max_depth: Option<u64>,
    pub(crate) pricing: Pricing,
}

/// How an edition prices a scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pricing {
    pub(crate) key: KeyPrice,
    /// A circuit with no codes, and up to this many gates by formula, is built and counted.
    pub(crate) max_counted_gates: u64,
    /// Whether the polynomial on a block takes Horner's rule, and not shared powers. The function is the same.
    pub(crate) blocks_by_horner: bool,
}

/// Which gates on the key count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KeyPrice {
    /// All: the key has a port.
    Port,
    /// A rule of thumb for a fixed key: a product with a bit is no gate, and half of the time neither is the sum that takes it.
    Rough,
    /// Those that are left once a uniform key is folded in.
    Folded,
}

impl Task {
    /// # Errors
    /// If a parameter of the request is out of range.
    pub(crate) fn new(request: &Request, pricing: Pricing) -> Result<Self> {
        let [inputs, outputs] = request.checked_widths()?;
        Ok(Self {
            field: request.field.clone(),
            inputs,
            outputs,
            t: request.t,
            is_hash: matches!(request.family, Family::Hash { .. }),
            is_base_code: matches!(request.family, Family::BaseCode { .. }),
            objective: request.objective,
            any_degree: request.any_degree,
            max_depth: request.max_depth,
            pricing,
        })
    }

    /// The rank of LUOF that meets the task, with an offset for a hash, if one does.
    ///
    /// Two distinct points differ by a nonzero vector, and over F_2 three have independent differences.
    pub(crate) fn linear_rank(&self) -> Option<usize> {
        let rank = match self.t {
            t if !self.is_hash => t,
            2 => 1,
            3 if self.field.is_boolean() => 2,
            _ => return None,
        };
        Some(rank.min(self.inputs).min(self.outputs))
    }

    /// Whether a 1-LUOF meets it.
    pub(crate) fn has_rank_one(&self) -> bool {
        self.linear_rank() == Some(1)
    }

    /// The coefficients of a key polynomial, but for the constant one. That of an LUOF is linear.
    pub(crate) fn coefficients(&self) -> usize {
        if self.is_hash { self.t - 1 } else { 1 }
    }

    /// The key elements that are added to the outputs.
    pub(crate) fn offset_width(&self) -> usize {
        if self.is_hash { self.outputs } else { 0 }
    }

    /// For a code: the bounds over the key on its distances and lists.
    pub(crate) fn code_bounds(&self) -> CodeBounds {
        CodeBounds::new(&self.field, self.inputs, self.outputs, self.t)
    }

    pub(crate) fn multiplier(&self, recipe: Recipe) -> Multiplier {
        Multiplier {
            recipe,
            objective: self.objective,
            base: self.field.clone(),
        }
    }

    /// What the search minimizes.
    pub(crate) fn cost(&self, size: Size) -> u64 {
        match self.pricing.key {
            KeyPrice::Port | KeyPrice::Folded => size.cost(self.objective),
            KeyPrice::Rough if self.field.is_boolean() => {
                size.gates.saturating_sub(size.mults + size.mults / 2)
            }
            KeyPrice::Rough => size.gates,
        }
    }

    pub(crate) fn folds_key(&self) -> bool {
        self.pricing.key == KeyPrice::Folded
    }

    pub(crate) fn allows_depth(&self, depth: impl FnOnce() -> u64) -> bool {
        self.max_depth.is_none_or(|max_depth| depth() <= max_depth)
    }
}
