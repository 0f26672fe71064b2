//! Gates as they are stored, in 9 bytes each. Not a stable interface.

use crate::{Element, Field, Gate, Wire};

/// A field of at most this many elements has them all in the table of constants, at their own values.
const TABULATED_FIELD: u64 = 256;

/// The kind of a gate in [`Flat`]. The binary format stores these numbers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Neg,
    Scale,
    Const,
}

/// `Neg` has its operand twice. `Scale` and `Const` have an index into `constants` second.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Flat {
    pub ops: Vec<Op>,
    pub operands: Vec<[u32; 2]>,
    pub constants: Vec<Element>,
    pub(crate) is_tabulated: bool,
}

impl Flat {
    pub fn new(field: &Field) -> Self {
        let order = field
            .order()
            .to_u64()
            .filter(|&order| order <= TABULATED_FIELD);
        Self {
            constants: (0..order.unwrap_or(0)).map(Element::from).collect(),
            is_tabulated: order.is_some(),
            ..Self::default()
        }
    }

    /// The index of a constant.
    #[inline(always)]
    pub(crate) fn store(&mut self, constant: Element) -> u32 {
        if self.is_tabulated {
            return constant.limbs()[0] as u32;
        }
        self.constants.push(constant);
        self.constants.len() as u32 - 1
    }

    /// `constant` is the index of the gate's own, if it has one.
    #[inline(always)]
    pub(crate) fn encode(gate: Gate, constant: u32) -> (Op, [u32; 2]) {
        match gate {
            Gate::Add(a, b) => (Op::Add, [a.0, b.0]),
            Gate::Sub(a, b) => (Op::Sub, [a.0, b.0]),
            Gate::Mul(a, b) => (Op::Mul, [a.0, b.0]),
            Gate::Neg(a) => (Op::Neg, [a.0, a.0]),
            Gate::Scale(_, a) => (Op::Scale, [a.0, constant]),
            Gate::Const(_) => (Op::Const, [0, constant]),
        }
    }

    #[inline(always)]
    pub fn decode(&self, op: Op, [a, b]: [u32; 2]) -> Gate {
        match op {
            Op::Add => Gate::Add(Wire(a), Wire(b)),
            Op::Sub => Gate::Sub(Wire(a), Wire(b)),
            Op::Mul => Gate::Mul(Wire(a), Wire(b)),
            Op::Neg => Gate::Neg(Wire(a)),
            Op::Scale => Gate::Scale(self.constants[b as usize], Wire(a)),
            Op::Const => Gate::Const(self.constants[b as usize]),
        }
    }

    /// Appends a gate, and checks nothing.
    #[inline(always)]
    pub fn push(&mut self, gate: Gate) {
        let constant = match gate {
            Gate::Const(c) | Gate::Scale(c, _) => self.store(c),
            _ => 0,
        };
        let (op, operands) = Self::encode(gate, constant);
        self.ops.push(op);
        self.operands.push(operands);
    }

    /// All that the evaluators take for granted: each operand is below its gate, and each constant is in the field.
    pub(crate) fn is_valid(&self, field: &Field, first_wire: usize) -> bool {
        let is_sound = |((&op, &[a, b]), wire): ((&Op, &[u32; 2]), u32)| match op {
            Op::Add | Op::Sub | Op::Mul => a.max(b) < wire,
            Op::Neg => a < wire && a == b,
            Op::Scale => a < wire && (b as usize) < self.constants.len(),
            Op::Const => a == 0 && (b as usize) < self.constants.len(),
        };
        let table = Self::new(field);
        let mut gates = self.ops.iter().zip(&self.operands).zip(first_wire as u32..);
        self.ops.len() == self.operands.len()
            && self.is_tabulated == table.is_tabulated
            && self.constants.starts_with(&table.constants)
            && self
                .constants
                .iter()
                .all(|&constant| field.contains(constant))
            && gates.all(is_sound)
    }
}
