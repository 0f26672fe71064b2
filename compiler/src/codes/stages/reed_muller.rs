//! An outer code for small fields: each block of the message under the recursion (u | u+v) (outer-code.md).

use lincirc_formats::{Element, Field, Vector};
use lincirc_runtime::Randomness;
use ruint::aliases::U256;
use serde::Deserialize;

use super::map::{Setting, StageMap, StageSize, Word, blockwise};
use crate::{
    algebra::Memo,
    algebra::log::{self, ln},
    codes::spectra::{
        BlockWords, Counting, Spectrum,
        exact::{Counts, Recursion},
    },
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
};

pub(crate) const NAME: &str = "reed-muller";

/// The words of a dual code are listed one by one: this many over F_2, where that is quick, and this many otherwise.
const MAX_BINARY_DUAL_WORDS: u64 = 1 << 22;
const MAX_DUAL_WORDS: u64 = 1 << 15;
/// The sums of MacWilliams's identity must fit in 256 bits, with their signs.
const MAX_SUM_BITS: usize = 250;
const MAX_BLOCK: usize = 128;

/// Both are powers of 2.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReedMuller {
    block: usize,
    distance: usize,
}

impl ReedMuller {
    /// The codes of u and of v.
    fn halves(self) -> [Self; 2] {
        [self.distance / 2, self.distance].map(|distance| Self {
            block: self.block / 2,
            distance,
        })
    }

    fn dimension(self) -> usize {
        match self.distance {
            1 => self.block,
            _ if self.distance == self.block => 1,
            _ => self.halves().map(Self::dimension).iter().sum(),
        }
    }

    fn gates(self) -> usize {
        if self.distance == 1 || self.distance == self.block {
            return 0;
        }
        self.block / 2 + self.halves().map(Self::gates).iter().sum::<usize>()
    }

    fn encode(self, b: &mut Builder, message: &[Signal]) -> Vec<Signal> {
        if self.distance == 1 || self.distance == self.block {
            return message.iter().copied().cycle().take(self.block).collect();
        }
        let [for_u, for_v] = self.halves();
        let (first, second) = message.split_at(for_u.dimension());
        let u = for_u.encode(b, first);
        let v = for_v.encode(b, second);
        let sum = b.add_each(&u, &v);
        [u, sum].concat()
    }

    /// The codes of a message's blocks, with how many each has. What is left over gets the shortest code that takes it.
    fn blocks(self, dimension: usize) -> Vec<(Self, usize)> {
        let left = dimension % self.dimension();
        let mut last = Self {
            block: self.distance,
            ..self
        };
        while last.dimension() < left {
            last.block *= 2;
        }
        let both = [
            (self, dimension / self.dimension()),
            (last, usize::from(left > 0)),
        ];
        both.into_iter().filter(|&(_, count)| count > 0).collect()
    }

    fn total(self, dimension: usize, of_block: impl Fn(Self) -> usize) -> u64 {
        self.blocks(dimension)
            .into_iter()
            .map(|(code, count)| of_block(code) as u64 * count as u64)
            .sum()
    }

    fn can_be_counted(self, field: &Field) -> bool {
        let checks = self.block - self.dimension();
        let most = if field.is_boolean() {
            MAX_BINARY_DUAL_WORDS
        } else {
            MAX_DUAL_WORDS
        };
        let Some(order) = field.order().to_u64().filter(|&order| order <= most) else {
            return false;
        };
        let fits = (self.block + checks) as f64 * ln(order as f64) <= MAX_SUM_BITS as f64 * ln(2.0);
        fits && order
            .checked_pow(checks as u32)
            .is_some_and(|words| words <= most)
    }

    /// How many words of each weight the dual has. Up to signs, it is spanned by the monomials of degree below log2 d.
    fn dual_weights(self, field: &Field) -> Vec<u64> {
        fn tally(field: &Field, rows: &[Vector], word: &mut Vector, counts: &mut [u64]) {
            let Some((row, rest)) = rows.split_first() else {
                return counts[word.weight()] += 1;
            };
            let order = field.order().to_u64().expect("the field is small");
            for factor in 1..=order {
                tally(field, rest, word, counts);
                word.add_scaled(
                    field,
                    field.sub((factor % order).into(), (factor - 1).into()),
                    row,
                );
            }
        }
        let monomials =
            (0..self.block).filter(|variables| variables.count_ones() < self.distance.ilog2());
        let values = |variables: usize| {
            Vector::from_fn(field, self.block, |point| {
                u64::from(point & variables == variables).into()
            })
        };
        let rows: Vec<Vector> = monomials.map(values).collect();
        let mut counts = vec![0; self.block + 1];
        if field.is_boolean() {
            tally_bits(&rows, &mut counts);
        } else {
            tally(
                field,
                &rows,
                &mut Vector::zeros(field, self.block),
                &mut counts,
            );
        }
        counts
    }

    /// MacWilliams: `Σ_i B_i·(1 − x)^i·(1 + (q−1)·x)^(n−i) / Σ B_i`, in whole numbers modulo 2^256.
    fn count_words(self, field: &Field) -> Vec<f64> {
        let nonzeros = U256::from_limbs(field.order().limbs()) - U256::ONE;
        let dual = self.dual_weights(field);
        let mut sums = vec![U256::ZERO; self.block + 1];
        for (weight, &words) in dual.iter().enumerate().filter(|&(_, &words)| words > 0) {
            let mut product = vec![U256::ZERO; self.block + 1];
            product[0] = U256::from(words);
            for place in 0..self.block {
                let factor = if place < weight { U256::MAX } else { nonzeros };
                for power in (0..=place).rev() {
                    product[power + 1] =
                        product[power + 1].wrapping_add(product[power].wrapping_mul(factor));
                }
            }
            for (sum, term) in sums.iter_mut().zip(product) {
                *sum = sum.wrapping_add(term);
            }
        }
        let dual_words = U256::from(dual.iter().sum::<u64>());
        sums.into_iter()
            .map(|sum| {
                ln(log::to_f64(Element::from_limbs(
                    (sum / dual_words).into_limbs(),
                )))
            })
            .collect()
    }

    /// The logarithm of the number of words of each weight.
    fn enumerator(self, field: &Field) -> Vec<f64> {
        static KNOWN: Memo<(ReedMuller, Field), Vec<f64>> = Memo::new();
        KNOWN.get((self, field.clone()), || self.count_words(field))
    }

    /// It counts all words, which bounds the minimal ones at any z.
    fn words(self, dimension: usize, field: &Field) -> BlockWords {
        let factors = self
            .blocks(dimension)
            .into_iter()
            .map(|(code, count)| (code.enumerator(field), count));
        BlockWords {
            factors: factors.collect(),
            scale: log::order(field) - 1.0,
        }
    }
}

/// Counts the sums of rows of at most 128 bits by weight. In Gray's order, each differs from the last by one row.
fn tally_bits(rows: &[Vector], counts: &mut [u64]) {
    let packed = |row: &Vector| u128::from(row.word_from(64)) << 64 | u128::from(row.word_from(0));
    let rows: Vec<u128> = rows.iter().map(packed).collect();
    let mut word = 0;
    counts[0] += 1;
    for step in 1u64..1 << rows.len() {
        word ^= rows[step.trailing_zeros() as usize];
        counts[word.count_ones() as usize] += 1;
    }
}

impl StageMap for ReedMuller {
    fn output(&self, input: Word, setting: &Setting) -> Result<Word, &'static str> {
        let are_powers = self.block.is_power_of_two() && self.distance.is_power_of_two();
        if !(are_powers
            && 2 <= self.distance
            && self.distance < self.block
            && self.block <= MAX_BLOCK)
        {
            return Err(
                "its distance and its block must be powers of 2, from 2 to 128, and the block the larger",
            );
        }
        if !self.can_be_counted(&setting.scalars) {
            return Err("over these scalars it has too many words to count");
        }
        if !input.is_message {
            return Err("its input must be the message");
        }
        let length = self.total(input.length, |code| code.block);
        Ok(Word::plain(length.try_into().unwrap_or(usize::MAX)))
    }

    fn build(
        &self,
        b: &mut Builder,
        word: Vec<Signal>,
        _: &Setting,
        _: &mut Randomness,
    ) -> Vec<Signal> {
        let mut symbols = word.iter().copied().chain(std::iter::repeat(Signal::ZERO));
        let mut encoded = Vec::new();
        for (code, count) in self.blocks(word.len()) {
            for _ in 0..count {
                let message: Vec<Signal> = symbols.by_ref().take(code.dimension()).collect();
                encoded.extend(code.encode(b, &message));
            }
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

    fn size(&self, input: Word, _: &Setting) -> StageSize {
        StageSize {
            gates: self.total(input.length, Self::gates),
            scalars: 0,
            depth: u64::from(self.block.ilog2()) - 1,
        }
    }

    fn spectrum(
        &self,
        _: &Spectrum,
        input: Word,
        setting: &Setting,
        counting: &mut Counting,
    ) -> Option<Spectrum> {
        Some(
            self.words(input.length, &setting.scalars)
                .spectrum(counting),
        )
    }

    fn exact_spectrum(&self, before: Counts, setting: &Setting, _: &Recursion<'_>) -> Counts {
        Counts::of_blocks(&self.words(before.length(), &setting.scalars))
    }
}
