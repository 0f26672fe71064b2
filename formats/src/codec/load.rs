//! Opening a netlist's file, and finding the sidecar that belongs to it.

use std::{fs::File, io::Read, path::Path};

use super::{
    Loaded, Opened, ReadOptions, read,
    sidecar::{Sidecar, Stored},
};
use crate::{Netlist, Note, Result, Target};

/// The name under which summon and circom-2-arithc write their circuit information.
const CIRCUIT_INFORMATION: &str = "circuit_info.json";

impl Netlist {
    /// Reads the netlist at `path`. A Bristol file takes its ports and claim from `FILE.json`, if that exists.
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self> {
        Ok(Loaded::load(path, options)?.netlist)
    }
}

impl Loaded {
    /// As [`Netlist::read`].
    pub fn read(source: impl Read, options: &ReadOptions) -> Result<Self> {
        Opened::read(source, options)?.into_netlist()
    }

    /// As [`Netlist::load`].
    ///
    /// Through a link, the sidecar may stand beside the real file or beside the link. A Bristol file
    /// that has none, and cannot be read alone, takes `circuit_info.json` from its folder.
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self> {
        Opened::load(path, options)?
            .into_netlist()
            .map_err(|error| error.in_file(path))
    }
}

impl Opened {
    /// As [`Loaded::read`].
    pub fn read(source: impl Read, options: &ReadOptions) -> Result<Self> {
        read(source, options, None, || Ok(Stored::Nothing))
    }

    /// As [`Loaded::load`].
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self> {
        load(path, options).map_err(|error| error.in_file(path))
    }
}

fn load(path: &Path, options: &ReadOptions) -> Result<Opened> {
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
            let mut loaded = load_with(Some(&information))
                .and_then(Opened::into_netlist)
                .or(Err(error))?;
            loaded.notes.push(Note::TookInformation(information));
            Ok(Opened::Netlist(loaded.into()))
        }),
    }
}
