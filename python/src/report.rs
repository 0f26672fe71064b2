//! The report that the command would print.

use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "lincirc._native")]
pub struct Report {
    rows: Vec<(String, String)>,
    table: String,
    json: String,
}

#[pymethods]
impl Report {
    #[new]
    fn new(rows: Vec<(String, String)>, table: String, json: String) -> Self {
        Self { rows, table, json }
    }

    /// For pickle.
    fn __getnewargs__(&self) -> (Vec<(String, String)>, &str, &str) {
        (self.rows.clone(), &self.table, &self.json)
    }
}

impl From<lincirc::Report> for Report {
    fn from(report: lincirc::Report) -> Self {
        Self {
            rows: report.rows().to_vec(),
            table: report.to_table(),
            json: report.to_json(),
        }
    }
}
