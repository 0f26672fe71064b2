//! Upper bounds on the chance that a structure fails. Comments name their sections of docs/proofs.
//!
//! Probabilities and counts are natural logarithms. A `budget` is the logarithm of the chance that
//! may be spent. Each bound comes as a function of its free parameters, which the certificate calls,
//! and a `choose_…` that finds good ones for the planner. Tilts and buckets only bound the same sums
//! from above, so a poor one gives a weaker result, never a wrong one.

pub(crate) mod blocks;
mod counting;
pub(crate) mod covering;
pub(crate) mod disjoint;
pub(crate) mod exact;
pub(crate) mod forms;
mod gilbert_varshamov;
mod layer;
pub(crate) mod lists;
pub(crate) mod log;
mod outer;
pub(crate) mod repetition;
mod rising;
mod sampling;
mod spectrum;
pub(crate) mod stretching;
mod wide;

pub(crate) use counting::{Counting, effective_order, stand_ins};
pub(crate) use gilbert_varshamov::{CodeBounds, Reach};
pub(crate) use outer::BlockWords;
pub(crate) use sampling::{SampledCode, Sampling};
pub(crate) use spectrum::Spectrum;
