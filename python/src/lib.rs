//! `lincirc._native`: the libraries as they are, with values as packed words. The modules in `lincirc/` make them Pythonic.

mod encoder;
mod error;
mod field;
mod narrow;
mod netlist;
mod plan;
mod port;
mod report;
mod views;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        encoder::Encoder,
        field::Field,
        netlist::{Netlist, compose},
        plan::{Plan, Request},
        port::{Key, Port, Value},
        report::Report,
        views::Views,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `lincirc` command, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| lincirc::main(arguments))
    }
}
