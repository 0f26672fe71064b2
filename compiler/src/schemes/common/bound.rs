//! The bound on the chance that a scheme's seed fails: choosing its free parameters, checking them, and computing it.

use lincirc_formats::{Field, Result};
use serde::{Deserialize, Serialize};

use super::{premises::*, task::Task};
use crate::{
    algebra::log::{self, LN_ZERO},
    codes::{ExactSpectra, Grid, QuickSpectra, Spectra},
    ir::Progress,
    schemes::{Argument, Scheme},
};

const MAX_STAND_INS: usize = 8;
/// Larger values of z are of no use, and the tilts are not made for them.
const MAX_Z: f64 = 65_536.0;

/// The free parameters, by the names that docs/proofs gives them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    grid: Grid,
    /// The values that stand in for q − 1 in the count of minimal words.
    z: Vec<f64>,
    #[serde(flatten)]
    pub(crate) argument: Argument,
}

impl Bound {
    /// Whether all lie where the proof allows them, for a checked scheme that has codes.
    pub(crate) fn check(&self, scheme: &Scheme, task: &Task) -> Checked {
        let codes = scheme.encoders(task);
        let scalars = codes[0].scalars();
        within("the number of values of z", self.z.len(), MAX_STAND_INS)?;
        let stand_ins = 1.0..=MAX_Z.min(log::order(scalars) - 1.0);
        require(
            !self.z.is_empty() && self.z.iter().all(|z| stand_ins.contains(z)),
            "z must lie between 1 and q − 1",
        )?;
        if self.grid == Grid::Weights {
            for code in &codes {
                within(
                    "the length for a grid of all weights",
                    code.length,
                    Grid::MAX_WEIGHTS,
                )?;
            }
            require(
                scalars.is_boolean(),
                "only binary codes have a grid of all weights",
            )?;
        }
        self.argument.check(scheme, task)
    }

    /// Its logarithm: on its own grid, or by the exact recursion if that is given a `progress` to report to.
    ///
    /// # Errors
    /// If the codes are too long for the exact recursion.
    pub(crate) fn failure(
        &self,
        scheme: &Scheme,
        task: &Task,
        exact: Option<&Progress>,
    ) -> Result<f64> {
        let codes = scheme.encoders(task);
        let scalars = codes[0].scalars();
        let mut spectra: Box<dyn Spectra> = match exact {
            None => Box::new(QuickSpectra::new(scalars, self.grid, &self.z)),
            Some(progress) => Box::new(ExactSpectra::new(&codes, scalars, &self.z, progress)?),
        };
        Ok(self.argument.failure(scheme, task, &mut *spectra))
    }
}

/// What a search is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) task: &'a Task,
    /// The field of the codes' scalars.
    pub(crate) scalars: &'a Field,
    /// The logarithm of the chance that the seed may fail with.
    pub(crate) budget: f64,
    /// Only a scheme that costs less is of interest.
    pub(crate) ceiling: u64,
}

impl Goal<'_> {
    /// `scheme` with a bound within the budget, if one is found.
    pub(crate) fn justify(&self, scheme: Scheme, spectra: &mut QuickSpectra) -> Option<Certified> {
        let (argument, failure) = Argument::choose(&scheme, *self, spectra)?;
        self.accept(scheme, spectra, argument, failure)
    }

    /// The same, for an argument that has been chosen.
    pub(crate) fn accept(
        &self,
        scheme: Scheme,
        spectra: &QuickSpectra,
        argument: Argument,
        failure: f64,
    ) -> Option<Certified> {
        let bound = Bound {
            grid: spectra.grid(),
            z: spectra.stand_ins(),
            argument,
        };
        (failure <= self.budget).then_some(Certified {
            scheme,
            bound: Some(bound),
            failure,
        })
    }
}

/// A scheme with its bound.
#[derive(Clone, Debug)]
pub(crate) struct Certified {
    pub(crate) scheme: Scheme,
    pub(crate) bound: Option<Bound>,
    /// The logarithm of the chance that the seed fails.
    pub(crate) failure: f64,
}

impl Certified {
    /// A search's result, for a scheme that cannot fail.
    pub(crate) fn certain(scheme: Scheme) -> Option<Self> {
        Some(Self {
            scheme,
            bound: None,
            failure: LN_ZERO,
        })
    }

    pub(crate) fn distances(&self) -> Vec<usize> {
        self.bound
            .iter()
            .flat_map(|bound| bound.argument.distances())
            .collect()
    }
}
