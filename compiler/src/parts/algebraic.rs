//! The constructions that cannot fail, and the key polynomial on one block (algebraic.md).

use lincirc_formats::Port;

use super::{
    matrices, polynomial,
    powers::{Powers, Ring, Terms},
    toeplitz::Toeplitz,
};
use crate::{
    Builder, Signal,
    algebra::{Extension, Fourier, Multiplier},
    passes,
    plan::{Algorithms, Recipe, Scheme, Task},
    request::Edition,
};

impl Task {
    pub(crate) fn multiplier(&self, recipe: Recipe) -> Multiplier {
        Multiplier {
            recipe,
            objective: self.objective,
            base: self.field.clone(),
        }
    }

    /// For a block, or for edition 1's polynomial.
    pub(crate) fn block_multiplier(&self) -> Multiplier {
        self.multiplier(Recipe::of(match self.edition {
            Edition::First => Algorithms::Karatsuba,
            _ => Algorithms::All,
        }))
    }

    /// Their extension, of at least this degree.
    pub(crate) fn extension(&self, degree: usize) -> Extension {
        Extension::at_least(&self.block_multiplier(), degree)
    }

    /// The transform for two Reed–Solomon codes whose words always meet, and their length.
    pub(crate) fn fourier(&self) -> Option<(Fourier, usize)> {
        let length = self.inputs + self.outputs - 1;
        Some((Fourier::new(&self.field, length)?, length))
    }
}

impl Scheme {
    /// The extension field that it computes in, if it does.
    pub(crate) fn extension(&self, task: &Task) -> Option<Extension> {
        match *self {
            Self::Polynomial { degree } => Some(Extension::at_least(
                &task.multiplier(Recipe::KARATSUBA),
                degree,
            )),
            Self::BlockPolynomials { block, .. } => Some(task.extension(block)),
            Self::Polynomials { degree, recipe, .. } => {
                Some(Extension::sparse(&task.multiplier(recipe), degree))
            }
            _ => None,
        }
    }

    /// Its matrix, or for narrow polynomials that of their last products.
    pub(crate) fn toeplitz(&self, task: &Task) -> Toeplitz {
        let (side, recipe) = match *self {
            Self::TiledToeplitz { side, recipe } => (side, recipe),
            Self::Polynomials { recipe, .. } => (None, recipe),
            _ => (None, Recipe::KARATSUBA),
        };
        Toeplitz {
            multiplier: task.multiplier(recipe),
            side,
        }
    }
}

/// The outputs of a scheme with no structure, before a hash's offset.
pub(crate) fn build(
    b: &mut Builder,
    task: &Task,
    scheme: &Scheme,
    x: &[Signal],
    key: &[Signal],
) -> Vec<Signal> {
    let Some(extension) = scheme.extension(task) else {
        return match scheme {
            Scheme::Dense => matrices::dense(b, x, key),
            Scheme::Fourier => fourier(b, task, x, key),
            _ => scheme.toeplitz(task).build(b, x, key),
        };
    };
    let mut u = x.to_vec();
    u.resize(extension.degree(), Signal::ZERO);
    let mut y = match *scheme {
        Scheme::Polynomials { narrow: true, .. } => {
            narrow_polynomial(b, task, &extension, &scheme.toeplitz(task), u, key)
        }
        Scheme::Polynomials { .. } => polynomials(b, task, &extension, u, key),
        _ => polynomial::polynomial(b, &extension, &u, key),
    };
    y.resize(task.outputs, Signal::ZERO);
    y
}

/// The key polynomial of one block.
pub(crate) fn on_block(
    b: &mut Builder,
    task: &Task,
    extension: &Extension,
    u: &[Signal],
    key: &[Signal],
) -> Vec<Signal> {
    match task.edition {
        Edition::First => polynomial::polynomial(b, extension, u, key),
        _ => polynomials(b, task, extension, u.to_vec(), key),
    }
}

/// `x ↦ x · G1 · diag(key) · G2ᵀ`.
fn fourier(b: &mut Builder, task: &Task, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
    let (fourier, length) = task.fourier().expect("the field has the points");
    let mut second = Builder::new(&task.field, vec![Port::new("y", task.outputs)]);
    let y = second.input(0);
    let word = fourier.encode(&mut second, &y, length);
    let c = fourier.encode(b, x, length);
    let v = b.mul_each(key, &c);
    passes::transpose_linear(b, &second.finish([("word", word)]), &v)
}

struct Gates<'a> {
    b: &'a mut Builder,
    extension: &'a Extension,
}

impl Ring for Gates<'_> {
    type Value = Vec<Signal>;

    fn forms(&mut self, value: &Self::Value) -> Self::Value {
        self.extension.product().forms(self.b, value)
    }

    fn dot(&mut self, pairs: &[[Self::Value; 2]]) -> Self::Value {
        let product = self.extension.product();
        let all: Vec<Vec<Signal>> = pairs
            .iter()
            .map(|[left, right]| product.multiply(self.b, left, right))
            .collect();
        let sums = sum_each(self.b, &all);
        product.recombine(self.b, &sums)
    }

    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.b.add_each(a, b)
    }

    fn frobenius(&mut self, value: &Self::Value) -> Self::Value {
        self.extension.frobenius(self.b, value)
    }
}

/// In order, since the later terms are the deeper ones.
fn sum_each(b: &mut Builder, terms: &[Vec<Signal>]) -> Vec<Signal> {
    terms[1..]
        .iter()
        .fold(terms[0].clone(), |sum, term| b.add_each(&sum, term))
}

fn coefficients(key: &[Signal], degree: usize) -> Vec<Vec<Signal>> {
    key.chunks(degree).map(<[Signal]>::to_vec).collect()
}

/// The values of as many polynomials as `key` has, end to end.
fn polynomials(
    b: &mut Builder,
    task: &Task,
    extension: &Extension,
    u: Vec<Signal>,
    key: &[Signal],
) -> Vec<Signal> {
    let mut ring = Gates { b, extension };
    let mut powers = Powers::new(&mut ring, &task.field, task.coefficients(), u);
    let mut values = Vec::new();
    for of_one in coefficients(key, extension.degree()).chunks(task.coefficients().max(1)) {
        let terms = powers.terms(of_one);
        values.extend(powers.sum(&terms));
    }
    values
}

/// The top coefficient of `x^j·v` for each output j. For a term `v = w·p` that is a Hankel matrix from w, times p.
fn narrow_polynomial(
    b: &mut Builder,
    task: &Task,
    extension: &Extension,
    matrix: &Toeplitz,
    u: Vec<Signal>,
    key: &[Signal],
) -> Vec<Signal> {
    let mut ring = Gates { b, extension };
    let mut powers = Powers::new(&mut ring, &task.field, task.coefficients(), u);
    let terms: Terms<_> = powers.terms(&coefficients(key, extension.degree()));
    let of_term = |(multiple, exponent): &(Vec<Signal>, usize)| {
        let power = powers.power(*exponent);
        let entries = extension.top_coefficients(
            powers.ring.b,
            multiple,
            extension.degree() + task.outputs - 1,
        );
        matrix.hankel(powers.ring.b, &power, &entries)
    };
    let all: Vec<Vec<Signal>> = terms.iter().map(of_term).collect();
    sum_each(b, &all)
}
