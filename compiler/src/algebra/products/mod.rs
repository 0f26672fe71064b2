//! Bilinear algorithms for products of polynomials and of field elements, one in each file.

mod karatsuba;
mod linear_map;
mod multiplier;
mod places;
mod product;
mod programs;
mod recipe;
mod reduced;
mod remainders;
mod residues;
mod schoolbook;
#[cfg(test)]
mod tests;
mod tower;
mod transform;

pub(crate) use karatsuba::karatsuba_depth;
pub(crate) use multiplier::Multiplier;
pub(crate) use product::{MapShape, Product, Shape, SharedProduct};
pub(crate) use recipe::{Algorithms, Recipe};
