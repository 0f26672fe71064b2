//! The records of a table and their cells. Quotes follow CSV, so a cell may hold separators and line ends.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use crate::{
    Error, Result, inert,
    limits::{self, MAX_LINE},
    text::{Lines, decode_line, is_space, strip_comment},
};

/// The separators that spreadsheets use, in the order in which they are tried.
pub(super) const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Cuts records into cells at one separator. A space stands for any run of them.
pub(super) struct Splitter {
    pub(super) separator: u8,
    /// Made for the first quote, since its tables take longer than a small file.
    csv: Option<csv_core::Reader>,
}

fn open_quote() -> Error {
    Error::malformed("a quote is opened here and never closed")
        .with_remedy("close it; or, if the file is cut short, copy it again")
}

fn has_odd_quotes(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'"', bytes).count() % 2 == 1
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self {
            separator,
            csv: None,
        }
    }

    fn csv(&mut self) -> &mut csv_core::Reader {
        self.csv.get_or_insert_with(|| {
            ReaderBuilder::new()
                .delimiter(self.separator)
                .terminator(Terminator::Any(b'\n'))
                .build()
        })
    }

    /// The cells of a record, without their quotes and outer spaces.
    pub(super) fn split<'a>(&mut self, record: &'a str) -> Result<Vec<Cow<'a, str>>> {
        // Batches spend their time on long records with no quote, which need no look at each byte.
        if record.contains('"') {
            return self.split_quoted(record);
        }
        let cells = record
            .split(char::from(self.separator))
            .map(|cell| cell.trim_matches(is_space));
        Ok(cells
            .filter(|cell| self.separator != b' ' || !cell.is_empty())
            .map(Cow::from)
            .collect())
    }

    fn split_quoted<'a>(&mut self, mut rest: &str) -> Result<Vec<Cow<'a, str>>> {
        let separator = char::from(self.separator);
        let mut buffer = vec![0; rest.len() + 1];
        let mut cells = Vec::new();
        loop {
            // CSV knows a quote only at the very start. People put a space first, and spreadsheets `=`.
            rest = rest.trim_start_matches(|c| is_space(c) && (c != separator || c == ' '));
            rest = rest
                .strip_prefix('=')
                .filter(|quoted| quoted.starts_with('"'))
                .unwrap_or(rest);
            if rest.is_empty() {
                cells.extend((separator != ' ').then(Cow::default));
                return Ok(cells);
            }
            self.csv().reset();
            let (result, read, written) = self.csv().read_field(rest.as_bytes(), &mut buffer);
            cells.push(
                String::from_utf8_lossy(&buffer[..written])
                    .trim_matches(is_space)
                    .to_string()
                    .into(),
            );
            rest = &rest[read..];
            if result == ReadFieldResult::InputEmpty {
                let (ending, ..) = self.csv().read_field(b"\n", &mut buffer);
                return if ending == ReadFieldResult::InputEmpty {
                    Err(open_quote())
                } else {
                    Ok(cells)
                };
            }
        }
    }
}

/// Appends the next record to `record`, and returns the number of its first line.
///
/// A record is a line, and as many more as it takes to close a cell that one of `splitters` finds open.
pub(super) fn next_record(
    lines: &mut Lines<'_>,
    splitters: &mut [Splitter],
    record: &mut Vec<u8>,
) -> Result<Option<usize>> {
    let Some((number, line)) = lines.next_raw()? else {
        return Ok(None);
    };
    let start = record.len();
    limits::reserve(record, line.len())?;
    record.extend_from_slice(line);
    let mut is_open = has_odd_quotes(line) && {
        let text = decode_line(line);
        splitters
            .iter_mut()
            .any(|splitter| splitter.split(without_comment(&text)).is_err())
    };
    while is_open {
        let more = lines
            .next_raw()?
            .filter(|_| record.len() - start < MAX_LINE);
        let (_, line) = more.ok_or_else(|| open_quote().on_line(number))?;
        limits::reserve(record, 1 + line.len())?;
        record.push(b'\n');
        record.extend_from_slice(line);
        is_open = !has_odd_quotes(line);
    }
    Ok(Some(number))
}

/// A record without its comment. Its start is kept, since a tab there stands for an empty cell.
///
/// Cells such as `#1` and `http://…` are common, so here a comment starts only after a space, or is a line
/// that begins like prose.
pub(super) fn without_comment(record: &str) -> &str {
    let indent = record.len() - record.trim_start_matches(is_space).len();
    let (kept, rest) = record.split_at(indent + strip_comment(record).len());
    let is_prose = || {
        let after_mark = rest.trim_start_matches(is_space).get(1..);
        after_mark.is_none_or(|text| !text.starts_with(|c: char| c == '#' || c.is_ascii_digit()))
    };
    let is_comment = if kept.len() == indent {
        is_prose()
    } else {
        rest.starts_with(is_space)
    };
    if is_comment { kept } else { record }
}

/// The one cell of a record that has no others, and so needs no quotes around a list.
pub(super) fn only_cell(record: &str) -> Result<&str> {
    if has_odd_quotes(record.as_bytes()) {
        return Err(open_quote());
    }
    let cell = record.trim_matches(is_space);
    let inside = cell
        .strip_prefix("=\"")
        .or(cell.strip_prefix('"'))
        .and_then(|rest| rest.strip_suffix('"'));
    Ok(inside.map_or(cell, |inside| inside.trim_matches(is_space)))
}

/// Whether a line has nothing but separators, quotes and spaces.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| {
        is_space(c)
            || c == '"'
            || SEPARATORS
                .iter()
                .any(|&separator| c == char::from(separator))
    })
}

/// A name as a cell in which neither a terminal finds a command nor a spreadsheet a formula.
pub(super) fn inert_cell(name: &str) -> String {
    let is_formula = name
        .trim_start_matches(is_space)
        .starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, inert(name))
}

/// A cell as it is written, quoted if it has to be.
pub(super) fn quote(cell: &str) -> String {
    let is_plain =
        !cell.contains(['"', ',', ';', '|', '#']) && !cell.contains("//") && cell.trim() == cell;
    if is_plain {
        cell.into()
    } else {
        format!("\"{}\"", cell.replace('"', "\"\""))
    }
}
