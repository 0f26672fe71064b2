//! Text as people save it. Every text reader takes its lines from [`Lines`].

mod lines;
pub(crate) mod number;

pub(crate) use lines::{Line, Lines, decode_line, read_json};

/// White space, including the no-break space and the stray marks that editors leave.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')
}

/// Spreadsheets write these into cells, and such a row must not pass for a comment.
fn is_spreadsheet_fault(text: &[u8]) -> bool {
    [
        "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!",
    ]
    .iter()
    .any(|fault| text.starts_with(fault.as_bytes()))
}

/// A line without its `#` or `//` comment and outer spaces. Quoted text is left alone.
pub(crate) fn strip_comment(line: &str) -> &str {
    let bytes = line.as_bytes();
    let mut quoted = false;
    let mut escaped = false;
    let end = if memchr::memchr2(b'#', b'/', bytes).is_none() {
        None
    } else {
        (0..bytes.len()).find(|&at| {
            quoted ^= bytes[at] == b'"' && !escaped;
            escaped = bytes[at] == b'\\' && !escaped;
            !quoted
                && (bytes[at] == b'#' || bytes[at..].starts_with(b"//"))
                && !is_spreadsheet_fault(&bytes[at..])
        })
    };
    line[..end.unwrap_or(line.len())].trim_matches(is_space)
}

/// The words of a line.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_space).filter(|word| !word.is_empty())
}

/// A word of a file, cut and escaped so that it is safe in a message.
pub(crate) fn excerpt(word: &str) -> String {
    word.chars().take(20).flat_map(char::escape_debug).collect()
}
