//! Several outputs that are written side by side, for their owner alone, and appear together or not at all.

use std::{
    io,
    path::{Path, PathBuf},
};

use lincirc_formats::{Access, Error, ErrorKind, Result, Sink, Transaction};

use super::{Use, guard, is_stdout};
use crate::report::{Report, STANDARD_OUTPUT};

pub struct Sinks {
    transaction: Transaction,
    sinks: Vec<(PathBuf, Sink)>,
}

fn blame(path: &Path, error: Error) -> Error {
    if is_stdout(path) {
        error.at(STANDARD_OUTPUT)
    } else {
        error.in_file(path)
    }
}

impl Sinks {
    pub fn open(paths: &[&Path]) -> Result<Self> {
        if paths.iter().filter(|path| is_stdout(path)).count() > 1 {
            return Err(ErrorKind::Parameter.error(
                "standard output is named twice",
                "give one of the two a file",
            ));
        }
        let mut transaction = super::transaction();
        let mut sinks = Vec::new();
        for &path in paths {
            let sink = if is_stdout(path) {
                Sink::Stream(Box::new(io::stdout()))
            } else {
                let replaces = guard::check(path, Access::Secret, Use::Data)?;
                let opened = transaction.open(path, Access::Secret, replaces);
                opened.map_err(|error| error.in_file(path))?
            };
            sinks.push((path.into(), sink));
        }
        Ok(Self { transaction, sinks })
    }

    /// Appends to the sink of the path at `index`.
    pub fn write(&mut self, index: usize, bytes: &[u8]) -> Result<()> {
        let (path, sink) = &mut self.sinks[index];
        let written = sink.writer().write_all(bytes);
        written.map_err(|error| blame(path, error.into()))
    }

    pub fn commit(self, report: &mut Report) -> Result<()> {
        for (path, sink) in self.sinks {
            report.yields_stdout |= is_stdout(&path);
            sink.finish().map_err(|error| blame(&path, error))?;
        }
        report.wrote(&self.transaction.commit()?);
        Ok(())
    }
}
