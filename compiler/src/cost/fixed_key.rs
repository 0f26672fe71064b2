//! The mean size of each construction once a uniform key is folded in.

use super::{counted, forms, sampled_size};
use crate::{
    bounds::log::{self, ln},
    parts::matrices,
    plan::{Codes, Scheme, Task},
    size::Size,
    stages::encoders,
};

pub(super) fn size(scheme: &Scheme, task: &Task) -> Size {
    let inner = match *scheme {
        Scheme::Dense => dense(task, task.inputs, task.outputs),
        Scheme::Toeplitz => counted::toeplitz(task),
        Scheme::Polynomial { degree } => {
            counted::polynomial(task, degree, [task.inputs, task.outputs])
        }
        Scheme::Diagonal { ref codes } => diagonal(task, codes),
        Scheme::Sampled {
            ref codes,
            pairs,
            triples,
        } => {
            let [pairs, triples] = [pairs, triples].map(|count| nonzeros(task, count));
            let size = sampled_size(task, codes, pairs, triples);
            let terms = pairs + triples;
            let free = terms as f64 * signs(task) / (log::order(&task.field) - 1.0);
            as_scalings(size, terms).without(free as usize)
        }
        Scheme::BlockMatrices { ref codes, block }
        | Scheme::BlockPolynomials { ref codes, block } => {
            codes.size(task) + task.block_size(block) * (codes.length / block)
        }
        Scheme::Forms(ref scheme) => forms::size(scheme, task, true),
        Scheme::BaseCode { .. } => scheme.size(task),
    };
    inner + Size::linear(nonzeros(task, task.offset_width()))
}

/// How many of so many key elements are not zero.
fn nonzeros(task: &Task, elements: usize) -> usize {
    elements - (elements as f64 / log::order(&task.field)) as usize
}

/// The elements that it takes no gate to multiply by: 1 and −1.
fn signs(task: &Task) -> f64 {
    if task.field.is_binary() { 1.0 } else { 2.0 }
}

fn as_scalings(size: Size, products: usize) -> Size {
    Size {
        mults: size.mults.saturating_sub(products as u64),
        ..size
    }
}

/// Each product with a key element becomes a scaling. A sign saves that, and a zero also the sum that takes it.
fn folded(task: &Task, size: Size, products: usize) -> Size {
    let saved = products as f64 * (2.0 + signs(task)) / log::order(&task.field);
    as_scalings(size, products).without(saved as usize)
}

pub(super) fn dense(task: &Task, k: usize, r: usize) -> Size {
    folded(task, matrices::dense_size(k, r), k.saturating_mul(r))
}

fn diagonal(task: &Task, codes: &Codes) -> Size {
    // So many samples leave the same share of the positions unread as the key's zeros do.
    let samples = (codes.length as f64 * ln(log::order(&task.field))) as usize;
    let unread: usize = encoders(codes, task)
        .iter()
        .map(|code| code.unread_gates(samples))
        .sum();
    folded(
        task,
        codes.size(task) + Size::mults(codes.length),
        codes.length,
    )
    .without(unread)
}
