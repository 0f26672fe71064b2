//! The transform and its fields, against plain arithmetic in the powers of z.

use lincirc_formats::{Field, Port, Vector};
use lincirc_runtime::{Entropy, Randomness, Stats, evaluate};

use super::{
    CantorField, SYMBOL_BITS, forms,
    modulus::{self, Modulus},
    symbols::Plain,
    tower::{mul, point},
    transform,
};
use crate::{
    algebra::{CircuitField, Product},
    ir::{Builder, Signal},
};

fn random() -> Randomness {
    Randomness::new(0.into(), "tests")
}

/// The definition: u² = u + the top basis element of the field below, and schoolbook products.
fn by_definition(a: u32, b: u32, bits: usize) -> u32 {
    if bits == 1 {
        return a & b;
    }
    let half = bits / 2;
    let [[a0, a1], [b0, b1]] = [a, b].map(|element| [element & ((1 << half) - 1), element >> half]);
    let [low, cross, other, high] =
        [(a0, b0), (a0, b1), (a1, b0), (a1, b1)].map(|(a, b)| by_definition(a, b, half));
    (low ^ by_definition(high, 1 << (half - 1), half)) | (cross ^ other ^ high) << half
}

fn times(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut product = vec![0; a.len() + b.len() - 1];
    for (i, &a) in a.iter().enumerate().filter(|(_, a)| **a != 0) {
        b.iter()
            .enumerate()
            .for_each(|(j, &b)| product[i + j] ^= mul(a, b));
    }
    product
}

/// From the basis X_i, by its definition.
fn in_powers(coefficients: &[u32]) -> Vec<u32> {
    let mut basis = vec![vec![1]];
    let mut s = vec![0, 1];
    while basis.len() < coefficients.len() {
        basis.extend(basis.clone().iter().map(|lower| times(lower, &s)));
        let mut square = times(&s, &s);
        s.iter()
            .enumerate()
            .for_each(|(power, term)| square[power] ^= term);
        s = square;
    }
    let mut sum = vec![0; coefficients.len()];
    for (&coefficient, polynomial) in coefficients.iter().zip(basis) {
        sum.iter_mut()
            .zip(polynomial)
            .for_each(|(sum, term)| *sum ^= mul(coefficient, term));
    }
    sum
}

/// A [`CantorField`] in plain arithmetic. Its elements are in the powers of z.
pub(crate) struct PlainField {
    bits: usize,
    modulus: Vec<u32>,
}

impl PlainField {
    pub(crate) fn new(bits: usize, symbols: usize) -> Self {
        let modulus = CantorField::new(bits, symbols)
            .unwrap()
            .modulus()
            .monomials();
        Self { bits, modulus }
    }

    pub(crate) fn element(&self, value: &Vector) -> Vec<u32> {
        let symbol = |bits: Vector| bits.words()[0] as u32;
        in_powers(&value.chunks(self.bits).map(symbol).collect::<Vec<_>>())
    }

    pub(crate) fn mul(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let mut product = times(a, b);
        while product.len() >= self.modulus.len() {
            let (start, top) = (
                product.len() - self.modulus.len(),
                product[product.len() - 1],
            );
            product[start..]
                .iter_mut()
                .zip(&self.modulus)
                .for_each(|(term, &lower)| *term ^= mul(top, lower));
            product.pop();
        }
        product
    }
}

fn run(
    width: usize,
    input: &Vector,
    map: impl FnOnce(&mut Builder, &[Signal]) -> Vec<Signal>,
) -> (Vector, Stats) {
    let mut b = Builder::new(&Field::boolean(), vec![Port::new("x", width)]).tracking_depth();
    let x = b.input(0);
    let y = map(&mut b, &x);
    let netlist = b.finish([("y", y)]).to_netlist().unwrap();
    (
        evaluate(&netlist, std::slice::from_ref(input))
            .unwrap()
            .remove(0),
        Stats::of(&netlist),
    )
}

#[test]
fn the_tower_and_cantors_basis_are_as_defined() {
    let mut random = random();
    for bits in SYMBOL_BITS {
        for _ in 0..300 {
            let [a, b] =
                [(); 2].map(|()| random.uniform(&Field::boolean(), bits).words()[0] as u32);
            assert_eq!(mul(a, b), by_definition(a, b, bits));
        }
    }
    for level in 1..32 {
        let root = point(1 << level);
        assert!(root.is_multiple_of(2) && mul(root, root) ^ root == point(1 << (level - 1)));
    }
}

/// The circuit is bilinear, so this is a proof.
#[test]
fn the_forms_give_the_product_of_all_basis_elements() {
    for bits in SYMBOL_BITS {
        let mut b = Builder::new(&Field::boolean(), Vec::new());
        let unit = |one: usize| {
            (0..bits)
                .map(|bit| {
                    if bit == one {
                        Signal::ONE
                    } else {
                        Signal::ZERO
                    }
                })
                .collect::<Vec<_>>()
        };
        for (i, j) in (0..bits).flat_map(|i| (0..bits).map(move |j| (i, j))) {
            let [left, right] = [i, j].map(|one| forms::forms(&mut b, &unit(one)));
            let products = b.mul_each(&left, &right);
            let product = forms::recombine(&mut b, bits, &products);
            let number = product.iter().rev().fold(0, |number, &bit| {
                number << 1 | u32::from(bit == Signal::ONE)
            });
            assert_eq!(number, mul(1 << i, 1 << j));
        }
    }
}

#[test]
fn the_transform_evaluates_and_interpolates_at_any_length() {
    let mut random = random();
    for count in (1..=70).chain([255, 256, 300]) {
        let points = transform::points(count);
        for length in [count, count.div_ceil(2), count.div_ceil(5)] {
            let mut coefficients: Vec<u32> =
                (0..length).map(|_| random.below(1 << 16) as u32).collect();
            let powers = in_powers(&coefficients);
            let at = |index| {
                powers
                    .iter()
                    .rev()
                    .fold(0, |value, term| mul(value, point(index)) ^ term)
            };
            let values = transform::evaluate(&mut Plain, &coefficients, &points);
            assert_eq!(values, points.clone().map(at).collect::<Vec<_>>());
            coefficients.resize(count, 0);
            assert_eq!(
                transform::interpolate(&mut Plain, &values, &points),
                coefficients
            );
        }
    }
}

#[test]
fn both_bases_convert_at_any_length() {
    let mut random = random();
    for length in (1..=70).chain([255, 256, 257, 600]) {
        let coefficients: Vec<u32> = (0..length).map(|_| random.below(256) as u32).collect();
        let mut converted = coefficients.clone();
        transform::to_monomials(&mut Plain, &mut converted);
        assert_eq!(converted, in_powers(&coefficients));
        transform::from_monomials(&mut Plain, &mut converted);
        assert_eq!(converted, coefficients);
    }
}

fn lengths() -> impl Iterator<Item = (usize, usize)> {
    let small = [
        (1, 1),
        (2, 1),
        (2, 2),
        (16, 1),
        (16, 12),
        (16, 15),
        (16, 70),
        (16, 135),
        (32, 9),
        (32, 14),
    ];
    small
        .into_iter()
        .chain((1..=8).map(|symbols| (4, symbols)))
        .chain((1..=128).map(|symbols| (8, symbols)))
}

#[test]
fn each_field_multiplies_and_squares_in_about_the_gates_that_it_states() {
    let mut random = random();
    for (bits, symbols) in
        lengths().filter(|&(_, symbols)| symbols <= 36 || symbols % 16 == 7 || symbols == 128)
    {
        let (field, plain) = (
            CantorField::new(bits, symbols).unwrap(),
            PlainField::new(bits, symbols),
        );
        let width = bits * symbols;
        let both = random.uniform(&Field::boolean(), 2 * width);
        let [u, v] = [0, width].map(|start| plain.element(&both.slice(start, width)));
        let (product, stats) = run(2 * width, &both, |b, x| {
            Product::product(&*field, b, &x[..width], &x[width..])
        });
        assert_eq!(
            plain.element(&product),
            plain.mul(&u, &v),
            "{bits}, {symbols}"
        );
        let stated = field.shape().size();
        assert!(
            stats.mults == stated.mults && stats.gates.abs_diff(stated.gates) <= stated.gates / 50,
            "{bits}, {symbols}"
        );
        let (square, _) = run(2 * width, &both, |b, x| field.frobenius(b, &x[..width]));
        assert_eq!(
            plain.element(&square),
            plain.mul(&u, &u),
            "{bits}, {symbols}"
        );
    }
}

/// Over F_2, only 0 and 1 are their own squares just if the ring is a field or has a repeated factor; and then squaring is not onto.
fn is_field(bits: usize, modulus: Vec<u32>) -> bool {
    use crate::algebra::linear::Echelon;

    let (boolean, symbols) = (Field::boolean(), modulus.len() - 1);
    let plain = PlainField { bits, modulus };
    let as_bits = |element: &[u32]| {
        Vector::from_fn(&boolean, bits * symbols, |bit| {
            u64::from(element[bit / bits] >> (bit % bits) & 1).into()
        })
    };
    let [mut squares, mut differences] = [(); 2].map(|()| Echelon::new(&boolean));
    for bit in 0..bits * symbols {
        let mut unit = vec![0; symbols];
        unit[bit / bits] = 1 << (bit % bits);
        let mut square = plain.mul(&unit, &unit);
        squares.insert(as_bits(&square));
        square[bit / bits] ^= unit[bit / bits];
        differences.insert(as_bits(&square));
    }
    (squares.rank(), differences.rank()) == (bits * symbols, bits * symbols - 1)
}

fn assert_fields(lengths: impl Iterator<Item = (usize, usize)>) {
    for (bits, symbols) in lengths {
        assert!(
            is_field(bits, PlainField::new(bits, symbols).modulus),
            "{bits}, {symbols}"
        );
    }
}

#[test]
fn short_moduli_are_irreducible_by_berlekamps_test() {
    assert_fields(lengths().filter(|&(_, symbols)| symbols <= 24));
    let irreducible = PlainField::new(8, 3).modulus;
    for other in [&irreducible[..], &[7, 1]] {
        assert!(!is_field(8, times(&irreducible, other)));
    }
}

#[test]
#[ignore = "a large grid"]
fn all_moduli_are_irreducible_by_berlekamps_test() {
    assert_fields(lengths());
    for bits in [16, 32] {
        let sought = (1..=1600 / bits).filter(|&symbols| modulus::is_sought(bits, symbols));
        assert_fields(sought.map(|symbols| (bits, symbols)));
    }
}

#[test]
fn a_field_lies_within_an_eighth_of_any_length() {
    for (bits, longest) in [(16, 32_000), (32, 1 << 22)] {
        let mut symbols = 1;
        while symbols < longest {
            let next = CantorField::next_length(bits, symbols).unwrap();
            assert!(next - symbols <= symbols / 8, "{bits}, {symbols}");
            symbols = next + 1;
        }
    }
}

/// The search depends only on the degree of f, and on the primes that divide m.
#[test]
#[ignore = "a large grid"]
fn each_modulus_that_is_sought_is_found() {
    for (bits, primes) in [(16, &[3, 5, 17, 257][..]), (32, &[3, 5, 17, 257, 65_537])] {
        for mask in 0..1 << primes.len() {
            let chosen = primes
                .iter()
                .enumerate()
                .filter(|(i, _)| mask >> i & 1 == 1);
            let stride: u64 = chosen.map(|(_, prime)| prime).product();
            for degree in (1..=16).filter_map(|inner| usize::try_from(inner * stride).ok()) {
                assert!(Modulus::new(bits, degree).is_some(), "{bits}, {degree}");
            }
        }
    }
}
