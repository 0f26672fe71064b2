//! Upper bounds on the expected number of codewords of each weight. Comments name their sections of docs/proofs.
//!
//! Probabilities and counts are natural logarithms. A `budget` is the logarithm of the chance that may be spent.
//! Tilts and buckets only bound the same sums from above, so a poor one gives a weaker result, never a wrong one.

mod blocks;
mod counting;
pub(crate) mod exact;
mod layer;
mod outer;
pub(super) mod repetition;
mod rising;
mod spectrum;
pub(super) mod stretching;
mod wide;

pub(crate) use blocks::{BlockCode, BlockDistance, by_blocks};
pub(crate) use counting::{Counting, Grid, effective_order, stand_ins};
pub(crate) use outer::BlockWords;
pub(crate) use spectrum::{Bucket, ByField, INSET, Piece, Spectrum};
