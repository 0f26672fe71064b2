//! Short programs for products with constants. Edition 3 prices them, so they are frozen with it.

use std::{cmp::Reverse, sync::LazyLock};

use super::tower::{mul, width};
use crate::ir::{Builder, Signal, levels};

/// A linear map on a few bits.
pub(super) struct Program {
    /// Each adds two of the wires so far, and is the next wire.
    steps: Vec<[usize; 2]>,
    /// The wires that each output is the sum of.
    rows: Vec<Vec<usize>>,
    pub(super) depth: u64,
}

impl Program {
    /// By Paar's rule: share the sum that most outputs have, and of those the shallowest.
    pub(super) fn of(bits: usize, map: impl Fn(u32) -> u32) -> Self {
        let mut columns: Vec<u32> = (0..bits).map(|bit| map(1 << bit)).collect();
        let weight = |row: usize| {
            columns
                .iter()
                .filter(|&column| column >> row & 1 == 1)
                .count()
        };
        let depth = levels((0..bits).map(weight).max().unwrap_or(0));
        let mut depths = vec![0; bits];
        let mut steps = Vec::new();
        loop {
            let pairs =
                (0..columns.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
            let shared = |[first, second]: [usize; 2]| columns[first] & columns[second];
            let best = pairs
                .filter(|&pair| shared(pair).count_ones() > 1)
                .min_by_key(|&pair| {
                    (
                        Reverse(shared(pair).count_ones()),
                        depths[pair[0]].max(depths[pair[1]]),
                    )
                });
            let Some(pair @ [first, second]) = best else {
                break;
            };
            let rows = shared(pair);
            columns[first] ^= rows;
            columns[second] ^= rows;
            columns.push(rows);
            depths.push(depths[first].max(depths[second]) + 1);
            steps.push(pair);
        }
        let row = |row: usize| {
            (0..columns.len())
                .filter(|&wire| columns[wire] >> row & 1 == 1)
                .collect()
        };
        Self {
            steps,
            rows: (0..bits).map(row).collect(),
            depth,
        }
    }

    /// Those that it takes to add its outputs to as many other bits.
    pub(super) fn gates(&self) -> u64 {
        (self.steps.len() + self.rows.iter().map(Vec::len).sum::<usize>()) as u64
    }

    /// Appends the terms of each output to its sum. Both slices may go on past its width.
    pub(super) fn add_terms(&self, b: &mut Builder, bits: &[Signal], sums: &mut [Vec<Signal>]) {
        let mut wires = bits[..self.rows.len()].to_vec();
        for &[first, second] in &self.steps {
            wires.push(b.add(wires[first], wires[second]));
        }
        for (sum, row) in sums.iter_mut().zip(&self.rows) {
            sum.extend(row.iter().map(|&wire| wires[wire]));
        }
    }
}

/// The product of a symbol of `bits` with `factor`, in blocks: the first bit of the result and of the symbol, and a program.
///
/// A constant of a subfield acts chunk by chunk, and one above a byte is a matrix of bytes.
pub(super) fn for_each_block(
    factor: u32,
    bits: usize,
    mut block: impl FnMut(usize, usize, &Program),
) {
    static PROGRAMS: LazyLock<Vec<Program>> = LazyLock::new(|| {
        let program = |byte: u32| Program::of(width(byte), |bit| mul(byte, bit));
        (0..256).map(program).collect()
    });
    let chunk = width(factor);
    let side = chunk.min(8);
    for column in (0..chunk).step_by(8) {
        let image = mul(factor, 1 << column);
        for row in (0..chunk).step_by(8) {
            let entry = image >> row & 0xff;
            let starts = (0..bits).step_by(chunk).filter(|_| entry != 0);
            for start in starts.flat_map(|start| (start..start + side).step_by(width(entry))) {
                block(start + row, start + column, &PROGRAMS[entry as usize]);
            }
        }
    }
}

/// The gates of `a + factor·b` on symbols of `bits`, and about the depth of the product.
pub(super) fn measures(factor: u32, bits: usize) -> (u64, u64) {
    let (mut gates, mut depth) = (0, 0);
    for_each_block(factor, bits, |_, _, program| {
        gates += program.gates();
        depth = depth.max(program.depth);
    });
    (gates, depth + levels(width(factor).div_ceil(8)))
}

/// Whether `factor + 1` takes fewer gates than `factor`.
pub(super) fn is_next_cheaper(factor: u32) -> bool {
    let gates = |factor: u32| measures(factor, 32).0;
    factor > 1 && gates(factor ^ 1) < gates(factor)
}
