//! `--input NAME=VALUE` and `--input-bytes NAME=FILE`. No message here quotes a value, which may be a secret.

mod records;

use std::path::Path;

use clap::{Args, ValueEnum};
use lincirc_compiler::PlanFile;
use lincirc_formats::{
    BitOrder, Error, ErrorKind, Field, Given, Netlist, Port, PortIndex, PortType, Result, Vector,
    protocol::Manifest,
};
use serde_json::Value;

use records::Opened;
pub use records::Records;

use crate::{files, report::warn};

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// Wire i is bit i
    #[value(alias = "lsb_first", alias = "lsb-first")]
    Lsb,
    /// Wire 0 is the highest bit
    #[value(alias = "msb_first", alias = "msb-first")]
    Msb,
    /// Wires 8j to 8j+7 are byte j from the left, lowest bit first
    #[value(alias = "bytes_in_order_lsb_first_in_byte")]
    Bytes,
}

#[derive(Args)]
pub struct Inputs {
    /// A port's value: over F_2 one number (0x…, 0b…, decimal); in any field elements parted by commas; or @FILE
    #[arg(short, long = "input", value_name = "NAME=VALUE")]
    inputs: Vec<String>,
    /// Lets one --input be followed by several values.
    #[arg(hide = true)]
    more_inputs: Vec<String>,
    /// A port's value as raw bytes, little-endian: the lowest bit of byte j is wire 8j. The file must have just the port's size
    #[arg(long, value_name = "NAME=FILE", num_args = 1..)]
    input_bytes: Vec<String>,
    /// Let those files be shorter, and pad them so that distinct messages stay distinct. A number cannot do that: 0x61 and 0x0061 are one value
    #[arg(long, requires = "input_bytes")]
    pad: bool,
    /// Which bit of a number goes on which wire, over F_2, for all ports or for one: lsb (wire i is bit i), msb (wire 0 is the highest bit) or bytes (from the left, each lowest bit first) [default: lsb]
    #[arg(long, value_name = "[PORT=]ORDER", value_parser = port_order)]
    bit_order: Vec<(Option<String>, Order)>,
}

fn port_order(text: &str) -> Result<(Option<String>, Order), String> {
    let (port, order) = text
        .rsplit_once('=')
        .map_or((None, text), |(port, order)| (Some(port.into()), order));
    Ok((
        port,
        Order::from_str(order, true).map_err(|_| "the orders are lsb, msb and bytes")?,
    ))
}

/// A port's value, or a file that has several.
pub enum Input {
    Value(Given),
    Records(Records),
}

/// What takes values: a netlist or a protocol.
pub trait Ports {
    fn ports(&self) -> &[Port];
    fn type_of(&self, port: &Port) -> PortType;
}

impl Ports for Netlist {
    fn ports(&self) -> &[Port] {
        self.inputs()
    }

    fn type_of(&self, port: &Port) -> PortType {
        PlanFile::port_type(self, port)
    }
}

impl Ports for Manifest {
    fn ports(&self) -> &[Port] {
        &self.inputs
    }

    fn type_of(&self, port: &Port) -> PortType {
        self.input_type(port)
    }
}

/// The port that `NAME=…` names, and what follows. A name may hold `=` too.
pub fn assigned<'a>(
    assignment: &'a str,
    ports: &[Port],
    by_name: &PortIndex,
) -> Result<(usize, &'a str)> {
    let known = assignment
        .rmatch_indices('=')
        .find(|&(at, _)| by_name.get(&assignment[..at]).is_some());
    let at = known
        .map(|(at, _)| at)
        .or(assignment.find('='))
        .ok_or_else(|| {
            ErrorKind::Parameter.error(
                "a value has no name",
                "write NAME=VALUE, with no space in it",
            )
        })?;
    let name = &assignment[..at];
    let index = by_name
        .get(name)
        .map_or_else(|| Port::find(ports, name), Ok)?;
    Ok((index, &assignment[at + 1..]))
}

/// Names the option in an error, and keeps the file if it has one.
fn blame(option: &str, error: Error) -> Error {
    if error.place().is_some() {
        error.about(option)
    } else {
        error.at(option)
    }
}

/// Such a number is likely a message in hexadecimal, whose length it does not keep.
fn warn_of_leading_zeros(text: &str, port: &Port, kind: &PortType) {
    let digits = text.strip_prefix("0x").unwrap_or_default();
    let is_short_number =
        digits.bytes().all(|digit| digit.is_ascii_hexdigit()) && 4 * digits.len() < port.width;
    if is_short_number && digits.len() > 2 && digits.starts_with("00") && !kind.is_for_key() {
        warn(format_args!(
            "the leading zeros of `{}` are no part of its value; to tell messages of different lengths apart, use --input-bytes with --pad",
            port.name
        ));
    }
}

pub fn missing(port: &Port) -> Error {
    let cause = format!(
        "the port `{}`, of width {}, has no value",
        port.name, port.width
    );
    ErrorKind::Parameter.error(cause, format!("pass --input {}=VALUE", port.name))
}

/// Every single value comes through here. A key file was drawn uniformly, and has a checksum.
fn doubted(given: Given, port: &PortType) -> Given {
    if !given.is_key_file {
        port.doubt(&given.value).inspect(|doubt| warn(doubt));
    }
    given
}

/// A value as it stands, or after `@` from a file.
pub fn parse(text: &str, port: &PortType) -> Result<Given> {
    let given = match text.strip_prefix('@') {
        Some(path) => files::read(Path::new(path), |source| port.read_given(source)),
        None => port.parse(text).map(Given::from).map_err(|error| {
            if Path::new(text).is_file() {
                error.with_remedy("put @ before the name of a file")
            } else {
                error
            }
        }),
    };
    Ok(doubted(given?, port))
}

/// A `0x…` string over F_2, and otherwise a list of decimal strings.
pub fn to_json(field: &Field, port: &PortType, value: &Vector) -> Value {
    if field.is_boolean() {
        port.show(value).into()
    } else {
        value.iter().map(|element| element.to_string()).collect()
    }
}

impl Inputs {
    /// The port's own order, or else that of all ports.
    pub fn bit_order(&self, port: &Port) -> BitOrder {
        let given = |name: Option<&String>| {
            self.bit_order
                .iter()
                .rfind(|(port, _)| port.as_ref() == name)
        };
        match given(Some(&port.name))
            .or(given(None))
            .map_or(Order::Lsb, |&(_, order)| order)
        {
            Order::Lsb => BitOrder::Lsb,
            Order::Msb => BitOrder::Msb,
            Order::Bytes => BitOrder::Bytes,
        }
    }

    /// Refuses an order for a port that is not among these.
    pub fn check_bit_orders(&self, inputs: &[Port], outputs: &[Port]) -> Result<()> {
        for name in self.bit_order.iter().filter_map(|(name, _)| name.as_ref()) {
            Port::find(&[inputs, outputs].concat(), name)
                .map_err(|error| error.at("--bit-order"))?;
        }
        Ok(())
    }

    pub fn ordered(&self, field: &Field, port: &Port) -> Result<PortType> {
        PortType::new(field, port.width)
            .with_bit_order(self.bit_order(port))
            .map_err(|error| error.at("--bit-order"))
    }

    /// For each port, its input if one was given.
    pub fn open(&self, of: &impl Ports) -> Result<Vec<Option<Input>>> {
        let ports = of.ports();
        type Reader = fn(&Inputs, &str, &Port, PortType) -> Result<Input>;
        let options: [(&str, &[String], Reader); 3] = [
            ("--input", &self.inputs, Self::read_text),
            ("--input", &self.more_inputs, Self::read_text),
            ("--input-bytes", &self.input_bytes, Self::read_bytes),
        ];
        let mut inputs: Vec<Option<Input>> = ports.iter().map(|_| None).collect();
        let by_name = PortIndex::of(ports);
        for (flag, assignments, read) in options {
            for assignment in assignments {
                let (index, text) =
                    assigned(assignment, ports, &by_name).map_err(|error| error.at(flag))?;
                let port = &ports[index];
                let option = format!("{flag} {}", port.name);
                let kind = of
                    .type_of(port)
                    .reading_in_order(self.bit_order(port))
                    .map_err(|error| error.at("--bit-order"))?;
                let input = read(self, text, port, kind).map_err(|error| blame(&option, error))?;
                if inputs[index].replace(input).is_some() {
                    return Err(ErrorKind::Parameter
                        .error("the port is given twice", "keep one value")
                        .at(option));
                }
            }
        }
        Ok(inputs)
    }

    fn read_text(&self, text: &str, port: &Port, kind: PortType) -> Result<Input> {
        let value = parse(text, &kind)?;
        warn_of_leading_zeros(text, port, &kind);
        Ok(Input::Value(value))
    }

    fn read_bytes(&self, path: &str, port: &Port, kind: PortType) -> Result<Input> {
        if !self.pad || kind.is_for_key() {
            return Ok(match Records::open(path.as_ref(), port, kind.clone())? {
                Opened::One(value) => Input::Value(doubted(value.into(), &kind)),
                Opened::Several(records) => Input::Records(records),
            });
        }
        let one_too_many = kind.message_capacity().unwrap_or(0) + 1;
        let value = files::read(path.as_ref(), |source| {
            kind.pad(&files::read_up_to(source, one_too_many)?)
        })?;
        Ok(Input::Value(value.into()))
    }

    /// For each port, its value if one was given.
    pub fn given(&self, of: &impl Ports) -> Result<Vec<Option<Given>>> {
        let single = |input: Input| match input {
            Input::Value(given) => Ok(given),
            Input::Records(records) => Err(records.too_long()),
        };
        let inputs = self.open(of)?.into_iter();
        inputs.map(|input| input.map(single).transpose()).collect()
    }

    /// A value for every port. One of width 0 needs none.
    pub fn all(&self, field: &Field, of: &impl Ports) -> Result<Vec<Vector>> {
        let required = |(given, port): (Option<Given>, &Port)| match given {
            Some(given) => Ok(given.value),
            None if port.width == 0 => Ok(Vector::zeros(field, 0)),
            None => Err(missing(port)),
        };
        let given = self.given(of)?.into_iter();
        given.zip(of.ports()).map(required).collect()
    }
}
