//! From a request to a plan: parameters and a certificate, found without building a circuit.

mod blocks;
mod choose;
pub(crate) mod scheme;
mod search;
mod sparse;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use lincirc_formats::{
    Claim, Error, ErrorKind, Field, Result,
    limits::{self, MAX_INDEPENDENCE, MAX_SECURITY, MAX_WIDTH},
};
use serde_json::{Map, Value};

use crate::{
    Method, Request, Size,
    bounds::{
        CodeBounds,
        log::{self, NEVER, ln},
    },
    request::Family,
};
use scheme::{Scheme, Task};
use search::Certified;

/// The parameters of a circuit and the certificate of its claim. [`build`](Self::build) makes the circuit.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) task: Task,
    pub(crate) scheme: Scheme,
    claim: Claim,
    security: u32,
    failure: f64,
    distances: Vec<usize>,
}

pub(crate) fn bad_parameter(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    Error::new(ErrorKind::Parameter, cause).with_remedy(remedy)
}

pub(crate) fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    match count {
        0 => Err(bad_parameter(
            format!("{what} is 0"),
            "it must be at least 1",
        )),
        _ if count > limit => Err(Error::new(
            ErrorKind::Limit,
            format!("{what} is {count}, and the limit is {limit}"),
        )
        .with_remedy("choose a smaller one")),
        _ => Ok(()),
    }
}

impl Request {
    /// Finds the cheapest parameters whose certificate meets the request's security.
    ///
    /// # Errors
    /// If a parameter is out of range, or the chosen method cannot meet the request.
    pub fn plan(&self) -> Result<Plan> {
        check_count("t", self.t, MAX_INDEPENDENCE)?;
        check_count(
            "the security",
            self.security as usize,
            MAX_SECURITY as usize,
        )?;
        let (task, budget) = (self.task()?, budget_of(self.security));
        lincirc_runtime::require_threads()?;
        let (found, claim) = match self.family {
            Family::Luof { .. } => (
                choose::cheapest(&task, self.method, budget)?,
                Claim::Luof { t: self.t },
            ),
            Family::Hash { .. } => (
                choose::cheapest(&task, self.method, budget)?,
                Claim::Hash { t: self.t },
            ),
            Family::Code { .. } => plan_code(&task, self.method, budget)?,
            Family::BaseCode {
                distance, block, ..
            } => plan_base_code(&task, self.method, distance, block, budget)?,
        };
        let Certified {
            scheme,
            failure,
            distances,
        } = found;
        assert!(
            failure <= -f64::from(self.security) * LN_2,
            "a plan's certificate is within its budget"
        );
        Ok(Plan {
            task,
            scheme,
            claim,
            security: self.security,
            failure,
            distances,
        })
    }

    fn task(&self) -> Result<Task> {
        let (inputs, outputs) = match self.family {
            Family::Luof { inputs, outputs } | Family::Hash { inputs, outputs } => {
                check_count("the number of inputs", inputs, MAX_WIDTH)?;
                check_count("the number of outputs", outputs, MAX_WIDTH)?;
                (inputs, outputs)
            }
            Family::Code { length, dimension } => {
                check_count("the length", length, MAX_WIDTH)?;
                check_count("the dimension", dimension, MAX_WIDTH)?;
                if dimension >= length {
                    let cause =
                        format!("the dimension {dimension} is not below the length {length}");
                    return Err(bad_parameter(
                        cause,
                        "a code and its dual each need at least one message symbol",
                    ));
                }
                (dimension, length - dimension)
            }
            Family::BaseCode { dimension, .. } => {
                check_count("the dimension", dimension, MAX_WIDTH)
                    .map(|()| (dimension, dimension))?
            }
        };
        let is_hash = matches!(self.family, Family::Hash { .. });
        Ok(Task {
            field: self.field.clone(),
            inputs,
            outputs,
            t: self.t,
            is_hash,
            objective: self.objective,
            has_fixed_key: self.has_fixed_key,
        })
    }

    /// Refuses at once a request whose smallest conceivable circuit could not be built here.
    ///
    /// [`Plan::build`] makes the exact check, but a search comes before it.
    pub fn check_buildable(&self) -> Result<()> {
        let task = self.task()?;
        let rank = if task.is_hash {
            task.t.saturating_sub(1)
        } else {
            task.t.min(task.inputs).min(task.outputs)
        };
        // No family has a shorter key, and each key element meets a product and a sum.
        let key = rank.min(MAX_INDEPENDENCE) as u64 * task.inputs.max(task.outputs) as u64;
        limits::check_memory(
            "even the smallest such circuit",
            2 * crate::graph::BYTES_A_GATE * key,
        )
    }
}

fn code_bounds(task: &Task) -> CodeBounds {
    CodeBounds {
        order: log::order(&task.field),
        k: task.inputs,
        r: task.outputs,
        t: task.t,
    }
}

fn budget_of(security: u32) -> f64 {
    log::less(-f64::from(security) * LN_2, NEVER)
}

/// Distance is dearer than structure, so it is served first, with this share of the budget.
const DISTANCE_SHARE: f64 = 7.0 / 8.0;

/// Every plan for a code with `k` message and `r` parity symbols gives it and its dual at least this distance.
pub(crate) fn assured_distance(field: &Field, k: usize, r: usize, security: u32) -> usize {
    let (claim, _) = CodeBounds {
        order: log::order(field),
        k,
        r,
        t: 1,
    }
    .within(budget_of(security) + ln(DISTANCE_SHARE));
    claim.distance.min(claim.dual_distance)
}

fn plan_code(task: &Task, method: Method, budget: f64) -> Result<(Certified, Claim)> {
    let bounds = code_bounds(task);
    let first = bounds.within(budget + ln(DISTANCE_SHARE));
    let mut found = choose::cheapest(task, method, log::less(budget, first.1))?;
    let second = bounds.within(log::less(budget, found.failure));
    let improves =
        second.0.distance >= first.0.distance && second.0.dual_distance >= first.0.dual_distance;
    let (claim, key_fails) = if improves { second } else { first };
    found.failure = log::sum(&[found.failure, key_fails]);
    Ok((found, Claim::Code(claim)))
}

fn plan_base_code(
    task: &Task,
    method: Method,
    distance: f64,
    block: Option<usize>,
    budget: f64,
) -> Result<(Certified, Claim)> {
    if !(distance > 0.0 && distance < 1.0) {
        let cause = format!("the relative distance {distance} is not between 0 and 1");
        return Err(bad_parameter(
            cause,
            "give the share of nonzero blocks, such as 0.9",
        ));
    }
    if !matches!(method, Method::Auto | Method::Blocks | Method::Sparse) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            format!("the {method} method needs a key, and a base code has none"),
        )
        .with_remedy("use --method auto"));
    }
    block
        .iter()
        .try_for_each(|&block| check_count("the block size", block, blocks::MAX_BASE_BLOCK))?;
    let search = |scalars: Field| {
        let block = block.unwrap_or_else(|| blocks::base_block(&scalars, distance));
        Some((
            blocks::base_code(task, &scalars, distance, block, budget, u64::MAX)?,
            block,
        ))
    };
    let best = choose::scalar_fields(&task.field)
        .into_iter()
        .filter_map(search)
        .min_by_key(|(found, _)| found.scheme.size(task).gates);
    let (found, block) = best.ok_or_else(|| {
        Error::new(
            ErrorKind::Unsupported,
            format!("no code within the limits has a certificate for the distance {distance}"),
        )
        .with_remedy("choose a longer --block, or a smaller distance")
    })?;
    let claim = Claim::BlockCode {
        block,
        distance: found.distances[0],
    };
    Ok((found, claim))
}

impl Plan {
    /// The method that it uses. Never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.scheme.method()
    }

    /// What the circuit will be.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// The certificate: log2 of a bound on the chance that the claim is false, rounded up to a
    /// hundredth. `None` if there is no such chance.
    pub fn log2_failure(&self) -> Option<f64> {
        (self.failure > NEVER).then(|| (100.0 * self.failure / LN_2).ceil() / 100.0)
    }

    /// The size of the universal circuit, by formula. Where chance decides which gates fold away, it is their mean.
    pub fn size(&self) -> Size {
        self.scheme.size(&self.task)
    }

    /// An estimate of the depth, by formula.
    pub fn depth(&self) -> u64 {
        self.scheme.depth(&self.task)
    }

    /// The number of key elements.
    pub fn key_width(&self) -> usize {
        self.scheme.key_width(&self.task)
    }

    /// For a code, the distances that the Gilbert–Varshamov bound gives for it and its dual.
    pub fn gilbert_varshamov(&self) -> Option<[usize; 2]> {
        matches!(self.claim, Claim::Code(_)).then(|| code_bounds(&self.task).existence())
    }

    /// Its parameters by name. docs/choosing.md explains them.
    pub fn parameters(&self) -> Map<String, Value> {
        let Ok(Value::Object(mut parameters)) = serde_json::to_value(&self.scheme) else {
            unreachable!("a scheme is a JSON object")
        };
        parameters.insert("security".into(), self.security.into());
        parameters.insert("minimize".into(), self.task.objective.to_string().into());
        if !self.distances.is_empty() {
            parameters.insert("distances".into(), self.distances.clone().into());
        }
        parameters
    }
}
