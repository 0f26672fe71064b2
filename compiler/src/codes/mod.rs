//! Random linear codes as lists of stages, with their gates, their sizes and their spectra.

mod code;
mod encoder;
mod exact_spectra;
mod gilbert_varshamov;
mod layouts;
pub(crate) mod lists;
mod quick_spectra;
pub(crate) mod spectra;
mod stages;
pub(crate) mod steps;
#[cfg(test)]
mod tests;

pub(crate) use code::{Code, Codes, MAX_LENGTH, layers};
pub(crate) use encoder::Encoder;
pub(crate) use exact_spectra::ExactSpectra;
pub(crate) use gilbert_varshamov::{CodeBounds, Reach};
pub(crate) use layouts::{Layout, Outer, accumulate_code, accumulate_codes};
pub(crate) use quick_spectra::{QuickSpectra, Spectra};
pub(crate) use spectra::{BlockCode, BlockDistance, Grid, Spectrum, effective_order};
pub(crate) use stages::prefix_sums::prefix_sums;
