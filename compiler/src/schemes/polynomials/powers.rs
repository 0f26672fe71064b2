//! A key polynomial as a sum of multiples of powers of its argument, at multiplicative depth ⌈log2 t⌉ (algebraic.md).
//!
//! It is written over any [`Ring`], so that the same steps build a circuit and estimate its size.

use std::collections::BTreeMap;

use lincirc_formats::Field;

use crate::{ir::levels, schemes::horner::digits};

/// The operations in an extension field.
pub(super) trait Ring {
    type Value: Clone;

    /// The value made ready to be multiplied by.
    fn forms(&mut self, value: &Self::Value) -> Self::Value;
    /// The sum of the products of these pairs of forms.
    fn dot(&mut self, pairs: &[[Self::Value; 2]]) -> Self::Value;
    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// The q-th power, which is linear.
    fn frobenius(&mut self, value: &Self::Value) -> Self::Value;
}

/// Each multiple, with the exponent of its power.
pub(super) type Terms<V> = Vec<(V, usize)>;

/// The powers of one argument, each computed once for any number of polynomials.
pub(super) struct Powers<'a, R: Ring> {
    pub(super) ring: &'a mut R,
    /// q, or the number of exponents if that is less, and the digits that they have in that base.
    base: usize,
    digits: usize,
    values: BTreeMap<usize, R::Value>,
    forms: BTreeMap<usize, R::Value>,
}

impl<'a, R: Ring> Powers<'a, R> {
    /// For polynomials over an extension of `field`, with this many `coefficients` beside the constant one.
    pub(super) fn new(
        ring: &'a mut R,
        field: &Field,
        coefficients: usize,
        argument: R::Value,
    ) -> Self {
        let (base, digits) = digits(field, coefficients + 1);
        Self {
            ring,
            base,
            digits,
            values: [(1, argument)].into(),
            forms: BTreeMap::new(),
        }
    }

    /// The terms of `a_1·u + a_2·u² + …`.
    pub(super) fn terms(&mut self, coefficients: &[R::Value]) -> Terms<R::Value> {
        // The constant coefficient is never a multiple, so any value can stand in its place.
        let with_constant = [&coefficients[..1], coefficients].concat();
        self.by_digits(&with_constant, self.digits - 1)
    }

    /// The sum of these terms.
    pub(super) fn sum(&mut self, terms: &Terms<R::Value>) -> R::Value {
        let pairs: Vec<[R::Value; 2]> = terms
            .iter()
            .map(|(multiple, exponent)| [self.ring.forms(multiple), self.forms(*exponent)])
            .collect();
        self.ring.dot(&pairs)
    }

    pub(super) fn power(&mut self, exponent: usize) -> R::Value {
        if let Some(known) = self.values.get(&exponent) {
            return known.clone();
        }
        let power = if exponent.is_multiple_of(self.base) {
            let root = self.power(exponent / self.base);
            self.ring.frobenius(&root)
        } else {
            let high = exponent.next_power_of_two() / 2;
            let pair = [self.forms(high), self.forms(exponent - high)];
            self.ring.dot(&[pair])
        };
        self.values.insert(exponent, power.clone());
        power
    }

    fn forms(&mut self, exponent: usize) -> R::Value {
        if !self.forms.contains_key(&exponent) {
            let power = self.power(exponent);
            self.forms.insert(exponent, self.ring.forms(&power));
        }
        self.forms[&exponent].clone()
    }

    /// The value of a polynomial whose other terms are known.
    fn with_constant(&mut self, constant: &R::Value, terms: &Terms<R::Value>) -> R::Value {
        if terms.is_empty() {
            return constant.clone();
        }
        let sum = self.sum(terms);
        self.ring.add(constant, &sum)
    }

    /// All terms but the constant one. Each value of a higher digit has its own power, so a digit adds 1 to the depth.
    fn by_digits(&mut self, coefficients: &[R::Value], digit: usize) -> Terms<R::Value> {
        if digit == 0 {
            return self.by_halves(coefficients, levels(coefficients.len()));
        }
        let span = self.base.pow(digit as u32);
        let mut groups = coefficients.chunks(span);
        let mut terms = self.by_digits(groups.next().unwrap_or_default(), digit - 1);
        for (group, value) in groups.zip(1..) {
            let of_group = self.by_digits(group, digit - 1);
            terms.push((self.with_constant(&group[0], &of_group), value * span));
        }
        terms
    }

    /// Within one digit: Estrin's scheme where `depth` demands it or its power is at hand, and otherwise Horner's rule.
    fn by_halves(&mut self, coefficients: &[R::Value], depth: u64) -> Terms<R::Value> {
        let count = coefficients.len();
        if count == 1 {
            return Vec::new();
        }
        let needed = count.saturating_sub(1 << (depth - 1)).next_power_of_two();
        let is_usable =
            |&exponent: &usize| exponent.is_power_of_two() && exponent <= 1 << (depth - 1);
        let at_hand = self
            .values
            .range(..count)
            .map(|(&exponent, _)| exponent)
            .rfind(is_usable);
        let exponent = needed.max(at_hand.unwrap_or(1));
        self.power(exponent);

        let (low, high) = coefficients.split_at(exponent);
        let of_high = self.by_halves(high, depth - 1);
        let multiple = self.with_constant(&high[0], &of_high);
        let mut terms = self.by_halves(low, depth);
        terms.push((multiple, exponent));
        terms
    }
}
