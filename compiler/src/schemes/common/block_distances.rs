//! The argument that each code has its distance in blocks (accumulate-code.md, "Blocks").

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{blocks::OnBlocks, bound::Goal, premises::*, task::Task};
use crate::{
    algebra::log::{self, ln},
    codes::{BlockCode, BlockDistance, Spectra},
    schemes::Proof,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BlockDistances {
    codes: Vec<BlockDistance>,
}

/// `q^(t−1)`, where t is the rank.
pub(crate) fn combinations(task: &Task) -> f64 {
    let order = task.field.order().to_u64();
    let rank = task.t.min(task.inputs).min(task.outputs);
    (1..rank).fold(1.0, |power, _| power * order.map_or(f64::MAX, |q| q as f64))
}

fn cut<M>(of: &OnBlocks<M>, task: &Task, spectra: &mut dyn Spectra) -> Vec<BlockCode> {
    let code = |(spectrum, dimension): (_, usize)| BlockCode {
        spectrum,
        ln_words: dimension as f64 * ln(log::order(&of.codes.scalars)),
        block: of.block,
    };
    let words = of.codes.words(task, spectra).into_iter();
    words.zip([task.inputs, task.outputs]).map(code).collect()
}

impl BlockDistances {
    pub(crate) fn distances(&self) -> Vec<usize> {
        self.codes.iter().map(|code| code.blocks).collect()
    }

    /// Two codes need `q^(t−1)·Z1 < D2` (luof.md, "Key matrices on blocks").
    fn have_few_zeros(&self, task: &Task, blocks: usize) -> bool {
        let [first, second] = self.codes[..] else {
            return true;
        };
        let zeros = blocks - first.blocks;
        zeros == 0 || combinations(task) * (zeros as f64) < second.blocks as f64
    }
}

impl<M> Proof<OnBlocks<M>> for BlockDistances {
    fn check(&self, of: &OnBlocks<M>, task: &Task) -> Checked {
        let has_all = self.codes.len() == of.codes.in_use(task).len();
        require(has_all, "each code needs its distances")?;
        for distance in &self.codes {
            check_distances(&[distance.symbols], of.codes.length)?;
            check_distances(&[distance.blocks], of.blocks())?;
        }
        let suffice = self.have_few_zeros(task, of.blocks());
        require(suffice, "its claim does not follow from its distances")
    }

    fn failure(&self, of: &OnBlocks<M>, task: &Task, spectra: &mut dyn Spectra) -> f64 {
        let codes = cut(of, task, spectra).into_iter().zip(&self.codes);
        let chances: Vec<f64> = codes.map(|(code, &claim)| code.chance(claim)).collect();
        log::sum(&chances)
    }

    fn choose(of: &OnBlocks<M>, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)> {
        let codes = cut(of, goal.task, spectra);
        let share = match codes.len() {
            1 => goal.budget,
            parts => log::share(goal.budget, parts),
        };
        let chosen = codes.par_iter().map(|code| code.choose_distance(share));
        let (codes, chances): (Vec<_>, Vec<_>) = chosen.unzip();
        let distances = Some(Self { codes }).filter(|it| it.have_few_zeros(goal.task, of.blocks()));
        Some((distances?, log::sum(&chances)))
    }
}
