//! Runs one pass, on several rows side by side and on all cores.

use std::ops::Range;

use lincirc_formats::{Element, Result, limits, memory};
use lincirc_runtime::{InstructionSet, stop_if_cancelled};
use rayon::prelude::*;

use super::{
    Module,
    program::{Block, Instruction, LAST, Sums, WINDOW},
};

/// How many terms ahead a source is fetched.
const LOOKAHEAD: usize = 64;
const BATCH_TERMS: usize = 64;
const LINE_BYTES: usize = 64;
/// Less work than this many slots is not worth a thread.
const MIN_SLOTS_PER_THREAD: usize = 1 << 15;

/// A symbol of each of `N` rows, aligned as `A` is. One that straddles two cache lines would cost two misses.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Slot<S, const N: usize, A>([A; 0], pub(super) [S; N]);

pub(super) trait Alignment: Copy + Send + Sync + 'static {}

impl<A: Copy + Send + Sync + 'static> Alignment for A {}

/// The slots that each thread takes.
pub(super) fn share_of(slots: usize) -> usize {
    slots
        .div_ceil(rayon::current_num_threads())
        .max(MIN_SLOTS_PER_THREAD)
}

pub(super) struct Lanes<'a, M: Module, const N: usize, A> {
    module: &'a M,
    pub(super) zero: Slot<M::Symbol, N, A>,
    instructions: InstructionSet,
}

impl<'a, M: Module, const N: usize, A: Alignment> Lanes<'a, M, N, A> {
    pub(super) fn new(module: &'a M) -> Self {
        Self {
            module,
            zero: Slot([], [module.symbol(Element::ZERO); N]),
            instructions: InstructionSet::best(),
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Slot<M::Symbol, N, A>, term: &Slot<M::Symbol, N, A>) {
        for lane in 0..N {
            sum.1[lane] = self.module.add(sum.1[lane], term.1[lane]);
        }
    }

    /// Each thread starts from zero, and running sums then get what came before them.
    pub(super) fn sums(
        &self,
        sums: &Sums<M::Scalar>,
        input: &[Slot<M::Symbol, N, A>],
        output: &mut [Slot<M::Symbol, N, A>],
    ) {
        let windows = sums.bounds.len() - 1;
        let each = windows.div_ceil(rayon::current_num_threads()).max(1);
        let stored = output.len().min(windows * WINDOW);
        let output = &mut output[..stored];
        let part = |(index, output): (usize, &mut [Slot<M::Symbol, N, A>])| {
            let bounds = sums.bounds[index * each..].windows(2);
            bounds
                .zip(output.chunks_mut(WINDOW))
                .fold(self.zero, |sum, (bounds, window)| {
                    stop_if_cancelled();
                    let terms = bounds[0]..bounds[1];
                    self.instructions.run(
                        #[inline(always)]
                        || match (sums.factors.is_empty(), sums.is_running) {
                            (true, true) => {
                                self.window::<false, true>(sums, terms, input, window, sum)
                            }
                            (true, false) => {
                                self.window::<false, false>(sums, terms, input, window, sum)
                            }
                            (false, true) => {
                                self.window::<true, true>(sums, terms, input, window, sum)
                            }
                            (false, false) => {
                                self.window::<true, false>(sums, terms, input, window, sum)
                            }
                        },
                    )
                })
        };
        let totals: Vec<_> = output
            .par_chunks_mut(each * WINDOW)
            .enumerate()
            .map(part)
            .collect();
        let mut carry = self.zero;
        for (output, total) in output
            .chunks_mut(each * WINDOW)
            .skip(1)
            .zip(totals)
            .filter(|_| sums.is_running)
        {
            self.add(&mut carry, &total);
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
    fn window<const HAS_FACTORS: bool, const IS_RUNNING: bool>(
        &self,
        sums: &Sums<M::Scalar>,
        terms: Range<usize>,
        input: &[Slot<M::Symbol, N, A>],
        output: &mut [Slot<M::Symbol, N, A>],
        mut sum: Slot<M::Symbol, N, A>,
    ) -> Slot<M::Symbol, N, A> {
        let slot_bytes = const { size_of::<Slot<M::Symbol, N, A>>() };
        // Narrow terms are gathered first, so that their products fill vector lanes.
        let is_batched = HAS_FACTORS && slot_bytes <= 4;
        for start in terms.clone().step_by(BATCH_TERMS) {
            let batch = start..terms.end.min(start + BATCH_TERMS);
            let (sources, places) = (&sums.sources[batch.clone()], &sums.places[batch.clone()]);
            let factors = if HAS_FACTORS {
                &sums.factors[batch.clone()]
            } else {
                &[]
            };
            let ahead = sums
                .sources
                .get(batch.start + LOOKAHEAD..batch.end + LOOKAHEAD)
                .unwrap_or(sources);
            // The next window, whose stores would otherwise miss at random.
            let next = WINDOW + start - terms.start;
            if slot_bytes < LINE_BYTES {
                for slot in (next..next + BATCH_TERMS).step_by(LINE_BYTES / slot_bytes.max(1)) {
                    memory::prefetch(output, slot);
                }
            }
            let mut gathered;
            let mut products: &[_] = &[];
            if is_batched {
                gathered = [self.zero; BATCH_TERMS];
                for (term, source) in gathered.iter_mut().zip(sources) {
                    *term = input[(source & !LAST) as usize];
                }
                for (term, &factor) in gathered.iter_mut().zip(factors) {
                    self.module.scale_lanes(factor, &mut term.1);
                }
                products = &gathered[..sources.len()];
            }
            for index in 0..sources.len() {
                memory::prefetch_whole(input, (ahead[index] & !LAST) as usize);
                if slot_bytes >= LINE_BYTES {
                    memory::prefetch_whole(output, next + index);
                }
                let mut term = if is_batched {
                    products[index]
                } else {
                    input[(sources[index] & !LAST) as usize]
                };
                if HAS_FACTORS && !is_batched {
                    self.module.scale_lanes(factors[index], &mut term.1);
                }
                self.add(&mut sum, &term);
                // Storing every sum costs less than a branch that would miss.
                output[usize::from(places[index])] = sum;
                if !IS_RUNNING && sources[index] >= LAST {
                    sum = self.zero;
                }
            }
        }
        sum
    }

    pub(super) fn blocks(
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
