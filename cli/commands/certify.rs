//! `certify`.

use std::{path::Path, sync::Arc};

use clap::Args;
use lincirc_compiler::{Certificate, CertifyOptions, PlanFile, checks::Coverage};
use lincirc_formats::{Netlist, Opened, Outline, ReadOptions, Result};
use serde_json::Value;

use super::findings::{Verdicts, conclude};
use crate::{arguments::EffortOption, files::Source, progress, report::Report, values};

#[derive(Args)]
#[command(mut_arg("file", |file| file.help("A plan, a netlist or a sidecar; - for standard input")))]
pub struct Certify {
    #[command(flatten)]
    source: Source,
    /// Use the exact recursion, whose time grows with the square of the codes' length
    #[arg(long)]
    exact: bool,
    /// The secret key that the netlist holds
    #[arg(long, value_name = "@FILE")]
    key: Option<String>,
    #[command(flatten)]
    effort: EffortOption,
}

/// What is certified.
pub enum Subject {
    Plan(Value),
    Netlist(Arc<Netlist>),
    /// Of an export that cannot be read.
    Sidecar(Box<Outline>),
}

impl Certify {
    pub fn run(self) -> Result<Report> {
        let subject = self.subject().map_err(|error| self.source.blame(error))?;
        let mut options = CertifyOptions::default();
        options.exact = self.exact;
        options.effort = self.effort.get();
        if let (Some(key), Subject::Netlist(netlist)) = (&self.key, &subject) {
            // A plan that does not hold is reported below.
            if let Ok(file) = PlanFile::of_netlist(netlist) {
                options.key =
                    Some(values::parse(key, &file.plan().key_type(file.options().seed))?.value);
            }
        }

        subject
            .certify(&options)
            .map_err(|error| self.source.blame(error))
    }

    fn subject(&self) -> Result<Subject> {
        let json = match self.source.open()? {
            Opened::Netlist(loaded) => return Ok(Subject::Netlist(loaded.netlist.into())),
            Opened::Json(json) => json,
        };
        let Some(outline) = Outline::of_sidecar(&json)? else {
            return Ok(Subject::Plan(json));
        };
        let is_readable = json["netlist_format"]
            .as_str()
            .is_some_and(|format| format.starts_with("bristol"));
        let beside = self.source.file.with_extension("");
        if is_readable && is_sidecar_of(&self.source.file, &beside) {
            return Ok(Subject::Netlist(
                Netlist::load(&beside, &ReadOptions::default())?.into(),
            ));
        }
        Ok(Subject::Sidecar(outline.into()))
    }
}

impl Subject {
    pub fn certify(&self, options: &CertifyOptions) -> Result<Report> {
        let work = || match self {
            Self::Plan(json) => Certificate::of_json(json, options),
            Self::Netlist(netlist) => Certificate::of_netlist(netlist, options),
            Self::Sidecar(outline) => Certificate::of_outline(outline, options),
        };
        let certificate = if options.exact {
            progress::follow("certifying", &options.progress, work)
        } else {
            progress::spin("certifying", work)
        };
        let mut report = self.report(&certificate?);
        report.key("exact", options.exact);
        Ok(report)
    }

    fn report(&self, certificate: &Certificate) -> Report {
        let mut report = Report::default();
        if let Some(file) = certificate.plan.as_ref().filter(|_| certificate.holds()) {
            report.claim(&match self {
                Subject::Plan(_) => file.plan().outline(&file.options()),
                Subject::Netlist(netlist) => Outline::from(&**netlist),
                Subject::Sidecar(outline) => Outline::clone(outline),
            });
            report.field(file.plan().field());
        }

        let gates = certificate
            .findings
            .iter()
            .find(|finding| finding.check == "gates");
        let comparison = gates.map(|finding| {
            if finding.coverage == Coverage::Exhaustive {
                "exact"
            } else {
                "sampled"
            }
        });
        let exhaustive = match self {
            Subject::Plan(_) => "the plan holds",
            Subject::Netlist(_) => {
                "the plan holds, and the netlist computes it: the comparison is exact"
            }
            Subject::Sidecar(_) => "the plan holds; only the sidecar was read, and no gate",
        };
        let sampled = "the plan holds, and the netlist agrees with it: the comparison is sampled, which is no proof";
        conclude(
            &mut report,
            &certificate.findings,
            &Verdicts {
                refuted: "not certified",
                exhaustive,
                sampled,
            },
        );
        report.key("comparison", comparison);

        report.key("log2_failure", certificate.log2_failure);
        report
    }
}

fn is_sidecar_of(sidecar: &Path, netlist: &Path) -> bool {
    sidecar
        .extension()
        .is_some_and(|extension| extension == "json")
        && netlist.is_file()
}
