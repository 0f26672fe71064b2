//! An outer code for larger fields: each block of the message, as a polynomial, times one with d − 1 roots (outer-code.md).

use lincirc_formats::{Element, Field};
use lincirc_runtime::Randomness;
use serde::Deserialize;

use super::map::{Setting, StageMap, StageSize, Word, blockwise};
use crate::{
    algebra::log::{self, LN_ZERO, ln},
    codes::spectra::{
        BlockWords, Counting, Spectrum,
        exact::{Counts, Recursion},
    },
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
};

pub(crate) const NAME: &str = "reed-solomon";

const MAX_BLOCK: usize = 128;

/// An MDS code: it has `distance − 1` parity checks.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReedSolomon {
    block: usize,
    distance: usize,
}

impl ReedSolomon {
    fn checks(&self) -> usize {
        self.distance - 1
    }

    fn dimension(&self) -> usize {
        self.block - self.checks()
    }

    /// Whether all roots can be 1, which takes no scalings.
    fn has_one_root(&self, field: &Field) -> bool {
        field.characteristic() >= (self.block as u64).into()
    }

    /// The α of the factors `1 − α^i·X`. It is 1 if that will do, and otherwise the first element of an order of at least the block.
    fn ratio(&self, field: &Field) -> Element {
        let has_high_order = |&alpha: &Element| {
            let powers = std::iter::successors(Some(alpha), |&power| Some(field.mul(power, alpha)));
            powers
                .take(self.block - 1)
                .all(|power| power != Element::ONE)
        };
        if self.has_one_root(field) {
            return Element::ONE;
        }
        (2..)
            .map(Element::from)
            .find(has_high_order)
            .expect("the field has a generator")
    }

    /// A support of w symbols holds a subcode of dimension `w − checks`, and so counts `z^(w − checks)`.
    fn words(&self, dimension: usize, z: f64) -> BlockWords {
        let enumerator = |symbols: usize| {
            let length = symbols + self.checks();
            let of_weight = |weight: usize| match weight {
                0 => 0.0,
                _ if weight < self.distance => LN_ZERO,
                _ => {
                    log::choose(length as f64, weight as f64)
                        + (weight - self.checks()) as f64 * ln(z)
                }
            };
            (0..=length).map(of_weight).collect()
        };
        let left = dimension % self.dimension();
        let whole = (enumerator(self.dimension()), dimension / self.dimension());
        BlockWords {
            factors: vec![whole, (enumerator(left), usize::from(left > 0))],
            scale: z,
        }
    }
}

impl StageMap for ReedSolomon {
    fn output(&self, input: Word, setting: &Setting) -> Result<Word, &'static str> {
        if !(2 <= self.distance && self.distance < self.block && self.block <= MAX_BLOCK) {
            return Err(
                "its distance and its block must be from 2 to 128, and the block the larger",
            );
        }
        if !self.has_one_root(&setting.scalars)
            && setting.scalars.order() <= (self.block as u64).into()
        {
            return Err("its block is too long for these scalars");
        }
        if !input.is_message {
            return Err("its input must be the message");
        }
        Ok(Word::plain(
            input
                .length
                .div_ceil(self.dimension())
                .saturating_mul(self.checks())
                .saturating_add(input.length),
        ))
    }

    fn build(
        &self,
        b: &mut Builder,
        word: Vec<Signal>,
        setting: &Setting,
        _: &mut Randomness,
    ) -> Vec<Signal> {
        let ratio = self.ratio(&setting.scalars);
        let mut encoded = Vec::new();
        for message in word.chunks(self.dimension()) {
            let mut coefficients = message.to_vec();
            let mut factor = Element::ONE;
            for _ in 0..self.checks() {
                // Times 1 − factor·X.
                coefficients.push(Signal::ZERO);
                for power in (1..coefficients.len()).rev() {
                    let term = b.scale(factor, coefficients[power - 1]);
                    coefficients[power] = b.sub(coefficients[power], term);
                }
                factor = setting.scalars.mul(factor, ratio);
            }
            encoded.extend(coefficients);
        }
        encoded
    }

    fn on_arrays(
        &self,
        length: usize,
        field: &Field,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> ArrayMap {
        blockwise(self, [self.dimension(), length], field, setting, structure)
    }

    fn size(&self, input: Word, setting: &Setting) -> StageSize {
        let blocks = input.length.div_ceil(self.dimension()) as u64;
        let mut size = StageSize::default();
        for root in 0..self.checks() as u64 {
            let coefficients = input.length as u64 + root * blocks;
            let is_scaled = root > 0 && !self.has_one_root(&setting.scalars);
            size.gates += coefficients - blocks + if is_scaled { coefficients } else { 0 };
            size.depth += 1 + u64::from(is_scaled);
        }
        size
    }

    fn spectrum(
        &self,
        _: &Spectrum,
        input: Word,
        _: &Setting,
        counting: &mut Counting,
    ) -> Option<Spectrum> {
        Some(self.words(input.length, counting.z).spectrum(counting))
    }

    fn exact_spectrum(&self, before: Counts, _: &Setting, recursion: &Recursion<'_>) -> Counts {
        Counts::of_blocks(&self.words(before.length(), recursion.z))
    }
}
