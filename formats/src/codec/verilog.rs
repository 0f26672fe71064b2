//! Structural Verilog with one operator an `assign`, the subset that ABC reads as well as Yosys.

use std::io::Write;

use super::{
    Sink,
    names::{Names, bracketed},
    write_banner,
};
use crate::{Element, Gate, Netlist, Result};

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<Names> {
    let names = Names::new(netlist);
    write_banner(netlist, sink, "//")?;
    let inputs = netlist
        .inputs()
        .iter()
        .zip(&names.inputs)
        .map(|(port, name)| ("input", name, port.width));
    let outputs = netlist
        .outputs()
        .iter()
        .zip(&names.outputs)
        .map(|(port, name)| ("output", name, port.width));
    let ports: Vec<_> = inputs
        .chain(outputs)
        .filter(|&(.., width)| width > 0)
        .collect();
    writeln!(
        sink,
        "module circuit({});",
        ports
            .iter()
            .map(|(_, name, _)| name.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    )?;
    for (direction, name, width) in ports {
        let range = if width == 1 {
            String::new()
        } else {
            format!(" [{}:0]", width - 1)
        };
        writeln!(sink, "  {direction}{range} {name};")?;
    }
    {
        let spell = names.speller(netlist, bracketed);
        netlist
            .gates()
            .try_for_each(|(wire, _)| writeln!(sink, "  wire {};", spell(wire)))?;
        for (wire, gate) in netlist.gates() {
            let value = match gate.map(&spell) {
                Gate::Add(a, b) | Gate::Sub(a, b) => format!("{a} ^ {b}"),
                Gate::Mul(a, b) => format!("{a} & {b}"),
                Gate::Neg(a) | Gate::Scale(Element::ONE, a) => a,
                Gate::Scale(c, _) | Gate::Const(c) => format!("1'b{c}"),
            };
            writeln!(sink, "  assign {} = {value};", spell(wire))?;
        }
        for (name, wire) in names.output_elements(netlist, bracketed) {
            writeln!(sink, "  assign {name} = {};", spell(wire))?;
        }
    }
    writeln!(sink, "endmodule")?;
    Ok(names)
}
