//! Opening a netlist's file, and finding the sidecar that belongs to it.

use std::{
    fmt,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::{
    ReadOptions, read,
    sidecar::{Sidecar, Stored},
};
use crate::{Field, Netlist, Result, Target};

/// The name under which summon and circom-2-arithc write their circuit information.
const CIRCUIT_INFORMATION: &str = "circuit_info.json";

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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The ports and constants came from this file, which does not have the netlist's name.
    TookInformation(PathBuf),
    /// This file has the name of the sidecar, but is in no known layout.
    PassedOver(PathBuf),
    /// Another tool's arithmetic was read over this extension field, where it may have meant a ring of integers.
    NotIntegers(Field),
    /// The file has so many OR and NOR gates. Each became an AND and two XORs.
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

impl Netlist {
    /// Reads the netlist at `path`. A Bristol file takes its ports and claim from `FILE.json`, if that exists.
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self> {
        Ok(Loaded::load(path, options)?.netlist)
    }
}

impl Loaded {
    /// As [`Netlist::read`].
    pub fn read(source: impl Read, options: &ReadOptions) -> Result<Self> {
        read(source, options, None, || Ok(Stored::Nothing))
    }

    /// As [`Netlist::load`].
    ///
    /// Through a link, the sidecar may stand beside the real file or beside the link. A Bristol file
    /// that has none, and cannot be read alone, takes `circuit_info.json` from its folder.
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self> {
        load(path, options).map_err(|error| error.in_file(path))
    }
}

fn load(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let load_with = |sidecar: Option<&Path>| {
        let file = File::open(path)?;
        let size = Some(file.metadata()?)
            .filter(|about| about.is_file())
            .map(|about| about.len());
        read(file, options, size, || {
            sidecar.map_or(Ok(Stored::Nothing), Stored::load)
        })
    };
    let beside_name = Some(Sidecar::path_beside(path)).filter(|sidecar| sidecar.exists());
    // A stream can be read only once.
    let Target::File(real) = Target::to_read(path)? else {
        return load_with(beside_name.as_deref());
    };
    let beside_real =
        Some(Sidecar::path_beside(&real)).filter(|sidecar| path.is_symlink() && sidecar.exists());

    match (beside_real, beside_name) {
        (Some(first), Some(second)) => {
            load_with(Some(&first)).or_else(|error| load_with(Some(&second)).or(Err(error)))
        }
        (Some(only), None) | (None, Some(only)) => load_with(Some(&only)),
        (None, None) => load_with(None).or_else(|error| {
            let information = path.with_file_name(CIRCUIT_INFORMATION);
            if !information.is_file() {
                return Err(error);
            }
            // It may well belong to another circuit in the folder, so its faults are not reported.
            let mut loaded = load_with(Some(&information)).or(Err(error))?;
            loaded.notes.push(Note::TookInformation(information));
            Ok(loaded)
        }),
    }
}
