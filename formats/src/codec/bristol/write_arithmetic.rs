//! `bristol-arith`: values of width 1, three gates, and constants that only the sidecar knows.

use std::{collections::BTreeMap, io::Write, iter::repeat_n};

use super::{
    Kind, Line,
    write::{Numbering, write_widths},
};
use crate::{
    Element, Format, Gate, Netlist, Port, Result,
    codec::{
        Sink,
        information::{MappedConstant, WireMaps},
        sidecar::Sidecar,
    },
};

/// `x[0]`, `x[1]`, … from wire `first` on. A lone element keeps the bare name where that cannot collide.
fn element_names(ports: &[Port], first: u64) -> BTreeMap<String, u64> {
    let name = |port: &Port, index: usize| match port.width {
        1 if !port.name.ends_with(']') => port.name.clone(),
        _ => format!("{}[{index}]", port.name),
    };
    ports
        .iter()
        .flat_map(|port| (0..port.width).map(move |index| name(port, index)))
        .zip(first..)
        .collect()
}

pub(crate) fn write_arithmetic(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<Sidecar> {
    let mut numbering = Numbering::new(netlist, |wire| {
        !matches!(netlist.gate(wire), Some(Gate::Const(_)))
    });
    let copies = std::mem::take(&mut numbering.copies);
    let mut constants: BTreeMap<Element, u64> =
        copies.iter().take(1).map(|_| (Element::ZERO, 0)).collect();
    let mut gates = copies.len();
    for (_, gate) in netlist.gates() {
        gates += usize::from(!matches!(gate, Gate::Const(_)));
        match gate {
            Gate::Const(c) | Gate::Scale(c, _) => constants.insert(c, 0),
            Gate::Neg(_) => constants.insert(Element::ZERO, 0),
            _ => None,
        };
    }
    constants
        .iter_mut()
        .for_each(|(&value, label)| *label = numbering.constant(value));

    numbering.begin(sink, gates, constants.len())?;
    write_widths(sink, repeat_n(1, netlist.input_width()))?;
    write_widths(sink, repeat_n(1, netlist.output_wires().len()))?;
    writeln!(sink)?;
    for (wire, gate) in netlist.gates() {
        let line = match gate.map(|operand| numbering.label(operand)) {
            Gate::Add(a, b) => (Kind::Add, a, b),
            Gate::Sub(a, b) => (Kind::Sub, a, b),
            Gate::Mul(a, b) => (Kind::Mul, a, b),
            Gate::Neg(a) => (Kind::Sub, constants[&Element::ZERO], a),
            Gate::Scale(c, a) => (Kind::Mul, constants[&c], a),
            Gate::Const(c) => {
                numbering.alias(wire, constants[&c]);
                continue;
            }
        };
        numbering.gate(sink, wire, line)?;
    }
    for (index, wire) in copies {
        let a = numbering.label(wire);
        let b = constants[&Element::ZERO];
        let out = numbering.output(index);
        numbering.line(
            sink,
            Line {
                kind: Kind::Add,
                a,
                b,
                out,
            },
        )?;
    }

    let named = |(value, wire_index): (Element, u64)| {
        (
            format!("constant_{wire_index}"),
            MappedConstant {
                value: value.to_string().into(),
                wire_index,
            },
        )
    };
    let wire_maps = WireMaps {
        input_name_to_wire_index: element_names(netlist.inputs(), 0),
        constants: constants.into_iter().map(named).collect(),
        output_name_to_wire_index: element_names(netlist.outputs(), numbering.output(0)),
    };
    Ok(Sidecar {
        wire_maps: Some(wire_maps),
        ..numbering.into_sidecar(Format::BristolArith)
    })
}
