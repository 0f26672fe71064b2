//! The mean size of each construction once a uniform key is folded in.

use super::{
    algebraic,
    folding::{as_scalings, folded, nonzeros, signs},
    forms, sampled_size,
};
use crate::{
    bounds::log::{self, ln},
    plan::{Codes, Scheme, Task},
    size::Size,
    stages::encoders,
};

pub(super) fn size(scheme: &Scheme, task: &Task) -> Size {
    let inner = match *scheme {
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
            codes.size(task) + task.on_block(block, true).size * (codes.length / block)
        }
        Scheme::Forms(ref scheme) => forms::size(scheme, task, true),
        Scheme::BaseCode { .. } => scheme.size(task),
        _ => algebraic::estimate(scheme, task, true).size,
    };
    inner + Size::linear(nonzeros(task, task.offset_width()))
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
