//! The search for the cheapest length and layers whose certificate holds.

use std::collections::HashSet;

use lincirc_formats::Field;

use super::scheme::{Codes, Scheme, Task};
use crate::bounds::{Ensemble, Spectrum, log};

/// The bounds keep binomials of the length in doubles.
pub(super) const MAX_LENGTH: usize = u32::MAX as usize;
pub(super) const MAX_LAYERS: usize = 48;
const LAYER_LADDER: [usize; 15] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36, MAX_LAYERS];
/// Lengths within this share of each other count as equal.
const PRECISION: usize = 4096;

/// A scheme with its certificate.
#[derive(Clone, Debug)]
pub(super) struct Certified {
    pub(super) scheme: Scheme,
    /// The logarithm of the chance that the structure fails.
    pub(super) failure: f64,
    /// The distances of G1 and G2 that the certificate rests on, in blocks where there are any.
    pub(super) distances: Vec<usize>,
}

/// The spectra of G1 and G2, which keeps the work for the last length that it was asked about.
pub(super) struct Spectra<'a> {
    task: &'a Task,
    ensemble: Option<Ensemble>,
    is_exact: bool,
}

impl<'a> Spectra<'a> {
    /// For one field of scalars.
    pub(super) fn new(task: &'a Task) -> Self {
        Self {
            task,
            ensemble: None,
            is_exact: false,
        }
    }

    /// For scalars from F_2, by the exact recursion.
    pub(super) fn exact(task: &'a Task) -> Self {
        Self {
            is_exact: true,
            ..Self::new(task)
        }
    }

    fn each<T>(&mut self, codes: &Codes, get: fn(&mut Ensemble, usize, usize) -> T) -> [T; 2] {
        self.ensemble
            .take_if(|ensemble| ensemble.length() != codes.length);
        let ensemble = self.ensemble.get_or_insert_with(|| match self.is_exact {
            true => Ensemble::exact_binary(codes.length),
            false => Ensemble::new(codes.length, log::order(&codes.scalars)),
        });
        [(self.task.inputs, 0), (self.task.outputs, 1)]
            .map(|(dimension, side)| get(ensemble, dimension, codes.layers[side]))
    }

    pub(super) fn minimal_words(&mut self, codes: &Codes) -> [Spectrum; 2] {
        self.each(codes, Ensemble::minimal_words)
    }

    /// Counts from a subfield say nothing of how many words its extension has.
    pub(super) fn all_words(&mut self, codes: &Codes) -> [Option<Spectrum>; 2] {
        if codes.scalars == self.task.field {
            self.each(codes, Ensemble::all_words)
        } else {
            [None, None]
        }
    }
}

/// A construction whose certificate, by and large, holds from some length on.
pub(super) struct Search<'a, Cost, Certify> {
    pub(super) task: &'a Task,
    pub(super) scalars: &'a Field,
    /// The length is a multiple of this.
    pub(super) block: usize,
    /// About the length that fully random codes would need.
    pub(super) ideal_length: f64,
    /// Only plans that cost less are of interest.
    pub(super) ceiling: u64,
    pub(super) cost: Cost,
    pub(super) certify: Certify,
}

impl<Cost: Fn(&Codes) -> u64, Certify: FnMut(&Codes) -> Option<Certified>>
    Search<'_, Cost, Certify>
{
    /// Finds some plan, shortens it, and then tries other numbers of layers until none is cheaper.
    pub(super) fn run(mut self) -> Option<Certified> {
        let mut best = self
            .first_feasible()
            .map(|(blocks, layers, found)| self.shorten(blocks, layers, found));
        let mut tried: HashSet<[usize; 2]> = best.iter().map(|(layers, _)| *layers).collect();
        loop {
            let [a, b] = best
                .as_ref()
                .map_or([5, 5], |(layers, _)| layers.map(|count| count as isize));
            let steps = [
                (-1, -1),
                (1, 1),
                (-1, 0),
                (0, -1),
                (1, 0),
                (0, 1),
                (-1, 1),
                (1, -1),
                (-2, -2),
                (-3, -3),
                (3, 3),
                (-5, -5),
            ];
            let near = steps
                .into_iter()
                .chain([(0, 0)])
                .map(|(da, db)| [a + da, b + db]);
            let near = near.filter(|layers| {
                layers
                    .iter()
                    .all(|count| (0..=MAX_LAYERS as isize).contains(count))
            });
            let better = near
                .map(|layers| layers.map(|count| count as usize))
                .filter(|&layers| tried.insert(layers))
                .find_map(|layers| {
                    let blocks = self.most_affordable(layers)?;
                    let found = self.attempt(blocks, layers)?;
                    Some(self.shorten(blocks, layers, found))
                });
            match better {
                Some(better) => best = Some(better),
                None => return best.map(|(_, found)| found),
            }
        }
    }

    fn codes(&self, blocks: usize, layers: [usize; 2]) -> Codes {
        Codes {
            length: blocks * self.block,
            layers,
            scalars: self.scalars.clone(),
        }
    }

    fn attempt(&mut self, blocks: usize, layers: [usize; 2]) -> Option<Certified> {
        let codes = self.codes(blocks, layers);
        (self.certify)(&codes)
    }

    fn is_affordable(&self, blocks: usize, layers: [usize; 2]) -> bool {
        blocks <= MAX_LENGTH / self.block && (self.cost)(&self.codes(blocks, layers)) < self.ceiling
    }

    /// No code is shorter than its message. A code of a few symbols can beat a random one, and a longer one cannot.
    fn fewest_blocks(&self) -> usize {
        let (k, r) = (self.task.inputs, self.task.outputs);
        k.max(r)
            .max(if k.min(r) > 16 {
                (0.99 * self.ideal_length) as usize
            } else {
                0
            })
            .div_ceil(self.block)
    }

    fn most_affordable(&self, layers: [usize; 2]) -> Option<usize> {
        let fewest = self.fewest_blocks();
        let most = || {
            log::largest(fewest, MAX_LENGTH / self.block, |blocks| {
                self.is_affordable(blocks + blocks / PRECISION, layers)
            })
        };
        self.is_affordable(fewest, layers).then(most)
    }

    fn first_feasible(&mut self) -> Option<(usize, [usize; 2], Certified)> {
        let start = self
            .fewest_blocks()
            .max((1.06 * self.ideal_length) as usize / self.block);
        // A short message needs room for the security too. Far past that, more length will not help.
        let last = start.saturating_mul(16 + 4096 / self.task.inputs.max(self.task.outputs));
        for blocks in std::iter::successors(Some(start), |&blocks| {
            (blocks < last).then(|| blocks + blocks / 4 + 1)
        }) {
            self.is_affordable(blocks, [0, 0]).then_some(())?;
            for layers in LAYER_LADDER.map(|count| [count; 2]) {
                if !self.is_affordable(blocks, layers) {
                    break;
                }
                if let Some(found) = self.attempt(blocks, layers) {
                    return Some((blocks, layers, found));
                }
            }
        }
        None
    }

    /// Bisects the length below one that holds, and lowers the ceiling to the result.
    fn shorten(
        &mut self,
        mut holds: usize,
        layers: [usize; 2],
        mut found: Certified,
    ) -> ([usize; 2], Certified) {
        let mut fails = self.fewest_blocks() - 1;
        // The certificate jumps where every symbol gains a copy, so a bisection alone would stop just past that.
        let (dimension, block) = (self.task.inputs.max(self.task.outputs), self.block);
        let jump_below = |blocks: usize| (blocks * block / dimension * dimension).div_ceil(block);
        while holds - fails > 1 + holds / PRECISION {
            let middle = (fails * holds).isqrt().clamp(fails + 1, holds - 1);
            let jump = [jump_below(middle), jump_below(holds - 1)]
                .into_iter()
                .find(|&jump| jump > fails && jump < holds);
            let probe = jump.filter(|&jump| 2 * jump > middle).unwrap_or(middle);
            match self.attempt(probe, layers) {
                Some(shorter) => (holds, found) = (probe, shorter),
                None => fails = probe,
            }
        }
        self.ceiling = (self.cost)(&self.codes(holds, layers));
        (layers, found)
    }
}
