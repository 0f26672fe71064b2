//! A construction as a whole family: with a hash's offset, and with its name.

use lincirc_runtime::Seed;
use serde_json::json;

use super::{premises::*, task::Task};
use crate::{
    ir::{Builder, Signal},
    schemes::{Figures, Scheme},
};

/// What a construction's gates are made from.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub(crate) task: &'a Task,
    pub(crate) seed: Seed,
    pub(crate) x: &'a [Signal],
    pub(crate) key: &'a [Signal],
}

/// The words of a base code.
pub(crate) struct BlockCode {
    /// The symbols of a block.
    pub(crate) block: usize,
    pub(crate) blocks: usize,
    /// In blocks, if it needs no bound.
    pub(crate) certain_distance: Option<usize>,
}

impl Scheme {
    /// After this, it can be measured and built, and its spectra computed.
    pub(crate) fn check(&self, task: &Task) -> Checked {
        meeting(match self {
            Self::BaseCode(_) => task.is_base_code,
            Self::Explicit(_) => true,
            _ => !task.is_base_code,
        })?;
        self.check_premises(task)
    }

    /// Whether the seed shapes the circuit.
    pub(crate) fn has_structure(&self) -> bool {
        self.method().has_random_codes()
    }

    pub(crate) fn key_width(&self, task: &Task) -> u64 {
        self.key_elements(task) + task.offset_width() as u64
    }

    pub(crate) fn build(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let (key, offset) = given
            .key
            .split_at(given.key.len() - given.task.offset_width());
        let y = self.gates(b, Given { key, ..given });
        if offset.is_empty() {
            return y;
        }
        let y = b.add_each(&y, offset);
        if !b.stage_ends().is_empty() {
            b.end_stage("offset", y.len());
        }
        y
    }

    /// In the order in which edition 1's key families hash them.
    pub(crate) fn summary(&self) -> Figures {
        let mut summary = vec![("construction", json!(self)["construction"].take())];
        summary.extend(self.codes().into_iter().flat_map(|codes| codes.figures()));
        summary.extend(self.figures());
        summary
    }
}
