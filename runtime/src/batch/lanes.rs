//! Moves rows into and out of slots: bit-sliced over F_2, and side by side in other fields.

use std::{ops::Range, sync::PoisonError};

use lincirc_formats::{Arithmetic, Element, Port, Specialized, Vector};

use super::Evaluator;
use crate::{InstructionSet, kernel, program::ONE_SLOT, stop_if_cancelled};

const CACHE_LINE: usize = 64;

/// Some rows of a batch, for one thread.
pub(super) struct Rows<'a> {
    pub(super) evaluator: &'a Evaluator<'a>,
    pub(super) inputs: &'a [&'a Vector],
    pub(super) range: Range<usize>,
    /// The most rows in one pass.
    pub(super) lanes: usize,
}

/// Slots that begin on a cache line, so that no vector load straddles two. No program writes the slot of zero.
fn aligned<T: Copy + Default, const N: usize>(storage: &mut Vec<T>, slots: usize) -> &mut [[T; N]] {
    if storage.len() != slots * N + CACHE_LINE {
        *storage = lincirc_formats::memory::zeroed(slots * N + CACHE_LINE);
    }
    let skip = storage.as_ptr().align_offset(CACHE_LINE);
    storage[if skip < CACHE_LINE { skip } else { 0 }..]
        .as_chunks_mut()
        .0
}

/// Transposes `N` matrices of 64 by 64 bits at once, by swapping ever smaller blocks.
#[inline(always)]
pub fn transpose_bits<const N: usize>(block: &mut [[u64; N]; 64]) {
    let mut mask = u64::from(u32::MAX);
    for size in [32, 16, 8, 4, 2, 1] {
        for pair in block.chunks_exact_mut(2 * size) {
            let (upper, lower) = pair.split_at_mut(size);
            for (upper, lower) in upper
                .as_flattened_mut()
                .iter_mut()
                .zip(lower.as_flattened_mut())
            {
                let swapped = ((*upper >> size) ^ *lower) & mask;
                *upper ^= swapped << size;
                *lower ^= swapped;
            }
        }
        mask ^= mask << (size / 2);
    }
}

fn with_slots<'a>(ports: &'a [Port], slots: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
    ports
        .iter()
        .zip(Port::starts(ports))
        .map(|(port, start)| &slots[start..start + port.width])
}

impl Rows<'_> {
    pub(super) fn evaluate(self) -> Vec<Vector> {
        let field = self.evaluator.netlist.field();
        if !field.is_boolean() {
            return field.specialize(self);
        }
        let words = self
            .range
            .len()
            .div_ceil(64)
            .next_power_of_two()
            .min(self.lanes / 64);
        match words {
            8.. => self.evaluate_bits::<8>(),
            4.. => self.evaluate_bits::<4>(),
            2.. => self.evaluate_bits::<2>(),
            _ => self.evaluate_bits::<1>(),
        }
    }

    fn passes(&self, lanes: usize) -> impl Iterator<Item = Range<usize>> {
        self.range
            .clone()
            .step_by(lanes)
            .inspect(|_| stop_if_cancelled())
            .map(move |start| start..self.range.end.min(start + lanes))
    }

    fn input_ports(&self) -> impl Iterator<Item = (&Vector, &[u32])> {
        self.inputs.iter().copied().zip(with_slots(
            self.evaluator.netlist.inputs(),
            &self.evaluator.program.input_slots,
        ))
    }

    fn output_ports(&self) -> impl Iterator<Item = &[u32]> {
        with_slots(
            self.evaluator.netlist.outputs(),
            &self.evaluator.program.output_slots,
        )
    }

    fn evaluate_bits<const N: usize>(&self) -> Vec<Vector> {
        let spare = || {
            self.evaluator
                .spare_memory
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let program = &self.evaluator.program;
        let mut storage = spare().pop().unwrap_or_default();
        let memory = aligned::<u64, N>(&mut storage, program.slots());
        memory[ONE_SLOT as usize] = [u64::MAX; N];
        let mut outputs: Vec<_> = self
            .output_ports()
            .map(|slots| vec![0; (self.range.len() * slots.len()).div_ceil(64) + 1])
            .collect();
        for pass in self.passes(64 * N) {
            self.evaluator.instruction_set.run(
                #[inline(always)]
                || {
                    for (value, slots) in self.input_ports() {
                        load_bits(memory, slots, value, pass.clone());
                    }
                    kernel::run_bits(program, memory);
                    for (words, slots) in outputs.iter_mut().zip(self.output_ports()) {
                        store_bits(
                            memory,
                            slots,
                            words,
                            pass.start - self.range.start..pass.end - self.range.start,
                        );
                    }
                },
            );
        }
        spare().push(storage);
        outputs
            .into_iter()
            .zip(self.output_ports())
            .map(|(words, slots)| Vector::from_bits(self.range.len() * slots.len(), words))
            .collect()
    }

    fn evaluate_elements<A: Arithmetic, const N: usize>(&self, f: &A) -> Vec<Vector> {
        let program = &self.evaluator.program;
        let field = self.evaluator.netlist.field();
        let mut storage = Vec::new();
        let memory = aligned::<A::Value, N>(&mut storage, program.slots());
        memory[ONE_SLOT as usize] = [f.import(Element::ONE); N];
        let mut outputs: Vec<_> = self
            .output_ports()
            .map(|slots| Vector::zeros(field, self.range.len() * slots.len()))
            .collect();
        let set = self.evaluator.instruction_set;
        // The factors that take a packed integer into the working form and out of it, if that is another.
        let one = f.unpack(f.import(Element::ONE));
        let [enter, leave] = [f.import(one), f.pack(Element::ONE)]
            .map(|factor| (one != Element::ONE).then_some([factor; N]));
        for pass in self.passes(N) {
            set.run(
                #[inline(always)]
                || {
                    for (value, slots) in self.input_ports() {
                        let step = if value.len() == slots.len() {
                            0
                        } else {
                            slots.len()
                        };
                        for (index, &slot) in slots.iter().enumerate() {
                            let lanes = &mut memory[slot as usize];
                            for (lane, row) in lanes.iter_mut().zip(pass.clone()) {
                                *lane = f.pack(value.get(row * step + index));
                            }
                            convert(f, &enter, lanes, set);
                        }
                    }
                    kernel::run_elements(f, program, memory, set);
                    for (output, slots) in outputs.iter_mut().zip(self.output_ports()) {
                        for (index, &slot) in slots.iter().enumerate() {
                            let mut lanes = memory[slot as usize];
                            convert(f, &leave, &mut lanes, set);
                            for (row, value) in pass.clone().zip(lanes) {
                                output.set(
                                    (row - self.range.start) * slots.len() + index,
                                    f.unpack(value),
                                );
                            }
                        }
                    }
                },
            );
        }
        outputs
    }
}

impl Specialized for Rows<'_> {
    type Output = Vec<Vector>;

    fn run<A: Arithmetic>(self, f: &A) -> Vec<Vector> {
        // A lane that has no row still costs its share of the arithmetic.
        match self.lanes.min(self.range.len().next_power_of_two()) {
            16.. if const { size_of::<A::Value>() == 1 } && self.lanes >= 64 => {
                self.evaluate_elements::<A, 64>(f)
            }
            16.. if const { size_of::<A::Value>() <= 8 } => self.evaluate_elements::<A, 16>(f),
            8.. => self.evaluate_elements::<A, 8>(f),
            4.. if const { size_of::<A::Value>() <= 16 } => self.evaluate_elements::<A, 4>(f),
            2.. if const { size_of::<A::Value>() > 16 } => self.evaluate_elements::<A, 2>(f),
            _ => self.evaluate_elements::<A, 1>(f),
        }
    }
}

#[inline(always)]
fn convert<A: Arithmetic, const N: usize>(
    f: &A,
    factor: &Option<[A::Value; N]>,
    lanes: &mut [A::Value; N],
    set: InstructionSet,
) {
    match factor {
        Some(factor) if N == 1 => lanes[0] = f.mul(factor[0], lanes[0]),
        Some(factor) => f.mul_lanes(factor, lanes, set == InstructionSet::Avx512),
        None => {}
    }
}

#[inline(always)]
fn load_bits<const N: usize>(
    memory: &mut [[u64; N]],
    slots: &[u32],
    value: &Vector,
    rows: Range<usize>,
) {
    for (chunk, group) in slots.chunks(64).enumerate() {
        if value.len() == slots.len() {
            let word = value.words()[chunk];
            for (bit, &slot) in group.iter().enumerate() {
                memory[slot as usize] = [(word >> bit & 1).wrapping_neg(); N];
            }
            continue;
        }
        let mut block = [[0; N]; 64];
        for (lane, row) in rows.clone().enumerate() {
            block[lane % 64][lane / 64] = value.word_from(row * slots.len() + 64 * chunk);
        }
        transpose_bits(&mut block);
        for (&slot, word) in group.iter().zip(block) {
            memory[slot as usize] = word;
        }
    }
}

/// `words` has one word to spare.
#[inline(always)]
fn store_bits<const N: usize>(
    memory: &[[u64; N]],
    slots: &[u32],
    words: &mut [u64],
    rows: Range<usize>,
) {
    for (chunk, group) in slots.chunks(64).enumerate() {
        let mut block = [[0; N]; 64];
        for (word, &slot) in block.iter_mut().zip(group) {
            *word = memory[slot as usize];
        }
        transpose_bits(&mut block);
        for (lane, row) in rows.clone().enumerate() {
            let start = row * slots.len() + 64 * chunk;
            let shifted = u128::from(block[lane % 64][lane / 64]) << (start % 64);
            words[start / 64] |= shifted as u64;
            words[start / 64 + 1] |= (shifted >> 64) as u64;
        }
    }
}
