//! How people write fields and moduli: `2^61-1`, `GF(256)`, `goldilocks^2`, `x^8+x^4+x^3+x+1`.

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::take_while1,
    character::complete::{char, digit1, one_of},
    combinator::{all_consuming, opt},
    multi::{many0, separated_list1},
    sequence::{delimited, preceded},
};
use ruint::aliases::{U256, U512};

use super::{Element, Field};
use crate::{Error, ErrorKind, Result};

const MAX_BINARY_DEGREE: usize = 128;

const NAMED_PRIMES: [(&str, &str); 6] = [
    ("goldilocks", "2^64-2^32+1"),
    ("babybear", "2^31-2^27+1"),
    ("koalabear", "2^31-2^24+1"),
    ("mersenne31", "2^31-1"),
    (
        "bn254",
        "21888242871839275222246405745257275088548364400416034343698204186575808495617",
    ),
    (
        "bls12381",
        "0x73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001",
    ),
];

/// Other spellings of those names. Their dashes would be read as subtractions, so they are replaced first.
const ALIASES: [(&str, &str); 15] = [
    ("baby-bear", "babybear"),
    ("baby_bear", "babybear"),
    ("koala-bear", "koalabear"),
    ("koala_bear", "koalabear"),
    ("mersenne-31", "mersenne31"),
    ("mersenne_31", "mersenne31"),
    ("m31", "mersenne31"),
    ("alt_bn128", "bn254"),
    ("alt-bn128", "bn254"),
    ("altbn128", "bn254"),
    ("bn128", "bn254"),
    ("bn-254", "bn254"),
    ("bn_254", "bn254"),
    ("bls12-381", "bls12381"),
    ("bls12_381", "bls12381"),
];

/// The name that stands for a modulus of [`PLONKY3_MODULI`].
const PLONKY3: &str = "plonky3";

/// The extensions of Plonky3 0.9 that are no towers.
const PLONKY3_MODULI: [(&str, &str); 10] = [
    ("babybear^4", "x^4-11"),
    ("babybear^5", "x^5-2"),
    ("babybear^8", "x^8-11"),
    ("koalabear^4", "x^4-3"),
    ("koalabear^5", "x^5+x^2-1"),
    ("koalabear^8", "x^8-3"),
    ("goldilocks^2", "x^2-7"),
    ("goldilocks^3", "x^3-x-1"),
    ("mersenne31^2", "x^2+1"),
    ("mersenne31^3", "x^3-5"),
];

const FIELD_FORMS: &str = "give a prime (65537, 2^61-1), a prime power (2^8, 3^5), or one of goldilocks, \
                           babybear, koalabear, mersenne31, bn254 and bls12-381";

fn field_error(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    ErrorKind::Field.error(cause, remedy)
}

fn compact(text: &str) -> String {
    text.to_ascii_lowercase()
        .replace("**", "^")
        .split_whitespace()
        .collect()
}

/// `None` stands for a value outside 0..2^512.
type Integer<'a> = IResult<&'a str, Option<U512>>;

fn atom(text: &str) -> Integer<'_> {
    let literal = |word: &str| match NAMED_PRIMES.iter().find(|(name, _)| *name == word) {
        Some((_, formula)) => sum(formula).ok().map(|(_, value)| value),
        None if word.bytes().all(|byte| byte.is_ascii_digit()) => Some(word.parse().ok()),
        None => word.parse().ok().map(Some),
    };
    let word = take_while1(|c: char| c.is_ascii_alphanumeric()).map_opt(literal);
    alt((delimited(char('('), sum, char(')')), word)).parse(text)
}

fn product(text: &str) -> Integer<'_> {
    let power = (atom, opt(preceded(char('^'), atom))).map(|(base, exponent)| match exponent {
        Some(exponent) => base?.checked_pow(exponent?),
        None => base,
    });
    separated_list1(char('*'), power)
        .map(|factors| {
            factors
                .into_iter()
                .try_fold(U512::ONE, |product, factor| product.checked_mul(factor?))
        })
        .parse(text)
}

fn sum(text: &str) -> Integer<'_> {
    let step = |total: U512, (sign, term): (char, Option<U512>)| match sign {
        '+' => total.checked_add(term?),
        _ => total.checked_sub(term?),
    };
    (product, many0((one_of("+-"), product)))
        .map(|(first, rest)| rest.into_iter().try_fold(first?, step))
        .parse(text)
}

fn integer(text: &str) -> Option<Option<U512>> {
    // The grammar recurses on parentheses.
    if text.matches('(').count() > 8 {
        return None;
    }
    all_consuming(sum).parse(text).ok().map(|(_, value)| value)
}

fn is_prime(candidate: U256) -> bool {
    let candidate = crypto_bigint::U256::from_be_slice(&candidate.to_be_bytes::<32>());
    crypto_primes::is_prime(crypto_primes::Flavor::Any, &candidate)
}

/// The characteristic and degree of the field that `text` names.
pub(super) fn parse_order(text: &str) -> Result<(U256, usize)> {
    let text = compact(text);
    let named = ALIASES.iter().fold(text.clone(), |text, (alias, name)| {
        text.replace(alias, name)
    });
    let bare = ["gf_", "gf", "f_", "f"]
        .iter()
        .find_map(|prefix| named.strip_prefix(prefix))
        .unwrap_or(&named);
    let shown: String = text.chars().take(100).collect();
    let order = integer(bare)
        .ok_or_else(|| {
            field_error(
                format!("`{}` does not name a field", shown.escape_debug()),
                FIELD_FORMS,
            )
        })?
        .filter(|order| order.bit_len() >= 2)
        .ok_or_else(|| {
            field_error(
                format!("the field size {shown} is below 2, or far too large"),
                FIELD_FORMS,
            )
        })?;
    if order.is_power_of_two() && order > U512::ONE << MAX_BINARY_DEGREE {
        return Err(field_error(
            format!("GF(2^{}) is too large", order.bit_len() - 1),
            format!("binary fields go up to 2^{MAX_BINARY_DEGREE}"),
        ));
    }
    if order.bit_len() > U256::BITS {
        return Err(field_error(
            format!("the field size {shown} has {} bits", order.bit_len()),
            "choose a field of at most 256 bits",
        ));
    }
    let order = order.to::<U256>();
    let prime_power = (1..order.bit_len()).find_map(|degree| {
        let root = order.root(degree);
        (root.pow(U256::from(degree)) == order && is_prime(root)).then_some((root, degree))
    });
    match prime_power {
        Some(found) => Ok(found),
        None => {
            let below =
                std::iter::successors(Some(order), |n| Some(*n - U256::ONE)).find(|&n| is_prime(n));
            let remedy = format!(
                "choose a prime, such as {}, or a power of one",
                below.unwrap_or(order)
            );
            Err(field_error(
                format!("{order} is neither a prime nor a power of one"),
                remedy,
            ))
        }
    }
}

fn plonky3_modulus(base: &Field, degree: usize) -> Result<&'static str> {
    let is_this_field =
        |size: &str| parse_order(size).is_ok_and(|field| field == (base.order().0, degree));
    let found = PLONKY3_MODULI.iter().find(|(size, _)| is_this_field(size));
    found.map(|(_, modulus)| *modulus).ok_or_else(|| {
        let sizes = PLONKY3_MODULI.map(|(size, _)| size).join(", ");
        field_error(
            "no modulus of Plonky3 is known for this field",
            format!("give the polynomial, or choose one of {sizes}"),
        )
    })
}

/// Reads a monic modulus over `base`: a polynomial in x, the integer with its coefficients as digits, or a name.
pub(super) fn parse_modulus(text: &str, base: &Field, degree: usize) -> Result<Vec<Element>> {
    let mut text = compact(text);
    if text == PLONKY3 {
        text = plonky3_modulus(base, degree)?.into();
    }
    let p = U512::from(base.order().0);
    let coefficients = match integer(&text) {
        Some(value) => value.and_then(|mut rest| {
            let mut next_digit = || {
                let digit = rest % p;
                rest /= p;
                Element(digit.to())
            };
            let digits: Vec<Element> = (0..=degree).map(|_| next_digit()).collect();
            rest.is_zero().then_some(digits)
        }),
        None => polynomial(&text, base, degree),
    };
    coefficients
        .filter(|monic| monic[degree] == Element::ONE)
        .ok_or_else(|| {
            field_error(
                format!(
                    "the modulus is not a monic polynomial of degree {degree} over {}",
                    base.name()
                ),
                format!(
                    "write it like {}",
                    show_polynomial(&base.irreducible_polynomial(degree))
                ),
            )
        })
}

fn polynomial(text: &str, base: &Field, degree: usize) -> Option<Vec<Element>> {
    let variable = preceded(
        (opt(char('*')), char('x')),
        opt(preceded(char('^'), digit1)),
    );
    let term = (one_of::<_, _, ()>("+-"), opt(digit1), opt(variable));
    let signed = format!("+{text}");
    let (_, terms) = all_consuming(many0(term)).parse(signed.as_str()).ok()?;
    let mut coefficients = vec![Element::ZERO; degree + 1];
    for (sign, factor, variable) in terms {
        let exponent = match (factor, variable) {
            (None, None) => return None,
            (_, None) => 0,
            (_, Some(exponent)) => exponent.unwrap_or("1").parse().ok()?,
        };
        let factor = factor
            .unwrap_or("1")
            .parse()
            .ok()
            .filter(|&factor| base.contains(factor))?;
        let sum: &mut Element = coefficients.get_mut(exponent)?;
        *sum = if sign == '+' {
            base.add(*sum, factor)
        } else {
            base.sub(*sum, factor)
        };
    }
    Some(coefficients)
}

pub(super) fn show_polynomial(coefficients: &[Element]) -> String {
    let term = |(exponent, &factor): (usize, &Element)| {
        let shown = if factor == Element::ONE && exponent > 0 {
            String::new()
        } else {
            factor.to_string()
        };
        match exponent {
            0 => shown,
            1 => format!("{shown}x"),
            _ => format!("{shown}x^{exponent}"),
        }
    };
    coefficients
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, c)| !c.is_zero())
        .map(term)
        .collect::<Vec<_>>()
        .join("+")
}
