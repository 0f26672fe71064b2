//! MLIR for HEIR: one function on secret `i1` arguments.

use std::io::Write;

use super::{
    Sink,
    names::{Names, input_wires},
    write_banner,
};
use crate::{Element, Gate, Netlist, Result};

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<Names> {
    let names = Names::new(netlist);
    write_banner(netlist, sink, "//")?;
    // A dot may stand in a value's name, and never stands in an identifier.
    let spell = names.speller(netlist, |name, _, index| format!("{name}.{index}"));
    let arguments: Vec<_> = input_wires(netlist)
        .map(|wire| format!("\n    %{}: i1 {{secret.secret}}", spell(wire)))
        .collect();
    let types = vec!["i1"; netlist.output_wires().len()].join(", ");
    writeln!(
        sink,
        "func.func @circuit({}) -> ({types}) {{",
        arguments.join(",")
    )?;
    for (wire, gate) in netlist.gates() {
        let value = match gate.map(&spell) {
            Gate::Add(a, b) | Gate::Sub(a, b) => format!("xori %{a}, %{b} : i1"),
            Gate::Mul(a, b) => format!("andi %{a}, %{b} : i1"),
            Gate::Neg(a) | Gate::Scale(Element::ONE, a) => format!("andi %{a}, %{a} : i1"),
            Gate::Scale(c, _) | Gate::Const(c) => format!("constant {}", c == Element::ONE),
        };
        writeln!(sink, "  %{} = arith.{value}", spell(wire))?;
    }
    let results: Vec<_> = netlist
        .output_wires()
        .iter()
        .map(|&wire| format!("%{}", spell(wire)))
        .collect();
    let typed = if results.is_empty() {
        String::new()
    } else {
        format!(" {} : {types}", results.join(", "))
    };
    writeln!(sink, "  return{typed}\n}}")?;
    drop(spell);
    Ok(names)
}
