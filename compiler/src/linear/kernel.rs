//! Runs a program's passes, on several rows side by side and on all cores.

use std::{any::Any, mem, ops::Range};

use lincirc_formats::{Element, Result, limits, memory};
use lincirc_runtime::{InstructionSet, stop_if_cancelled};
use rayon::prelude::*;

use super::{
    Module,
    program::{Block, Instruction, LAST, Pass, Program, Sums},
};

/// How many terms ahead a source is fetched.
const LOOKAHEAD: usize = 32;
/// A buffer of more bytes leaves the second-level cache.
const CACHED_BYTES: usize = 1 << 19;
const LINE_BYTES: usize = 64;
/// Rows go into lanes this many symbols at a time, which stay in the first-level cache.
const TILE: usize = 128;
/// Less work than this many slots is not worth a thread.
const MIN_SLOTS_PER_THREAD: usize = 1 << 15;

/// A symbol of each of `N` rows, aligned as `A` is. One that straddles two cache lines would cost two misses.
#[derive(Clone, Copy)]
#[repr(C)]
struct Slot<S, const N: usize, A>([A; 0], [S; N]);

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct HalfLine;

trait Alignment: Copy + Send + Sync + 'static {}

impl<A: Copy + Send + Sync + 'static> Alignment for A {}

/// Rows end to end, and the part of each that a program reads or writes.
pub(super) struct Rows<T> {
    pub(super) symbols: T,
    pub(super) width: usize,
    pub(super) part: Range<usize>,
}

/// The buffers of the last run. Fresh pages would cost as much as a pass over them.
pub(super) type Scratch = Option<Box<dyn Any + Send>>;

pub(super) struct Run<'a, M: Module> {
    pub(super) module: &'a M,
    pub(super) program: &'a Program<M::Scalar>,
}

impl<M: Module> Run<'_, M> {
    pub(super) fn rows(
        &self,
        input: Rows<&[M::Symbol]>,
        output: Rows<&mut [M::Symbol]>,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let fits = |lanes: usize| limits::check_memory("", self.buffer_bytes(lanes)).is_ok();
        let is_many = |lanes| input.symbols.len() >= 3 * input.width && fits(lanes);
        match const { size_of::<M::Symbol>() } {
            1 if is_many(16) => self.in_lanes::<16, ()>(input, output, scratch),
            4 | 8 if is_many(16) => self.in_lanes::<16, Line>(input, output, scratch),
            16 if is_many(4) => self.in_lanes::<4, Line>(input, output, scratch),
            32 => self.in_lanes::<1, HalfLine>(input, output, scratch),
            64 | 128 => self.in_lanes::<1, Line>(input, output, scratch),
            _ => self.in_lanes::<1, ()>(input, output, scratch),
        }
    }

    fn buffer_bytes(&self, lanes: usize) -> u64 {
        2 * self.program.slots as u64 * (lanes * size_of::<M::Symbol>()) as u64
    }

    fn in_lanes<const N: usize, A: Alignment>(
        &self,
        input: Rows<&[M::Symbol]>,
        output: Rows<&mut [M::Symbol]>,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let lanes = Lanes::<M, N, A> {
            module: self.module,
            zero: Slot([], [self.module.symbol(Element::ZERO); N]),
            instructions: InstructionSet::best(),
        };
        let slots = self.program.slots;
        let kept = scratch
            .take()
            .and_then(|kept| kept.downcast::<[Vec<Slot<M::Symbol, N, A>>; 2]>().ok());
        let mut buffers = match kept.filter(|kept| kept[0].len() >= slots) {
            Some(kept) => kept,
            None => {
                limits::check_memory("this encoding", self.buffer_bytes(N))?;
                Box::new([(); 2].map(|()| {
                    let mut buffer = memory::with_capacity(slots);
                    buffer.resize(slots, lanes.zero);
                    buffer
                }))
            }
        };
        let groups = input
            .symbols
            .chunks(N * input.width)
            .zip(output.symbols.chunks_mut(N * output.width));
        for (from_rows, to_rows) in groups {
            let [from, to] = &mut *buffers;
            let rows: Vec<_> = from_rows
                .chunks(input.width)
                .map(|row| &row[input.part.clone()])
                .collect();
            load(&rows, &mut from[1..=input.part.len()]);
            for pass in &self.program.passes {
                match pass {
                    Pass::Sums(sums) => lanes.sums(sums, from, &mut to[1..]),
                    Pass::Blocks(blocks) => lanes.blocks(blocks, &from[1..], &mut to[1..])?,
                }
                mem::swap(from, to);
            }
            let rows = to_rows
                .chunks_mut(output.width)
                .map(|row| &mut row[output.part.clone()]);
            store(&from[1..=output.part.len()], rows.collect());
        }
        *scratch = Some(buffers);
        Ok(())
    }
}

/// The slots that each thread takes, in whole tiles.
fn share_of(slots: usize) -> usize {
    slots
        .div_ceil(rayon::current_num_threads())
        .max(MIN_SLOTS_PER_THREAD)
        .next_multiple_of(TILE)
}

fn load<S: Copy + Send + Sync, const N: usize, A: Alignment>(
    rows: &[&[S]],
    slots: &mut [Slot<S, N, A>],
) {
    let share = share_of(slots.len());
    slots
        .par_chunks_mut(share)
        .enumerate()
        .for_each(|(index, slots)| {
            for (start, tile) in (index * share..).step_by(TILE).zip(slots.chunks_mut(TILE)) {
                for (lane, row) in (0..N).zip(rows) {
                    for (slot, &symbol) in tile.iter_mut().zip(&row[start..]) {
                        slot.1[lane] = symbol;
                    }
                }
            }
        });
}

fn store<S: Copy + Send + Sync, const N: usize, A: Alignment>(
    slots: &[Slot<S, N, A>],
    rows: Vec<&mut [S]>,
) {
    let share = share_of(slots.len());
    let mut pieces: Vec<_> = rows.into_iter().map(|row| row.chunks_mut(share)).collect();
    let mut next_of_each = || {
        pieces
            .iter_mut()
            .flat_map(Iterator::next)
            .collect::<Vec<_>>()
    };
    let parts: Vec<_> = slots
        .chunks(share)
        .map(|slots| (slots, next_of_each()))
        .collect();
    parts.into_par_iter().for_each(|(slots, mut rows)| {
        for (start, tile) in (0..).step_by(TILE).zip(slots.chunks(TILE)) {
            for (lane, row) in (0..N).zip(&mut rows) {
                for (symbol, slot) in row[start..].iter_mut().zip(tile) {
                    *symbol = slot.1[lane];
                }
            }
        }
    });
}

struct Lanes<'a, M: Module, const N: usize, A> {
    module: &'a M,
    zero: Slot<M::Symbol, N, A>,
    instructions: InstructionSet,
}

impl<M: Module, const N: usize, A: Alignment> Lanes<'_, M, N, A> {
    #[inline(always)]
    fn add(&self, sum: &mut Slot<M::Symbol, N, A>, term: &Slot<M::Symbol, N, A>) {
        for lane in 0..N {
            sum.1[lane] = self.module.add(sum.1[lane], term.1[lane]);
        }
    }

    /// Each thread starts from zero, and running sums then get what came before them.
    fn sums(
        &self,
        sums: &Sums<M::Scalar>,
        input: &[Slot<M::Symbol, N, A>],
        mut output: &mut [Slot<M::Symbol, N, A>],
    ) {
        let segments: Vec<_> = sums.bounds.windows(2).collect();
        let mut parts = Vec::new();
        for segments in
            segments.chunks(segments.len().div_ceil(rayon::current_num_threads()).max(1))
        {
            let stored = segments[segments.len() - 1][1][1] - segments[0][0][1];
            parts.push((
                segments,
                output
                    .split_off_mut(..stored)
                    .expect("the buffer holds all sums"),
            ));
        }
        parts.par_iter_mut().for_each(|(segments, output)| {
            let (mut sum, mut output) = (self.zero, &mut **output);
            for bounds in *segments {
                stop_if_cancelled();
                let terms = bounds[0][0]..bounds[1][0];
                let own = output
                    .split_off_mut(..bounds[1][1] - bounds[0][1])
                    .expect("they add up");
                sum = self.instructions.run(
                    #[inline(always)]
                    || match (sums.factors.is_empty(), sums.is_running) {
                        (true, true) => self.segment::<false, true>(sums, terms, input, own, sum),
                        (true, false) => self.segment::<false, false>(sums, terms, input, own, sum),
                        (false, true) => self.segment::<true, true>(sums, terms, input, own, sum),
                        (false, false) => self.segment::<true, false>(sums, terms, input, own, sum),
                    },
                );
            }
        });
        for index in (1..parts.len()).filter(|_| sums.is_running) {
            let carry = *parts[index - 1].1.last().expect("a segment stores a sum");
            let output = &mut *parts[index].1;
            output
                .par_chunks_mut(share_of(output.len()))
                .for_each(|slots| {
                    self.instructions.run(
                        #[inline(always)]
                        || {
                            for slot in slots {
                                self.add(slot, &carry);
                            }
                        },
                    );
                });
        }
    }

    #[inline(always)]
    fn segment<const HAS_FACTORS: bool, const IS_RUNNING: bool>(
        &self,
        sums: &Sums<M::Scalar>,
        terms: Range<usize>,
        input: &[Slot<M::Symbol, N, A>],
        output: &mut [Slot<M::Symbol, N, A>],
        mut sum: Slot<M::Symbol, N, A>,
    ) -> Slot<M::Symbol, N, A> {
        let sources = &sums.sources[terms.clone()];
        let factors = if HAS_FACTORS {
            &sums.factors[terms.clone()]
        } else {
            &[]
        };
        let is_large = size_of_val(input) > CACHED_BYTES;
        let ahead = sums
            .sources
            .get(terms.start + LOOKAHEAD..)
            .filter(|_| is_large)
            .unwrap_or_default();
        let mut stored = 0;
        for (index, &source) in sources.iter().enumerate() {
            if let Some(&ahead) = ahead.get(index) {
                memory::prefetch_whole(input, (ahead & !LAST) as usize);
            }
            let mut term = input[(source & !LAST) as usize];
            if HAS_FACTORS {
                self.module.scale_lanes(factors[index], &mut term.1);
            }
            self.add(&mut sum, &term);
            // Storing every sum costs less than a branch that would miss.
            output[stored] = sum;
            stored += (source / LAST) as usize;
            if !IS_RUNNING && source >= LAST {
                sum = self.zero;
            }
        }
        sum
    }

    fn blocks(
        &self,
        blocks: &[Block<M::Scalar>],
        mut input: &[Slot<M::Symbol, N, A>],
        mut output: &mut [Slot<M::Symbol, N, A>],
    ) -> Result<()> {
        for block in blocks {
            let (inputs, outputs) = (block.inputs, block.outputs.len());
            let from = input
                .split_off(..block.count * inputs)
                .expect("the blocks fill the word");
            let to = output
                .split_off_mut(..block.count * outputs)
                .expect("the buffer holds them");
            let share = share_of(from.len()).div_ceil(inputs);
            if block.count == 1 {
                limits::check_memory(
                    "this encoding",
                    size_of_val(&self.zero) as u64 * block.gates.len() as u64,
                )?;
            }
            from.par_chunks(share * inputs)
                .zip(to.par_chunks_mut(share * outputs))
                .for_each(|(from, to)| {
                    // Small symbols go through the gates many blocks at a time.
                    self.instructions.run(
                        #[inline(always)]
                        || match block.count > 1
                            && const { size_of::<Slot<M::Symbol, N, A>>() < LINE_BYTES }
                        {
                            true => self.block::<16>(block, from, to),
                            false => self.block::<1>(block, from, to),
                        },
                    );
                });
        }
        Ok(())
    }

    #[inline(always)]
    fn block<const BATCH: usize>(
        &self,
        block: &Block<M::Scalar>,
        input: &[Slot<M::Symbol, N, A>],
        output: &mut [Slot<M::Symbol, N, A>],
    ) {
        let (inputs, outputs) = (block.inputs, block.outputs.len());
        let mut registers = vec![[self.zero; BATCH]; 1 + inputs + block.gates.len()];
        for (from, to) in input
            .chunks(BATCH * inputs)
            .zip(output.chunks_mut(BATCH * outputs))
        {
            stop_if_cancelled();
            for (place, symbols) in (0..BATCH).zip(from.chunks(inputs)) {
                for (register, &symbol) in registers[1..].iter_mut().zip(symbols) {
                    register[place] = symbol;
                }
            }
            for (target, gate) in (1 + inputs..).zip(&block.gates) {
                let (earlier, later) = registers.split_at_mut(target);
                self.gate(gate, earlier, &mut later[0]);
            }
            for (place, symbols) in (0..BATCH).zip(to.chunks_mut(outputs)) {
                for (symbol, &register) in symbols.iter_mut().zip(&block.outputs) {
                    *symbol = registers[register as usize][place];
                }
            }
        }
    }

    #[inline(always)]
    fn gate<const BATCH: usize>(
        &self,
        gate: &Instruction<M::Scalar>,
        earlier: &[[Slot<M::Symbol, N, A>; BATCH]],
        result: &mut [Slot<M::Symbol, N, A>; BATCH],
    ) {
        let module = self.module;
        match *gate {
            Instruction::Const(ref constant) => {
                result.fill(Slot([], [module.symbol(**constant); N]))
            }
            Instruction::Add(a, b) => {
                let (a, b) = (&earlier[a as usize], &earlier[b as usize]);
                for place in 0..BATCH {
                    for lane in 0..N {
                        result[place].1[lane] = module.add(a[place].1[lane], b[place].1[lane]);
                    }
                }
            }
            Instruction::Sub(a, b) => {
                let (a, b) = (&earlier[a as usize], &earlier[b as usize]);
                for place in 0..BATCH {
                    for lane in 0..N {
                        result[place].1[lane] = module.sub(a[place].1[lane], b[place].1[lane]);
                    }
                }
            }
            Instruction::Scale(factor, a) => {
                *result = earlier[a as usize];
                for slot in result {
                    module.scale_lanes(factor, &mut slot.1);
                }
            }
        }
    }
}
