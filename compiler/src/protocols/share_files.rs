//! A vector or a file as one share file for each party, and back.

use std::{
    fmt,
    io::{Cursor, Read},
    path::{Path, PathBuf},
};

use lincirc_formats::{
    Error, ErrorKind, Field, Replaces, Result, Transaction, Vector, digest, limits,
    protocol::{ShareFile, ShareWriter},
};
use lincirc_runtime::Entropy;

use super::{
    Dealer, Recovered,
    description::{Description, has_dealt},
};

/// The shares that are held before they go to their files.
const BUFFERED_BYTES: usize = 16 << 20;

/// What is shared.
///
/// ```
/// let secret = lincirc_compiler::protocols::Secret::Bytes(b"attack at dawn".to_vec());
/// assert_eq!(format!("{secret:?}"), "Secret(..)");
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Secret {
    /// Elements of the sharing's field.
    Elements(Vector),
    /// Any bytes. Each element takes ⌊log2 q⌋ of their bits.
    Bytes(Vec<u8>),
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}

/// A secret that is read as it is dealt.
#[doc(hidden)]
pub struct SecretStream<'a> {
    source: Box<dyn Read + 'a>,
    /// The number of elements, and the bits of the source that each takes.
    length: usize,
    bits: usize,
    bytes: Option<usize>,
}

impl<'a> SecretStream<'a> {
    /// The `size` bytes of `source`.
    pub fn of_bytes(field: &Field, source: impl Read + 'a, size: usize) -> Self {
        let bits = whole_bits(field);
        let length = (8 * size as u64).div_ceil(bits as u64) as usize;
        Self {
            source: Box::new(source),
            length,
            bits,
            bytes: Some(size),
        }
    }

    pub fn of(field: &Field, secret: &'a Secret) -> Self {
        let elements = match secret {
            Secret::Bytes(bytes) => return Self::of_bytes(field, &bytes[..], bytes.len()),
            Secret::Elements(elements) => elements,
        };
        let mut packed = Vec::new();
        elements.pack(field.bits(), &mut packed);
        Self {
            source: Box::new(Cursor::new(packed)),
            length: elements.len(),
            bits: field.bits(),
            bytes: None,
        }
    }

    /// The `length` elements from `start` on, which follow those read so far.
    fn next(&mut self, field: &Field, start: usize, length: usize) -> Result<Vector> {
        let left = self
            .bytes
            .map_or(usize::MAX, |size| size - start / 8 * self.bits);
        let wanted = (length * self.bits).div_ceil(8);
        let mut bytes = Vec::new();
        self.source
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut bytes)?;
        let is_last = start + length == self.length;
        if bytes.len() != wanted.min(left) || (is_last && self.source.read(&mut [0])? > 0) {
            return Err(ErrorKind::Mismatch.error(
                "the file changed its size while it was dealt",
                "deal it once it is whole",
            ));
        }
        Ok(Vector::unpack(field, &bytes, self.bits, length))
    }
}

/// The number of bits that always make an element.
fn whole_bits(field: &Field) -> usize {
    field.bits() - usize::from(!field.is_binary())
}

fn mismatch(cause: String) -> Error {
    ErrorKind::Mismatch.error(cause, "give shares of one secret")
}

impl Dealer<'_> {
    /// The pieces of a secret of this length, by their starts and lengths.
    fn pieces(&self, length: usize) -> impl Iterator<Item = (usize, usize)> {
        let most = self.rows_at_once();
        (0..length)
            .step_by(most)
            .map(move |start| (start, most.min(length - start)))
    }

    /// Those that a share has for each element of the secret.
    fn bits_per_element(&self) -> usize {
        self.bundle() * self.field().bits()
    }

    /// One share for each party. A share shows the secret's length.
    pub fn deal_files(
        &self,
        secret: &Secret,
        entropy: &mut impl Entropy,
    ) -> Result<Vec<ShareFile>> {
        if let Secret::Elements(elements) = secret {
            elements.check(self.field(), elements.len())?;
        }
        let stream = SecretStream::of(self.field(), secret);
        let share_bytes = (stream.length as u64 * self.bits_per_element() as u64).div_ceil(8);
        limits::check_memory(
            "all shares",
            share_bytes.saturating_mul(self.parties() as u64),
        )?;
        let mut files = self.blank_files(&stream, entropy);
        for file in &mut files {
            file.packed.reserve_exact(share_bytes as usize + 16);
        }
        self.deal_stream(stream, &mut files, entropy, |_| Ok(()))?;
        Ok(files)
    }

    /// Like [`deal_files`](Self::deal_files), in bounded memory. It writes `share-0`, `share-1`, … atomically.
    #[doc(hidden)]
    pub fn deal_to_folder(
        &self,
        stream: SecretStream<'_>,
        folder: &Path,
        replaces: Replaces,
        entropy: &mut impl Entropy,
    ) -> Result<Vec<PathBuf>> {
        limits::check_memory(
            "dealing",
            3 * BUFFERED_BYTES as u64 / 2 + 2048 * self.parties() as u64,
        )?;
        let mut files = self.blank_files(&stream, entropy);
        let mut transaction = Transaction::new();
        let open = |file: &ShareFile| {
            let path = folder.join(format!("share-{}", file.party));
            ShareWriter::new(&mut transaction, &path, replaces, file)
        };
        let mut writers: Vec<ShareWriter> = files.iter().map(open).collect::<Result<_>>()?;
        self.deal_stream(stream, &mut files, entropy, |files| {
            if 2 * files[0].packed.len() * files.len() < BUFFERED_BYTES {
                return Ok(());
            }
            writers
                .iter_mut()
                .zip(files)
                .try_for_each(|(writer, file)| writer.append(file))
        })?;
        for (writer, file) in writers.into_iter().zip(files) {
            writer.finish(file)?;
        }
        transaction.commit()
    }

    fn blank_files(&self, stream: &SecretStream<'_>, entropy: &mut impl Entropy) -> Vec<ShareFile> {
        let mut blank = ShareFile::default();
        if let Some(manifest) = self.manifest {
            blank.protocol = manifest.digest();
            blank.scheme =
                Description::of(manifest).map(|description| serde_json::json!(description));
        }
        let mut tag = Vec::new();
        entropy.uniform(&Field::boolean(), 256).pack(1, &mut tag);
        blank.dealing = digest(&tag);
        (blank.length, blank.bytes) = (stream.length, stream.bytes);
        let mut files = vec![blank; self.parties()];
        files
            .iter_mut()
            .enumerate()
            .for_each(|(party, file)| file.party = party);
        files
    }

    /// Appends to the shares, and calls `after_piece` now and then.
    fn deal_stream(
        &self,
        mut stream: SecretStream<'_>,
        files: &mut [ShareFile],
        entropy: &mut impl Entropy,
        mut after_piece: impl FnMut(&mut [ShareFile]) -> Result<()>,
    ) -> Result<()> {
        for (start, length) in self.pieces(stream.length) {
            let piece = stream.next(self.field(), start, length)?;
            for (file, share) in files.iter_mut().zip(self.deal(&piece, entropy)?) {
                share.pack(self.field().bits(), &mut file.packed);
            }
            after_piece(files)?;
        }
        Ok(())
    }

    /// The elements of a share.
    ///
    /// # Errors
    /// If it is of another sharing.
    pub fn elements_of(&self, share: &ShareFile) -> Result<Vector> {
        self.check_sharing(share)?;
        self.check(share, share)?;
        Ok(Vector::unpack(
            self.field(),
            &share.packed,
            self.field().bits(),
            share.length * self.bundle(),
        ))
    }

    fn check_sharing(&self, share: &ShareFile) -> Result<()> {
        if self
            .manifest
            .is_some_and(|manifest| has_dealt(manifest, share))
        {
            return Ok(());
        }
        Err(mismatch(format!(
            "share {} is of another sharing",
            share.party
        )))
    }

    fn check(&self, share: &ShareFile, first: &ShareFile) -> Result<()> {
        let field = self.field();
        let party = share.party;
        if (&share.protocol, &share.scheme) != (&first.protocol, &first.scheme) {
            self.check_sharing(share)?;
        }
        if (&share.dealing, share.length, share.bytes)
            != (&first.dealing, first.length, first.bytes)
        {
            return Err(mismatch(format!(
                "share {party} was not dealt together with share {}",
                first.party
            )));
        }
        let packed_bytes = share
            .length
            .checked_mul(self.bits_per_element())
            .map(|bits| bits.div_ceil(8));
        let holds =
            |bytes: usize| bytes.saturating_mul(8).div_ceil(whole_bits(field)) == share.length;
        if packed_bytes != Some(share.packed.len()) || !share.bytes.is_none_or(holds) {
            return Err(mismatch(format!(
                "share {party} has not the length that it states"
            )));
        }
        Ok(())
    }

    /// The secret, from any share files that determine it.
    ///
    /// # Errors
    /// As [`reconstruct`](Self::reconstruct), and if the shares were not dealt together.
    pub fn reconstruct_files(&self, shares: &[ShareFile]) -> Result<Recovered<Secret>> {
        let field = self.field();
        let blank = ShareFile::default();
        let first = ShareFile::typical(shares).unwrap_or(&blank);
        if !shares.is_empty() {
            self.check_sharing(first)?;
        }
        shares
            .iter()
            .try_for_each(|share| self.check(share, first))?;
        let solver = self.solver(&shares.iter().map(|share| share.party).collect::<Vec<_>>())?;
        let bits = whole_bits(field);
        let mut elements = Vector::zeros(field, 0);
        let mut bytes = Vec::new();
        for (start, length) in self.pieces(first.length) {
            let length = length * self.bundle();
            let piece = |share: &ShareFile| {
                let piece = Vector::unpack(
                    field,
                    &share.packed[start * self.bits_per_element() / 8..],
                    field.bits(),
                    length,
                );
                let checked = piece.check(field, length);
                checked
                    .map(|()| piece)
                    .map_err(|error| error.about(format_args!("share {}", share.party)))
            };
            let solved = solver.solve(&shares.iter().map(piece).collect::<Result<Vec<_>>>()?)?;
            match first.bytes {
                None => elements.append(&solved),
                Some(_) if !field.is_binary() && solved.iter().any(|element| element.bit(bits)) => {
                    return Err(mismatch(
                        "these shares give no file, so one is wrong".into(),
                    ));
                }
                Some(_) => solved.pack(bits, &mut bytes),
            }
        }
        bytes.truncate(first.bytes.unwrap_or(0));
        Ok(Recovered {
            secret: first
                .bytes
                .map_or(Secret::Elements(elements), |_| Secret::Bytes(bytes)),
            spare_shares: solver.spare_shares(),
        })
    }
}
