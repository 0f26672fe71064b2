//! A bilinear algorithm for the product of two symbols: 24 ANDs for bytes, and otherwise Karatsuba's on the halves.

use super::{
    scaling,
    symbols::{Gates, Symbols},
};
use crate::{
    algebra::MapShape,
    ir::{Builder, Signal, Size},
};

/// The forms of a byte, as masks.
const FORMS: [u8; 24] = [
    4, 5, 8, 10, 12, 15, 18, 19, 33, 35, 49, 50, 64, 68, 85, 96, 128, 136, 170, 176, 192, 204, 208,
    255,
];
/// The byte that each product of two forms stands for.
const WEIGHTS: [u8; 24] = [
    17, 204, 34, 68, 51, 136, 90, 165, 250, 175, 245, 95, 3, 16, 192, 13, 1, 32, 64, 6, 2, 48, 11,
    128,
];
/// Sums of two masks that lead from single bits to the forms, and to the weights.
#[rustfmt::skip]
const TO_FORMS: [[u8; 2]; 22] = [
    [1, 4], [2, 8], [4, 8], [2, 16], [1, 32], [4, 64], [32, 64], [8, 128], [64, 128], [5, 10], [1, 18],
    [2, 33], [16, 33], [18, 32], [68, 136], [16, 192], [96, 208], [2, 32], [34, 136], [1, 16], [17, 68], [85, 170],
];
#[rustfmt::skip]
const TO_WEIGHTS: [[u8; 2]; 21] = [
    [1, 16], [2, 32], [4, 64], [8, 128], [1, 2], [64, 128], [2, 4], [16, 32], [68, 136], [17, 34], [3, 8],
    [6, 11], [6, 48], [54, 204], [17, 136], [54, 153], [6, 192], [51, 198], [153, 198], [175, 245], [95, 250],
];

pub(super) fn forms(b: &mut Builder, symbol: &[Signal]) -> Vec<Signal> {
    match symbol.len() {
        1 => symbol.into(),
        8 => {
            let mut of_mask = [Signal::ZERO; 256];
            (0..8).for_each(|bit| of_mask[1 << bit] = symbol[bit]);
            for [first, second] in TO_FORMS.map(|pair| pair.map(usize::from)) {
                of_mask[first ^ second] = b.add(of_mask[first], of_mask[second]);
            }
            FORMS.map(|mask| of_mask[usize::from(mask)]).into()
        }
        bits => {
            let (low, high) = symbol.split_at(bits / 2);
            let sum = b.add_each(low, high);
            [low, high, &sum].map(|half| forms(b, half)).concat()
        }
    }
}

/// The symbol of `bits` that these products of forms stand for.
pub(super) fn recombine(b: &mut Builder, bits: usize, products: &[Signal]) -> Vec<Signal> {
    match bits {
        1 => products.into(),
        // The transpose of the program for the weights.
        8 => {
            let mut terms: Vec<(u8, Signal)> =
                WEIGHTS.into_iter().zip(products.iter().copied()).collect();
            let mut gather = |terms: &mut Vec<(u8, Signal)>, mask: u8| {
                b.sum(
                    terms
                        .extract_if(.., |term| term.0 == mask)
                        .map(|term| term.1),
                )
            };
            for [first, second] in TO_WEIGHTS.into_iter().rev() {
                let sum = gather(&mut terms, first ^ second);
                terms.extend([(first, sum), (second, sum)]);
            }
            (0..8).map(|bit| gather(&mut terms, 1 << bit)).collect()
        }
        _ => {
            let (half, third) = (bits / 2, products.len() / 3);
            let [low, high, middle] =
                [0, 1, 2].map(|part| recombine(b, half, &products[part * third..][..third]));
            let mut gates = Gates::new(b, half);
            [
                gates.combine(&[(1, &low), (1 << (half - 1), &high)]),
                gates.add(&middle, &low),
            ]
            .concat()
        }
    }
}

/// Of [`forms`] and of [`recombine`], on this many symbols.
pub(super) fn shapes(bits: usize, symbols: usize) -> [MapShape; 2] {
    let shape = |gates: usize, depth: u64, width: usize| MapShape {
        size: Size::linear(gates) * symbols,
        depth,
        width: width as u64 * symbols as u64,
    };
    match bits {
        1 => [shape(0, 0, 1); 2],
        8 => [
            shape(TO_FORMS.len(), 3, FORMS.len()),
            shape(TO_WEIGHTS.len() + FORMS.len() - 8, 6, 8),
        ],
        _ => {
            let half = bits / 2;
            let [forms, recombine] = shapes(half, 3 * symbols);
            let (scaled, depth) = scaling::measures(1 << (half - 1), half);
            let halves = MapShape {
                width: forms.width,
                ..shape(half, 1, 0)
            };
            [
                forms.then(halves),
                recombine.then(shape(half + scaled as usize, depth + 1, bits)),
            ]
        }
    }
}
