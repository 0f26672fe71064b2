//! The spectra of codes, stage by stage, keeping the work that codes have in common.

use std::sync::Arc;

use lincirc_formats::Field;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    code::Stage,
    encoder::Encoder,
    spectra::{Counting, Grid, Spectrum, repetition, stand_ins},
};
use crate::algebra::log;

/// A way to count the words of codes whose scalars come from one field.
pub(crate) trait Spectra {
    /// The spectrum for each value of z, with whether that is q − 1.
    fn runs(&mut self, code: &Encoder<'_>) -> Vec<(Arc<Spectrum>, bool)>;

    /// Counts the words of minimal support, which decide every event that persists when a support shrinks.
    fn minimal_words(&mut self, code: &Encoder<'_>) -> Spectrum {
        let runs = self.runs(code);
        Spectrum::least(
            &runs
                .iter()
                .map(|(spectrum, _)| &**spectrum)
                .collect::<Vec<_>>(),
        )
    }

    /// Counts all words over the scalars' field, if it is small enough for that to be of use.
    fn all_words(&mut self, code: &Encoder<'_>) -> Option<Spectrum> {
        let (spectrum, _) = self
            .runs(code)
            .into_iter()
            .find(|&(_, counts_all)| counts_all)?;
        Some(Spectrum::clone(&spectrum))
    }
}

/// The first stages of a code, by the number of all but the last of them.
#[derive(PartialEq, Eq, Hash)]
enum Prefix {
    Messages { dimension: usize, bits: Option<u64> },
    Then { before: usize, stage: Stage },
}

/// Bounds on a grid of weights.
pub(crate) struct QuickSpectra {
    grid: Grid,
    numbers: FxHashMap<Prefix, usize>,
    runs: Vec<Run>,
    thinned: Option<Box<Self>>,
}

/// One value of z.
struct Run {
    counting: Counting,
    /// By the number of a prefix.
    known: Vec<Arc<Spectrum>>,
}

impl QuickSpectra {
    pub(crate) fn new(scalars: &Field, grid: Grid, stand_ins: &[f64]) -> Self {
        let run = |&z: &f64| Run {
            counting: Counting::new(log::order(scalars), z, grid),
            known: Vec::new(),
        };
        Self {
            grid,
            numbers: FxHashMap::default(),
            runs: stand_ins.iter().map(run).collect(),
            thinned: None,
        }
    }

    /// At the values of z that are worth trying.
    pub(crate) fn usual(scalars: &Field, grid: Grid) -> Self {
        Self::new(scalars, grid, &stand_ins(log::order(scalars)))
    }

    /// The same on [a few of the buckets](super::spectra::Bucket::thinned), which is no bound.
    pub(crate) fn thinned(&mut self) -> &mut impl Spectra {
        let thinned = |run: &Run| {
            let mut counting = Counting::new(run.counting.order, run.counting.z, self.grid);
            counting.is_thinned = true;
            let known = Vec::new();
            Run { counting, known }
        };
        let spectra = self.thinned.get_or_insert_with(|| {
            Box::new(Self {
                grid: self.grid,
                numbers: FxHashMap::default(),
                runs: self.runs.iter().map(thinned).collect(),
                thinned: None,
            })
        });
        &mut **spectra
    }

    pub(crate) fn grid(&self) -> Grid {
        self.grid
    }

    pub(crate) fn stand_ins(&self) -> Vec<f64> {
        self.runs.iter().map(|run| run.counting.z).collect()
    }

    fn number(&mut self, prefix: Prefix) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(prefix).or_insert(next)
    }
}

impl Spectra for QuickSpectra {
    fn runs(&mut self, code: &Encoder<'_>) -> Vec<(Arc<Spectrum>, bool)> {
        let dimension = code.dimension;
        let mut numbers = vec![self.number(Prefix::Messages {
            dimension,
            bits: code.message_bits,
        })];
        for (index, placed) in code.stages.iter().enumerate() {
            numbers.push(self.number(Prefix::Then {
                before: numbers[index],
                stage: placed.stage.clone(),
            }));
        }

        // New prefixes get their numbers in order, so each is pushed at its own.
        let extend = |Run { counting, known }: &mut Run| {
            if numbers[0] == known.len() {
                known.push(repetition::of_messages(dimension, dimension, counting).into());
            }
            for (placed, pair) in code.stages.iter().zip(numbers.windows(2)) {
                if pair[1] == known.len() {
                    let before = &known[pair[0]];
                    let after = placed
                        .map
                        .spectrum(before, placed.input, &code.setting, counting);
                    let after =
                        after.map(|after| after.capped(code.ln_words().unwrap_or(f64::INFINITY)));
                    known.push(after.map_or_else(|| before.clone(), Arc::new));
                }
            }
            (
                known[numbers[code.stages.len()]].clone(),
                counting.z == counting.order - 1.0,
            )
        };
        match &mut self.runs[..] {
            [only] => vec![extend(only)],
            runs => runs.par_iter_mut().map(extend).collect(),
        }
    }
}
