//! Missing positions of a Reed–Solomon word over a binary field, or of a dual word, by Lagrange's formula.

use lincirc_formats::{Element, Field, Vector};
use rayon::prelude::*;

/// Position p is Σ c_i·w_i/(w_p·(p − i)) over the known positions i, which are also the points.
pub(super) struct Interpolation {
    field: Field,
    /// Positions, with their w_i.
    known: Vec<(usize, Element)>,
    /// Positions, with their 1/w_p.
    wanted: Vec<(usize, Element)>,
    /// Of each difference of two points.
    inverses: Vector,
}

impl Interpolation {
    /// The code has this `length`, and `known` are just enough positions to fix a word.
    pub(super) fn new(
        field: &Field,
        length: usize,
        is_dual: bool,
        known: &[usize],
        wanted: &[usize],
    ) -> Self {
        let inverse = |element: Element| field.inverse(element).unwrap_or_default();
        // A word is a polynomial on the known points. A dual word is orthogonal to those that vanish on the others.
        let mut is_root = vec![is_dual; length];
        known.iter().for_each(|&point| is_root[point] = !is_dual);
        let roots: Vec<usize> = (0..length).filter(|&point| is_root[point]).collect();
        let weighed = |points: &[usize], is_inverted: bool| {
            let weigh = |&point: &usize| {
                let differences = roots
                    .iter()
                    .filter(|&&root| root != point)
                    .map(|root| (root ^ point) as u64);
                let product = differences.fold(Element::ONE, |product, factor| {
                    field.mul(product, factor.into())
                });
                (
                    point,
                    if is_inverted {
                        inverse(product)
                    } else {
                        product
                    },
                )
            };
            points.par_iter().map(weigh).collect()
        };
        Self {
            field: field.clone(),
            known: weighed(known, !is_dual),
            wanted: weighed(wanted, is_dual),
            inverses: Vector::from_fn(field, length.next_power_of_two(), |difference| {
                inverse((difference as u64).into())
            }),
        }
    }

    /// From the known positions of some words, to the wanted ones. Each has an element of every word.
    pub(super) fn fill(&self, known: &[Vector]) -> Vec<Vector> {
        let field = &self.field;
        let count = self.known.len();
        let weighed_word = |word: usize| {
            Vector::from_fn(field, count, |place| {
                field.mul(self.known[place].1, known[place].get(word))
            })
        };
        let words: Vec<Vector> = (0..known[0].len()).map(weighed_word).collect();
        let position = |&(point, factor): &(usize, Element)| {
            let row = Vector::from_fn(field, count, |place| {
                self.inverses.get(point ^ self.known[place].0)
            });
            Vector::from_fn(field, words.len(), |word| {
                field.mul(factor, row.dot(field, &words[word]))
            })
        };
        self.wanted.par_iter().map(position).collect()
    }
}
