//! A graph that is being built, which knows what each node is read by and what its live gates cost.

use super::xag::{Literal, Node, Xag};

/// A window has at most so many gates above its leaves.
const MAX_INNER: usize = 40;
/// Of a node's readers, only the latest are looked at.
const MAX_READERS: usize = 24;

pub(crate) struct Network {
    pub(crate) xag: Xag,
    and_cost: u64,
    /// Of the live gates.
    pub(crate) cost: u64,
    /// Live gates and outputs, and gates that are yet to be built.
    references: Vec<u32>,
    /// The gates that have read each node, live or not.
    readers: Vec<Vec<u32>>,
}

/// Some nodes below a root that decide it, and the gates in between, in order and ending with the root.
pub(crate) struct Window {
    pub(crate) leaves: Vec<usize>,
    pub(crate) inner: Vec<usize>,
}

impl Network {
    pub(crate) fn new(xag: Xag, and_cost: u64) -> Self {
        Self {
            xag,
            and_cost,
            cost: 0,
            references: Vec::new(),
            readers: Vec::new(),
        }
    }

    pub(crate) fn is_live(&self, node: usize) -> bool {
        self.references.get(node).is_some_and(|&count| count > 0)
    }

    fn cost_of(&self, gate: Node) -> u64 {
        if gate.is_and { self.and_cost } else { 1 }
    }

    /// A gate that gets its first reference holds its operands in turn.
    pub(crate) fn hold(&mut self, literal: Literal, count: u32) {
        self.references.resize(self.xag.len(), 0);
        let mut pending = vec![(literal.node(), count)];
        while let Some((node, count)) = pending.pop() {
            if let Some(gate) = self.xag.gate(node).filter(|_| self.references[node] == 0) {
                self.cost += self.cost_of(gate);
                pending.extend(gate.sources().map(|source| (source, 1)));
            }
            self.references[node] += count;
        }
    }

    /// The reverse.
    pub(crate) fn release(&mut self, literal: Literal, count: u32) {
        let mut pending = vec![(literal.node(), count)];
        while let Some((node, count)) = pending.pop() {
            self.references[node] -= count;
            if let Some(gate) = self.xag.gate(node).filter(|_| self.references[node] == 0) {
                self.cost -= self.cost_of(gate);
                pending.extend(gate.sources().map(|source| (source, 1)));
            }
        }
    }

    /// Enters the live gates from `first` on among the readers of their operands.
    pub(crate) fn note_readers(&mut self, first: usize) {
        self.readers.resize(self.xag.len(), Vec::new());
        for node in first..self.xag.len() {
            if let Some(gate) = self.xag.gate(node).filter(|_| self.is_live(node)) {
                gate.sources()
                    .into_iter()
                    .for_each(|source| self.readers[source].push(node as u32));
            }
        }
    }

    pub(crate) fn live_readers(&self, node: usize) -> impl Iterator<Item = usize> {
        let latest = self
            .readers
            .get(node)
            .into_iter()
            .flatten()
            .rev()
            .take(MAX_READERS);
        latest
            .map(|&reader| reader as usize)
            .filter(|&reader| self.is_live(reader))
    }

    /// It grows at the leaf that adds the fewest others, so that it takes in paths which meet again.
    pub(crate) fn window(&self, root: usize, max_leaves: usize) -> Window {
        let mut window = Window {
            leaves: vec![root],
            inner: Vec::new(),
        };
        while window.inner.len() < MAX_INNER {
            let is_new =
                |node: &usize| !window.leaves.contains(node) && !window.inner.contains(node);
            let growth = |(place, &leaf): (usize, &usize)| {
                let sources = self.xag.gate(leaf)?.sources();
                let added = sources.iter().filter(|source| is_new(source)).count();
                Some((
                    added,
                    self.references[leaf] > 1,
                    std::cmp::Reverse(leaf),
                    place,
                    sources.map(|source| is_new(&source).then_some(source)),
                ))
            };
            let best = window.leaves.iter().enumerate().filter_map(growth).min();
            let Some((.., place, sources)) =
                best.filter(|best| window.leaves.len() + best.0 <= max_leaves + 1)
            else {
                break;
            };
            window.inner.push(window.leaves.swap_remove(place));
            window.leaves.extend(sources.into_iter().flatten());
        }
        window.inner.sort_unstable();
        window
    }
}
