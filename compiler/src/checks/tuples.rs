//! Tuples of inputs on which a weak family is most likely to fail.

use lincirc_formats::{Element, Field, Vector};
use lincirc_runtime::{Entropy, Randomness};

use super::oracle::{numbered, power};
use crate::algebra::linear::Echelon;

/// The kinds of tuple, for a report.
pub(super) const KINDS: &str = "affine subspaces, sparse, close, dense and random";
pub(super) const KIND_COUNT: usize = 6;

pub(super) struct Tuples<'a> {
    pub(super) field: &'a Field,
    pub(super) width: usize,
    pub(super) size: usize,
    /// Whether the inputs must be linearly independent, and not just distinct.
    pub(super) independent: bool,
}

impl Tuples<'_> {
    /// The most inputs that a tuple can have, up to `t`.
    pub(super) fn size_for(field: &Field, width: usize, t: usize, independent: bool) -> usize {
        t.min(if independent {
            width
        } else {
            power(field, width).min(t as f64) as usize
        })
    }

    /// Tuple number `round`. The kinds take turns.
    pub(super) fn draw(&self, round: usize, random: &mut Randomness) -> Vec<Vector> {
        let field = self.field;
        let width = self.width;
        let zero = Vector::zeros(field, width);
        let base = random.uniform(field, width);
        let sparse = |random: &mut Randomness, around: &Vector| {
            let mut point = around.clone();
            for _ in 0..=random.below(2) {
                let place = random.below(width);
                point.set(
                    place,
                    field.add(point.get(place), random.nonzero_element(field)),
                );
            }
            point
        };
        let each =
            |point: &mut dyn FnMut() -> Vector| (0..self.size).map(|_| point()).collect::<Vec<_>>();
        let candidates = match round % KIND_COUNT {
            0 => self.subspace(&base, &each(&mut || random.uniform(field, width))),
            1 => self.subspace(&zero, &each(&mut || sparse(random, &zero))),
            2 => each(&mut || sparse(random, &zero)),
            3 => each(&mut || sparse(random, &base)),
            4 => {
                let ones = Vector::from_fn(field, width, |_| Element::ONE);
                [ones.clone()]
                    .into_iter()
                    .chain(each(&mut || sparse(random, &ones)))
                    .collect()
            }
            _ => Vec::new(),
        };
        let mut span = Echelon::new(field);
        let mut tuple = Vec::new();
        let mut points = candidates
            .into_iter()
            .chain(std::iter::repeat_with(|| random.uniform(field, width)));
        while tuple.len() < self.size {
            let is_new = |point: &Vector| {
                if self.independent {
                    span.insert(point.clone()).is_none()
                } else {
                    !tuple.contains(point)
                }
            };
            let point = points.find(is_new);
            tuple.extend(point);
        }
        tuple
    }

    /// The first points of `base + span(directions)`: a line, then a plane, and so on.
    fn subspace(&self, base: &Vector, directions: &[Vector]) -> Vec<Vector> {
        let point = |index: u64| {
            let mut point = base.clone();
            numbered(self.field, directions.len(), index)
                .iter()
                .zip(directions)
                .for_each(|(factor, step)| point.add_scaled(self.field, factor, step));
            point
        };
        (0..=self.size as u64).map(point).collect()
    }
}
