//! A vector or a file as one share file for each party, and back.

use std::fmt;

use lincirc_formats::{
    Error, ErrorKind, Field, Result, Vector, digest, limits, protocol::ShareFile,
};
use lincirc_runtime::Entropy;

use super::{Dealer, Recovered};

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

/// The number of bits that always make an element.
fn whole_bits(field: &Field) -> usize {
    field.bits() - usize::from(!field.is_binary())
}

fn mismatch(cause: String) -> Error {
    ErrorKind::Mismatch.error(
        cause,
        "give shares of one secret, with the folder that dealt them",
    )
}

impl Dealer<'_> {
    /// The pieces of a secret of this length, by their starts and lengths.
    fn pieces(&self, length: usize) -> impl Iterator<Item = (usize, usize)> {
        let most = self.rows_at_once();
        (0..length)
            .step_by(most)
            .map(move |start| (start, most.min(length - start)))
    }

    /// One share for each party. A share shows the secret's length.
    pub fn deal_files(
        &self,
        secret: &Secret,
        entropy: &mut impl Entropy,
    ) -> Result<Vec<ShareFile>> {
        let field = self.field();
        let bits = whole_bits(field);
        let mut blank = ShareFile::default();
        blank.protocol.clone_from(&self.protocol_digest);
        let mut tag = Vec::new();
        entropy.uniform(&Field::boolean(), 256).pack(1, &mut tag);
        blank.dealing = digest(&tag);
        (blank.length, blank.bytes) = match secret {
            Secret::Elements(elements) => (elements.len(), None),
            Secret::Bytes(bytes) => ((8 * bytes.len()).div_ceil(bits), Some(bytes.len())),
        };
        let share_bytes = (blank.length * field.bits()).div_ceil(8) as u64;
        limits::check_memory(
            "all shares",
            share_bytes.saturating_mul(self.parties() as u64),
        )?;

        let mut files = vec![blank.clone(); self.parties()];
        for (party, file) in files.iter_mut().enumerate() {
            file.party = party;
            file.packed.reserve_exact(share_bytes as usize + 16);
        }
        for (start, length) in self.pieces(blank.length) {
            let piece = match secret {
                Secret::Elements(elements) => elements.slice(start, length),
                Secret::Bytes(bytes) => {
                    Vector::unpack(field, &bytes[start * bits / 8..], bits, length)
                }
            };
            for (file, share) in files.iter_mut().zip(self.deal(&piece, entropy)?) {
                share.pack(field.bits(), &mut file.packed);
            }
        }
        Ok(files)
    }

    /// The elements of a share.
    ///
    /// # Errors
    /// If it is of another sharing.
    pub fn elements_of(&self, share: &ShareFile) -> Result<Vector> {
        self.check(share, share)?;
        Ok(Vector::unpack(
            self.field(),
            &share.packed,
            self.field().bits(),
            share.length,
        ))
    }

    fn check(&self, share: &ShareFile, first: &ShareFile) -> Result<()> {
        let field = self.field();
        let party = share.party;
        if share.protocol != self.protocol_digest {
            return Err(mismatch(format!("share {party} is of another sharing")));
        }
        if (&share.dealing, share.length, share.bytes)
            != (&first.dealing, first.length, first.bytes)
        {
            return Err(mismatch(format!(
                "shares {} and {party} were not dealt together",
                first.party
            )));
        }
        let packed_bytes = share
            .length
            .checked_mul(field.bits())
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
        shares
            .iter()
            .try_for_each(|share| self.check(share, &shares[0]))?;
        let solver = self.solver(&shares.iter().map(|share| share.party).collect::<Vec<_>>())?;
        let first = &shares[0];
        let bits = whole_bits(field);
        let mut elements = Vector::zeros(field, 0);
        let mut bytes = Vec::new();
        for (start, length) in self.pieces(first.length) {
            let piece = |share: &ShareFile| {
                let piece = Vector::unpack(
                    field,
                    &share.packed[start * field.bits() / 8..],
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
