//! The certificate as a function of the plan, with no search.
//!
//! [`check`] tests all that the proofs assume of a plan, and [`failure()`] adds up the chances that they leave.

mod failure;
mod premises;
mod ranges;
mod unfit;

pub(crate) use failure::{
    Precision, block_codes, failure, sampling, spectra_of, zero_blocks_suffice,
};
pub(crate) use premises::{check, check_scheme};
pub(crate) use unfit::Unfit;
