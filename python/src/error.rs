//! Turns the libraries' errors into the exceptions of `lincirc.errors`.

use std::io;

use lincirc_formats::{Error, ErrorKind};
use pyo3::prelude::*;

/// What Python is to raise.
pub enum Failure {
    Library(Error),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::Library(error) => {
                Python::attach(|py| exception(py, &error).unwrap_or_else(|error| error))
            }
        }
    }
}

fn class_name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Io(io::ErrorKind::NotFound) => "MissingFileError",
        ErrorKind::Io(io::ErrorKind::AlreadyExists) => "ExistingFileError",
        ErrorKind::Io(_) => "FileError",
        ErrorKind::Malformed => "MalformedError",
        ErrorKind::Field => "FieldError",
        ErrorKind::Value => "InvalidValueError",
        ErrorKind::Width { .. } => "WidthError",
        ErrorKind::Mismatch => "MismatchError",
        ErrorKind::Parameter => "ParameterError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::NotLinear => "NotLinearError",
        _ => "Error",
    }
}

fn exception(py: Python<'_>, error: &Error) -> PyResult<PyErr> {
    let names: Vec<String> = error
        .concerns()
        .iter()
        .map(|name| format!("`{}`", name.replace('-', "_")))
        .collect();
    let remedy = error.remedy().map(|remedy| match &names[..] {
        [] => remedy.to_string(),
        names => format!("{remedy} ({})", names.join(", ")),
    });
    let class = py
        .import("lincirc.errors")?
        .getattr(class_name(error.kind()))?;
    let exception = class.call1((error.cause(), remedy, error.place()))?;
    if let ErrorKind::Io(_) = error.kind() {
        let file = error.file().map(|path| path.as_os_str());
        exception.call_method1("_blame", (error.os_code(), file))?;
    }
    Ok(PyErr::from_value(exception))
}
