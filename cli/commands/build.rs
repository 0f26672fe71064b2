//! `build`, and the step from a plan to files that the generators share with it.

use std::path::{Path, PathBuf};

use clap::Args;
use lincirc_compiler::{BuildOptions, KeySource, Plan, PlanFile};
use lincirc_formats::{ErrorKind, Field, Opened, Outline, Result};
use lincirc_runtime::Seed;

use crate::{
    files::{Destination, Source},
    progress,
    report::{Report, measure, stats_json, summary, warn},
    values,
};

/// The value of `--key`.
#[derive(Clone, Copy, PartialEq)]
pub enum KeyChoice<'a> {
    Input,
    Seeded,
    /// With its `@`.
    File(&'a str),
}

impl<'a> KeyChoice<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "input" => Ok(Self::Input),
            "seeded" => Ok(Self::Seeded),
            _ if text.starts_with('@') => Ok(Self::File(text)),
            _ => Err(ErrorKind::Parameter
                .error(
                    "this is no source of a key",
                    "choose input, seeded or @FILE",
                )
                .at("--key")),
        }
    }

    fn source(self, plan: &Plan, seed: Seed) -> Result<KeySource> {
        Ok(match self {
            Self::Input => KeySource::Input,
            Self::Seeded => KeySource::Seeded,
            Self::File(text) => {
                let given = values::parse(text, &plan.key_type(seed))?;
                if given.is_key_file {
                    KeySource::Secret(given.value)
                } else {
                    KeySource::Chosen(given.value)
                }
            }
        })
    }
}

/// What to make of a plan.
pub struct Job<'a> {
    pub key: KeyChoice<'a>,
    /// Where the encoder of a code's dual goes.
    pub dual: Option<&'a Path>,
    pub destination: &'a Destination,
}

impl Job<'_> {
    /// Refuses before the work what would be refused after it.
    pub fn check(&self, field: &Field) -> Result<()> {
        if !self.destination.wants_plan() {
            return self.destination.check(field, self.dual);
        }
        let refuse = |cause: &str, flag: &str| {
            Err(ErrorKind::Parameter
                .error(cause, format!("pass {flag} to `lincirc build`"))
                .at(flag))
        };
        match (self.key, self.dual) {
            (KeyChoice::File(_), _) => refuse("a plan never holds a secret key", "--key"),
            (_, Some(_)) => refuse("one plan is for both a code and its dual", "--dual"),
            _ => Ok(()),
        }
    }

    pub fn run(&self, plan: &Plan, seed: Seed) -> Result<Report> {
        let options = BuildOptions::default()
            .seed(seed)
            .key(self.key.source(plan, seed)?);
        if self.destination.wants_plan() {
            return self
                .destination
                .deliver_plan(&PlanFile::new(plan, &options));
        }
        let (netlist, dual) =
            progress::follow("building", &options.progress, || match self.dual {
                Some(_) => plan
                    .build_with_dual(&options)
                    .map(|(code, dual)| (code, Some(dual))),
                None => plan.build(&options).map(|netlist| (netlist, None)),
            })?;

        let mut report = Report::of_netlist(&netlist)?;
        report.limits_of_codes(plan);
        if let Some(dual) = &dual {
            let stats = measure(dual)?;
            report.row("dual encoder", summary(&stats));
            report.key("dual", stats_json(dual, &stats));
        }
        self.destination
            .save(&netlist, dual.as_ref().zip(self.dual), &mut report)?;
        Ok(report)
    }
}

#[derive(Args)]
#[command(mut_arg("file", |file| file.help("A plan, or a netlist or sidecar that carries one; - for standard input")))]
pub struct Build {
    #[command(flatten)]
    source: Source,
    /// input: a key port. seeded: a public key from the seed. @FILE: this secret key [default: as the plan says]
    #[arg(long, value_name = "SOURCE")]
    key: Option<String>,
    /// For a code, write the encoder of its dual here
    #[arg(long, value_name = "FILE")]
    dual: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Build {
    pub fn run(self) -> Result<Report> {
        let given_key = self.key.as_deref().map(KeyChoice::parse).transpose()?;
        let file = self.plan().map_err(|error| self.source.blame(error))?;
        let stored = file.options();
        let stored_key = if matches!(stored.key, KeySource::Seeded) {
            KeyChoice::Seeded
        } else {
            KeyChoice::Input
        };
        let job = Job {
            key: given_key.unwrap_or(stored_key),
            dual: self.dual.as_deref(),
            destination: &self.destination,
        };
        job.check(file.plan().field())?;
        job.run(file.plan(), stored.seed)
    }

    fn plan(&self) -> Result<PlanFile> {
        let outline = match self.source.open()? {
            Opened::Netlist(loaded) => Outline::from(&loaded.netlist),
            Opened::Json(json) => match Outline::of_sidecar(&json)? {
                Some(outline) => outline,
                None => return PlanFile::from_json(&json),
            },
        };
        if outline.metadata.holds_secret && self.key.is_none() {
            warn(
                "a plan holds no secret key, so this circuit has a key port; pass --key @FILE to bind it again",
            );
        }
        PlanFile::of_outline(&outline)
    }
}
