//! What one party sends to another in one step. docs/parties.md describes the file.

use std::{
    collections::BTreeMap,
    io::{Read, Write},
};

use serde::{Deserialize, Serialize};

use super::Manifest;
use crate::{Envelope, Result, limits};

const FORMAT: Envelope = Envelope {
    format: "lincirc-message",
    version: 1,
    noun: "message",
};

/// The longest name in a path, so that a party's and a step's fit in that of one file.
const MAX_NAME_BYTES: usize = 100;

/// A tag for each draw of randomness that a value depends on. Values of one run agree on them.
pub type Origins = BTreeMap<String, String>;

/// Which message of a run it is. Not a stable interface.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Address {
    /// The sender, as [`Manifest::party_name`] has it.
    pub from: String,
    /// The receiver.
    pub to: String,
    /// The sender's step.
    pub step: String,
    /// The number of the query, from 1, or 0 for a step that runs once.
    pub query: u64,
}

/// Not a stable interface, though its file is.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    /// The digest of the manifest.
    pub protocol: String,
    /// That of the function, if the protocol computes one. The manifest's covers it, so it only explains a mismatch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub function: Option<String>,
    /// The name that the parties gave their run.
    pub run: String,
    /// Who sends it to whom.
    #[serde(flatten)]
    pub address: Address,
    /// What it depends on.
    pub origins: Origins,
    /// By the sender's port.
    pub values: BTreeMap<String, String>,
}

impl Message {
    /// Reads a message file.
    pub fn read(source: impl Read) -> Result<Self> {
        FORMAT.open_secret(source)
    }

    /// Writes a message file.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        // A copy of the values, and a buffer that doubles as it grows.
        let text: usize = self.values.values().map(String::len).sum();
        limits::check_memory("writing this message", 3 * text as u64)?;
        FORMAT.store(self, sink)
    }
}

impl Address {
    /// The name of its file, in the receiver's folder.
    pub fn file_name(&self) -> String {
        let query = match self.query {
            0 => String::new(),
            query => format!("{query}."),
        };
        format!("{query}{}.{}.msg", in_path(&self.step), self.from)
    }

    /// The query that a file of this name is for.
    pub fn query_of(file_name: &str) -> Option<u64> {
        file_name.split_once('.')?.0.parse().ok()
    }
}

impl Manifest {
    /// What files and folders call a party: `receiver`, or `server.3`.
    pub fn party_name(&self, role: &str, index: usize) -> String {
        match self.role(role) {
            Some(known) if known.count == 1 => in_path(role),
            _ => format!("{}.{index}", in_path(role)),
        }
    }
}

/// Distinct names stay distinct, on file systems that ignore case too, and none starts with a digit.
fn in_path(name: &str) -> String {
    let escape = |(place, byte): (usize, u8)| match byte {
        b'a'..=b'z' | b'_' => char::from(byte).to_string(),
        b'0'..=b'9' | b'-' if place > 0 => char::from(byte).to_string(),
        _ => format!("%{byte:02x}"),
    };
    let escaped: String = name.bytes().enumerate().map(escape).collect();
    if (1..=MAX_NAME_BYTES).contains(&escaped.len()) {
        escaped
    } else {
        format!("%%{}", crate::digest(name.as_bytes()))
    }
}
