//! The gates of key polynomials.

use super::powers::{Powers, Ring, Terms};
use crate::{
    algebra::Extension,
    ir::{Builder, Signal},
    schemes::{Task, tiled_toeplitz::TiledToeplitz},
};

struct Gates<'a> {
    b: &'a mut Builder,
    extension: &'a Extension,
}

impl Ring for Gates<'_> {
    type Value = Vec<Signal>;

    fn forms(&mut self, value: &Self::Value) -> Self::Value {
        self.extension.product().forms(self.b, value)
    }

    fn dot(&mut self, pairs: &[[Self::Value; 2]]) -> Self::Value {
        let product = self.extension.product();
        let all: Vec<Vec<Signal>> = pairs
            .iter()
            .map(|[left, right]| product.multiply(self.b, left, right))
            .collect();
        let sums = sum_each(self.b, &all);
        product.recombine(self.b, &sums)
    }

    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.b.add_each(a, b)
    }

    fn frobenius(&mut self, value: &Self::Value) -> Self::Value {
        self.extension.frobenius(self.b, value)
    }
}

/// In order, since the later terms are the deeper ones.
fn sum_each(b: &mut Builder, terms: &[Vec<Signal>]) -> Vec<Signal> {
    terms[1..]
        .iter()
        .fold(terms[0].clone(), |sum, term| b.add_each(&sum, term))
}

fn coefficients(key: &[Signal], degree: usize) -> Vec<Vec<Signal>> {
    key.chunks(degree).map(<[Signal]>::to_vec).collect()
}

/// The values of as many polynomials as `key` has, end to end.
pub(crate) fn values(
    b: &mut Builder,
    task: &Task,
    extension: &Extension,
    u: Vec<Signal>,
    key: &[Signal],
) -> Vec<Signal> {
    let mut ring = Gates { b, extension };
    let mut powers = Powers::new(&mut ring, &task.field, task.coefficients(), u);
    let mut values = Vec::new();
    for of_one in coefficients(key, extension.degree()).chunks(task.coefficients().max(1)) {
        let terms = powers.terms(of_one);
        values.extend(powers.sum(&terms));
    }
    values
}

/// The top coefficient of `x^j·v` for each output j. For a term `v = w·p` that is a Hankel matrix from w, times p.
pub(super) fn narrow_value(
    b: &mut Builder,
    task: &Task,
    extension: &Extension,
    matrix: &TiledToeplitz,
    u: Vec<Signal>,
    key: &[Signal],
) -> Vec<Signal> {
    let mut ring = Gates { b, extension };
    let mut powers = Powers::new(&mut ring, &task.field, task.coefficients(), u);
    let terms: Terms<_> = powers.terms(&coefficients(key, extension.degree()));
    let of_term = |(multiple, exponent): &(Vec<Signal>, usize)| {
        let power = powers.power(*exponent);
        let entries = extension.top_coefficients(
            powers.ring.b,
            multiple,
            extension.degree() + task.outputs - 1,
        );
        matrix.hankel(powers.ring.b, task, &power, &entries)
    };
    let all: Vec<Vec<Signal>> = terms.iter().map(of_term).collect();
    sum_each(b, &all)
}
