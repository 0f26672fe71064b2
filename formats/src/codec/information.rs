//! The circuit information of other tools: which wires of a Bristol file are its ports and constants.
//!
//! circom-2-arithc writes three maps from names to wires. summon and bristol-circuit write three lists.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Element, Error, ErrorKind, Field, Port, Result, text::excerpt};

/// The layout of maps, which our sidecar of `bristol-arith` has too.
#[derive(Serialize, Deserialize)]
pub(super) struct WireMaps {
    pub(super) input_name_to_wire_index: BTreeMap<String, u64>,
    #[serde(default)]
    pub(super) constants: BTreeMap<String, MappedConstant>,
    pub(super) output_name_to_wire_index: BTreeMap<String, u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct MappedConstant {
    pub(super) value: Value,
    pub(super) wire_index: u64,
}

/// The layout of lists, as it is written.
#[derive(Serialize)]
pub(super) struct Lists {
    constants: Vec<Listed>,
    inputs: Vec<Listed>,
    outputs: Vec<Listed>,
}

#[derive(Serialize)]
struct Listed {
    name: String,
    #[serde(rename = "type")]
    kind: &'static str,
    address: u64,
    width: usize,
    #[serde(skip_serializing_if = "Value::is_null")]
    value: Value,
}

impl Listed {
    fn number(name: String, address: u64, width: usize, value: Value) -> Self {
        Self {
            name,
            kind: "number",
            address,
            width,
            value,
        }
    }
}

impl Lists {
    /// Of a Boolean file, from each port with its first wire.
    pub(super) fn of_bits(inputs: Vec<(Port, u64)>, outputs: Vec<(Port, u64)>) -> Self {
        let listed = |(port, address): (Port, u64)| {
            Listed::number(port.name, address, port.width, Value::Null)
        };
        Self {
            constants: Vec::new(),
            inputs: inputs.into_iter().map(listed).collect(),
            outputs: outputs.into_iter().map(listed).collect(),
        }
    }

    /// Of an arithmetic file, where each element is a value of its own.
    pub(super) fn of_maps(maps: &WireMaps) -> Self {
        let by_address = |mut list: Vec<Listed>| {
            list.sort_by_key(|listed| listed.address);
            list
        };
        let elements = |map: &BTreeMap<String, u64>| {
            by_address(
                map.iter()
                    .map(|(name, &wire)| Listed::number(name.clone(), wire, 1, Value::Null))
                    .collect(),
            )
        };
        let constant = |(name, constant): (&String, &MappedConstant)| {
            // JavaScript would round a larger number, so that stays a string.
            let small = constant
                .value
                .as_str()
                .and_then(|digits| digits.parse::<u64>().ok())
                .filter(|&value| value < 1 << f64::MANTISSA_DIGITS);
            Listed::number(
                name.clone(),
                constant.wire_index,
                1,
                small.map_or(constant.value.clone(), Value::from),
            )
        };
        Self {
            constants: by_address(maps.constants.iter().map(constant).collect()),
            inputs: elements(&maps.input_name_to_wire_index),
            outputs: elements(&maps.output_name_to_wire_index),
        }
    }
}

/// Both layouts, as they are read.
#[derive(Deserialize)]
pub(super) struct Information {
    pub(super) inputs: Vec<Entry>,
    pub(super) outputs: Vec<Entry>,
    #[serde(default)]
    pub(super) constants: Vec<Entry>,
}

/// A port or a constant, on the wires from `address` on.
#[derive(Deserialize)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) address: u64,
    /// The maps leave this to the header of the Bristol file.
    width: Option<u64>,
    #[serde(default)]
    value: Value,
}

impl Information {
    /// `None` if the JSON is in neither layout.
    pub(super) fn from_json(json: &Value) -> Option<Self> {
        WireMaps::deserialize(json)
            .map(Self::from)
            .or_else(|_| Self::deserialize(json))
            .ok()
    }
}

impl From<WireMaps> for Information {
    fn from(maps: WireMaps) -> Self {
        let entry = |name, address, value| Entry {
            name,
            address,
            width: None,
            value,
        };
        let ports = |map: BTreeMap<String, u64>| {
            let mut entries: Vec<Entry> = map
                .into_iter()
                .map(|(name, wire)| entry(name, wire, Value::Null))
                .collect();
            entries.sort_by_key(|entry| entry.address);
            entries
        };
        let constants = maps.constants.into_iter();
        Self {
            inputs: ports(maps.input_name_to_wire_index),
            outputs: ports(maps.output_name_to_wire_index),
            constants: constants
                .map(|(name, constant)| entry(name, constant.wire_index, constant.value))
                .collect(),
        }
    }
}

/// The ports that `entries` name, unless they cannot be the header's `values`, which by rule begin at wire `first`.
pub(super) fn ports(entries: &[Entry], values: &[Port], first: u64) -> Option<Vec<Port>> {
    let total: u64 = values.iter().map(|value| value.width as u64).sum();
    let widths: Vec<u64> = if let Some(stated) = entries.iter().map(|entry| entry.width).collect() {
        stated
    } else if entries.len() as u64 == total {
        vec![1; entries.len()]
    } else if entries[0].address == first && entries.is_sorted_by(|a, b| a.address < b.address) {
        // They lie end to end, so each reaches up to the next.
        let ends = entries[1..]
            .iter()
            .map(|next| next.address)
            .chain([first + total]);
        entries
            .iter()
            .zip(ends)
            .map(|(entry, end)| end.checked_sub(entry.address))
            .collect::<Option<_>>()?
    } else {
        values.iter().map(|value| value.width as u64).collect()
    };
    let sum = widths
        .iter()
        .fold(0, |sum, &width| width.saturating_add(sum));
    let port = |(entry, &width): (&Entry, &u64)| Port::new(&entry.name, width as usize);
    (sum == total && widths.len() == entries.len())
        .then(|| entries.iter().zip(&widths).map(port).collect())
}

/// The wires of `ports`, which `entries` name, end to end.
pub(super) fn wires<'a>(entries: &'a [Entry], ports: &'a [Port]) -> impl Iterator<Item = u64> + 'a {
    let of_port = |(entry, port): (&'a Entry, &Port)| {
        (0..port.width as u64).map(|index| entry.address.saturating_add(index))
    };
    entries.iter().zip(ports).flat_map(of_port)
}

impl Entry {
    /// The value of a constant: a number, a string of one, or a truth value.
    pub(super) fn constant(&self, field: &Field) -> Result<Element> {
        if self.width.is_some_and(|width| width != 1) {
            return Err(ErrorKind::Unsupported.error(
                "it spans several wires, in no stated order",
                "give each wire a constant of its own",
            ));
        }
        let text = match &self.value {
            Value::Bool(truth) => u8::from(*truth).to_string(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        let negated = text.strip_prefix('-');
        let magnitude = negated.unwrap_or(&text).parse()?;
        field.check_contains(magnitude)?;
        Ok(if negated.is_some() {
            field.neg(magnitude)
        } else {
            magnitude
        })
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        error.about(format_args!(
            "the sidecar's constant `{}`",
            excerpt(&self.name)
        ))
    }
}
