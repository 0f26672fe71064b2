//! Chooses the cheapest algorithm for each product.

use std::sync::Arc;

use lincirc_formats::Field;

use super::{
    karatsuba::Karatsuba,
    product::{MapShape, Shape, SharedProduct},
    recipe::{Algorithms, Recipe},
    reduced::Reduced,
    remainders::{Factors, Remainders},
    schoolbook::Schoolbook,
    tower::Tower,
    transform::Transform,
};
use crate::{
    algebra::{Memo, fourier::Fourier, modulus::Modulus},
    ir::levels,
    request::Objective,
};

/// The matrices of a product by remainders grow with the square of its length. These are the longest over F_2, and otherwise.
const MAX_FOR_REMAINDERS: [usize; 2] = [2048, 128];

#[derive(Clone, PartialEq)]
pub(crate) struct Multiplier {
    pub(crate) recipe: Recipe,
    pub(crate) objective: Objective,
    pub(crate) base: Field,
}

#[derive(PartialEq)]
enum Wanted {
    Polynomials { length: usize },
    Rectangle { length: usize, terms: usize },
    Modulo(Modulus),
}

impl Multiplier {
    /// Of two polynomials with this many coefficients.
    pub(crate) fn polynomials(&self, length: usize) -> SharedProduct {
        // More halvings than the length allows make no other product.
        let halvings = self.recipe.halvings.min(levels(length) as usize);
        self.with_halvings(halvings)
            .remembered(Wanted::Polynomials { length }, |this| {
                let mut options: Vec<SharedProduct> = vec![Arc::new(Schoolbook(length))];
                if halvings > 0 {
                    let [low, high] = [length.div_ceil(2), length / 2]
                        .map(|half| this.with_halvings(halvings - 1).polynomials(half));
                    options.push(Arc::new(Karatsuba::new(low, high)));
                }
                options.extend(this.by_values(length, 2 * length - 1));
                options
            })
    }

    /// Of polynomials of two lengths, where the shorter is padded with zeros. The product may lack its zeros.
    pub(crate) fn rectangle(&self, lengths: [usize; 2]) -> SharedProduct {
        let length = lengths[0].max(lengths[1]);
        let terms = lengths[0] + lengths[1] - 1;
        if lengths[0] == lengths[1] {
            return self.polynomials(length);
        }
        self.remembered(Wanted::Rectangle { length, terms }, |this| {
            [
                vec![this.polynomials(length)],
                this.by_values(length, terms),
            ]
            .concat()
        })
    }

    /// In the extension field with this modulus.
    pub(in crate::algebra) fn modulo(&self, modulus: &Modulus) -> SharedProduct {
        self.remembered(Wanted::Modulo(modulus.clone()), |this| {
            let length = modulus.degree();
            let reduction = MapShape {
                size: modulus.reduce_size(&this.base),
                depth: modulus.reduce_depth(&this.base),
                width: length as u64,
            };
            let mut options: Vec<SharedProduct> = vec![Arc::new(Reduced {
                polynomials: this.polynomials(length),
                modulus: modulus.clone(),
                reduction,
            })];
            if this.recipe.algorithms != Algorithms::ForConstants && this.recipe.halvings > 0 {
                options.extend(tower(&this.base, modulus));
            }
            let has_gf4 = this.base.is_boolean() && length.is_multiple_of(2);
            for symbols in 1..=1 + usize::from(has_gf4) {
                let terms = 2 * length / symbols - 1;
                options.extend(this.remainders(Factors {
                    base: this.base.clone(),
                    length,
                    symbols,
                    terms,
                    modulus: Some(modulus.clone()),
                }));
            }
            options
        })
    }

    fn with_halvings(&self, halvings: usize) -> Self {
        Self {
            recipe: Recipe {
                halvings,
                ..self.recipe
            },
            ..self.clone()
        }
    }

    /// The algorithms that evaluate, multiply and interpolate.
    fn by_values(&self, length: usize, terms: usize) -> Vec<SharedProduct> {
        let fourier = (self.recipe.algorithms != Algorithms::Karatsuba && length > 1)
            .then(|| Fourier::new(&self.base, terms));
        let transform = fourier.flatten().map(|fourier| {
            Arc::new(Transform {
                fourier,
                length,
                terms,
            }) as SharedProduct
        });
        let remainders = self.remainders(Factors {
            base: self.base.clone(),
            length,
            symbols: 1,
            terms,
            modulus: None,
        });
        transform.into_iter().chain(remainders).collect()
    }

    fn remainders(&self, factors: Factors) -> Option<SharedProduct> {
        let longest = MAX_FOR_REMAINDERS[usize::from(!self.base.is_boolean())];
        if self.recipe.algorithms != Algorithms::Interpolating
            || !(3..=longest).contains(&factors.length)
        {
            return None;
        }
        let at_places = self.with_halvings(Recipe::ANY_HALVINGS);
        let in_field = |degree: usize| {
            Modulus::field_to_search(&self.base, degree)?;
            Some(at_places.modulo(&Modulus::at_least(&self.base, degree)))
        };
        Some(Arc::new(Remainders::new(
            factors,
            self.objective,
            in_field,
        )?))
    }

    fn cost(&self, shape: Shape) -> u64 {
        if self.recipe.algorithms != Algorithms::ForConstants {
            return shape.size().cost(self.objective);
        }
        // The constant's forms are free. A product becomes a scaling, and over F_2 it vanishes with half of the sums.
        let products = shape.multiply.size.mults;
        let vanished = if self.base.is_boolean() {
            products + products / 2
        } else {
            0
        };
        let transposed_forms = shape.forms.size.gates + shape.forms.width;
        (shape.forms.size.gates + shape.multiply.size.gates + transposed_forms)
            .saturating_sub(vanished)
    }

    /// The cheapest of the options, or the first of those.
    fn remembered(
        &self,
        wanted: Wanted,
        options: impl FnOnce(&Self) -> Vec<SharedProduct>,
    ) -> SharedProduct {
        static KNOWN: Memo<(Wanted, Multiplier), SharedProduct> = Memo::new();
        KNOWN.get((wanted, self.clone()), || {
            options(self)
                .into_iter()
                .min_by_key(|product| self.cost(product.shape()))
                .expect("there is an algorithm")
        })
    }
}

/// It is the same for every recipe and objective.
fn tower(base: &Field, modulus: &Modulus) -> Option<SharedProduct> {
    static KNOWN: Memo<(Modulus, Field), Option<SharedProduct>> = Memo::new();
    KNOWN.get((modulus.clone(), base.clone()), || {
        Some(Arc::new(Tower::new(base, modulus)?))
    })
}
