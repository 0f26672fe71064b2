//! A matrix in a file: the choice between the formats.

use std::{
    io::{BufWriter, Read, Write},
    path::Path,
};

use super::{Matrix, matrix_market, npy, table::Table};
use crate::{Field, Note, Result, text::Lines};

/// The files that a matrix is written as.
///
/// ```
/// use lincirc_formats::MatrixFormat;
///
/// assert_eq!(MatrixFormat::of_path("G.NPY".as_ref()), Some(MatrixFormat::Npy));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// One row a line, with no heading.
    Csv,
    /// The entries that are not zero, with their coordinates: `.mtx`.
    MatrixMarket,
    /// NumPy's, in the narrowest unsigned type that holds the field.
    Npy,
}

impl MatrixFormat {
    /// The one that has this extension: `csv`, `mtx` or `npy`.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            ("csv", Self::Csv),
            ("mtx", Self::MatrixMarket),
            ("npy", Self::Npy),
        ];
        all.into_iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, format)| format)
    }

    /// The one that the extension names.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }
}

impl Matrix {
    /// Reads a matrix as spreadsheets, NumPy, pandas, Sage, MATLAB and the public collections save or print it, or in any [`MatrixFormat`].
    ///
    /// ```
    /// use lincirc_formats::{Field, Matrix};
    ///
    /// let read = |text: &str| Matrix::read(text.as_bytes(), &Field::boolean());
    /// assert_eq!(read("2 3\n1 0 1\n0 1 1\n")?, read("array([[1, 0, 1], [0, 1, 1]])")?);
    /// # Ok::<(), lincirc_formats::Error>(())
    /// ```
    pub fn read(source: impl Read, field: &Field) -> Result<Self> {
        Ok(Self::read_with_notes(source, field)?.0)
    }

    /// Like [`read`](Self::read), with what may have been meant otherwise.
    pub fn read_with_notes(mut source: impl Read, field: &Field) -> Result<(Self, Vec<Note>)> {
        let mut start = Vec::new();
        source.by_ref().take(64).read_to_end(&mut start)?;
        let mut source = start.as_slice().chain(source);
        if start.starts_with(npy::MAGIC) {
            return Ok((npy::read(&mut source, field)?, Vec::new()));
        }
        let mut lines = Lines::new(source)?;
        let is_market = lines
            .next()?
            .map(|line| line.text.starts_with(matrix_market::BANNER));
        is_market.inspect(|_| lines.put_back());
        if is_market == Some(true) {
            return Ok((matrix_market::read(&mut lines, field)?, Vec::new()));
        }
        let table = Table::read(&mut lines, field, None)?;
        let mut matrix = Self::new(field, table.rows)?;
        matrix.constants = table.constants.filter(|constants| constants.weight() > 0);
        Ok((matrix, table.notes))
    }

    /// Writes its entries, each as the integer of its element.
    ///
    /// # Errors
    /// If the format's integers are too narrow for the field.
    pub fn write(&self, sink: impl Write, format: MatrixFormat) -> Result<()> {
        let mut sink = BufWriter::new(sink);
        match format {
            MatrixFormat::Csv => {
                for row in self.rows() {
                    let cells: Vec<String> = row.iter().map(|entry| entry.to_string()).collect();
                    writeln!(sink, "{}", cells.join(","))?;
                }
            }
            MatrixFormat::MatrixMarket => matrix_market::write(self, &mut sink)?,
            MatrixFormat::Npy => npy::write(self, &mut sink)?,
        }
        Ok(sink.flush()?)
    }
}
