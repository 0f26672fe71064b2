//! Writing a netlist and its sidecar, and the guards on both paths.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    Format, ReadOptions, WriteOptions,
    sidecar::{Sidecar, Stored},
    write,
};
use crate::{
    Access, ErrorKind, Netlist, Result, Target, Transaction,
    files::{Replaces, check_replaceable, irreplaceable},
};

impl Netlist {
    /// Writes the netlist to `path` atomically, with its sidecar if the format has one.
    ///
    /// # Errors
    /// Among others, those of [`WriteOptions::check_path`].
    pub fn save(&self, path: &Path, options: &WriteOptions) -> Result<()> {
        let mut transaction = Transaction::new();
        self.stage(&mut transaction, path, options)?;
        transaction.commit().map(drop)
    }

    /// Like [`save`](Self::save), as one part of a larger transaction.
    pub fn stage(
        &self,
        transaction: &mut Transaction,
        path: &Path,
        options: &WriteOptions,
    ) -> Result<()> {
        let mut options = options.clone();
        options.force |= self.is_rewritten_from(path);
        let sidecar_path = options.check_path(path)?;
        let replaces = match options.force {
            true => Replaces::AnyFile,
            false => Replaces::WhatCanBeMadeAgain,
        };
        let mut sidecar = None;
        let written = transaction.write_replacing(path, self.access(), replaces, |sink| {
            sidecar = write(self, sink, &options)?;
            Ok(())
        });
        written.map_err(|error| match options.format {
            Format::Binary => error,
            _ if error.is_lack_of_space() => {
                error.with_remedy("free some space, or use the compact .lncb format")
            }
            _ => error,
        })?;
        match sidecar.zip(sidecar_path) {
            Some((sidecar, path)) => {
                transaction
                    .write_replacing(&path, self.access(), replaces, |sink| sidecar.write(sink))
            }
            None => Ok(()),
        }
    }

    /// Whether `path` has a secret netlist that this one stands for.
    fn is_rewritten_from(&self, path: &Path) -> bool {
        let is_alike = |old: Netlist| {
            old.metadata() == self.metadata()
                && old.inputs() == self.inputs()
                && old.outputs() == self.outputs()
        };
        irreplaceable(path).is_some()
            && Netlist::load(path, &ReadOptions::default()).is_ok_and(is_alike)
    }

    pub(crate) fn access(&self) -> Access {
        if self.metadata().holds_secret {
            Access::Secret
        } else {
            Access::Public
        }
    }
}

impl WriteOptions {
    /// Checks that a netlist can be saved at `path`, and returns the path of its sidecar, if it will have one.
    ///
    /// # Errors
    /// If either would replace a file that cannot be made again, if the sidecar would replace a file that is none, or if
    /// the format needs a sidecar and `path` is a stream.
    pub fn check_path(&self, path: &Path) -> Result<Option<PathBuf>> {
        let attempt = || {
            if !self.force {
                check_replaceable(path)?;
            }
            let Target::File(real) = Target::to_write(path)? else {
                return self.check_stream().map(|()| None);
            };
            if matches!(self.format, Format::Text | Format::Binary | Format::Dot) {
                return Ok(None);
            }
            let sidecar = Sidecar::path_beside(if path.is_symlink() { &real } else { path });
            check_sidecar_path(&sidecar, real.exists()).map_err(|error| error.in_file(&sidecar))?;
            Ok(Some(sidecar))
        };
        attempt().map_err(|error| error.in_file(path))
    }

    /// Checks that a netlist is whole without a sidecar, which a stream cannot have.
    pub fn check_stream(&self) -> Result<()> {
        if self.format == Format::BristolArith {
            let cause = "bristol-arith keeps its constants in a sidecar, and a stream has none";
            return Err(ErrorKind::Unsupported.error(cause, "write it to a file"));
        }
        if self.info_lists {
            let cause = "the lists of circuit information go in a sidecar, and a stream has none";
            return Err(ErrorKind::Unsupported.error(cause, "write it to a file"));
        }
        Ok(())
    }
}

/// Nobody has named this path, so only an old sidecar may be lost there.
fn check_sidecar_path(path: &Path, netlist_exists: bool) -> Result<()> {
    if let Some(cause) = irreplaceable(path) {
        return Err(ErrorKind::Parameter.error(cause, "choose another name for the export"));
    }
    let is_replaceable = match Target::to_write(path)? {
        Target::File(real) if !real.exists() => true,
        Target::File(_) => match Stored::load(path) {
            Ok(stored) => matches!(stored, Stored::Own { .. } | Stored::Foreign(_)),
            // What is unreadable beside an old export is its damaged sidecar.
            Err(_) => netlist_exists && Netlist::load(path, &ReadOptions::default()).is_err(),
        },
        _ => false,
    };
    if is_replaceable {
        return Ok(());
    }
    let cause = "the export's sidecar would replace this, which is no sidecar";
    let remedy = "choose another name for the export, or move this away";
    Err(ErrorKind::Io(io::ErrorKind::AlreadyExists).error(cause, remedy))
}
