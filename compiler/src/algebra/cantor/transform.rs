//! Polynomials in the basis X_i: their values at the points ω_i and back, their squares, and their monomials.

use std::ops::Range;

use super::{scaling::is_next_cheaper, symbols::Symbols, tower::point};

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
    fn cheaper_side(self) -> (usize, u32) {
        let factor = point(2 * self.index);
        let is_right = self.child(1).count() > 0 && is_next_cheaper(factor);
        (usize::from(is_right), factor ^ u32::from(is_right))
    }
}

/// The values at `points`, which must be at least as many as the coefficients.
pub(super) fn evaluate<S: Symbols>(
    s: &mut S,
    coefficients: &[S::Symbol],
    points: &Range<usize>,
) -> Vec<S::Symbol> {
    let mut values = Vec::with_capacity(points.len());
    descend(s, Node::root(points), coefficients, &mut values);
    values
}

fn descend<S: Symbols>(
    s: &mut S,
    node: Node<'_>,
    coefficients: &[S::Symbol],
    values: &mut Vec<S::Symbol>,
) {
    if node.count() == 0 || node.size == 1 {
        return values.extend_from_slice(&coefficients[..node.count()]);
    }
    let (low, high) = coefficients.split_at(coefficients.len().min(node.size / 2));
    let (side, factor) = node.cheaper_side();
    let mut children = [low.to_vec(), low.to_vec()];
    for (place, (low, high)) in low.iter().zip(high).enumerate() {
        children[side][place] = s.combine(&[(1, low), (factor, high)]);
        if node.child(1 - side).count() > 0 {
            children[1 - side][place] = s.add(&children[side][place], high);
        }
    }
    for (side, child) in children.into_iter().enumerate() {
        descend(s, node.child(side), &child, values);
    }
}

/// The polynomial of as many coefficients as [`points`] that has these values there.
pub(super) fn interpolate<S: Symbols>(
    s: &mut S,
    values: &[S::Symbol],
    points: &Range<usize>,
) -> Vec<S::Symbol> {
    let root = Node::root(points);
    let zeros = vec![s.combine(&[]); root.size - values.len()];
    let mut coefficients = ascend(s, root, values, zeros);
    coefficients.truncate(values.len());
    coefficients
}

/// All coefficients at a node, from its values and from the `top` ones, which make up for the points that it lacks.
fn ascend<S: Symbols>(
    s: &mut S,
    node: Node<'_>,
    values: &[S::Symbol],
    top: Vec<S::Symbol>,
) -> Vec<S::Symbol> {
    if values.is_empty() || node.size == 1 {
        return [values, &top].concat();
    }
    let half = node.size / 2;
    let (side, factor) = node.cheaper_side();
    let (left, right) = values.split_at(node.child(0).count());
    if values.len() < half {
        // Only the left half has points, and all of P1 is known.
        let (low_top, high) = top.split_at(half - left.len());
        let known = low_top.iter().zip(&high[left.len()..]);
        let child_top = known
            .map(|(low, high)| s.combine(&[(1, low), (factor, high)]))
            .collect();
        let child = ascend(s, node.child(0), left, child_top);
        let low = child.iter().zip(&high[..left.len()]);
        let low: Vec<_> = low
            .map(|(child, high)| s.combine(&[(1, child), (factor, high)]))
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
    let child_top = known.map(|(child, high)| s.add(child, high)).collect();
    children[1 - whole] = ascend(s, node.child(1 - whole), parts[1 - whole], child_top);

    let mut high: Vec<_> = (0..unknown)
        .map(|place| s.add(&children[0][place], &children[1][place]))
        .collect();
    high.extend(top);
    let low = children[side].iter().zip(&high);
    let low: Vec<_> = low
        .map(|(child, high)| s.combine(&[(1, child), (factor, high)]))
        .collect();
    [low, high].concat()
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

/// Long division by s_j, in each block of 2^(j+1) monomials: each step adds a coefficient to a lower one.
fn division_steps(length: usize, level: u32) -> impl DoubleEndedIterator<Item = [usize; 2]> {
    // s_j is the sum of z^(2^i) over the i whose bits are among those of j.
    let lower_terms = move || (0..level).filter(move |power| power & level == *power);
    let tops = (0..length).rev().filter(move |top| top >> level & 1 == 1);
    tops.flat_map(move |top| {
        lower_terms().map(move |power| [top, top - (1 << level) + (1 << power)])
    })
}

/// Each step is its own inverse, so the same ones lead both ways.
fn conversion_steps(length: usize) -> impl DoubleEndedIterator<Item = [usize; 2]> {
    (0..=length.ilog2())
        .rev()
        .flat_map(move |level| division_steps(length, level))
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
