//! `--input NAME=VALUE`. No message here quotes a value, which may be a secret.

use std::path::Path;

use clap::{Args, ValueEnum};
use lincirc_formats::{
    BitOrder, Error, ErrorKind, Field, Given, Netlist, Port, PortIndex, PortType, Result, Vector,
};
use serde_json::Value;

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

/// A value as it stands, or after `@` from a file.
pub fn parse(text: &str, port: &PortType) -> Result<Given> {
    match text.strip_prefix('@') {
        Some(path) => files::read(Path::new(path), |source| port.read_given(source)),
        None => port.parse(text).map(Given::from).map_err(|error| {
            if Path::new(text).is_file() {
                error.with_remedy("put @ before the name of a file")
            } else {
                error
            }
        }),
    }
}

/// A lowered circuit takes any bits, but only reduced elements mean anything to it.
pub fn warn_if_unreduced(netlist: &Netlist, port: &Port, bits: &Vector) {
    let odd_field = netlist
        .metadata()
        .lowered_field_of(&port.name)
        .filter(|field| !field.is_binary());
    if let Some(field) = odd_field.filter(|field| bits.from_lowered(field).is_none()) {
        warn(format_args!(
            "`{}` is not made of reduced elements of {}, so the outputs stand for nothing",
            port.name,
            field.name()
        ));
    }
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

    /// For each port, its value if one was given.
    pub fn given(
        &self,
        ports: &[Port],
        type_of: impl Fn(&Port) -> PortType,
    ) -> Result<Vec<Option<Given>>> {
        let mut values = vec![None; ports.len()];
        let by_name = PortIndex::of(ports);
        for assignment in self.inputs.iter().chain(&self.more_inputs) {
            // A name may hold `=` too.
            let known = assignment
                .rmatch_indices('=')
                .find(|&(at, _)| by_name.get(&assignment[..at]).is_some());
            let at = known
                .map(|(at, _)| at)
                .or(assignment.find('='))
                .ok_or_else(|| {
                    Error::new(ErrorKind::Parameter, "a value has no name")
                        .with_remedy("write NAME=VALUE, with no space in it")
                        .at("--input")
                })?;
            let name = &assignment[..at];
            let index = by_name
                .get(name)
                .map_or_else(|| Port::find(ports, name), Ok)
                .map_err(|error| error.at("--input"))?;
            let place = format!("--input {}", ports[index].name);
            let kind = type_of(&ports[index])
                .reading_in_order(self.bit_order(&ports[index]))
                .map_err(|error| error.at("--bit-order"))?;
            let value = parse(&assignment[at + 1..], &kind);
            let value = value.map_err(|error| {
                if error.place().is_some() {
                    error.about(&place)
                } else {
                    error.at(&place)
                }
            })?;
            if values[index].replace(value).is_some() {
                return Err(Error::new(ErrorKind::Parameter, "the port is given twice")
                    .with_remedy("keep one value")
                    .at(place));
            }
        }
        Ok(values)
    }

    /// A value for every port. One of width 0 needs none.
    pub fn all(
        &self,
        field: &Field,
        ports: &[Port],
        type_of: impl Fn(&Port) -> PortType,
    ) -> Result<Vec<Vector>> {
        let required = |(value, port): (Option<Given>, &Port)| {
            value
                .map(|given| given.value)
                .or((port.width == 0).then(|| Vector::zeros(field, 0)))
                .ok_or_else(|| {
                    Error::new(
                        ErrorKind::Parameter,
                        format!(
                            "the port `{}`, of width {}, has no value",
                            port.name, port.width
                        ),
                    )
                    .with_remedy(format!("pass --input {}=VALUE", port.name))
                })
        };
        self.given(ports, type_of)?
            .into_iter()
            .zip(ports)
            .map(required)
            .collect()
    }
}
