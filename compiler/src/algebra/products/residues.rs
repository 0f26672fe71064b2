//! Arithmetic on values in an extension field, for working out the matrices of a product.

use lincirc_formats::{Element, Field, Vector};

use crate::{algebra::linear::Echelon, algebra::modulus::Modulus};

/// Coefficients, lowest first.
pub(super) type Residue = Vec<Element>;

pub(super) struct Residues {
    base: Field,
    degree: usize,
    /// The modulus without its leading term.
    tail: Vec<(usize, Element)>,
}

impl Residues {
    pub(super) fn new(base: &Field, modulus: &Modulus) -> Self {
        Self {
            base: base.clone(),
            degree: modulus.degree(),
            tail: modulus.tail(),
        }
    }

    pub(super) fn constant(&self, value: Element) -> Residue {
        let mut residue = vec![Element::ZERO; self.degree];
        residue[0] = value;
        residue
    }

    /// The one whose coefficients are the base-q digits of `index`.
    pub(super) fn numbered(&self, mut index: u64) -> Residue {
        let order = self.base.order().to_u64().unwrap_or(u64::MAX);
        let mut digit = || {
            let lowest = index % order;
            index /= order;
            Element::from(lowest)
        };
        (0..self.degree).map(|_| digit()).collect()
    }

    pub(super) fn neg(&self, a: &Residue) -> Residue {
        a.iter()
            .map(|&coefficient| self.base.neg(coefficient))
            .collect()
    }

    pub(super) fn times_x(&self, a: &Residue) -> Residue {
        let top = a[self.degree - 1];
        let mut product = [&[Element::ZERO], &a[..self.degree - 1]].concat();
        for &(power, coefficient) in &self.tail {
            product[power] = self
                .base
                .sub(product[power], self.base.mul(top, coefficient));
        }
        product
    }

    pub(super) fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        let mut product = self.constant(Element::ZERO);
        for &factor in b.iter().rev() {
            product = self.times_x(&product);
            for (sum, &coefficient) in product.iter_mut().zip(a).filter(|_| !factor.is_zero()) {
                *sum = self.base.add(*sum, self.base.mul(factor, coefficient));
            }
        }
        product
    }

    pub(super) fn pow(&self, a: &Residue, exponent: u64) -> Residue {
        let with_bit = |power: Residue, bit: u32| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                self.mul(&square, a)
            } else {
                square
            }
        };
        (0..u64::BITS - exponent.leading_zeros())
            .rev()
            .fold(self.constant(Element::ONE), with_bit)
    }

    /// In a binary field of even degree, a root of `ω² + ω = 1`, which is a linear equation in its bits.
    pub(super) fn omega(&self) -> Residue {
        let vector =
            |residue: &Residue| Vector::from_fn(&self.base, self.degree, |power| residue[power]);
        let mut images = Echelon::tracking(&self.base, self.degree);
        let mut square = self.constant(Element::ONE);
        for power in 0..self.degree {
            let mut image = vector(&square);
            image.add_scaled(
                &self.base,
                Element::ONE,
                &Vector::unit(&self.base, self.degree, power),
            );
            images.insert(image);
            square = self.times_x(&self.times_x(&square));
        }
        let root = images.express(Vector::unit(&self.base, self.degree, 0));
        root.expect("a field of even degree holds GF(4)")
            .iter()
            .collect()
    }
}
