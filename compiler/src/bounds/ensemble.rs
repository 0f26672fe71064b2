//! The spectra of all accumulate codes of one length.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{
    layer::Layer,
    log::{self, NEVER, exp, ln},
    spectrum::{Bucket, Piece, Spectrum},
};

/// Stand-ins for q − 1. Small ones are best for light words, and large ones for the bulk.
const STAND_INS: [f64; 4] = [4.0, 16.0, 100.0, 2000.0];

/// The size of field that the spectra behave like, however large the true one is.
pub(crate) fn effective_order(order: f64) -> f64 {
    order.min(2.0 * STAND_INS[STAND_INS.len() - 1])
}

/// One value of z, and the spectra after 0, 1, 2, … layers for each dimension so far.
struct Run {
    z: f64,
    layer: Layer,
    spectra: HashMap<usize, Vec<Spectrum>>,
}

pub(crate) struct Ensemble {
    length: usize,
    order: f64,
    buckets: Vec<Bucket>,
    runs: Vec<Run>,
}

impl Ensemble {
    /// For codes whose scalars come from a field of `order` elements.
    pub(crate) fn new(length: usize, order: f64) -> Self {
        Self::on(length, order, Bucket::cover(length))
    }

    /// The exact recursion over F_2, which takes time quadratic in the length.
    pub(crate) fn exact_binary(length: usize) -> Self {
        Self::on(length, 2.0, Bucket::singletons(length))
    }

    fn on(length: usize, order: f64, buckets: Vec<Bucket>) -> Self {
        let exact = Some(order - 1.0).filter(|&z| z <= 2.0 * STAND_INS[STAND_INS.len() - 1]);
        let values: Vec<f64> = STAND_INS
            .into_iter()
            .filter(|&z| 2.0 * z < order - 1.0)
            .chain(exact)
            .collect();
        let run = |z: f64| Run {
            z,
            layer: Layer::new(length, order, z, &buckets),
            spectra: HashMap::new(),
        };
        Self {
            length,
            order,
            runs: values.into_par_iter().map(run).collect(),
            buckets,
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    fn extend(&mut self, dimension: usize, layers: usize) {
        let (length, buckets) = (self.length, &self.buckets);
        self.runs.par_iter_mut().for_each(|run| {
            let spectra = run
                .spectra
                .entry(dimension)
                .or_insert_with(|| vec![repetition(dimension, length, run.z, buckets)]);
            while spectra.len() <= layers {
                spectra.push(run.layer.apply(&spectra[spectra.len() - 1]));
            }
        });
    }

    /// Counts the words of minimal support, which decide every event that persists when a support shrinks.
    pub(crate) fn minimal_words(&mut self, dimension: usize, layers: usize) -> Spectrum {
        self.extend(dimension, layers);
        let least = |index: usize| {
            let pieces = self
                .runs
                .iter()
                .map(|run| run.spectra[&dimension][layers].pieces[index]);
            pieces
                .min_by(|a, b| a.peak(0.0).total_cmp(&b.peak(0.0)))
                .expect("there is a run")
        };
        Spectrum {
            length: self.length as f64,
            pieces: (0..self.buckets.len()).map(least).collect(),
        }
    }

    /// Counts all words, if the field is small enough for that to be of use.
    pub(crate) fn all_words(&mut self, dimension: usize, layers: usize) -> Option<Spectrum> {
        self.extend(dimension, layers);
        self.runs
            .last()
            .filter(|run| run.z == self.order - 1.0)
            .map(|run| run.spectra[&dimension][layers].clone())
    }
}

/// Before any layer: `u` message symbols, in their copies, count `z^(u−1)`.
pub(super) fn repetition(dimension: usize, length: usize, z: f64, buckets: &[Bucket]) -> Spectrum {
    let (copies, longer) = (length / dimension, length % dimension);
    let classes = [(dimension - longer, copies), (longer, copies + 1)]
        .map(|(symbols, copies)| (symbols as f64, copies as f64));
    let exact = |w: usize| {
        let splits =
            (0..=w / (copies + 1)).filter(|long| (w - long * (copies + 1)).is_multiple_of(copies));
        let count = |long: usize| {
            let (short, long) = (((w - long * (copies + 1)) / copies) as f64, long as f64);
            log::choose(classes[0].0, short)
                + log::choose(classes[1].0, long)
                + (short + long - 1.0) * ln(z)
        };
        [log::sum(&splits.map(count).collect::<Vec<_>>()); 2]
    };
    // N_w ≤ Π(1 + z·x^copies) / (z·x^w), times the chance of the likeliest weight under that tilt.
    let tilted = |bucket: Bucket| {
        let used = |ln_x: f64, copies: f64| 1.0 / (1.0 + exp(-copies * ln_x) / z);
        let mean = |ln_x: f64| {
            classes
                .iter()
                .map(|&(symbols, copies)| symbols * copies * used(ln_x, copies))
                .sum::<f64>()
        };
        let reach = 60.0 / copies as f64;
        let ln_x = log::bisect(-reach, reach, 36, |ln_x| mean(ln_x) < bucket.middle());
        let total: f64 = classes
            .iter()
            .map(|&(symbols, copies)| symbols * log::soft_plus(ln(z) + copies * ln_x))
            .sum();
        let variances = classes
            .map(|(symbols, copies)| symbols * used(ln_x, copies) * (1.0 - used(ln_x, copies)));
        let constant = total - ln(z) + ln(log::peak_probability(variances[0].max(variances[1])));
        bucket.ends().map(|w| constant - w * ln_x)
    };
    let piece = |&bucket: &Bucket| {
        let symbols = (bucket.high as usize / copies).min(dimension);
        let ends = match bucket.high as usize {
            _ if symbols * copies + symbols.min(longer) < bucket.low as usize => [NEVER; 2],
            w if bucket.span() == 0.0 && w <= 2048 => exact(w),
            _ => tilted(bucket),
        };
        Piece {
            bucket,
            ends: ends.map(|end| end + log::rounding_margin(length as f64)),
        }
    };
    Spectrum {
        length: length as f64,
        pieces: buckets.iter().map(piece).collect(),
    }
}
