//! Sampled forms of a codeword, and the features and keyed terms that are made of them (forms.md).

use lincirc_runtime::Randomness;

use super::keyed::scatter;
use crate::{
    graph::{Builder, Signal},
    plan::{Forms, Products},
};

/// The sum of `width` uniform positions of `word`, drawn with replacement.
fn form(b: &mut Builder, word: &[Signal], width: usize, structure: &mut Randomness) -> Signal {
    b.sum((0..width).map(|_| word[structure.below(word.len())]))
}

/// Products `ℓ(x)·ℓ'(ψ)`, from the words of x and of the features ψ.
pub(crate) fn features(
    b: &mut Builder,
    words: [&[Signal]; 2],
    level: Products,
    structure: &mut Randomness,
) -> Vec<Signal> {
    let product = |_| {
        let [left, right] = [0, 1].map(|side| form(b, words[side], level.widths[side], structure));
        b.mul(left, right)
    };
    (0..level.count).map(product).collect()
}

/// Adds each keyed term on `word` to some uniform positions, of which there are `length`.
pub(crate) fn terms(
    b: &mut Builder,
    forms: &Forms,
    word: &[Signal],
    key: &[Signal],
    length: usize,
    structure: &mut Randomness,
) -> Vec<Signal> {
    let [reads, writes] = forms.terms.widths;
    let mut placed = Vec::with_capacity(forms.terms.count * writes);
    for keys in key.chunks(forms.keys_a_term()) {
        let first = form(b, word, reads, structure);
        let term = match *keys {
            [key_a, key_b] => {
                let second = form(b, word, reads, structure);
                let left = b.add(first, key_a);
                let right = b.add(second, key_b);
                b.mul(left, right)
            }
            _ => b.mul(keys[0], first),
        };
        placed.extend((0..writes).map(|_| (structure.below(length) as u32, term)));
    }
    scatter(b, placed, length)
}
