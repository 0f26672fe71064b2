//! The report that the command would print.

use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "lincirc._native")]
pub struct Report {
    rows: Vec<(String, String)>,
    table: String,
    json: String,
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
