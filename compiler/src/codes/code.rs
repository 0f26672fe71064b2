//! A code as a list of stages. What each does is in `stages`.

use std::{borrow::Cow, collections::BTreeMap};

use lincirc_formats::Field;
use serde::{Deserialize, Serialize};

/// The bounds keep binomials of a code's length in doubles.
pub(crate) const MAX_LENGTH: usize = u32::MAX as usize;
/// The stage that ends a layer.
pub(crate) const PREFIX_SUMS: &str = "prefix-sums";

/// A stage as it is stored: its name and its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Stage {
    #[serde(rename = "stage")]
    pub(crate) name: Cow<'static, str>,
    #[serde(flatten)]
    pub(crate) parameters: BTreeMap<Cow<'static, str>, usize>,
}

impl Stage {
    pub(crate) fn new(name: &'static str) -> Self {
        Self {
            name: name.into(),
            parameters: BTreeMap::new(),
        }
    }

    pub(crate) fn with(mut self, name: &'static str, value: usize) -> Self {
        self.parameters.insert(name.into(), value);
        self
    }
}

/// The stages that a message goes through, in order.
pub(crate) type Code = Vec<Stage>;

pub(crate) fn layers(code: &Code) -> usize {
    code.iter()
        .filter(|stage| stage.name == PREFIX_SUMS)
        .count()
}

/// The two codes G1 and G2.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Codes {
    /// m, the length of both.
    pub(crate) length: usize,
    /// The field of the scalars: the circuit's own, or its prime field.
    pub(crate) scalars: Field,
    /// A base code has no G2, and so no stages there.
    pub(crate) stages: [Code; 2],
}
