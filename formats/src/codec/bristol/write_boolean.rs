//! Bristol Fashion and the old Format with XOR, AND and INV only, which every consumer reads alike.

use std::{collections::HashSet, io::Write};

use super::{
    Kind, Line,
    write::{Numbering, write_widths},
};
use crate::{
    Element, Error, ErrorKind, Format, Gate, Netlist, Port, Result, Wire, WriteOptions,
    codec::{Sink, sidecar::Sidecar},
};

/// What a gate becomes. A missing operand is the wire of zero.
fn translate(gate: Gate, is_one: impl Fn(Wire) -> bool) -> (Kind, Option<Wire>, Option<Wire>) {
    match gate {
        Gate::Add(a, b) | Gate::Sub(a, b) if is_one(b) => (Kind::Inv, Some(a), Some(a)),
        Gate::Add(a, b) | Gate::Sub(a, b) if is_one(a) => (Kind::Inv, Some(b), Some(b)),
        Gate::Add(a, b) | Gate::Sub(a, b) => (Kind::Xor, Some(a), Some(b)),
        Gate::Mul(a, b) => (Kind::And, Some(a), Some(b)),
        Gate::Neg(a) | Gate::Scale(Element::ONE, a) => (Kind::Xor, Some(a), None),
        Gate::Const(Element::ONE) => (Kind::Inv, None, None),
        Gate::Scale(..) | Gate::Const(_) => (Kind::Xor, None, None),
    }
}

/// The widths of the values, with all from the `most`-th on joined. Consumers trip on empty ones.
fn value_widths(ports: &[Port], most: usize) -> Vec<usize> {
    let mut widths: Vec<usize> = ports
        .iter()
        .map(|port| port.width)
        .filter(|&width| width > 0)
        .collect();
    if widths.len() > most {
        let rest: usize = widths.drain(most - 1..).sum();
        widths.push(rest);
    }
    widths
}

pub(crate) fn write_boolean(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    options: &WriteOptions,
) -> Result<Sidecar> {
    let width = netlist.input_width() as u64;
    if width == 0 {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "a strict Bristol file makes its constants from an input, and this circuit has none",
        )
        .with_remedy("write it as .lnc, or leave one port unbound"));
    }
    let ones: HashSet<Wire> = netlist
        .gates()
        .filter(|(_, gate)| *gate == Gate::Const(Element::ONE))
        .map(|(wire, _)| wire)
        .collect();
    let is_one =
        |wire: Wire| !ones.is_empty() && netlist.gate(wire) == Some(Gate::Const(Element::ONE));
    // A one that only inverts needs no gate.
    let mut unused = ones.clone();
    let mut needs_zero = false;
    for (_, gate) in netlist
        .gates()
        .filter(|(_, gate)| *gate != Gate::Const(Element::ONE))
    {
        let (_, a, b) = translate(gate, is_one);
        needs_zero |= b.is_none();
        for wire in a.into_iter().chain(b).filter(|&wire| is_one(wire)) {
            unused.remove(&wire);
        }
    }
    for wire in netlist.output_wires().iter().filter(|&&wire| is_one(wire)) {
        unused.remove(wire);
    }
    let mut numbering = Numbering::new(netlist, |_| true);
    let copies = std::mem::take(&mut numbering.copies);
    needs_zero |= !copies.is_empty() || unused.len() < ones.len();

    let touches = if options.swanky { width.div_ceil(2) } else { 0 };
    let gates = touches as usize + usize::from(needs_zero) + netlist.gates().len() - unused.len()
        + copies.len();
    numbering.begin(sink, gates, 0)?;
    write_ports(netlist, sink, options)?;
    for a in (0..touches).map(|pair| 2 * pair) {
        let out = numbering.fresh();
        numbering.line(
            sink,
            Line {
                kind: Kind::Xor,
                a,
                b: (a + 1).min(width - 1),
                out,
            },
        )?;
    }
    let zero = if needs_zero { numbering.fresh() } else { 0 };
    if needs_zero {
        numbering.line(
            sink,
            Line {
                kind: Kind::Xor,
                a: 0,
                b: 0,
                out: zero,
            },
        )?;
    }
    for (wire, gate) in netlist
        .gates()
        .filter(|&(wire, _)| !(is_one(wire) && unused.contains(&wire)))
    {
        let (kind, a, b) = translate(gate, is_one);
        let [a, b] = [a, b].map(|operand| operand.map_or(zero, |wire| numbering.label(wire)));
        numbering.gate(sink, wire, (kind, a, b))?;
    }
    for (index, wire) in copies {
        numbering.line(
            sink,
            Line {
                kind: Kind::Xor,
                a: numbering.label(wire),
                b: zero,
                out: numbering.output(index),
            },
        )?;
    }
    Ok(numbering.into_sidecar(options.format))
}

fn write_ports(netlist: &Netlist, sink: &mut Sink<'_>, options: &WriteOptions) -> Result<()> {
    if options.format == Format::BristolOld {
        let inputs = value_widths(netlist.inputs(), 2);
        writeln!(
            sink,
            "{} {} {}",
            inputs[0],
            inputs.get(1).unwrap_or(&0),
            netlist.output_wires().len()
        )?;
    } else {
        let (most_inputs, most_outputs) = if options.motion {
            (2, 1)
        } else {
            (usize::MAX, usize::MAX)
        };
        write_widths(
            sink,
            value_widths(netlist.inputs(), most_inputs).into_iter(),
        )?;
        write_widths(
            sink,
            value_widths(netlist.outputs(), most_outputs).into_iter(),
        )?;
    }
    Ok(writeln!(sink)?)
}
