//! Finite fields, chosen at run time.

mod arithmetic;
mod binary;
mod element;
mod extension;
mod notation;
mod polynomial;
mod prime;

use std::{
    fmt,
    str::FromStr,
    sync::{Arc, LazyLock},
};

use ruint::aliases::U256;
use serde::{Deserialize, Serialize};

pub use arithmetic::{Arithmetic, Specialized};
use binary::{Binary8, Binary128};
pub use element::Element;
use extension::Extension;
use prime::{Prime31, Prime64, Prime256};

use crate::{Error, ErrorKind, Result};

/// A finite field: F_2, a prime field or GF(p^e) of up to 256 bits, or GF(2^e) up to e = 128.
///
/// It is cheap to clone. Its operations expect elements that it [`contains`](Self::contains).
///
/// ```
/// use lincirc_formats::{Element, Field};
///
/// let aes: Field = "2^8".parse()?;
/// assert_eq!(aes.mul(0x53.into(), 0xca.into()), Element::ONE);
/// assert_eq!(aes.to_string(), "2^8:x^8+x^4+x^3+x+1");
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Field(Arc<Parts>);

struct Parts {
    characteristic: U256,
    order: U256,
    /// Monic, from the constant term up. A prime field has x.
    modulus: Vec<Element>,
    kernel: Kernel,
}

enum Kernel {
    Binary8(Binary8),
    Binary128(Binary128),
    Prime31(Prime31),
    Prime64(Prime64),
    Prime256(Prime256),
    Extension(Extension),
}

macro_rules! with_arithmetic {
    ($field:expr, $arithmetic:ident => $work:expr) => {
        match &$field.0.kernel {
            Kernel::Binary8($arithmetic) => $work,
            Kernel::Binary128($arithmetic) => $work,
            Kernel::Prime31($arithmetic) => $work,
            Kernel::Prime64($arithmetic) => $work,
            Kernel::Prime256($arithmetic) => $work,
            Kernel::Extension($arithmetic) => $work,
        }
    };
}

impl Field {
    /// F_2, the field of Boolean circuits.
    pub fn boolean() -> Self {
        static BOOLEAN: LazyLock<Field> = LazyLock::new(|| Field::of_prime(U256::from(2)));
        BOOLEAN.clone()
    }

    /// The field of size `order`, modulo `modulus` or else the first irreducible polynomial.
    ///
    /// # Errors
    /// [`ErrorKind::Field`] if the size is no prime power, or the modulus is not irreducible.
    /// Primality is the Baillie–PSW test, which is a proof below 2^64 and has no known exception.
    pub fn new(order: &str, modulus: Option<&str>) -> Result<Self> {
        let (p, degree) = notation::parse_order(order)?;
        let base = Self::of_prime(p);
        let refuse = |cause: String, remedy: String| Err(ErrorKind::Field.error(cause, remedy));
        match (degree, modulus) {
            (1, None) => Ok(base),
            (1, Some(_)) => refuse(
                format!("{} is a prime field and has no modulus", base.name()),
                "leave it out".into(),
            ),
            (_, None) => Ok(Self::from_modulus(p, base.irreducible_polynomial(degree))),
            (_, Some(text)) => {
                let modulus = notation::parse_modulus(text, &base, degree)?;
                if polynomial::is_irreducible(&base, &modulus) {
                    return Ok(Self::from_modulus(p, modulus));
                }
                let example = notation::show_polynomial(&base.irreducible_polynomial(degree));
                refuse(
                    format!(
                        "the modulus {} is reducible over {}",
                        notation::show_polynomial(&modulus),
                        base.name()
                    ),
                    format!("choose an irreducible one, such as {example}"),
                )
            }
        }
    }

    fn of_prime(p: U256) -> Self {
        Self::from_modulus(p, vec![Element::ZERO, Element::ONE])
    }

    fn from_modulus(p: U256, modulus: Vec<Element>) -> Self {
        let degree = modulus.len() - 1;
        let tail = || {
            modulus[..degree]
                .iter()
                .rev()
                .fold(0, |bits, c| bits << 1 | u128::from(c.bit(0)))
        };
        let kernel = match (p == U256::from(2), degree, p.bit_len()) {
            (true, ..=8, _) => Kernel::Binary8(Binary8::new(degree, tail() as u8)),
            (true, _, _) => Kernel::Binary128(Binary128::new(degree, tail())),
            (false, 1, ..=31) => Kernel::Prime31(Prime31::new(p.to())),
            (false, 1, 32..=64) => Kernel::Prime64(Prime64::new(p.to())),
            (false, 1, _) => Kernel::Prime256(Prime256::new(p)),
            (false, _, _) => Kernel::Extension(Extension {
                base: Self::of_prime(p),
                modulus: modulus.clone(),
            }),
        };
        Self(Arc::new(Parts {
            characteristic: p,
            order: p.pow(U256::from(degree)),
            modulus,
            kernel,
        }))
    }

    /// The number of elements, q = p^e.
    #[inline]
    pub fn order(&self) -> Element {
        Element(self.0.order)
    }

    /// The prime p.
    pub fn characteristic(&self) -> Element {
        Element(self.0.characteristic)
    }

    /// The degree e over the prime field.
    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    /// The monic modulus over the prime field, from the constant term up. A prime field has x.
    pub fn modulus(&self) -> &[Element] {
        &self.0.modulus
    }

    /// The prime field F_p inside this one. Its elements are the same integers in both.
    pub fn prime_field(&self) -> Self {
        Self::of_prime(self.0.characteristic)
    }

    /// Whether this is F_2.
    #[inline]
    pub fn is_boolean(&self) -> bool {
        self.order() == 2.into()
    }

    /// Whether the characteristic is 2, so that −1 = 1.
    #[inline]
    pub fn is_binary(&self) -> bool {
        !self.0.order.bit(0)
    }

    /// The bits of the largest element.
    #[inline]
    pub fn bits(&self) -> usize {
        (self.0.order - U256::ONE).bit_len()
    }

    /// The bits that an element is lowered to: ⌈log2 p⌉ for each coefficient.
    pub fn lowered_bits(&self) -> usize {
        self.degree() * (self.0.characteristic - U256::ONE).bit_len()
    }

    /// Whether a circuit over this field can be lowered to one over `target`.
    #[doc(hidden)]
    pub fn lowers_to(&self, target: &Self) -> bool {
        target.is_boolean() || self.prime_field() == *target
    }

    /// The wires that an element takes in a circuit over `target`, which is F_2, the prime field or this one.
    #[doc(hidden)]
    pub fn wires_over(&self, target: &Self) -> usize {
        match target.is_boolean() {
            true => self.lowered_bits(),
            false => (self.degree() / target.degree()).max(1),
        }
    }

    /// Whether the integer stands for an element.
    #[inline]
    pub fn contains(&self, element: Element) -> bool {
        element.0 < self.0.order
    }

    /// The coefficients of an element over the prime field, lowest first.
    pub fn coefficients(&self, element: Element) -> Vec<Element> {
        extension::to_digits(element, self.0.characteristic, self.degree())
    }

    /// The element with these coefficients, if they are e elements of the prime field.
    pub fn from_coefficients(&self, coefficients: &[Element]) -> Option<Element> {
        let p = self.0.characteristic;
        (coefficients.len() == self.degree() && coefficients.iter().all(|c| c.0 < p))
            .then(|| extension::from_digits(coefficients.iter().copied(), p))
    }

    /// The size as the command line takes it: `2`, `65537`, `2^8`.
    pub fn size(&self) -> String {
        match self.degree() {
            1 => self.0.order.to_string(),
            degree => format!("{}^{degree}", self.0.characteristic),
        }
    }

    /// The modulus as a polynomial in x, for an extension field.
    pub fn modulus_text(&self) -> Option<String> {
        (self.degree() > 1).then(|| notation::show_polynomial(self.modulus()))
    }

    /// The name in prose: `F_2`, `GF(2^8)`.
    pub fn name(&self) -> String {
        if self.degree() == 1 {
            format!("F_{}", self.size())
        } else {
            format!("GF({})", self.size())
        }
    }

    /// `a + b`.
    pub fn add(&self, a: Element, b: Element) -> Element {
        with_arithmetic!(self, f => f.unpack(f.add(f.pack(a), f.pack(b))))
    }

    /// `a − b`.
    pub fn sub(&self, a: Element, b: Element) -> Element {
        with_arithmetic!(self, f => f.unpack(f.sub(f.pack(a), f.pack(b))))
    }

    /// `−a`.
    pub fn neg(&self, a: Element) -> Element {
        self.sub(Element::ZERO, a)
    }

    /// `a · b`.
    pub fn mul(&self, a: Element, b: Element) -> Element {
        with_arithmetic!(self, f => f.unpack(f.mul(f.import(a), f.pack(b))))
    }

    /// `base` to the power of the integer `exponent`.
    pub fn pow(&self, base: Element, exponent: Element) -> Element {
        with_arithmetic!(self, f => {
            let base = f.import(base);
            f.export((0..exponent.0.bit_len()).rev().fold(f.import(Element::ONE), |power, bit| {
                let square = f.mul(power, power);
                if exponent.bit(bit) { f.mul(square, base) } else { square }
            }))
        })
    }

    /// `1 / a`, unless `a` is zero.
    pub fn inverse(&self, a: Element) -> Option<Element> {
        match a {
            Element::ZERO => None,
            Element::ONE => Some(a),
            _ => Some(self.pow(a, Element(self.0.order - U256::from(2)))),
        }
    }

    /// A monic irreducible polynomial of this degree (at least 1), from the constant term up.
    ///
    /// Over a prime field it is the first in counting order among those whose coefficients are all
    /// below 16, so it is short. The search takes time about the fourth power of the degree.
    pub fn irreducible_polynomial(&self, degree: usize) -> Vec<Element> {
        polynomial::first_irreducible(self, degree.max(1))
    }

    /// Runs `work` with the arithmetic of this field on its own machine type.
    pub fn specialize<W: Specialized>(&self, work: W) -> W::Output {
        with_arithmetic!(self, arithmetic => work.run(arithmetic))
    }

    pub(crate) fn check_contains(&self, element: Element) -> Result<()> {
        if self.contains(element) {
            return Ok(());
        }
        Err(ErrorKind::Value.error(
            format!("the value is outside {}", self.name()),
            format!("elements run from 0 to {}", self.0.order - U256::ONE),
        ))
    }
}

impl Default for Field {
    fn default() -> Self {
        Self::boolean()
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.0.order == other.0.order && self.0.modulus == other.0.modulus
    }
}

impl Eq for Field {}

/// The size, and for an extension a colon and the modulus. [`FromStr`] reads it back.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.size())?;
        self.modulus_text()
            .iter()
            .try_for_each(|modulus| write!(f, ":{modulus}"))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':') {
            Some((order, modulus)) => Self::new(order, Some(modulus)),
            None => Self::new(text, None),
        }
    }
}

impl TryFrom<String> for Field {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Field> for String {
    fn from(field: Field) -> Self {
        field.to_string()
    }
}
