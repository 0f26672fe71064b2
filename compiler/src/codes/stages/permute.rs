//! Permutes the symbols uniformly.

use lincirc_formats::Field;
use lincirc_runtime::Randomness;
use serde::Deserialize;

use super::map::{Setting, StageMap, Word};
use crate::{
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
};

pub(crate) const NAME: &str = "permute";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Permute {}

impl StageMap for Permute {
    fn output(&self, input: Word, _: &Setting) -> Result<Word, &'static str> {
        Ok(Word {
            is_permuted: true,
            ..input
        })
    }

    fn build(
        &self,
        _: &mut Builder,
        mut word: Vec<Signal>,
        _: &Setting,
        structure: &mut Randomness,
    ) -> Vec<Signal> {
        structure.shuffle(&mut word);
        word
    }

    fn on_arrays(
        &self,
        length: usize,
        _: &Field,
        _: &Setting,
        structure: &mut Randomness,
    ) -> ArrayMap {
        ArrayMap::shuffle(length, structure)
    }
}
