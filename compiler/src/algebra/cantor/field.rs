//! Products of polynomials by their values, and the fields GF(2^(w·n)) that are made of them.

use std::{ops::Range, sync::Arc};

use super::{
    forms,
    modulus::{Modulus, is_sought},
    scaling::Program,
    symbols::{Gates, Symbols, Tally},
    tower::mul,
    transform,
};
use crate::{
    algebra::{CircuitField, MapShape, Memo, Product, Shape},
    ir::{Builder, Signal, Size},
};

/// The code E: the values of a polynomial at some points, each expanded into its forms.
pub(crate) struct Evaluation {
    bits: usize,
    points: Range<usize>,
}

impl Evaluation {
    /// `None` if symbols of `bits` have fewer points.
    pub(crate) fn new(bits: usize, points: usize) -> Option<Self> {
        let points = transform::points(points);
        (points.end as u64 <= 1 << bits).then_some(Self { bits, points })
    }

    pub(crate) fn encode(&self, b: &mut Builder, polynomial: &[Signal]) -> Vec<Signal> {
        let mut gates = Gates::new(b, self.bits);
        let coefficients = gates.symbols(polynomial);
        let values = transform::evaluate(&mut gates, &coefficients, &self.points);
        values
            .iter()
            .flat_map(|value| forms::forms(b, value))
            .collect()
    }

    /// Of [`encode`](Self::encode), on this many bits.
    pub(crate) fn shape(&self, width: usize) -> MapShape {
        static KNOWN: Memo<(usize, usize, Range<usize>), MapShape> = Memo::new();
        let symbols = width.div_ceil(self.bits);
        KNOWN.get((self.bits, symbols, self.points.clone()), || {
            let evaluate = |tally: &mut Tally, coefficients: Vec<_>| {
                transform::evaluate(tally, &coefficients, &self.points)
            };
            let [forms, _] = forms::shapes(self.bits, self.points.len());
            Tally::of(self.bits, symbols, evaluate).then(forms)
        })
    }
}

/// The polynomials of n symbols, modulo an irreducible one.
pub(crate) struct CantorField {
    symbols: usize,
    code: Evaluation,
    modulus: Modulus,
    shape: Shape,
    square: MapShape,
}

impl CantorField {
    /// The fewest symbols from `symbols` on that there is a field of, as far as that shows with no search.
    pub(crate) fn next_length(bits: usize, symbols: usize) -> Option<usize> {
        let length = (symbols..).find(|&length| is_sought(bits, length))?;
        Evaluation::new(bits, 2 * length - 1).map(|_| length)
    }

    /// `None` if there are too few points, or the rules give no modulus.
    pub(crate) fn new(bits: usize, symbols: usize) -> Option<Arc<Self>> {
        static KNOWN: Memo<[usize; 2], Option<Arc<CantorField>>> = Memo::new();
        KNOWN.get([bits, symbols], || {
            let mut field = Self {
                symbols,
                code: Evaluation::new(bits, 2 * symbols - 1)?,
                modulus: Modulus::new(bits, symbols)?,
                shape: Shape::default(),
                square: MapShape::default(),
            };
            field.measure();
            Some(field.into())
        })
    }

    fn measure(&mut self) {
        let (bits, points) = (self.code.bits, self.code.points.len());
        let forms = self.code.shape(bits * self.symbols);
        let [_, values] = forms::shapes(bits, points);
        self.shape = Shape {
            length: bits * self.symbols,
            forms,
            multiply: MapShape {
                size: Size::mults(forms.width),
                depth: 1,
                width: forms.width,
            },
            recombine: values.then(Tally::of(bits, points, |tally, values| {
                self.of_values(tally, &values)
            })),
        };
        let squaring = self.squaring();
        let squares = MapShape::linear(
            (squaring.gates() - bits as u64) * self.symbols as u64,
            squaring.depth,
            0,
        );
        self.square = squares.then(Tally::of(bits, self.symbols, |tally, squares| {
            self.of_squares(tally, squares)
        }));
    }

    fn squaring(&self) -> Program {
        Program::of(self.code.bits, |bit| mul(bit, bit))
    }

    fn of_values<S: Symbols>(&self, s: &mut S, values: &[S::Symbol]) -> Vec<S::Symbol> {
        let product = transform::interpolate(s, values, &self.code.points);
        self.modulus.reduce(s, product)
    }

    /// An element's square, from the squares of its coefficients.
    fn of_squares<S: Symbols>(&self, s: &mut S, mut squares: Vec<S::Symbol>) -> Vec<S::Symbol> {
        squares.resize(self.symbols.next_power_of_two(), s.combine(&[]));
        let mut square = transform::spread(s, &squares);
        square.truncate(2 * self.symbols - 1);
        self.modulus.reduce(s, square)
    }

    #[cfg(test)]
    pub(super) fn modulus(&self) -> &Modulus {
        &self.modulus
    }
}

impl Product for CantorField {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn forms(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        self.code.encode(b, u)
    }

    fn recombine(&self, b: &mut Builder, products: &[Signal]) -> Vec<Signal> {
        let of_points = products.chunks(products.len() / self.code.points.len());
        let values: Vec<_> = of_points
            .map(|products| forms::recombine(b, self.code.bits, products))
            .collect();
        self.of_values(&mut Gates::new(b, self.code.bits), &values)
            .concat()
    }
}

impl CircuitField for CantorField {
    fn product(&self) -> &dyn Product {
        self
    }

    fn frobenius(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        let squaring = self.squaring();
        let square = |symbol: &[Signal]| {
            let mut sums = vec![Vec::new(); symbol.len()];
            squaring.add_terms(b, symbol, &mut sums);
            sums.into_iter().map(|terms| b.sum(terms)).collect()
        };
        let squares = u.chunks(self.code.bits).map(square).collect();
        self.of_squares(&mut Gates::new(b, self.code.bits), squares)
            .concat()
    }

    fn frobenius_shape(&self) -> MapShape {
        self.square
    }

    fn modulus_text(&self) -> String {
        self.modulus.text()
    }
}
