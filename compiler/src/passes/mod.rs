//! Passes map a graph to a graph. Each says what it needs and what it leaves.
//!
//! A pass that keeps the function keeps the claim. One that changes it updates or drops the claim.

mod balance_products;
mod bind;
pub(crate) mod boolean;
mod cuts;
mod lower;
mod lower_mult_depth;
pub(crate) mod matrix;
mod merge_equivalents;
mod optimize;
mod regroup;
mod remove_ands;
mod resubstitute;
mod reversal;
mod shorten;
mod simplify;
mod transpose;

pub use balance_products::balance_products;
#[doc(hidden)]
pub use bind::bind_given;
pub(crate) use bind::forget_key;
pub use bind::{bind, bind_uniform_key};
pub use lower::{lower, lower_to_prime_field};
pub use lower_mult_depth::lower_mult_depth;
pub use merge_equivalents::merge_equivalents;
pub use optimize::{optimize, optimize_mult_depth};
pub use regroup::{balance_sums, share_sums};
pub use remove_ands::remove_ands;
pub use resubstitute::resubstitute;
pub use shorten::shorten;

pub(crate) use simplify::{difference, have_same_gates};
pub use simplify::{merge_duplicates, simplify};
pub use transpose::transpose;
pub(crate) use transpose::{transpose_chain, transpose_negated, transpose_to_tape};
