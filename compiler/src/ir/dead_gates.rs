//! Finds and removes the gates that reach no output. Every pass and construction leaves that to this file.

use lincirc_formats::{Flat, Op, Wire, memory};
use lincirc_runtime::Measurable;

/// The wires that reach an output, with one bit for each wire.
pub(crate) struct Live(Vec<u64>);

/// How many of a gate's two operands are wires.
#[inline(always)]
fn wire_operands(op: Op) -> usize {
    match op {
        Op::Const => 0,
        Op::Scale => 1,
        _ => 2,
    }
}

impl Live {
    pub(crate) fn of(circuit: &impl Measurable) -> Self {
        let (_, ports, wires, outputs) = circuit.frame();
        let inputs: usize = ports.iter().map(|port| port.width).sum();
        let mut live = Self(memory::zeroed(wires.div_ceil(64)));
        outputs.iter().for_each(|wire| live.add(wire.index()));
        for wire in (inputs..wires).rev() {
            if live.has(Wire::new(wire))
                && let Some((op, operands)) = circuit.operation(wire - inputs)
            {
                operands[..wire_operands(op)]
                    .iter()
                    .for_each(|&operand| live.add(operand as usize));
            }
        }
        live
    }

    #[inline(always)]
    pub(crate) fn has(&self, wire: Wire) -> bool {
        self.0[wire.index() / 64] >> (wire.index() % 64) & 1 == 1
    }

    #[inline(always)]
    fn add(&mut self, wire: usize) {
        self.0[wire / 64] |= 1 << (wire % 64);
    }
}

/// Moves the live gates together, in place, and renames the outputs. Returns whether any was dead.
pub(super) fn remove(mut live: Live, inputs: usize, flat: &mut Flat, outputs: &mut [Wire]) -> bool {
    (0..inputs).for_each(|wire| live.add(wire));
    let mut count = 0;
    let running = |word: &u64| {
        count += word.count_ones();
        count - word.count_ones()
    };
    let before: Vec<u32> = live.0.iter().map(running).collect();
    if count as usize == inputs + flat.ops.len() {
        return false;
    }
    let renamed = |wire: usize| {
        before[wire / 64] + (live.0[wire / 64] & ((1 << (wire % 64)) - 1)).count_ones()
    };
    let mut kept = 0;
    for index in (0..flat.ops.len()).filter(|index| live.has(Wire::new(inputs + index))) {
        flat.ops[kept] = flat.ops[index];
        flat.operands[kept] = flat.operands[index];
        for operand in &mut flat.operands[kept][..wire_operands(flat.ops[kept])] {
            *operand = renamed(*operand as usize);
        }
        kept += 1;
    }
    flat.ops.truncate(kept);
    flat.operands.truncate(kept);
    for wire in outputs {
        *wire = Wire::new(renamed(wire.index()) as usize);
    }
    true
}
