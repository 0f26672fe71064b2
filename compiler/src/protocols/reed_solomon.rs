//! The code of Shamir's sharing, for parties that are too few for a random one.

use lincirc_formats::{Element, Field, Port};
use rustc_hash::FxHashMap;

use crate::{Builder, Graph, Signal};

/// Its gates grow with the square of the parties.
pub(super) const MAX_PARTIES: usize = 2048;

/// Whether the field has a point for the secret and one for each party.
pub(super) fn is_possible(field: &Field, parties: usize) -> bool {
    parties <= MAX_PARTIES && field.order() > (parties as u64).into()
}

/// From the values of a polynomial of degree below `dimension` at the first points, to those at the others.
///
/// Position i has the element whose integer is i.
pub(super) fn parity_map(field: &Field, length: usize, dimension: usize) -> Graph {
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

    let mut b = Builder::new(field, vec![Port::new("x", dimension)]);
    let known = b.input(0);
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
    b.finish([("y", parity)])
}
