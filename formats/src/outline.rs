//! All of a netlist but its gates.

use crate::{Field, Metadata, Netlist, Port};

/// What a netlist, a sidecar and a plan each say of a circuit.
#[derive(Clone, Debug)]
pub struct Outline {
    /// The field of the wires.
    pub field: Field,
    /// The input ports.
    pub inputs: Vec<Port>,
    /// The output ports.
    pub outputs: Vec<Port>,
    /// The claim and the origin.
    pub metadata: Metadata,
}

impl From<&Netlist> for Outline {
    fn from(netlist: &Netlist) -> Self {
        Self {
            field: netlist.field().clone(),
            inputs: netlist.inputs().to_vec(),
            outputs: netlist.outputs().to_vec(),
            metadata: netlist.metadata().clone(),
        }
    }
}
