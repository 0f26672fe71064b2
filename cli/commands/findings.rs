//! The findings of `verify`, `equiv` and `certify` in a report.

use lincirc_compiler::checks::{Coverage, Finding};
use lincirc_formats::PortType;
use serde_json::{Map, Value, json};

use crate::{report::Report, values};

/// The last row of a report, for each outcome.
pub struct Verdicts {
    pub refuted: &'static str,
    pub exhaustive: &'static str,
    pub sampled: &'static str,
}

pub fn conclude(report: &mut Report, findings: &[Finding], verdicts: &Verdicts) {
    let entries: Vec<Value> = findings
        .iter()
        .map(|finding| add_finding(report, finding))
        .collect();
    let holds = findings.iter().all(|finding| finding.holds);
    let is_exhaustive = findings
        .iter()
        .all(|finding| finding.coverage == Coverage::Exhaustive);
    let verdict = match (holds, is_exhaustive) {
        (false, _) => verdicts.refuted,
        (true, true) => verdicts.exhaustive,
        (true, false) => verdicts.sampled,
    };
    report.row("result", verdict);
    report.key("holds", holds);
    report.key("exhaustive", is_exhaustive);
    report.key("checks", entries);
    report.is_refutation = !holds;
}

/// Adds its rows, and returns its JSON.
fn add_finding(report: &mut Report, finding: &Finding) -> Value {
    let Finding {
        check,
        holds,
        detail,
        value,
        ..
    } = finding;
    let coverage = if finding.coverage == Coverage::Exhaustive {
        "exhaustive"
    } else {
        "sampled"
    };
    let outcome = if *holds {
        format!("holds ({coverage})")
    } else {
        "FALSE".into()
    };
    report.row(check, format!("{outcome}: {detail}"));

    let mut witness = Map::new();
    for exhibit in &finding.witness {
        let kind = PortType::new(&exhibit.field, exhibit.value.len());
        report.row(
            "  witness",
            format!("{}={}", exhibit.name, kind.show(&exhibit.value)),
        );
        witness.insert(
            exhibit.name.clone(),
            values::to_json(&exhibit.field, &kind, &exhibit.value),
        );
    }
    let witness = (!holds).then_some(witness);
    json!({"check": check, "holds": holds, "coverage": coverage, "detail": detail, "value": value, "witness": witness})
}
