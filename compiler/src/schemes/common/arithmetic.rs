//! The extension field that a construction of edition 3 computes in, and the ones that are worth trying.

use std::{collections::BTreeSet, sync::Arc};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{premises::*, shortlist::roundings, task::Task};
use crate::{
    algebra::{CantorField, CircuitField, Extension, Multiplier, Recipe, SYMBOL_BITS},
    request::Objective,
    schemes::Figures,
};

/// Over GF(4) the large degrees are the powers of 3, so a degree may be three times the length, and so much more.
pub(crate) const MAX_EXCESS_DEGREE: usize = 2000;

/// A relaxed key has an element for each form, so the algorithm of a product is part of the function.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Arithmetic {
    /// Over F_2: polynomials of `symbols` of `bits`, multiplied by the additive transform.
    Cantor { bits: usize, symbols: usize },
    /// The extension of this degree that `polynomials` has, with the product that is cheapest by `minimize`.
    Monomial {
        degree: usize,
        products: Recipe,
        minimize: Objective,
    },
}

impl Arithmetic {
    /// The signals of an element.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Cantor { bits, symbols } => bits.saturating_mul(symbols),
            Self::Monomial { degree, .. } => degree,
        }
    }

    /// All but that a modulus can be found, which only some constructions need.
    pub(crate) fn check(self, task: &Task) -> Checked {
        let longer = task.inputs.max(task.outputs);
        within(
            "the degree of the extension",
            self.width(),
            3 * longer + MAX_EXCESS_DEGREE,
        )?;
        let exists = match self {
            Self::Cantor { bits, .. } => task.field.is_boolean() && SYMBOL_BITS.contains(&bits),
            Self::Monomial { degree, .. } => {
                Extension::next_degree(&task.field, degree.max(1)) == degree
            }
        };
        require(exists && self.width() > 0, "lincirc has no such extension")
    }

    /// That it is a field, and holds the input.
    pub(crate) fn check_field(self, task: &Task) -> Checked {
        self.check(task)?;
        let has_modulus = match self {
            Self::Cantor { bits, symbols } => CantorField::new(bits, symbols).is_some(),
            Self::Monomial { .. } => true,
        };
        require(
            has_modulus && self.width() >= task.inputs,
            "its extension has no modulus, or does not hold the input",
        )
    }

    pub(crate) fn field(self, task: &Task) -> Arc<dyn CircuitField> {
        match self {
            Self::Cantor { bits, symbols } => {
                CantorField::new(bits, symbols).expect("it has been checked")
            }
            Self::Monomial {
                degree,
                products: recipe,
                minimize: objective,
            } => {
                let base = task.field.clone();
                Arc::new(Extension::sparse(
                    &Multiplier {
                        recipe,
                        objective,
                        base,
                    },
                    degree,
                ))
            }
        }
    }

    pub(crate) fn figures(self) -> Figures {
        let products = match self {
            Self::Cantor { bits, .. } => ("symbol_bits", json!(bits)),
            Self::Monomial { products, .. } => ("products", json!(products.algorithms)),
        };
        vec![("degree", json!(self.width())), products]
    }
}

/// The least widths of a field that holds the input: for all outputs at once, or for them in several parts.
fn widths(task: &Task) -> [usize; 4] {
    let [k, r] = [task.inputs, task.outputs];
    [k, r, r.div_ceil(2), r.div_ceil((r / k).max(1))].map(|width| width.max(k))
}

/// The likely fields on the transform. Larger symbols only cost more, so each width takes the two smallest that can hold it.
pub(crate) fn cantor_fields(task: &Task) -> Vec<Arithmetic> {
    /// A field above this is taken only where the input needs it.
    const MAX_FOR_OUTPUTS: usize = 1024;
    let mut found = BTreeSet::new();
    let is_likely =
        |&width: &usize| task.field.is_boolean() && width <= task.inputs.max(MAX_FOR_OUTPUTS);
    for width in widths(task).into_iter().filter(is_likely) {
        let fitting = SYMBOL_BITS
            .into_iter()
            .filter_map(|bits| Some((bits, CantorField::next_length(bits, width.div_ceil(bits))?)));
        for (bits, symbols) in fitting.take(if width <= 32 { 2 } else { 1 }) {
            // A length with fewer ones has a cheaper modulus, and one just short of a power of 2 a deeper product.
            let rounded = [
                symbols.next_multiple_of(2),
                symbols.next_multiple_of(4),
                symbols.next_power_of_two(),
            ];
            let near = rounded
                .into_iter()
                .filter(|&longer| bits <= 8 && longer <= symbols + symbols.div_ceil(8));
            found.extend(near.chain([symbols]).map(|symbols| (bits, symbols)));
        }
    }
    found
        .into_iter()
        .map(|(bits, symbols)| Arithmetic::Cantor { bits, symbols })
        .collect()
}

/// The likely extensions by monomials, each with each of its `recipes`.
pub(crate) fn monomial_fields(
    task: &Task,
    recipes: impl Fn(usize) -> Vec<Recipe>,
) -> Vec<Arithmetic> {
    let minimize = task.objective;
    let of_degree = |degree: usize| {
        recipes(degree)
            .into_iter()
            .map(move |products| Arithmetic::Monomial {
                degree,
                products,
                minimize,
            })
    };
    let degrees = roundings(widths(task), |degree| {
        Extension::next_degree(&task.field, degree)
    });
    degrees.into_iter().flat_map(of_degree).collect()
}
