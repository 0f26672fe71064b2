//! A product in an extension field, as that of polynomials and then its remainder.

use super::product::{MapShape, Product, Shape, SharedProduct};
use crate::{
    algebra::modulus::Modulus,
    ir::{Builder, Signal},
};

pub(super) struct Reduced {
    pub(super) polynomials: SharedProduct,
    pub(super) modulus: Modulus,
    /// The size and depth of taking the remainder.
    pub(super) reduction: MapShape,
}

impl Product for Reduced {
    fn shape(&self) -> Shape {
        let shape = self.polynomials.shape();
        Shape {
            recombine: shape.recombine.then(self.reduction),
            ..shape
        }
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        self.polynomials.forms(b, u)
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        self.polynomials.multiply(b, left, right)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        let coefficients = self.polynomials.recombine(b, products);
        self.modulus.reduce(b, coefficients)
    }
}
