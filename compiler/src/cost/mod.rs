//! The size, depth and memory of each construction, by formula.
//!
//! A released edition chooses by these figures, so they must stay as they are for it, even if the circuits shrink.

mod counted;
mod fixed_key;
mod forms;

use crate::{
    algebra::Extension,
    graph::BYTES_A_GATE,
    parts::{matrices, polynomial},
    plan::{Codes, Plan, Scheme, Task},
    request::Edition,
    size::Size,
    stages::{encoders, form_encoders},
};

impl Task {
    /// What the planner minimizes, for a [`Scheme::built_size`].
    pub(crate) fn cost(&self, size: Size) -> u64 {
        if !self.has_fixed_key || self.folds_key() {
            return size.cost(self.objective);
        }
        // Edition 1's rule for protocols: a product with a fixed bit is no gate, and half of the time neither is the sum that takes it.
        let folded = if self.field.is_boolean() {
            size.mults + size.mults / 2
        } else {
            0
        };
        size.gates.saturating_sub(folded)
    }

    /// Whether sizes are those that are left once a key is folded in.
    pub(crate) fn folds_key(&self) -> bool {
        self.has_fixed_key && self.edition > Edition::First
    }

    /// The size of the keyed map on one block, as it will be built.
    pub(crate) fn block_size(&self, block: usize) -> Size {
        match (self.is_hash, self.folds_key()) {
            (true, false) => polynomial::polynomial_size(&self.extension(block), self.t),
            (true, true) => counted::polynomial(self, block, [block; 2]),
            (false, false) => matrices::dense_size(block, block),
            (false, true) => fixed_key::dense(self, block, block),
        }
    }

    /// The extension of its field that has at least this degree.
    pub(crate) fn extension(&self, degree: usize) -> Extension {
        Extension::at_least(&self.field, degree, self.objective)
    }
}

impl Codes {
    /// Of G1 and G2ᵀ together.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let [first, second] = encoders(self, task);
        first.size() + second.transposed_size()
    }

    fn depth(&self, task: &Task) -> u64 {
        let [first, second] = encoders(self, task);
        first.depth() + second.depth() + levels(self.length / task.outputs)
    }
}

/// The depth of a sum of `n` terms.
fn levels(n: usize) -> u64 {
    n.next_power_of_two().ilog2().into()
}

/// Recombination takes about three steps for each halving.
fn product_depth(degree: usize) -> u64 {
    1 + 3 * levels(degree)
}

impl Scheme {
    pub(crate) fn cost(&self, task: &Task) -> u64 {
        task.cost(self.built_size(task))
    }

    /// The size of the circuit that is asked for.
    pub(crate) fn built_size(&self, task: &Task) -> Size {
        match *self {
            _ if task.folds_key() => fixed_key::size(self, task),
            Self::Polynomial { degree } if task.edition > Edition::First => {
                counted::polynomial(task, degree, [task.inputs, task.outputs])
                    + Size::linear(task.offset_width())
            }
            _ => self.size(task),
        }
    }

    /// Exact over F_2 where nothing is sampled or cut off, and otherwise close to the mean over seeds.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let polynomial =
            |degree: usize| polynomial::polynomial_size(&task.extension(degree), task.t);
        let inner = match *self {
            Self::Dense => matrices::dense_size(task.inputs, task.outputs),
            Self::Toeplitz => matrices::toeplitz_size(task.inputs, task.outputs, task.objective),
            Self::Polynomial { degree } => polynomial(degree),
            Self::Diagonal { ref codes } => codes.size(task) + Size::mults(codes.length),
            Self::Sampled {
                ref codes,
                pairs,
                triples,
            } => sampled_size(task, codes, pairs, triples),
            Self::BlockMatrices { ref codes, block } => {
                codes.size(task) + matrices::dense_size(block, block) * (codes.length / block)
            }
            Self::BlockPolynomials { ref codes, block } => {
                codes.size(task) + polynomial(block) * (codes.length / block)
            }
            Self::Forms(ref scheme) => forms::size(scheme, task, false),
            Self::BaseCode { ref codes, .. } => encoders(codes, task)[0].size(),
        };
        inner + Size::linear(task.offset_width())
    }

    /// The sum of the depths of its stages. A real path seldom runs the whole length of each.
    fn depth(&self, task: &Task) -> u64 {
        let polynomial = |degree: usize| {
            polynomial::degree(&task.field, task.t) as u64 * (product_depth(degree) + 3)
        };
        let inner = match self {
            Self::Dense => 1 + levels(task.inputs),
            Self::Toeplitz => {
                product_depth(task.inputs.min(task.outputs)) + levels(task.inputs / task.outputs)
            }
            Self::Polynomial { degree } => polynomial(*degree),
            Self::Diagonal { codes } | Self::Sampled { codes, .. } => codes.depth(task) + 1,
            Self::BlockMatrices { codes, block } => codes.depth(task) + 1 + levels(*block),
            Self::BlockPolynomials { codes, block } => codes.depth(task) + polynomial(*block),
            Self::Forms(scheme) => forms::depth(scheme, task),
            Self::BaseCode { codes, .. } => encoders(codes, task)[0].depth(),
        };
        inner + u64::from(task.is_hash)
    }

    fn longest_word(&self, task: &Task) -> usize {
        match self {
            Self::Forms(forms) => form_encoders(forms, task)
                .iter()
                .map(|code| code.length)
                .max()
                .unwrap_or(0),
            _ => self.codes().map_or(0, |codes| codes.length),
        }
    }

    /// The modulus of the extension field that it computes in, if it does.
    pub(crate) fn modulus(&self, task: &Task) -> Option<String> {
        Some(task.extension(self.extension_degree()?).modulus_text())
    }
}

fn sampled_size(task: &Task, codes: &Codes, pairs: usize, triples: usize) -> Size {
    let [first, second] = encoders(codes, task);
    let products = pairs + 2 * triples;
    let terms = pairs + triples;
    let unread = first.unread_gates(products) + second.unread_gates(terms);
    let all = first.size() + second.transposed_size() + Size::mults(products) + Size::linear(terms);
    // Each term is added once, but for one a position: either a sum starts there, or G2ᵀ saves one.
    all.without(codes.length + unread)
}

impl Plan {
    /// The size of the universal circuit, by formula. Where chance decides which gates fold away, it is their mean.
    pub fn size(&self) -> Size {
        self.scheme.size(&self.task)
    }

    /// An estimate of the depth, by formula.
    pub fn depth(&self) -> u64 {
        self.scheme.depth(&self.task)
    }

    /// About how many bytes [`build`](Self::build) takes at its peak.
    pub fn memory(&self) -> u64 {
        /// About every third gate has a constant, and that stands in two graphs and a netlist.
        const BYTES_FOR_CONSTANTS: u64 = 48;
        const BYTES_A_PORT_ELEMENT: u64 = 24;
        const BYTES_A_SYMBOL: u64 = 64;

        let constants = if self.task.field.bits() > 8 {
            BYTES_FOR_CONSTANTS
        } else {
            0
        };
        // The transposed squares of a Toeplitz matrix are built, transposed and then copied.
        let copies = if self.scheme == Scheme::Toeplitz {
            2
        } else {
            1
        };
        let elements = (self.task.inputs + self.task.outputs) as u64 + self.key_width() as u64;
        let for_gates = self
            .size()
            .gates
            .saturating_mul(copies * BYTES_A_GATE + constants);
        // Repeating and permuting a word take memory, though no gate.
        let for_words = self.scheme.longest_word(&self.task) as u64 * BYTES_A_SYMBOL;
        for_gates
            .max(for_words)
            .saturating_add(elements.saturating_mul(BYTES_A_PORT_ELEMENT))
    }
}
