//! Values as raw, little-endian bytes, and the padding of messages.

use super::{PortType, key_file};
use crate::{Element, Error, ErrorKind, Field, Result, Vector};

/// The byte that follows a padded message.
const END_MARK: u8 = 1;

/// An element of an odd extension is stored as its coefficients, and any other as one word.
fn is_stored_by_coefficients(field: &Field) -> bool {
    !field.is_binary() && field.degree() > 1
}

/// The bits of one word: whole bytes in a binary field, and otherwise the machine words that hold the prime.
fn word_bits(field: &Field) -> usize {
    if field.is_boolean() {
        return 1;
    }
    if field.is_binary() {
        return field.bits().next_multiple_of(8);
    }
    match field.lowered_bits() / field.degree() {
        bits @ ..=64 => bits.next_power_of_two().max(8),
        bits => bits.next_multiple_of(64),
    }
}

/// The bits of a message that one element takes: so few that any are in the field, and whole bytes if one fits.
fn message_bits(field: &Field) -> usize {
    match field.bits() - usize::from(!field.is_binary()) {
        bits @ ..8 => bits,
        bits => bits / 8 * 8,
    }
}

impl PortType {
    /// The size of a value as raw bytes.
    ///
    /// Over F_2, wire 8j is the lowest bit of byte j, and the spare bits of the last byte are zero.
    /// An element of GF(2^e) has ⌈e/8⌉ bytes. One of a prime field has 1, 2, 4, 8, 16, 24 or 32,
    /// and one of an odd extension has such a word for each coefficient. The lowest always comes first.
    pub fn byte_len(&self) -> usize {
        self.width
            .saturating_mul(self.words_per_element() * word_bits(&self.field))
            .div_ceil(8)
    }

    fn words_per_element(&self) -> usize {
        if is_stored_by_coefficients(&self.field) {
            self.field.degree()
        } else {
            1
        }
    }

    /// Reads a value from exactly [`byte_len`](Self::byte_len) bytes.
    ///
    /// ```
    /// let pair = lincirc_formats::PortType::new(&"65521".parse()?, 2);
    /// let value = pair.parse_bytes(&[1, 0, 0, 1])?;
    /// assert_eq!(pair.show(&value), "1,256");
    /// assert_eq!(pair.to_bytes(&value), [1, 0, 0, 1]);
    /// # Ok::<(), lincirc_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is another, a spare bit is set, or a word is outside the field.
    pub fn parse_bytes(&self, bytes: &[u8]) -> Result<Vector> {
        self.check_not_a_key_file(bytes)?;
        if bytes.len() != self.byte_len() {
            return Err(self.size_error(bytes.len()));
        }
        self.parse_record(bytes)
    }

    /// The raw bytes of a value, or of several that lie end to end.
    pub fn to_bytes(&self, values: &Vector) -> Vec<u8> {
        let mut bytes = Vec::new();
        let bits = word_bits(&self.field);
        if is_stored_by_coefficients(&self.field) {
            let base = self.field.prime_field();
            for element in values.iter() {
                let coefficients = self.field.coefficients(element);
                Vector::from_fn(&base, coefficients.len(), |index| coefficients[index])
                    .pack(bits, &mut bytes);
            }
        } else if self.has_spare_bits() {
            values
                .chunks(self.width)
                .for_each(|value| value.pack(bits, &mut bytes));
        } else {
            values.pack(bits, &mut bytes);
        }
        bytes
    }

    /// The values of whole records, end to end. `first` is the number of the first, for errors.
    #[doc(hidden)]
    pub fn parse_records(&self, bytes: &[u8], first: u64) -> Result<Vector> {
        let records = bytes.chunks_exact(self.byte_len().max(1));
        if !self.has_spare_bits()
            && let Ok(values) = self.parse_words(bytes, records.len() * self.width)
        {
            return Ok(values);
        }
        let mut values = Vector::zeros(&self.field, 0);
        for (number, record) in (first..).zip(records) {
            let value = self.parse_record(record);
            values.append(&value.map_err(|error| error.about(format_args!("record {number}")))?);
        }
        Ok(values)
    }

    /// The most bytes that [`pad`](Self::pad) takes, or `None` if not even an empty message fits.
    pub fn message_capacity(&self) -> Option<usize> {
        let (field, width) = self.message_symbols();
        Some(width.saturating_mul(message_bits(field)).checked_sub(1)? / 8)
    }

    /// The value of a message of any length that fits. Distinct messages have distinct values.
    ///
    /// The message is followed by the byte 1 and then zeros, and cut into elements of ⌊log2 q⌋ bits, or of
    /// the whole bytes in them. A lowered port gets the value that it had before it was lowered.
    ///
    /// ```
    /// let port = lincirc_formats::PortType::new(&"2^8".parse()?, 3);
    /// assert_eq!(port.show(&port.pad(b"a")?), "97,1,0");
    /// assert_eq!(port.show(&port.pad(b"a\0")?), "97,0,1");
    /// # Ok::<(), lincirc_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the message is longer than the [capacity](Self::message_capacity), or the port is one for a key.
    pub fn pad(&self, message: &[u8]) -> Result<Vector> {
        if self.is_for_key {
            return Err(ErrorKind::Parameter
                .error("a key cannot be padded", "give all of it, drawn uniformly")
                .concerning("keygen"));
        }
        let (field, width) = self.message_symbols();
        let bits = message_bits(field);
        let capacity = self.message_capacity();
        if capacity.is_none_or(|capacity| message.len() > capacity) {
            let kind = ErrorKind::Width {
                expected: width,
                actual: (8 * message.len() + 1).div_ceil(bits),
            };
            let cause = format!(
                "the message is longer than the {} bytes that the port has room for, beside the padding",
                capacity.unwrap_or(0)
            );
            let least = match bits {
                1 => "8n + 1".into(),
                _ => format!("⌈(8n + 1)/{bits}⌉"),
            };
            return Err(Error::new(kind, cause).with_remedy(format!(
                "for n bytes over {}, make a circuit with {least} inputs or more",
                field.name()
            )));
        }
        let value = Vector::unpack(field, &[message, &[END_MARK]].concat(), bits, width);
        Ok(value
            .recast(field, &self.field)
            .expect("the port is that field lowered"))
    }

    /// Whether the port takes a key, which is never padded.
    #[doc(hidden)]
    pub fn is_for_key(&self) -> bool {
        self.is_for_key
    }

    /// The error for a value of `size` bytes, which may have been read only in part if it is too long.
    #[doc(hidden)]
    pub fn size_error(&self, size: usize) -> Error {
        let expected = self.byte_len();
        let cause = if size > expected {
            format!("the value has more than the {expected} bytes that the port takes")
        } else {
            format!("the value has {size} bytes, and the port takes {expected}")
        };
        let element_bits = self.words_per_element() * word_bits(&self.field);
        let kind = ErrorKind::Width {
            expected: self.width,
            actual: (8 * size).div_ceil(element_bits),
        };
        let error = Error::new(kind, cause);
        if size < expected && !self.is_for_key {
            error
                .with_remedy("give just that many, or pad a shorter message")
                .concerning("pad")
        } else {
            error.with_remedy("give just that many")
        }
    }

    /// The text of a key file is no key, even where its size happens to fit.
    #[doc(hidden)]
    pub fn check_not_a_key_file(&self, bytes: &[u8]) -> Result<()> {
        if self.is_for_key && bytes.starts_with(key_file::HEADER.as_bytes()) {
            return Err(ErrorKind::Mismatch
                .error("this is a key file, and no raw bytes", "read it as a key")
                .concerning("input"));
        }
        Ok(())
    }

    fn has_spare_bits(&self) -> bool {
        self.field.is_boolean() && !self.width.is_multiple_of(8)
    }

    /// Bits that are not reduced could stand for the same element, so a message is cut for the field that they came from.
    fn message_symbols(&self) -> (&Field, usize) {
        match &self.lowered_from {
            Some(field) if self.width.is_multiple_of(field.wires_over(&self.field)) => {
                (field, self.width / field.wires_over(&self.field))
            }
            _ => (&self.field, self.width),
        }
    }

    fn parse_record(&self, bytes: &[u8]) -> Result<Vector> {
        let last = bytes.last().copied().unwrap_or(0);
        if self.has_spare_bits() && last >> (self.width % 8) != 0 {
            let cause = format!("a bit past the port's {} is set", self.width);
            return Err(ErrorKind::Value.error(cause, "leave the high bits of the last byte zero"));
        }
        self.parse_words(bytes, self.width)
    }

    fn parse_words(&self, bytes: &[u8], len: usize) -> Result<Vector> {
        let words = |field: &Field, len: usize| {
            let words = Vector::unpack(field, bytes, word_bits(field), len);
            words.check(field, len).map(|()| words)
        };
        if !is_stored_by_coefficients(&self.field) {
            return words(&self.field, len);
        }
        let degree = self.field.degree();
        let coefficients: Vec<Element> = words(&self.field.prime_field(), len * degree)?
            .iter()
            .collect();
        let elements = coefficients
            .chunks(degree)
            .filter_map(|chunk| self.field.from_coefficients(chunk));
        Vector::new(&self.field, elements)
    }
}
