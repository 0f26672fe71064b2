//! What parties know netlists by.

use sha2::{Digest, Sha256};

use crate::{Gate, Netlist, digest};

/// Of the gates alone, so that it outlives a change of format or of metadata.
pub fn gates_digest<'a>(netlists: impl IntoIterator<Item = &'a Netlist>) -> String {
    let mut hasher = Sha256::new();
    for netlist in netlists {
        for (_, gate) in netlist.gates() {
            let (kind, constant) = match gate {
                Gate::Const(constant) => (0, Some(constant)),
                Gate::Add(..) => (1, None),
                Gate::Sub(..) => (2, None),
                Gate::Neg(_) => (3, None),
                Gate::Scale(factor, _) => (4, Some(factor)),
                Gate::Mul(..) => (5, None),
            };
            hasher.update([kind]);
            for limb in constant.iter().flat_map(|constant| constant.limbs()) {
                hasher.update(limb.to_le_bytes());
            }
            for operand in gate.operands() {
                hasher.update((operand.index() as u32).to_le_bytes());
            }
        }
        for wire in netlist.output_wires() {
            hasher.update((wire.index() as u32).to_le_bytes());
        }
    }
    digest(&hasher.finalize())
}
