//! Irreducible polynomials of any degree that are cheap to reduce by.

use lincirc_formats::{Element, Field};
use ruint::aliases::U256;

use super::binary_modulus;
use crate::{Builder, Signal, Size};

/// A search takes about `degree^4 · log q` field operations. Up to this many, it is quick.
const SEARCH_BUDGET: usize = 1 << 24;

/// Up to this degree over F_2 the first polynomial in counting order is sparse enough, and has a tower.
const MAX_COUNTED_DEGREE: usize = 16;

/// A monic irreducible polynomial.
#[derive(Clone, PartialEq)]
pub(super) enum Modulus {
    /// `x^degree` plus these powers of x with their coefficients.
    Sparse {
        degree: usize,
        tail: Vec<(usize, Element)>,
    },
    /// `1 + x + … + x^degree`.
    AllOnes { degree: usize },
}

fn prime_factors(mut n: usize) -> Vec<usize> {
    let mut factors = Vec::new();
    let mut trial = 2;
    while n > 1 {
        trial = if trial * trial > n { n } else { trial };
        factors.extend(n.is_multiple_of(trial).then_some(trial));
        while n.is_multiple_of(trial) {
            n /= trial;
        }
        trial += 1;
    }
    factors
}

fn order(field: &Field) -> U256 {
    U256::from_limbs(field.order().limbs())
}

/// The small prime factors of q − 1.
fn primes_of_units(field: &Field) -> Vec<usize> {
    (2..1000)
        .filter(|&p| order(field) % U256::from(p) == U256::ONE && prime_factors(p) == [p])
        .collect()
}

impl Modulus {
    pub(super) fn from_coefficients(monic: &[Element]) -> Self {
        let degree = monic.len() - 1;
        Self::Sparse {
            degree,
            tail: monic[..degree]
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, c)| !c.is_zero())
                .collect(),
        }
    }

    /// A field over which a search for this degree is affordable, and gives a polynomial that is irreducible over `field`.
    pub(super) fn field_to_search(field: &Field, degree: usize) -> Option<Field> {
        let is_affordable = |field: &Field| {
            let slowness = match field.degree() {
                1 => 1,
                _ if field.is_binary() => 4,
                e => e * (e + 12),
            };
            degree
                .saturating_pow(4)
                .saturating_mul(field.bits() * slowness)
                <= SEARCH_BUDGET
        };
        // It stays irreducible over an extension whose degree is coprime to its own.
        let is_coprime = prime_factors(field.degree())
            .into_iter()
            .all(|p| !degree.is_multiple_of(p));
        Some(if is_coprime {
            field.prime_field()
        } else {
            field.clone()
        })
        .filter(is_affordable)
    }

    /// Of exactly this degree if a search is affordable, and otherwise the next in two known families.
    ///
    /// A square q is 1 modulo 3 or 4, so it has binomials. Other q are primitive roots of many primes.
    pub(super) fn at_least(field: &Field, degree: usize) -> Self {
        if let Some(coefficients) = Self::field_to_search(field, degree) {
            return Self::from_coefficients(&coefficients.irreducible_polynomial(degree));
        }
        let small_primes = primes_of_units(field);
        let known = |degree| {
            Self::binomial(field, degree, &small_primes).or_else(|| Self::all_ones(field, degree))
        };
        (degree..).find_map(known).expect("the search has no end")
    }

    /// The least degree from `degree` on that [`sparse`](Self::sparse) has, found with no search.
    pub(super) fn next_degree(field: &Field, degree: usize) -> usize {
        let is_searched = (field.is_boolean() && degree <= binary_modulus::MAX_DEGREE)
            || Self::field_to_search(field, degree).is_some();
        if is_searched {
            degree
        } else {
            Self::at_least(field, degree).degree()
        }
    }

    /// One with few terms, of a degree from [`next_degree`](Self::next_degree).
    pub(super) fn sparse(field: &Field, degree: usize) -> Self {
        if field.is_boolean()
            && (MAX_COUNTED_DEGREE + 1..=binary_modulus::MAX_DEGREE).contains(&degree)
        {
            let tail = binary_modulus::tail(degree)
                .into_iter()
                .map(|power| (power, Element::ONE))
                .collect();
            return Self::Sparse { degree, tail };
        }
        let binomial = (degree > 1).then(|| Self::binomial(field, degree, &primes_of_units(field)));
        binomial
            .flatten()
            .unwrap_or_else(|| Self::at_least(field, degree))
    }

    /// All terms but the leading one.
    pub(super) fn tail(&self) -> Vec<(usize, Element)> {
        match self {
            Self::Sparse { tail, .. } => tail.clone(),
            Self::AllOnes { degree } => (0..*degree).map(|power| (power, Element::ONE)).collect(),
        }
    }

    /// About the depth of [`reduce`](Self::reduce). Each term is added in turn, and some twice.
    pub(super) fn reduce_depth(&self, field: &Field) -> u64 {
        match self {
            Self::Sparse { degree: 1, .. } => 0,
            Self::Sparse { tail, .. } => {
                (2 * tail.len() - 1) as u64 + u64::from(!field.is_boolean())
            }
            Self::AllOnes { .. } => 2,
        }
    }

    /// `x^n − a` is irreducible if each prime factor p of n divides q − 1, `a` is no p-th power, and
    /// 4 divides q − 1 where it divides n (Lidl and Niederreiter, theorem 3.75).
    fn binomial(field: &Field, degree: usize, small_primes: &[usize]) -> Option<Self> {
        let divide_out = |rest: usize, &p: &usize| {
            std::iter::successors(Some(rest), |n| n.is_multiple_of(p).then_some(n / p))
                .last()
                .unwrap_or(rest)
        };
        let fours_agree = !degree.is_multiple_of(4) || order(field) % U256::from(4) == U256::ONE;
        if !fours_agree || small_primes.iter().fold(degree, divide_out) != 1 {
            return None;
        }
        let cofactors: Vec<U256> = prime_factors(degree)
            .into_iter()
            .map(|p| (order(field) - U256::ONE) / U256::from(p))
            .collect();
        let is_no_power = |&a: &Element| {
            cofactors
                .iter()
                .all(|e| field.pow(a, Element::from_limbs(e.into_limbs())) != Element::ONE)
        };
        // In an extension, every element of the prime field may be such a power.
        let first = if field.degree() > 1 {
            U256::from_limbs(field.characteristic().limbs())
        } else {
            U256::from(2)
        };
        let a = (0u64..)
            .map(|step| Element::from_limbs((first + U256::from(step)).into_limbs()))
            .find(is_no_power)?;
        Some(Self::Sparse {
            degree,
            tail: vec![(0, field.neg(a))],
        })
    }

    /// It is irreducible if n + 1 is prime and q generates its units (the same book, theorem 2.47).
    fn all_ones(field: &Field, degree: usize) -> Option<Self> {
        // An even power generates nothing.
        if field.degree().is_multiple_of(2) || prime_factors(degree + 1) != [degree + 1] {
            return None;
        }
        let power =
            |exponent: usize| order(field).pow_mod(U256::from(exponent), U256::from(degree + 1));
        prime_factors(degree)
            .into_iter()
            .all(|p| power(degree / p) > U256::ONE)
            .then_some(Self::AllOnes { degree })
    }

    pub(super) fn degree(&self) -> usize {
        match self {
            Self::Sparse { degree, .. } | Self::AllOnes { degree } => *degree,
        }
    }

    /// From the lowest power up, with each coefficient as the integer of its element.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Sparse { degree, tail } => {
                let terms: String = tail
                    .iter()
                    .map(|(power, c)| format!("{c}x^{power}+"))
                    .collect();
                format!("{terms}x^{degree}")
            }
            Self::AllOnes { degree } => format!("1+x+...+x^{degree}"),
        }
    }

    /// The remainder of a polynomial of at least `degree` coefficients.
    pub(super) fn reduce(&self, b: &mut Builder, mut coefficients: Vec<Signal>) -> Vec<Signal> {
        let degree = self.degree();
        match self {
            Self::Sparse { tail, .. } => {
                for top in (degree..coefficients.len()).rev() {
                    for &(power, factor) in tail {
                        let term = b.scale(factor, coefficients[top]);
                        coefficients[top - degree + power] =
                            b.sub(coefficients[top - degree + power], term);
                    }
                }
                coefficients[..degree].to_vec()
            }
            // It divides x^(n+1) − 1, so fold by that first.
            Self::AllOnes { .. } => {
                let folded: Vec<Signal> = (0..=degree)
                    .map(|power| {
                        b.sum(coefficients.iter().copied().skip(power).step_by(degree + 1))
                    })
                    .collect();
                folded[..degree]
                    .iter()
                    .map(|&low| b.sub(low, folded[degree]))
                    .collect()
            }
        }
    }

    /// The size of [`reduce`](Self::reduce) on the product of two remainders.
    pub(super) fn reduce_size(&self, field: &Field) -> Size {
        match self {
            Self::Sparse { degree, tail } => {
                let scalings = tail
                    .iter()
                    .filter(|&&(_, c)| c != Element::ONE && c != field.neg(Element::ONE))
                    .count();
                Size::linear((degree - 1) * (tail.len() + scalings))
            }
            Self::AllOnes { degree } => Size::linear(2 * degree - 2),
        }
    }
}
