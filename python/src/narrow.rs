//! Arrays of small integers. NumPy could convert them to and from words, but only through one more array of words.

use lincirc_formats::memory;
use pyo3::{
    buffer::{Element, PyBuffer},
    prelude::*,
};

#[derive(FromPyObject)]
pub enum Narrow {
    U8(PyBuffer<u8>),
    U16(PyBuffer<u16>),
    U32(PyBuffer<u32>),
}

impl Narrow {
    /// A word for each item.
    pub fn widened(&self, py: Python<'_>) -> PyResult<Vec<u64>> {
        match self {
            Self::U8(array) => widened(py, array),
            Self::U16(array) => widened(py, array),
            Self::U32(array) => widened(py, array),
        }
    }

    /// Puts the low bits of each word in its item.
    pub fn fill(&self, py: Python<'_>, words: &[u64]) -> PyResult<()> {
        match self {
            Self::U8(array) => fill(py, array, words.iter().map(|&word| word as u8)),
            Self::U16(array) => fill(py, array, words.iter().map(|&word| word as u16)),
            Self::U32(array) => fill(py, array, words.iter().map(|&word| word as u32)),
        }
    }
}

fn widened<T: Element + Into<u64>>(py: Python<'_>, array: &PyBuffer<T>) -> PyResult<Vec<u64>> {
    let items = array.to_vec(py)?;
    let mut words: Vec<u64> = memory::with_capacity(items.len());
    words.extend(items.into_iter().map(Into::into));
    Ok(words)
}

fn fill<T: Element>(
    py: Python<'_>,
    array: &PyBuffer<T>,
    values: impl Iterator<Item = T>,
) -> PyResult<()> {
    array.copy_from_slice(py, &values.collect::<Vec<T>>())
}
