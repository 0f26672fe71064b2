//! The accumulate code: repeat, and then several times permute, scale and take prefix sums.

use lincirc_formats::{Field, Port, memory::LOOKAHEAD};
use lincirc_runtime::Randomness;

use crate::{Builder, Graph, Objective, Progress, Signal, Size};

pub(crate) struct AccumulateCode {
    pub(crate) dimension: usize,
    pub(crate) length: usize,
    pub(crate) layers: usize,
    pub(crate) scalars: Field,
    pub(crate) objective: Objective,
}

impl AccumulateCode {
    /// `x ↦ xG`.
    pub(crate) fn encode(
        &self,
        b: &mut Builder,
        x: &[Signal],
        structure: &mut Randomness,
    ) -> Vec<Signal> {
        let mut word: Vec<Signal> = x.iter().copied().cycle().take(self.length).collect();
        for _ in 0..self.layers {
            structure.shuffle(&mut word);
            if !self.scalars.is_boolean() {
                word.iter_mut().for_each(|symbol| {
                    *symbol = b.scale(structure.nonzero_element(&self.scalars), *symbol)
                });
            }
            prefix_sums(b, &mut word, self.objective);
        }
        word
    }

    /// The encoder as a circuit of its own, to be transposed.
    pub(crate) fn encoder(
        &self,
        field: &Field,
        progress: &Progress,
        structure: &mut Randomness,
    ) -> Graph {
        let mut b = Builder::with_capacity(
            field,
            vec![Port::new("x", self.dimension)],
            self.most_gates(),
            progress,
        );
        let x = b.input(0);
        let word = self.encode(&mut b, &x, structure);
        b.finish([("y", word)])
    }

    fn sums(&self) -> usize {
        self.layers * prefix_sum_gates(self.length, self.objective)
    }

    /// With a gate for every scalar, and for the sign of every output.
    fn most_gates(&self) -> usize {
        self.sums()
            + if self.scalars.is_boolean() {
                0
            } else {
                (self.layers + 1) * self.length
            }
    }

    /// The mean number of gates in the last layer that reach none of `samples` uniform positions.
    pub(crate) fn unread_gates(&self, samples: usize) -> usize {
        if self.layers == 0 || self.objective == Objective::Gates {
            return 0;
        }
        // A gate of the downward sweep serves `span` positions.
        let (m, spans) = (
            self.length as f64,
            (0..self.length.ilog2()).map(|level| f64::from(1u32 << level)),
        );
        spans
            .map(|span| (m / (2.0 * span) - 1.0) * libm::exp(-span * samples as f64 / m))
            .sum::<f64>() as usize
    }

    /// At most the depth of the encoder.
    pub(crate) fn depth(&self) -> u64 {
        let sums = if self.objective == Objective::Gates {
            self.length - 1
        } else {
            (2 * self.length.ilog2() as usize).saturating_sub(1)
        };
        (self.layers * (sums + usize::from(self.scalars.order() > 3.into()))) as u64
    }

    /// The mean size of the encoder. The scalars 1 and −1 cost no gate.
    pub(crate) fn size(&self) -> Size {
        let (scalars, signs) = (
            self.layers * self.length,
            if self.scalars.is_binary() { 1 } else { 2 },
        );
        let free = self
            .scalars
            .order()
            .to_u64()
            .map_or(0, |order| signs * scalars as u64 / (order - 1));
        Size::linear(self.sums() + scalars - free as usize)
    }
}

/// Replaces each symbol with the sum of those up to it: by a chain, or at depth 2·log2 n after Brent and Kung.
///
/// Both sweeps go once from left to right, and not level by level, which keeps their wires in the cache.
pub(crate) fn prefix_sums(b: &mut Builder, word: &mut [Signal], objective: Objective) {
    // Counting from 1, place p gets the sum of the last `span(p)` symbols, and then that of all before those.
    let span = |place: usize| {
        if objective == Objective::Gates {
            1
        } else {
            1 << place.trailing_zeros()
        }
    };
    for place in 1..=word.len() {
        b.prefetch(word.get(place + LOOKAHEAD));
        for back in (0..usize::ilog2(span(place))).map(|level| 1 << level) {
            word[place - 1] = b.add(word[place - 1 - back], word[place - 1]);
        }
    }
    for place in (1..=word.len()).filter(|&place| place > span(place)) {
        b.prefetch(word.get(place + LOOKAHEAD));
        word[place - 1] = b.add(word[place - 1 - span(place)], word[place - 1]);
    }
}

fn prefix_sum_gates(length: usize, objective: Objective) -> usize {
    if objective == Objective::Gates {
        length - 1
    } else {
        2 * length - 1 - (length.count_ones() + length.ilog2()) as usize
    }
}
