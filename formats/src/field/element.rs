//! An element of any field, as a 256-bit integer.

use std::{fmt, str::FromStr};

use ruint::aliases::U256;

use crate::{Error, text::number};

/// A field element, as the integer whose base-p digits are its coefficients.
///
/// It does not know its field: arithmetic goes through [`Field`](crate::Field).
///
/// ```
/// let element: lincirc_formats::Element = "0x1b".parse()?;
/// assert_eq!(element.to_u64(), Some(27));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(pub(crate) U256);

impl Element {
    /// The zero of every field.
    pub const ZERO: Self = Self(U256::ZERO);
    /// The one of every field.
    pub const ONE: Self = Self(U256::ONE);

    /// The integer with these 64-bit limbs, lowest first.
    #[inline]
    pub const fn from_limbs(limbs: [u64; 4]) -> Self {
        Self(U256::from_limbs(limbs))
    }

    /// Its 64-bit limbs, lowest first.
    #[inline]
    pub const fn limbs(self) -> [u64; 4] {
        self.0.into_limbs()
    }

    /// The integer, if it fits.
    #[inline]
    pub fn to_u64(self) -> Option<u64> {
        match self.limbs() {
            [low, 0, 0, 0] => Some(low),
            _ => None,
        }
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    /// Bit `index` of the integer.
    #[inline]
    pub fn bit(self, index: usize) -> bool {
        self.0.bit(index)
    }
}

impl From<u64> for Element {
    #[inline]
    fn from(value: u64) -> Self {
        Self::from_limbs([value, 0, 0, 0])
    }
}

impl FromStr for Element {
    type Err = Error;

    /// Reads a decimal, `0x…` or `0b…` integer below 2^256.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut limbs = [0; 4];
        number::parse(text.trim().as_bytes(), &mut limbs)
            .map_err(|fault| fault.into_error("256 bits"))?;
        Ok(Self::from_limbs(limbs))
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_u64() {
            Some(small) => small.fmt(f),
            None => self.0.fmt(f),
        }
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
