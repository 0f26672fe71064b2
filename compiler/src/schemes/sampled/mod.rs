//! Two codes with one key element for each sampled pair or triple of positions
//! (luof.md, "Sampled pairs", and hash.md, "Sampled triples").

mod bound;
mod search;

use lincirc_formats::Vector;
use lincirc_runtime::Seed;

pub(crate) use search::SampledSearch;

use super::{
    folding::{as_scalings, nonzeros, signs},
    prelude::*,
};
use crate::codes::steps::Step;
use bound::{PairsArgument, Sampling, Tangent};
use search::SampledCodes;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sampled {
    pub(crate) codes: Codes,
    pub(crate) pairs: u64,
    pub(crate) triples: u64,
}

/// Both codes have their distances, and then no test is missed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tangents {
    distances: [usize; 2],
    pairs: PairsArgument,
    triples: Option<Tangent>,
}

/// Whether it is a hash that triples can give: over F_2, with t of 4 or 5.
fn needs_triples(task: &Task) -> bool {
    task.is_hash && task.field.is_boolean() && (4..=5).contains(&task.t)
}

/// The rank of LUOF that the pairs must give, alone or beside triples.
fn rank(task: &Task) -> usize {
    task.linear_rank().unwrap_or(task.t - 1)
}

/// At rank 1 pairs would do too, but never beat the diagonal.
pub(crate) fn suits(task: &Task) -> bool {
    task.linear_rank().is_some_and(|rank| rank > 1) || needs_triples(task)
}

impl Construction for Sampled {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(if self.triples == 0 {
            task.linear_rank().is_some()
        } else {
            needs_triples(task)
        })?;
        self.codes.check(task)?;
        within("the number of pairs", self.pairs, MAX_SAMPLES)?;
        within("the number of triples", self.triples, MAX_SAMPLES)
    }

    fn key_elements(&self, _: &Task) -> u64 {
        self.pairs + self.triples
    }

    /// A pair adds `key · c_i`, and a triple `key · c_i · c_i'`, to a sampled position.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        self.codes.build_around(b, given, |b, c, structure| {
            let term = |(index, &key)| {
                let factors = if index < self.pairs { 1 } else { 2 };
                let term =
                    (0..factors).fold(key, |term, _| b.mul(term, c[structure.below(c.len())]));
                (structure.below(c.len()) as u32, term)
            };
            let terms = (0..).zip(given.key).map(term).collect();
            scatter(b, terms, c.len())
        })
    }

    fn selected_symbols(&self) -> Option<u64> {
        (self.triples == 0).then_some(2 * self.pairs)
    }

    fn steps(&self, task: &Task, seed: Seed, key: Vector) -> Vec<Step> {
        self.codes.steps_around(task, seed, |structure| {
            sampled_terms(key, [1; 2], [self.codes.length; 2], structure)
        })
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let m = self.codes.length as u64;
        let [pairs, triples] = [self.pairs, self.triples].map(|count| {
            if folds_key {
                nonzeros(task, count)
            } else {
                count
            }
        });
        let products = pairs + 2 * triples;
        let terms = pairs + triples;
        let keyed = Measures {
            size: Size::mults(products) + Size::linear(terms),
            // Several terms meet at a position.
            depth: 1 + u64::from(triples > 0) + levels(terms / m + 2),
        };
        let Measures { size, depth } = self.codes.around(task, keyed);
        // Each term is added once, but for one a position: either a sum starts there, or G2ᵀ saves one.
        let [first, second] = self.codes.encoders(task);
        let mut size = size.without(m + first.unread_gates(products) + second.unread_gates(terms));
        if folds_key {
            let free = terms as f64 * signs(task) / (log::order(&task.field) - 1.0);
            size = as_scalings(size, terms).without(free as u64);
        }
        Measures { size, depth }
    }

    fn figures(&self) -> Figures {
        vec![
            ("pairs", json!(self.pairs)),
            ("triples", json!(self.triples)),
        ]
    }

    fn codes(&self) -> Option<&Codes> {
        Some(&self.codes)
    }
}

impl Tangents {
    pub(super) fn distances(&self) -> Vec<usize> {
        self.distances.into()
    }
}

impl Proof<Sampled> for Tangents {
    fn check(&self, of: &Sampled, task: &Task) -> Checked {
        check_distances(&self.distances, of.codes.length)?;
        let fits = self.triples.is_some() == (of.triples > 0);
        require(fits, "triples need a tangent, and nothing else has theirs")?;
        let check = |tangent: &Tangent| tangent.check(task);
        self.triples.iter().try_for_each(check)?;
        match &self.pairs {
            PairsArgument::ByDimension { x } => {
                require(*x >= 2.0 && x.is_finite(), "x must be at least 2")
            }
            PairsArgument::ByRank(tangents) => tangents.iter().flatten().try_for_each(check),
        }
    }

    fn failure(&self, of: &Sampled, task: &Task, spectra: &mut dyn Spectra) -> f64 {
        let words = of.codes.words(task, spectra);
        let sampling = Sampling::new(task, &of.codes, self.distances, spectra);
        let triples_miss = |tangent| sampling.triples_miss(of.triples, tangent);
        log::sum(&[
            words[0].lighter_than(self.distances[0]),
            words[1].lighter_than(self.distances[1]),
            sampling.pairs_miss(rank(task), of.pairs, &self.pairs),
            self.triples.map_or(log::LN_ZERO, triples_miss),
        ])
    }

    fn choose(of: &Sampled, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)> {
        SampledCodes::new(goal, &of.codes, spectra).argument(of.pairs, of.triples)
    }
}
