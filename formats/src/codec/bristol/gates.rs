//! The gate lines of a Bristol file.

use super::{Fingerprint, Kind, Line, scan};
use crate::{
    Element, Error, ErrorKind, Gate, Netlist, Op, Result, Wire,
    codec::{information::Entry, labels::Labels},
    text::{Lines, excerpt, words},
};

const BOOLEAN_GATES: [&str; 11] = [
    "XOR", "AND", "INV", "NOT", "OR", "LOR", "XNOR", "NAND", "NOR", "EQ", "MAND",
];
const ARITHMETIC_GATES: [&str; 5] = ["AAdd", "ASub", "AMul", "AUnarySub", "AUnaryAdd"];
/// These serve in any field.
const COPIES: [&str; 4] = ["EQW", "COPY", "BUF", "LID"];

fn is_among(names: &[&str], name: &str) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a line could be the start of a gate's, and is not all of one.
fn is_unfinished(line: &str) -> bool {
    let last = words(line).last().unwrap_or_default().to_ascii_uppercase();
    let names = [&BOOLEAN_GATES[..], &ARITHMETIC_GATES, &COPIES].concat();
    let begins_a_name = names
        .iter()
        .any(|name| name.to_ascii_uppercase().starts_with(&last));
    last.parse::<u64>().is_ok() || (begins_a_name && !is_among(&names, &last))
}

/// Why the gates could not be read.
pub(super) struct Fault {
    pub(super) error: Error,
    /// Whether the line at fault stops before the end of a gate.
    pub(super) is_unfinished: bool,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self {
            error,
            is_unfinished: false,
        }
    }
}

pub(super) struct Reader {
    pub(super) netlist: Netlist,
    pub(super) labels: Labels,
    wires: u64,
    knows_field: bool,
    /// The constants 0 and 1, once a gate has needed them.
    bits: [Option<Wire>; 2],
    pub(super) lines: u64,
    pub(super) or_gates: u64,
    pub(super) fingerprint: Fingerprint,
}

impl Reader {
    pub(super) fn new(netlist: Netlist, labels: Labels, wires: u64, knows_field: bool) -> Self {
        let fingerprint = Fingerprint::default();
        Self {
            netlist,
            labels,
            wires,
            knows_field,
            bits: [None; 2],
            lines: 0,
            or_gates: 0,
            fingerprint,
        }
    }

    pub(super) fn define_constants(&mut self, constants: &[Entry]) -> Result<()> {
        let mut sorted: Vec<&Entry> = constants.iter().collect();
        sorted.sort_by_key(|constant| constant.address);
        for constant in sorted {
            // With no field given, anything but a bit shows that the file is arithmetic.
            let value = constant.constant(self.netlist.field());
            let value =
                value.or_else(|error| self.require_field().and(Err(constant.blame(error))))?;
            self.define_constant(constant.address, value)
                .map_err(|error| constant.blame(error))?;
        }
        Ok(())
    }

    fn define_constant(&mut self, label: u64, value: Element) -> Result<()> {
        let Some(earlier) = self.labels.get(label) else {
            self.fingerprint.add_constant(label, value);
            let wire = self.netlist.push(Gate::Const(value))?;
            return self.drive(label, wire);
        };
        let rival = match self.netlist.gate(earlier) {
            Some(same) if same == Gate::Const(value) => return Ok(()),
            Some(_) => "another constant, of another value",
            None => "an input",
        };
        Err(ErrorKind::Mismatch.error(
            format!("wire {label} is also that of {rival}"),
            "give each its own wire",
        ))
    }

    fn require_field(&self) -> Result<()> {
        if self.knows_field {
            return Ok(());
        }
        let error = Error::new(
            ErrorKind::Field,
            "an arithmetic Bristol file does not name its field",
        );
        Err(error
            .with_remedy("keep its sidecar beside it, or name its field")
            .concerning("field"))
    }

    /// Reads all lines that are left. `first_gate` is one that the header's reader has taken already.
    pub(super) fn read_gates(
        &mut self,
        lines: &mut Lines<'_>,
        mut first_gate: Option<String>,
    ) -> Result<(), Fault> {
        loop {
            let text = match &first_gate {
                Some(text) => text,
                None => {
                    if self.netlist.field().is_boolean() {
                        self.strict_lines(lines)?;
                    }
                    let Some(line) = lines.next()? else {
                        return Ok(());
                    };
                    line.text
                }
            };
            if let Err(error) = self.lenient_line(text) {
                return Err(Fault {
                    is_unfinished: is_unfinished(text),
                    error: error.on_line(lines.number()),
                });
            }
            first_gate = None;
        }
    }

    fn strict_lines(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        let bytes = lines.buffered();
        let mut at = 0;
        let mut count = 0;
        while let Some((line, length)) = bytes[at..].first_chunk().and_then(scan::strict_line) {
            count += 1;
            self.add(line)
                .map_err(|error| error.on_line(lines.number() + count))?;
            at += length;
        }
        self.lines += count as u64;
        lines.consume(at, count);
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, line: Line) -> Result<()> {
        const OPS: [Op; 6] = [Op::Add, Op::Mul, Op::Add, Op::Add, Op::Sub, Op::Mul];
        self.fingerprint.add(line);
        let a = self.operand(line.a)?;
        let b = if line.kind == Kind::Inv {
            self.bit(true)?
        } else {
            self.operand(line.b)?
        };
        let wire = self
            .netlist
            .push_unchecked(OPS[line.kind as usize], [a.0, b.0])?;
        self.drive(line.out, wire)
    }

    #[inline(always)]
    fn operand(&self, label: u64) -> Result<Wire> {
        self.labels.get(label).ok_or_else(|| self.bad_wire(label))
    }

    #[inline(always)]
    pub(super) fn drive(&mut self, label: u64, wire: Wire) -> Result<()> {
        if label < self.wires {
            self.labels.set(label, wire)
        } else {
            Err(self.bad_wire(label))
        }
    }

    #[cold]
    fn bad_wire(&self, label: u64) -> Error {
        if label >= self.wires {
            Error::malformed(format!(
                "wire {label} is past the {} wires of the header",
                self.wires
            ))
            .with_remedy("wires count from 0; correct the gate or the first line")
        } else {
            Error::malformed(format!("wire {label} is read before it is driven")).with_remedy(
                "put each gate after those that drive its operands; constants need the file's sidecar",
            )
        }
    }

    #[inline(always)]
    fn bit(&mut self, value: bool) -> Result<Wire> {
        match self.bits[usize::from(value)] {
            Some(wire) => Ok(wire),
            None => Ok(*self.bits[usize::from(value)].insert(
                self.netlist
                    .push(Gate::Const(Element::from(u64::from(value))))?,
            )),
        }
    }

    fn lenient_line(&mut self, text: &str) -> Result<()> {
        const FORM: &str = "a gate is its two counts, its input wires, its output wires and its name: `2 1 0 1 2 XOR`";
        self.lines += 1;
        let name = words(text).last().unwrap_or_default();
        let numbers: Option<Vec<u64>> = words(&text[..text.len() - name.len()])
            .map(|word| word.parse().ok())
            .collect();
        let is_name = name.starts_with(char::is_alphabetic);
        let (operands, results) = match numbers.as_deref() {
            Some([ins, outs, wires @ ..])
                if is_name && ins.checked_add(*outs) == Some(wires.len() as u64) =>
            {
                wires.split_at(*ins as usize)
            }
            _ => return Err(Error::malformed("this line is not a whole gate").with_remedy(FORM)),
        };
        self.check_field_of(name)?;
        let name = excerpt(name).to_ascii_uppercase();
        let mut plain = |kind, a, b, out| self.add(Line { kind, a, b, out });
        let wires = match (name.as_str(), operands, results) {
            ("XOR", &[a, b], &[out]) => return plain(Kind::Xor, a, b, out),
            ("AND", &[a, b], &[out]) => return plain(Kind::And, a, b, out),
            ("INV" | "NOT", &[a], &[out]) => return plain(Kind::Inv, a, a, out),
            ("AADD", &[a, b], &[out]) => return plain(Kind::Add, a, b, out),
            ("ASUB", &[a, b], &[out]) => return plain(Kind::Sub, a, b, out),
            ("AMUL", &[a, b], &[out]) => return plain(Kind::Mul, a, b, out),
            ("EQ", &[value @ (0 | 1)], [_]) => vec![self.bit(value == 1)?],
            ("EQW" | "COPY" | "BUF" | "LID" | "AUNARYADD", &[a], [_]) => vec![self.operand(a)?],
            ("AUNARYSUB", &[a], [_]) => vec![self.netlist.push(Gate::Neg(self.operand(a)?))?],
            ("OR" | "LOR", &[a, b], [_]) => vec![self.or(self.operand(a)?, self.operand(b)?)?],
            ("XNOR" | "NAND" | "NOR", &[a, b], [_]) => {
                vec![self.inverted(&name, self.operand(a)?, self.operand(b)?)?]
            }
            ("MAND", _, _) if operands.len() == 2 * results.len() => {
                let pairs = operands.iter().zip(&operands[results.len()..]);
                pairs
                    .map(|(&a, &b)| {
                        self.netlist
                            .push(Gate::Mul(self.operand(a)?, self.operand(b)?))
                    })
                    .collect::<Result<_>>()?
            }
            _ => {
                let cause = format!(
                    "{name} does not have {} inputs and {} outputs",
                    operands.len(),
                    results.len()
                );
                return Err(Error::malformed(cause).with_remedy(FORM));
            }
        };
        // No export holds these gates, so no sidecar may pass for a file that does.
        self.fingerprint.mix(self.lines);
        results
            .iter()
            .zip(wires)
            .try_for_each(|(&label, wire)| self.drive(label, wire))
    }

    fn check_field_of(&self, gate: &str) -> Result<()> {
        let field = self.netlist.field();
        if is_among(&ARITHMETIC_GATES, gate) {
            self.require_field()
        } else if is_among(&COPIES, gate) || (is_among(&BOOLEAN_GATES, gate) && field.is_boolean())
        {
            Ok(())
        } else if is_among(&BOOLEAN_GATES, gate) {
            Err(ErrorKind::Mismatch
                .error(
                    format!("{gate} is no gate over {}", field.name()),
                    "a Boolean file needs no field",
                )
                .concerning("field"))
        } else {
            let known = [&BOOLEAN_GATES[..], &COPIES, &ARITHMETIC_GATES]
                .concat()
                .join(", ");
            Err(ErrorKind::Unsupported.error(
                format!("lincirc has no gate {}", excerpt(gate)),
                format!("it reads {known}"),
            ))
        }
    }

    fn or(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.or_gates += 1;
        let sum = self.netlist.push(Gate::Add(a, b))?;
        let both = self.netlist.push(Gate::Mul(a, b))?;
        self.netlist.push(Gate::Add(sum, both))
    }

    /// XNOR, NAND or NOR.
    fn inverted(&mut self, name: &str, a: Wire, b: Wire) -> Result<Wire> {
        let plain = match name {
            "XNOR" => self.netlist.push(Gate::Add(a, b))?,
            "NAND" => self.netlist.push(Gate::Mul(a, b))?,
            _ => self.or(a, b)?,
        };
        let one = self.bit(true)?;
        self.netlist.push(Gate::Add(plain, one))
    }
}
