//! What a reader finds in a file.

use std::{fmt, path::PathBuf};

use serde_json::Value;

use crate::{Error, Field, Netlist, Result};

/// A netlist, and what its reader noticed in the file.
///
/// ```
/// use lincirc_formats::{Loaded, Note, ReadOptions};
///
/// let file = "1 3\n2 1 1\n1 1\n\n2 1 0 1 2 OR\n";
/// let loaded = Loaded::read(file.as_bytes(), &ReadOptions::default())?;
/// assert_eq!(loaded.netlist.gates().len(), 3);
/// assert_eq!(loaded.notes, [Note::OrGates(1)]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The netlist.
    pub netlist: Netlist,
    /// What a user should know about how it was read.
    pub notes: Vec<Note>,
}

/// Something about a file that is no error.
///
/// ```
/// assert!(lincirc_formats::Note::OrGates(2).to_string().contains("2 OR gates"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The ports and constants came from this file, which does not have the netlist's name.
    TookInformation(PathBuf),
    /// This file has the name of the sidecar, but is in no known layout.
    PassedOver(PathBuf),
    /// Another tool's arithmetic was read over this extension field, where it may have meant a ring of integers.
    NotIntegers(Field),
    /// The file has this many OR and NOR gates. Each became an AND and two XORs.
    OrGates(u64),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TookInformation(path) => {
                write!(f, "the ports and constants are from {}", path.display())
            }
            Self::PassedOver(path) => {
                write!(
                    f,
                    "{} is in no layout that lincirc knows, and was passed over",
                    path.display()
                )
            }
            Self::NotIntegers(field) => {
                write!(
                    f,
                    "the arithmetic is that of {}, not of the integers modulo {}",
                    field.name(),
                    field.size()
                )
            }
            Self::OrGates(count) => {
                let gates = if *count == 1 { "gate" } else { "gates" };
                write!(
                    f,
                    "the file has {count} OR {gates}, each counted as one AND and two XORs"
                )
            }
        }
    }
}

impl From<Netlist> for Loaded {
    fn from(netlist: Netlist) -> Self {
        Self {
            netlist,
            notes: Vec::new(),
        }
    }
}

/// The contents of a file that was given where a circuit is wanted.
#[derive(Clone, Debug)]
pub enum Opened {
    /// A netlist.
    Netlist(Box<Loaded>),
    /// A JSON object, such as a plan or a sidecar.
    Json(Value),
}

impl Opened {
    /// The netlist, if it is one.
    pub fn into_netlist(self) -> Result<Loaded> {
        let json = match self {
            Self::Netlist(loaded) => return Ok(*loaded),
            Self::Json(json) => json,
        };
        Err(match json["format"].as_str() {
            Some("lincirc-plan") => Error::malformed("this is a plan, and not a netlist")
                .with_remedy("build it first")
                .concerning("build"),
            Some("lincirc-sidecar") => Error::malformed("this is a sidecar, and not a netlist")
                .with_remedy("name the file that it stands beside"),
            _ => not_a_netlist(""),
        })
    }
}

pub(super) fn not_a_netlist(doubt: &str) -> Error {
    Error::malformed(format!("this is not a netlist that lincirc reads{doubt}")).with_remedy(
        "it reads .lnc, .lncb, Bristol Fashion, the old Bristol Format, bristol-arith and BLIF",
    )
}
