//! Graphviz, for looking at small circuits.

use std::io::Write;

use super::{
    Sink,
    names::{input_element, input_wires},
    write_banner,
};
use crate::{Gate, Netlist, Result};

/// The text of a quoted label, in which Graphviz would expand backslashes and entities.
fn escape(name: &str) -> String {
    name.replace('&', "&amp;")
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace(char::is_control, " ")
}

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<()> {
    write_banner(netlist, sink, "//")?;
    writeln!(sink, "digraph circuit {{\n  rankdir=LR;")?;
    for (wire, (port, index)) in input_wires(netlist)
        .filter_map(input_element(netlist))
        .enumerate()
    {
        writeln!(
            sink,
            "  n{wire} [shape=box, label=\"{}[{index}]\"];",
            escape(&netlist.inputs()[port].name)
        )?;
    }
    for (wire, gate) in netlist.gates() {
        let label = match gate {
            Gate::Const(c) => c.to_string(),
            Gate::Scale(c, _) => format!("{c} ·"),
            Gate::Add(..) => "+".into(),
            Gate::Sub(..) | Gate::Neg(_) => "−".into(),
            Gate::Mul(..) => "×".into(),
        };
        writeln!(sink, "  n{} [label=\"{label}\"];", wire.index())?;
        for (place, operand) in gate.operands().enumerate() {
            let subtracted = place == 1 && matches!(gate, Gate::Sub(..));
            writeln!(
                sink,
                "  n{} -> n{}{};",
                operand.index(),
                wire.index(),
                if subtracted { " [arrowhead=odot]" } else { "" }
            )?;
        }
    }
    let elements = netlist
        .outputs()
        .iter()
        .flat_map(|port| (0..port.width).map(move |index| (port, index)));
    for (node, ((port, index), wire)) in elements.zip(netlist.output_wires()).enumerate() {
        writeln!(
            sink,
            "  o{node} [shape=box, style=bold, label=\"{}[{index}]\"];",
            escape(&port.name)
        )?;
        writeln!(sink, "  n{} -> o{node};", wire.index())?;
    }
    Ok(writeln!(sink, "}}")?)
}
