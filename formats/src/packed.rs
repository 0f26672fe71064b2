//! Vectors as bytes, at a fixed number of bits an element, lowest first.

use crate::{Element, Field, Vector};

/// `count` bits, at most 64, from bit `start` on. Those past the end are zero.
#[inline]
fn bits_at(bytes: &[u8], start: usize, count: usize) -> u64 {
    let rest = bytes.get(start / 8..).unwrap_or_default();
    let window = rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    });
    (u128::from_le_bytes(window) >> (start % 8) & ((1 << count) - 1)) as u64
}

impl Vector {
    /// `len` integers of `bits` bits each. Missing bytes are zero, and the integers may be outside the field.
    #[doc(hidden)]
    pub fn unpack(field: &Field, bytes: &[u8], bits: usize, len: usize) -> Self {
        // Bits, and elements of whole words, are packed already.
        if Self::zeros(field, 0).stored_bits() == bits {
            let words = (0..(len * bits).div_ceil(64)).map(|word| bits_at(bytes, 64 * word, 64));
            return Self::from_words(field, len, words.collect());
        }

        Self::from_fn(field, len, |index| {
            let limb = |limb: usize| match bits.saturating_sub(64 * limb).min(64) {
                0 => 0,
                count => bits_at(bytes, index * bits + 64 * limb, count),
            };
            Element::from_limbs(std::array::from_fn(limb))
        })
    }

    /// Appends the low `bits` bits of each element, and zeros up to a whole byte.
    #[doc(hidden)]
    pub fn pack(&self, bits: usize, bytes: &mut Vec<u8>) {
        let end = bytes.len() + (self.len() * bits).div_ceil(8);
        // Bits, and elements of whole words, are packed already.
        if self.stored_bits() == bits {
            bytes.extend(self.words().iter().flat_map(|word| word.to_le_bytes()));
            return bytes.truncate(end);
        }
        let mut pending = 0u128;
        let mut filled = 0;
        for element in self.iter() {
            for (index, limb) in element
                .limbs()
                .into_iter()
                .take(bits.div_ceil(64))
                .enumerate()
            {
                let count = (bits - 64 * index).min(64);
                pending |= (u128::from(limb) & ((1 << count) - 1)) << filled;
                filled += count;
                if filled >= 64 {
                    bytes.extend((pending as u64).to_le_bytes());
                    pending >>= 64;
                    filled -= 64;
                }
            }
        }
        bytes.extend((pending as u64).to_le_bytes());
        bytes.truncate(end);
    }
}
