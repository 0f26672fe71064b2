//! F_p as bits. Every operation is a sum of weighted bits, followed by a reduction.

use std::collections::VecDeque;

use lincirc_formats::{Element, Field};

use super::Encoding;
use crate::{Builder, Signal};

/// Holds the product of two elements, with room to spare.
type Wide = ruint::Uint<576, 9>;

fn widen(element: Element) -> Wide {
    Wide::from_limbs_slice(&element.limbs())
}

/// An integer as bits, lowest first, with a bound on it.
struct Number {
    bits: Vec<Signal>,
    most: Wide,
}

/// Bits that are waiting to be added, by their power of two.
#[derive(Default)]
struct Columns(Vec<VecDeque<Signal>>);

impl Columns {
    fn push(&mut self, power: usize, bit: Signal) {
        if bit != Signal::ZERO {
            self.0.resize(self.0.len().max(power + 1), VecDeque::new());
            self.0[power].push_back(bit);
        }
    }

    fn push_bits(&mut self, bits: &[Signal]) {
        bits.iter()
            .enumerate()
            .for_each(|(power, &bit)| self.push(power, bit));
    }

    fn push_multiple(&mut self, weight: Wide, bit: Signal) {
        (0..weight.bit_len())
            .filter(|&power| weight.bit(power))
            .for_each(|power| self.push(power, bit));
    }

    /// The low `width` bits of the sum. Each adder takes the oldest bits of a column, so they form a tree.
    fn sum(mut self, b: &mut Builder, width: usize) -> Vec<Signal> {
        self.0.resize(width + 1, VecDeque::new());
        let mut column_sum = |power: usize| {
            while self.0[power].len() > 1 {
                let [x, y, z] = [(); 3].map(|()| self.0[power].pop_front().unwrap_or(Signal::ZERO));
                let (sum, carry) = full_adder(b, x, y, z);
                self.0[power].push_back(sum);
                self.0[power + 1].push_back(carry);
            }
            self.0[power].pop_front().unwrap_or(Signal::ZERO)
        };
        (0..width).map(&mut column_sum).collect()
    }
}

/// The sum and carry of three bits, with one AND.
fn full_adder(b: &mut Builder, x: Signal, y: Signal, z: Signal) -> (Signal, Signal) {
    let mut bits = [x, y, z];
    bits.sort_by_key(|bit| bit.is_constant());
    let [x, y, z] = bits;
    let first = b.add(x, z);
    let second = b.add(y, z);
    let both = b.mul(first, second);
    (b.add(first, y), b.add(both, z))
}

/// The powers of two, and whether each is subtracted, in the shortest signed sum for `value`.
fn signed_digits(mut value: Wide, negate: bool) -> Vec<(usize, bool)> {
    let mut digits = Vec::new();
    while !value.is_zero() {
        let power = value.trailing_zeros();
        let subtracts = value.bit(power + 1) && value.bit_len() > power + 2;
        value = if subtracts {
            value + (Wide::ONE << power)
        } else {
            value - (Wide::ONE << power)
        };
        digits.push((power, subtracts != negate));
    }
    digits
}

pub(super) struct Modular {
    p: Wide,
    bits: usize,
}

impl Modular {
    pub(super) fn new(field: &Field) -> Self {
        Self {
            p: widen(field.order()),
            bits: field.bits(),
        }
    }

    /// `low + Σ high_i · weight · 2^i`, up to a multiple of p.
    fn fold(&self, b: &mut Builder, low: &[Signal], high: &[Signal], mut weight: Wide) -> Number {
        let mut columns = Columns::default();
        let mut most = (Wide::ONE << low.len()) - Wide::ONE;
        let mut owed = Wide::ZERO;
        columns.push_bits(low);
        for &bit in high {
            let positive = signed_digits(weight, false);
            let negative = signed_digits(self.p - weight, true);
            let inverted = b.add(bit, Signal::ONE);
            // −bit = (1 − bit) − 1, and all those constants are paid for at the end.
            for (power, subtracts) in if negative.len() < positive.len() {
                negative
            } else {
                positive
            } {
                columns.push(power, if subtracts { inverted } else { bit });
                most += Wide::ONE << power;
                owed += Wide::from(subtracts) << power;
            }
            weight = (weight << 1) % self.p;
        }
        let constant = (self.p - owed % self.p) % self.p;
        columns.push_multiple(constant, Signal::ONE);
        most += constant;
        Number {
            bits: columns.sum(b, most.bit_len()),
            most,
        }
    }

    fn reduce(&self, b: &mut Builder, mut number: Number) -> Vec<Signal> {
        // A fold leaves about log2 of the bits that it took, and each bit that is left costs a subtraction.
        while number.bits.len() > self.bits + 3 {
            let (low, high) = number.bits.split_at(self.bits);
            let folded = self.fold(b, low, high, (Wide::ONE << self.bits) % self.p);
            if folded.bits.len() >= number.bits.len() {
                break;
            }
            number = folded;
        }
        while number.most >= self.p {
            let multiple = self.p << ((number.most / self.p).bit_len() - 1);
            number = subtract_if_possible(b, &number, multiple);
        }
        number.bits.resize(self.bits, Signal::ZERO);
        number.bits
    }
}

fn subtract_if_possible(b: &mut Builder, number: &Number, amount: Wide) -> Number {
    let width = number.bits.len();
    let complement = (Wide::ONE << width) - amount;
    let plus_complement = |b: &mut Builder, condition: Signal, width: usize| {
        let mut columns = Columns::default();
        columns.push_bits(&number.bits);
        columns.push_multiple(complement, condition);
        columns.sum(b, width)
    };
    let is_possible = plus_complement(b, Signal::ONE, width + 1)[width];
    let most = (amount - Wide::ONE).max(number.most - amount);
    Number {
        bits: plus_complement(b, is_possible, most.bit_len()),
        most,
    }
}

impl Encoding for Modular {
    fn width(&self) -> usize {
        self.bits
    }

    fn digits(&self, constant: Element) -> Vec<Element> {
        (0..self.bits)
            .map(|bit| u64::from(constant.bit(bit)).into())
            .collect()
    }

    fn add(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        let mut columns = Columns::default();
        let most = (self.p - Wide::ONE) << 1;
        columns.push_bits(x);
        columns.push_bits(y);
        let bits = columns.sum(b, self.bits + 1);
        self.reduce(b, Number { bits, most })
    }

    /// `x + ¬y + 1` carries unless it is negative, and then p is added.
    fn sub(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        let mut difference = Columns::default();
        difference.push_bits(x);
        difference.push_bits(&b.add_each(y, &vec![Signal::ONE; self.bits]));
        difference.push(0, Signal::ONE);
        let bits = difference.sum(b, self.bits + 1);
        let mut corrected = Columns::default();
        corrected.push_bits(&bits[..self.bits]);
        corrected.push_multiple(self.p, b.add(bits[self.bits], Signal::ONE));
        corrected.sum(b, self.bits)
    }

    fn mul(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        let mut columns = Columns::default();
        let most = (self.p - Wide::ONE) * (self.p - Wide::ONE);
        for (i, &x) in x.iter().enumerate() {
            y.iter()
                .enumerate()
                .for_each(|(j, &y)| columns.push(i + j, b.mul(x, y)));
        }
        let bits = columns.sum(b, most.bit_len());
        self.reduce(b, Number { bits, most })
    }

    fn scale(&mut self, b: &mut Builder, factor: Element, x: &[Signal]) -> Vec<Signal> {
        let number = self.fold(b, &[], x, widen(factor));
        self.reduce(b, number)
    }
}
