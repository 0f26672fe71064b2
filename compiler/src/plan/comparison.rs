//! The plans for one request that no other beats in every measure.

use lincirc_formats::{ErrorKind, Result};
use lincirc_runtime::Stats;
use rayon::prelude::*;

use super::{BuildOptions, KeySource, Plan};
use crate::{
    ir::levels,
    request::{Family, Method, Objective, Purpose, Request},
    schemes::Scheme,
};

/// A plan of more gates is measured by formula.
const MAX_BUILT: u64 = 2_500_000;
/// In the order in which a plan that several give is credited to them.
const OBJECTIVES: [Objective; 6] = [
    Objective::Mults,
    Objective::Gates,
    Objective::Weighted(100),
    Objective::Weighted(1_000_000),
    Objective::Weighted(0),
    Objective::Weighted(1000),
];
/// A named method is tried under so many of those.
const OBJECTIVES_PER_METHOD: usize = 4;
/// `blocks` takes long to plan, and is behind wherever `auto` passes it over. `explicit` always is.
const METHODS: [Method; 6] = [
    Method::Chain,
    Method::Transform,
    Method::Toeplitz,
    Method::Poly,
    Method::Dense,
    Method::Sparse,
];
/// The limits on the depth that are tried, in eighths of the depth of the plain plan.
const DEPTHS: [u64; 2] = [5, 3];

/// One way to meet a request: the settings that it adds, and the measures of its circuit.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Edition, Request};
///
/// let choices = Request::luof(24, 24, 1).edition(Edition::Third).compare(&BuildOptions::default())?;
/// let [fewest_mults, .., most] = &choices[..] else { panic!() };
/// assert!(fewest_mults.mults < most.mults && fewest_mults.depth > most.depth);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// The plan that the request has with these settings.
    pub plan: Plan,
    /// The method, if it must be named.
    pub method: Option<Method>,
    /// What to minimize, if that must be named.
    pub objective: Option<Objective>,
    /// Whether it must be allowed any degree.
    pub any_degree: bool,
    /// The limit on the depth, if it needs one.
    pub max_depth: Option<u64>,
    /// Multiplications.
    pub mults: u64,
    /// All gates.
    pub gates: u64,
    /// The most gates on a path.
    pub depth: u64,
    /// The most multiplications on a path. If the circuit is not built, it is an upper bound.
    pub mult_depth: u64,
    /// The width of the key port, which is 0 under a seeded key.
    pub key_width: u64,
    /// Whether the measures are by formula, since the circuit is large.
    pub is_estimate: bool,
}

impl Request {
    /// The plans that no other beats in multiplications, gates, both depths, key width and failure together. The fewest multiplications come first.
    ///
    /// It varies the method, the objective, the degree and the depth, where the request leaves them open. That is a search, and proves no optimum.
    /// Of `options`, only the seed counts. [`Choice`] has an example.
    ///
    /// # Errors
    /// As [`plan`](Self::plan).
    pub fn compare(&self, options: &BuildOptions) -> Result<Vec<Choice>> {
        let own = self.clone().edition(self.chosen_edition());
        let plain = own.plan()?;
        // The last take longest, so they start first.
        let variants = own.variants(plain.depth()).into_par_iter().rev();
        let mut planned: Vec<_> = variants
            .with_max_len(1)
            .map(|request| request.plan_or_give_up())
            .collect();
        planned.reverse();
        let mut plans = vec![plain];
        for plan in if_possible(planned)? {
            if plan.can_be_built() && !plans.iter().any(|known| known.builds_as(&plan)) {
                plans.push(plan);
            }
        }
        let measured = plans
            .into_par_iter()
            .with_max_len(1)
            .map(|plan| Choice::of(plan, &own, options));
        let all = if_possible(measured.collect())?;

        let is_beaten = |(index, choice): &(usize, &Choice)| {
            let beats = |(other_index, other): (usize, &Choice)| {
                other.is_as_good_as(choice)
                    && (other_index < *index || !choice.is_as_good_as(other))
            };
            all.iter().enumerate().any(beats)
        };
        let mut best: Vec<Choice> = all
            .iter()
            .enumerate()
            .filter(|entry| !is_beaten(entry))
            .map(|(_, choice)| choice.clone())
            .collect();
        best.sort_by_key(Choice::counts);
        Ok(best)
    }

    /// Those with the fewest settings come first.
    fn variants(&self, plain_depth: u64) -> Vec<Self> {
        let objectives = match self.objective {
            Objective::Mults => &OBJECTIVES[..],
            _ => std::slice::from_ref(&self.objective),
        };
        let mut all: Vec<Self> = objectives
            .iter()
            .map(|&objective| self.clone().minimize(objective))
            .collect();
        for method in METHODS.into_iter().filter(|_| self.method == Method::Auto) {
            let named = objectives.iter().take(OBJECTIVES_PER_METHOD);
            all.extend(named.map(|&objective| self.clone().method(method).minimize(objective)));
        }
        if matches!(self.family, Family::Hash { .. }) && self.t > 2 && !self.any_degree {
            let may_gain = |request: &&Self| {
                matches!(
                    request.method,
                    Method::Auto | Method::Chain | Method::Sparse | Method::Blocks
                )
            };
            let lifted: Vec<Self> = all
                .iter()
                .filter(may_gain)
                .map(|request| request.clone().any_degree())
                .collect();
            all.extend(lifted);
        }
        if self.max_depth.is_none() {
            all.extend(
                DEPTHS.map(|eighths| self.clone().max_depth((plain_depth * eighths / 8).max(1))),
            );
        }
        all.remove(0);
        all.retain(|request| request.first_able_edition() <= self.chosen_edition());
        all
    }
}

/// Without those that cannot be met, or are too large.
fn if_possible<T>(outcomes: Vec<Result<T>>) -> Result<Vec<T>> {
    let is_impossible = |outcome: &Result<T>| {
        outcome
            .as_ref()
            .is_err_and(|error| matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Limit))
    };
    outcomes
        .into_iter()
        .filter(|outcome| !is_impossible(outcome))
        .collect()
}

impl Plan {
    fn max_mult_depth(&self) -> u64 {
        let task = &self.task;
        let may_be_serial = self.request.any_degree
            || task.pricing.blocks_by_horner
            || matches!(self.scheme, Scheme::Polynomial(_));
        match task.is_hash {
            false => 1,
            true if may_be_serial => task.t as u64 - 1,
            true => levels(task.t),
        }
    }

    /// The objective can change how one scheme is built.
    fn builds_as(&self, other: &Self) -> bool {
        self.scheme == other.scheme && (self.size(), self.depth()) == (other.size(), other.depth())
    }
}

impl Choice {
    fn of(plan: Plan, asked: &Request, options: &BuildOptions) -> Result<Self> {
        let (request, task) = (&plan.request, &plan.task);
        let has_key_port = request.purpose == Purpose::Universal;
        let is_estimate = plan.size().gates > MAX_BUILT;
        let [mults, gates, depth, mult_depth] = if is_estimate {
            let measures = plan.scheme.estimate(task, task.folds_key());
            let gates = measures.size.gates + task.offset_width() as u64;
            [
                measures.size.mults,
                gates,
                plan.depth(),
                plan.max_mult_depth().min(measures.size.mults),
            ]
        } else {
            let key = if has_key_port {
                KeySource::Input
            } else {
                KeySource::Seeded
            };
            let stats =
                Stats::of(&plan.build(&BuildOptions::default().seed(options.seed).key(key))?);
            [stats.mults, stats.gates, stats.depth, stats.mult_depth]
        };
        Ok(Self {
            method: Some(request.method).filter(|&method| method != asked.method),
            objective: Some(request.objective).filter(|&objective| objective != asked.objective),
            any_degree: request.any_degree && !asked.any_degree,
            max_depth: request.max_depth.filter(|_| asked.max_depth.is_none()),
            mults,
            gates,
            depth,
            mult_depth,
            key_width: if has_key_port {
                plan.key_width() as u64
            } else {
                0
            },
            is_estimate,
            plan,
        })
    }

    fn counts(&self) -> [u64; 5] {
        [
            self.mults,
            self.gates,
            self.depth,
            self.mult_depth,
            self.key_width,
        ]
    }

    fn is_as_good_as(&self, other: &Self) -> bool {
        let counts = self.counts().into_iter().zip(other.counts());
        self.plan.log2_failure() <= other.plan.log2_failure()
            && counts.into_iter().all(|(own, other)| own <= other)
    }
}
