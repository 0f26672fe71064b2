//! The ways in which a plan can fall outside its proof.

use lincirc_formats::Field;

use super::task::Task;
use crate::{
    codes::{Code, Encoder, MAX_LENGTH},
    ir::Count,
    schemes::Construction,
};

/// Far more than any code needs. It bounds the time that a plan can ask for.
const MAX_STAGES: usize = 256;
/// Keeps the rounding of a sum with ln K below the margins.
const MAX_LN_K: f64 = 4096.0;

/// Why a plan has no certificate.
#[derive(Debug)]
pub(crate) enum Unfit {
    /// This figure is past this limit.
    PastLimit {
        what: &'static str,
        figure: u64,
        limit: u64,
    },
    /// A premise is false.
    Because(String),
}

pub(crate) type Checked = Result<(), Unfit>;

pub(crate) fn require(holds: bool, otherwise: &str) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Unfit::Because(otherwise.into()))
    }
}

pub(crate) fn within(what: &'static str, figure: impl Count, limit: impl Count) -> Checked {
    let [figure, limit] = [figure.wide(), limit.wide()];
    if figure <= limit {
        Ok(())
    } else {
        Err(Unfit::PastLimit {
            what,
            figure,
            limit,
        })
    }
}

/// Requires that a construction, if its structure is good, gives what the task asks for.
pub(crate) fn meeting(meets: bool) -> Checked {
    require(meets, "its construction does not meet its request")
}

/// Requires that its counts are far from saturating, so that sums and differences of them are right.
pub(crate) fn countable(construction: &impl Construction, task: &Task) -> Checked {
    const MAX_COUNT: u64 = 1 << 56;
    within(
        "the length of the key",
        construction.key_elements(task),
        MAX_COUNT,
    )?;
    within(
        "the number of gates",
        construction.estimate(task, false).size.gates,
        MAX_COUNT,
    )
}

/// Returns the length of the code.
pub(crate) fn check_code(
    code: &Code,
    dimension: usize,
    scalars: &Field,
    task: &Task,
) -> Result<usize, Unfit> {
    within("the number of stages", code.len(), MAX_STAGES)?;
    let encoder = Encoder::new(code, dimension, scalars, task.objective).map_err(Unfit::Because)?;
    within("the length of a code", encoder.length, MAX_LENGTH)?;
    Ok(encoder.length)
}

pub(crate) fn check_distances(distances: &[usize], length: usize) -> Checked {
    require(
        distances
            .iter()
            .all(|distance| (1..=length).contains(distance)),
        "a distance must lie between 1 and the length",
    )
}

pub(crate) fn check_markov(ln_k: f64) -> Checked {
    require(
        (0.0..=MAX_LN_K).contains(&ln_k),
        "ln K must lie between 0 and 4096",
    )
}
