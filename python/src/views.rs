//! A comparison or an explanation, as the command would show it.

use std::path::PathBuf;

use lincirc::View;
use lincirc_formats::{Access, Replaces, Transaction};
use pyo3::prelude::*;

use crate::error::Outcome;

#[pyclass(frozen, module = "lincirc._native")]
pub struct Views(pub lincirc::Views);

#[pymethods]
impl Views {
    fn table(&self) -> String {
        self.0.text(View::Table)
    }

    fn json(&self) -> String {
        self.0.text(View::Json)
    }

    fn svg(&self) -> String {
        self.0.text(View::Svg)
    }

    fn save(&self, path: PathBuf) -> Outcome<()> {
        let text = self.0.text(View::of_path(&path)?);
        let mut transaction = Transaction::new();
        transaction.write_replacing(
            &path,
            Access::Public,
            Replaces::WhatCanBeMadeAgain,
            |sink| Ok(sink.write_all(text.as_bytes())?),
        )?;
        transaction.commit()?;
        Ok(())
    }
}
