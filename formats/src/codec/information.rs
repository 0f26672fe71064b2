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
            return Err(Error::new(
                ErrorKind::Unsupported,
                "it spans several wires, in no stated order",
            )
            .with_remedy("give each wire a constant of its own"));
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
