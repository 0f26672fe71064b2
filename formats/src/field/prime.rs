//! Odd prime fields in Montgomery form, at three widths. The two narrow ones do not branch.

use ruint::aliases::U256;

use super::{Arithmetic, Element};

/// The inverse of an odd number modulo 2^64. Each Newton step doubles the correct bits.
fn inverse_mod_word(odd: u64) -> u64 {
    (0..6).fold(1, |x: u64, _| {
        x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))
    })
}

/// `2^(2·bits) mod p`, by which a product takes an integer into Montgomery form.
fn radix_squared(p: U256, bits: u32) -> U256 {
    U256::from(2).pow_mod(U256::from(2 * bits), p)
}

/// A prime below 2^31, so that a sum of two elements fits in 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Prime31 {
    p: u32,
    inverse: u32,
    radix_squared: u32,
}

impl Prime31 {
    pub(super) fn new(p: u32) -> Self {
        Self {
            p,
            inverse: inverse_mod_word(p.into()) as u32,
            radix_squared: radix_squared(U256::from(p), 32).to(),
        }
    }
}

impl Arithmetic for Prime31 {
    type Value = u32;

    #[inline(always)]
    fn pack(&self, element: Element) -> u32 {
        element.limbs()[0] as u32
    }

    #[inline(always)]
    fn unpack(&self, value: u32) -> Element {
        u64::from(value).into()
    }

    #[inline(always)]
    fn add(&self, a: u32, b: u32) -> u32 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.p))
    }

    #[inline(always)]
    fn sub(&self, a: u32, b: u32) -> u32 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.p))
    }

    #[inline(always)]
    fn mul(&self, a: u32, b: u32) -> u32 {
        let product = u64::from(a) * u64::from(b);
        let multiple = u64::from((product as u32).wrapping_mul(self.inverse)) * u64::from(self.p);
        self.sub((product >> 32) as u32, (multiple >> 32) as u32)
    }

    #[inline(always)]
    fn import(&self, element: Element) -> u32 {
        self.mul(self.pack(element), self.radix_squared)
    }

    #[inline(always)]
    fn export(&self, value: u32) -> Element {
        self.unpack(self.mul(value, 1))
    }
}

/// A prime below 2^64.
#[derive(Clone, Copy)]
pub(super) struct Prime64 {
    p: u64,
    inverse: u64,
    radix_squared: u64,
    /// All ones. As a constant, it would let the compiler see a 128-bit product, for which there is no vector instruction.
    low_half: u32,
}

impl Prime64 {
    pub(super) fn new(p: u64) -> Self {
        Self {
            p,
            inverse: inverse_mod_word(p),
            radix_squared: radix_squared(U256::from(p), 64).to(),
            low_half: u32::MAX,
        }
    }
}

impl Arithmetic for Prime64 {
    type Value = u64;

    #[inline(always)]
    fn pack(&self, element: Element) -> u64 {
        element.limbs()[0]
    }

    #[inline(always)]
    fn unpack(&self, value: u64) -> Element {
        value.into()
    }

    #[inline(always)]
    fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p.wrapping_sub(b))
    }

    #[inline(always)]
    fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
            .wrapping_add(std::hint::select_unpredictable(a < b, self.p, 0))
    }

    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.p);
        self.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline(always)]
    fn import(&self, element: Element) -> u64 {
        self.mul(self.pack(element), self.radix_squared)
    }

    #[inline(always)]
    fn export(&self, value: u64) -> Element {
        self.unpack(self.mul(value, 1))
    }

    #[inline(always)]
    fn mul_lanes<const N: usize>(&self, a: &[u64; N], b: &mut [u64; N], _: bool) {
        for lane in 0..N {
            let multiplier = a[lane].wrapping_mul(b[lane]).wrapping_mul(self.inverse);
            b[lane] = self.sub(
                high_product(a[lane], b[lane], self.low_half),
                high_product(multiplier, self.p, self.low_half),
            );
        }
    }
}

/// The high word of `a·b` from 32-bit halves, which is all that vector units multiply.
#[inline(always)]
fn high_product(a: u64, b: u64, low_half: u32) -> u64 {
    let low = u64::from(low_half);
    let a0 = a & low;
    let a1 = a >> 32;
    let b0 = b & low;
    let b1 = b >> 32;
    let first = a1 * b0 + ((a0 * b0) >> 32);
    let second = a0 * b1 + (first & low);
    a1 * b1 + (first >> 32) + (second >> 32)
}

/// A prime below 2^256.
#[derive(Clone, Copy)]
pub(super) struct Prime256 {
    p: U256,
    negated_inverse: u64,
    radix_squared: U256,
}

impl Prime256 {
    pub(super) fn new(p: U256) -> Self {
        let negated_inverse = inverse_mod_word(p.as_limbs()[0]).wrapping_neg();
        Self {
            p,
            negated_inverse,
            radix_squared: radix_squared(p, 256),
        }
    }
}

impl Arithmetic for Prime256 {
    type Value = U256;

    #[inline(always)]
    fn pack(&self, element: Element) -> U256 {
        element.0
    }

    #[inline(always)]
    fn unpack(&self, value: U256) -> Element {
        Element(value)
    }

    #[inline]
    fn add(&self, a: U256, b: U256) -> U256 {
        self.sub(a, self.p.wrapping_sub(b))
    }

    #[inline]
    fn sub(&self, a: U256, b: U256) -> U256 {
        let (difference, borrowed) = a.overflowing_sub(b);
        if borrowed {
            difference.wrapping_add(self.p)
        } else {
            difference
        }
    }

    fn mul(&self, a: U256, b: U256) -> U256 {
        a.mul_redc(b, self.p, self.negated_inverse)
    }

    fn import(&self, element: Element) -> U256 {
        self.mul(element.0, self.radix_squared)
    }

    fn export(&self, value: U256) -> Element {
        Element(self.mul(value, U256::ONE))
    }
}
