//! Every coefficient times every other: the most gates, and the least depth.

use super::product::{MapShape, Product, Shape};
use crate::{
    ir::{Builder, Signal},
    ir::{Size, levels},
};

/// For factors of this length.
pub(super) struct Schoolbook(pub(super) usize);

impl Product for Schoolbook {
    fn shape(&self) -> Shape {
        let n = self.0;
        Shape {
            length: n,
            forms: MapShape::linear(0u64, 0, n),
            multiply: MapShape {
                size: Size::mults(n) * n + Size::linear(n - 1) * (n - 1),
                depth: 1 + levels(n),
                width: 2 * n as u64 - 1,
            },
            recombine: MapShape::linear(0u64, 0, 2 * n - 1),
        }
    }

    fn forms(&self, _: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        u.to_vec()
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        let n = self.0;
        let reversed: Vec<Signal> = right.iter().rev().copied().collect();
        let coefficient = |power: usize| {
            b.dot(
                &left[power.saturating_sub(n - 1)..],
                &reversed[(n - 1).saturating_sub(power)..],
            )
        };
        (0..2 * n - 1).map(coefficient).collect()
    }

    fn recombine(&self, _: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        products.to_vec()
    }
}
