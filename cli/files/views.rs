//! Results that can be a table, JSON, CSV or a picture, and where they go.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use lincirc_formats::{Access, ErrorKind, Result};

use crate::report::Report;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum View {
    Table,
    Json,
    Csv,
    Svg,
}

impl View {
    /// The one that the extension names.
    pub fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().and_then(|extension| extension.to_str());
        let name = extension
            .filter(|&extension| extension != "txt")
            .unwrap_or("table");
        Self::from_str(name, true).map_err(|_| {
            ErrorKind::Parameter
                .error(
                    "the extension names no form",
                    "use .txt, .json, .csv or .svg",
                )
                .concerning("format")
        })
    }
}

/// A result in each view. The report has its table and its JSON.
pub struct Views {
    pub report: Report,
    pub csv: String,
    pub svg: String,
}

impl Views {
    pub fn text(&self, view: View) -> String {
        match view {
            View::Table => self.report.to_table(),
            View::Json => self.report.to_json() + "\n",
            View::Csv => self.csv.clone(),
            View::Svg => self.svg.clone(),
        }
    }
}

#[derive(Args)]
pub struct ViewDestination {
    /// Write it here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form, if the extension (.json, .csv, .svg) does not name it
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<View>,
}

impl ViewDestination {
    pub fn view(&self) -> Result<View> {
        match (self.format, &self.output) {
            (Some(view), _) => Ok(view),
            (None, Some(path)) => View::of_path(path).map_err(|error| error.at("-o")),
            (None, None) => Ok(View::Table),
        }
    }

    /// The report keeps its JSON, and shows the view or else the file that has it.
    pub fn deliver(&self, views: Views) -> Result<Report> {
        let text = views.text(self.view()?);
        let mut report = views.report;
        report.preface.clear();
        match &self.output {
            Some(path) => super::write(path, Access::Public, &mut report, |sink| {
                Ok(sink.write_all(text.as_bytes())?)
            })?,
            None => report.preface = text,
        }
        Ok(report)
    }
}
