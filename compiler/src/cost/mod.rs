//! The size, depth and memory of each construction.
//!
//! A released edition chooses by these figures, so they must stay as they are for it, even if the circuits shrink.

mod algebraic;
mod counted;
mod fixed_key;
mod folding;
mod forms;
mod memory;

pub(crate) use memory::LEAST_BYTES_A_GATE;

use crate::{
    parts::{matrices, polynomial},
    plan::{Codes, Plan, Scheme, Task},
    request::Edition,
    size::{Size, levels},
    stages::encoders,
};

/// From edition 2 on, an algebraic circuit of up to so many gates is counted and not estimated: in general, and under a limit on the depth.
const MOST_COUNTED_GATES: [u64; 2] = [400_000, 3_000_000];

#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub(crate) size: Size,
    pub(crate) depth: u64,
}

impl Task {
    /// What the planner minimizes, for the size of the circuit that is asked for.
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

    pub(crate) fn allows_depth(&self, depth: impl FnOnce() -> u64) -> bool {
        self.max_depth.is_none_or(|most| depth() <= most)
    }

    /// The keyed map on one block.
    pub(crate) fn on_block(&self, block: usize, folds_key: bool) -> Measures {
        if !self.is_hash {
            let size = matrices::dense_size(block, block);
            let size = if folds_key {
                folding::folded(self, size, block * block)
            } else {
                size
            };
            return Measures {
                size,
                depth: 1 + levels(block),
            };
        }
        if self.edition > Edition::First {
            return counted::block(self, block, folds_key);
        }
        Measures {
            size: polynomial::polynomial_size(&self.extension(block), self.t),
            depth: algebraic::horner_depth(self, block),
        }
    }
}

impl Codes {
    /// Of G1 and G2ᵀ together.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let [first, second] = encoders(self, task);
        first.size() + second.transposed_size()
    }

    pub(crate) fn depth(&self, task: &Task) -> u64 {
        let [first, second] = encoders(self, task);
        first.depth() + second.depth() + levels(self.length / task.outputs)
    }
}

impl Scheme {
    /// What the planner minimizes. No cost is as high as that of a circuit which is too deep.
    pub(crate) fn cost(&self, task: &Task) -> u64 {
        if self.is_counted(task) {
            let Measures { size, depth } = counted::scheme(self, task);
            return if task.allows_depth(|| depth) {
                task.cost(size)
            } else {
                u64::MAX
            };
        }
        if task.allows_depth(|| self.depth(task)) {
            self.estimated_cost(task)
        } else {
            u64::MAX
        }
    }

    /// By formula alone, and at any depth.
    pub(crate) fn estimated_cost(&self, task: &Task) -> u64 {
        task.cost(if task.folds_key() {
            fixed_key::size(self, task)
        } else {
            self.size(task)
        })
    }

    /// Whether its cost comes from building it.
    pub(crate) fn is_counted(&self, task: &Task) -> bool {
        let most = MOST_COUNTED_GATES[usize::from(task.max_depth.is_some())];
        task.edition > Edition::First && !self.has_structure() && self.size(task).gates <= most
    }

    /// Of the universal circuit. It is exact over F_2 where nothing is sampled or cut off, and otherwise close to the mean over seeds.
    pub(crate) fn size(&self, task: &Task) -> Size {
        let inner = match *self {
            Self::Diagonal { ref codes } => codes.size(task) + Size::mults(codes.length),
            Self::Sampled {
                ref codes,
                pairs,
                triples,
            } => sampled_size(task, codes, pairs, triples),
            Self::BlockMatrices { ref codes, block }
            | Self::BlockPolynomials { ref codes, block } => {
                codes.size(task) + task.on_block(block, false).size * (codes.length / block)
            }
            Self::Forms(ref scheme) => forms::size(scheme, task, false),
            Self::BaseCode { ref codes, .. } => encoders(codes, task)[0].size(),
            _ => algebraic::estimate(self, task, false).size,
        };
        inner + Size::linear(task.offset_width())
    }

    /// The sum of the depths of its stages. A real path seldom runs the whole length of each.
    pub(crate) fn depth(&self, task: &Task) -> u64 {
        let inner = match self {
            Self::Diagonal { codes } => codes.depth(task) + 1,
            // Several terms meet at a position.
            Self::Sampled {
                codes,
                pairs,
                triples,
            } => {
                codes.depth(task)
                    + 1
                    + u64::from(*triples > 0)
                    + levels((pairs + triples) / codes.length + 2)
            }
            Self::BlockMatrices { codes, block } | Self::BlockPolynomials { codes, block } => {
                codes.depth(task) + task.on_block(*block, false).depth
            }
            Self::Forms(scheme) => forms::depth(scheme, task),
            Self::BaseCode { codes, .. } => encoders(codes, task)[0].depth(),
            _ => algebraic::estimate(self, task, false).depth,
        };
        inner + u64::from(task.is_hash)
    }

    /// The modulus of the extension field that it computes in, if it does.
    pub(crate) fn modulus(&self, task: &Task) -> Option<String> {
        Some(self.extension(task)?.modulus_text())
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
}
