//! What becomes of products with the elements of a uniform, fixed key.

use super::task::Task;
use crate::{algebra::log, ir::Size};

/// How many of this many key elements are not zero.
pub(crate) fn nonzeros(task: &Task, elements: u64) -> u64 {
    elements - (elements as f64 / log::order(&task.field)) as u64
}

/// The elements that it takes no gate to multiply by: 1 and −1.
pub(crate) fn signs(task: &Task) -> f64 {
    if task.field.is_binary() { 1.0 } else { 2.0 }
}

pub(crate) fn as_scalings(size: Size, products: u64) -> Size {
    Size {
        mults: size.mults.saturating_sub(products),
        ..size
    }
}

/// For a circuit whose products each have a key element. If that is fixed, the product becomes a scaling.
/// A sign saves that, and a zero also the sum that takes it.
pub(crate) fn folded_if(is_fixed: bool, task: &Task, size: Size) -> Size {
    if !is_fixed {
        return size;
    }
    let saved = size.mults as f64 * (2.0 + signs(task)) / log::order(&task.field);
    as_scalings(size, size.mults).without(saved as u64)
}
