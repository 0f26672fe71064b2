//! Boolean gates on `i1`, for HEIR's CGGI pipeline.

use std::{collections::HashSet, io::Write};

use super::{begin, element, end};
use crate::{
    Element, Gate, Netlist, Result,
    codec::{
        Sink,
        names::{Names, input_wires},
    },
};

pub(super) fn write(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    names: &Names,
    tensors: bool,
) -> Result<()> {
    if tensors || has_awkward_output(netlist) {
        return write_with_tensors(netlist, sink, names);
    }
    let spell = names.speller(netlist, element);
    let types = vec!["i1".to_string(); netlist.output_wires().len()];
    begin(
        sink,
        input_wires(netlist).map(|wire| (spell(wire), "i1".into())),
        &types,
    )?;
    write_gates(netlist, sink, names)?;
    let results: Vec<_> = netlist
        .output_wires()
        .iter()
        .map(|&wire| spell(wire))
        .collect();
    end(sink, &results, &types)
}

/// Whether an output is constant or repeats another. HEIR fails on such a result, unless it is inside the only tensor.
fn has_awkward_output(netlist: &Netlist) -> bool {
    let mut is_constant = vec![false; netlist.input_width()];
    for (_, gate) in netlist.gates() {
        is_constant.push(gate.operands().all(|operand| is_constant[operand.index()]));
    }
    let mut seen = HashSet::new();
    netlist
        .output_wires()
        .iter()
        .any(|wire| is_constant[wire.index()] || !seen.insert(wire))
}

fn tensor(width: usize) -> String {
    format!("tensor<{width}xi1>")
}

/// HEIR also fails on a secret tensor of one bit, so a lone bit stays as it is.
fn write_with_tensors(netlist: &Netlist, sink: &mut Sink<'_>, names: &Names) -> Result<()> {
    let inputs = || {
        netlist
            .inputs()
            .iter()
            .map(|port| port.width)
            .zip(&names.inputs)
    };
    let argument = |(width, name): (usize, &String)| match width {
        0 => None,
        1 => Some((element(name, 1, 0), "i1".into())),
        _ => Some((name.clone(), tensor(width))),
    };
    let outputs = netlist.output_wires();
    let packs_outputs = outputs.len() > 1 || has_awkward_output(netlist);
    let types = if packs_outputs {
        vec![tensor(outputs.len())]
    } else {
        vec!["i1".into(); outputs.len()]
    };
    begin(sink, inputs().filter_map(argument), &types)?;

    // No identifier begins with an underscore.
    let tensors = || inputs().filter(|&(width, _)| width > 1);
    for index in 0..tensors().map(|(width, _)| width).max().unwrap_or(0) {
        writeln!(sink, "  %_{index} = arith.constant {index} : index")?;
    }
    for (width, name) in tensors() {
        for index in 0..width {
            writeln!(
                sink,
                "  %{} = tensor.extract %{name}[%_{index}] : {}",
                element(name, width, index),
                tensor(width)
            )?;
        }
    }
    write_gates(netlist, sink, names)?;

    let elements: Vec<_> = outputs
        .iter()
        .copied()
        .map(names.speller(netlist, element))
        .collect();
    if !packs_outputs {
        return end(sink, &elements, &types);
    }
    writeln!(
        sink,
        "  %_outputs = tensor.from_elements %{} : {}",
        elements.join(", %"),
        types[0]
    )?;
    end(sink, &["_outputs".into()], &types)
}

fn write_gates(netlist: &Netlist, sink: &mut Sink<'_>, names: &Names) -> Result<()> {
    let spell = names.speller(netlist, element);
    for (wire, gate) in netlist.gates() {
        let value = match gate.map(&spell) {
            Gate::Add(a, b) | Gate::Sub(a, b) => format!("xori %{a}, %{b} : i1"),
            Gate::Mul(a, b) => format!("andi %{a}, %{b} : i1"),
            Gate::Neg(a) | Gate::Scale(Element::ONE, a) => format!("andi %{a}, %{a} : i1"),
            Gate::Scale(c, _) | Gate::Const(c) => format!("constant {}", c == Element::ONE),
        };
        writeln!(sink, "  %{} = arith.{value}", spell(wire))?;
    }
    Ok(())
}
