//! Multiplies each symbol by a uniform nonzero scalar.

use lincirc_formats::{Field, Vector};
use lincirc_runtime::Randomness;
use serde::Deserialize;

use super::map::{Setting, StageMap, StageSize, Word};
use crate::{
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
};

pub(crate) const NAME: &str = "scale";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scale {}

impl StageMap for Scale {
    fn output(&self, input: Word, _: &Setting) -> Result<Word, &'static str> {
        Ok(Word {
            is_scaled: true,
            ..input
        })
    }

    fn build(
        &self,
        b: &mut Builder,
        mut word: Vec<Signal>,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> Vec<Signal> {
        for symbol in &mut word {
            *symbol = b.scale(structure.nonzero_element(&setting.scalars), *symbol);
        }
        word
    }

    fn on_arrays(
        &self,
        length: usize,
        field: &Field,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> ArrayMap {
        ArrayMap::Scale(Vector::from_fn(field, length, |_| {
            structure.nonzero_element(&setting.scalars)
        }))
    }

    fn size(&self, input: Word, setting: &Setting) -> StageSize {
        let are_signs = setting.scalars.order() <= 3.into();
        StageSize {
            gates: 0,
            scalars: input.length as u64,
            depth: u64::from(!are_signs),
        }
    }
}
