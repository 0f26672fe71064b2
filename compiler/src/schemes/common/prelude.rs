//! What every construction needs.

pub(crate) use serde::{Deserialize, Serialize};
pub(crate) use serde_json::json;

pub(crate) use super::{folding::folded_if, *};
pub(crate) use crate::{
    algebra::log,
    codes::{Codes, Grid, QuickSpectra, Spectra},
    ir::{Builder, Signal, Size, levels},
    schemes::{Construction, Figures, Proof, Scheme},
};
