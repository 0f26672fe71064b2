//! A plan and a key as a map on arrays.

use std::sync::Arc;

use lincirc_compiler::linear::{FieldEncoder, Operation};
use lincirc_formats::{self as formats, Vector};
use pyo3::{buffer::PyBuffer, prelude::*};

use crate::{
    error::Outcome,
    port::{Port, Value},
    work::interruptibly,
};

#[pyclass(frozen, module = "lincirc._native")]
pub struct Encoder(pub Arc<FieldEncoder>, pub formats::Field);

/// By the name of its method.
fn operation(name: &str) -> Operation {
    match name {
        "apply_transposed" => Operation::Transpose,
        "encode" => Operation::Encode,
        "encode_dual" => Operation::EncodeDual,
        "syndrome" => Operation::Syndrome,
        _ => Operation::Map,
    }
}

#[pymethods]
impl Encoder {
    /// For a row of the input, and one of the output.
    fn ports(&self, name: &str) -> Outcome<(Port, Port)> {
        let [input, output] = self.0.widths(operation(name))?;
        Ok((
            Port::plain("x", input, &self.1),
            Port::plain("y", output, &self.1),
        ))
    }

    fn run(&self, py: Python<'_>, name: &str, rows: Py<Value>) -> Outcome<Value> {
        let (encoder, operation) = (self.0.clone(), operation(name));
        interruptibly(py, move || {
            encoder.run(operation, &rows.get().0.value).map(Value::from)
        })
    }

    /// Two words are a block, in the input and in the words of the result.
    fn run_blocks(&self, py: Python<'_>, name: &str, words: PyBuffer<u64>) -> Outcome<Value> {
        let (encoder, operation, words) = (self.0.clone(), operation(name), words.to_vec(py)?);
        interruptibly(py, move || {
            let join = |&[low, high]: &[u64; 2]| u128::from(high) << 64 | u128::from(low);
            let blocks: Vec<u128> = words.as_chunks().0.iter().map(join).collect();
            let blocks = encoder.run_blocks(operation, &blocks)?;
            let words = blocks
                .iter()
                .flat_map(|&block| [block as u64, (block >> 64) as u64]);
            Ok(Vector::from_bits(128 * blocks.len(), words.collect()).into())
        })
    }

    fn decode(&self, py: Python<'_>, word: Py<Value>, erased: Vec<usize>) -> Outcome<Value> {
        let encoder = self.0.clone();
        interruptibly(py, move || {
            encoder
                .decode(&word.get().0.value, &erased)
                .map(Value::from)
        })
    }
}
