//! Reed–Solomon codes on the first points of the transform.

use std::ops::Range;

use super::{
    symbols::{Gates, Tally},
    transform,
};
use crate::{
    algebra::{MapShape, Memo},
    ir::{Builder, Signal},
};

/// The values at ω_0 to ω_(length − 1) of the polynomials of degree below `dimension`, over symbols of `bits`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ReedSolomon {
    pub(crate) bits: usize,
    pub(crate) dimension: usize,
    pub(crate) length: usize,
}

impl ReedSolomon {
    pub(crate) fn exists(self) -> bool {
        (1..=self.length).contains(&self.dimension) && self.length as u64 <= 1 << self.bits
    }

    fn points(self) -> Range<usize> {
        0..self.length
    }

    /// From the coefficients to all values.
    pub(crate) fn encode(self, b: &mut Builder, coefficients: &[Signal]) -> Vec<Signal> {
        let mut gates = Gates::new(b, self.bits);
        let coefficients = gates.symbols(coefficients);
        transform::evaluate(&mut gates, &coefficients, &self.points()).concat()
    }

    /// Of [`encode`](Self::encode).
    pub(crate) fn shape(self) -> MapShape {
        static KNOWN: Memo<ReedSolomon, MapShape> = Memo::new();
        KNOWN.get(self, || {
            Tally::of(self.bits, self.dimension, |tally, coefficients| {
                transform::evaluate(tally, &coefficients, &self.points())
            })
        })
    }

    /// From the first `dimension` values to the others.
    pub(crate) fn extend(self, b: &mut Builder, values: &[Signal]) -> Vec<Signal> {
        let mut gates = Gates::new(b, self.bits);
        let values = gates.symbols(values);
        transform::extend(&mut gates, &values, self.length).concat()
    }

    pub(crate) fn extension_shape(self) -> MapShape {
        Tally::of(self.bits, self.dimension, |tally, values| {
            transform::extend(tally, &values, self.length)
        })
    }
}
