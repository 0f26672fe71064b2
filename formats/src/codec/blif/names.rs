//! The names of nets. Tools match ports by name, so a port keeps its own wherever BLIF can spell it.

use std::collections::{HashMap, HashSet};

use super::buses::indexed;
use crate::{
    Netlist, Port, Wire,
    codec::names::{Names, bracketed, input_element},
    text::is_space,
};

pub(super) struct Nets<'a> {
    netlist: &'a Netlist,
    pub(super) ports: Names,
    /// Before the number of a gate.
    prefix: String,
}

fn can_be_spelled(name: &str) -> bool {
    let is_special = |c: char| is_space(c) || c.is_control() || c == '#';
    !name.is_empty()
        && !name.contains(is_special)
        && !name.ends_with('\\')
        && !name.starts_with("//")
}

impl<'a> Nets<'a> {
    pub(super) fn new(netlist: &'a Netlist) -> Self {
        let all = || netlist.inputs().iter().chain(netlist.outputs());
        let buses: HashSet<&str> = all()
            .filter(|port| port.width > 1)
            .map(|port| port.name.as_str())
            .collect();
        let can_stay = |port: &Port| {
            let is_bit =
                indexed(&port.name).is_some_and(|(bus, _)| port.width > 1 || buses.contains(bus));
            can_be_spelled(&port.name) && !is_bit
        };
        let mut taken: HashSet<String> = all().map(|port| port.name.clone()).collect();
        let mut own_or = |port: &Port, stays: bool, mut identifier: String| {
            if stays && can_stay(port) {
                return port.name.clone();
            }
            while !taken.insert(identifier.clone()) {
                identifier.push('_');
            }
            identifier
        };

        let Names { inputs, outputs } = Names::new(netlist);
        let inputs = netlist.inputs().iter().zip(inputs);
        let inputs = inputs
            .map(|(port, identifier)| own_or(port, true, identifier))
            .collect();
        let outputs = netlist
            .outputs()
            .iter()
            .zip(may_keep_names(netlist))
            .zip(outputs);
        let outputs = outputs
            .map(|((port, stays), identifier)| own_or(port, stays, identifier))
            .collect();

        let mut prefix = String::from("w");
        let is_gate = |name: &str, prefix: &str| {
            name.strip_prefix(prefix)
                .is_some_and(|rest| rest.parse::<u64>().is_ok())
        };
        while taken.iter().any(|name| is_gate(name, &prefix)) {
            prefix.push('_');
        }
        Self {
            netlist,
            ports: Names { inputs, outputs },
            prefix,
        }
    }

    fn element(&self, port: &Port, name: &str, place: usize) -> String {
        match self.netlist.metadata().bus_indices.get(name) {
            Some(indices) if indices.len() == port.width => format!("{name}[{}]", indices[place]),
            _ => bracketed(name, port.width, place),
        }
    }

    pub(super) fn speller(&self) -> impl Fn(Wire) -> String {
        let locate = input_element(self.netlist);
        move |wire| match locate(wire) {
            Some((port, place)) => self.element(
                &self.netlist.inputs()[port],
                &self.ports.inputs[port],
                place,
            ),
            None => format!(
                "{}{}",
                self.prefix,
                wire.index() - self.netlist.input_width()
            ),
        }
    }

    /// Each output element, spelled, with its wire.
    pub(super) fn outputs(&self) -> impl Iterator<Item = (String, Wire)> {
        let ports = self.netlist.outputs().iter().zip(&self.ports.outputs);
        let elements = ports.flat_map(move |(port, name)| {
            (0..port.width).map(move |place| self.element(port, name, place))
        });
        elements.zip(self.netlist.output_wires().iter().copied())
    }
}

/// An output may share its name with an input only if it is that input.
fn may_keep_names(netlist: &Netlist) -> Vec<bool> {
    let inputs = netlist.inputs().iter().zip(Port::starts(netlist.inputs()));
    let inputs: HashMap<&str, _> = inputs
        .map(|(port, start)| (port.name.as_str(), start..start + port.width))
        .collect();
    let may_keep = |(port, start): (&Port, usize)| {
        let wires = netlist.output_wires()[start..][..port.width]
            .iter()
            .map(|wire| wire.index());
        inputs
            .get(port.name.as_str())
            .is_none_or(|input| wires.eq(input.clone()))
    };
    netlist
        .outputs()
        .iter()
        .zip(Port::starts(netlist.outputs()))
        .map(may_keep)
        .collect()
}
