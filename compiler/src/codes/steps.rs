//! A linear map as steps on arrays, in place of gates.

use lincirc_formats::{Vector, memory};
use lincirc_runtime::Randomness;

use crate::ir::Graph;

pub(crate) enum ArrayMap {
    /// Symbol i becomes that at `sources[i]`, in a word of `inputs`.
    Select {
        sources: Vec<u32>,
        inputs: usize,
    },
    /// The same, where each symbol is taken once.
    Permute(Vec<u32>),
    Scale(Vector),
    PrefixSums,
    /// Linear circuits from a port `x`, each on so many blocks in a row.
    Blocks(Vec<(Graph, usize)>),
}

impl ArrayMap {
    /// The permutation that [`Randomness::shuffle`] applies to a word.
    pub(crate) fn shuffle(inputs: usize, structure: &mut Randomness) -> Self {
        let mut sources = memory::with_capacity(inputs);
        sources.extend(0..inputs as u32);
        structure.shuffle(&mut sources);
        Self::Permute(sources)
    }
}

pub(crate) struct Step {
    pub(crate) map: ArrayMap,
    pub(crate) is_transposed: bool,
}

impl From<ArrayMap> for Step {
    fn from(map: ArrayMap) -> Self {
        Self {
            map,
            is_transposed: false,
        }
    }
}

impl Step {
    pub(crate) fn transposed(self) -> Self {
        Self {
            is_transposed: !self.is_transposed,
            ..self
        }
    }
}

/// The steps of the transposed map.
pub(crate) fn transposed(steps: Vec<Step>) -> Vec<Step> {
    steps.into_iter().rev().map(Step::transposed).collect()
}
