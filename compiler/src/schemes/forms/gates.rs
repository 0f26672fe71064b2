//! Sampled forms of a codeword, and the features and keyed terms that are made of them (forms.md).

use lincirc_runtime::Randomness;

use super::{Forms, products::Products};
use crate::schemes::prelude::*;

/// Each level appends products to the features, and encodes them anew. The keyed terms read the last word.
pub(super) fn build(forms: &Forms, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
    let Given { task, seed, x, key } = given;
    let structure = &mut for_structure(seed);
    let mut codes = forms.encoders(task);
    let second = codes.pop().expect("the outputs have a code");
    let of_x = codes[0].encode(b, "G1", x, structure);
    let mut psi = x.to_vec();
    let mut of_psi = of_x.clone();
    for (number, (&level, code)) in (1..).zip(forms.levels.iter().zip(&codes[1..])) {
        psi.extend(features(b, [&of_x, &of_psi], level, structure));
        b.end_stage(format!("features of level {number}"), psi.len());
        of_psi = code.encode(b, &format!("code of level {number}"), &psi, structure);
    }
    let v = terms(b, forms, &of_psi, key, second.length, structure);
    b.end_stage("keyed map", v.len());
    let g2 = second.pieces(&task.field, b.progress(), &mut for_second_code(seed));
    second.transpose(b, g2, v)
}

/// The sum of `width` uniform positions of `word`, drawn with replacement.
fn form(b: &mut Builder, word: &[Signal], width: usize, structure: &mut Randomness) -> Signal {
    b.sum((0..width).map(|_| word[structure.below(word.len())]))
}

/// Products `ℓ(x)·ℓ'(ψ)`, from the words of x and of the features ψ.
fn features(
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
fn terms(
    b: &mut Builder,
    forms: &Forms,
    word: &[Signal],
    key: &[Signal],
    length: usize,
    structure: &mut Randomness,
) -> Vec<Signal> {
    let [reads, writes] = forms.terms.widths;
    let mut placed = Vec::with_capacity(forms.terms.count as usize * writes);
    for keys in key.chunks(forms.keys_per_term()) {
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
