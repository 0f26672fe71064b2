//! GF(p^e) for odd p, as polynomials over F_p that are stored as base-p integers.

use ruint::aliases::U256;

use super::{Arithmetic, Element, Field, polynomial};

pub(super) struct Extension {
    pub(super) base: Field,
    pub(super) modulus: Vec<Element>,
}

pub(super) fn to_digits(element: Element, p: U256, count: usize) -> Vec<Element> {
    let mut rest = element.0;
    let mut next_digit = || {
        let (quotient, digit) = rest.div_rem(p);
        rest = quotient;
        Element(digit)
    };
    (0..count).map(|_| next_digit()).collect()
}

pub(super) fn from_digits(digits: impl DoubleEndedIterator<Item = Element>, p: U256) -> Element {
    Element(digits.rev().fold(U256::ZERO, |value, digit| {
        value.wrapping_mul(p).wrapping_add(digit.0)
    }))
}

impl Extension {
    fn digits(&self, element: Element) -> Vec<Element> {
        to_digits(element, self.base.order().0, self.modulus.len() - 1)
    }

    fn digitwise(
        &self,
        a: Element,
        b: Element,
        op: fn(&Field, Element, Element) -> Element,
    ) -> Element {
        let pairs = self.digits(a).into_iter().zip(self.digits(b));
        from_digits(
            pairs.map(|(a, b)| op(&self.base, a, b)),
            self.base.order().0,
        )
    }
}

impl Arithmetic for Extension {
    type Value = Element;

    fn pack(&self, element: Element) -> Element {
        element
    }

    fn unpack(&self, value: Element) -> Element {
        value
    }

    fn add(&self, a: Element, b: Element) -> Element {
        self.digitwise(a, b, Field::add)
    }

    fn sub(&self, a: Element, b: Element) -> Element {
        self.digitwise(a, b, Field::sub)
    }

    fn mul(&self, a: Element, b: Element) -> Element {
        let product =
            polynomial::product_mod(&self.base, &self.digits(a), &self.digits(b), &self.modulus);
        from_digits(product.into_iter(), self.base.order().0)
    }
}
