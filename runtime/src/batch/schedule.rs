//! Reorders a Boolean netlist so that neighbouring gates seldom wait for each other.

use lincirc_formats::{Gate, Netlist, Result, Wire, memory};

/// Gates move only within a window, so that their operands stay in the cache.
const WINDOW: usize = 2048;

/// The same function, with the gates of each window in order of their depth in it, and ANDs last within a depth.
pub(super) fn schedule(netlist: &Netlist) -> Result<Netlist> {
    let mut scheduled = Netlist::new(netlist.field().clone(), netlist.inputs().to_vec())?;
    scheduled.reserve(netlist.gates().len())?;
    let mut renamed = memory::with_capacity(netlist.wire_count());
    renamed.extend((0..netlist.wire_count()).map(Wire::new));
    for start in (netlist.input_width()..netlist.wire_count()).step_by(WINDOW) {
        let gate = |offset: u32| netlist.gate(Wire::new(start + offset as usize));
        // The depth, the kind and the offset, in 15, 1 and 16 bits.
        let mut keys: Vec<u32> = Vec::with_capacity(WINDOW);
        for (offset, gate) in (0..WINDOW as u32).map_while(|offset| Some((offset, gate(offset)?))) {
            let depths = gate
                .operands()
                .filter_map(|operand| Some(1 + (keys[operand.index().checked_sub(start)?] >> 17)));
            keys.push(
                depths.max().unwrap_or(0) << 17
                    | u32::from(matches!(gate, Gate::Mul(..))) << 16
                    | offset,
            );
        }
        keys.sort_unstable();
        for (offset, gate) in keys
            .into_iter()
            .filter_map(|key| Some((key & 0xffff, gate(key & 0xffff)?)))
        {
            renamed[start + offset as usize] =
                scheduled.push(gate.map(|operand| renamed[operand.index()]))?;
        }
    }
    scheduled.set_outputs(
        netlist.outputs().to_vec(),
        netlist
            .output_wires()
            .iter()
            .map(|wire| renamed[wire.index()])
            .collect(),
    )?;
    Ok(scheduled)
}
