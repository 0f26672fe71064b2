//! The size and depth of key polynomials, by formula.

use super::powers::{Powers, Ring};
use crate::{
    algebra::{Extension, Shape},
    ir::Size,
    schemes::{Measures, Task, folding::folded_if, tiled_toeplitz::TiledToeplitz},
};

/// What the estimate knows of a value.
#[derive(Clone, Copy)]
struct Known {
    depth: u64,
    is_constant: bool,
}

/// Adds up the gates of each operation.
struct Tally<'a> {
    task: &'a Task,
    extension: &'a Extension,
    product: Shape,
    size: Size,
}

impl Tally<'_> {
    fn spend(&mut self, size: Size, depth: u64) -> Known {
        self.size = self.size + size;
        Known {
            depth,
            is_constant: false,
        }
    }
}

impl Ring for Tally<'_> {
    type Value = Known;

    fn forms(&mut self, value: &Known) -> Known {
        if value.is_constant {
            *value
        } else {
            self.spend(
                self.product.forms.size,
                value.depth + self.product.forms.depth,
            )
        }
    }

    fn dot(&mut self, pairs: &[[Known; 2]]) -> Known {
        let Shape {
            multiply,
            recombine,
            ..
        } = self.product;
        let mut depth = None;
        for [left, right] in pairs {
            let size = folded_if(left.is_constant, self.task, multiply.size);
            let product = self.spend(size, left.depth.max(right.depth) + multiply.depth);
            depth = Some(depth.map_or(product.depth, |sum: u64| sum.max(product.depth) + 1));
        }
        self.spend(
            Size::linear(multiply.width) * (pairs.len() - 1) + recombine.size,
            depth.unwrap_or(0) + recombine.depth,
        )
    }

    fn add(&mut self, a: &Known, b: &Known) -> Known {
        self.spend(Size::linear(self.product.length), a.depth.max(b.depth) + 1)
    }

    fn frobenius(&mut self, value: &Known) -> Known {
        self.spend(
            self.extension.frobenius_size(),
            value.depth + self.extension.frobenius_depth(),
        )
    }
}

/// `last_products` is the matrix of a narrow polynomial.
pub(super) fn measures(
    task: &Task,
    extension: &Extension,
    last_products: Option<TiledToeplitz>,
    folds_key: bool,
) -> Measures {
    let n = extension.degree();
    if task.coefficients() == 0 {
        return Measures::default();
    }
    let mut tally = Tally {
        task,
        extension,
        product: extension.product().shape(),
        size: Size::default(),
    };
    let mut powers = Powers::new(
        &mut tally,
        &task.field,
        task.coefficients(),
        Known {
            depth: 0,
            is_constant: false,
        },
    );
    let key = vec![
        Known {
            depth: 0,
            is_constant: folds_key
        };
        task.coefficients()
    ];
    let terms = powers.terms(&key);

    let Some(matrix) = last_products else {
        let depth = powers.sum(&terms).depth;
        // A further polynomial finds the powers ready.
        let first = std::mem::take(&mut powers.ring.size);
        let terms = powers.terms(&key);
        powers.sum(&terms);
        return Measures {
            size: first + tally.size * (task.outputs.div_ceil(n) - 1),
            depth,
        };
    };
    let mut depth = 0;
    for (multiple, exponent) in terms {
        let product = matrix.measures(task, [n, task.outputs], multiple.is_constant);
        let entries = if multiple.is_constant {
            Size::default()
        } else {
            extension.frobenius_size() * 2
        };
        let start = powers
            .power(exponent)
            .depth
            .max(multiple.depth + 2 * extension.frobenius_depth());
        depth = powers
            .ring
            .spend(
                product.size + entries + Size::linear(task.outputs),
                depth.max(start + product.depth) + 1,
            )
            .depth;
    }
    Measures {
        size: tally.size,
        depth,
    }
}
