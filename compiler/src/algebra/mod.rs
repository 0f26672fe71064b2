//! Elimination, short linear programs, polynomials and extension fields, as values and as circuits.

mod binary_modulus;
pub(crate) mod cantor;
mod extension;
mod fourier;
pub(crate) mod linear;
pub(crate) mod log;
mod memo;
mod modulus;
mod products;
#[cfg(test)]
mod tests;

pub(crate) use cantor::{CantorField, Evaluation, ReedSolomon, SYMBOL_BITS, binary_product};
pub(crate) use extension::{CircuitField, Extension};
pub(crate) use fourier::Fourier;
pub(crate) use memo::Memo;
pub(crate) use products::{
    Algorithms, MapShape, Multiplier, Product, Recipe, Shape, SharedProduct, karatsuba_depth,
};
