//! One level of Karatsuba's method: the products of the low halves, the high halves, and their sums.

use super::product::{MapShape, Parallel, Product, Shape, SharedProduct};
use crate::ir::{Builder, Signal, levels};

/// About the depth of a product of this length. Recombination takes three gates for each halving.
pub(crate) fn karatsuba_depth(length: usize) -> u64 {
    1 + 3 * levels(length)
}

pub(super) struct Karatsuba {
    /// The lengths of the halves. The low one is at most one longer.
    low: usize,
    high: usize,
    parts: Parallel,
}

impl Karatsuba {
    pub(super) fn new(low: SharedProduct, high: SharedProduct) -> Self {
        Self {
            low: low.shape().length,
            high: high.shape().length,
            parts: Parallel::new(vec![low.clone(), high, low]),
        }
    }
}

impl Product for Karatsuba {
    fn shape(&self) -> Shape {
        let parts = self.parts.shape();
        let length = self.low + self.high;
        Shape {
            length,
            forms: MapShape::linear(self.high, 1, parts.length).then(parts.forms),
            multiply: parts.multiply,
            recombine: parts.recombine.then(MapShape::linear(
                3 * self.low + 2 * self.high - 3,
                3,
                2 * length - 1,
            )),
        }
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        let (low, high) = u.split_at(self.low);
        let sum = combine(b, low, high, 0, Builder::add);
        self.parts.forms(b, &[u, &sum].concat())
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        self.parts.multiply(b, left, right)
    }

    /// `(1 − x^h)·(P_low − x^h·P_high) + x^h·P_sum`, which has fewer additions than the usual form.
    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        let all = self.parts.recombine(b, products);
        let (low, rest) = all.split_at(2 * self.low - 1);
        let (high, sum) = rest.split_at(2 * self.high - 1);
        let inner = combine(b, low, high, self.low, Builder::sub);
        let outer = combine(b, &inner, &inner, self.low, Builder::sub);
        combine(b, &outer, sum, self.low, Builder::add)
    }
}

/// `first op x^shift · second`.
fn combine(
    b: &mut Builder,
    first: &[Signal],
    second: &[Signal],
    shift: usize,
    op: fn(&mut Builder, Signal, Signal) -> Signal,
) -> Vec<Signal> {
    let mut result = first.to_vec();
    result.resize(first.len().max(shift + second.len()), Signal::ZERO);
    result[shift..]
        .iter_mut()
        .zip(second)
        .for_each(|(target, &term)| *target = op(b, *target, term));
    result
}
