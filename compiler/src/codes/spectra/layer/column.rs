//! All cells that lead to one bucket of output weights.
//!
//! Nearly all of them are negligible in any one sum. So they are first found roughly, many at a time, and only
//! those that come near the largest term are computed precisely. The sum has the same bits as if all were.

use std::ops::Range;

use lincirc_runtime::InstructionSet;

use super::walk::{Cell, IMPOSSIBLE, Walk};
use crate::{
    algebra::log::{self, LN_ZERO, Rough, most},
    codes::spectra::spectrum::{Bucket, ByField, EXACT_WEIGHTS},
};

/// Enough vectors at a time to hide the latency of a bisection's step.
const LANES: usize = ByField::FILLING;
/// The cells that are passed over together.
const GROUP: usize = 8;

#[inline(always)]
fn lanes<const N: usize>(values: &[f64], start: usize) -> &[f64; N] {
    values[start..]
        .first_chunk()
        .expect("the values are filled up")
}

pub(super) enum Column {
    /// Of a short binary code with a bucket for each weight, whose cells are exact and quick: each one's count.
    Exact(Vec<f64>),
    Tilted(Tilted),
}

pub(super) struct Tilted {
    output: Bucket,
    /// The input buckets that can reach it.
    count: usize,
    ln_x: Vec<f64>,
    at_ends: [Vec<f64>; 2],
    /// For a rough cell, its likeliest returns. For a precise one, not a number.
    returns: Vec<f64>,
}

impl Column {
    pub(super) fn new(walk: &Walk, inputs: &ByField, buckets: usize, output: Bucket) -> Self {
        // Each run of nonzero sums takes at most two terms, unless some stay.
        let light = EXACT_WEIGHTS.min(buckets);
        let count =
            light + inputs.low[light..buckets].partition_point(|&low| low <= 2.0 * output.high);
        let has_single_weights = output.span() == 0.0 && inputs.high[count - 1] == count as f64;
        let exact = (walk.is_binary() && has_single_weights)
            .then(|| walk.short_binary_cells(light + 1..count + 1, output.low));
        match exact.flatten() {
            Some(heavy) => Self::Exact(
                walk.light_cells(output)
                    .map(|cell| cell.at_ends[0])
                    .chain(heavy)
                    .collect(),
            ),
            None => Self::Tilted(Tilted::new(walk, inputs, light..count, output)),
        }
    }

    /// [`log::sum`] over all its cells, at one end of the output bucket. No density is infinite or not a number.
    pub(super) fn sum(
        &mut self,
        walk: &Walk,
        densities: &ByField,
        end: usize,
        scratch: &mut Scratch,
    ) -> f64 {
        match self {
            Self::Exact(cells) => {
                let [_, _, at_weights, _] = densities.first(cells.len());
                scratch.find_near_top(
                    cells.len(),
                    #[inline(always)]
                    |terms| {
                        for ((term, density), cell) in terms.iter_mut().zip(at_weights).zip(&*cells)
                        {
                            *term = density + cell;
                        }
                    },
                );
                log::sum_with_negligible(&scratch.near_top, cells.len())
            }
            Self::Tilted(column) => {
                scratch.find_near_top(
                    column.count,
                    #[inline(always)]
                    |terms| column.rough_terms(densities, end, terms),
                );
                for (index, term) in &mut scratch.near_top {
                    *term = column.precise_term(walk, densities, *index, end);
                }
                log::sum_with_negligible(&scratch.near_top, column.count)
            }
        }
    }
}

impl Tilted {
    fn new(walk: &Walk, inputs: &ByField, heavy: Range<usize>, output: Bucket) -> Self {
        let count = heavy.end;
        let filled = || Vec::with_capacity(count + LANES);
        let mut column = Self {
            output,
            count,
            ln_x: filled(),
            at_ends: [filled(), filled()],
            returns: filled(),
        };
        walk.light_cells(output).for_each(|cell| column.push(cell));
        if walk.is_binary() && output.span() == 0.0 {
            for input in heavy.map(|index| inputs.piece(index).bucket) {
                let [returns] = walk.likeliest_returns([walk.aimed_input(input, output)], output);
                column.push(walk.cell(input, output, returns));
            }
        } else {
            InstructionSet::best().run(
                #[inline(always)]
                || {
                    for start in heavy.step_by(LANES) {
                        column.push_rough(walk, inputs, start);
                    }
                },
            );
        }
        column
    }

    fn push(&mut self, cell: Cell) {
        self.ln_x.push(cell.ln_x);
        self.at_ends[0].push(cell.at_ends[0]);
        self.at_ends[1].push(cell.at_ends[1]);
        self.returns.push(f64::NAN);
    }

    #[inline(always)]
    fn push_rough(&mut self, walk: &Walk, inputs: &ByField, start: usize) {
        let output = self.output;
        let low = lanes::<LANES>(&inputs.low, start);
        let high = lanes::<LANES>(&inputs.high, start);
        let bucket = |lane: usize| Bucket {
            low: low[lane],
            high: high[lane],
        };
        let mut weights = [0.0; LANES];
        for (lane, weight) in weights.iter_mut().enumerate() {
            *weight = walk.aimed_input(bucket(lane), output);
        }
        let returns = walk.likeliest_returns(weights, output);

        let [mut ln_x, mut at_low, mut at_high] = [[0.0; LANES]; 3];
        for lane in 0..LANES {
            let cell = walk.tilted_cell::<Rough>(weights[lane], returns[lane], output);
            let is_impossible = walk.lacks_zeros(bucket(lane), output);
            ln_x[lane] = cell.ln_x;
            at_low[lane] = if is_impossible {
                IMPOSSIBLE.at_ends[0]
            } else {
                cell.at_ends[0]
            };
            at_high[lane] = if is_impossible {
                IMPOSSIBLE.at_ends[1]
            } else {
                cell.at_ends[1]
            };
        }
        self.ln_x.extend_from_slice(&ln_x);
        self.at_ends[0].extend_from_slice(&at_low);
        self.at_ends[1].extend_from_slice(&at_high);
        self.returns.extend_from_slice(&returns);
    }

    fn precise_term(&mut self, walk: &Walk, densities: &ByField, index: usize, end: usize) -> f64 {
        let returns = std::mem::replace(&mut self.returns[index], f64::NAN);
        if !returns.is_nan() {
            let cell = walk.cell(densities.piece(index).bucket, self.output, returns);
            self.ln_x[index] = cell.ln_x;
            self.at_ends[0][index] = cell.at_ends[0];
            self.at_ends[1][index] = cell.at_ends[1];
        }
        densities.piece(index).peak(self.ln_x[index]) + self.at_ends[end][index]
    }

    #[inline(always)]
    fn rough_terms(&self, densities: &ByField, end: usize, terms: &mut [f64]) {
        let count = terms.len();
        let [low, high, at_low, at_high] = densities.first(count);
        let ln_x = &self.ln_x[..count];
        let at_end = &self.at_ends[end][..count];
        for index in 0..count {
            let peak = most(
                at_low[index] - ln_x[index] * low[index],
                at_high[index] - ln_x[index] * high[index],
            );
            terms[index] = peak + at_end[index];
        }
    }
}

/// Buffers that many sums share.
#[derive(Default)]
pub(super) struct Scratch {
    terms: Vec<[f64; GROUP]>,
    /// Each with its place.
    near_top: Vec<(usize, f64)>,
}

impl Scratch {
    /// Of the `count` terms that `fill` gives roughly, lists all that may not be negligible.
    #[inline(always)]
    fn find_near_top(&mut self, count: usize, fill: impl FnOnce(&mut [f64])) {
        let Self { terms, near_top } = self;
        terms.resize(count.div_ceil(GROUP), [0.0; GROUP]);
        terms.as_flattened_mut()[count..].fill(LN_ZERO);
        near_top.clear();
        InstructionSet::best().run(
            #[inline(always)]
            || {
                fill(&mut terms.as_flattened_mut()[..count]);
                let mut tops = [LN_ZERO; GROUP];
                for group in &*terms {
                    for lane in 0..GROUP {
                        tops[lane] = most(tops[lane], group[lane]);
                    }
                }
                let top = tops.into_iter().fold(LN_ZERO, most);
                let floor = most(top - log::NEGLIGIBLE - Rough::MAX_ERROR, f64::MIN);
                // A term that is not a number is kept, and so is computed precisely.
                let is_negligible = |term: f64| term < floor;
                for (index, group) in terms.iter().enumerate() {
                    if group
                        .iter()
                        .fold(false, |any, &term| any | !is_negligible(term))
                    {
                        let places = (GROUP * index..).zip(*group);
                        near_top.extend(places.filter(|&(_, term)| !is_negligible(term)));
                    }
                }
            },
        );
    }
}
