//! A streaming reader of lines, in any of the encodings and line endings that editors save.

use std::{
    borrow::Cow,
    io::{self, Cursor, Read},
    ops::Range,
};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::strip_comment;
use crate::{
    Error, ErrorKind, Result,
    limits::{self, MAX_LINE},
};

/// Small enough to stay in the second-level cache while it is parsed.
const BUFFER: usize = 1 << 17;

/// A line with something on it, less its comment.
pub(crate) struct Line<'a> {
    pub(crate) number: usize,
    pub(crate) text: &'a str,
    /// Bytes of white space that were cut from its start.
    indent: usize,
}

impl Line<'_> {
    /// Places an error at the start of `rest`, the part of the line that was not understood.
    pub(crate) fn blame(&self, rest: &str, error: Error) -> Error {
        let read = self
            .text
            .get(..self.text.len().saturating_sub(rest.len()))
            .unwrap_or_default();
        error
            .on_line(self.number)
            .in_column(self.indent + read.chars().count() + 1)
    }
}

pub(crate) struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    /// Where the line that was last returned begins in the buffer.
    last_start: usize,
    number: usize,
    exhausted: bool,
    /// Whether the last line so far had no ending.
    is_unended: bool,
    decoded: String,
}

/// UTF-8 from UTF-8 or UTF-16, with or without a byte-order mark. Other bytes pass as they are.
fn decode<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(3).read_to_end(&mut start)?;
    let utf16 = match start[..] {
        [0xef, 0xbb, 0xbf] => return Ok(Box::new(source)),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => UTF_16BE,
        _ => return Ok(Box::new(Cursor::new(start).chain(source))),
    };
    Ok(Box::new(
        DecodeReaderBytesBuilder::new()
            .encoding(Some(utf16))
            .build(Cursor::new(start).chain(source)),
    ))
}

/// UTF-8, or else the code page of Western Windows.
pub(crate) fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
        Cow::from,
    )
}

/// Reads a whole JSON document.
pub(crate) fn read_json(source: impl Read) -> Result<serde_json::Value> {
    const PIECE: usize = 1 << 16;
    let mut source = decode(source)?;
    let mut text = Vec::new();
    loop {
        limits::reserve(&mut text, PIECE)?;
        if source.by_ref().take(PIECE as u64).read_to_end(&mut text)? < PIECE {
            break;
        }
    }
    text.shrink_to_fit();
    limits::check_memory("reading this file", 2 * text.len() as u64)?;
    serde_json::from_slice(&text).map_err(|error| match error.is_eof() {
        true => Error::cut("in its JSON").on_line(error.line()),
        false => Error::malformed(format!("not valid JSON: {error}")),
    })
}

impl<'a> Lines<'a> {
    pub(crate) fn new(source: impl Read + 'a) -> Result<Self> {
        let source = decode(source)?;
        let buffer = vec![0; BUFFER];
        Ok(Self {
            source,
            buffer,
            unread: 0..0,
            last_start: 0,
            number: 0,
            exhausted: false,
            is_unended: false,
            decoded: String::new(),
        })
    }

    /// The number of the line that was last returned.
    pub(crate) fn number(&self) -> usize {
        self.number
    }

    /// Whether the file stops inside the line that was last returned.
    pub(crate) fn stops_in_line(&self) -> bool {
        self.is_unended
    }

    /// `error`, unless the file stops inside the line at fault, which is then the likelier cause.
    pub(crate) fn or_cut(&self, error: Error) -> Error {
        if self.is_unended && !matches!(error.kind(), ErrorKind::Io(_) | ErrorKind::Limit) {
            Error::cut("in this line").on_line(self.number)
        } else {
            error
        }
    }

    /// The bytes at hand, from the start of the next line. They may end anywhere.
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Passes over whole lines that the caller has read from [`buffered`](Self::buffered).
    pub(crate) fn consume(&mut self, bytes: usize, lines: usize) {
        self.unread.start += bytes;
        self.number += lines;
    }

    fn refill(&mut self) -> Result<()> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        let held = self.unread.end;
        if held == self.buffer.len() {
            if held >= MAX_LINE {
                return Err(ErrorKind::Limit.error(
                    format!("the line is longer than {MAX_LINE} bytes"),
                    "break it into several lines",
                ));
            }
            limits::reserve(&mut self.buffer, held)?;
            self.buffer.resize(2 * held, 0);
        }
        let read = loop {
            match self.source.read(&mut self.buffer[held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.unread.end += read;
        self.exhausted = read == 0;
        Ok(())
    }

    /// Finds the next line in the buffer. LF, CRLF and CR all end one.
    fn advance(&mut self) -> Result<Option<Range<usize>>> {
        let mut searched = 0;
        let (length, ending) = loop {
            let bytes = self.buffered();
            match memchr::memchr3(b'\n', b'\r', 0, &bytes[searched..]).map(|at| searched + at) {
                Some(at) => match bytes[at..] {
                    [0, ..] => {
                        let error =
                            Error::malformed("this is not a text file: it holds a zero byte");
                        return Err(error.with_remedy("check the path").on_line(self.number + 1));
                    }
                    [b'\r', b'\n', ..] => break (at, 2),
                    [b'\r'] if !self.exhausted => searched = at,
                    _ => break (at, 1),
                },
                None if !self.exhausted => searched = bytes.len(),
                None if bytes.is_empty() => return Ok(None),
                None => break (bytes.len(), 0),
            }
            self.refill().map_err(|error| match error.kind() {
                ErrorKind::Limit => error.on_line(self.number + 1),
                _ => error,
            })?;
        };
        let start = self.unread.start;
        self.last_start = start;
        self.is_unended = ending == 0;
        self.consume(length + ending, 1);
        Ok(Some(start..start + length))
    }

    /// Makes the line that was just returned the next one again.
    pub(crate) fn put_back(&mut self) {
        self.unread.start = self.last_start;
        self.number -= 1;
    }

    /// The next line as it stands, even if it is empty, and its number.
    pub(crate) fn next_raw(&mut self) -> Result<Option<(usize, &[u8])>> {
        Ok(self
            .advance()?
            .map(|range| (self.number, &self.buffer[range])))
    }

    /// The next line that is neither empty nor a comment.
    pub(crate) fn next(&mut self) -> Result<Option<Line<'_>>> {
        loop {
            let Some(range) = self.advance()? else {
                return Ok(None);
            };
            self.decoded.clear();
            self.decoded.push_str(&decode_line(&self.buffer[range]));
            let length = strip_comment(&self.decoded).len();
            if length > 0 {
                let indent =
                    self.decoded.len() - self.decoded.trim_start_matches(super::is_space).len();
                return Ok(Some(Line {
                    number: self.number,
                    text: &self.decoded[indent..indent + length],
                    indent,
                }));
            }
        }
    }

    /// The next line, which the format says must exist.
    pub(crate) fn expect(&mut self, what: &str) -> Result<Line<'_>> {
        let number = self.number + 1;
        self.next()?
            .ok_or_else(|| Error::cut(format_args!("before {what}")).on_line(number))
    }
}
