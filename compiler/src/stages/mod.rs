//! The stages that codes are made of. Each kind is one file, with its gates, its size and its step of the spectrum.

mod encoder;
mod exact_spectra;
mod kind;
mod kinds;
mod layouts;
mod permute;
mod prefix_sums;
mod reed_muller;
mod reed_solomon;
mod repeat;
mod scale;
mod spectra;
#[cfg(test)]
mod tests;

pub(crate) use encoder::{Encoder, encoders, form_encoders};
pub(crate) use exact_spectra::ExactSpectra;
pub(crate) use layouts::{Layout, Outer, accumulate_code, accumulate_codes};
pub(crate) use prefix_sums::prefix_sums;
pub(crate) use spectra::{QuickSpectra, Spectra};
