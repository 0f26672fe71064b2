//! Finds a port's value in the report of an evaluation, as rows or as JSON.

use serde_json::Value;

use crate::{Error, ErrorKind, Result, text::excerpt};

/// The name and the value in a row such as `y  0x1f`.
fn row(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.rsplit_once("  ")?;
    let is_value = value.starts_with(|c: char| c.is_ascii_digit())
        && value
            .chars()
            .all(|c| c.is_ascii_hexdigit() || "x,".contains(c));
    is_value.then_some((name.trim_end(), value))
}

/// Whether a file that begins with this line may be a report.
pub(super) fn may_start(line: &str) -> bool {
    let is_json = line
        .strip_prefix('{')
        .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with('"'));
    let is_named = |(name, _): (&str, &str)| !name.starts_with(|c: char| c.is_ascii_digit());
    is_json || row(line).is_some_and(is_named)
}

/// The outputs of a report, by name.
pub(super) struct Outputs(Vec<(String, String)>);

impl Outputs {
    /// None are found in a text that is no report.
    pub(super) fn of(text: &str) -> Self {
        let Ok(json) = serde_json::from_str::<Value>(text) else {
            let names_a_file = |line: &&str| line.starts_with("wrote  ") && row(line).is_none();
            let lines = text.lines().filter(|line| !names_a_file(line));
            let rows: Option<Vec<(&str, &str)>> = lines.map(row).collect();
            let owned = |(name, value): (&str, &str)| (name.into(), value.into());
            return Self(rows.unwrap_or_default().into_iter().map(owned).collect());
        };
        let outputs = json["outputs"].as_object().into_iter().flatten();
        Self(
            outputs
                .map(|(name, value)| (name.clone(), value.to_string()))
                .collect(),
        )
    }

    /// The only output, or else the one that has the port's name.
    pub(super) fn value_for(&self, port: Option<&str>) -> Option<&str> {
        let is_meant = |name: &str| self.0.len() == 1 || Some(name) == port;
        let (_, value) = self.0.iter().find(|(name, _)| is_meant(name))?;
        Some(value)
    }

    /// For a file that is no table either: a better error, if it has several outputs.
    pub(super) fn explain<T>(&self, error: Error) -> Result<T> {
        let [(first, _), (second, _), ..] = &self.0[..] else {
            return Err(error);
        };
        let cause = format!(
            "the file has several values, such as `{}` and `{}`, and none has the port's name",
            excerpt(first),
            excerpt(second)
        );
        Err(ErrorKind::Value.error(cause, "keep only the one that is meant"))
    }
}
