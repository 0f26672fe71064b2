//! JSON files that name their format and version, and carry a checksum.

use std::{
    collections::BTreeMap,
    fmt::Display,
    io::{self, Read, Write},
};

use serde::{Serialize, Serializer, de::DeserializeOwned};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::{Error, ErrorKind, Result, text::read_json};

/// One such format.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    /// The value of the member `format`.
    pub format: &'static str,
    /// The version that is written. All from 1 up to it are read.
    pub version: u64,
    /// What messages call such a file.
    pub noun: &'static str,
}

/// Of the JSON values with their keys sorted, so that it outlives a change of layout or encoding.
fn checksum(json: &Value) -> String {
    let mut crc = Checksum(crc32fast::Hasher::new());
    let sorted = Sorted {
        json,
        is_whole: true,
    };
    serde_json::to_writer(&mut crc, &sorted).expect("a checksum takes any bytes");
    format!("{:08x}", crc.0.finalize())
}

/// A message may be too large to copy, so it is sorted as it is written.
struct Sorted<'a> {
    json: &'a Value,
    /// The whole leaves out its checksum.
    is_whole: bool,
}

impl Serialize for Sorted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let part = |json| Self {
            json,
            is_whole: false,
        };
        match self.json {
            Value::Array(items) => serializer.collect_seq(items.iter().map(part)),
            Value::Object(members) => {
                let members = members
                    .iter()
                    .filter(|(name, _)| !self.is_whole || *name != "checksum");
                let sorted: BTreeMap<_, _> =
                    members.map(|(name, json)| (name, part(json))).collect();
                sorted.serialize(serializer)
            }
            plain => plain.serialize(serializer),
        }
    }
}

struct Checksum(crc32fast::Hasher);

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Envelope {
    /// An object with the format, the version and its checksum added.
    pub fn seal(&self, mut json: Value) -> Value {
        json["format"] = self.format.into();
        json["version"] = self.version.into();
        json["checksum"] = checksum(&json).into();
        json.sort_all_objects();
        json
    }

    /// Writes what [`seal`](Self::seal) has made.
    pub fn write(json: &Value, sink: impl Write) -> Result<()> {
        let mut sink = io::BufWriter::new(sink);
        serde_json::to_writer_pretty(&mut sink, json).map_err(io::Error::from)?;
        writeln!(sink)?;
        Ok(sink.flush()?)
    }

    /// Reads JSON in any encoding, and checks nothing else.
    pub fn read(&self, source: impl Read) -> Result<Value> {
        read_json(source).map_err(|error| match error.kind() {
            ErrorKind::Malformed => error
                .about(format_args!("the {} is damaged", self.noun))
                .with_remedy(REMEDY),
            _ => error,
        })
    }

    /// Reads a whole file of this format.
    pub fn open<T: DeserializeOwned>(&self, source: impl Read) -> Result<T> {
        let json = self.read(source)?;
        self.check_header(&json)?;
        let contents = T::deserialize(&json).map_err(|error| self.damaged(error))?;
        self.check_seal(&json)?;
        Ok(contents)
    }

    /// Like [`open`](Self::open), for a file with secrets, which the parser's own errors would quote.
    pub fn open_secret<T: DeserializeOwned>(&self, source: impl Read) -> Result<T> {
        let json = self.read(source)?;
        self.check_header(&json)?;
        self.check_seal(&json)?;
        T::deserialize(json).map_err(|_| self.damaged("a member is missing or of another type"))
    }

    /// Writes a whole file of this format.
    pub fn store(&self, contents: &impl Serialize, sink: impl Write) -> Result<()> {
        let json = serde_json::to_value(contents).map_err(io::Error::from)?;
        Self::write(&self.seal(json), sink)
    }

    /// Whether `json` says that it is of this format.
    pub fn holds(&self, json: &Value) -> bool {
        json["format"] == self.format
    }

    /// Refuses another format or version.
    pub fn check_header(&self, json: &Value) -> Result<()> {
        if !self.holds(json) {
            return Err(self.damaged(format_args!("its `format` is not {}", self.format)));
        }
        if !(1..=self.version).any(|version| json["version"] == version) {
            let cause = format!("the {} is not of version {}", self.noun, self.version);
            return Err(ErrorKind::Unsupported.error(cause, "a newer lincirc may read it"));
        }
        Ok(())
    }

    /// Refuses a file that was changed after it was sealed.
    pub fn check_seal(&self, json: &Value) -> Result<()> {
        if json["checksum"] != checksum(json) {
            return Err(self.damaged("its checksum does not match, so it was edited or altered"));
        }
        Ok(())
    }

    /// The error for a file that breaks the format's rules.
    pub fn damaged(&self, cause: impl Display) -> Error {
        Error::malformed(format!("the {} is damaged: {cause}", self.noun)).with_remedy(REMEDY)
    }
}

const REMEDY: &str = "copy or generate it again";

/// Half of the SHA-256 of `bytes`, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    shown_digest(Sha256::new_with_prefix(bytes))
}

pub(crate) fn shown_digest(hasher: Sha256) -> String {
    hasher.finalize()[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
