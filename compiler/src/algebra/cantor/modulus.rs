//! Irreducible polynomials that are cheap to reduce by. The rules that pick them decide functions, and never change.

use std::collections::BTreeSet;

use super::{
    scaling,
    symbols::{Plain, Symbols},
    tower::{inverse, mul, multiples_of_byte, pow},
    transform::{from_monomials, to_monomials},
};

/// The lower terms of a searched modulus are among the first so many X_i.
const MAX_LOWER_TERMS: usize = 12;
/// Above bytes a modulus is f(z^m). This bounds the degree of f, and so leaves gaps below an eighth between lengths.
const MAX_SEARCHED_DEGREE: usize = 16;
/// Between its constant and its top, f has only powers up to this.
const MAX_MIDDLE_POWER: usize = 5;
/// The prime factors of 2^32 − 1. The first four are those of 2^16 − 1.
const PRIMES: [usize; 5] = [3, 5, 17, 257, 65_537];

/// `B_n + factor·B_scaled + Σ B_plain`, where B_i is X_i for symbols of up to a byte, and otherwise z^i.
#[derive(Clone)]
pub(super) struct Modulus {
    is_in_powers: bool,
    degree: usize,
    factor: u32,
    scaled: usize,
    plain: Vec<usize>,
}

/// Adds `s_level·X_index` to a sum of X_i. Where X_index has that factor already, s_j² = s_(j+1) + s_j carries.
fn add_multiple(sum: &mut BTreeSet<usize>, index: usize, level: u32) {
    let term = index | 1 << level;
    if !sum.remove(&term) {
        sum.insert(term);
    }
    if term == index {
        add_multiple(sum, index ^ 1 << level, level + 1);
    }
}

/// The terms of `X_first·X_second`.
fn product(first: usize, second: usize) -> BTreeSet<usize> {
    let levels = (0..usize::BITS).filter(|level| first >> level & 1 == 1);
    levels.fold([second].into(), |terms, level| {
        let mut sum = BTreeSet::new();
        terms
            .into_iter()
            .for_each(|index| add_multiple(&mut sum, index, level));
        sum
    })
}

/// The largest m that a modulus f(z^m) of this degree can have: every prime factor of m divides 2^bits − 1.
fn stride(bits: usize, degree: usize) -> usize {
    let mut rest = degree;
    for prime in &PRIMES[..bits.ilog2() as usize] {
        while rest.is_multiple_of(*prime) {
            rest /= prime;
        }
    }
    degree / rest
}

/// Whether the rules look for a modulus of this degree.
pub(super) fn is_sought(bits: usize, degree: usize) -> bool {
    bits <= 8 || degree / stride(bits, degree) <= MAX_SEARCHED_DEGREE
}

impl Modulus {
    pub(super) fn new(bits: usize, degree: usize) -> Option<Self> {
        if bits <= 8 && degree > 1 {
            let mut candidates = Self::candidates(bits, degree);
            return candidates.find(|modulus| is_irreducible(&modulus.monomials(), bits));
        }
        is_sought(bits, degree).then(|| Self::composed(bits, degree))?
    }

    /// f(z^m) is irreducible if f is, and the constant of f is no p-th power for any prime p that divides m.
    fn composed(bits: usize, degree: usize) -> Option<Self> {
        let stride = stride(bits, degree);
        let inner = degree / stride;
        let units = (1u64 << bits) - 1;
        let is_no_power = |&factor: &u32| {
            let mut primes = PRIMES
                .into_iter()
                .filter(|&prime| stride.is_multiple_of(prime));
            primes.all(|prime| pow(factor, units / prime as u64) != 1)
        };
        // At an even degree, f splits if its coefficients lie in a subfield. The top bit is the trace.
        let first = if inner.is_multiple_of(2) {
            1 << (bits - 1)
        } else {
            1
        };
        let constants = (first..=units as u32).filter(is_no_power);

        let middle = MAX_MIDDLE_POWER.min(inner - 1);
        let mut masks: Vec<usize> = (0..1 << middle).collect();
        masks.sort_by_key(|mask| mask.count_ones());
        let at_stride = |(factor, mask): (u32, usize), stride: usize| {
            let powers = (1..=middle).filter(|power| mask >> (power - 1) & 1 == 1);
            Self {
                is_in_powers: true,
                degree: inner * stride,
                factor,
                scaled: 0,
                plain: powers.map(|power| power * stride).collect(),
            }
        };
        constants
            .flat_map(|factor| masks.iter().map(move |&mask| (factor, mask)))
            .find(|&f| is_irreducible(&at_stride(f, 1).monomials(), bits))
            .map(|f| at_stride(f, stride))
    }

    /// Those with up to three lower terms, the cheapest first.
    fn candidates(bits: usize, degree: usize) -> impl Iterator<Item = Self> {
        let span = degree.min(MAX_LOWER_TERMS);
        let additions = |term: usize| {
            (0..degree - 1)
                .map(|row| product(term, row).len() as u64)
                .sum::<u64>()
        };
        let term_gates: Vec<u64> = (0..span)
            .map(|term| bits as u64 * additions(term))
            .collect();
        let factor_gates = |factor: u32| scaling::measures(factor, bits).0 * (degree as u64 - 1);
        // Conjugates give polynomials that are all irreducible or all not.
        let is_cheapest_conjugate = |&factor: &u32| {
            let conjugates = std::iter::successors(Some(factor), |&last| Some(mul(last, last)));
            conjugates
                .take(bits)
                .min_by_key(|&other| (factor_gates(other), other))
                == Some(factor)
        };
        let pairs = (0..span).flat_map(|second| (0..second).map(move |first| vec![first, second]));
        let plains: Vec<Vec<usize>> = [Vec::new()]
            .into_iter()
            .chain((0..span).map(|only| vec![only]))
            .chain(pairs)
            .collect();

        let mut ranked = Vec::new();
        for factor in (1..1 << bits).filter(is_cheapest_conjugate) {
            let scaling = factor_gates(factor);
            for scaled in 0..span {
                let others = plains
                    .iter()
                    .enumerate()
                    .filter(|(_, plain)| !plain.contains(&scaled));
                for (place, plain) in others {
                    let sums: u64 = plain
                        .iter()
                        .chain([&scaled])
                        .map(|&term| term_gates[term])
                        .sum();
                    ranked.push((sums + scaling, factor, scaled, place));
                }
            }
        }
        ranked.sort_unstable();
        ranked
            .into_iter()
            .map(move |(_, factor, scaled, place)| Self {
                is_in_powers: false,
                degree,
                factor,
                scaled,
                plain: plains[place].clone(),
            })
    }

    /// Its coefficients in the powers of z.
    pub(super) fn monomials(&self) -> Vec<u32> {
        let mut coefficients = vec![0; self.degree + 1];
        self.plain
            .iter()
            .chain([&self.degree])
            .for_each(|&term| coefficients[term] = 1);
        coefficients[self.scaled] = self.factor;
        if !self.is_in_powers {
            to_monomials(&mut Plain, &mut coefficients);
        }
        coefficients
    }

    /// The terms of its multiple by B_row, below the highest: those with the coefficient 1, and those with its factor.
    fn multiple(&self, row: usize) -> [BTreeSet<usize>; 2] {
        if self.is_in_powers {
            let plain = self.plain.iter().map(|term| term + row);
            return [plain.collect(), [row].into()];
        }
        let add = |sum: BTreeSet<usize>, &term: &usize| &sum ^ &product(term, row);
        let plain = self
            .plain
            .iter()
            .chain([&self.degree])
            .fold([self.degree + row].into(), add);
        [plain, product(self.scaled, row)]
    }

    /// The remainder of a polynomial in the basis X_i.
    pub(super) fn reduce<S: Symbols>(
        &self,
        s: &mut S,
        mut coefficients: Vec<S::Symbol>,
    ) -> Vec<S::Symbol> {
        if self.is_in_powers {
            to_monomials(s, &mut coefficients);
        }
        let mut sums: Vec<Vec<S::Symbol>> = coefficients
            .into_iter()
            .map(|symbol| vec![symbol])
            .collect();
        let total = |s: &mut S, terms: &[S::Symbol]| {
            s.combine(&terms.iter().map(|term| (1, term)).collect::<Vec<_>>())
        };
        for row in (0..sums.len() - self.degree).rev() {
            let quotient = total(s, &sums[self.degree + row]);
            let scaled = s.combine(&[(self.factor, &quotient)]);
            for (places, term) in self.multiple(row).into_iter().zip([quotient, scaled]) {
                places
                    .into_iter()
                    .for_each(|place| sums[place].push(term.clone()));
            }
        }
        let mut remainder: Vec<_> = sums[..self.degree]
            .iter()
            .map(|terms| total(s, terms))
            .collect();
        if self.is_in_powers {
            from_monomials(s, &mut remainder);
        }
        remainder
    }

    pub(super) fn text(&self) -> String {
        let letter = if self.is_in_powers { "z^" } else { "X" };
        let plain: String = self
            .plain
            .iter()
            .map(|term| format!("{letter}{term}+"))
            .collect();
        format!(
            "{plain}{}{letter}{}+{letter}{}",
            self.factor, self.scaled, self.degree
        )
    }
}

/// By Ben-Or's test: it has no common factor with z^(q^d) − z for any d up to half of its degree.
fn is_irreducible(modulus: &[u32], bits: usize) -> bool {
    let degree = modulus.len() - 1;
    let remainder = |dividend, divisor: &[u32]| remainder(dividend, divisor, bits);
    let mut power = vec![0, 1];
    (0..degree / 2).all(|_| {
        for _ in 0..bits {
            let square = power
                .iter()
                .flat_map(|&coefficient| [mul(coefficient, coefficient), 0]);
            power = remainder(square.collect(), modulus);
        }
        let mut difference = power.clone();
        difference.resize(degree, 0);
        difference[1] ^= 1;
        let mut pair = (modulus.to_vec(), remainder(difference, modulus));
        while !pair.1.is_empty() {
            let rest = remainder(pair.0, &pair.1);
            pair = (pair.1, rest);
        }
        pair.0.len() == 1
    })
}

/// Of polynomials in the powers of z, with no zeros at the top.
fn remainder(mut dividend: Vec<u32>, divisor: &[u32], bits: usize) -> Vec<u32> {
    let (&top, lower) = divisor.split_last().expect("the divisor is not zero");
    let inverse = inverse(top);
    while let Some(&last) = dividend.last()
        && (last == 0 || dividend.len() > lower.len())
    {
        dividend.pop();
        if last == 0 {
            continue;
        }
        let (start, factor) = (dividend.len() - lower.len(), mul(last, inverse));
        let terms = dividend[start..].iter_mut().zip(lower);
        if bits <= 8 {
            let multiples = multiples_of_byte(factor);
            terms.for_each(|(sum, &term)| *sum ^= u32::from(multiples[usize::from(term as u8)]));
        } else {
            terms.for_each(|(sum, &term)| *sum ^= mul(factor, term));
        }
    }
    dividend
}
