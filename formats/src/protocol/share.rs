//! One party's share of a vector or of a file. docs/sharing.md describes the file.

use std::{
    fmt,
    io::{BufRead, BufReader, Read, Write},
};

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{Envelope, Result, digest};

const FORMAT: Envelope = Envelope {
    format: "lincirc-share",
    version: 1,
    noun: "share",
};
const MAX_HEADER_BYTES: u64 = 4096;

/// A share as it is stored: a line of JSON, and then its elements, packed.
///
/// ```
/// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/shares/share-1");
/// let share = lincirc_formats::protocol::ShareFile::read(std::fs::File::open(path)?)?;
/// assert_eq!((share.party, share.bytes), (1, Some(6)));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShareFile {
    /// The digest of the sharing's manifest.
    pub protocol: String,
    /// A random tag that all shares of one secret have.
    pub dealing: String,
    /// The holder, from 0.
    pub party: usize,
    /// The number of elements.
    pub length: usize,
    /// The size of the secret, if it is a file.
    pub bytes: Option<usize>,
    /// The elements, each in as many bits as the field's largest, lowest first.
    #[serde(skip)]
    pub packed: Vec<u8>,
}

#[derive(Deserialize)]
struct Header {
    #[serde(flatten)]
    share: ShareFile,
    digest: String,
}

impl ShareFile {
    /// Whether a file that begins so is meant as a share.
    pub fn begins(start: &[u8]) -> bool {
        let name = FORMAT.format.as_bytes();
        let header = &start[..start.len().min(MAX_HEADER_BYTES as usize)];
        start.starts_with(b"{\"") || memchr::memmem::find(header, name).is_some()
    }

    /// Reads a share, and refuses one that is cut or altered.
    pub fn read(source: impl Read) -> Result<Self> {
        let mut source = BufReader::new(source);
        let mut line = Vec::new();
        source
            .by_ref()
            .take(MAX_HEADER_BYTES)
            .read_until(b'\n', &mut line)?;
        let Header {
            mut share,
            digest: stated,
        } = FORMAT.open_secret(&line[..])?;
        source.read_to_end(&mut share.packed)?;
        if digest(&share.packed) != stated {
            return Err(FORMAT
                .damaged("it is cut short or altered")
                .with_remedy("copy it again, as a binary file; or leave it out"));
        }
        Ok(share)
    }

    /// Writes a share.
    pub fn write(&self, mut sink: impl Write) -> Result<()> {
        let mut header = json!(self);
        header["digest"] = digest(&self.packed).into();
        sink.write_all(format!("{}\n", FORMAT.seal(header)).as_bytes())?;
        Ok(sink.write_all(&self.packed)?)
    }
}

/// Hides the elements.
impl fmt::Debug for ShareFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShareFile")
            .field("party", &self.party)
            .field("length", &self.length)
            .finish_non_exhaustive()
    }
}
