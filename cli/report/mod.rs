//! What a command has to say, as an aligned table and as JSON.

mod circuit;
mod claim;
pub mod plot;

use std::{
    fmt::Display,
    io::{self, Write},
    ops::Range,
    panic::{RefUnwindSafe, UnwindSafe},
    path::PathBuf,
};

use lincirc_formats::{Error, Field, Result, inert, inert_json};
use serde_json::{Map, Value};

pub use circuit::{measure, stats_json, summary};

pub const STANDARD_OUTPUT: &str = "standard output";

type LateValue = Box<dyn Fn() -> Value + Send + Sync + RefUnwindSafe + UnwindSafe>;

#[derive(Default)]
pub struct Report {
    /// Text that stands before the table.
    pub preface: String,
    rows: Vec<(String, String)>,
    json: Map<String, Value>,
    late_key: Option<(&'static str, LateValue)>,
    warnings: Vec<String>,
    /// Standard output has carried data, so the report goes to standard error.
    pub yields_stdout: bool,
    /// A check has found its claim false.
    pub is_refutation: bool,
}

impl Report {
    /// A row of the table. One with an empty label goes on from the row above.
    ///
    /// Much of a report comes from files, so nothing in a row can end it or reach the terminal.
    pub fn row(&mut self, label: impl Into<String>, text: impl Display) {
        self.rows
            .push((inert(&label.into()).into(), inert(&text.to_string()).into()));
    }

    /// A key of the JSON object.
    pub fn key(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }

    /// A key whose value is too large to make unless JSON is printed.
    pub fn key_if_asked(
        &mut self,
        key: &'static str,
        value: impl Fn() -> Value + Send + Sync + RefUnwindSafe + UnwindSafe + 'static,
    ) {
        self.late_key = Some((key, Box::new(value)));
    }

    pub fn keys(&mut self, keys: Map<String, Value>) {
        self.json.extend(keys);
    }

    pub fn field(&mut self, field: &Field) {
        self.key("field", field.size());
        let Some(modulus) = field.modulus_text() else {
            return self.row("field", field.name());
        };
        self.row("field", format!("{} modulo {modulus}", field.name()));
        self.key("modulus", modulus);
    }

    pub fn failure(&mut self, log2_failure: Option<f64>, over: &str) {
        self.row(
            "failure",
            log2_failure.map_or("none: the claim always holds".into(), |bound| {
                format!("≤ 2^{bound}, over {over}")
            }),
        );
        self.key("log2_failure", log2_failure);
    }

    pub fn edition(&mut self, number: u64) {
        let advice = if number == 1 {
            "; --edition 3 is usually smaller"
        } else {
            ""
        };
        self.row("edition", format!("{number}{advice}"));
        self.key("edition", number);
    }

    /// A warning that is printed with the report. Where standard error carries the JSON, it goes into that.
    pub fn warning(&mut self, message: impl Display) {
        self.warnings.push(message.to_string());
    }

    pub fn wrote(&mut self, paths: &[PathBuf]) {
        let names: Vec<String> = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        names.iter().for_each(|name| self.row("wrote", name));
        if !names.is_empty() {
            self.key("files", names);
        }
    }

    /// The labels and texts of the table.
    pub fn rows(&self) -> &[(String, String)] {
        &self.rows
    }

    pub fn to_json(&self) -> String {
        let mut json = self.json.clone();
        json.extend(
            self.late_key
                .iter()
                .map(|(key, value)| (key.to_string(), value())),
        );
        inert_json(&json.into()).to_string()
    }

    pub fn to_table(&self) -> String {
        let width = self
            .rows
            .iter()
            .map(|(label, _)| label.chars().count())
            .max()
            .unwrap_or(0);
        let line = |(label, text): &(String, String)| {
            format!("{label:width$}  {text}").trim_end().to_string() + "\n"
        };
        [self.preface.clone()]
            .into_iter()
            .chain(self.rows.iter().map(line))
            .collect()
    }

    pub fn print(&mut self, as_json: bool) -> Result<()> {
        if as_json && self.yields_stdout && !self.warnings.is_empty() {
            self.key("warnings", self.warnings.clone());
        } else {
            self.warnings.iter().for_each(warn);
        }
        let text = if as_json {
            self.to_json() + "\n"
        } else {
            self.to_table()
        };

        let mut sink: Box<dyn Write> = if self.yields_stdout {
            Box::new(io::stderr())
        } else {
            Box::new(io::stdout())
        };
        sink.write_all(text.as_bytes())
            .and_then(|()| sink.flush())
            .map_err(|error| Error::from(error).at(STANDARD_OUTPUT))
    }
}

/// Something that the user should know, though the command goes on.
pub fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {}", inert(&message.to_string()));
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// An aligned table. The columns of `figures` are flush right, and the others flush left.
pub fn columns(
    header: &[&str],
    figures: Range<usize>,
    body: impl Iterator<Item = Vec<String>>,
) -> String {
    let header = header.iter().map(|&name| name.into()).collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(body).collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let cell = |(column, text): (usize, &String)| match figures.contains(&column) {
        true => format!("{text:>0$}", width(column)),
        false => format!("{text:0$}", width(column)),
    };
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(cell)
            .collect::<Vec<_>>()
            .join("  ")
            .trim_end()
            .to_string()
            + "\n"
    };
    rows.iter().map(line).collect()
}

/// `name value, name value, …` for the parameters of a plan.
pub fn listed(parameters: &Map<String, Value>) -> String {
    let plain = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), String::from)
    };
    parameters
        .iter()
        .map(|(name, value)| format!("{name} {}", plain(value)))
        .collect::<Vec<_>>()
        .join(", ")
}
