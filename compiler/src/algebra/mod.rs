//! Elimination, short linear programs, polynomials and extension fields, as values and as circuits.

mod binary_modulus;
mod extension;
mod fourier;
pub(crate) mod linear;
pub(crate) mod log;
mod memo;
mod modulus;
mod products;
#[cfg(test)]
mod tests;

pub(crate) use extension::Extension;
pub(crate) use fourier::Fourier;
pub(crate) use memo::Memo;
pub(crate) use products::{Algorithms, Multiplier, Recipe, Shape, SharedProduct, karatsuba_depth};
