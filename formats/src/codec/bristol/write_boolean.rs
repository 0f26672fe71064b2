//! Bristol Fashion and the old Format with XOR, AND and INV only, which every consumer reads alike.

use std::{collections::HashSet, io::Write};

use super::{
    Kind, Line,
    write::{Numbering, write_widths},
};
use crate::{
    Element, ErrorKind, Format, Gate, Netlist, Port, Result, Wire, WriteOptions,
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

/// The gates of a Boolean Bristol file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FileCounts {
    /// Its XOR lines.
    pub xors: u64,
    /// Its INV lines.
    pub invs: u64,
    /// Its AND lines.
    pub ands: u64,
}

impl FileCounts {
    /// Those of the file that `options` would write, if that is Boolean Bristol.
    pub fn of(netlist: &Netlist, options: &WriteOptions) -> Option<Self> {
        matches!(options.format, Format::Bristol | Format::BristolOld).then(|| {
            let copies = Numbering::new(netlist, |_| true).copies.len();
            Layout::new(netlist, options, copies).counts(netlist)
        })
    }

    /// All three together.
    pub fn total(self) -> u64 {
        self.xors + self.invs + self.ands
    }
}

/// The gates that the rules of the format add or leave out.
struct Layout {
    ones: HashSet<Wire>,
    /// A one that only inverts needs no gate.
    unused_ones: HashSet<Wire>,
    needs_zero: bool,
    /// Dead gates that touch the inputs in order.
    touches: u64,
    /// Outputs that need a gate of their own.
    copies: usize,
}

impl Layout {
    fn new(netlist: &Netlist, options: &WriteOptions, copies: usize) -> Self {
        let is_one = |(_, gate): &(Wire, Gate)| *gate == Gate::Const(Element::ONE);
        let ones: HashSet<Wire> = netlist
            .gates()
            .filter(is_one)
            .map(|(wire, _)| wire)
            .collect();
        let touches = if options.swanky {
            (netlist.input_width() as u64).div_ceil(2)
        } else {
            0
        };
        let mut layout = Self {
            unused_ones: ones.clone(),
            ones,
            needs_zero: false,
            touches,
            copies,
        };

        let mut read = netlist.output_wires().to_vec();
        let mut needs_zero = copies > 0;
        for (_, (_, a, b)) in layout.lines(netlist) {
            needs_zero |= b.is_none();
            read.extend(
                a.into_iter()
                    .chain(b)
                    .filter(|&wire| layout.is_one(netlist, wire)),
            );
        }
        for wire in read.iter().filter(|_| !layout.ones.is_empty()) {
            layout.unused_ones.remove(wire);
        }
        layout.needs_zero = needs_zero || layout.unused_ones.len() < layout.ones.len();
        layout
    }

    fn is_one(&self, netlist: &Netlist, wire: Wire) -> bool {
        !self.ones.is_empty() && netlist.gate(wire) == Some(Gate::Const(Element::ONE))
    }

    fn lines<'a>(
        &'a self,
        netlist: &'a Netlist,
    ) -> impl Iterator<Item = (Wire, (Kind, Option<Wire>, Option<Wire>))> + 'a {
        let is_needed = move |&(wire, _): &(Wire, Gate)| {
            !(self.is_one(netlist, wire) && self.unused_ones.contains(&wire))
        };
        netlist.gates().filter(is_needed).map(move |(wire, gate)| {
            (
                wire,
                translate(gate, |operand| self.is_one(netlist, operand)),
            )
        })
    }

    fn counts(&self, netlist: &Netlist) -> FileCounts {
        let mut counts = FileCounts {
            xors: self.touches + u64::from(self.needs_zero) + self.copies as u64,
            invs: 0,
            ands: 0,
        };
        for (_, (kind, ..)) in self.lines(netlist) {
            match kind {
                Kind::Xor => counts.xors += 1,
                Kind::Inv => counts.invs += 1,
                _ => counts.ands += 1,
            }
        }
        counts
    }
}

pub(crate) fn write_boolean(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    options: &WriteOptions,
) -> Result<Sidecar> {
    let width = netlist.input_width() as u64;
    if width == 0 {
        return Err(ErrorKind::Unsupported.error(
            "a strict Bristol file makes its constants from an input, and this circuit has none",
            "write it as .lnc, or leave one port unbound",
        ));
    }
    let mut numbering = Numbering::new(netlist, |_| true);
    let copies = std::mem::take(&mut numbering.copies);
    let layout = Layout::new(netlist, options, copies.len());
    let Layout {
        needs_zero,
        touches,
        ..
    } = layout;
    numbering.begin(sink, layout.counts(netlist).total() as usize, 0)?;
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
    for (wire, (kind, a, b)) in layout.lines(netlist) {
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
