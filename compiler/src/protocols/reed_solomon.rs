//! The code of Shamir's sharing, in systematic form (proofs/protocols.md, "Reed–Solomon codes").

use lincirc_formats::{Element, Field, Port};
use rustc_hash::FxHashMap;

use crate::{
    Builder, Graph, Signal,
    algebra::{
        ReedSolomon, SYMBOL_BITS,
        cantor::{Butterflies, extend},
    },
};

/// By a matrix, its gates grow with the square of the parties.
pub(super) const MAX_PARTIES: usize = 2048;
pub(super) const MAX_PARTIES_BY_TRANSFORM: usize = 65_535;

/// Whether the field has a point for the secret and one for each party.
pub(super) fn is_possible(field: &Field, parties: usize) -> bool {
    parties <= MAX_PARTIES && field.order() > (parties as u64).into()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoder {
    Matrix,
    /// The same code, in a binary field.
    Transform,
    /// Over F_2: each party has a symbol of the tower, and the secret is 0 or 1.
    Bits(ReedSolomon),
}

pub(super) struct Shamir {
    pub(super) field: Field,
    pub(super) length: usize,
    pub(super) dimension: usize,
    pub(super) encoder: Encoder,
    /// Those of its parity map, or a few more.
    pub(super) gates: u64,
}

impl Shamir {
    pub(super) fn by_matrix(field: &Field, length: usize, dimension: usize) -> Self {
        Self {
            field: field.clone(),
            length,
            dimension,
            encoder: Encoder::Matrix,
            gates: (2 * dimension as u64 - 1) * (length - dimension) as u64,
        }
    }

    /// By the transform, if the field is binary and that takes fewer gates.
    pub(super) fn cheapest(field: &Field, length: usize, dimension: usize) -> Self {
        let matrix = Self::by_matrix(field, length, dimension);
        if field.is_boolean() {
            let of_bits = |bits| ReedSolomon {
                bits,
                dimension,
                length,
            };
            let code = SYMBOL_BITS
                .into_iter()
                .map(of_bits)
                .find(|code| code.exists());
            let code = code.expect("the widest symbols have a point for every party");
            let gates = code.extension_shape().size.gates;
            return Self {
                encoder: Encoder::Bits(code),
                gates,
                ..matrix
            };
        }
        if !field.is_binary() {
            return matrix;
        }
        let mut b = Builder::new(field, vec![Port::new("x", dimension)]);
        let parity = by_transform(&mut b, length);
        match b.finish_tape([("y", parity)]).measure().0.gates {
            gates if gates < matrix.gates => Self {
                encoder: Encoder::Transform,
                gates,
                ..matrix
            },
            _ => matrix,
        }
    }

    /// The elements of a share.
    pub(super) fn bundle(&self) -> usize {
        match self.encoder {
            Encoder::Bits(code) => code.bits,
            _ => 1,
        }
    }

    /// From the secret and the shares of the first parties, to the other shares.
    pub(super) fn parity_map(&self) -> Graph {
        let ports = vec![Port::new("x", 1 + (self.dimension - 1) * self.bundle())];
        let mut b = Builder::new(&self.field, ports);
        let parity = match self.encoder {
            Encoder::Matrix => by_matrix(&mut b, self.length),
            Encoder::Transform => by_transform(&mut b, self.length),
            Encoder::Bits(code) => {
                b = b.tracking_depth();
                let x = b.input(0);
                code.extend(
                    &mut b,
                    &[&Signal::padded(&x[..1], code.bits), &x[1..]].concat(),
                )
            }
        };
        b.finish([("y", parity)])
    }
}

/// The transform whose points are the elements 0, 1, 2, … of a binary field.
struct CountingPoints<'a> {
    b: &'a mut Builder,
    /// Entry i of row j is s_j(2^i), where s_j vanishes below 2^j and is 1 there.
    values: Vec<Vec<Element>>,
}

impl Butterflies for CountingPoints<'_> {
    type Value = Signal;
    type Factor = Element;

    fn zero(&mut self) -> Signal {
        Signal::ZERO
    }

    fn sum(&mut self, a: &Signal, b: &Signal) -> Signal {
        self.b.add(*a, *b)
    }

    fn twisted(&mut self, low: &Signal, factor: Element, high: &Signal) -> Signal {
        let scaled = self.b.scale(factor, *high);
        self.b.add(*low, scaled)
    }

    fn factor(&self, size: usize, index: usize) -> Element {
        let row = self.values[size.ilog2() as usize - 1].iter().enumerate();
        let terms = row.filter(|(bit, _)| (index * size) >> bit & 1 == 1);
        terms.fold(Element::ZERO, |sum, (_, &value)| {
            self.b.field().add(sum, value)
        })
    }
}

/// The map of [`by_matrix`].
fn by_transform(b: &mut Builder, length: usize) -> Vec<Signal> {
    let field = b.field().clone();
    let levels = length.next_power_of_two().ilog2() as usize;
    let mut row: Vec<Element> = (0..levels).map(|bit| (1u64 << bit).into()).collect();
    let mut values = Vec::new();
    for level in 0..levels {
        let inverse = field
            .inverse(row[level])
            .expect("2^j is not among the points below it");
        row.iter_mut()
            .for_each(|value| *value = field.mul(*value, inverse));
        values.push(row.clone());
        row.iter_mut()
            .for_each(|value| *value = field.add(field.mul(*value, *value), *value));
    }
    let known = b.input(0);
    extend(&mut CountingPoints { b, values }, &known, length)
}

/// From the builder's input, which is the values of a polynomial at the first points, to those at the others.
///
/// Position i has the element whose integer is i.
fn by_matrix(b: &mut Builder, length: usize) -> Vec<Signal> {
    let (field, known) = (b.field().clone(), b.input(0));
    let dimension = known.len();
    let difference = |a: usize, b: usize| field.sub((a as u64).into(), (b as u64).into());
    let vanishing = |point: usize| {
        let others = (0..dimension).filter(|&other| other != point);
        others.fold(Element::ONE, |product, other| {
            field.mul(product, difference(point, other))
        })
    };
    let mut inverses = FxHashMap::default();
    let mut inverse = |value: Element| {
        *inverses
            .entry(value)
            .or_insert_with(|| field.inverse(value).expect("the points are distinct"))
    };
    let weights: Vec<Element> = (0..dimension)
        .map(|point| inverse(vanishing(point)))
        .collect();

    let mut parity = Vec::new();
    for point in dimension..length {
        let at_point = vanishing(point);
        let term = |(source, &value): (usize, &Signal)| {
            let lagrange = field.mul(
                field.mul(at_point, weights[source]),
                inverse(difference(point, source)),
            );
            b.scale(lagrange, value)
        };
        let terms: Vec<Signal> = known.iter().enumerate().map(term).collect();
        parity.push(b.sum(terms));
    }
    parity
}
