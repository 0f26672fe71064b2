//! A product of polynomials from their values at the points of a Fourier transform.

use super::product::{MapShape, Product, Shape};
use crate::{
    algebra::fourier::Fourier,
    ir::{Builder, Signal},
};

pub(super) struct Transform {
    pub(super) fourier: Fourier,
    /// Of a factor.
    pub(super) length: usize,
    /// The coefficients that the product can have.
    pub(super) terms: usize,
}

impl Product for Transform {
    fn shape(&self) -> Shape {
        let points = self.fourier.points();
        let step = |coefficients: usize, width: usize| {
            let gates = self.fourier.encoding_gates(coefficients, points)
                + self.fourier.conversion_gates(coefficients);
            MapShape::linear(
                gates,
                self.fourier.encoding_depth(coefficients)
                    + self.fourier.conversion_depth(coefficients),
                width,
            )
        };
        Shape {
            length: self.length,
            forms: step(self.length, points),
            multiply: MapShape::pointwise(points),
            recombine: step(points, self.terms).then(MapShape::linear(self.terms, 1, self.terms)),
        }
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        self.fourier.evaluate(b, u)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        self.fourier.interpolate(b, products)[..self.terms].to_vec()
    }
}
