//! As many key polynomials as the outputs take, on shared powers of the input (algebraic.md, "Polynomials").

mod estimate;
mod gates;
mod powers;

pub(super) use gates::values;

use super::{prelude::*, tiled_toeplitz::TiledToeplitz};
use crate::algebra::{Extension, Recipe};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Polynomials {
    degree: usize,
    /// Whether it gives only some linear forms of one polynomial's value.
    narrow: bool,
    recipe: Recipe,
}

pub(crate) fn meets(task: &Task) -> bool {
    task.is_hash || task.has_rank_one()
}

/// Each likely degree with each of its `recipes`, if it may cost less than the ceiling.
///
/// A polynomial's product is taken to cost at least `min_share` of one between polynomials of its length.
pub(crate) fn candidates(
    goal: Goal<'_>,
    recipes: impl Fn(usize) -> Vec<Recipe>,
    min_share: f64,
) -> Vec<Scheme> {
    let task = goal.task;
    let [k, r] = [task.inputs, task.outputs];
    // One polynomial for all outputs, or several on the same powers.
    let lengths = [k, r, r.div_ceil(2), r.div_ceil((r / k).max(1))].map(|length| length.max(k));
    let mut schemes = Vec::new();
    for degree in roundings(lengths, |degree| {
        Extension::next_degree(&task.field, degree)
    }) {
        for recipe in recipes(degree) {
            // Looking for a modulus takes far longer than this.
            let forms = task
                .multiplier(recipe)
                .polynomials(degree.min(r))
                .shape()
                .forms;
            let elements = task.coefficients() as f64 * k.max(r) as f64;
            if min_share * forms.size.gates as f64 * elements / degree.min(r) as f64
                > goal.ceiling as f64
            {
                continue;
            }
            let scheme = |narrow| {
                Scheme::Polynomials(Polynomials {
                    degree,
                    narrow,
                    recipe,
                })
            };
            schemes.push(scheme(false));
            schemes.extend((r < degree).then(|| scheme(true)));
        }
    }
    schemes.retain(|scheme| scheme.check(task).is_ok());
    schemes
}

impl Polynomials {
    fn extension(&self, task: &Task) -> Extension {
        Extension::sparse(&task.multiplier(self.recipe), self.degree)
    }

    /// The matrix of the last products, if it is narrow.
    fn last_products(&self) -> Option<TiledToeplitz> {
        self.narrow.then_some(TiledToeplitz {
            side: None,
            recipe: self.recipe,
        })
    }
}

impl Construction for Polynomials {
    fn check_premises(&self, task: &Task) -> Checked {
        let Self { degree, narrow, .. } = *self;
        meeting(meets(task))?;
        within(
            "the degree of the extension",
            degree,
            3 * task.inputs.max(task.outputs) + MAX_EXCESS_DEGREE,
        )?;
        require(
            degree >= task.inputs && Extension::next_degree(&task.field, degree) == degree,
            "lincirc has no extension of that degree, or it does not hold the input",
        )?;
        require(
            !narrow || (task.outputs <= degree && task.coefficients() > 0),
            "a narrow polynomial has too many outputs, or no product",
        )?;
        // With any other modulus its size would be quadratic, and far above its estimate.
        require(
            !narrow || self.extension(task).has_sparse_modulus(),
            "a narrow polynomial needs a sparse modulus",
        )
    }

    fn key_elements(&self, task: &Task) -> u64 {
        task.coefficients() as u64 * task.outputs.next_multiple_of(self.degree) as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, x, key, .. } = given;
        let extension = self.extension(task);
        let u = Signal::padded(x, self.degree);
        let y = match self.last_products() {
            Some(matrix) => gates::narrow_value(b, task, &extension, &matrix, u, key),
            None => values(b, task, &extension, u, key),
        };
        Signal::padded(&y, task.outputs)
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        estimate::measures(task, &self.extension(task), self.last_products(), folds_key)
    }

    fn figures(&self) -> Figures {
        vec![
            ("degree", json!(self.degree)),
            ("narrow", json!(self.narrow)),
            ("products", json!(self.recipe.algorithms)),
        ]
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        Some(self.extension(task).modulus_text())
    }

    fn workload(&self, _: &Task) -> Workload {
        Workload {
            has_scalings: true,
            transforms_key: true,
            transposed_gates: 0,
        }
    }
}
