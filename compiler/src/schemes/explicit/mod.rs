//! A code of linear size that cannot fail, alone or on both sides of a keyed map on each block (explicit.md).

mod code;
mod expander;
mod gates;
mod search;
#[cfg(test)]
mod tests;

use lincirc_formats::{Port, limits::MAX_WIDTH};

pub(crate) use search::{ExplicitSearch, Graphs};

use super::prelude::*;
use crate::{algebra::SYMBOL_BITS, request::Method};
use code::{Code, Frame, MAX_DENOMINATOR};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explicit {
    bits: usize,
    blocks: usize,
    /// β, as a numerator and a denominator.
    distance: [u32; 2],
    /// G1 and G2. A base code has only the first.
    codes: Vec<Code>,
    /// Each block has it with a key of its own.
    on_block: Option<Box<Scheme>>,
}

/// The least β that a keyed map needs: an input must be told from m other words, and β = m/(m + 1).
fn needed_distance(task: &Task) -> Option<[u32; 2]> {
    let spare = independence(task) as u32 - 1;
    let others = if task.is_hash {
        spare
    } else {
        1u32.checked_shl(spare)?
    };
    Some([others, others + 1])
}

/// A test of an LUOF has no higher rank than either width.
fn independence(task: &Task) -> usize {
    task.linear_rank()
        .filter(|_| !task.is_hash)
        .unwrap_or(task.t)
}

fn is_at_least([a, b]: [u32; 2], [c, d]: [u32; 2]) -> bool {
    u64::from(a) * u64::from(d) >= u64::from(c) * u64::from(b)
}

impl Explicit {
    /// That of G1 for the side 0, and of G2 for the side 1.
    fn frame(&self, task: &Task, side: usize) -> Frame {
        Frame {
            bits: self.bits,
            message: [task.inputs, task.outputs][side].div_ceil(self.bits),
            blocks: self.blocks,
            distance: self.distance,
        }
    }

    fn block_bits(&self, task: &Task, side: usize) -> usize {
        self.codes[side].block(self.frame(task, side)) * self.bits
    }

    fn block_task(&self, task: &Task) -> Task {
        Task {
            inputs: self.block_bits(task, 0),
            outputs: self.block_bits(task, 1),
            t: independence(task),
            max_depth: None,
            ..task.clone()
        }
    }

    fn on_block(&self, task: &Task) -> Option<(&Scheme, Task)> {
        Some((self.on_block.as_deref()?, self.block_task(task)))
    }

    fn check_codes(&self, task: &Task) -> Checked {
        let sides = if task.is_base_code { 1 } else { 2 };
        meeting(task.field.is_boolean() && self.codes.len() == sides)?;
        require(
            SYMBOL_BITS[..5].contains(&self.bits),
            "a symbol must have 1, 2, 4, 8 or 16 bits",
        )?;
        let [above, below] = self.distance;
        require(
            above < below && below <= MAX_DENOMINATOR,
            "its distance is no fraction below 1 with a small denominator",
        )?;
        within("the number of blocks", self.blocks, MAX_WIDTH)?;
        for (side, code) in self.codes.iter().enumerate() {
            let frame = self.frame(task, side);
            code.check(frame)?;
            within(
                "the bits of a block",
                code.block(frame) as u64 * self.bits as u64,
                2 * MAX_WIDTH,
            )?;
        }
        Ok(())
    }
}

impl Construction for Explicit {
    fn check_premises(&self, task: &Task) -> Checked {
        self.check_codes(task)?;
        meeting(self.on_block.is_none() == task.is_base_code)?;
        if let Some((map, block_task)) = self.on_block(task) {
            let is_enough = |needed| is_at_least(self.distance, needed);
            require(
                needed_distance(task).is_some_and(is_enough),
                "its distance is too small for this t",
            )?;
            let is_algebraic = !map.has_structure() && map.method() != Method::Explicit;
            require(is_algebraic, "the map on a block has codes of its own")?;
            map.check(&block_task)?;
        }
        countable(self, task)
    }

    fn key_elements(&self, task: &Task) -> u64 {
        let each = self
            .on_block(task)
            .map_or(0, |(map, task)| map.key_elements(&task));
        each.saturating_mul(self.blocks as u64)
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, seed, x, key } = given;
        let word = self.codes[0].encode(b, self.frame(task, 0), x);
        b.end_stage("G1", word.len());
        let Some((map, block_task)) = self.on_block(task) else {
            return word;
        };
        let [width, key_width] = [word.len(), key.len()].map(|all| all / self.blocks);
        let mut own = Builder::new(
            &task.field,
            vec![Port::new("x", width), Port::new("key", key_width)],
        );
        let [x, own_key] = [0, 1].map(|port| own.input(port));
        let y = map.gates(
            &mut own,
            Given {
                task: &block_task,
                seed,
                x: &x,
                key: &own_key,
            },
        );
        let tape = own.finish_tape([("y", y)]);
        let on_block = |(index, block): (usize, &[Signal])| {
            b.call_tape(
                &tape,
                &[block, &key[index * key_width..][..key_width]].concat(),
            )
        };
        let mapped: Vec<Signal> = word.chunks(width).enumerate().flat_map(on_block).collect();
        b.end_stage("keyed map", mapped.len());
        let y = self.codes[1].transposed(b, self.frame(task, 1), &mapped);
        b.end_stage("G2 transposed", task.outputs);
        Signal::padded(&y, task.outputs)
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let mut total = Measures::default();
        if let Some((map, task)) = self.on_block(task) {
            total = map.estimate(&task, folds_key);
            total.size = total.size * self.blocks;
        }
        for (side, code) in self.codes.iter().enumerate() {
            let Measures { size, depth } = code.measures(self.frame(task, side), side == 1);
            total.size = total.size + size;
            total.depth += depth;
        }
        total
    }

    fn figures(&self) -> Figures {
        let degree = |code: &Code| match code {
            Code::Checked { p, .. } | Code::Spread { p, .. } => Some(p + 1),
            Code::ReedSolomon => None,
        };
        let degrees: Vec<usize> = self.codes.iter().filter_map(degree).collect();
        let mut figures = vec![
            ("symbol_bits", json!(self.bits)),
            ("blocks", json!(self.blocks)),
            ("graph_degrees", json!(degrees)),
        ];
        figures.extend(
            self.on_block
                .iter()
                .map(|map| ("on_block", json!(map.method()))),
        );
        figures
    }

    fn traits(&self, task: &Task) -> Figures {
        self.on_block(task)
            .map_or(Figures::new(), |(map, task)| map.traits(&task))
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        self.on_block(task)
            .and_then(|(map, task)| map.modulus(&task))
    }

    fn workload(&self, task: &Task) -> Workload {
        let parts = |(side, code): (usize, &Code)| code.parts(self.frame(task, side));
        let parts = self.codes.iter().enumerate().flat_map(parts);
        let on_block = self.on_block(task).map(|(map, task)| map.size(&task).gates);
        let largest = parts.map(|part| part.workload()).chain(on_block).max();
        Workload {
            transposed_gates: largest.unwrap_or(0),
            ..Workload::default()
        }
    }

    fn block_code(&self, task: &Task) -> Option<BlockCode> {
        self.on_block.is_none().then(|| BlockCode {
            block: self.block_bits(task, 0),
            blocks: self.blocks,
            certain_distance: Some(self.frame(task, 0).nonzero_blocks()),
        })
    }
}
