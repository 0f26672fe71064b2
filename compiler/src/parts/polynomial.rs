//! Edition 1's key polynomials, by Horner's rule at the least degree in their argument.

use lincirc_formats::{Field, Port};

use crate::{Builder, Signal, Size, algebra::Extension};

/// Up to this degree a polynomial's size is counted on a real circuit.
const COUNTED_DEGREE: usize = 32;

/// `u ↦ a_1·u + … + a_(t−1)·u^(t−1)`, where `key` is the coefficients end to end.
///
/// The powers `u^(q^i)` are linear in `u`. Horner's rule in each of them, on the base-q digits of
/// the exponents, takes t − 1 products and has the degree of the largest digit sum.
pub(crate) fn polynomial(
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
        .map_or(t, |order| t.min(order as usize))
        .max(2);
    (
        base,
        (t - 1).checked_ilog(base).map_or(0, |top| top as usize + 1),
    )
}

/// The degree of [`polynomial`] in its argument: the largest digit sum of an exponent below `t`.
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

/// The size of [`polynomial`] with `t − 1` coefficients.
pub(crate) fn polynomial_size(extension: &Extension, t: usize) -> Size {
    let n = extension.degree();
    if n > COUNTED_DEGREE {
        let (_, levels) = digits(extension.base(), t);
        let shape = extension.product().shape();
        let powers =
            shape.forms.size * levels + extension.frobenius_size() * levels.saturating_sub(1);
        let each = shape.forms.size + shape.multiply.size + shape.recombine.size;
        return powers + each * (t - 1) + Size::linear(n * t.saturating_sub(2));
    }
    let mut b = Builder::new(
        extension.base(),
        vec![Port::new("u", n), Port::new("key", n * (t - 1))],
    );
    let u = b.input(0);
    let key = b.input(1);
    let value = polynomial(&mut b, extension, &u, &key);
    b.finish([("y", value)]).size()
}
