//! What both Bristol writers share: the numbering of wires, and the lines.

use std::io::Write;

use super::{Fingerprint, Kind, Line};
use crate::{
    Format, Netlist, Result, Wire,
    codec::Sink,
    codec::sidecar::Sidecar,
    limits::{self, MAX_LINE, MAX_WIRES},
};

const UNNUMBERED: u32 = u32::MAX;

/// Numbers wires so that the inputs are lowest, and the outputs highest with a gate each.
pub(super) struct Numbering<'a> {
    netlist: &'a Netlist,
    /// For each gate: first the output that it drives, and once it is written its label.
    labels: Vec<u32>,
    /// The outputs that have no gate of their own: inputs, repeats and gates that are not written.
    pub(super) copies: Vec<(u64, Wire)>,
    next: u64,
    first_output: u64,
    fingerprint: Fingerprint,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(netlist: &'a Netlist, is_written: impl Fn(Wire) -> bool) -> Self {
        let mut labels = vec![UNNUMBERED; netlist.gates().len()];
        let mut copies = Vec::new();
        for (output, &wire) in netlist.output_wires().iter().enumerate() {
            match wire
                .index()
                .checked_sub(netlist.input_width())
                .map(|gate| &mut labels[gate])
            {
                Some(label) if *label == UNNUMBERED && is_written(wire) => *label = output as u32,
                _ => copies.push((output as u64, wire)),
            }
        }
        Self {
            netlist,
            labels,
            copies,
            next: netlist.input_width() as u64,
            first_output: 0,
            fingerprint: Fingerprint::default(),
        }
    }

    /// Writes the first line, for `gates` lines and `constants` wires that no gate drives.
    pub(super) fn begin(
        &mut self,
        sink: &mut Sink<'_>,
        gates: usize,
        constants: usize,
    ) -> Result<()> {
        let wires = self.netlist.input_width() + constants + gates;
        // Our reader adds one more, for the constant of INV.
        limits::check(
            "wires, with the copies that the format needs,",
            wires as u64,
            MAX_WIRES - 1,
        )?;
        self.first_output = (wires - self.netlist.output_wires().len()) as u64;
        Ok(writeln!(sink, "{gates} {wires}")?)
    }

    /// A label for a wire that is no output.
    pub(super) fn fresh(&mut self) -> u64 {
        self.next += 1;
        self.next - 1
    }

    pub(super) fn constant(&mut self, value: crate::Element) -> u64 {
        let label = self.fresh();
        self.fingerprint.add_constant(label, value);
        label
    }

    pub(super) fn output(&self, index: u64) -> u64 {
        self.first_output + index
    }

    #[inline]
    pub(super) fn label(&self, wire: Wire) -> u64 {
        wire.index()
            .checked_sub(self.netlist.input_width())
            .map_or(wire.0, |gate| self.labels[gate])
            .into()
    }

    pub(super) fn alias(&mut self, wire: Wire, label: u64) {
        self.labels[wire.index() - self.netlist.input_width()] = label as u32;
    }

    /// Writes the gate that drives `wire`.
    #[inline]
    pub(super) fn gate(
        &mut self,
        sink: &mut Sink<'_>,
        wire: Wire,
        (kind, a, b): (Kind, u64, u64),
    ) -> Result<()> {
        let out = match self.label(wire) {
            label if label == u64::from(UNNUMBERED) => self.fresh(),
            index => self.output(index),
        };
        self.alias(wire, out);
        self.line(sink, Line { kind, a, b, out })
    }

    #[inline]
    pub(super) fn line(&mut self, sink: &mut Sink<'_>, line: Line) -> Result<()> {
        const NAMES: [&[u8]; 6] = [
            b"XOR\n", b"AND\n", b"INV\n", b"AAdd\n", b"ASub\n", b"AMul\n",
        ];
        self.fingerprint.add(line);
        let unary = line.kind == Kind::Inv;
        sink.write_all(if unary { b"1 1 " } else { b"2 1 " })?;
        for &label in &[line.a, line.b, line.out][usize::from(unary)..] {
            sink.write_all(itoa::Buffer::new().format(label as u32).as_bytes())?;
            sink.write_all(b" ")?;
        }
        Ok(sink.write_all(NAMES[line.kind as usize])?)
    }

    pub(super) fn into_sidecar(self, format: Format) -> Sidecar {
        let fingerprint = self.fingerprint.finish(
            self.netlist.input_width(),
            self.netlist.output_wires().len(),
        );
        Sidecar::with_wires(self.netlist, format, self.first_output, fingerprint)
    }
}

/// Writes a count of values and their widths.
pub(super) fn write_widths(
    sink: &mut Sink<'_>,
    widths: impl ExactSizeIterator<Item = usize>,
) -> Result<()> {
    let mut line = widths.len().to_string();
    for width in widths {
        line.push(' ');
        line.push_str(itoa::Buffer::new().format(width));
        limits::check(
            "bytes in a line of the header",
            line.len() as u64,
            MAX_LINE - 2,
        )?;
    }
    Ok(writeln!(sink, "{line}")?)
}
