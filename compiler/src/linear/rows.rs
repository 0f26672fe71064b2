//! Takes rows through a program: into the lanes of a buffer, pass by pass, and out again.

use std::{any::Any, mem, ops::Range};

use lincirc_formats::{Result, limits, memory};
use rayon::prelude::*;

use super::{
    Module,
    kernel::{Alignment, Lanes, Slot, share_of},
    program::{Pass, Program},
};

/// Rows go into lanes this many symbols at a time, which stay in the first-level cache.
const TILE: usize = 128;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct HalfLine;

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
        let lanes = Lanes::<M, N, A>::new(self.module);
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
