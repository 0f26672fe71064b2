//! The same hash, with a chain in place of each block's polynomial.

use super::{KeyPolynomial, extension};
use crate::algebra::Memo;
use crate::schemes::{
    chain::{self, Formula, Polynomial},
    prelude::*,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeyChain;

fn polynomial(task: &Task) -> Polynomial {
    chain::polynomials(task)[0]
}

fn formula(task: &Task) -> Formula {
    Formula::new(polynomial(task), &task.field, false)
}

impl KeyChain {
    /// Whether it takes fewer products on each block than a polynomial can. Those have t − 1 keyed ones, and from t = 4 on a square.
    pub(crate) fn may_pay(task: &Task) -> bool {
        let squares = usize::from(task.t > 3 && !task.field.is_boolean());
        Self::meets(task)
            && formula(task).products() < task.coefficients() + squares * task.t.ilog2() as usize
    }
}

impl BlockMap for KeyChain {
    const SCHEME: fn(OnBlocks<Self>) -> Scheme = Scheme::BlockChains;

    fn meets(task: &Task) -> bool {
        task.is_hash && task.t > 2
    }

    fn has_block(task: &Task, block: usize) -> bool {
        KeyPolynomial::has_block(task, block)
    }

    fn keys_per_symbol(task: &Task, _: usize) -> usize {
        formula(task).keys()[0]
    }

    fn modulus(task: &Task, block: usize) -> Option<String> {
        KeyPolynomial::modulus(task, block)
    }

    fn traits(task: &Task) -> Figures {
        polynomial(task).traits(task)
    }

    fn gates(task: &Task, block: usize) -> impl KeyedGates {
        let (formula, extension) = (formula(task), extension(task, block));
        move |b: &mut Builder, u: &[Signal], key: &[Signal]| {
            formula.values(b, &extension, u, key, 1)
        }
    }

    fn measures(task: &Task, block: usize, folds_key: bool) -> Measures {
        static KNOWN: Memo<(usize, bool, Task), Measures> = Memo::new();
        let widths = [block, block * Self::keys_per_symbol(task, block)];
        KNOWN.get((block, folds_key, task.clone()), || {
            count(task, widths, folds_key, Self::gates(task, block))
        })
    }

    fn min_size(task: &Task, block: usize) -> Size {
        // By Winograd's theorem, a product in an extension of degree n takes 2n − 1 multiplications.
        Size::mults(2 * block - 1) * formula(task).products()
    }

    fn ideal_length(goal: Goal<'_>, block: usize, search: &BlockSearch) -> Option<f64> {
        KeyPolynomial::ideal_length(goal, block, search)
    }
}
