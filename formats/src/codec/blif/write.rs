//! BLIF: a truth table for each gate.

use std::io::Write;

use super::{OWN_MODEL, names::Nets};
use crate::codec::{
    Sink,
    names::{Names, input_wires},
    write_banner,
};
use crate::{Element, Gate, Netlist, Result};

pub(crate) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<Names> {
    let nets = Nets::new(netlist);
    write_banner(netlist, sink, "#")?;
    writeln!(sink, ".model {OWN_MODEL}")?;
    let spell = nets.speller();
    input_wires(netlist).try_for_each(|wire| writeln!(sink, ".inputs {}", spell(wire)))?;
    nets.outputs()
        .try_for_each(|(name, _)| writeln!(sink, ".outputs {name}"))?;
    for (wire, gate) in netlist.gates() {
        let out = spell(wire);
        match gate.map(&spell) {
            // A table may not list one signal twice.
            Gate::Add(a, b) | Gate::Sub(a, b) if a == b => writeln!(sink, ".names {out}"),
            Gate::Add(a, b) | Gate::Sub(a, b) => writeln!(sink, ".names {a} {b} {out}\n01 1\n10 1"),
            Gate::Mul(a, b) if a != b => writeln!(sink, ".names {a} {b} {out}\n11 1"),
            Gate::Mul(a, _) | Gate::Neg(a) | Gate::Scale(Element::ONE, a) => {
                writeln!(sink, ".names {a} {out}\n1 1")
            }
            Gate::Const(Element::ONE) => writeln!(sink, ".names {out}\n1"),
            Gate::Scale(..) | Gate::Const(_) => writeln!(sink, ".names {out}"),
        }?;
    }
    for (name, wire) in nets.outputs().filter(|(name, wire)| *name != spell(*wire)) {
        writeln!(sink, ".names {} {name}\n1 1", spell(wire))?;
    }
    writeln!(sink, ".end")?;
    drop(spell);
    Ok(nets.ports)
}
