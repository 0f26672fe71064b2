//! One key polynomial, by Horner's rule at the least degree in its argument (algebraic.md, "Polynomials").

use lincirc_formats::Field;

use super::prelude::*;
use crate::algebra::{Extension, Recipe, karatsuba_depth};

/// Up to this degree a polynomial's size is counted on a real circuit.
const MAX_COUNTED_DEGREE: usize = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Polynomial {
    degree: usize,
}

fn extension(task: &Task, min_degree: usize) -> Extension {
    Extension::at_least(&task.multiplier(Recipe::KARATSUBA), min_degree)
}

fn degree_for(task: &Task) -> usize {
    extension(task, task.inputs.max(task.outputs)).degree()
}

pub(crate) fn scheme(task: &Task) -> Scheme {
    let degree = degree_for(task);
    Scheme::Polynomial(Polynomial { degree })
}

impl Construction for Polynomial {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(task.is_hash)?;
        let expected = degree_for(task);
        require(
            self.degree == expected,
            &format!("its extension must have the degree {expected}"),
        )
    }

    fn key_elements(&self, task: &Task) -> u64 {
        task.coefficients() as u64 * self.degree as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, x, key, .. } = given;
        let y = value(
            b,
            &extension(task, self.degree),
            &Signal::padded(x, self.degree),
            key,
        );
        Signal::padded(&y, task.outputs)
    }

    fn estimate(&self, task: &Task, _: bool) -> Measures {
        measures(task, &extension(task, self.degree))
    }

    fn figures(&self) -> Figures {
        vec![("degree", json!(self.degree))]
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        Some(extension(task, self.degree).modulus_text())
    }
}

/// `u ↦ a_1·u + … + a_(t−1)·u^(t−1)`, where `key` is the coefficients end to end.
///
/// The powers `u^(q^i)` are linear in `u`. Horner's rule in each of them, on the base-q digits of
/// the exponents, takes t − 1 products and has the degree of the largest digit sum.
pub(super) fn value(
    b: &mut Builder,
    extension: &Extension,
    u: &[Signal],
    key: &[Signal],
) -> Vec<Signal> {
    let zero = vec![Signal::ZERO; extension.degree()];
    let coefficients: Vec<&[Signal]> = [&zero[..]]
        .into_iter()
        .chain(key.chunks(extension.degree()))
        .collect();
    let (base, levels) = digits(extension.base(), coefficients.len());
    let mut power = u.to_vec();
    let mut factor = |level: usize| {
        if level > 0 {
            power = extension.frobenius(b, &power);
        }
        extension.product().forms(b, &power)
    };
    let powers: Vec<Vec<Signal>> = (0..levels).map(&mut factor).collect();
    horner(b, extension, &coefficients, &powers, base)
}

/// The base, and the number of digits, of the exponents below `t`.
pub(super) fn digits(field: &Field, t: usize) -> (usize, usize) {
    let base = field
        .order()
        .to_u64()
        .map_or(t, |order| order.min(t as u64) as usize)
        .max(2);
    (
        base,
        (t - 1).checked_ilog(base).map_or(0, |top| top as usize + 1),
    )
}

/// The degree of [`value`] in its argument, and its multiplicative depth: the largest digit sum of an exponent below `t`.
pub(crate) fn degree(field: &Field, t: usize) -> usize {
    let (base, levels) = digits(field, t);
    (0..t)
        .map(|exponent| {
            (0..levels as u32)
                .map(|level| exponent / base.pow(level) % base)
                .sum()
        })
        .max()
        .unwrap_or(0)
}

fn horner(
    b: &mut Builder,
    extension: &Extension,
    coefficients: &[&[Signal]],
    powers: &[Vec<Signal>],
    base: usize,
) -> Vec<Signal> {
    if let [only] = coefficients {
        return only.to_vec();
    }
    let with_digit = |b: &mut Builder, digit: usize| {
        let group: Vec<&[Signal]> = coefficients[digit..]
            .iter()
            .copied()
            .step_by(base)
            .collect();
        horner(b, extension, &group, &powers[1..], base)
    };
    let top = base.min(coefficients.len()) - 1;
    (0..top).rev().fold(with_digit(b, top), |sum, digit| {
        let forms = extension.product().forms(b, &sum);
        let products = extension.product().multiply(b, &forms, &powers[0]);
        let product = extension.product().recombine(b, &products);
        let next = with_digit(b, digit);
        b.add_each(&product, &next)
    })
}

/// Of [`value`], with a key port.
pub(super) fn measures(task: &Task, extension: &Extension) -> Measures {
    let [n, t] = [extension.degree(), task.t];
    let size = if n <= MAX_COUNTED_DEGREE {
        count(task, [n, n * (t - 1)], false, |b, u, key| {
            value(b, extension, u, key)
        })
        .size
    } else {
        let (_, levels) = digits(extension.base(), t);
        let shape = extension.product().shape();
        let powers =
            shape.forms.size * levels + extension.frobenius_size() * levels.saturating_sub(1);
        let each = shape.forms.size + shape.multiply.size + shape.recombine.size;
        powers + each * (t - 1) + Size::linear(n) * t.saturating_sub(2)
    };
    let depth = degree(&task.field, t) as u64 * (karatsuba_depth(n) + 3);
    Measures { size, depth }
}
