//! Reed–Solomon codes by Fourier transform: number-theoretic where the field has the roots of unity, and
//! additive in GF(2^e), after Lin, Chung and Han (algebraic.md).
//!
//! Both halve a block of points again and again. On block i a polynomial `low + s·high` has `s = twiddle` on the first half,
//! and on the second `s = −twiddle`, or additively `twiddle + 1`.

use lincirc_formats::{Element, Field, Vector};
use ruint::aliases::U256;

use crate::{
    algebra::linear::Echelon,
    ir::levels,
    ir::{Builder, Signal},
};

/// Elements that are tried for one that is no square. Half of all are none.
const MAX_TRIED: u64 = 1000;

pub(crate) struct Fourier {
    field: Field,
    /// There are 2^levels points.
    levels: usize,
    domain: Domain,
}

enum Domain {
    /// With a root of unity of the order of the points. At level j, s is `X^(2^j)`.
    Multiplicative { root: Element },
    /// The points are a subspace. At level j, s vanishes on the span of the first j elements of its basis, and is 1 at the next.
    Additive { vanishing: Vec<Vanishing> },
}

struct Vanishing {
    /// Of `X^(2^i)` for i up to the level.
    coefficients: Vec<Element>,
    /// At each element of the basis.
    values: Vec<Element>,
}

impl Fourier {
    /// With at least this many points, if the field has them.
    pub(crate) fn new(field: &Field, points: usize) -> Option<Self> {
        let levels = levels(points) as usize;
        let domain = if field.is_binary() {
            Domain::Additive {
                vanishing: vanishing(field, &basis(field, levels)?),
            }
        } else {
            Domain::Multiplicative {
                root: root_of_unity(field, levels)?,
            }
        };
        Some(Self {
            field: field.clone(),
            levels,
            domain,
        })
    }

    pub(crate) fn points(&self) -> usize {
        1 << self.levels
    }

    /// For each block whose halves have `2^level` points.
    fn twiddles(&self, level: usize) -> Vec<Element> {
        let field = &self.field;
        let mut twiddles = vec![if field.is_binary() {
            Element::ZERO
        } else {
            Element::ONE
        }];
        for bit in 0..self.levels - level - 1 {
            let with_bit: Vec<Element> = match &self.domain {
                Domain::Multiplicative { root } => {
                    let step = field.pow(*root, (self.points() as u64 >> (bit + 2)).into());
                    twiddles
                        .iter()
                        .map(|&twiddle| field.mul(twiddle, step))
                        .collect()
                }
                Domain::Additive { vanishing } => twiddles
                    .iter()
                    .map(|&twiddle| field.add(twiddle, vanishing[level].values[level + 1 + bit]))
                    .collect(),
            };
            twiddles.extend(with_bit);
        }
        twiddles
    }

    /// The values at the first `points` points of a polynomial in the transform's own basis, whose element i has degree i.
    pub(crate) fn encode(&self, b: &mut Builder, message: &[Signal], points: usize) -> Vec<Signal> {
        let mut word = message.to_vec();
        word.resize(self.points(), Signal::ZERO);
        for level in (0..self.levels).rev() {
            for (block, twiddle) in word
                .chunks_mut(2 << level)
                .zip(self.twiddles(level))
                .take(points.div_ceil(2 << level))
            {
                let (lows, highs) = block.split_at_mut(1 << level);
                for (low, high) in lows.iter_mut().zip(highs) {
                    let term = b.scale(twiddle, *high);
                    let first = b.add(*low, term);
                    *high = if self.field.is_binary() {
                        b.add(first, *high)
                    } else {
                        b.sub(*low, term)
                    };
                    *low = first;
                }
            }
        }
        word.truncate(points);
        word
    }

    /// The values at all points of a polynomial with these coefficients.
    pub(super) fn evaluate(&self, b: &mut Builder, coefficients: &[Signal]) -> Vec<Signal> {
        let mut message = coefficients.to_vec();
        message.resize(coefficients.len().next_power_of_two(), Signal::ZERO);
        for (level, s) in self
            .vanishing()
            .iter()
            .enumerate()
            .take(levels(message.len()) as usize)
            .rev()
        {
            let inverse = self
                .field
                .inverse(s.coefficients[level])
                .expect("it has its degree");
            // Long division by s leaves the remainder in the low half, and the quotient in the high one.
            for block in message.chunks_mut(2 << level) {
                for top in (1 << level..2 << level).rev() {
                    block[top] = b.scale(inverse, block[top]);
                    s.add_lower_terms(b, block, top);
                }
            }
        }
        self.encode(b, &message, self.points())
    }

    /// The coefficients of the polynomial with these values at all points.
    pub(super) fn interpolate(&self, b: &mut Builder, values: &[Signal]) -> Vec<Signal> {
        let field = &self.field;
        let mut word = values.to_vec();
        for level in 0..self.levels {
            for (block, twiddle) in word.chunks_mut(2 << level).zip(self.twiddles(level)) {
                let factor = if field.is_binary() {
                    twiddle
                } else {
                    field.inverse(twiddle).expect("it is a root of unity")
                };
                let (firsts, seconds) = block.split_at_mut(1 << level);
                for (first, second) in firsts.iter_mut().zip(seconds) {
                    let difference = b.sub(*first, *second);
                    let scaled = b.scale(factor, difference);
                    [*first, *second] = if field.is_binary() {
                        [b.add(*first, scaled), difference]
                    } else {
                        [b.add(*first, *second), scaled]
                    };
                }
            }
        }
        if !field.is_binary() {
            // Each level has doubled everything.
            let doubled = field.pow(
                field.add(Element::ONE, Element::ONE),
                (self.levels as u64).into(),
            );
            let inverse = field.inverse(doubled).expect("2 is not zero");
            return word
                .into_iter()
                .map(|coefficient| b.scale(inverse, coefficient))
                .collect();
        }
        for (level, s) in self.vanishing().iter().enumerate() {
            for block in word.chunks_mut(2 << level) {
                for top in 1 << level..2 << level {
                    s.add_lower_terms(b, block, top);
                    block[top] = b.scale(s.coefficients[level], block[top]);
                }
            }
        }
        word
    }

    fn vanishing(&self) -> &[Vanishing] {
        match &self.domain {
            Domain::Additive { vanishing } => vanishing,
            Domain::Multiplicative { .. } => &[],
        }
    }

    /// About the gates of [`encode`](Self::encode): three for each butterfly, but for the scalings on the first block.
    pub(crate) fn encoding_gates(&self, dimension: usize, points: usize) -> u64 {
        let [dimension, points] = [dimension as u64, points as u64];
        let block = dimension.next_power_of_two();
        let first_level = points.div_ceil(block) * (dimension - block / 2);
        let later_levels = points * levels(block).saturating_sub(1) / 2;
        if dimension == 1 {
            0
        } else {
            (3 * (first_level + later_levels)).saturating_sub(dimension)
        }
    }

    pub(crate) fn encoding_depth(&self, dimension: usize) -> u64 {
        levels(dimension) * if self.field.is_binary() { 3 } else { 2 }
    }

    /// Of the change of basis for this many coefficients.
    pub(super) fn conversion_gates(&self, coefficients: usize) -> u64 {
        self.conversion_depth(coefficients) * coefficients as u64 / 2
    }

    pub(super) fn conversion_depth(&self, coefficients: usize) -> u64 {
        let in_use = self.vanishing().iter().take(levels(coefficients) as usize);
        let of_level = |s: &Vanishing| {
            s.coefficients
                .iter()
                .map(|&c| usize::from(!c.is_zero()) + usize::from(c > Element::ONE))
                .sum::<usize>()
                - 1
        };
        in_use.map(of_level).sum::<usize>() as u64
    }
}

impl Vanishing {
    /// Adds `block[top]·X^(top − degree)` times all terms but the leading one.
    fn add_lower_terms(&self, b: &mut Builder, block: &mut [Signal], top: usize) {
        let level = self.coefficients.len() - 1;
        for (log_power, &coefficient) in self.coefficients[..level].iter().enumerate() {
            let term = b.scale(coefficient, block[top]);
            let place = top - (1 << level) + (1 << log_power);
            block[place] = b.add(block[place], term);
        }
    }
}

/// A power of the first element that is no square.
fn root_of_unity(field: &Field, levels: usize) -> Option<Element> {
    let units = U256::from_limbs(field.order().limbs()) - U256::ONE;
    if units.trailing_zeros() < levels {
        return None;
    }
    let power = |element: Element, shift: usize| {
        field.pow(element, Element::from_limbs((units >> shift).into_limbs()))
    };
    // In an extension, every element of the prime field may be a square.
    let first = U256::from_limbs(
        if field.degree() > 1 {
            field.characteristic()
        } else {
            Element::ONE
        }
        .limbs(),
    );
    let tried =
        (0..MAX_TRIED).map(|step| Element::from_limbs((first + U256::from(step)).into_limbs()));
    let no_square = tried
        .filter(|&element| field.contains(element))
        .find(|&element| power(element, 1) != Element::ONE)?;
    Some(power(no_square, levels))
}

/// Cantor's basis, in which `v² + v` is the element before v, as far as it goes. Its vanishing polynomials have coefficients 0 and 1.
fn basis(field: &Field, dimension: usize) -> Option<Vec<Element>> {
    let degree = field.degree();
    let bits = Field::boolean();
    let vector =
        |element: Element| Vector::from_fn(&bits, degree, |bit| u64::from(element.bit(bit)).into());
    let element = |vector: Vector| field.from_coefficients(&vector.iter().collect::<Vec<_>>());
    let powers: Vec<Element> = (0..degree)
        .map(|bit| element(Vector::unit(&bits, degree, bit)))
        .collect::<Option<_>>()?;
    let mut images = Echelon::tracking(&bits, degree);
    for &power in &powers {
        images.insert(vector(field.add(field.mul(power, power), power)));
    }

    let cantor = std::iter::successors(Some(Element::ONE), |&last| {
        element(images.express(vector(last))?)
    });
    let mut span = Echelon::new(&bits);
    let independent = cantor
        .take(dimension)
        .chain(powers)
        .filter(|&next| span.insert(vector(next)).is_none());
    Some(independent.take(dimension).collect::<Vec<_>>()).filter(|basis| basis.len() == dimension)
}

/// Each is `s² + s` for the one before it, scaled to be 1 at the next element of the basis.
fn vanishing(field: &Field, basis: &[Element]) -> Vec<Vanishing> {
    let mut coefficients = vec![Element::ONE];
    let mut values = basis.to_vec();
    let mut all = Vec::new();
    for level in 0..basis.len() {
        let inverse = field
            .inverse(values[level])
            .expect("the basis is independent");
        let scaled = |elements: &[Element]| {
            elements
                .iter()
                .map(|&element| field.mul(inverse, element))
                .collect()
        };
        let s = Vanishing {
            coefficients: scaled(&coefficients),
            values: scaled(&values),
        };
        let squares = [Element::ZERO]
            .into_iter()
            .chain(s.coefficients.iter().map(|&c| field.mul(c, c)));
        coefficients = squares
            .zip(s.coefficients.iter().chain([&Element::ZERO]))
            .map(|(square, &c)| field.add(square, c))
            .collect();
        values = s
            .values
            .iter()
            .map(|&value| field.add(field.mul(value, value), value))
            .collect();
        all.push(s);
    }
    all
}
