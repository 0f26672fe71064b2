//! Sizes and depths of the constructions that cannot fail, by formula.

use super::{Measures, folding::folded};
use crate::{
    algebra::{Extension, Shape},
    parts::{
        matrices, polynomial,
        powers::{Powers, Ring},
        toeplitz::Toeplitz,
    },
    plan::{Scheme, Task},
    size::{Size, levels},
};

/// Before a hash's offset.
pub(super) fn estimate(scheme: &Scheme, task: &Task, folds_key: bool) -> Measures {
    let [k, r] = [task.inputs, task.outputs];
    let fold = |size: Size| {
        if folds_key {
            folded(task, size, size.mults as usize)
        } else {
            size
        }
    };
    match (scheme, scheme.extension(task)) {
        (Scheme::Dense, _) => Measures {
            size: fold(matrices::dense_size(k, r)),
            depth: 1 + levels(k),
        },
        (Scheme::Fourier, _) => {
            let (fourier, length) = task.fourier().expect("the field has the points");
            let [first, second] =
                [k, r].map(|dimension| Size::linear(fourier.encoding_gates(dimension, length)));
            Measures {
                size: fold(first + Size::mults(length) + second.transposed(r, length)),
                depth: fourier.encoding_depth(k)
                    + 1
                    + fourier.encoding_depth(r)
                    + levels(length.div_ceil(r)),
            }
        }
        (&Scheme::Polynomials { narrow, .. }, Some(extension)) => polynomials(
            task,
            &extension,
            narrow.then(|| scheme.toeplitz(task)),
            folds_key,
        ),
        (_, Some(extension)) => Measures {
            size: polynomial::polynomial_size(&extension, task.t),
            depth: horner_depth(task, extension.degree()),
        },
        (Scheme::Toeplitz, _) => {
            let size = toeplitz(task, &scheme.toeplitz(task), [k, r], folds_key).size;
            Measures {
                size,
                depth: karatsuba_depth(k.min(r)) + levels(k / r),
            }
        }
        _ => toeplitz(task, &scheme.toeplitz(task), [k, r], folds_key),
    }
}

/// Recombination takes about three steps for each halving.
fn karatsuba_depth(degree: usize) -> u64 {
    1 + 3 * levels(degree)
}

/// Of edition 1's polynomial.
pub(super) fn horner_depth(task: &Task, degree: usize) -> u64 {
    polynomial::degree(&task.field, task.t) as u64 * (karatsuba_depth(degree) + 3)
}

/// In a tile the input takes the forms, the key the transposed recombination, and the output the transposed forms.
fn toeplitz(task: &Task, matrix: &Toeplitz, [k, r]: [usize; 2], folds_key: bool) -> Measures {
    let mut size = Size::default();
    let mut depth = 0;
    let mut rows_of_tiles = 0;
    for (tiles, product) in matrix.tiles([k, r]) {
        let [rows, columns] = tiles.sides;
        let each = if folds_key {
            let without_key = product.forms.size * 2 + product.multiply.size;
            folded(
                task,
                without_key.transposed(columns, product.multiply.width),
                product.multiply.size.mults as usize,
            )
        } else {
            product.size().transposed(columns, rows + columns - 1)
        };
        size = size + (each + Size::linear(columns)) * (tiles.counts[0] * tiles.counts[1]);
        depth = depth.max(product.depth() + 1);
        rows_of_tiles += tiles.counts[0];
    }
    Measures {
        size: size.without(r),
        depth: depth + levels(rows_of_tiles),
    }
}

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
            let size = if left.is_constant {
                folded(self.task, multiply.size, multiply.size.mults as usize)
            } else {
                multiply.size
            };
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
fn polynomials(
    task: &Task,
    extension: &Extension,
    last_products: Option<Toeplitz>,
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
        let product = toeplitz(task, &matrix, [n, task.outputs], multiple.is_constant);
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
