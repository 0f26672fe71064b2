//! A uniform polynomial in about half as many products as it has keys (chains.md).

mod formula;
mod gates;
#[cfg(test)]
mod tests;

use lincirc_formats::{Field, Port, limits::MAX_INDEPENDENCE};

pub(crate) use formula::{Formula, Polynomial};

use super::{horner, prelude::*};
use crate::ir::Tape;

/// A few degrees more than t can be shallower.
const MAX_SPARE_DEGREE: usize = 4;
const MAX_SPLITS: usize = 2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Chain {
    pub(crate) polynomial: Polynomial,
    pub(crate) arithmetic: Arithmetic,
}

pub(crate) fn meets(task: &Task) -> bool {
    task.is_hash
}

impl Polynomial {
    /// The most points at which its values are independent.
    fn independence(self) -> usize {
        match self {
            Self::Monic { degree, .. } => degree,
            Self::Free { degree } => degree.saturating_add(1),
        }
    }

    /// Its degree in x as a function: the largest digit sum of an exponent.
    fn true_degree(self, task: &Task) -> usize {
        let (Self::Monic { degree, .. } | Self::Free { degree }) = self;
        horner::degree(&task.field, degree + 1)
    }

    fn formula(self, task: &Task) -> Formula {
        Formula::new(self, &task.field, true)
    }

    /// Whether it has the optimal degree and at most ⌈log2 t⌉ products on a path, or need not.
    fn is_allowed(self, task: &Task) -> bool {
        let is_optimal = || self.true_degree(task) <= horner::degree(&task.field, task.t);
        task.any_degree || (is_optimal() && self.formula(task).mult_depth() <= levels(task.t))
    }

    pub(crate) fn traits(self, task: &Task) -> Figures {
        let is_affine = self
            .formula(task)
            .key_degrees()
            .into_iter()
            .all(|degree| degree <= 1);
        vec![
            ("polynomial", json!(self)),
            ("true_degree", json!(self.true_degree(task))),
            ("affine_in_key", json!(is_affine)),
        ]
    }
}

/// The allowed polynomial with the fewest products, and after it each that is shallower than those before.
pub(crate) fn polynomials(task: &Task) -> Vec<Polynomial> {
    let degrees = task.t..=task.t + MAX_SPARE_DEGREE;
    let monic = degrees.flat_map(|degree| {
        (0..=MAX_SPLITS).map(move |splits| Polynomial::Monic { degree, splits })
    });
    let all = [Polynomial::Free { degree: task.t - 1 }]
        .into_iter()
        .chain(monic);
    let mut all: Vec<_> = all
        .filter(|polynomial| polynomial.is_allowed(task))
        .collect();
    all.sort_by_cached_key(|polynomial| {
        let formula = polynomial.formula(task);
        (
            formula.products(),
            polynomial.independence(),
            formula.mult_depth(),
        )
    });
    let mut least_depth = u64::MAX;
    all.retain(|polynomial| {
        let depth = polynomial.formula(task).mult_depth();
        let is_shallower = depth < least_depth;
        least_depth = least_depth.min(depth);
        is_shallower
    });
    all
}

impl Chain {
    /// Each has a key of its own, and gives an element's worth of outputs.
    fn copies(&self, task: &Task) -> usize {
        task.outputs.div_ceil(self.arithmetic.width())
    }
}

impl Construction for Chain {
    fn check_premises(&self, task: &Task) -> Checked {
        let independence = self.polynomial.independence();
        within(
            "the degree of a chain",
            independence,
            MAX_INDEPENDENCE + MAX_SPARE_DEGREE,
        )?;
        meeting(meets(task) && independence >= task.t)?;
        require(
            self.polynomial.is_allowed(task),
            "its degree or multiplicative depth is more than its request allows",
        )?;
        self.arithmetic.check_field(task)?;
        countable(self, task)
    }

    fn key_elements(&self, task: &Task) -> u64 {
        let shape = self.arithmetic.field(task).product().shape();
        let [whole, relaxed] = self.polynomial.formula(task).keys().map(|keys| keys as u64);
        (whole * shape.length as u64 + relaxed * shape.forms.width) * self.copies(task) as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, x, key, .. } = given;
        let field = self.arithmetic.field(task);
        let tape = shallowest_first(&task.field, [x.len(), key.len()], |b, x, key| {
            let values =
                self.polynomial
                    .formula(task)
                    .values(b, &*field, x, key, self.copies(task));
            Signal::padded(&values, task.outputs)
        });
        b.call_tape(&tape, &[x, key].concat())
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let field = self.arithmetic.field(task);
        self.polynomial
            .formula(task)
            .measures(task, &*field, self.copies(task), folds_key)
    }

    fn figures(&self) -> Figures {
        self.arithmetic.figures()
    }

    fn traits(&self, task: &Task) -> Figures {
        self.polynomial.traits(task)
    }

    fn modulus(&self, task: &Task) -> Option<String> {
        Some(self.arithmetic.field(task).modulus_text())
    }

    fn workload(&self, task: &Task) -> Workload {
        Workload {
            has_scalings: !task.field.is_boolean(),
            transforms_key: false,
            // Its own tape, with depths, takes about a third as much as a graph that is transposed.
            transposed_gates: self.estimate(task, false).size.gates / 3,
        }
    }
}

/// The gates of `part`, from a builder that knows the depth of each wire.
fn shallowest_first(field: &Field, [width, key_width]: [usize; 2], part: impl KeyedGates) -> Tape {
    let ports = vec![Port::new("x", width), Port::new("key", key_width)];
    let mut b = Builder::new(field, ports).tracking_depth();
    let [x, key] = [0, 1].map(|port| b.input(port));
    let y = part(&mut b, &x, &key);
    b.finish_tape([("y", y)])
}
