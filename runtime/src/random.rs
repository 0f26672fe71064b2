//! Random elements and permutations from ChaCha20.
//!
//! The steps from its output to each kind of value are written here, and are part of the file
//! formats' promise: the same seed gives the same circuit in every release.

use std::{fmt, str::FromStr};

use lincirc_formats::{
    Element, Error, ErrorKind, Field, Metadata, Netlist, Port, Result, Vector, memory,
};
use rand_chacha::{
    ChaCha20Rng,
    rand_core::{Rng, SeedableRng},
};
use sha2::{Digest, Sha256};

/// An integer below 2^256 that randomness is expanded from.
///
/// ```
/// use lincirc_runtime::Seed;
///
/// assert_eq!("0x10".parse::<Seed>()?, Seed::from(16));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Seed(Element);

impl Seed {
    /// A fresh secret seed from the operating system.
    pub fn from_os() -> Result<Self> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes).map_err(|error| {
            Error::new(
                ErrorKind::Io(std::io::ErrorKind::Other),
                format!("the system gives no randomness: {error}"),
            )
        })?;
        Ok(Self::from_bytes(bytes))
    }

    /// The seed that a vector of secret elements stands for: SHA-256 of its packed words.
    pub fn from_vector(secret: &Vector) -> Self {
        let hasher = secret.words().iter().fold(Sha256::new(), |hasher, word| {
            hasher.chain_update(word.to_le_bytes())
        });
        Self::from_bytes(hasher.finalize().into())
    }

    fn from_bytes(bytes: [u8; 32]) -> Self {
        let (words, _) = bytes.as_chunks();
        Self(Element::from_limbs(std::array::from_fn(|index| {
            u64::from_le_bytes(words[index])
        })))
    }
}

impl From<u64> for Seed {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl FromStr for Seed {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(Self)
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Hides the value, since a seed may be a secret.
impl fmt::Debug for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Seed(..)")
    }
}

/// A source of uniform field elements. [`Randomness`] is the usual one.
///
/// ```
/// use lincirc_runtime::{Entropy, Randomness};
///
/// let key = Randomness::from_os()?.uniform(&"65537".parse()?, 12);
/// assert_eq!(key.len(), 12);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub trait Entropy {
    /// `len` independent uniform elements of `field`.
    fn uniform(&mut self, field: &Field, len: usize) -> Vector;

    /// `len` independent uniform elements that are not zero.
    fn nonzero(&mut self, field: &Field, len: usize) -> Vector {
        let mut vector = self.uniform(field, len);
        for index in 0..len {
            while vector.get(index).is_zero() {
                vector.set(index, self.uniform(field, 1).get(0));
            }
        }
        vector
    }

    /// A uniform value for a port of `netlist`. A lowered netlist gets the bits of uniform, reduced elements.
    fn value_for(&mut self, netlist: &Netlist, port: &Port) -> Vector {
        self.value_in(netlist.field(), netlist.metadata(), port)
    }

    /// The same, for any circuit over `field` that has this metadata.
    #[doc(hidden)]
    fn value_in(&mut self, field: &Field, metadata: &Metadata, port: &Port) -> Vector {
        match metadata.lowered_field_of(&port.name) {
            Some(original)
                if field.is_boolean() && port.width.is_multiple_of(original.lowered_bits()) =>
            {
                self.uniform(original, port.width / original.lowered_bits())
                    .to_lowered(original)
            }
            _ => self.uniform(field, port.width),
        }
    }
}

/// A ChaCha20 stream.
///
/// ```
/// let roll = || lincirc_runtime::Randomness::new(7.into(), "dice").below(6);
/// assert_eq!(roll(), roll());
/// ```
pub struct Randomness(ChaCha20Rng);

impl Randomness {
    /// The stream of `seed` for one `purpose`. Streams for different purposes are independent.
    pub fn new(seed: Seed, purpose: &str) -> Self {
        let hasher = seed.0.limbs().iter().fold(Sha256::new(), |hasher, limb| {
            hasher.chain_update(limb.to_le_bytes())
        });
        Self(ChaCha20Rng::from_seed(
            hasher.chain_update(purpose).finalize().into(),
        ))
    }

    /// A stream with a fresh secret seed from the operating system.
    pub fn from_os() -> Result<Self> {
        Ok(Self::new(Seed::from_os()?, ""))
    }

    /// A uniform number below `bound`.
    ///
    /// # Panics
    /// If `bound` is 0 or above `u32::MAX`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = u32::try_from(bound)
            .ok()
            .filter(|&bound| bound > 0)
            .expect("the bound is in range");
        // Lemire's method: the high half of a product, without the few low halves that would bias it.
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as usize;
            }
        }
    }

    /// Permutes `items` uniformly, by the Fisher–Yates shuffle.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        // Drawn some steps ahead, so that the items can be fetched meanwhile.
        let mut places = [0; memory::LOOKAHEAD];
        for end in (2..=items.len()).rev().step_by(places.len()) {
            let lasts = (end.saturating_sub(places.len()).max(1)..end).rev();
            for (place, last) in places.iter_mut().zip(lasts.clone()) {
                *place = self.below(last + 1);
                memory::prefetch(items, *place);
            }
            lasts
                .zip(places)
                .for_each(|(last, place)| items.swap(last, place));
        }
    }

    /// A uniform element, by rejection from integers of the field's bit length.
    pub fn element(&mut self, field: &Field) -> Element {
        let bits = field.bits();
        loop {
            let limb = |index: usize| match bits.saturating_sub(64 * index).min(64) {
                0 => 0,
                wanted => self.0.next_u64() >> (64 - wanted),
            };
            let candidate = Element::from_limbs(std::array::from_fn(limb));
            if field.contains(candidate) {
                return candidate;
            }
        }
    }

    /// A uniform element that is not zero.
    pub fn nonzero_element(&mut self, field: &Field) -> Element {
        loop {
            let candidate = self.element(field);
            if !candidate.is_zero() {
                return candidate;
            }
        }
    }
}

impl Entropy for Randomness {
    fn uniform(&mut self, field: &Field, len: usize) -> Vector {
        if field.is_boolean() {
            Vector::from_bits(
                len,
                (0..len.div_ceil(64)).map(|_| self.0.next_u64()).collect(),
            )
        } else {
            Vector::from_fn(field, len, |_| self.element(field))
        }
    }
}
