//! What becomes of products with the elements of a uniform, fixed key.

use crate::{bounds::log, plan::Task, size::Size};

/// How many of so many key elements are not zero.
pub(super) fn nonzeros(task: &Task, elements: usize) -> usize {
    elements - (elements as f64 / log::order(&task.field)) as usize
}

/// The elements that it takes no gate to multiply by: 1 and −1.
pub(super) fn signs(task: &Task) -> f64 {
    if task.field.is_binary() { 1.0 } else { 2.0 }
}

pub(super) fn as_scalings(size: Size, products: usize) -> Size {
    Size {
        mults: size.mults.saturating_sub(products as u64),
        ..size
    }
}

/// Each product with a key element becomes a scaling. A sign saves that, and a zero also the sum that takes it.
pub(super) fn folded(task: &Task, size: Size, products: usize) -> Size {
    let saved = products as f64 * (2.0 + signs(task)) / log::order(&task.field);
    as_scalings(size, products).without(saved as usize)
}
