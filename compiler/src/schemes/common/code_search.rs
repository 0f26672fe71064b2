//! The parameters that an edition gives the search for two codes.

use lincirc_formats::Field;

use super::{
    bound::{Certified, Goal},
    task::Task,
};
use crate::{
    codes::{Grid, Outer, QuickSpectra},
    schemes::{Argument, Scheme},
};

pub(crate) struct CodeSearch {
    /// The layer counts to try, until some plan holds. No code has more than the last.
    pub(crate) ladder: &'static [usize],
    /// Most plans have about this many layers, without and with an outer code.
    pub(crate) usual_layers: [usize; 2],
    /// The likeliest best first. The first `max_outer_codes` that the scalars allow are tried.
    pub(crate) outer_codes: &'static [Outer],
    pub(crate) max_outer_codes: usize,
    /// A shorter message starts without an outer code.
    pub(crate) min_dimension_for_outer: usize,
    pub(crate) neighbours: Neighbours,
    /// Lengths within one part in this many count as equal: while it moves between layouts, and at the end.
    pub(crate) rough_precision: u64,
    pub(crate) precision: u64,
    /// A code of up to this many symbols can beat a random one. No other is shorter than `min_of_ideal` times that.
    pub(crate) tiny_dimension: usize,
    pub(crate) min_of_ideal: f64,
    /// Enough layers nearly always make this times the ideal length hold.
    pub(crate) safe_of_ideal: f64,
    /// Past this times the first length, more will not help, unless a short message needs room for the security.
    pub(crate) max_growth: usize,
    pub(crate) room_for_security: usize,
    pub(crate) scout: Option<Scout>,
    /// The grid of its bounds.
    pub(crate) grid: Grid,
    /// Whether codes that fail on a few of the weights alone are dropped without their whole bound.
    pub(crate) thins_first: bool,
    /// Whether it also takes leaps, and ends by seeking small gains.
    pub(crate) is_thorough: bool,
}

/// A search that finds nothing is the slowest. So it starts only if its usual codes, with one of these numbers of layers,
/// hold at `slack` times the ceiling.
pub(crate) struct Scout {
    pub(crate) layers: &'static [usize],
    pub(crate) slack: f64,
}

pub(crate) enum Neighbours {
    /// These changes to the layers of both codes, the likeliest gain first.
    Layers(&'static [[isize; 2]]),
    /// Changes to layers, outer codes and early copies, of which most codes have about this many.
    Layouts { usual_copies: usize },
}

impl CodeSearch {
    /// [`Goal::justify`], which most codes of a search fail.
    pub(crate) fn justify(
        &self,
        goal: Goal<'_>,
        scheme: Scheme,
        spectra: &mut QuickSpectra,
    ) -> Option<Certified> {
        if self.thins_first {
            let (_, too_low) = Argument::choose(&scheme, goal, spectra.thinned())?;
            if too_low > goal.budget {
                return None;
            }
        }
        goal.justify(scheme, spectra)
    }

    pub(crate) fn max_layers(&self) -> usize {
        self.ladder[self.ladder.len() - 1]
    }

    pub(crate) fn outer_choices(&self, scalars: &Field) -> Vec<Outer> {
        let allowed = self
            .outer_codes
            .iter()
            .filter(|outer| outer.is_allowed(scalars));
        allowed.take(self.max_outer_codes).copied().collect()
    }

    /// No shorter code is tried.
    pub(crate) fn min_length(&self, task: &Task, ideal_length: f64) -> u64 {
        if task.inputs.min(task.outputs) <= self.tiny_dimension {
            0
        } else {
            (self.min_of_ideal * ideal_length) as u64
        }
    }
}
