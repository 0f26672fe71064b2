//! Circuits for polynomials and extension fields over the field of the circuit.

mod binary_modulus;
mod extension;
mod fourier;
mod modulus;
mod products;
#[cfg(test)]
mod tests;

pub(crate) use extension::Extension;
pub(crate) use fourier::Fourier;
pub(crate) use products::{Multiplier, Shape};
