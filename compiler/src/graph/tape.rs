//! The gates that a builder has made, in a netlist's own form, at a fifth of the memory of a graph.

use lincirc_formats::{Field, Flat, Gate, Netlist, Op, Port, Result, Wire, memory};

use super::{GATES_A_CHECK, Graph};

pub(crate) struct Tape {
    pub(super) field: Field,
    pub(super) inputs: Vec<Port>,
    pub(super) input_width: usize,
    flat: Flat,
    pub(super) outputs: Vec<Port>,
    pub(super) output_wires: Vec<Wire>,
}

/// One bit for each wire.
struct Marks(Vec<u64>);

impl Marks {
    #[inline(always)]
    fn has(&self, wire: usize) -> bool {
        self.0[wire / 64] >> (wire % 64) & 1 == 1
    }

    #[inline(always)]
    fn add(&mut self, wire: usize) {
        self.0[wire / 64] |= 1 << (wire % 64);
    }
}

/// How many of a gate's two operands are wires.
#[inline(always)]
fn wire_operands(op: Op) -> usize {
    match op {
        Op::Const => 0,
        Op::Scale => 1,
        _ => 2,
    }
}

impl Tape {
    pub(super) fn new(field: &Field, inputs: Vec<Port>, gates: usize) -> Self {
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
    pub(super) fn push(&mut self, gate: Gate) -> Wire {
        let wire = Wire::new(self.wire_count());
        self.flat.push(gate);
        wire
    }

    #[inline(always)]
    pub(super) fn gate(&self, wire: Wire) -> Option<Gate> {
        let index = wire.index().checked_sub(self.input_width)?;
        Some(
            self.flat
                .decode(self.flat.ops[index], self.flat.operands[index]),
        )
    }

    #[inline]
    pub(super) fn gates(&self) -> impl Iterator<Item = Gate> {
        let stored = self.flat.ops.iter().zip(&self.flat.operands);
        stored.map(|(&op, &operands)| self.flat.decode(op, operands))
    }

    pub(crate) fn into_graph(self) -> Graph {
        let Flat { ops, operands, .. } = &self.flat;
        let mut graph = Graph::with_inputs(&self.field, self.inputs, ops.len());
        for (index, (&op, &wires)) in ops.iter().zip(operands).enumerate() {
            // An edge changes the node that it starts at.
            for &soon in operands
                .get(index + memory::LOOKAHEAD)
                .into_iter()
                .flatten()
            {
                memory::prefetch(graph.dag.raw_nodes(), soon as usize);
            }
            if index.is_multiple_of(GATES_A_CHECK) {
                lincirc_runtime::stop_if_cancelled();
            }
            graph.push(self.flat.decode(op, wires));
        }
        graph.outputs = self.outputs;
        graph.output_wires = self.output_wires;
        debug_assert_eq!(graph.check().map_err(|error| error.to_string()), Ok(()));
        graph
    }

    /// The netlist of all gates that reach an output. It takes over their memory.
    pub(crate) fn into_netlist(mut self) -> Result<Netlist> {
        let live = self.live();
        let live_wires: usize = live.0.iter().map(|word| word.count_ones() as usize).sum();
        if live_wires < self.wire_count() {
            self.keep(&live);
        }
        self.flat.ops.shrink_to_fit();
        self.flat.operands.shrink_to_fit();
        let mut netlist = Netlist::from_flat(self.field, self.inputs, self.flat)?;
        netlist.set_outputs(self.outputs, self.output_wires)?;
        Ok(netlist)
    }

    /// The inputs, and the gates that reach an output.
    fn live(&self) -> Marks {
        let mut live = Marks(memory::zeroed(self.wire_count().div_ceil(64)));
        let outputs = self.output_wires.iter().map(|wire| wire.index());
        (0..self.input_width)
            .chain(outputs)
            .for_each(|wire| live.add(wire));
        let gates = self.flat.ops.iter().zip(&self.flat.operands).enumerate();
        for (index, (&op, operands)) in gates.rev() {
            if live.has(self.input_width + index) {
                operands[..wire_operands(op)]
                    .iter()
                    .for_each(|&operand| live.add(operand as usize));
            }
        }
        live
    }

    /// Moves the live gates together.
    fn keep(&mut self, live: &Marks) {
        let running = |count: &mut u32, word: &u64| {
            Some(std::mem::replace(count, *count + word.count_ones()))
        };
        let before: Vec<u32> = live.0.iter().scan(0, running).collect();
        let renamed = |wire: usize| {
            before[wire / 64] + (live.0[wire / 64] & ((1 << (wire % 64)) - 1)).count_ones()
        };

        let Flat { ops, operands, .. } = &mut self.flat;
        let mut kept = 0;
        for index in (0..ops.len()).filter(|index| live.has(self.input_width + index)) {
            ops[kept] = ops[index];
            operands[kept] = operands[index];
            for operand in &mut operands[kept][..wire_operands(ops[kept])] {
                *operand = renamed(*operand as usize);
            }
            kept += 1;
        }
        ops.truncate(kept);
        operands.truncate(kept);
        for wire in &mut self.output_wires {
            *wire = Wire::new(renamed(wire.index()) as usize);
        }
    }
}
