//! Fields, with elements as Python's integers.

use lincirc_formats::{self as formats, Element};
use pyo3::{prelude::*, types::PyBytes};

use crate::error::Outcome;

const ELEMENT_BYTES: usize = 32;

/// An element, as an `int` below 2^256.
#[derive(Clone, Copy)]
pub struct Integer(pub Element);

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if let Some(small) = self.0.to_u64() {
            return Ok(small.into_pyobject(py)?.into_any());
        }
        let bytes = self.0.limbs().map(u64::to_le_bytes);
        let arguments = (PyBytes::new(py, bytes.as_flattened()), "little");
        py.get_type::<pyo3::types::PyInt>()
            .call_method1("from_bytes", arguments)
    }
}

impl FromPyObject<'_, '_> for Integer {
    type Error = PyErr;

    fn extract(integer: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let bytes: [u8; ELEMENT_BYTES] = integer
            .call_method1("to_bytes", (ELEMENT_BYTES, "little"))?
            .extract()?;
        let (limbs, _) = bytes.as_chunks();
        let limb = |index: usize| u64::from_le_bytes(limbs[index]);
        Ok(Self(Element::from_limbs(std::array::from_fn(limb))))
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Field(pub formats::Field);

#[pymethods]
impl Field {
    #[new]
    fn new(size: &str, modulus: Option<&str>) -> Outcome<Self> {
        Ok(Self(match modulus {
            Some(_) => formats::Field::new(size, modulus)?,
            None => size.parse()?,
        }))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn name(&self) -> String {
        self.0.name()
    }

    fn characteristic(&self) -> Integer {
        Integer(self.0.characteristic())
    }

    fn modulus(&self) -> Vec<Integer> {
        self.0.modulus().iter().copied().map(Integer).collect()
    }

    fn add(&self, a: Integer, b: Integer) -> Integer {
        Integer(self.0.add(a.0, b.0))
    }

    fn mul(&self, a: Integer, b: Integer) -> Integer {
        Integer(self.0.mul(a.0, b.0))
    }
}
