//! What every algorithm for a product provides.

use std::sync::Arc;

use crate::{
    ir::{Builder, Signal},
    ir::{Count, Size},
};

/// `u·v = recombine(multiply(forms(u), forms(v)))`.
///
/// `forms` and `recombine` are linear. So a factor's forms serve all its products, and a sum of products is recombined once.
pub(crate) trait Product: Send + Sync {
    fn shape(&self) -> Shape;

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal>;

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        b.mul_each(left, right)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal>;

    /// All three maps.
    fn product(&self, b: &mut Builder, u: &[Signal], v: &[Signal]) -> Vec<Signal> {
        let left = self.forms(b, u);
        let right = self.forms(b, v);
        let products = self.multiply(b, &left, &right);
        self.recombine(b, &products)
    }
}

pub(crate) type SharedProduct = Arc<dyn Product>;

/// One of the three maps, by formula.
#[derive(Clone, Copy, Default)]
pub(crate) struct MapShape {
    pub(crate) size: Size,
    pub(crate) depth: u64,
    /// The signals that it gives.
    pub(crate) width: u64,
}

impl MapShape {
    /// Both, side by side.
    pub(super) fn beside(self, other: Self) -> Self {
        Self {
            size: self.size + other.size,
            depth: self.depth.max(other.depth),
            width: self.width + other.width,
        }
    }

    /// This one, and `next` on what it gives.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            size: self.size + next.size,
            depth: self.depth + next.depth,
            width: next.width,
        }
    }

    pub(crate) fn linear(gates: impl Count, depth: u64, width: usize) -> Self {
        Self {
            size: Size::linear(gates),
            depth,
            width: width as u64,
        }
    }

    /// Of one product for each form.
    pub(super) fn pointwise(width: usize) -> Self {
        Self {
            size: Size::mults(width),
            depth: 1,
            width: width as u64,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    /// Of a factor.
    pub(crate) length: usize,
    pub(crate) forms: MapShape,
    pub(crate) multiply: MapShape,
    pub(crate) recombine: MapShape,
}

impl Shape {
    /// Of one product, with the forms of both factors.
    pub(crate) fn size(self) -> Size {
        self.forms.size * 2 + self.multiply.size + self.recombine.size
    }

    pub(crate) fn depth(self) -> u64 {
        self.forms.depth + self.multiply.depth + self.recombine.depth
    }

    fn beside(self, other: Self) -> Self {
        Self {
            length: self.length + other.length,
            forms: self.forms.beside(other.forms),
            multiply: self.multiply.beside(other.multiply),
            recombine: self.recombine.beside(other.recombine),
        }
    }
}

/// Several products side by side, whose factors and results stand end to end.
pub(super) struct Parallel {
    parts: Vec<SharedProduct>,
    shape: Shape,
}

impl Parallel {
    pub(super) fn new(parts: Vec<SharedProduct>) -> Self {
        Self {
            shape: parts
                .iter()
                .map(|part| part.shape())
                .fold(Shape::default(), Shape::beside),
            parts,
        }
    }

    /// Gives each part its range of the inputs, and joins the results.
    fn each(
        &self,
        width: fn(Shape) -> u64,
        mut map: impl FnMut(&dyn Product, std::ops::Range<usize>) -> Vec<Signal>,
    ) -> Vec<Signal> {
        let mut start = 0;
        let mut results = Vec::new();
        for part in &self.parts {
            let end = start + width(part.shape()) as usize;
            results.extend(map(&**part, start..end));
            start = end;
        }
        results
    }
}

impl Product for Parallel {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        self.each(
            |shape| shape.length as u64,
            |part, range| part.forms(b, &u[range]),
        )
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        self.each(
            |shape| shape.forms.width,
            |part, range| part.multiply(b, &left[range.clone()], &right[range]),
        )
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        self.each(
            |shape| shape.multiply.width,
            |part, range| part.recombine(b, &products[range]),
        )
    }
}
