//! Unsigned integers of any length. Faults never quote the number, which may be a secret.

use crate::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Empty,
    TooLarge,
    Negative,
    Scientific,
    Separator,
    BareHex,
    LongDecimal,
    NotANumber,
}

/// Decimal conversion takes quadratic time.
const MAX_DECIMAL_DIGITS: usize = 400_000;

impl Fault {
    /// `room` says what the number had to fit in.
    pub(crate) fn into_error(self, room: &str) -> Error {
        let too_large = format!("the number does not fit in {room}");
        let (cause, remedy) = match self {
            Self::Empty => ("a number is missing", "fill it in"),
            Self::TooLarge => (
                too_large.as_str(),
                "check that it is meant for this port and field",
            ),
            Self::Negative => (
                "the number is negative",
                "give the element from 0 up: over F_p, -1 is p-1",
            ),
            Self::Scientific => (
                "the number is in scientific notation, and is no integer or may have been rounded",
                "write all its digits, or write it as 0x…; in a spreadsheet, format the column as text first",
            ),
            Self::Separator => (
                "the number has a decimal point or a thousands separator",
                "write a whole number with digits only",
            ),
            Self::BareHex => (
                "the number has hexadecimal digits but no prefix",
                "put 0x before it",
            ),
            Self::LongDecimal => (
                "the decimal number has more than 400000 digits",
                "write it as 0x…",
            ),
            Self::NotANumber => (
                "this is not a number",
                "write it in decimal, or as 0x… or 0b…",
            ),
        };
        ErrorKind::Value.error(cause, remedy)
    }
}

/// Each byte's value as a hexadecimal digit, or 0xff.
const DIGIT_VALUES: [u8; 256] = {
    let mut values = [0xff; 256];
    let mut digit = 0;
    while digit < 16 {
        values[b"0123456789abcdef"[digit] as usize] = digit as u8;
        values[b"0123456789ABCDEF"[digit] as usize] = digit as u8;
        digit += 1;
    }
    values
};

/// Reads a decimal, `0x…` or `0b…` number into `limbs`, which start as zero and are lowest first.
pub(crate) fn parse(text: &[u8], limbs: &mut [u64]) -> Result<(), Fault> {
    match text {
        [] => Err(Fault::Empty),
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => parse_bits::<4>(digits, limbs),
        [b'0', b'b' | b'B', digits @ ..] if !digits.is_empty() => parse_bits::<1>(digits, limbs),
        _ => {
            let unsigned = text.strip_prefix(b"+").unwrap_or(text);
            if is_digits(unsigned) {
                return parse_decimal(unsigned, limbs);
            }
            parse_decimal(
                &exact_integer(unsigned).ok_or_else(|| diagnose(text))?,
                limbs,
            )
        }
    }
}

fn is_digits(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// From here on a double lacks some integers, so one in scientific notation may have been rounded.
const EXACT_IN_A_DOUBLE: u64 = 1 << 53;
/// No usual format shows a number below 10^6 with one digit unless that is all of it.
const SHORT_EXPONENT: usize = 5;

/// The digits of a number such as `5.0` or `1.50e+01`, if it is beyond doubt an integer, and which.
fn exact_integer(text: &[u8]) -> Option<Vec<u8>> {
    let text = std::str::from_utf8(text).ok()?;
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(usize::from(exponent.parse::<u8>().ok()?))),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let may_be_hexadecimal = text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let may_be_thousands =
        exponent.is_none() && fraction.len() == 3 && whole.len() <= 3 && whole != "0";
    if !is_digits(whole.as_bytes()) || may_be_hexadecimal || may_be_thousands {
        return None;
    }

    let shift = exponent.unwrap_or(0);
    let (shifted, rest) = fraction.split_at_checked(shift.min(fraction.len()))?;
    let has_all_digits = shifted.len() == shift || (mantissa.len() == 1 && shift <= SHORT_EXPONENT);
    let digits = format!("{whole}{shifted:0<shift$}");
    // Tools print their floats with an exponent or with many zeros, and spreadsheets any number with up to two.
    let was_a_double = exponent.is_some() || !(1..=2).contains(&fraction.len());
    let is_exact = !was_a_double
        || digits
            .parse::<u64>()
            .is_ok_and(|value| value < EXACT_IN_A_DOUBLE);
    let is_integer = is_digits(digits.as_bytes()) && rest.bytes().all(|byte| byte == b'0');
    (has_all_digits && is_exact && is_integer).then(|| digits.into_bytes())
}

fn parse_bits<const BITS: usize>(digits: &[u8], limbs: &mut [u64]) -> Result<(), Fault> {
    for (index, chunk) in digits.rchunks(64 / BITS).enumerate() {
        let step = |(limb, seen): (u64, u8), &digit: &u8| {
            let value = DIGIT_VALUES[usize::from(digit)];
            (limb << BITS | u64::from(value), seen | value)
        };
        // A known length unrolls the loop, which is most of the time of reading a batch.
        let (limb, seen) = match <&[u8; 16]>::try_from(chunk) {
            Ok(whole) => whole.iter().fold((0, 0), step),
            Err(_) => chunk.iter().fold((0, 0), step),
        };
        match limbs.get_mut(index) {
            _ if seen >> BITS != 0 => return Err(Fault::NotANumber),
            Some(target) => *target = limb,
            None if limb != 0 => return Err(Fault::TooLarge),
            None => {}
        }
    }
    Ok(())
}

fn parse_decimal(digits: &[u8], limbs: &mut [u64]) -> Result<(), Fault> {
    if digits.len() > MAX_DECIMAL_DIGITS {
        return Err(Fault::LongDecimal);
    }
    let mut used = 0;
    for chunk in digits.chunks(19) {
        let scale = u128::from(10u64.pow(chunk.len() as u32));
        let mut carry = chunk
            .iter()
            .fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
        for limb in &mut limbs[..used] {
            let wide = u128::from(*limb) * scale + u128::from(carry);
            *limb = wide as u64;
            carry = (wide >> 64) as u64;
        }
        if carry != 0 {
            *limbs.get_mut(used).ok_or(Fault::TooLarge)? = carry;
            used += 1;
        }
    }
    Ok(())
}

fn diagnose(text: &[u8]) -> Fault {
    let only = |others: &[u8]| {
        text.iter()
            .all(|byte| byte.is_ascii_digit() || others.contains(byte))
    };
    let has = |bytes: &[u8]| text.iter().any(|byte| bytes.contains(byte));
    if text[0] == b'-' && only(b"-") {
        Fault::Negative
    } else if text[0].is_ascii_digit()
        && only(b".,eE+-")
        && has(b"eE")
        && (has(b".,+-") || text.len() <= 5)
    {
        Fault::Scientific
    } else if only(b".,'") {
        Fault::Separator
    } else if text.iter().all(u8::is_ascii_hexdigit) {
        Fault::BareHex
    } else {
        Fault::NotANumber
    }
}
