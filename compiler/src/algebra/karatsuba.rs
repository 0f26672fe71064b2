//! The product of two polynomials of equal length, split in halves for as long as that pays.

use std::collections::HashMap;

use crate::{Builder, Objective, Signal, Size};

/// A factor with the sums of its halves, which several products can share.
pub(crate) enum Split {
    Whole(Vec<Signal>),
    /// The low half, the high half, and their sum.
    Halves(Box<[Split; 3]>),
}

#[derive(Clone, Copy)]
struct Choice {
    splits: bool,
    split_size: Size,
    multiply_size: Size,
}

pub(crate) struct Karatsuba {
    length: usize,
    choices: HashMap<usize, Choice>,
}

impl Karatsuba {
    /// For factors of `length` coefficients.
    pub(crate) fn new(length: usize, objective: Objective) -> Self {
        let mut karatsuba = Self {
            length,
            choices: HashMap::new(),
        };
        karatsuba.choose(length, objective);
        karatsuba
    }

    fn choose(&mut self, n: usize, objective: Objective) -> Choice {
        if let Some(&known) = self.choices.get(&n) {
            return known;
        }
        let schoolbook = Size::mults(n) * n + Size::linear(n - 1) * (n - 1);
        let mut best = Choice {
            splits: false,
            split_size: Size::default(),
            multiply_size: schoolbook,
        };
        if n > 1 {
            let low = n.div_ceil(2);
            let high = n / 2;
            let of_low = self.choose(low, objective);
            let of_high = self.choose(high, objective);
            let halved = Choice {
                splits: true,
                split_size: of_low.split_size * 2 + of_high.split_size + Size::linear(high),
                multiply_size: of_low.multiply_size * 2
                    + of_high.multiply_size
                    + Size::linear(3 * low + 2 * high - 3),
            };
            let cost =
                |choice: Choice| (choice.split_size * 2 + choice.multiply_size).cost(objective);
            best = if cost(halved) < cost(best) {
                halved
            } else {
                best
            };
        }
        self.choices.insert(n, best);
        best
    }

    pub(crate) fn split_size(&self) -> Size {
        self.choices[&self.length].split_size
    }

    pub(crate) fn multiply_size(&self) -> Size {
        self.choices[&self.length].multiply_size
    }

    pub(crate) fn split(&self, b: &mut Builder, coefficients: &[Signal]) -> Split {
        if !self.choices[&coefficients.len()].splits {
            return Split::Whole(coefficients.to_vec());
        }
        let (low, high) = coefficients.split_at(coefficients.len().div_ceil(2));
        let sum = combine(b, low, high, 0, Builder::add);
        Split::Halves(Box::new([low, high, &sum].map(|part| self.split(b, part))))
    }

    /// `(1 − x^h)·(P_low − x^h·P_high) + x^h·P_sum`, which has fewer additions than the usual form.
    pub(crate) fn multiply(b: &mut Builder, left: &Split, right: &Split) -> Vec<Signal> {
        match (left, right) {
            (Split::Halves(left), Split::Halves(right)) => {
                let [low, high, sum] =
                    [0, 1, 2].map(|part| Self::multiply(b, &left[part], &right[part]));
                let half = low.len().div_ceil(2);
                let inner = combine(b, &low, &high, half, Builder::sub);
                let outer = combine(b, &inner, &inner, half, Builder::sub);
                combine(b, &outer, &sum, half, Builder::add)
            }
            (Split::Whole(left), Split::Whole(right)) => {
                let (n, reversed): (_, Vec<Signal>) =
                    (left.len(), right.iter().rev().copied().collect());
                (0..2 * n - 1)
                    .map(|power| {
                        b.dot(
                            &left[power.saturating_sub(n - 1)..],
                            &reversed[(n - 1).saturating_sub(power)..],
                        )
                    })
                    .collect()
            }
            _ => unreachable!("factors of one length are split alike"),
        }
    }
}

/// `first op x^shift · second`.
fn combine(
    b: &mut Builder,
    first: &[Signal],
    second: &[Signal],
    shift: usize,
    op: fn(&mut Builder, Signal, Signal) -> Signal,
) -> Vec<Signal> {
    let mut result = first.to_vec();
    result.resize(first.len().max(shift + second.len()), Signal::ZERO);
    result[shift..]
        .iter_mut()
        .zip(second)
        .for_each(|(target, &term)| *target = op(b, *target, term));
    result
}
