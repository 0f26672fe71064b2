//! A value as one number or as a list of elements, with no shape.

use super::element::{parse_element, parse_signed};
use crate::{
    Error, ErrorKind, Field, Result, Vector, limits,
    text::{Lines, is_space, number, words},
    vector::width_error,
};

const FIRST_ELEMENTS: usize = 1 << 12;

pub(super) enum Value {
    /// Over F_2, a word that stood alone. The bit order decides what it means.
    Number(String),
    Elements(Vector),
}

/// Gathers a value piece by piece, since only its end shows whether it is one number or a list.
pub(super) struct List<'a> {
    field: &'a Field,
    width: usize,
    /// Over F_2, the first word while it is the only one.
    lone: Option<String>,
    elements: Vector,
    count: usize,
    pub(super) is_in_table: bool,
}

/// Whether a file's first line shows a table, by a name, a call or an empty corner, and not a mistyped value.
pub(super) fn is_heading(line: &str) -> bool {
    let text = line.trim_start_matches('"');
    let is_bare_hexadecimal = text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    text.starts_with(|c: char| c.is_alphabetic() || c == ',' || c == '{') && !is_bare_hexadecimal
}

/// The bits of a number, lowest first.
pub(super) fn parse_bits(text: &str, width: usize) -> Result<Vector> {
    if text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(ErrorKind::Value.error(
            "a number with a leading zero may be binary, hexadecimal or decimal",
            "put 0b or 0x before it, or drop the zeros",
        ));
    }
    // A digit is worth at most four bits, so the number fits and its true length can be reported.
    let mut limbs = vec![0; text.len().div_ceil(16)];
    number::parse(text.as_bytes(), &mut limbs).map_err(|fault| fault.into_error("memory"))?;
    let top = limbs.iter().rposition(|&limb| limb != 0);
    let bits = top.map_or(0, |top| 64 * top + limbs[top].ilog2() as usize + 1);
    if bits > width {
        let cause = format!("the number has {bits} bits, and the port has width {width}");
        return Err(Error::new(
            ErrorKind::Width {
                expected: width,
                actual: bits,
            },
            cause,
        )
        .with_remedy("check that it is meant for this port"));
    }
    Ok(Vector::from_bits(width, limbs))
}

impl<'a> List<'a> {
    pub(super) fn new(field: &'a Field, width: usize) -> Self {
        Self {
            field,
            width,
            lone: None,
            elements: Vector::zeros(field, 0),
            count: 0,
            is_in_table: false,
        }
    }

    pub(super) fn add(&mut self, text: &str) -> Result<()> {
        let wrapping = |c: char| is_space(c) || matches!(c, '[' | ']' | '"' | '\'');
        let list = text
            .trim_matches(wrapping)
            .trim_end_matches(|c| wrapping(c) || c == ',' || c == ';');
        for item in list.split([',', ';']).filter(|_| !list.is_empty()) {
            let item = item.trim_matches(wrapping);
            if item.is_empty() {
                self.add_word(item)?;
            }
            words(item).try_for_each(|word| self.add_word(word.trim_matches(wrapping)))?;
        }
        Ok(())
    }

    fn add_word(&mut self, word: &str) -> Result<()> {
        if self.count == 0 && self.lone.is_none() && self.field.is_boolean() {
            self.lone = Some(word.into());
            return Ok(());
        }
        for word in self.lone.take().as_deref().into_iter().chain([word]) {
            let place = |error: Error| error.about(format_args!("element {}", self.count));
            let parse = if self.is_in_table {
                parse_signed
            } else {
                parse_element
            };
            let element = parse(self.field, word).map_err(place)?;
            if self.count < self.width {
                // It grows with the text, since a port may be far wider than a mistaken value.
                if self.count == self.elements.len() {
                    let more = (self.count + FIRST_ELEMENTS).min(self.width - self.count);
                    let bytes =
                        (self.count + 2 * more) as u64 * self.elements.stored_bits() as u64 / 8;
                    limits::check_memory("this value", bytes)?;
                    self.elements.append(&Vector::zeros(self.field, more));
                }
                self.elements.set(self.count, element);
            }
            self.count += 1;
        }
        Ok(())
    }

    pub(super) fn add_remaining(mut self, lines: &mut Lines<'_>) -> Result<Value> {
        while let Some(line) = lines.next()? {
            self.add(line.text)
                .map_err(|error| error.on_line(line.number))?;
        }
        self.finish()
    }

    pub(super) fn finish(self) -> Result<Value> {
        match self.lone {
            Some(number) => Ok(Value::Number(number)),
            None if self.count != self.width => Err(width_error(self.width, self.count)),
            None => Ok(Value::Elements(self.elements)),
        }
    }
}
