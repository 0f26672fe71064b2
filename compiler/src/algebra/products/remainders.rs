//! Products by remainders: both factors are evaluated at places of small degree, and multiplied there (algebraic.md).
//!
//! The coefficients lie in the circuit's field, or for a binary field of even degree in GF(4), whose places are cheaper.

use std::sync::OnceLock;

use lincirc_formats::{Element, Field, Vector};

use super::{
    linear_map, places,
    product::{MapShape, Parallel, Product, Shape, SharedProduct},
    residues::{Residue, Residues},
};
use crate::{
    algebra::linear::Echelon,
    algebra::modulus::Modulus,
    ir::{Builder, Graph, Signal},
    request::Objective,
};

/// Matrices of up to this many entries are built at once, so that their sizes are exact: over F_2, and otherwise.
const MAX_COUNTED_ENTRIES: [usize; 2] = [4096, 200];

/// What is multiplied.
#[derive(Clone)]
pub(super) struct Factors {
    pub(super) base: Field,
    /// The symbols of a factor.
    pub(super) length: usize,
    /// The symbols of a coefficient: 1, or 2 for GF(4).
    pub(super) symbols: usize,
    /// The coefficients that a product can have.
    pub(super) terms: usize,
    /// If the product is in this extension field. Coefficients in GF(4) need one.
    pub(super) modulus: Option<Modulus>,
}

impl Factors {
    fn coefficients(&self) -> usize {
        self.length / self.symbols
    }

    /// The size of the coefficients' field, as far as it matters.
    fn order(&self) -> u64 {
        self.base
            .order()
            .to_u64()
            .unwrap_or(u64::MAX)
            .saturating_pow(self.symbols as u32)
    }

    /// Whether the product of the top coefficients is the product's top one.
    fn has_infinity(&self) -> bool {
        self.terms == 2 * self.coefficients() - 1
    }

    fn result_width(&self) -> usize {
        if self.modulus.is_some() {
            self.length
        } else {
            self.terms
        }
    }
}

pub(super) struct Remainders {
    factors: Factors,
    /// How many places of each degree from 1. The one at infinity is the first.
    counts: Vec<usize>,
    at_places: Parallel,
    shape: Shape,
    /// From a factor to its values, and from the product's values to the product.
    maps: OnceLock<[Graph; 2]>,
}

impl Remainders {
    /// `in_field` gives the product in the standard extension of a degree that is below the factors' length.
    pub(super) fn new(
        factors: Factors,
        objective: Objective,
        in_field: impl Fn(usize) -> Option<SharedProduct>,
    ) -> Option<Self> {
        let mut available = places::counts(factors.order(), factors.terms);
        available[0] += usize::from(factors.has_infinity());
        let degrees = (1..=available.len()).map(|degree| degree * factors.symbols);
        let products: Vec<SharedProduct> = degrees
            .take_while(|&degree| degree < factors.length)
            .map_while(in_field)
            .collect();

        let a_row = MapShape::of_matrix(&factors.base, factors.terms, factors.length)
            .size
            .gates
            / factors.terms as u64;
        let offer = |(product, &count): (&SharedProduct, &usize)| {
            let shape = product.shape();
            (
                count,
                shape.size().cost(objective) + 3 * a_row * shape.length as u64,
            )
        };
        let counts = places::cheapest(
            &products
                .iter()
                .zip(&available)
                .map(offer)
                .collect::<Vec<_>>(),
            factors.terms,
        )?;
        let parts = products
            .into_iter()
            .zip(&counts)
            .flat_map(|(product, &count)| std::iter::repeat_n(product, count));
        let mut remainders = Self {
            factors,
            at_places: Parallel::new(parts.collect()),
            counts,
            shape: Shape::default(),
            maps: OnceLock::new(),
        };
        remainders.shape = remainders.measure();
        Some(remainders)
    }

    fn measure(&self) -> Shape {
        let Factors { base, length, .. } = &self.factors;
        let at_places = self.at_places.shape();
        let values = at_places.length;
        let [evaluation, interpolation] =
            if values * length <= MAX_COUNTED_ENTRIES[usize::from(!base.is_boolean())] {
                self.maps().each_ref().map(MapShape::of)
            } else {
                [
                    MapShape::of_matrix(base, values, *length),
                    MapShape::of_matrix(base, self.factors.result_width(), values),
                ]
            };
        Shape {
            length: *length,
            forms: evaluation.then(at_places.forms),
            multiply: at_places.multiply,
            recombine: at_places.recombine.then(interpolation),
        }
    }

    fn maps(&self) -> &[Graph; 2] {
        self.maps.get_or_init(|| {
            let factors = &self.factors;
            let [of_factor, of_product] = [factors.coefficients(), factors.terms];
            let solved = |known: Vec<Vector>, wanted: Vec<Vector>| {
                linear_map::circuit(&factors.base, &express(&factors.base, known, wanted))
            };
            [
                solved(self.coordinates(of_factor), self.values(of_factor)),
                solved(self.values(of_product), self.coordinates(of_product)),
            ]
        })
    }

    /// Each symbol of each place's value, as a linear form on the polynomials with this many coefficients.
    fn values(&self, coefficients: usize) -> Vec<Vector> {
        let factors = &self.factors;
        let base = &factors.base;
        let mut forms = Vec::new();
        for (&count, degree) in self.counts.iter().zip(1..).filter(|&(&count, _)| count > 0) {
            let residues = Residues::new(base, &Modulus::at_least(base, degree * factors.symbols));
            let has_infinity = degree == 1 && factors.has_infinity();
            if has_infinity {
                let only_at_top = |unit: Residue| {
                    let zeros = vec![residues.constant(Element::ZERO); coefficients - 1];
                    [zeros, vec![unit]].concat()
                };
                forms.extend(self.forms_of(&residues, only_at_top));
            }
            for point in places::points(
                &residues,
                base,
                factors.order(),
                degree,
                count - usize::from(has_infinity),
            ) {
                forms.extend(self.forms_of(&residues, |unit| {
                    multiples(unit, coefficients, |last| residues.mul(last, &point))
                }));
            }
        }
        forms
    }

    /// Each symbol of such a polynomial as the circuit has it, as a linear form.
    fn coordinates(&self, coefficients: usize) -> Vec<Vector> {
        let base = &self.factors.base;
        let Some(modulus) = &self.factors.modulus else {
            return (0..coefficients)
                .map(|power| Vector::unit(base, coefficients, power))
                .collect();
        };
        let residues = Residues::new(base, modulus);
        self.forms_of(&residues, |unit| {
            multiples(unit, coefficients, |last| residues.times_x(last))
        })
    }

    /// The symbols of a linear map into `residues`. `images` gives those of `unit·X^i` for all i, where the unit is 1 or ω.
    fn forms_of(
        &self,
        residues: &Residues,
        images: impl Fn(Residue) -> Vec<Residue>,
    ) -> Vec<Vector> {
        let mut all = images(residues.constant(Element::ONE));
        if self.factors.symbols == 2 {
            all.extend(images(residues.omega()));
        }
        (0..all[0].len())
            .map(|symbol| {
                Vector::from_fn(&self.factors.base, all.len(), |monomial| {
                    all[monomial][symbol]
                })
            })
            .collect()
    }
}

fn multiples(first: Residue, count: usize, next: impl Fn(&Residue) -> Residue) -> Vec<Residue> {
    std::iter::successors(Some(first), |last| Some(next(last)))
        .take(count)
        .collect()
}

/// Each of the `wanted` forms in terms of the `known` ones. That this succeeds shows that the places suffice.
fn express(field: &Field, known: Vec<Vector>, wanted: Vec<Vector>) -> Vec<Vector> {
    let mut span = Echelon::tracking(field, known.len());
    for form in known {
        span.insert(form);
    }
    wanted
        .into_iter()
        .map(|form| span.express(form).expect("the values fix the polynomial"))
        .collect()
}

impl Product for Remainders {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        let values = b.call(&self.maps()[0], u);
        self.at_places.forms(b, &values)
    }

    fn multiply(&self, b: &mut Builder, left: &[Signal], right: &[Signal]) -> Vec<Signal> {
        self.at_places.multiply(b, left, right)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        let values = self.at_places.recombine(b, products);
        b.call(&self.maps()[1], &values)
    }
}
