//! The additive transform over a tower of binary fields, as Boolean gates (transform.md).
//!
//! A symbol is 1, 2, 4, 8, 16 or 32 bits. A polynomial is its coefficients in the basis X_i, end to end.

mod field;
mod forms;
mod modulus;
mod orbits;
mod reed_solomon;
mod scaling;
mod symbols;
#[cfg(test)]
pub(crate) mod tests;
mod tower;
mod transform;

pub(crate) use field::{CantorField, Evaluation};
pub(crate) use orbits::binary_product;
pub(crate) use reed_solomon::ReedSolomon;
pub(crate) use transform::{Butterflies, extend};

/// The bits that a symbol may have.
pub(crate) const SYMBOL_BITS: [usize; 6] = [1, 2, 4, 8, 16, 32];
