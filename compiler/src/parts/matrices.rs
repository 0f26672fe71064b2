//! A full key matrix.

use crate::{Builder, Signal, Size};

/// `x ↦ xA`, where `key` is the columns of `A`.
pub(crate) fn dense(b: &mut Builder, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
    key.chunks(x.len()).map(|column| b.dot(column, x)).collect()
}

pub(crate) fn dense_size(k: usize, r: usize) -> Size {
    (Size::mults(k) + Size::linear(k - 1)) * r
}
