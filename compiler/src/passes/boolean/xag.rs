//! A Boolean circuit of ANDs and XORs, with inverters on its edges and no gate twice.

use std::ops::{BitXor, Not};

use rustc_hash::FxHashMap;

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    pub(crate) fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub(crate) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    /// All ones if it is negated.
    pub(crate) fn mask(self) -> u64 {
        u64::from(self.is_negated()).wrapping_neg()
    }

    /// What it is in a copy that has these literals for the nodes.
    pub(crate) fn among(self, copies: &[Self]) -> Self {
        copies[self.node()] ^ self.is_negated()
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self ^ true
    }
}

impl BitXor<bool> for Literal {
    type Output = Self;

    fn bitxor(self, negates: bool) -> Self {
        Self(self.0 ^ u32::from(negates))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) is_and: bool,
    /// Those of an XOR are never negated.
    pub(crate) operands: [Literal; 2],
}

impl Node {
    /// On 64 inputs at once.
    #[inline(always)]
    pub(crate) fn apply(self, [a, b]: [u64; 2]) -> u64 {
        let [left, right] = self.operands.map(Literal::mask);
        if self.is_and {
            (a ^ left) & (b ^ right)
        } else {
            a ^ b
        }
    }

    pub(crate) fn sources(self) -> [usize; 2] {
        self.operands.map(Literal::node)
    }
}

/// The most ANDs, and the most gates, on a path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Depth {
    pub(crate) ands: u32,
    pub(crate) gates: u32,
}

impl Depth {
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            ands: self.ands.max(other.ands),
            gates: self.gates.max(other.gates),
        }
    }

    pub(crate) fn is_within(self, limit: Self) -> bool {
        self.ands <= limit.ands && self.gates <= limit.gates
    }
}

/// Node 0 is the constant, the inputs follow, and each gate comes after its operands.
#[derive(Clone)]
pub(crate) struct Xag {
    inputs: usize,
    gates: Vec<Node>,
    depths: Vec<Depth>,
    known: FxHashMap<Node, Literal>,
    pub(crate) outputs: Vec<Literal>,
}

impl Xag {
    pub(crate) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            gates: Vec::new(),
            depths: vec![Depth::default(); 1 + inputs],
            known: FxHashMap::default(),
            outputs: Vec::new(),
        }
    }

    /// One with no gates, and the literals that the constant and the inputs have in it.
    pub(crate) fn blank(&self) -> (Self, Vec<Literal>) {
        (
            Self::new(self.inputs),
            (0..=self.inputs).map(Literal::of).collect(),
        )
    }

    pub(crate) fn inputs(&self) -> usize {
        self.inputs
    }

    pub(crate) fn len(&self) -> usize {
        self.depths.len()
    }

    /// `None` for the constant and the inputs.
    pub(crate) fn gate(&self, node: usize) -> Option<Node> {
        Some(self.gates[node.checked_sub(1 + self.inputs)?])
    }

    pub(crate) fn gates(&self) -> impl DoubleEndedIterator<Item = (usize, Node)> {
        (1 + self.inputs..self.len()).zip(self.gates.iter().copied())
    }

    pub(crate) fn ands(&self) -> u64 {
        self.gates.iter().filter(|gate| gate.is_and).count() as u64
    }

    /// With this cost for an AND, and 1 for an XOR.
    pub(crate) fn cost(&self, and_cost: u64) -> u64 {
        self.gates.len() as u64 + (and_cost - 1) * self.ands()
    }

    pub(crate) fn depth_of(&self, literal: Literal) -> Depth {
        let depth = self.depths[literal.node()];
        Depth {
            gates: depth.gates + u32::from(literal.is_negated()),
            ..depth
        }
    }

    pub(crate) fn depth(&self) -> Depth {
        self.outputs
            .iter()
            .fold(Depth::default(), |depth, &output| {
                depth.max(self.depth_of(output))
            })
    }

    pub(crate) fn and(&mut self, a: Literal, b: Literal) -> Literal {
        match [a.min(b), a.max(b)] {
            [Literal::ZERO, _] => Literal::ZERO,
            [Literal::ONE, other] => other,
            _ if a == b => a,
            _ if a == !b => Literal::ZERO,
            operands => self.insert(Node {
                is_and: true,
                operands,
            }),
        }
    }

    pub(crate) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let plain = match [a.min(b), a.max(b)].map(|literal| Literal::of(literal.node())) {
            [Literal::ZERO, other] => other,
            [first, second] if first == second => Literal::ZERO,
            operands => self.insert(Node {
                is_and: false,
                operands,
            }),
        };
        plain ^ (a.is_negated() != b.is_negated())
    }

    /// The gate of another graph, whose nodes have these `copies` here.
    pub(crate) fn copy(&mut self, gate: Node, copies: &[Literal]) -> Literal {
        self.like(gate, gate.operands.map(|operand| operand.among(copies)))
    }

    /// A copy of the last of these gates, which are in order, for the inputs on which `fact` holds.
    pub(crate) fn given(&mut self, fact: Literal, gates: &[usize]) -> Literal {
        let mut copies = vec![(fact.node(), Literal::ONE ^ fact.is_negated())];
        for &node in gates {
            let gate = self.gate(node).expect("it is a gate");
            let copy_of = |operand: Literal| {
                let known = copies.iter().find(|(node, _)| *node == operand.node());
                known.map_or(operand, |&(_, copy)| copy ^ operand.is_negated())
            };
            let copy = self.like(gate, gate.operands.map(copy_of));
            copies.push((node, copy));
        }
        copies[gates.len()].1
    }

    fn like(&mut self, gate: Node, [a, b]: [Literal; 2]) -> Literal {
        if gate.is_and {
            self.and(a, b)
        } else {
            self.xor(a, b)
        }
    }

    /// The product, or else the sum, with the shallowest two first.
    pub(crate) fn combine(&mut self, is_and: bool, mut parts: Vec<Literal>) -> Literal {
        while parts.len() > 1 {
            parts.sort_by_key(|&part| {
                let Depth { ands, gates } = self.depth_of(part);
                std::cmp::Reverse((ands, gates, part))
            });
            let [a, b] = [(); 2].map(|()| parts.pop().expect("there are two"));
            parts.push(if is_and {
                self.and(a, b)
            } else {
                self.xor(a, b)
            });
        }
        parts.pop().unwrap_or(Literal::ZERO ^ is_and)
    }

    fn insert(&mut self, gate: Node) -> Literal {
        let next = Literal::of(self.len());
        let literal = *self.known.entry(gate).or_insert(next);
        if literal == next {
            let [a, b] = gate.operands.map(|operand| self.depth_of(operand));
            let Depth { ands, gates } = a.max(b);
            self.depths.push(Depth {
                ands: ands + u32::from(gate.is_and),
                gates: gates + 1,
            });
            self.gates.push(gate);
        }
        literal
    }

    /// For each node, the gates and outputs that read it.
    pub(crate) fn readers(&self) -> Vec<u32> {
        let mut readers = vec![0; self.len()];
        let operands = self.gates.iter().flat_map(|gate| &gate.operands);
        operands
            .chain(&self.outputs)
            .for_each(|literal| readers[literal.node()] += 1);
        readers
    }

    /// For each node, the greatest depth at which all outputs stay within `limit`.
    pub(crate) fn deadlines(&self, limit: Depth) -> Vec<Depth> {
        let mut deadlines = vec![limit; self.len()];
        for (node, gate) in self.gates().rev() {
            let own = deadlines[node];
            for operand in gate.operands {
                let earlier = &mut deadlines[operand.node()];
                earlier.ands = earlier
                    .ands
                    .min(own.ands.saturating_sub(gate.is_and.into()));
                earlier.gates = earlier.gates.min(
                    own.gates
                        .saturating_sub(1 + u32::from(operand.is_negated())),
                );
            }
        }
        deadlines
    }

    /// With the outputs of `original`, whose nodes have these `copies` here, and only the gates that they need.
    pub(crate) fn finish(mut self, original: &Self, copies: &[Literal]) -> Self {
        self.outputs = original
            .outputs
            .iter()
            .map(|output| output.among(copies))
            .collect();
        self.without_dead_gates()
    }

    pub(crate) fn without_dead_gates(self) -> Self {
        let mut is_live = vec![false; self.len()];
        self.outputs
            .iter()
            .for_each(|output| is_live[output.node()] = true);
        for (node, gate) in self.gates().rev() {
            for source in gate.sources() {
                is_live[source] |= is_live[node];
            }
        }
        let (mut live, mut copies) = self.blank();
        for (node, gate) in self.gates() {
            copies.push(if is_live[node] {
                live.copy(gate, &copies)
            } else {
                Literal::ZERO
            });
        }
        live.outputs = self
            .outputs
            .iter()
            .map(|output| output.among(&copies))
            .collect();
        live
    }
}
