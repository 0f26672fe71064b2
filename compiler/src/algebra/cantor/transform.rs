//! Polynomials in the basis X_i: their values at the points ω_i and back, their squares, and their monomials.

use std::ops::Range;

use super::{scaling::is_next_cheaper, symbols::Symbols, tower::point};

/// What evaluation and interpolation compute with. The points may be the sums over any basis.
pub(crate) trait Butterflies {
    type Value: Clone;
    type Factor: Copy;

    fn zero(&mut self) -> Self::Value;

    fn sum(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `low + factor·high`.
    fn twisted(
        &mut self,
        low: &Self::Value,
        factor: Self::Factor,
        high: &Self::Value,
    ) -> Self::Value;

    /// The value of s on the first half of the run of `size` points with this index.
    fn factor(&self, size: usize, index: usize) -> Self::Factor;

    /// `factor + 1`, if that is cheaper to multiply by.
    fn cheaper_next(&self, _factor: Self::Factor) -> Option<Self::Factor> {
        None
    }
}

/// On Cantor's basis.
impl<S: Symbols> Butterflies for S {
    type Value = S::Symbol;
    type Factor = u32;

    fn zero(&mut self) -> S::Symbol {
        self.combine(&[])
    }

    fn sum(&mut self, a: &S::Symbol, b: &S::Symbol) -> S::Symbol {
        self.add(a, b)
    }

    fn twisted(&mut self, low: &S::Symbol, factor: u32, high: &S::Symbol) -> S::Symbol {
        self.combine(&[(1, low), (factor, high)])
    }

    fn factor(&self, _: usize, index: usize) -> u32 {
        point(2 * index)
    }

    fn cheaper_next(&self, factor: u32) -> Option<u32> {
        is_next_cheaper(factor).then_some(factor ^ 1)
    }
}

/// The numbers of this many points. Where one short of a power of 2 are wanted, leaving out ω_0 halves the depth of interpolation.
pub(super) fn points(count: usize) -> Range<usize> {
    let first = usize::from(count > 1 && (count + 1).is_power_of_two());
    first..first + count
}

/// A run of `size` points. Both of its halves see the polynomial as P0 + s·P1, with s constant on each.
#[derive(Clone, Copy)]
struct Node<'a> {
    index: usize,
    size: usize,
    points: &'a Range<usize>,
}

impl<'a> Node<'a> {
    fn root(points: &'a Range<usize>) -> Self {
        Self {
            index: 0,
            size: points.end.next_power_of_two(),
            points,
        }
    }

    fn child(self, side: usize) -> Self {
        Self {
            index: 2 * self.index + side,
            size: self.size / 2,
            ..self
        }
    }

    /// How many of its points are wanted.
    fn count(self) -> usize {
        let start = self.index * self.size;
        (start + self.size)
            .min(self.points.end)
            .saturating_sub(start.max(self.points.start))
    }

    /// The side on which s is cheaper to multiply by, and s there. On the other it is 1 more.
    fn cheaper_side<S: Butterflies>(self, s: &S) -> (usize, S::Factor) {
        let factor = s.factor(self.size, self.index);
        match s.cheaper_next(factor) {
            Some(next) if self.child(1).count() > 0 => (1, next),
            _ => (0, factor),
        }
    }
}

/// The values at `points`, which must be at least as many as the coefficients.
pub(super) fn evaluate<S: Butterflies>(
    s: &mut S,
    coefficients: &[S::Value],
    points: &Range<usize>,
) -> Vec<S::Value> {
    let mut values = Vec::with_capacity(points.len());
    descend(s, Node::root(points), coefficients, &mut values);
    values
}

fn descend<S: Butterflies>(
    s: &mut S,
    node: Node<'_>,
    coefficients: &[S::Value],
    values: &mut Vec<S::Value>,
) {
    if node.count() == 0 || node.size == 1 {
        return values.extend_from_slice(&coefficients[..node.count()]);
    }
    let (low, high) = coefficients.split_at(coefficients.len().min(node.size / 2));
    let (side, factor) = node.cheaper_side(s);
    let mut children = [low.to_vec(), low.to_vec()];
    for (place, (low, high)) in low.iter().zip(high).enumerate() {
        children[side][place] = s.twisted(low, factor, high);
        if node.child(1 - side).count() > 0 {
            children[1 - side][place] = s.sum(&children[side][place], high);
        }
    }
    for (side, child) in children.into_iter().enumerate() {
        descend(s, node.child(side), &child, values);
    }
}

/// The polynomial of as many coefficients as `points` that has these values there. They are the first, or [`points`].
pub(super) fn interpolate<S: Butterflies>(
    s: &mut S,
    values: &[S::Value],
    points: &Range<usize>,
) -> Vec<S::Value> {
    let root = Node::root(points);
    let zeros = vec![s.zero(); root.size - values.len()];
    let mut coefficients = ascend(s, root, values, zeros);
    coefficients.truncate(values.len());
    coefficients
}

/// All coefficients at a node, from its values and from the `top` ones, which make up for the points that it lacks.
fn ascend<S: Butterflies>(
    s: &mut S,
    node: Node<'_>,
    values: &[S::Value],
    top: Vec<S::Value>,
) -> Vec<S::Value> {
    if values.is_empty() || node.size == 1 {
        return [values, &top].concat();
    }
    let half = node.size / 2;
    let (side, factor) = node.cheaper_side(s);
    let (left, right) = values.split_at(node.child(0).count());
    if values.len() < half {
        // Only the left half has points, and all of P1 is known.
        let (low_top, high) = top.split_at(half - left.len());
        let known = low_top.iter().zip(&high[left.len()..]);
        let child_top = known
            .map(|(low, high)| s.twisted(low, factor, high))
            .collect();
        let child = ascend(s, node.child(0), left, child_top);
        let low = child.iter().zip(&high[..left.len()]);
        let low: Vec<_> = low
            .map(|(child, high)| s.twisted(child, factor, high))
            .collect();
        return [low, top].concat();
    }

    // One half has all its points. The halves differ by P1, so that one gives the other's top coefficients.
    let parts = [left, right];
    let whole = usize::from(left.len() < half);
    let unknown = values.len() - half;
    let mut children = [Vec::new(), Vec::new()];
    children[whole] = ascend(s, node.child(whole), parts[whole], Vec::new());
    let known = children[whole][unknown..].iter().zip(&top);
    let child_top = known.map(|(child, high)| s.sum(child, high)).collect();
    children[1 - whole] = ascend(s, node.child(1 - whole), parts[1 - whole], child_top);

    let mut high: Vec<_> = (0..unknown)
        .map(|place| s.sum(&children[0][place], &children[1][place]))
        .collect();
    high.extend(top);
    let low = children[side].iter().zip(&high);
    let low: Vec<_> = low
        .map(|(child, high)| s.twisted(child, factor, high))
        .collect();
    [low, high].concat()
}

/// From the values of a polynomial at the first points, which fix it, to those at the others below `length`.
pub(crate) fn extend<S: Butterflies>(
    s: &mut S,
    values: &[S::Value],
    length: usize,
) -> Vec<S::Value> {
    let coefficients = interpolate(s, values, &(0..values.len()));
    evaluate(s, &coefficients, &(values.len()..length))
}

/// `Σ a_i·X_i²`, with twice as many coefficients. They must be a power of 2.
pub(super) fn spread<S: Symbols>(s: &mut S, coefficients: &[S::Symbol]) -> Vec<S::Symbol> {
    let half = coefficients.len() / 2;
    if half == 0 {
        return vec![coefficients[0].clone(), s.combine(&[])];
    }
    // With s_j² = s_(j+1) + s_j, the high part B0 + s_j·B1 becomes (s_j + s_(j+1))·(B0 + B1) + s_j·s_(j+1)·B1.
    let mut low = spread(s, &coefficients[..half]);
    let mut high = spread(s, &coefficients[half..]);
    for place in 0..half {
        high[place] = s.add(&high[place], &high[half + place]);
        low[half + place] = s.add(&low[half + place], &high[place]);
    }
    [low, high].concat()
}

/// The divisions that lead from the powers of z to the X_i, on these bits of a coefficient's index.
///
/// Each is by a binomial `z^(2^high) + z^(2^low)`. For k a power of 2, s_k is one, and s_(k+j) is s_j of s_k.
fn binomials(bits: Range<u32>) -> Vec<[u32; 2]> {
    if bits.len() < 2 {
        return Vec::new();
    }
    let k = 1 << (bits.len() - 1).ilog2();
    let middle = bits.start + k;
    let in_powers_of_s = (middle..bits.end).rev().map(|high| [high, high - k]);
    in_powers_of_s
        .chain(binomials(middle..bits.end))
        .chain(binomials(bits.start..middle))
        .collect()
}

/// Each step adds a coefficient to a lower one. It is its own inverse, so the same steps lead both ways.
fn conversion_steps(length: usize) -> impl DoubleEndedIterator<Item = [usize; 2]> {
    let long_division = move |[high, low]: [u32; 2]| {
        let tops = (0..length).rev().filter(move |top| top >> high & 1 == 1);
        tops.map(move |top| [top, top - (1 << high) + (1 << low)])
    };
    let bits = length.next_power_of_two().ilog2();
    binomials(0..bits).into_iter().flat_map(long_division)
}

pub(super) fn from_monomials<S: Symbols>(s: &mut S, coefficients: &mut [S::Symbol]) {
    for [source, target] in conversion_steps(coefficients.len()) {
        coefficients[target] = s.add(&coefficients[target], &coefficients[source]);
    }
}

pub(super) fn to_monomials<S: Symbols>(s: &mut S, coefficients: &mut [S::Symbol]) {
    for [source, target] in conversion_steps(coefficients.len()).rev() {
        coefficients[target] = s.add(&coefficients[target], &coefficients[source]);
    }
}
