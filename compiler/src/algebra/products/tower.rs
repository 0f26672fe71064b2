//! Products in GF(2^n), for even n up to 16, with few ANDs: 3, 9, 15, 24, 33, 42, 51 and 60.
//!
//! An element is a polynomial of n/2 coefficients over GF(4). A product is fixed by its values at
//! places of total degree n − 1. GF(4) has five places of degree 1, at 3 ANDs each, and six of
//! degree 2, at 9 each.

use lincirc_formats::{Element, Field, Vector};

use super::{
    product::{MapShape, Product, Shape},
    programs::short_program,
};
use crate::{
    algebra::linear::Echelon,
    algebra::modulus::Modulus,
    ir::{Builder, Graph, Signal},
};

/// `u·v = recombination(forms(u) ∘ forms(v))`, where both maps are linear.
pub(super) struct Tower {
    forms: Graph,
    recombination: Graph,
    shape: Shape,
}

/// `low + ω·high` in GF(4), where each half is a linear form on the element's bits, as a mask.
#[derive(Clone, Copy, Default)]
struct Quaternary {
    low: u64,
    high: u64,
}

impl Quaternary {
    fn plus(self, other: Self) -> Self {
        Self {
            low: self.low ^ other.low,
            high: self.high ^ other.high,
        }
    }

    /// Times 0, 1, ω or ω + 1, which are written 0 to 3.
    fn times(self, constant: u8) -> Self {
        let by_omega = Self {
            low: self.high,
            high: self.low ^ self.high,
        };
        [Self::default(), self, by_omega, self.plus(by_omega)][usize::from(constant)]
    }
}

/// The irreducible `X² + aX + b` over GF(4), as `(a, b)`.
const QUADRATICS: [(u8, u8); 6] = [(1, 2), (1, 3), (2, 1), (3, 1), (2, 2), (3, 3)];

/// Of the forms and of the recombination, if the field has a tower.
pub(super) fn matrices(base: &Field, modulus: &Modulus) -> Option<[Vec<Vector>; 2]> {
    let Modulus::Sparse {
        degree: n @ (2 | 4 | 6 | 8 | 10 | 12 | 14 | 16),
        tail,
    } = modulus
    else {
        return None;
    };
    if !base.is_boolean() {
        return None;
    }
    let bits = tail
        .iter()
        .fold(1u64 << n, |bits, (power, _)| bits | 1 << power);
    let field = Field::new(&format!("2^{n}"), Some(&bits.to_string())).ok()?;
    let forms = forms(&coefficients(&field)?);
    let rows: Vec<Vector> = forms
        .iter()
        .map(|&mask| Vector::from_bits(*n, vec![mask]))
        .collect();
    Some([rows, recombination(&field, &forms)?])
}

impl Tower {
    pub(super) fn new(base: &Field, modulus: &Modulus) -> Option<Self> {
        let [forms, recombination] = matrices(base, modulus)?.map(|rows| short_program(&rows));
        let shape = Shape {
            length: modulus.degree(),
            forms: MapShape::of(&forms),
            multiply: MapShape::pointwise(forms.output_wires().len()),
            recombine: MapShape::of(&recombination),
        };
        Some(Self {
            forms,
            recombination,
            shape,
        })
    }
}

impl Product for Tower {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        b.call(&self.forms, u)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        b.call(&self.recombination, products)
    }
}

/// The element's coefficients over GF(4), in the basis of the powers of x.
fn coefficients(field: &Field) -> Option<Vec<Quaternary>> {
    let n = field.degree();
    let units = field.order().to_u64()? - 1;
    let omega = (2..=units)
        .map(|element| field.pow(element.into(), (units / 3).into()))
        .find(|&root| root != Element::ONE)?;
    let mut basis = Echelon::tracking(&Field::boolean(), n);
    for power in (0..n / 2).map(|power| Element::from(1 << power)) {
        for element in [power, field.mul(omega, power)] {
            basis.insert(Vector::from_bits(n, vec![element.to_u64()?]));
        }
    }
    let bits: Vec<Vector> = (0..n)
        .map(|bit| basis.express(Vector::from_bits(n, vec![1 << bit])))
        .collect::<Option<_>>()?;
    let form = |coordinate: usize| {
        (0..n)
            .filter(|&bit| bits[bit].get(coordinate) == Element::ONE)
            .fold(0, |mask, bit| mask | 1 << bit)
    };
    Some(
        (0..n / 2)
            .map(|power| Quaternary {
                low: form(2 * power),
                high: form(2 * power + 1),
            })
            .collect(),
    )
}

fn forms(coefficients: &[Quaternary]) -> Vec<u64> {
    let needed = 2 * coefficients.len() - 1;
    let at = |point: u8| {
        coefficients
            .iter()
            .rev()
            .fold(Quaternary::default(), |value, &next| {
                value.times(point).plus(next)
            })
    };
    let at_infinity = coefficients[coefficients.len() - 1];
    let mut values = vec![at(0), at_infinity, at(1), at(2), at(3)];
    values.truncate(needed);
    for &(a, b) in &QUADRATICS[..needed.saturating_sub(5) / 2] {
        let times_x_plus = |[r0, r1]: [Quaternary; 2], &next: &Quaternary| {
            [r1.times(b).plus(next), r1.times(a).plus(r0)]
        };
        let [r0, r1] = coefficients
            .iter()
            .rev()
            .fold(Default::default(), times_x_plus);
        values.extend([r0, r1, r0.plus(r1)]);
    }
    values
        .into_iter()
        .flat_map(|value| [value.low, value.high, value.low ^ value.high])
        .collect()
}

/// Solves for each bit of the product as a sum of the forms' products. That there is a solution proves the forms right.
fn recombination(field: &Field, forms: &[u64]) -> Option<Vec<Vector>> {
    let n = field.degree();
    let bits = Field::boolean();
    let bilinear = |entry: &dyn Fn(usize, usize) -> bool| {
        Vector::from_fn(&bits, n * n, |index| {
            u64::from(entry(index / n, index % n)).into()
        })
    };
    let mut products = Echelon::tracking(&bits, forms.len());
    for mask in forms {
        products.insert(bilinear(&|i, j| mask >> i & mask >> j & 1 == 1));
    }
    (0..n)
        .map(|bit| {
            products.express(bilinear(&|i, j| {
                field.mul((1 << i).into(), (1 << j).into()).bit(bit)
            }))
        })
        .collect()
}
