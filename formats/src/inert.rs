//! Text from a file, made safe to print. Not a stable interface.

use std::borrow::Cow;

/// Whether a character can end a line, drive a terminal, or reverse the text after it.
fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escaped(text: &str, escape: fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    text.chars()
        .map(|c| if is_active(c) { escape(c) } else { c.into() })
        .collect()
}

/// The text with each active character written as an escape, such as `\n` or `\u{1b}`.
pub fn inert(text: &str) -> Cow<'_, str> {
    escaped(text, |c| c.escape_default().collect())
}

/// The value as one line of JSON. That escapes only the first 32 active characters by itself.
pub fn inert_json(value: &serde_json::Value) -> String {
    escaped(&value.to_string(), |c| format!("\\u{:04x}", u32::from(c))).into_owned()
}
