//! The keyed maps that stand between G1 and G2ᵀ in a linear family.

use lincirc_runtime::Randomness;

use super::matrices::dense;
use crate::{Builder, Signal};

/// `c ↦ c · diag(key) · P`.
pub(crate) fn diagonal(
    b: &mut Builder,
    c: &[Signal],
    key: &[Signal],
    structure: &mut Randomness,
) -> Vec<Signal> {
    let mut v = b.mul_each(key, c);
    structure.shuffle(&mut v);
    v
}

/// Each of `pair_keys` adds `key · c_i`, and each of `triple_keys` adds `key · c_i · c_i'`, to a sampled position.
pub(crate) fn sampled(
    b: &mut Builder,
    c: &[Signal],
    pair_keys: &[Signal],
    triple_keys: &[Signal],
    structure: &mut Randomness,
) -> Vec<Signal> {
    let mut terms = Vec::with_capacity(pair_keys.len() + triple_keys.len());
    for (keys, factors) in [(pair_keys, 1), (triple_keys, 2)] {
        for &key in keys {
            let term = (0..factors).fold(key, |term, _| b.mul(term, c[structure.below(c.len())]));
            terms.push((structure.below(c.len()) as u32, term));
        }
    }
    scatter(b, terms, c.len())
}

/// At each of `length` positions, the sum of the terms that name it.
pub(super) fn scatter(
    b: &mut Builder,
    mut terms: Vec<(u32, Signal)>,
    length: usize,
) -> Vec<Signal> {
    terms.sort_unstable();
    let mut v = vec![Signal::ZERO; length];
    for group in terms.chunk_by(|a, b| a.0 == b.0) {
        v[group[0].0 as usize] = b.sum(group.iter().map(|&(_, term)| term));
    }
    v
}

/// `(c_1, …, c_M) ↦ (c_1·F_1, …, c_M·F_M)`, for square key matrices `F_l`.
pub(crate) fn block_matrices(
    b: &mut Builder,
    c: &[Signal],
    key: &[Signal],
    block: usize,
) -> Vec<Signal> {
    c.chunks(block)
        .zip(key.chunks(block * block))
        .flat_map(|(u, matrix)| dense(b, u, matrix))
        .collect()
}
