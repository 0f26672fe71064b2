//! A file of raw values for one port, which is read a part at a time.

use std::{
    io::{Cursor, Read},
    path::{Path, PathBuf},
};

use lincirc_formats::{Error, ErrorKind, Port, PortType, Result, Vector};

use crate::{files, report::warn};

/// Enough to tell a key file by its first line.
const HEAD_BYTES: usize = 16;

pub enum Opened {
    One(Vector),
    Several(Records),
}

pub struct Records {
    path: PathBuf,
    port: String,
    kind: PortType,
    source: Box<dyn Read>,
    /// How many have been read.
    count: u64,
    is_doubted: bool,
}

impl Records {
    pub fn open(path: &Path, port: &Port, kind: PortType) -> Result<Opened> {
        let mut source = files::open(path)?;
        let in_file = |error: Error| files::blame(path, error);
        let size = kind.byte_len();
        let head = files::read_up_to(&mut source, size + HEAD_BYTES).map_err(in_file)?;
        kind.check_not_a_key_file(&head).map_err(in_file)?;
        if head.len() <= size || size == 0 {
            return kind.parse_bytes(&head).map(Opened::One).map_err(in_file);
        }
        Ok(Opened::Several(Self {
            path: path.into(),
            port: port.name.clone(),
            kind,
            source: Box::new(Cursor::new(head).chain(source)),
            count: 0,
            is_doubted: false,
        }))
    }

    /// The number of records, if the file has a size.
    pub fn total(&self) -> Option<u64> {
        let about = self.path.metadata().ok().filter(|about| about.is_file())?;
        Some(about.len() / self.kind.byte_len() as u64)
    }

    /// The next `most` records, or all that are left: their number, and their values end to end.
    pub fn next(&mut self, most: usize) -> Result<(usize, Vector)> {
        self.read(most).map_err(|error| self.blame(error))
    }

    fn read(&mut self, most: usize) -> Result<(usize, Vector)> {
        let size = self.kind.byte_len();
        let bytes = files::read_up_to(&mut self.source, most * size)?;
        if !bytes.len().is_multiple_of(size) {
            let total = self.count * size as u64 + bytes.len() as u64;
            let cause = format!("{total} bytes are no whole number of records of {size}");
            return Err(ErrorKind::Value.error(
                cause,
                "check that the file is whole, and is meant for this port",
            ));
        }
        let values = self.kind.parse_records(&bytes, self.count)?;
        if !self.is_doubted {
            self.is_doubted = self.kind.doubt(&values).map(warn).is_some();
        }
        let rows = bytes.len() / size;
        self.count += rows as u64;
        Ok((rows, values))
    }

    /// The error where one value is wanted.
    pub fn too_long(&self) -> Error {
        let error = self.kind.size_error(self.kind.byte_len() + 1);
        self.blame(error.with_remedy(
            "give just that many; `lincirc eval` takes several records if it has --output-bytes",
        ))
    }

    pub fn blame(&self, error: Error) -> Error {
        files::blame(&self.path, error).about(format_args!("--input-bytes {}", self.port))
    }
}
