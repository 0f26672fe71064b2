//! The parameters of each construction, and its size by formula.

use lincirc_formats::Field;
use serde::Serialize;

use crate::{
    Method, Objective, Size,
    algebra::Extension,
    constructions::{AccumulateCode, algebraic, hash},
};

/// What the map from `x` to `y` has to be.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) field: Field,
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    pub(crate) t: usize,
    /// A hash is affine, with the last `outputs` key elements as its offset. An LUOF is linear.
    pub(crate) is_hash: bool,
    pub(crate) objective: Objective,
    /// Only circuits with a fixed key will be built, as in a protocol on a public code.
    pub(crate) has_fixed_key: bool,
}

impl Size {
    /// What the planner minimizes.
    pub(super) fn cost_for(self, task: &Task) -> u64 {
        match (task.has_fixed_key, task.field.is_boolean()) {
            (false, _) => self.cost(task.objective),
            (true, false) => self.gates,
            // A product with a fixed bit is no gate, and half of the time neither is the sum that takes it.
            (true, true) => self.gates.saturating_sub(self.mults + self.mults / 2),
        }
    }
}

/// The two accumulate codes G1 and G2.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Codes {
    pub(crate) length: usize,
    pub(crate) layers: [usize; 2],
    /// The field of the scalars: the circuit's own, or its prime field.
    pub(crate) scalars: Field,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "construction", rename_all = "kebab-case")]
pub(crate) enum Scheme {
    Dense,
    Toeplitz,
    Polynomial {
        degree: usize,
    },
    Diagonal {
        #[serde(flatten)]
        codes: Codes,
    },
    Sampled {
        #[serde(flatten)]
        codes: Codes,
        pairs: usize,
        triples: usize,
    },
    BlockMatrices {
        #[serde(flatten)]
        codes: Codes,
        block: usize,
    },
    BlockPolynomials {
        #[serde(flatten)]
        codes: Codes,
        block: usize,
    },
    /// G1 alone.
    BaseCode {
        #[serde(flatten)]
        codes: Codes,
        block: usize,
    },
}

impl Codes {
    /// G1 and G2.
    pub(crate) fn pair(&self, task: &Task) -> [AccumulateCode; 2] {
        [
            (task.inputs, self.layers[0]),
            (task.outputs, self.layers[1]),
        ]
        .map(|(dimension, layers)| AccumulateCode {
            dimension,
            length: self.length,
            layers,
            scalars: self.scalars.clone(),
            objective: task.objective,
        })
    }

    /// Of G1 and G2ᵀ together.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let [first, second] = self.pair(task);
        first.size() + second.size().transposed(task.outputs, self.length)
    }
}

impl Scheme {
    pub(crate) fn method(&self) -> Method {
        match self {
            Self::Dense => Method::Dense,
            Self::Toeplitz => Method::Toeplitz,
            Self::Polynomial { .. } => Method::Poly,
            Self::Diagonal { .. } | Self::Sampled { .. } => Method::Sparse,
            Self::BlockMatrices { .. } | Self::BlockPolynomials { .. } | Self::BaseCode { .. } => {
                Method::Blocks
            }
        }
    }

    pub(crate) fn has_structure(&self) -> bool {
        matches!(self.method(), Method::Sparse | Method::Blocks)
    }

    pub(crate) fn key_width(&self, task: &Task) -> usize {
        let (k, r) = (task.inputs, task.outputs);
        let inner = match self {
            Self::Dense => k.saturating_mul(r),
            Self::Toeplitz => k + r - 1,
            Self::Polynomial { degree } => (task.t - 1) * degree,
            Self::Diagonal { codes } => codes.length,
            Self::Sampled { pairs, triples, .. } => pairs + triples,
            Self::BlockMatrices { codes, block } => codes.length * block,
            Self::BlockPolynomials { codes, .. } => codes.length * (task.t - 1),
            Self::BaseCode { .. } => 0,
        };
        inner.saturating_add(if task.is_hash { r } else { 0 })
    }

    /// Exact over F_2 where nothing is sampled or cut off, and otherwise close to the mean over seeds.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let (k, r) = (task.inputs, task.outputs);
        let inner = match self {
            Self::Dense => algebraic::dense_size(k, r),
            Self::Toeplitz => algebraic::toeplitz_size(k, r, task.objective),
            Self::Polynomial { degree } => hash::polynomial_size(
                &Extension::at_least(&task.field, *degree, task.objective),
                task.t,
            ),
            Self::Diagonal { codes } => codes.size(task) + Size::mults(codes.length),
            Self::Sampled {
                codes,
                pairs,
                triples,
            } => {
                let [first, second] = codes.pair(task);
                let unread =
                    first.unread_gates(pairs + 2 * triples) + second.unread_gates(pairs + triples);
                // Each term is added once, but for one a position: either a sum starts there, or G2ᵀ saves one.
                (codes.size(task)
                    + Size::mults(pairs + 2 * triples)
                    + Size::linear(pairs + triples))
                .less(codes.length + unread)
            }
            Self::BlockMatrices { codes, block } => {
                codes.size(task) + algebraic::dense_size(*block, *block) * (codes.length / block)
            }
            Self::BlockPolynomials { codes, block } => {
                let each = hash::polynomial_size(
                    &Extension::at_least(&task.field, *block, task.objective),
                    task.t,
                );
                codes.size(task) + each * (codes.length / block)
            }
            Self::BaseCode { codes, .. } => codes.pair(task)[0].size(),
        };
        inner + Size::linear(if task.is_hash { r } else { 0 })
    }

    /// The sum of the depths of its stages. A real path seldom runs the whole length of each.
    pub(crate) fn depth(&self, task: &Task) -> u64 {
        let log = |n: usize| u64::from(n.next_power_of_two().ilog2());
        // Recombination takes about three steps for each halving.
        let product = |degree: usize| 1 + 3 * log(degree);
        let polynomial =
            |degree: usize| hash::degree(&task.field, task.t) as u64 * (product(degree) + 3);
        let staged = |codes: &Codes| {
            codes
                .pair(task)
                .iter()
                .map(AccumulateCode::depth)
                .sum::<u64>()
                + log(codes.length / task.outputs)
        };
        let inner = match self {
            Self::Dense => 1 + log(task.inputs),
            Self::Toeplitz => {
                product(task.inputs.min(task.outputs)) + log(task.inputs / task.outputs)
            }
            Self::Polynomial { degree } => polynomial(*degree),
            Self::Diagonal { codes } | Self::Sampled { codes, .. } => staged(codes) + 1,
            Self::BlockMatrices { codes, block } => staged(codes) + 1 + log(*block),
            Self::BlockPolynomials { codes, block } => staged(codes) + polynomial(*block),
            Self::BaseCode { codes, .. } => codes.pair(task)[0].depth(),
        };
        inner + u64::from(task.is_hash)
    }
}
