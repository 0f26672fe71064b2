//! GF(2) ⊂ GF(4) ⊂ … ⊂ GF(2^32). Each step adjoins u, where u² + u is the top basis element of the field below.

use std::{array::from_fn, sync::LazyLock};

/// The bits of the least field that holds `element`.
pub(super) const fn width(element: u32) -> usize {
    (u32::BITS - element.leading_zeros()).next_power_of_two() as usize
}

/// The product in the field of `bits`, from three in the field below. `tabled` says whether bytes may be looked up.
const fn by_halves(a: u32, b: u32, bits: usize, tabled: bool) -> u32 {
    if bits == 1 || a == 0 || b == 0 {
        return a & b & 1;
    }
    if tabled && bits <= 8 {
        let (powers, logarithms) = &BYTES;
        return powers[logarithms[a as usize] + logarithms[b as usize]];
    }
    let half = bits / 2;
    let mask = (1 << half) - 1;
    let low = by_halves(a & mask, b & mask, half, tabled);
    let high = by_halves(a >> half, b >> half, half, tabled);
    let middle = by_halves((a ^ a >> half) & mask, (b ^ b >> half) & mask, half, tabled);
    (low ^ by_halves(high, 1 << (half - 1), half, tabled)) | (middle ^ low) << half
}

pub(super) const fn mul(a: u32, b: u32) -> u32 {
    by_halves(a, b, width(a | b), true)
}

/// The powers of a generator of GF(256), twice over, and the logarithms.
static BYTES: ([u32; 510], [usize; 256]) = tables_of_bytes();

const fn tables_of_bytes() -> ([u32; 510], [usize; 256]) {
    const GENERATOR: u32 = 18;
    let mut powers = [1; 510];
    let mut logarithms = [0; 256];
    let mut exponent = 1;
    while exponent < 255 {
        let power = by_halves(powers[exponent - 1], GENERATOR, 8, false);
        assert!(power != 1, "it generates all units");
        powers[exponent] = power;
        powers[exponent + 255] = power;
        logarithms[power as usize] = exponent;
        exponent += 1;
    }
    (powers, logarithms)
}

pub(super) fn inverse(unit: u32) -> u32 {
    let (powers, logarithms) = &BYTES;
    match logarithms.get(unit as usize) {
        Some(logarithm) => powers[255 - logarithm],
        None => pow(unit, (1 << width(unit)) - 2),
    }
}

/// The products of a byte with each byte.
pub(super) fn multiples_of_byte(byte: u32) -> &'static [u8; 256] {
    static ROWS: LazyLock<[[u8; 256]; 256]> =
        LazyLock::new(|| from_fn(|a| from_fn(|b| mul(a as u32, b as u32) as u8)));
    &ROWS[byte as usize]
}

pub(super) fn pow(base: u32, exponent: u64) -> u32 {
    let step = |power: u32, bit: u32| {
        mul(
            mul(power, power),
            if exponent >> bit & 1 == 1 { base } else { 1 },
        )
    };
    (0..u64::BITS).rev().fold(1, step)
}

/// Cantor's basis: v_0 = 1, and v_i is the lesser root of v² + v = v_(i−1).
static CANTOR: [u32; 32] = {
    let mut basis = [1u32; 32];
    let mut index = 1;
    while index < 32 {
        // In this tower, v² + v has its highest bit just below that of v.
        let mut rest = basis[index - 1];
        let mut root = 0;
        while rest != 0 {
            let bit = 2 << rest.ilog2();
            root |= bit;
            rest ^= mul(bit, bit) ^ bit;
        }
        basis[index] = root;
        index += 1;
    }
    basis
};

/// ω_i: the sum of Cantor's basis over the bits of i.
pub(super) fn point(index: usize) -> u32 {
    let chosen = CANTOR
        .iter()
        .enumerate()
        .filter(|(bit, _)| index as u64 >> bit & 1 == 1);
    chosen.fold(0, |sum, (_, element)| sum ^ element)
}
