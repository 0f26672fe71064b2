//! A matrix file.

use std::io::Read;

use super::table::Table;
use crate::{Error, Field, Note, Result, Vector, text::Lines};

/// A matrix with at least one row and one column.
///
/// ```
/// let matrix = lincirc_formats::Matrix::read(&b"1,0,2\n0,1,6\n"[..], &"7".parse()?)?;
/// assert_eq!((matrix.rows().len(), matrix.columns()), (2, 3));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    field: Field,
    rows: Vec<Vector>,
    constants: Option<Vector>,
}

impl Matrix {
    /// The matrix with these rows, which must be over `field` and of one length.
    pub fn new(field: &Field, rows: Vec<Vector>) -> Result<Self> {
        let columns = rows.first().map_or(0, Vector::len);
        if columns == 0 {
            return Err(Error::malformed("the matrix is empty")
                .with_remedy("write one row of elements a line"));
        }
        rows.iter().try_for_each(|row| row.check(field, columns))?;
        Ok(Self {
            field: field.clone(),
            rows,
            constants: None,
        })
    }

    /// Reads a matrix as spreadsheets, NumPy, pandas, Sage, MATLAB and the public collections save or print it.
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
    pub fn read_with_notes(source: impl Read, field: &Field) -> Result<(Self, Vec<Note>)> {
        let table = Table::read(&mut Lines::new(source)?, field, None)?;
        let mut matrix = Self::new(field, table.rows)?;
        matrix.constants = table.constants.filter(|constants| constants.weight() > 0);
        Ok((matrix, table.notes))
    }

    /// The `c` of `y = Mx + c`, if the file ended with constants that are not all zero.
    pub fn constants(&self) -> Option<&Vector> {
        self.constants.as_ref()
    }

    /// The field of its entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Its rows.
    pub fn rows(&self) -> &[Vector] {
        &self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.rows[0].len()
    }
}
