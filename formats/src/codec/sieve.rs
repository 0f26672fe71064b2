//! SIEVE IR 2 text. It has no outputs, so it asserts that each equals a public input.

use std::io::Write;

use super::{Sink, WriteOptions, names::Names, sidecar::Sidecar, write_banner};
use crate::{Element, Gate, Netlist, Port, Result};

pub(super) fn write(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    options: &WriteOptions,
) -> Result<Sidecar> {
    let field = netlist.field();
    let names = Names::new(netlist);
    let public = options
        .public_inputs
        .iter()
        .map(|name| Port::find(netlist.inputs(), name));
    let public: Vec<usize> = public.collect::<Result<_>>()?;
    writeln!(
        sink,
        "version 2.0.0;\ncircuit;\n@type field {};\n@begin",
        field.order()
    )?;
    write_banner(netlist, sink, "  //")?;
    let mut body = Body {
        sink,
        next: 0,
        minus_one: field.neg(Element::ONE),
    };
    let mut labels = Vec::with_capacity(netlist.wire_count());
    for (index, (port, name)) in netlist.inputs().iter().zip(&names.inputs).enumerate() {
        writeln!(body.sink, "  // input {name}")?;
        let stream = if public.contains(&index) {
            "public"
        } else {
            "private"
        };
        for _ in 0..port.width {
            labels.push(body.assign(format_args!("@{stream}(0)"))?);
        }
    }
    for (_, gate) in netlist.gates() {
        labels.push(match gate.map(|operand| labels[operand.index()]) {
            Gate::Const(c) => body.assign(format_args!("0: <{c}>")),
            Gate::Add(a, b) => body.assign(format_args!("@add(0: ${a}, ${b})")),
            Gate::Mul(a, b) => body.assign(format_args!("@mul(0: ${a}, ${b})")),
            Gate::Scale(c, a) => body.scale(c, a),
            Gate::Neg(a) => body.scale(body.minus_one, a),
            Gate::Sub(a, b) => body.subtract(a, b),
        }?);
    }
    let mut wires = netlist.output_wires().iter();
    for (port, name) in netlist.outputs().iter().zip(&names.outputs) {
        writeln!(body.sink, "  // output {name}")?;
        for wire in wires.by_ref().take(port.width) {
            let expected = body.assign(format_args!("@public(0)"))?;
            let difference = body.subtract(labels[wire.index()], expected)?;
            writeln!(body.sink, "  @assert_zero(0: ${difference});")?;
        }
    }
    writeln!(sink, "@end")?;
    Ok(Sidecar::with_names(netlist, options.format, names).with_streams(&public))
}

struct Body<'a, 'b> {
    sink: &'a mut Sink<'b>,
    next: u32,
    minus_one: Element,
}

impl Body<'_, '_> {
    fn assign(&mut self, value: std::fmt::Arguments<'_>) -> Result<u32> {
        writeln!(self.sink, "  ${} <- {value};", self.next)?;
        self.next += 1;
        Ok(self.next - 1)
    }

    fn scale(&mut self, factor: Element, wire: u32) -> Result<u32> {
        if factor == Element::ONE {
            Ok(wire)
        } else {
            self.assign(format_args!("@mulc(0: ${wire}, <{factor}>)"))
        }
    }

    fn subtract(&mut self, a: u32, b: u32) -> Result<u32> {
        let negated = self.scale(self.minus_one, b)?;
        self.assign(format_args!("@add(0: ${a}, ${negated})"))
    }
}
