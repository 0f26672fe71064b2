//! A key: a value that knows its field, width and family.

use std::{fs::File, io::Write, path::Path};

use super::{
    PortType,
    key_file::{self, HEADER, KeyFile, NO_FAMILY, VERSION},
};
use crate::{Error, Field, Netlist, Result, Vector, text::Lines};

/// A key, as `keygen` stores it. [`PortType::read`] reads it back for a port that it fits.
///
/// It has no `Debug`, so that it cannot slip into a log.
///
/// ```
/// use lincirc_formats::{Field, Key, PortType, Vector};
///
/// let field = Field::boolean();
/// let mut file = Vec::new();
/// Key::in_family(&field, None, Vector::unit(&field, 8, 3)).write(&mut file)?;
/// assert_eq!(PortType::new(&field, 8).read(&file[..])?.first_nonzero(), Some(3));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone)]
pub struct Key(KeyFile);

impl Key {
    /// `value` as a key for `netlist` and the rest of its family.
    pub fn new(netlist: &Netlist, value: Vector) -> Self {
        Self::in_family(
            netlist.field(),
            netlist.metadata().key_family.as_deref(),
            value,
        )
    }

    /// `value`, which is over `field`, as a key of `family`.
    pub fn in_family(field: &Field, family: Option<&str>, value: Vector) -> Self {
        Self(KeyFile {
            family: family.map(key_file::family_word),
            field: field.clone(),
            value,
        })
    }

    /// Whether `path` is a key file, whatever its family.
    pub fn is_stored_at(path: &Path) -> bool {
        let first_line = || {
            Lines::new(File::open(path)?)?
                .next()
                .map(|line| line.is_some_and(|line| key_file::is_header(line.text)))
        };
        path.is_file() && first_line().unwrap_or(false)
    }

    /// Reads the key file at `path`, whatever its family.
    #[doc(hidden)]
    pub fn load(path: &Path) -> Result<Self> {
        let read = || {
            let mut lines = Lines::new(File::open(path)?)?;
            match lines.next()? {
                Some(line) if key_file::is_header(line.text) => key_file::check_version(line.text)?,
                _ => {
                    return Err(Error::malformed("this is no key file")
                        .with_remedy("name a file that a key was saved to")
                        .concerning("keygen"));
                }
            }
            KeyFile::read_body(&mut lines)
        };
        read().map(Self).map_err(|error| error.in_file(path))
    }

    /// Its field and elements.
    #[doc(hidden)]
    pub fn contents(&self) -> (&Field, &Vector) {
        (&self.0.field, &self.0.value)
    }

    /// Its value for a port, which must be of its family.
    #[doc(hidden)]
    pub fn value_for(&self, port: &PortType) -> Result<Vector> {
        port.take_key(self.0.clone())
    }

    /// Writes the key file.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        let KeyFile {
            family,
            field,
            value,
        } = &self.0;
        let mut sink = std::io::BufWriter::new(sink);
        writeln!(sink, "{HEADER} {VERSION}")?;
        writeln!(sink, "family {}", family.as_deref().unwrap_or(NO_FAMILY))?;
        writeln!(sink, "field {field}")?;
        writeln!(sink, "width {}", value.len())?;
        writeln!(sink, "check {:08x}", self.0.checksum())?;
        if field.is_boolean() {
            PortType::new(field, value.len()).write(value, &mut sink)?;
        } else {
            value
                .iter()
                .try_for_each(|element| writeln!(sink, "{element}"))?;
        }
        Ok(sink.flush()?)
    }
}
