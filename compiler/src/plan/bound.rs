//! The free parameters of a plan's bound, by the names that docs/proofs gives them.
//!
//! A poor choice gives a weaker bound, and never a wrong one.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub(crate) grid: Grid,
    /// The values that stand in for q − 1 in the count of minimal words.
    pub(crate) z: Vec<f64>,
    #[serde(flatten)]
    pub(crate) argument: Argument,
}

/// The weights at which spectra are computed. The exact recursion gives no more on either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Grid {
    /// A few hundred buckets.
    Buckets,
    /// Every weight, for short binary codes.
    Weights,
}

impl Grid {
    /// Up to this length a grid of all weights is quick, and the bits that buckets give away are worth having.
    pub(crate) const MOST_WEIGHTS: usize = 1600;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "argument", rename_all = "kebab-case")]
pub(crate) enum Argument {
    /// Words lighter than d1 and d2 are counted alone, and the others in disjoint pairs.
    Disjoint { distances: [usize; 2] },
    /// Both codes have their distances, and then no test is missed.
    Sampled {
        distances: [usize; 2],
        pairs: PairsArgument,
        triples: Option<Tangent>,
    },
    /// Each code has its distance in blocks.
    BlockDistances { codes: Vec<BlockDistance> },
    /// No words of the first code cover one of the second with their zeros.
    Covering(Covering),
    /// Each code has its distance, and then no set of points and no test is missed.
    Forms { distances: Vec<usize> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PairsArgument {
    /// For each rank from 1: by weights at this tangent, or with none by counting.
    ByRank(Vec<Option<Tangent>>),
    /// All ranks at once.
    ByDimension { x: f64 },
}

/// The relative weights α and γ at which a bound by weights takes its tangent, and the logarithm of Markov's K.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tangent {
    pub(crate) alpha: f64,
    pub(crate) gamma: f64,
    pub(crate) ln_k: f64,
}

/// A distance in blocks, and the distance in symbols that it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BlockDistance {
    pub(crate) symbols: usize,
    pub(crate) blocks: usize,
    /// Whether it counts sets of zero blocks, and does not use the spectrum by blocks.
    pub(crate) by_sets: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Covering {
    pub(crate) symbol_distances: [usize; 2],
    /// Of the first code.
    pub(crate) block_distance: usize,
    /// The logarithm of the factor by which a moment S(θ) may pass its mean.
    pub(crate) ln_k: f64,
    pub(crate) theta: Progression,
}

/// `count` numbers from `first` on, each `ratio` times the last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progression {
    pub(crate) first: f64,
    pub(crate) ratio: f64,
    pub(crate) count: usize,
}

impl Progression {
    pub(crate) fn values(self) -> impl Iterator<Item = f64> {
        std::iter::successors(Some(self.first), move |value| Some(value * self.ratio))
            .take(self.count)
    }
}

impl Argument {
    /// The distances that it rests on, in blocks where there are any.
    pub(crate) fn distances(&self) -> Vec<usize> {
        match self {
            Self::Disjoint { distances } | Self::Sampled { distances, .. } => distances.to_vec(),
            Self::BlockDistances { codes } => codes.iter().map(|code| code.blocks).collect(),
            Self::Forms { distances } => distances.clone(),
            Self::Covering(covering) => vec![covering.block_distance],
        }
    }
}
