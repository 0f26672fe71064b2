//! Replaces each symbol with the sum of those up to it.

use lincirc_formats::Field;
use lincirc_runtime::Randomness;
use serde::Deserialize;

use super::map::{Setting, StageMap, StageSize, Word};
use crate::{
    codes::spectra::{
        Counting, Spectrum,
        exact::{Counts, Recursion},
    },
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
    request::Objective,
};

pub(crate) const NAME: &str = crate::codes::code::PREFIX_SUMS;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PrefixSums {}

impl StageMap for PrefixSums {
    fn output(&self, input: Word, setting: &Setting) -> Result<Word, &'static str> {
        if input.is_permuted && (input.is_scaled || setting.scalars.is_boolean()) {
            Ok(Word::plain(input.length))
        } else {
            Err("its input must have been permuted and scaled")
        }
    }

    fn build(
        &self,
        b: &mut Builder,
        mut word: Vec<Signal>,
        setting: &Setting,
        _: &mut Randomness,
    ) -> Vec<Signal> {
        prefix_sums(b, &mut word, setting.objective);
        word
    }

    fn on_arrays(&self, _: usize, _: &Field, _: &Setting, _: &mut Randomness) -> ArrayMap {
        ArrayMap::PrefixSums
    }

    fn size(&self, Word { length, .. }: Word, setting: &Setting) -> StageSize {
        let length = length as u64;
        if setting.objective == Objective::Gates {
            return StageSize {
                gates: length - 1,
                scalars: 0,
                depth: length - 1,
            };
        }
        let levels = u64::from(length.ilog2());
        StageSize {
            gates: 2 * length - 1 - u64::from(length.count_ones()) - levels,
            scalars: 0,
            // A place takes the depth of its longest span, and one more for each further span.
            depth: (2 * levels)
                .saturating_sub(2)
                .max(levels + u64::from((length - (1 << levels) + 1).ilog2())),
        }
    }

    fn unread_gates(&self, Word { length, .. }: Word, setting: &Setting, samples: u64) -> u64 {
        if setting.objective == Objective::Gates {
            return 0;
        }
        // A gate of the downward sweep serves `span` positions.
        let m = length as f64;
        let unread = |span: f64| (m / (2.0 * span) - 1.0) * libm::exp(-span * samples as f64 / m);
        (0..length.ilog2())
            .map(|level| unread(f64::from(1u32 << level)))
            .sum::<f64>() as u64
    }

    fn spectrum(
        &self,
        before: &Spectrum,
        _: Word,
        _: &Setting,
        counting: &mut Counting,
    ) -> Option<Spectrum> {
        Some(counting.accumulate(before))
    }

    fn exact_spectrum(&self, before: Counts, _: &Setting, recursion: &Recursion<'_>) -> Counts {
        before.accumulated(recursion)
    }

    fn exact_steps(&self, input: Word) -> u64 {
        Counts::steps_of_layer(input.length)
    }
}

/// By a chain, or at depth 2·log2 n after Brent and Kung.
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
        for back in (0..usize::ilog2(span(place))).map(|level| 1 << level) {
            word[place - 1] = b.add(word[place - 1 - back], word[place - 1]);
        }
    }
    for place in (1..=word.len()).filter(|&place| place > span(place)) {
        word[place - 1] = b.add(word[place - 1 - span(place)], word[place - 1]);
    }
}
