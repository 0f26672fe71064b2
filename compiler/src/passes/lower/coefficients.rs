//! GF(p^e) as e coefficients over F_p.

use std::cmp::min_by_key;

use lincirc_formats::{Element, Field, Port, Vector};
use rustc_hash::FxHashMap;

use super::Encoding;
use crate::{
    Builder, Graph, Objective, Signal,
    algebra::{
        Extension, binary_product,
        linear::{self, shorten_by_steps},
    },
};

/// Up to this degree the matrix of a constant gets a search for shared sums. Above, that takes too long for each.
const SEARCHED_DEGREE: usize = 16;
/// Fields of up to 256 elements have so few constants that each gets a local search too.
const STEPS_IN_SMALL_FIELDS: usize = 1000;

pub(super) struct Coefficients {
    field: Field,
    base: Field,
    /// From both factors, end to end.
    product: Graph,
    objective: Objective,
    scalings: FxHashMap<Element, Graph>,
}

impl Coefficients {
    pub(super) fn new(field: &Field, objective: Objective) -> Self {
        Self {
            field: field.clone(),
            base: field.prime_field(),
            product: cheapest_product(field, objective),
            objective,
            scalings: FxHashMap::default(),
        }
    }

    /// The rows of `x ↦ factor · x` over the prime field.
    fn matrix(&self, factor: Element) -> Vec<Vector> {
        let field = &self.field;
        let e = self.field.degree();
        let multiples = std::iter::successors(Some(factor), |&multiple| {
            Some(field.mul(multiple, field.characteristic()))
        });
        let columns: Vec<Vec<Element>> = multiples
            .take(e)
            .map(|multiple| field.coefficients(multiple))
            .collect();
        (0..e)
            .map(|row| Vector::from_fn(&self.base, e, |column| columns[column][row]))
            .collect()
    }

    fn scaling(&self, factor: Element) -> Graph {
        let mut b = Builder::new(&self.base, vec![Port::new("x", self.width())])
            .merging_duplicates()
            .tracking_depth();
        let x = b.input(0);
        let y = linear::multiply(&mut b, &self.matrix(factor), &x);
        shorten_by_steps(
            &b.finish([("y", y)]),
            self.objective,
            if self.field.bits() <= 8 {
                STEPS_IN_SMALL_FIELDS
            } else {
                0
            },
        )
    }
}

fn cheapest_product(field: &Field, objective: Objective) -> Graph {
    type Algorithm = fn(&Extension, &mut Builder, [&[Signal]; 2]) -> Vec<Signal>;
    let extension = Extension::of(field, objective);
    let circuit = |algorithm: Algorithm| {
        let ports = ["x", "y"].map(|name| Port::new(name, field.degree()));
        let mut b = Builder::new(extension.base(), ports.into()).tracking_depth();
        let [x, y] = [0, 1].map(|port| b.input(port));
        let product = algorithm(&extension, &mut b, [&x, &y]);
        b.finish([("product", product)])
    };
    let cost = |graph: &Graph| {
        let (size, _) = graph.to_tape().measure();
        size.cost(objective)
    };

    let general = circuit(|extension, b, [x, y]| extension.product().product(b, x, y));
    if !field.is_binary() {
        return general;
    }
    let by_transform = circuit(|extension, b, factors| {
        let product = binary_product(b, factors);
        extension.reduce(b, product)
    });
    min_by_key(general, by_transform, cost)
}

impl Encoding for Coefficients {
    fn width(&self) -> usize {
        self.field.degree()
    }

    fn digits(&self, constant: Element) -> Vec<Element> {
        self.field.coefficients(constant)
    }

    fn add(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        b.add_each(x, y)
    }

    fn sub(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        x.iter().zip(y).map(|(&x, &y)| b.sub(x, y)).collect()
    }

    fn mul(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal> {
        b.call(&self.product, &[x, y].concat())
    }

    fn scale(&mut self, b: &mut Builder, factor: Element, x: &[Signal]) -> Vec<Signal> {
        if self.width() > SEARCHED_DEGREE && self.field.is_binary() {
            return linear::four_russians(b, &self.matrix(factor), x);
        }
        if !self.scalings.contains_key(&factor) {
            self.scalings.insert(factor, self.scaling(factor));
        }
        b.call(&self.scalings[&factor], x)
    }
}
