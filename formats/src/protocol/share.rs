//! One party's share of a vector or of a file. docs/sharing.md describes the file.

use std::{
    collections::HashMap,
    fmt,
    fs::File,
    io::{BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    Access, Envelope, Error, Replaces, Result, Transaction, digest, envelope::shown_digest,
    files::create,
};

const FORMAT: Envelope = Envelope {
    format: "lincirc-share",
    version: 2,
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
    /// All that it takes to make the sharing again. Version 1 lacks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheme: Option<Value>,
    /// A random tag that all shares of one secret have.
    pub dealing: String,
    /// The holder, from 0.
    pub party: usize,
    /// The number of elements of the secret. A share has a bundle for each.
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

    /// One of those that most of the shares were dealt together with.
    #[doc(hidden)]
    pub fn typical(shares: &[Self]) -> Option<&Self> {
        let mut counts = HashMap::<&str, usize>::new();
        shares
            .iter()
            .for_each(|share| *counts.entry(&share.dealing).or_default() += 1);
        shares
            .iter()
            .rev()
            .max_by_key(|share| counts[share.dealing.as_str()])
    }

    /// Writes a share.
    pub fn write(&self, mut sink: impl Write) -> Result<()> {
        sink.write_all(self.header(digest(&self.packed)).as_bytes())?;
        Ok(sink.write_all(&self.packed)?)
    }

    fn header(&self, digest: String) -> String {
        let mut header = json!(self);
        header["digest"] = digest.into();
        let version = if self.scheme.is_some() {
            FORMAT.version
        } else {
            1
        };
        format!("{}\n", Envelope { version, ..FORMAT }.seal(header))
    }
}

/// Writes a share a piece at a time. No file stays open, since there may be more parties than descriptors.
pub struct ShareWriter {
    staged: PathBuf,
    shown: PathBuf,
    hasher: Sha256,
}

impl ShareWriter {
    /// Stages the header, whose length does not depend on the digest in it.
    pub fn new(
        transaction: &mut Transaction,
        path: &Path,
        replaces: Replaces,
        share: &ShareFile,
    ) -> Result<Self> {
        let mut attempt = || {
            let staged = transaction.stage(path, replaces)?;
            create(&staged, Access::Secret)?.write_all(share.header(digest(&[])).as_bytes())?;
            Ok(Self {
                staged,
                shown: path.into(),
                hasher: Sha256::new(),
            })
        };
        attempt().map_err(|error: Error| error.in_file(path))
    }

    /// Moves the share's elements so far into the file.
    pub fn append(&mut self, share: &mut ShareFile) -> Result<()> {
        self.hasher.update(&share.packed);
        let file = File::options().append(true).open(&self.staged);
        let written = file.and_then(|mut file| file.write_all(&share.packed));
        share.packed.clear();
        written.map_err(|error| Error::from(error).in_file(&self.shown))
    }

    /// Appends the last elements, and puts the digest of all into the header.
    pub fn finish(mut self, mut share: ShareFile) -> Result<()> {
        self.append(&mut share)?;
        let header = share.header(shown_digest(self.hasher));
        let file = File::options().write(true).open(&self.staged);
        file.and_then(|mut file| {
            file.write_all(header.as_bytes())
                .and_then(|()| file.sync_data())
        })
        .map_err(|error| Error::from(error).in_file(&self.shown))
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
