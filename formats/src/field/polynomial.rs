//! Polynomials over any field, as coefficients from the constant term up: enough to find and
//! test the moduli of extensions.

use super::{Element, Field};

fn trim(mut polynomial: Vec<Element>) -> Vec<Element> {
    polynomial.truncate(
        polynomial
            .iter()
            .rposition(|c| !c.is_zero())
            .map_or(0, |last| last + 1),
    );
    polynomial
}

/// `target += factor · terms`.
fn add_scaled(field: &Field, target: &mut [Element], factor: Element, terms: &[Element]) {
    if factor.is_zero() {
        return;
    }
    for (sum, &term) in target
        .iter_mut()
        .zip(terms)
        .filter(|(_, term)| !term.is_zero())
    {
        *sum = field.add(*sum, field.mul(factor, term));
    }
}

/// The remainder by a divisor whose last coefficient is not zero.
fn remainder(field: &Field, mut dividend: Vec<Element>, divisor: &[Element]) -> Vec<Element> {
    let degree = divisor.len() - 1;
    let scale = field.neg(match divisor[degree] {
        Element::ONE => Element::ONE,
        top => field.inverse(top).expect("the divisor is trimmed"),
    });
    let lower_terms = trim(divisor[..degree].to_vec());
    for top in (degree..dividend.len()).rev() {
        let factor = match dividend[top] {
            leading if leading.is_zero() || scale == Element::ONE => leading,
            leading => field.mul(leading, scale),
        };
        add_scaled(field, &mut dividend[top - degree..], factor, &lower_terms);
    }
    dividend.truncate(degree);
    trim(dividend)
}

pub(super) fn product_mod(
    field: &Field,
    a: &[Element],
    b: &[Element],
    modulus: &[Element],
) -> Vec<Element> {
    let mut product = vec![Element::ZERO; a.len() + b.len()];
    for (shift, &factor) in a.iter().enumerate() {
        add_scaled(field, &mut product[shift..], factor, b);
    }
    remainder(field, product, modulus)
}

fn square_mod(field: &Field, a: &[Element], modulus: &[Element]) -> Vec<Element> {
    if !field.is_binary() {
        return product_mod(field, a, a, modulus);
    }
    // The cross terms cancel.
    let spread = a.iter().flat_map(|&c| [field.mul(c, c), Element::ZERO]);
    remainder(field, spread.collect(), modulus)
}

fn coprime(field: &Field, mut a: Vec<Element>, mut b: Vec<Element>) -> bool {
    while !b.is_empty() {
        let rest = remainder(field, a, &b);
        a = std::mem::replace(&mut b, rest);
    }
    a.len() == 1
}

pub(super) fn is_irreducible(field: &Field, monic: &[Element]) -> bool {
    !has_even_factors(field, monic) && passes_ben_or(field, monic)
}

/// Whether it is `x^n + a·x² + b·x + c` over GF(2^e), for an even e and n = 8, 12, 16, …. A search meets thousands of these.
///
/// For b = 0 it is a square. Otherwise the discriminant of its lift is `b^n·(1 − n·(n−1))` modulo 8, which for an even e
/// is a square. So by the theorem of Stickelberger and Swan its factors are even in number.
fn has_even_factors(field: &Field, monic: &[Element]) -> bool {
    let degree = monic.len() - 1;
    field.is_binary()
        && field.degree().is_multiple_of(2)
        && degree.is_multiple_of(4)
        && degree >= 8
        && monic[3..degree].iter().all(|c| c.is_zero())
}

/// A factor of degree i would divide x^(q^i) − x.
fn passes_ben_or(field: &Field, monic: &[Element]) -> bool {
    let order = field.order().0;
    let raised = |base: &[Element]| {
        (0..order.bit_len() - 1)
            .rev()
            .fold(base.to_vec(), |power, bit| {
                let square = square_mod(field, &power, monic);
                match order.bit(bit) {
                    true => product_mod(field, &square, base, monic),
                    false => square,
                }
            })
    };
    let mut power = vec![Element::ZERO, Element::ONE];
    let of_x = raised(&power);
    // The q-th power of h(x) is h(x^q), which in a large field takes fewer products.
    let at_power_of_x = |polynomial: &[Element]| {
        polynomial
            .iter()
            .rev()
            .fold(vec![Element::ZERO], |value, &coefficient| {
                let mut value = product_mod(field, &value, &of_x, monic);
                value.resize(value.len().max(1), Element::ZERO);
                value[0] = field.add(value[0], coefficient);
                value
            })
    };
    (0..(monic.len() - 1) / 2).all(|_| {
        power = match power.len() < order.bit_len() {
            true => at_power_of_x(&power),
            false => raised(&power),
        };
        let mut difference = power.clone();
        difference.resize(difference.len().max(2), Element::ZERO);
        difference[1] = field.sub(difference[1], Element::ONE);
        coprime(field, monic.to_vec(), trim(difference))
    })
}

/// See [`Field::irreducible_polynomial`].
pub(super) fn first_irreducible(field: &Field, degree: usize) -> Vec<Element> {
    // Counting in base q could spend q steps on x^e + c, and all of those may be reducible.
    let base = field.order().to_u64().map_or(16, |order| order.min(16));
    // In a large extension, small coefficients may all lie in a subfield where the degree splits.
    let large_extension = field.degree() > 1 && field.order() > base.into();
    let generator = if large_extension {
        field.characteristic()
    } else {
        Element::ONE
    };
    let candidate = |index: u64| {
        let mut rest = index;
        let mut next_digit = || {
            let digit = rest % base;
            rest /= base;
            Element::from(digit)
        };
        let mut monic: Vec<Element> = (0..degree)
            .map(|_| next_digit())
            .chain([Element::ONE])
            .collect();
        // Walking the constant term through the field keeps the candidates from running out.
        if large_extension {
            monic[0] = field.add(monic[0], field.pow(generator, index.into()));
        } else if rest > 0 {
            monic[0] = Element(Element::from(index).0 % field.order().0);
        }
        monic
    };
    (0..)
        .map(candidate)
        .find(|monic| is_irreducible(field, monic))
        .expect("the search has no end")
}

#[test]
fn what_is_skipped_for_its_even_factors_is_reducible() {
    let some_pass = |size: u64, degree: usize| {
        let field: Field = size.to_string().parse().unwrap();
        (0..size.pow(3)).any(|index| {
            let mut monic = vec![Element::ZERO; degree + 1];
            (0..3).for_each(|power| monic[power] = (index / size.pow(power as u32) % size).into());
            monic[degree] = Element::ONE;
            let passes = passes_ben_or(&field, &monic);
            assert_eq!(is_irreducible(&field, &monic), passes);
            passes
        })
    };
    for size in [4, 16] {
        let degrees = [4, 6, 8, 12, 16].map(|degree| some_pass(size, degree));
        assert_eq!(degrees, [true, true, false, false, false]);
    }
    assert!(some_pass(8, 12));
}
