//! `Eᵀ(Σ key_j ∘ E(x^j))`: a key element for each form of a product, so that the key needs no transform (transform.md).

mod tilings;

use std::collections::BTreeMap;

use lincirc_formats::Port;

pub(crate) use tilings::tilings;

use super::prelude::*;
use crate::{
    algebra::{Evaluation, Extension, MapShape, Multiplier, SharedProduct},
    passes::transpose_to_tape,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Transform {
    /// Its width is that of a tile of the input. With more than one power, that tile is all of it.
    arithmetic: Arithmetic,
    output_tile: usize,
}

/// In other fields its powers would be deeper than a polynomial's, or not linear.
pub(crate) fn meets(task: &Task) -> bool {
    task.field.is_boolean() || task.has_rank_one()
}

/// The powers of x that get a key.
fn exponents(task: &Task) -> Vec<u64> {
    match task.linear_rank() {
        Some(rank) => (0..rank).map(|squarings| 1 << squarings).collect(),
        None => (1..task.t as u64).collect(),
    }
}

/// The scheme that computes in this field, and has all outputs in as few tiles as the points allow.
pub(crate) fn in_field(task: &Task, arithmetic: Arithmetic) -> Vec<Scheme> {
    let output_tiles = match arithmetic {
        Arithmetic::Cantor { bits, symbols } => tilings::beside(bits, symbols, task.outputs),
        Arithmetic::Monomial { degree, .. } => vec![degree],
    };
    let scheme = |output_tile| {
        Scheme::Transform(Transform {
            arithmetic,
            output_tile,
        })
    };
    output_tiles.into_iter().map(scheme).collect()
}

/// A bilinear map of two tiles, whose outputs determine their product.
enum Pairing {
    Values(Evaluation),
    Product(SharedProduct),
}

impl Pairing {
    fn forms(&self, b: &mut Builder, tile: &[Signal]) -> Vec<Signal> {
        match self {
            Self::Values(code) => code.encode(b, tile),
            Self::Product(product) => {
                product.forms(b, &Signal::padded(tile, product.shape().length))
            }
        }
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        match self {
            Self::Values(_) => b.mul_each(left, right),
            Self::Product(product) => product.multiply(b, left, right),
        }
    }

    /// Of the forms of a tile of this width, and of the products.
    fn shapes(&self, width: usize) -> [MapShape; 2] {
        match self {
            Self::Values(code) => {
                let forms = code.shape(width);
                [
                    forms,
                    MapShape {
                        size: Size::mults(forms.width),
                        depth: 1,
                        ..forms
                    },
                ]
            }
            Self::Product(product) => [product.shape().forms, product.shape().multiply],
        }
    }
}

impl Transform {
    fn pairing(&self, task: &Task) -> Option<Pairing> {
        match self.arithmetic {
            Arithmetic::Cantor { bits, symbols } => {
                Evaluation::new(bits, symbols + self.output_tile.div_ceil(bits) - 1)
                    .map(Pairing::Values)
            }
            Arithmetic::Monomial {
                degree,
                products: recipe,
                minimize: objective,
            } => {
                let multiplier = Multiplier {
                    objective,
                    ..task.multiplier(recipe)
                };
                let product = || match self.has_field(task) {
                    true => Extension::sparse(&multiplier, degree).product().clone(),
                    false => multiplier.polynomials(degree),
                };
                (self.output_tile <= degree).then(|| Pairing::Product(product()))
            }
        }
    }

    fn checked_pairing(&self, task: &Task) -> Pairing {
        self.pairing(task).expect("it has been checked")
    }

    /// The tiles or powers of the input, and the tiles of the output.
    fn tiles(&self, task: &Task) -> [usize; 2] {
        let inputs = task.inputs.div_ceil(self.arithmetic.width()) * exponents(task).len();
        [inputs, task.outputs.div_ceil(self.output_tile)]
    }

    /// Powers need a modulus. Over F_2 it also gives a product by monomials fewer forms.
    fn has_field(&self, task: &Task) -> bool {
        let is_monomial = matches!(self.arithmetic, Arithmetic::Monomial { .. });
        exponents(task).len() > 1 || (is_monomial && task.field.is_boolean())
    }

    /// The tiles of x, or its powers.
    fn factors(&self, b: &mut Builder, task: &Task, x: &[Signal]) -> Vec<Vec<Signal>> {
        let (width, exponents) = (self.arithmetic.width(), exponents(task));
        if exponents.len() == 1 {
            return x.chunks(width).map(Vec::from).collect();
        }
        let field = self.arithmetic.field(task);
        let mut powers = BTreeMap::from([(1, Signal::padded(x, width))]);
        for &exponent in &exponents[1..] {
            let high = 1 << exponent.ilog2();
            let power = match exponent % 2 {
                0 => field.frobenius(b, &powers[&(exponent / 2)]),
                _ => field
                    .product()
                    .product(b, &powers[&high], &powers[&(exponent - high)]),
            };
            powers.insert(exponent, power);
        }
        powers.into_values().collect()
    }

    fn measure_powers(&self, task: &Task) -> Measures {
        let mut size = Size::default();
        let mut depths = BTreeMap::from([(1, 0)]);
        for exponent in exponents(task).into_iter().skip(1) {
            let field = self.arithmetic.field(task);
            let (square, product) = (field.frobenius_shape(), field.product().shape());
            let high = 1 << exponent.ilog2();
            let depth = if exponent % 2 == 0 {
                size = size + square.size;
                depths[&(exponent / 2)] + square.depth
            } else {
                // The key's products have the same forms, or most of them.
                size = size + product.multiply.size + product.recombine.size;
                depths[&high].max(depths[&(exponent - high)]) + product.depth()
            };
            depths.insert(exponent, depth);
        }
        Measures {
            size,
            depth: depths.into_values().max().unwrap_or(0),
        }
    }
}

impl Construction for Transform {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(meets(task))?;
        match exponents(task).len() {
            0 | 1 => self.arithmetic.check(task)?,
            _ => self.arithmetic.check_field(task)?,
        }
        within(
            "a tile",
            self.output_tile,
            task.outputs.max(self.arithmetic.width()) + 32,
        )?;
        require(
            self.output_tile > 0 && self.pairing(task).is_some(),
            "its tiles are empty, or take more points than there are",
        )?;
        countable(self, task)
    }

    fn key_elements(&self, task: &Task) -> u64 {
        let [_, products] = self.checked_pairing(task).shapes(self.arithmetic.width());
        self.tiles(task)
            .into_iter()
            .fold(products.width, |count, tiles| {
                count.saturating_mul(tiles as u64)
            })
    }

    /// The transpose, in y, of all products of a tile of x with one of y. The key takes the place of those.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, x, key, .. } = given;
        if key.is_empty() {
            return vec![Signal::ZERO; task.outputs];
        }
        let ports = vec![Port::new("x", task.inputs), Port::new("y", task.outputs)];
        let mut own = Builder::new(&task.field, ports).tracking_depth();
        if task.linear_rank().is_none() {
            own = own.merging_duplicates();
        }
        let pairing = self.checked_pairing(task);
        let [own_x, own_y] = [0, 1].map(|port| own.input(port));
        let factors = self.factors(&mut own, task, &own_x);
        let left: Vec<_> = factors
            .iter()
            .map(|factor| pairing.forms(&mut own, factor))
            .collect();
        let mut products = Vec::new();
        for tile in own_y.chunks(self.output_tile) {
            let right = pairing.forms(&mut own, tile);
            products.extend(
                left.iter()
                    .flat_map(|left| pairing.multiply(&mut own, left, &right)),
            );
        }
        let keyed = transpose_to_tape(&own.finish([("products", products)]), "y", false);
        b.call_tape(
            &keyed.expect("each product is linear in y"),
            &[x, key].concat(),
        )
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let pairing = self.checked_pairing(task);
        let [inputs, outputs] = self.tiles(task);
        let [left, products] = pairing.shapes(self.arithmetic.width());
        let [right, _] = pairing.shapes(self.output_tile);
        let keyed = folded_if(folds_key, task, products.size * inputs * outputs);
        let powers = self.measure_powers(task);
        let size = powers.size + left.size * inputs + keyed + right.size * outputs;
        // Each coefficient of the output sums a term from every tile and every copy of it.
        let copies = levels(right.width.div_ceil(self.output_tile as u64));
        Measures {
            size: size.transposed(task.outputs, self.key_elements(task)),
            depth: powers.depth
                + left.depth
                + products.depth
                + levels(inputs)
                + right.depth
                + copies,
        }
    }

    fn figures(&self) -> Figures {
        let mut figures = self.arithmetic.figures();
        figures.push(("output_tile", json!(self.output_tile)));
        figures
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        self.has_field(task)
            .then(|| self.arithmetic.field(task).modulus_text())
    }

    fn workload(&self, task: &Task) -> Workload {
        Workload {
            has_scalings: !task.field.is_boolean(),
            transforms_key: false,
            transposed_gates: self.estimate(task, false).size.gates,
        }
    }
}
