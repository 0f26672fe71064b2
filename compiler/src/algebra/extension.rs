//! GF(q^n) inside a circuit over F_q. An element is n signals, lowest coefficient first.

use lincirc_formats::{Element, Field};

use super::{
    Memo,
    modulus::Modulus,
    products::{Algorithms, MapShape, Multiplier, Product, Recipe, SharedProduct},
};
use crate::{Builder, Objective, Signal, Size};

/// An extension of the circuit's field, in any basis.
pub(crate) trait CircuitField {
    fn product(&self) -> &dyn Product;
    /// The q-th power, which is linear.
    fn frobenius(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal>;
    fn frobenius_shape(&self) -> MapShape;
    fn modulus_text(&self) -> String;
}

impl CircuitField for Extension {
    fn product(&self) -> &dyn Product {
        &*self.product
    }

    fn frobenius(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        self.frobenius(b, u)
    }

    fn frobenius_shape(&self) -> MapShape {
        MapShape::linear(
            self.frobenius_size().gates,
            self.frobenius_depth(),
            self.degree(),
        )
    }

    fn modulus_text(&self) -> String {
        self.modulus_text()
    }
}

#[derive(Clone)]
pub(crate) struct Extension {
    base: Field,
    modulus: Modulus,
    product: SharedProduct,
}

/// The fixed rules that pick a modulus.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    AtLeast,
    Sparse,
}

fn modulus(base: &Field, degree: usize, rule: Rule) -> Modulus {
    static KNOWN: Memo<(usize, Rule, Field), Modulus> = Memo::new();
    KNOWN.get((degree, rule, base.clone()), || match rule {
        Rule::AtLeast => Modulus::at_least(base, degree),
        Rule::Sparse => Modulus::sparse(base, degree),
    })
}

impl Extension {
    fn new(multiplier: &Multiplier, modulus: Modulus) -> Self {
        Self {
            base: multiplier.base.clone(),
            product: multiplier.modulo(&modulus),
            modulus,
        }
    }

    /// The first extension of this degree or, if it is large, a little more.
    pub(crate) fn at_least(multiplier: &Multiplier, degree: usize) -> Self {
        Self::new(multiplier, modulus(&multiplier.base, degree, Rule::AtLeast))
    }

    /// Whether [`at_least`](Self::at_least) has exactly this degree, by a search.
    pub(crate) fn is_searched(base: &Field, degree: usize) -> bool {
        Modulus::field_to_search(base, degree).is_some()
    }

    /// The least degree from `degree` on that [`sparse`](Self::sparse) takes.
    pub(crate) fn next_degree(base: &Field, degree: usize) -> usize {
        static KNOWN: Memo<(usize, Field), usize> = Memo::new();
        KNOWN.get((degree, base.clone()), || {
            Modulus::next_degree(base, degree)
        })
    }

    /// An extension whose modulus has few terms where that can be had.
    pub(crate) fn sparse(multiplier: &Multiplier, degree: usize) -> Self {
        Self::new(multiplier, modulus(&multiplier.base, degree, Rule::Sparse))
    }

    /// An extension field, over its prime field and with its own modulus.
    pub(crate) fn of(field: &Field, objective: Objective) -> Self {
        let multiplier = Multiplier {
            recipe: Recipe::of(Algorithms::Interpolating),
            objective,
            base: field.prime_field(),
        };
        Self::new(&multiplier, Modulus::from_coefficients(field.modulus()))
    }

    pub(crate) fn base(&self) -> &Field {
        &self.base
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.degree()
    }

    pub(crate) fn modulus_text(&self) -> String {
        self.modulus.text()
    }

    pub(crate) fn product(&self) -> &SharedProduct {
        &self.product
    }

    /// The remainder of a polynomial.
    pub(crate) fn reduce(&self, b: &mut Builder, coefficients: Vec<Signal>) -> Vec<Signal> {
        self.modulus.reduce(b, coefficients)
    }

    /// `u^q`, for a small q. It only spreads the coefficients, since each is its own q-th power.
    pub(crate) fn frobenius(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        let q = self.small_order();
        let spread = (0..=q * (u.len() - 1)).map(|power| {
            if power % q == 0 {
                u[power / q]
            } else {
                Signal::ZERO
            }
        });
        self.modulus.reduce(b, spread.collect())
    }

    fn small_order(&self) -> usize {
        Element::to_u64(self.base().order()).unwrap_or(u64::MAX) as usize
    }

    /// An estimate: most of the terms that a reduction would add are zero.
    pub(crate) fn frobenius_size(&self) -> Size {
        Size::linear(self.modulus.reduce_size(self.base()).gates / 2)
    }

    pub(crate) fn frobenius_depth(&self) -> u64 {
        self.modulus.reduce_depth(&self.base)
    }

    /// Whether [`top_coefficients`](Self::top_coefficients) takes only a few gates for each.
    pub(crate) fn has_sparse_modulus(&self) -> bool {
        matches!(self.modulus, Modulus::Sparse { .. })
    }

    /// The top coefficient of `x^i·u`, for each i below `count`.
    pub(crate) fn top_coefficients(
        &self,
        b: &mut Builder,
        u: &[Signal],
        count: usize,
    ) -> Vec<Signal> {
        let degree = self.degree();
        let tail = self.modulus.tail();
        // Multiplying by x moves a window of `degree` coefficients downwards.
        let mut coefficients = [&vec![Signal::ZERO; count][..], u].concat();
        for top in (degree..count + degree).rev() {
            for &(power, factor) in &tail {
                let term = b.scale(factor, coefficients[top]);
                coefficients[top - degree + power] =
                    b.sub(coefficients[top - degree + power], term);
            }
        }
        coefficients[degree..].iter().rev().copied().collect()
    }
}
