//! NumPy's file for one array, of two axes.

use std::io::{Read, Write};

use super::{Matrix, element::parse_signed};
use crate::{Error, ErrorKind, Field, Result};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u64 = 1 << 16;

pub(super) fn write(matrix: &Matrix, sink: &mut dyn Write) -> Result<()> {
    let field = matrix.field();
    let bytes = field.bits().div_ceil(8).next_power_of_two();
    if bytes > 8 {
        let cause = format!(
            "the integers of NumPy do not hold the elements of {}",
            field.name()
        );
        return Err(ErrorKind::Unsupported.error(cause, "write a .csv"));
    }
    let shape = (matrix.rows().len(), matrix.columns());
    let header = format!("{{'descr': '<u{bytes}', 'fortran_order': False, 'shape': {shape:?}, }}");
    // The data begin at byte 128, since they must be aligned.
    let header = format!("{header:117}\n");
    sink.write_all(&[MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes()].concat())?;
    for element in matrix.rows().iter().flat_map(|row| row.iter()) {
        sink.write_all(&element.limbs()[0].to_le_bytes()[..bytes])?;
    }
    Ok(())
}

struct Header {
    kind: char,
    bytes: usize,
    is_big_endian: bool,
    is_by_columns: bool,
    shape: [usize; 2],
}

impl Header {
    fn parse(text: &str) -> Option<Self> {
        let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1.trim_start());
        let mut descr = after("descr")?.split('\'').nth(1)?.chars();
        let axes = after("shape")?
            .strip_prefix('(')?
            .split_once(')')?
            .0
            .split(',');
        let axes: Option<Vec<usize>> = axes.map(|axis| axis.trim().parse().ok()).collect();
        let header = Self {
            is_big_endian: descr.next()? == '>',
            kind: descr.next()?,
            bytes: descr.as_str().parse().ok()?,
            is_by_columns: after("fortran_order")?.starts_with("True"),
            shape: axes?.try_into().ok()?,
        };
        matches!(
            (header.kind, header.bytes),
            ('b' | 'i' | 'u', 1 | 2 | 4 | 8) | ('f', 4 | 8)
        )
        .then_some(header)
    }

    /// As text, so that it is held to the rules of a table's cells.
    fn entry(&self, bytes: &mut [u8]) -> String {
        if !self.is_big_endian {
            bytes.reverse();
        }
        let word = bytes
            .iter()
            .fold(0, |word, &byte| word << 8 | u64::from(byte));
        let spare = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            ('i', _) => ((word << spare) as i64 >> spare).to_string(),
            ('f', 4) => f32::from_bits(word as u32).to_string(),
            ('f', _) => f64::from_bits(word).to_string(),
            _ => word.to_string(),
        }
    }
}

pub(super) fn read(source: &mut dyn Read, field: &Field) -> Result<Matrix> {
    let mut take = |count: u64| {
        let mut bytes = Vec::new();
        source.take(count).read_to_end(&mut bytes)?;
        if (bytes.len() as u64) < count {
            Err(Error::cut("before the end of its array"))
        } else {
            Ok(bytes)
        }
    };
    let version = take(8)?[MAGIC.len()];
    let length = take(if version == 1 { 2 } else { 4 })?
        .iter()
        .rfold(0, |length, &byte| length << 8 | u64::from(byte));
    let header = Header::parse(&String::from_utf8_lossy(&take(
        length.min(MAX_HEADER_BYTES),
    )?));
    let header = header
        .filter(|_| length <= MAX_HEADER_BYTES)
        .ok_or_else(|| {
            ErrorKind::Unsupported.error(
                "this array is no matrix of numbers",
                "save one with two axes, and a type of integers",
            )
        })?;
    let [height, width] = header.shape;
    let mut rows = Matrix::zero_rows(field, height, width)?;
    let [lines, length] = if header.is_by_columns {
        [width, height]
    } else {
        [height, width]
    };
    for line in 0..lines {
        for (place, bytes) in take((length * header.bytes) as u64)?
            .chunks_mut(header.bytes)
            .enumerate()
        {
            let [row, column] = if header.is_by_columns {
                [place, line]
            } else {
                [line, place]
            };
            let entry = parse_signed(field, &header.entry(bytes));
            rows[row].set(
                column,
                entry.map_err(|error| error.about(format_args!("entry ({row}, {column})")))?,
            );
        }
    }
    Matrix::new(field, rows)
}
