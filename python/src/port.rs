//! Ports, their values, and keys.

use std::path::PathBuf;

use lincirc_formats::{self as formats, Access, Given, PortType, Transaction, Vector, memory};
use pyo3::{buffer::PyBuffer, prelude::*, types::PyByteArray};

use crate::{error::Outcome, field::Field, narrow::Narrow};

/// One value of a port, or many end to end.
#[pyclass(frozen, module = "lincirc._native")]
pub struct Value(pub Given);

impl From<Vector> for Value {
    fn from(vector: Vector) -> Self {
        Self(vector.into())
    }
}

#[pymethods]
impl Value {
    fn __len__(&self) -> usize {
        self.0.value.len()
    }

    fn word_count(&self) -> usize {
        self.0.value.words().len()
    }

    /// The packed form, into an array of NumPy's, whose large pages make that several times as fast.
    fn copy_words(&self, py: Python<'_>, array: PyBuffer<u64>) -> PyResult<()> {
        array.copy_from_slice(py, self.0.value.words())
    }

    /// The same for a field whose elements fit the array's smaller type.
    fn copy_narrow(&self, py: Python<'_>, array: Narrow) -> PyResult<()> {
        array.fill(py, self.0.value.words())
    }

    /// The packed form, little-endian.
    fn words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let words = self.0.value.words();
        PyByteArray::new_with(py, size_of_val(words), |bytes| {
            for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
                *bytes = word.to_le_bytes();
            }
            Ok(())
        })
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Key(pub formats::Key);

#[pymethods]
impl Key {
    #[staticmethod]
    fn load(path: PathBuf) -> Outcome<Self> {
        Ok(Self(formats::Key::load(&path)?))
    }

    fn save(&self, path: PathBuf, force: bool) -> Outcome<()> {
        let access = if force {
            Access::Secret
        } else {
            Access::SecretNew
        };
        let mut transaction = Transaction::new();
        transaction.write(&path, access, |sink| self.0.write(sink))?;
        transaction.commit()?;
        Ok(())
    }

    fn field(&self) -> Field {
        Field(self.0.contents().0.clone())
    }

    fn value(&self) -> Value {
        self.0.contents().1.clone().into()
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Port {
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    width: usize,
    field: formats::Field,
    kind: PortType,
}

impl Port {
    pub fn new(port: &formats::Port, field: &formats::Field, kind: PortType) -> Self {
        Self {
            name: port.name.clone(),
            width: port.width,
            field: field.clone(),
            kind,
        }
    }

    /// One that takes no key.
    pub fn plain(name: &str, width: usize, field: &formats::Field) -> Self {
        Self::new(
            &formats::Port::new(name, width),
            field,
            PortType::new(field, width),
        )
    }

    fn blamed<T>(&self, result: formats::Result<T>) -> Outcome<T> {
        Ok(result.map_err(|error| error.at(format_args!("port `{}`", self.name)))?)
    }
}

#[pymethods]
impl Port {
    /// `len` elements from their packed form. Whatever takes the value checks it.
    fn take_words(&self, py: Python<'_>, words: PyBuffer<u64>, len: usize) -> PyResult<Value> {
        let mut copy: Vec<u64> = memory::zeroed(words.item_count());
        words.copy_to_slice(py, &mut copy)?;
        copy.iter_mut().for_each(|word| *word = u64::from_le(*word));
        Ok(Vector::from_words(&self.field, len, copy).into())
    }

    /// An element from each item, in a field above F_2 whose elements take one word.
    fn take_narrow(&self, py: Python<'_>, array: Narrow) -> PyResult<Value> {
        let words = array.widened(py)?;
        Ok(Vector::from_words(&self.field, words.len(), words).into())
    }

    fn take_bytes(&self, bytes: &[u8]) -> Outcome<Value> {
        self.blamed(self.kind.parse_bytes(bytes).map(Value::from))
    }

    fn take_key(&self, key: &Key) -> Outcome<Value> {
        let mut given = Given::from(self.blamed(key.0.value_for(&self.kind))?);
        given.is_key_file = true;
        Ok(Value(given))
    }

    /// A warning for the value, or for one of a batch. A key file was drawn uniformly.
    fn doubt(&self, value: &Value) -> Option<String> {
        let Value(given) = value;
        (!given.is_key_file).then(|| self.kind.doubt(&given.value))?
    }

    fn pad(&self, message: &[u8]) -> Outcome<Value> {
        self.blamed(self.kind.pad(message).map(Value::from))
    }

    fn to_bytes(&self, value: &Value) -> Vec<u8> {
        self.kind.to_bytes(&value.0.value)
    }
}
