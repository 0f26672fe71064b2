//! Repeats the word until it fills a length.

use lincirc_formats::Field;
use lincirc_runtime::Randomness;
use serde::Deserialize;

use super::map::{Setting, StageMap, Word};
use crate::{
    codes::MAX_LENGTH,
    codes::spectra::{
        Counting, Spectrum,
        exact::{Counts, Recursion},
        repetition, stretching,
    },
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
};

pub(crate) const NAME: &str = "repeat";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Repeat {
    length: usize,
}

impl StageMap for Repeat {
    fn output(&self, input: Word, _: &Setting) -> Result<Word, &'static str> {
        if !(input.length..=MAX_LENGTH).contains(&self.length) {
            return Err("its length is below that of its input, or past the limit");
        }
        if !input.is_message && !input.is_permuted {
            return Err("its input must be the message, or have been permuted");
        }
        Ok(Word::plain(self.length))
    }

    fn build(
        &self,
        _: &mut Builder,
        word: Vec<Signal>,
        _: &Setting,
        _: &mut Randomness,
    ) -> Vec<Signal> {
        word.into_iter().cycle().take(self.length).collect()
    }

    fn on_arrays(&self, inputs: usize, _: &Field, _: &Setting, _: &mut Randomness) -> ArrayMap {
        let sources = (0..inputs as u32).cycle().take(self.length).collect();
        ArrayMap::Select { sources, inputs }
    }

    fn spectrum(
        &self,
        before: &Spectrum,
        input: Word,
        _: &Setting,
        counting: &mut Counting,
    ) -> Option<Spectrum> {
        if input.is_message {
            Some(repetition::of_messages(input.length, self.length, counting))
        } else {
            Some(stretching::of_permuted(before, self.length, counting))
        }
    }

    fn exact_spectrum(&self, before: Counts, _: &Setting, _: &Recursion<'_>) -> Counts {
        before.repeated(self.length)
    }
}
