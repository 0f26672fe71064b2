//! Fields of characteristic 2: a byte an element up to GF(2^8), and two words up to GF(2^128).

use super::{Arithmetic, Element};

/// GF(2^e) for e ≤ 8, F_2 included.
pub(super) struct Binary8 {
    /// The modulus without its leading term, shifted so that this term would be bit 8.
    aligned_modulus: u8,
    shift: u32,
    products: Box<[[u8; 256]; 256]>,
}

impl Binary8 {
    pub(super) fn new(degree: usize, modulus_tail: u8) -> Self {
        let shift = 8 - degree as u32;
        let products = vec![[0; 256]; 256]
            .try_into()
            .expect("the table has 256 rows");
        let mut field = Self {
            aligned_modulus: modulus_tail << shift,
            shift,
            products,
        };
        for a in 0..1 << degree {
            for b in 0..1 << degree {
                field.products[a][b] = field.shift_and_add(a as u8, b as u8);
            }
        }
        field
    }

    #[inline(always)]
    fn shift_and_add(&self, a: u8, b: u8) -> u8 {
        let top_bit = |byte: u8| ((byte as i8) >> 7) as u8;
        let a = a << (self.shift & 7);
        let mut product = 0u8;
        for bit in 0..8 {
            product = (product << 1)
                ^ (top_bit(product) & self.aligned_modulus)
                ^ (top_bit(b << bit) & a);
        }
        product >> (self.shift & 7)
    }
}

impl Arithmetic for Binary8 {
    type Value = u8;

    #[inline(always)]
    fn pack(&self, element: Element) -> u8 {
        element.limbs()[0] as u8
    }

    #[inline(always)]
    fn unpack(&self, value: u8) -> Element {
        u64::from(value).into()
    }

    #[inline(always)]
    fn add(&self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    #[inline(always)]
    fn sub(&self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    #[inline(always)]
    fn mul(&self, a: u8, b: u8) -> u8 {
        self.products[usize::from(a)][usize::from(b)]
    }

    #[inline(always)]
    fn mul_lanes<const N: usize>(&self, a: &[u8; N], b: &mut [u8; N], _: bool) {
        for lane in 0..N {
            b[lane] = self.shift_and_add(a[lane], b[lane]);
        }
    }
}

/// GF(2^e) for e ≤ 128, by carry-less products and Barrett reduction.
///
/// The constants lack their leading term and are shifted so that it would be bit 128, which makes
/// the reduction the same for every degree.
#[derive(Clone, Copy)]
pub(super) struct Binary128 {
    aligned_modulus: u128,
    /// ⌊x^2e / modulus⌋.
    aligned_reciprocal: u128,
    shift: u32,
    #[cfg(target_arch = "x86_64")]
    has_pclmul: bool,
    #[cfg(target_arch = "x86_64")]
    has_wide_pclmul: bool,
}

impl Binary128 {
    pub(super) fn new(degree: usize, modulus_tail: u128) -> Self {
        let shift = 128 - degree as u32;
        let aligned_modulus = modulus_tail << shift;
        let mut remainder = aligned_modulus;
        let mut reciprocal = 0;
        for _ in 0..degree {
            let bit = remainder >> 127;
            reciprocal = reciprocal << 1 | bit;
            remainder = (remainder << 1) ^ (bit * aligned_modulus);
        }
        Self {
            aligned_modulus,
            aligned_reciprocal: reciprocal << shift,
            shift,
            #[cfg(target_arch = "x86_64")]
            has_pclmul: is_x86_feature_detected!("pclmulqdq"),
            #[cfg(target_arch = "x86_64")]
            has_wide_pclmul: is_x86_feature_detected!("vpclmulqdq")
                && is_x86_feature_detected!("avx512bw"),
        }
    }

    #[inline(always)]
    fn mul_with(&self, a: u128, b: u128, word_product: impl Fn(u64, u64) -> u128) -> u128 {
        let wide_product = |a: u128, b: u128| {
            let a0 = a as u64;
            let a1 = (a >> 64) as u64;
            let b0 = b as u64;
            let b1 = (b >> 64) as u64;
            let middle = word_product(a0, b1) ^ word_product(a1, b0);
            (
                word_product(a1, b1) ^ (middle >> 64),
                word_product(a0, b0) ^ (middle << 64),
            )
        };
        let (high, low) = wide_product(a << self.shift, b);
        let quotient = high ^ wide_product(high, self.aligned_reciprocal).0;
        (low ^ wide_product(quotient, self.aligned_modulus).1) >> self.shift
    }

    fn mul_portably(&self, a: u128, b: u128) -> u128 {
        self.mul_with(a, b, |a, b| {
            (0..64).fold(0, |sum, bit| {
                sum ^ (u128::from(a & (b >> bit & 1).wrapping_neg()) << bit)
            })
        })
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "pclmulqdq")]
    #[inline]
    fn mul_with_pclmul(&self, a: u128, b: u128) -> u128 {
        use std::arch::x86_64::{
            _mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_unpackhi_epi64,
        };
        self.mul_with(a, b, |a, b| {
            let product =
                _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
            let high = _mm_cvtsi128_si64(_mm_unpackhi_epi64(product, product));
            u128::from(high as u64) << 64 | u128::from(_mm_cvtsi128_si64(product) as u64)
        })
    }
}

#[cfg(target_arch = "x86_64")]
impl Binary128 {
    /// [`mul_with`](Self::mul_with) on four lanes at a time.
    #[target_feature(enable = "vpclmulqdq,avx512bw")]
    #[allow(unsafe_code, reason = "moves arrays into vector registers")]
    fn mul_fours(&self, a: &[[Words; 4]], b: &mut [[Words; 4]]) {
        use std::{arch::x86_64::*, mem::transmute};
        // SAFETY: both types are 64 bytes, of which every pattern is valid.
        let load = |lanes: [Words; 4]| unsafe { transmute::<[Words; 4], __m512i>(lanes) };
        let up = _mm512_bslli_epi128::<8>;
        let down = _mm512_bsrli_epi128::<8>;
        let xor = _mm512_xor_si512;
        let or = _mm512_or_si512;
        let wide_product = |a, b| {
            let middle = xor(
                _mm512_clmulepi64_epi128::<0x01>(a, b),
                _mm512_clmulepi64_epi128::<0x10>(a, b),
            );
            (
                xor(_mm512_clmulepi64_epi128::<0x11>(a, b), down(middle)),
                xor(_mm512_clmulepi64_epi128::<0x00>(a, b), up(middle)),
            )
        };
        // A shift of 128 bits from those of 64. A count out of range gives zero.
        let shift = i64::from(self.shift);
        let [within, back, beyond] =
            [shift, 64 - shift, shift - 64].map(|count| _mm512_set1_epi64(count));
        let left = _mm512_sllv_epi64;
        let right = _mm512_srlv_epi64;
        let reciprocal = load([split(self.aligned_reciprocal); 4]);
        let modulus = load([split(self.aligned_modulus); 4]);
        for (&a, b) in a.iter().zip(b) {
            let a = load(a);
            let (high, low) = wide_product(
                or(left(a, within), or(right(up(a), back), left(up(a), beyond))),
                load(*b),
            );
            let quotient = xor(high, wide_product(high, reciprocal).0);
            let aligned = xor(low, wide_product(quotient, modulus).1);
            let product = or(
                right(aligned, within),
                or(left(down(aligned), back), right(down(aligned), beyond)),
            );
            // SAFETY: as above.
            *b = unsafe { transmute::<__m512i, [Words; 4]>(product) };
        }
    }
}

/// Two words, low first. Unlike `u128`, they are added in vector registers.
type Words = [u64; 2];

#[inline(always)]
fn join([low, high]: Words) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline(always)]
fn split(value: u128) -> Words {
    [value as u64, (value >> 64) as u64]
}

impl Arithmetic for Binary128 {
    type Value = Words;

    #[inline(always)]
    fn pack(&self, element: Element) -> Words {
        [element.limbs()[0], element.limbs()[1]]
    }

    #[inline(always)]
    fn unpack(&self, [low, high]: Words) -> Element {
        Element::from_limbs([low, high, 0, 0])
    }

    #[inline(always)]
    fn add(&self, a: Words, b: Words) -> Words {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn sub(&self, a: Words, b: Words) -> Words {
        self.add(a, b)
    }

    #[inline(always)]
    #[allow(unsafe_code, reason = "one instruction replaces a loop of 64 shifts")]
    fn mul(&self, a: Words, b: Words) -> Words {
        #[cfg(target_arch = "x86_64")]
        if self.has_pclmul {
            // SAFETY: `new` found the instruction on this processor.
            return split(unsafe { self.mul_with_pclmul(join(a), join(b)) });
        }
        split(self.mul_portably(join(a), join(b)))
    }

    #[inline(always)]
    #[allow(unsafe_code, reason = "four carry-less products an instruction")]
    fn mul_lanes<const N: usize>(&self, a: &[Words; N], b: &mut [Words; N], may_use_avx512: bool) {
        #[cfg(target_arch = "x86_64")]
        if may_use_avx512 && self.has_wide_pclmul && N.is_multiple_of(4) {
            // SAFETY: `new` found the instructions on this processor.
            return unsafe { self.mul_fours(a.as_chunks().0, b.as_chunks_mut().0) };
        }
        let _ = may_use_avx512;
        for lane in 0..N {
            b[lane] = self.mul(a[lane], b[lane]);
        }
    }
}

#[test]
fn each_product_equals_shifting_and_adding() {
    // Modulo x^127 + x + 1, one bit at a time, with none of the code above.
    let times_x = |a: u128| (a << 1) ^ ((a >> 126) * (1 << 127 | 3));
    let plain = |a: u128, b: u128| {
        (0..127)
            .rev()
            .fold(0, |sum, bit| times_x(sum) ^ ((b >> bit & 1) * a))
    };
    let field = Binary128::new(127, 3);
    let mut a = 0x1234_5678_9abc_def0_0fed_cba9_8765_4321;
    for _ in 0..200 {
        let b = plain(a, a) ^ 5;
        assert_eq!(field.mul_portably(a, b), plain(a, b));
        assert_eq!(join(field.mul(split(a), split(b))), plain(a, b));
        a = b;
    }
}
