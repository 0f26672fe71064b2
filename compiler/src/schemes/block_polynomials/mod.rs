//! The paper's hash: two codes with a key polynomial on each block (hash.md, "Polynomials on blocks").

mod bound;
mod chains;

pub(crate) use bound::Covering;
pub(crate) use chains::KeyChain;

use super::{horner, polynomials, prelude::*};
use crate::algebra::{Algorithms, Extension, Multiplier, Recipe, log::ln};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeyPolynomial;

fn multiplier(task: &Task) -> Multiplier {
    let by_horner = task.pricing.blocks_by_horner;
    task.multiplier(Recipe::of(if by_horner {
        Algorithms::Karatsuba
    } else {
        Algorithms::Interpolating
    }))
}

fn extension(task: &Task, block: usize) -> Extension {
    Extension::at_least(&multiplier(task), block)
}

impl BlockMap for KeyPolynomial {
    const SCHEME: fn(OnBlocks<Self>) -> Scheme = Scheme::BlockPolynomials;

    fn meets(task: &Task) -> bool {
        task.is_hash && task.t > 1
    }

    fn has_block(task: &Task, block: usize) -> bool {
        Extension::is_searched(&task.field, block)
    }

    fn keys_per_symbol(task: &Task, _: usize) -> usize {
        task.coefficients()
    }

    fn modulus(task: &Task, block: usize) -> Option<String> {
        Some(extension(task, block).modulus_text())
    }

    fn gates(task: &Task, block: usize) -> impl KeyedGates {
        let extension = extension(task, block);
        move |b: &mut Builder, u: &[Signal], key: &[Signal]| match task.pricing.blocks_by_horner {
            true => horner::value(b, &extension, u, key),
            false => polynomials::values(b, task, &extension, u.into(), key),
        }
    }

    fn measures(task: &Task, block: usize, folds_key: bool) -> Measures {
        if task.pricing.blocks_by_horner {
            return horner::measures(task, &extension(task, block));
        }
        let widths = [block, block * task.coefficients()];
        count(task, widths, folds_key, Self::gates(task, block))
    }

    fn min_size(task: &Task, block: usize) -> Size {
        if task.field.is_boolean() {
            // By Winograd's theorem, a product in an extension of degree n takes 2n − 1 multiplications.
            return Size::mults(2 * block - 1) * task.coefficients();
        }
        // With no tower, each coefficient of the key takes at least its forms and their products.
        let shape = multiplier(task).polynomials(block).shape();
        (shape.forms.size + shape.multiply.size) * task.coefficients()
    }

    fn ideal_length(goal: Goal<'_>, block: usize, search: &BlockSearch) -> Option<f64> {
        let Goal { task, scalars, .. } = goal;
        let may_be_zero =
            block as f64 * ln(log::order(scalars)) <= search.max_polynomial_bits * ln(2.0);
        let can_pay = block == 1 || (may_be_zero && block <= search.max_polynomial_symbols);
        (can_pay && Self::has_block(task, block))
            .then(|| random_codes::meeting_length(task, scalars, block, task.t - 1))
    }
}
