//! Arrays of small integers. NumPy could convert them to and from words, but in one more pass over fresh memory.

use lincirc_formats::memory;
use pyo3::{
    buffer::{Element, PyBuffer},
    exceptions::PyBufferError,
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
    let items = array
        .as_slice(py)
        .ok_or_else(|| PyBufferError::new_err("the array is not contiguous"))?;
    let mut words: Vec<u64> = memory::with_capacity(items.len());
    words.extend(items.iter().map(|item| item.get().into()));
    Ok(words)
}

fn fill<T: Element>(
    py: Python<'_>,
    array: &PyBuffer<T>,
    values: impl ExactSizeIterator<Item = T>,
) -> PyResult<()> {
    let items = array
        .as_mut_slice(py)
        .filter(|items| items.len() == values.len())
        .ok_or_else(|| PyBufferError::new_err("the array cannot take the value"))?;
    for (item, value) in items.iter().zip(values) {
        item.set(value);
    }
    Ok(())
}
