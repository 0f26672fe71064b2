//! A matrix over a field.

use crate::{
    Error, Field, Result, Vector,
    limits::{self, MAX_MATRIX_ENTRIES},
};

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
    pub(super) constants: Option<Vector>,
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

    /// The rows of a matrix that is to be filled in, if it is within the limits.
    #[doc(hidden)]
    pub fn zero_rows(field: &Field, height: usize, width: usize) -> Result<Vec<Vector>> {
        let entries = (height.max(1) as u64).saturating_mul(width.max(1) as u64);
        limits::check("matrix entries", entries, MAX_MATRIX_ENTRIES)?;
        let element_bits = if field.is_boolean() {
            1
        } else {
            field.bits().next_multiple_of(64)
        };
        limits::check_memory(
            "this matrix",
            entries * element_bits as u64 / 8 + 64 * height as u64,
        )?;
        Ok(vec![Vector::zeros(field, width); height])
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
