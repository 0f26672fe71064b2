//! The size and depth of a graph.

use lincirc_formats::{Field, Gate, Op, Port, Wire};
use lincirc_runtime::Measurable;

use super::Graph;
use crate::size::Size;

impl Graph {
    /// The live gates of a graph that a builder made, and so has no product with a constant.
    pub(crate) fn size(&self) -> Size {
        let live = self.live();
        let size_of = |(_, gate): (Wire, Gate)| match gate {
            Gate::Const(_) => Size::default(),
            Gate::Mul(..) => Size::mults(1),
            _ => Size::linear(1),
        };
        self.gates()
            .filter(|(wire, _)| live[wire.index()])
            .map(size_of)
            .sum()
    }
}

/// Dead gates count too.
impl Measurable for Graph {
    fn field(&self) -> &Field {
        &self.field
    }

    fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    fn wire_count(&self) -> usize {
        self.wire_count()
    }

    fn output_wires(&self) -> &[Wire] {
        &self.output_wires
    }

    #[inline(always)]
    fn step(&self, index: usize) -> Option<(Op, [u32; 2])> {
        let wire = Some(self.input_width + index).filter(|&wire| wire < self.wire_count())?;
        Some(
            match self
                .gate(Wire::new(wire))?
                .map(|operand| operand.index() as u32)
            {
                Gate::Const(_) => (Op::Const, [0; 2]),
                Gate::Add(a, b) => (Op::Add, [a, b]),
                Gate::Sub(a, b) => (Op::Sub, [a, b]),
                Gate::Neg(a) | Gate::Scale(_, a) => (Op::Scale, [a; 2]),
                Gate::Mul(a, b) => (Op::Mul, [a, b]),
            },
        )
    }
}
