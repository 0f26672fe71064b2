//! The lines of a key file.

use super::list::{self, List, Value};
use crate::{
    Error, ErrorKind, Field, Result, Vector,
    limits::{self, MAX_WIDTH},
    text::{Lines, strip_comment, words},
};

pub(super) const HEADER: &str = "lincirc key";
pub(super) const VERSION: &str = "1";
pub(super) const NO_FAMILY: &str = "none";

#[derive(Clone)]
pub(super) struct KeyFile {
    /// As [`family_word`] gives it.
    pub(super) family: Option<String>,
    pub(super) field: Field,
    pub(super) value: Vector,
}

pub(super) fn is_header(line: &str) -> bool {
    words(line)
        .take(2)
        .map(str::to_ascii_lowercase)
        .eq(["lincirc", "key"])
}

pub(super) fn check_version(header: &str) -> Result<()> {
    match words(header).skip(2).collect::<Vec<_>>()[..] {
        [VERSION] => Ok(()),
        [] => Err(Error::cut("in its header")),
        _ => Err(ErrorKind::Unsupported.error(
            format!("this is not a key file of version {VERSION}"),
            "a newer lincirc may read it",
        )),
    }
}

/// A family as a key file has it: in hexadecimal, unless its line would be read back as it is.
pub(super) fn family_word(family: &str) -> String {
    let is_changed = |c: char| c.is_control() || c.is_ascii_uppercase();
    if family == NO_FAMILY || family.contains(is_changed) || strip_comment(family) != family {
        family.bytes().map(|byte| format!("{byte:02x}")).collect()
    } else {
        family.into()
    }
}

/// The rest of the next line, which must start with `keyword`.
fn entry<T>(
    lines: &mut Lines<'_>,
    keyword: &str,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<T> {
    let lower = lines
        .expect(&format!("the `{keyword}` line"))?
        .text
        .to_ascii_lowercase();
    lower
        .strip_prefix(keyword)
        .and_then(|rest| parse(rest.trim()))
        .ok_or_else(|| {
            let error = Error::malformed(format!("expected `{keyword}` and its value"));
            lines.or_cut(
                error
                    .with_remedy("restore the key file from a copy")
                    .on_line(lines.number()),
            )
        })
}

impl KeyFile {
    /// A number that is cut short is still a number, so the width alone would not show the loss.
    pub(super) fn checksum(&self) -> u32 {
        let mut crc = crc32fast::Hasher::new();
        self.value
            .words()
            .iter()
            .for_each(|word| crc.update(&word.to_le_bytes()));
        crc.finalize()
    }

    pub(super) fn read_body(lines: &mut Lines<'_>) -> Result<Self> {
        let family = entry(lines, "family", |id| {
            Some((id != NO_FAMILY).then(|| id.to_string()))
        })?;
        let field: Field = entry(lines, "field", |text| text.parse().ok())?;
        let width: usize = entry(lines, "width", |text| text.parse().ok())?;
        limits::check("key elements", width as u64, MAX_WIDTH)?;
        let checksum = entry(lines, "check", |text| u32::from_str_radix(text, 16).ok())?;

        let damaged = |why: &str| {
            Error::malformed(format!("the key is cut or altered: {why}"))
                .with_remedy("restore the key file from a copy")
        };
        let value = List::new(&field, width)
            .add_remaining(lines)
            .and_then(|value| match value {
                Value::Number(number) => list::parse_bits(&number, width),
                Value::Elements(elements) => Ok(elements),
            });
        let value = value.map_err(|error| match error.kind() {
            ErrorKind::Width { .. } | ErrorKind::Value => {
                damaged("its value is not of its field and width")
            }
            _ => error,
        })?;
        let key = Self {
            family,
            field,
            value,
        };
        if key.checksum() == checksum {
            Ok(key)
        } else {
            Err(damaged("its checksum does not match"))
        }
    }
}
