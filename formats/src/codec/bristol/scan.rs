//! The fast path of the reader: a line of XOR, AND or INV in strict form, eight digits at a time.
//!
//! It gives up on anything else, and the lenient reader takes that line.

use super::{Kind, Line};

/// More than the longest strict line, plus a word to read past it.
pub(super) const WINDOW: usize = 64;

#[inline(always)]
fn word_at(window: &[u8; WINDOW], at: usize) -> u64 {
    window[at.min(WINDOW - 8)..]
        .first_chunk()
        .map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// The value of up to eight digits, which are the low `count` bytes of `digits`.
#[inline(always)]
fn combine(digits: u64, count: u32) -> u64 {
    let aligned = digits << (64 - 8 * count);
    let pairs = (aligned.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    quads.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// A number of up to nine digits and the space after it.
#[inline(always)]
fn number(window: &[u8; WINDOW], at: &mut usize) -> Option<u64> {
    const ONES: u64 = u64::MAX / 255;
    let digits = word_at(window, *at) ^ (ONES * u64::from(b'0'));
    let not_digits = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80);
    let count = not_digits.trailing_zeros() / 8;
    let mut value = combine(digits, (count > 0).then_some(count)?);
    *at += count as usize;
    if window[*at % WINDOW] != b' ' {
        let ninth = window[*at % WINDOW].wrapping_sub(b'0');
        if ninth >= 10 || window[(*at + 1) % WINDOW] != b' ' {
            return None;
        }
        value = 10 * value + u64::from(ninth);
        *at += 1;
    }
    *at += 1;
    Some(value)
}

/// The line at the start of `window`, and its length with its ending.
#[inline(always)]
pub(super) fn strict_line(window: &[u8; WINDOW]) -> Option<(Line, usize)> {
    let binary = window[..4] == *b"2 1 ";
    if !binary && window[..4] != *b"1 1 " {
        return None;
    }
    let mut at = 4;
    let a = number(window, &mut at)?;
    let b = if binary { number(window, &mut at)? } else { a };
    let out = number(window, &mut at)?;
    let tail = word_at(window, at);
    let is = |name: &[u8; 4]| tail as u32 & 0x00ff_ffff == u32::from_le_bytes(*name);
    let xor = is(b"XOR\0");
    let and = is(b"AND\0");
    let is_known = if binary { xor | and } else { is(b"INV\0") };
    if !is_known {
        return None;
    }
    let kind = if binary {
        std::hint::select_unpredictable(and, Kind::And, Kind::Xor)
    } else {
        Kind::Inv
    };
    let length = match (tail >> 24) as u16 {
        ending if ending as u8 == b'\n' => at + 4,
        ending if ending == u16::from_le_bytes(*b"\r\n") => at + 5,
        _ => return None,
    };
    Some((Line { kind, a, b, out }, length))
}
