//! The text format: one statement a line. docs/formats.md has the grammar.

use std::io::Write;

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{is_not, take, take_while, take_while1},
    character::complete::{char, one_of, u64 as integer},
    combinator::recognize,
    multi::many0_count,
    sequence::{delimited, preceded},
};
use serde_json::{Map, Value};

use super::{Sink, labels::Labels, names::input_element, write_banner};
use crate::{
    Element, Error, ErrorKind, Field, Gate, Metadata, Netlist, Port, PortIndex, Result, Wire,
    inert_json,
    limits::{self, MAX_LINE, MAX_WIDTH},
    text::{Line, Lines, excerpt, is_space, words},
};

const VERSION: &str = "1";
const ABOUT_KEYS: [&str; 9] = [
    "claim",
    "log2_failure",
    "origin",
    "key_family",
    "lowered_from",
    "holds_secret",
    "parts",
    "key_ports",
    "bus_indices",
];
const OUTPUTS_PER_LINE: usize = 8;

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<()> {
    writeln!(sink, "lincirc netlist {VERSION}")?;
    write_banner(netlist, sink, "#")?;
    writeln!(sink, "field {}", netlist.field())?;
    let about = serde_json::to_value(netlist.metadata()).map_err(std::io::Error::other)?;
    for key in ABOUT_KEYS {
        if let Some(value) = about.get(key) {
            writeln!(sink, "about {key} {}", within_a_line(inert_json(value))?)?;
        }
    }
    let names: Vec<String> = netlist
        .inputs()
        .iter()
        .map(|port| show_name(&port.name))
        .collect::<Result<_>>()?;
    for (port, name) in netlist.inputs().iter().zip(&names) {
        writeln!(sink, "input {name} {}", port.width)?;
    }
    let locate = input_element(netlist);
    let put = |sink: &mut Sink<'_>, lead: &[u8], wire: Wire| {
        let mut digits = itoa::Buffer::new();
        sink.write_all(lead)?;
        match locate(wire) {
            Some((port, index)) => write!(sink, "{}[{}]", names[port], digits.format(index)),
            None => {
                sink.write_all(b"w")?;
                sink.write_all(
                    digits
                        .format(wire.index() - netlist.input_width())
                        .as_bytes(),
                )
            }
        }
    };
    for (wire, gate) in netlist.gates() {
        put(sink, b"", wire)?;
        match gate {
            Gate::Const(c) => write!(sink, " = const {c}"),
            Gate::Scale(c, _) => write!(sink, " = scale {c}"),
            Gate::Add(..) => sink.write_all(b" = add"),
            Gate::Sub(..) => sink.write_all(b" = sub"),
            Gate::Neg(_) => sink.write_all(b" = neg"),
            Gate::Mul(..) => sink.write_all(b" = mul"),
        }?;
        gate.operands()
            .try_for_each(|operand| put(sink, b" ", operand))?;
        sink.write_all(b"\n")?;
    }
    let mut wires = netlist.output_wires().iter();
    for port in netlist.outputs() {
        write!(sink, "output {} {}", show_name(&port.name)?, port.width)?;
        for (index, &wire) in wires.by_ref().take(port.width).enumerate() {
            put(
                sink,
                if index % OUTPUTS_PER_LINE == 0 {
                    b"\n  "
                } else {
                    b" "
                },
                wire,
            )?;
        }
        writeln!(sink)?;
    }
    Ok(writeln!(sink, "end")?)
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn show_name(name: &str) -> Result<String> {
    within_a_line(if name.chars().all(is_name_char) {
        name.into()
    } else {
        inert_json(&name.into())
    })
}

/// Refuses text that could make a line too long to be read again.
fn within_a_line(text: String) -> Result<String> {
    limits::check(
        "bytes in a name or an `about` value",
        text.len() as u64,
        MAX_LINE / (2 * OUTPUTS_PER_LINE),
    )?;
    Ok(text)
}

pub(super) fn is_header(line: &str) -> bool {
    words(line)
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("lincirc"))
}

/// Whether a line stops short of the header, as it does in a file that is cut there.
pub(super) fn is_start_of_header(line: &str) -> bool {
    "lincirc netlist".starts_with(line)
}

pub(super) fn check_header(line: &Line<'_>) -> Result<()> {
    let lower = line.text.to_ascii_lowercase();
    let error = match words(&lower).skip(1).take(3).collect::<Vec<_>>()[..] {
        ["netlist", VERSION] => return Ok(()),
        ["netlist", version] => ErrorKind::Unsupported.error(
            format!("version {} is unknown", excerpt(version)),
            "a newer lincirc may read it",
        ),
        ["key", ..] => Error::malformed("this is a key file, not a netlist")
            .with_remedy("give it as the value of the port `key`")
            .concerning("input key=@FILE"),
        _ => Error::malformed("the header is damaged")
            .with_remedy(format!("it should be `lincirc netlist {VERSION}`")),
    };
    Err(error.on_line(line.number))
}

type Parsed<'a, T> = IResult<&'a str, T, ()>;

fn word(text: &str) -> Parsed<'_, &str> {
    take_while1(is_name_char).parse(text)
}

fn name(text: &str) -> Parsed<'_, String> {
    let escaped = preceded(char('\\'), take(1usize));
    let quoted = recognize(delimited(
        char('"'),
        many0_count(alt((is_not("\\\""), escaped))),
        char('"'),
    ));
    alt((
        word.map(String::from),
        quoted.map_opt(|json| serde_json::from_str(json).ok()),
    ))
    .parse(text)
}

fn label(text: &str) -> Parsed<'_, u64> {
    preceded(one_of("wW"), integer).parse(text)
}

enum Operand {
    Gate(u64),
    Input(String, u64),
}

fn operand(text: &str) -> Parsed<'_, Operand> {
    match label(text) {
        Ok((rest, label)) if !rest.starts_with(|c| c == '[' || is_name_char(c)) => {
            Ok((rest, Operand::Gate(label)))
        }
        _ => (name, delimited(char('['), integer, char(']')))
            .map(|(port, index)| Operand::Input(port, index))
            .parse(text),
    }
}

/// The unread part of one line, so that each fault is placed at its own column.
struct Statement<'a> {
    line: Line<'a>,
    rest: &'a str,
    /// Where the last item began.
    mark: &'a str,
}

impl<'a> Statement<'a> {
    fn next(lines: &'a mut Lines<'_>) -> Result<Self> {
        let line = lines.expect("the line `end`")?;
        Ok(Self {
            rest: line.text,
            mark: line.text,
            line,
        })
    }

    fn take<T>(
        &mut self,
        expected: &str,
        mut parser: impl Parser<&'a str, Output = T, Error = ()>,
    ) -> Result<T> {
        self.mark = self.rest.trim_start_matches(is_space);
        let (rest, item) = parser.parse(self.mark).map_err(|_| self.syntax(expected))?;
        self.rest = rest;
        Ok(item)
    }

    fn remainder(&mut self) -> Result<&'a str> {
        self.take("", take_while(|_| true))
    }

    fn blame(&self, error: Error) -> Error {
        self.line.blame(self.mark, error)
    }

    fn syntax(&self, expected: &str) -> Error {
        self.blame(
            Error::malformed(format!("expected {expected}"))
                .with_remedy("see the text format in docs/formats.md"),
        )
    }

    fn finish(&mut self) -> Result<()> {
        if self.remainder()?.is_empty() {
            Ok(())
        } else {
            Err(self.syntax("the end of the line"))
        }
    }

    fn keyword(&self) -> String {
        word(self.line.text).map_or(String::new(), |(_, word)| word.to_ascii_lowercase())
    }

    fn port(&mut self) -> Result<Port> {
        self.take("a keyword", word)?;
        let name = self.take("a port name", name)?;
        let width = self.take("the port's width", integer)?;
        limits::check("port elements", width, MAX_WIDTH).map_err(|error| self.blame(error))?;
        Ok(Port::new(name, width as usize))
    }

    fn constant(&mut self, field: &Field) -> Result<Element> {
        let constant = self
            .take("a constant", take_while1(|c| !is_space(c)))?
            .parse();
        constant
            .and_then(|c| field.check_contains(c).map(|()| c))
            .map_err(|error| self.blame(error))
    }
}

/// The statements before the first gate.
#[derive(Default)]
struct Header {
    field: Option<Field>,
    about: Map<String, Value>,
    inputs: Vec<Port>,
}

impl Header {
    /// Takes the statement if it belongs to the header.
    fn accept(&mut self, statement: &mut Statement<'_>) -> Result<bool> {
        match statement.keyword().as_str() {
            "field" if self.field.is_none() => {
                statement.take("a keyword", word)?;
                self.field = Some(
                    statement
                        .remainder()?
                        .parse()
                        .map_err(|error| statement.blame(error))?,
                );
            }
            "about" => {
                statement.take("a keyword", word)?;
                let known = word.map_opt(|key: &str| {
                    ABOUT_KEYS
                        .into_iter()
                        .find(|known| known.eq_ignore_ascii_case(key))
                });
                let key = statement.take(&format!("one of {}", ABOUT_KEYS.join(", ")), known)?;
                let json = statement.remainder()?;
                // Only a file whose keywords changed their case has had its values changed too.
                let is_as_written = statement.line.text.starts_with("about");
                let json = if is_as_written {
                    json.into()
                } else {
                    json.to_ascii_lowercase()
                };
                let value = serde_json::from_str::<Value>(&json).ok();
                let valid = |value: &Value| {
                    serde_json::from_value::<Metadata>(serde_json::json!({ key: value })).is_ok()
                };
                let value = value
                    .filter(valid)
                    .ok_or_else(|| statement.syntax(&format!("a JSON value for {key}")))?;
                self.about.insert(key.into(), value);
            }
            "input" => self.inputs.push(statement.port()?),
            _ => return Ok(false),
        }
        statement.finish().map(|()| true)
    }

    fn into_body(self, statement: &Statement<'_>) -> Result<Body> {
        let field = self
            .field
            .ok_or_else(|| statement.syntax("a `field` line before this one"))?;
        let mut netlist =
            Netlist::new(field, self.inputs).map_err(|error| statement.blame(error))?;
        *netlist.metadata_mut() =
            serde_json::from_value(self.about.into()).map_err(std::io::Error::other)?;
        Ok(Body {
            inputs: PortIndex::of(netlist.inputs()),
            input_starts: Port::starts(netlist.inputs()).collect(),
            netlist,
            labels: Labels::new(0, 0)?,
            outputs: Vec::new(),
            wires: Vec::new(),
            owed: 0,
        })
    }
}

/// The gates and outputs.
struct Body {
    netlist: Netlist,
    inputs: PortIndex,
    input_starts: Vec<usize>,
    labels: Labels,
    outputs: Vec<Port>,
    wires: Vec<Wire>,
    /// Wires that the last output port has yet to list.
    owed: usize,
}

impl Body {
    /// Returns whether the statement was `end`.
    fn accept(&mut self, statement: &mut Statement<'_>) -> Result<bool> {
        if self.owed == 0 && label(statement.rest).is_ok() {
            self.gate(statement)?;
        } else if self.owed == 0 {
            match statement.keyword().as_str() {
                "output" => {
                    let port = statement.port()?;
                    self.owed = port.width;
                    self.outputs.push(port);
                }
                "end" => {
                    return statement
                        .take("`end`", word)
                        .and_then(|_| statement.finish())
                        .map(|()| true);
                }
                _ => {
                    return Err(
                        statement.syntax("a gate such as `w0 = add x[0] x[1]`, `output` or `end`")
                    );
                }
            }
        }
        while self.owed > 0 && !statement.rest.is_empty() {
            let wire = self.wire(statement)?;
            self.wires.push(wire);
            self.owed -= 1;
        }
        statement.finish().map(|()| false)
    }

    fn gate(&mut self, statement: &mut Statement<'_>) -> Result<()> {
        let label = statement.take("a wire such as w0", label)?;
        if self.labels.get(label).is_some() {
            let error = Error::malformed(format!("w{label} is driven twice"))
                .with_remedy("give each gate its own number");
            return Err(statement.blame(error));
        }
        statement.take("`=`", char('='))?;
        const GATES: &str = "one of add, sub, mul, neg, scale and const";
        let kind = statement.take(GATES, word)?;
        let is = |name: &str| kind.eq_ignore_ascii_case(name);
        let gate = match () {
            () if is("add") => Gate::Add(self.wire(statement)?, self.wire(statement)?),
            () if is("sub") => Gate::Sub(self.wire(statement)?, self.wire(statement)?),
            () if is("mul") => Gate::Mul(self.wire(statement)?, self.wire(statement)?),
            () if is("neg") => Gate::Neg(self.wire(statement)?),
            () if is("scale") => Gate::Scale(
                statement.constant(self.netlist.field())?,
                self.wire(statement)?,
            ),
            () if is("const") => Gate::Const(statement.constant(self.netlist.field())?),
            () => return Err(statement.syntax(GATES)),
        };
        self.netlist
            .push(gate)
            .and_then(|wire| self.labels.set(label, wire))
            .map_err(|error| statement.blame(error))
    }

    fn wire(&self, statement: &mut Statement<'_>) -> Result<Wire> {
        let found = match statement.take("a wire such as w0 or x[0]", operand)? {
            Operand::Gate(label) => self.labels.get(label).ok_or_else(|| {
                Error::malformed(format!("w{label} is read before it is driven"))
                    .with_remedy("move its gate above this line")
            }),
            Operand::Input(port, index) => self.input(&port, index),
        };
        found.map_err(|error| statement.blame(error))
    }

    fn input(&self, name: &str, index: u64) -> Result<Wire> {
        let ports = self.netlist.inputs();
        let port = self
            .inputs
            .get(name)
            .map_or_else(|| Port::find(ports, name), Ok)?;
        let width = ports[port].width;
        if index >= width as u64 {
            return Err(Error::malformed(format!(
                "port `{}` has width {width}, and so no element {index}",
                excerpt(name)
            ))
            .with_remedy("elements count from 0"));
        }
        Ok(Wire::new(self.input_starts[port] + index as usize))
    }
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Netlist> {
    let mut body = read_to_end(lines).map_err(|error| lines.or_cut(error))?;
    body.netlist
        .set_outputs(body.outputs, body.wires)
        .map_err(|error| error.on_line(lines.number()))?;
    match lines.next()? {
        Some(line) => Err(Error::malformed("there is more after `end`")
            .with_remedy("keep one netlist a file")
            .on_line(line.number)),
        None => Ok(body.netlist),
    }
}

/// Reads up to the line `end`.
fn read_to_end(lines: &mut Lines<'_>) -> Result<Body> {
    let mut header = Header::default();
    let (mut body, mut ended) = loop {
        let mut statement = Statement::next(lines)?;
        if !header.accept(&mut statement)? {
            let mut body = header.into_body(&statement)?;
            let ended = body.accept(&mut statement)?;
            break (body, ended);
        }
    };
    while !ended {
        ended = body.accept(&mut Statement::next(lines)?)?;
    }
    Ok(body)
}
