//! What a party remembers of a run, or of one query: its view. docs/parties.md describes the file.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{Read, Write},
};

use serde::{Deserialize, Serialize};

use super::Origins;
use crate::{Envelope, Result, limits};

const FORMAT: Envelope = Envelope {
    format: "lincirc-party",
    version: 1,
    noun: "party's state",
};

/// Whose record it is. Not a stable interface.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owner {
    /// The digest of the manifest.
    pub protocol: String,
    /// The digest of the party's netlists.
    pub netlists: String,
    /// The name of the run.
    pub run: String,
    /// The party.
    pub party: String,
    /// The number of the query, or 0.
    pub query: u64,
}

/// All else that the party holds follows from this. Not a stable interface, though its file is.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    /// Whose it is.
    #[serde(flatten)]
    pub owner: Owner,
    /// The secret that its randomness is expanded from, if it draws any.
    pub seed: Option<String>,
    /// By name.
    pub inputs: BTreeMap<String, String>,
    /// Its own tag, and those of the messages that it has taken.
    pub origins: Origins,
    /// The values of each message that it has taken, by the message's file name.
    pub received: BTreeMap<String, BTreeMap<String, String>>,
    /// The steps whose messages are all written.
    pub sent: BTreeSet<String>,
}

impl Record {
    /// Reads a state file.
    pub fn read(source: impl Read) -> Result<Self> {
        FORMAT.open_secret(source)
    }

    /// Writes a state file.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        let received = self.received.values().flat_map(BTreeMap::values);
        let text: usize = received.chain(self.inputs.values()).map(String::len).sum();
        limits::check_memory("writing this state", text as u64)?;
        FORMAT.store(self, sink)
    }
}
