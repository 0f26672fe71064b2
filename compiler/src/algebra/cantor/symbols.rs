//! Linear combinations of symbols: as gates, as a count of those, and as plain values.

use rustc_hash::FxHashMap;

use super::{scaling, tower};
use crate::{
    algebra::MapShape,
    ir::{Builder, Signal, Size, levels},
};

pub(crate) trait Symbols {
    type Symbol: Clone;

    /// The sum of these multiples, which is zero if there are none.
    fn combine(&mut self, terms: &[(u32, &Self::Symbol)]) -> Self::Symbol;

    fn add(&mut self, a: &Self::Symbol, b: &Self::Symbol) -> Self::Symbol {
        self.combine(&[(1, a), (1, b)])
    }
}

/// The builder should track depths, so that the shallowest bits are added first.
pub(super) struct Gates<'a> {
    pub(super) b: &'a mut Builder,
    bits: usize,
    sums: Vec<Vec<Signal>>,
}

impl<'a> Gates<'a> {
    pub(super) fn new(b: &'a mut Builder, bits: usize) -> Self {
        Self {
            b,
            bits,
            sums: vec![Vec::new(); bits],
        }
    }

    /// The last is filled with zeros.
    pub(super) fn symbols(&self, signals: &[Signal]) -> Vec<Vec<Signal>> {
        signals
            .chunks(self.bits)
            .map(|symbol| Signal::padded(symbol, self.bits))
            .collect()
    }
}

impl Symbols for Gates<'_> {
    type Symbol = Vec<Signal>;

    fn combine(&mut self, terms: &[(u32, &Self::Symbol)]) -> Self::Symbol {
        for &(factor, symbol) in terms {
            scaling::for_each_block(factor, self.bits, |row, column, program| {
                program.add_terms(self.b, &symbol[column..], &mut self.sums[row..]);
            });
        }
        self.sums
            .iter_mut()
            .map(|sum| self.b.sum(sum.drain(..)))
            .collect()
    }
}

/// A symbol is its depth, or `None` for zero.
pub(super) struct Tally {
    bits: usize,
    gates: u64,
    known: FxHashMap<u32, (u64, u64)>,
}

impl Tally {
    /// The size, depth and width of a map on this many symbols.
    pub(super) fn of(
        bits: usize,
        symbols: usize,
        map: impl FnOnce(&mut Self, Vec<Option<u64>>) -> Vec<Option<u64>>,
    ) -> MapShape {
        let mut tally = Self {
            bits,
            gates: 0,
            known: FxHashMap::default(),
        };
        let outputs = map(&mut tally, vec![Some(0); symbols]);
        MapShape {
            size: Size::linear(tally.gates),
            depth: outputs.iter().flatten().copied().max().unwrap_or(0),
            width: outputs.len() as u64 * bits as u64,
        }
    }
}

impl Symbols for Tally {
    type Symbol = Option<u64>;

    fn combine(&mut self, terms: &[(u32, &Self::Symbol)]) -> Self::Symbol {
        let mut deepest = None;
        let mut count = 0usize;
        for &(factor, symbol) in terms.iter().filter(|(factor, _)| *factor != 0) {
            let Some(start) = symbol else { continue };
            let measure = || scaling::measures(factor, self.bits);
            let (gates, depth) = *self.known.entry(factor).or_insert_with(measure);
            // The first term is added to nothing.
            self.gates += gates - if count == 0 { self.bits as u64 } else { 0 };
            // Most rows of a product leave room in their trees for one more term.
            deepest = deepest.max(Some(start + depth.saturating_sub(1)));
            count += 1;
        }
        Some(deepest? + levels(count))
    }
}

pub(super) struct Plain;

impl Symbols for Plain {
    type Symbol = u32;

    fn combine(&mut self, terms: &[(u32, &u32)]) -> u32 {
        terms.iter().fold(0, |sum, &(factor, &symbol)| {
            sum ^ tower::mul(factor, symbol)
        })
    }
}
