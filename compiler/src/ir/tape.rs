//! The gates that a builder has made, in a netlist's own form, at a fifth of the memory of a graph.

use lincirc_formats::{Field, Flat, Gate, Netlist, Op, Port, Result, Wire, memory};
use lincirc_runtime::{Measurable, Stats};

use super::{
    dead_gates::{self, Live},
    size::Size,
};

pub(crate) struct Tape {
    pub(super) field: Field,
    pub(super) inputs: Vec<Port>,
    pub(super) input_width: usize,
    pub(super) flat: Flat,
    pub(super) outputs: Vec<Port>,
    pub(super) output_wires: Vec<Wire>,
}

impl Tape {
    pub(crate) fn new(field: &Field, inputs: Vec<Port>, gates: usize) -> Self {
        let mut flat = Flat::new(field);
        flat.ops = memory::with_capacity(gates);
        flat.operands = memory::with_capacity(gates);
        Self {
            field: field.clone(),
            input_width: inputs.iter().map(|port| port.width).sum(),
            inputs,
            flat,
            outputs: Vec::new(),
            output_wires: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn wire_count(&self) -> usize {
        self.input_width + self.flat.ops.len()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, gate: Gate) -> Wire {
        let wire = Wire::new(self.wire_count());
        self.flat.push(gate);
        wire
    }

    #[inline(always)]
    pub(super) fn gate(&self, wire: Wire) -> Option<Gate> {
        let index = wire.index().checked_sub(self.input_width)?;
        let flat = &self.flat;
        Some(flat.decode(flat.ops[index], flat.operands[index]))
    }

    #[inline]
    pub(super) fn gates(&self) -> impl Iterator<Item = Gate> {
        let stored = self.flat.ops.iter().zip(&self.flat.operands);
        stored.map(|(&op, &operands)| self.flat.decode(op, operands))
    }

    pub(crate) fn with_outputs(self, outputs: Vec<Port>, output_wires: Vec<Wire>) -> Self {
        Self {
            outputs,
            output_wires,
            ..self
        }
    }

    /// Returns whether there were any.
    pub(super) fn remove_dead_gates(&mut self) -> bool {
        dead_gates::remove(
            Live::of(self),
            self.input_width,
            &mut self.flat,
            &mut self.output_wires,
        )
    }

    /// The size and the depth of all gates that reach an output.
    pub(crate) fn measure(mut self) -> (Size, u64) {
        self.remove_dead_gates();
        let stats = Stats::measure(&self);
        let (gates, mults) = (stats.gates, stats.mults);
        (Size { gates, mults }, stats.depth)
    }

    /// The netlist of all gates that reach an output. It takes over their memory.
    pub(crate) fn into_netlist(mut self) -> Result<Netlist> {
        self.remove_dead_gates();
        self.flat.ops.shrink_to_fit();
        self.flat.operands.shrink_to_fit();
        let mut netlist = Netlist::from_flat(self.field, self.inputs, self.flat)?;
        netlist.set_outputs(self.outputs, self.output_wires)?;
        Ok(netlist)
    }
}

impl Measurable for Tape {
    fn frame(&self) -> (&Field, &[Port], usize, &[Wire]) {
        let wires = self.wire_count();
        (&self.field, &self.inputs, wires, &self.output_wires)
    }

    #[inline(always)]
    fn operation(&self, index: usize) -> Option<(Op, [u32; 2])> {
        Some((*self.flat.ops.get(index)?, *self.flat.operands.get(index)?))
    }
}
