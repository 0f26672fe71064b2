//! G1 alone, with its distance in blocks (accumulate-code.md, "Blocks").

use super::prelude::*;
use crate::request::MAX_BLOCK;

/// There is no map on its blocks.
pub(crate) type BaseCode = OnBlocks<()>;

/// With at least a share `distance` of nonzero blocks in each nonzero word.
pub(crate) fn search(
    goal: Goal<'_>,
    codes: &CodeSearch,
    distance: f64,
    block: Option<usize>,
) -> Option<Certified> {
    let zeros = 1.0 - distance;
    let rate = |block: usize| random_codes::rate(zeros, block, goal.scalars);
    // By default, the shortest at which a random code has half the rate that any code can.
    let block = block
        .or_else(|| (1..MAX_BLOCK).find(|&block| rate(block) >= zeros / 2.0))
        .unwrap_or(MAX_BLOCK);
    let ideal_length =
        Some(goal.task.inputs as f64 / rate(block)).filter(|length| length.is_finite())?;
    let scheme = |mut codes: Codes| {
        codes.stages[1].clear();
        Scheme::BaseCode(BaseCode::new(codes, block))
    };
    let mut spectra = QuickSpectra::usual(goal.scalars, codes.grid);
    let mut certify = |codes: Codes| {
        let needed = distance * (codes.length / block) as f64;
        goal.justify(scheme(codes), &mut spectra)
            .filter(|found| found.distances()[0] as f64 >= needed)
    };
    let search = Search {
        moves: Moves::new(goal, codes),
        block,
        ideal_length,
        ceiling: goal.ceiling,
        // Its length counts too, or a code without layers would be free at any length.
        cost: &|codes| (codes.length as u64).saturating_add(scheme(codes).cost(goal.task)),
        certify: &mut certify,
    };
    search.run()
}

impl Construction for BaseCode {
    fn check_premises(&self, task: &Task) -> Checked {
        self.check_blocks(task, MAX_BLOCK)
    }

    fn key_elements(&self, _: &Task) -> u64 {
        0
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let mut structure = for_structure(given.seed);
        let mut word = self.encoders(given.task)[0].encode(b, "code", given.x, &mut structure);
        structure.shuffle(&mut word);
        word
    }

    fn estimate(&self, task: &Task, _: bool) -> Measures {
        let code = &self.encoders(task)[0];
        Measures {
            size: code.size(),
            depth: code.depth(),
        }
    }

    fn figures(&self) -> Figures {
        vec![("block", json!(self.block))]
    }

    fn block_code(&self, _: &Task) -> Option<BlockCode> {
        Some(BlockCode {
            block: self.block,
            blocks: self.blocks(),
            certain_distance: None,
        })
    }

    fn codes(&self) -> Option<&Codes> {
        Some(&self.codes)
    }
}
