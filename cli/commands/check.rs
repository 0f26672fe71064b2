//! `verify` and `equiv`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lincirc_compiler::checks::{self, CheckOptions};
use lincirc_formats::{Claim, ErrorKind, KEY_PORT, Netlist, Port, Result, Statement};

use super::findings::{Verdicts, conclude};
use crate::{
    arguments::{self, EffortOption},
    files::Source,
    progress,
    report::Report,
    values::{self, Ports},
};

#[derive(Args)]
struct Sampling {
    #[command(flatten)]
    effort: EffortOption,
    /// The seed of the samples [default: 0]
    #[arg(long)]
    seed: Option<String>,
}

impl Sampling {
    fn options(&self) -> Result<CheckOptions> {
        let mut options = CheckOptions::default();
        options.effort = self.effort.get();
        options.seed = arguments::seed(self.seed.as_deref())?.unwrap_or_default();
        Ok(options)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Hash,
    Luof,
    Code,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    source: Source,
    /// Also check that this netlist encodes the dual code
    #[arg(long, value_name = "FILE")]
    dual: Option<PathBuf>,
    /// Test this kind of claim, in place of the netlist's own
    #[arg(long, value_enum, value_name = "KIND")]
    claim: Option<Kind>,
    /// Test this independence, in place of the claim's own
    #[arg(short, long = "independence", value_name = "T")]
    t: Option<usize>,
    /// Test this distance, in place of the claim's own
    #[arg(long, value_name = "D", value_parser = arguments::positive_count)]
    distance: Option<usize>,
    /// Check a universal code under this key, in place of a sampled one
    #[arg(long, value_name = "@FILE")]
    key: Option<String>,
    #[command(flatten)]
    sampling: Sampling,
}

impl Verify {
    fn claim(&self, netlist: &Netlist) -> Result<Claim> {
        let mut claim = match (self.claim, netlist.metadata().claim.clone()) {
            (Some(Kind::Hash), _) => Claim::Hash { t: 2 },
            (Some(Kind::Luof), _) => Claim::Luof { t: 1 },
            (None, Some(claim)) | (Some(Kind::Code), Some(claim @ Claim::Code(_))) => claim,
            (None, None) if self.dual.is_none() => {
                return Err(ErrorKind::Parameter.error("the netlist makes no claim", "state one with --claim and -t; a Bristol file has its own in its sidecar, and a bound key ends it")
                    .in_file(&self.source.file));
            }
            _ if self.distance.is_none() && self.dual.is_none() => {
                return Err(ErrorKind::Parameter
                    .error(
                        "the netlist claims no distance, so there is nothing to test",
                        "state one with --distance",
                    )
                    .at("--claim"));
            }
            _ => Claim::Code(Default::default()),
        };
        let (t, distance) = match &mut claim {
            Claim::Hash { t } | Claim::Luof { t } => (Some(t), None),
            Claim::Code(code) => (Some(&mut code.t), Some(&mut code.distance)),
            Claim::BlockCode { distance, .. } => (None, Some(distance)),
            _ => (None, None),
        };
        for (option, figure, given) in [("-t", t, self.t), ("--distance", distance, self.distance)]
        {
            match (figure, given) {
                (Some(figure), Some(given)) => *figure = given,
                (None, Some(_)) => {
                    return Err(ErrorKind::Parameter
                        .error("the claim has no such figure", "leave it out")
                        .at(option));
                }
                _ => {}
            }
        }
        Ok(claim)
    }

    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        let dual = self
            .dual
            .as_ref()
            .map(|path| self.source.load_other(path))
            .transpose()?;
        let claim = self.claim(&netlist)?;
        let mut options = self.sampling.options()?;
        if let Some(text) = &self.key {
            let key = Port::find(netlist.inputs(), KEY_PORT)
                .and_then(|port| values::parse(text, &netlist.type_of(&netlist.inputs()[port])));
            options.key = Some(key.map_err(|error| error.at("--key"))?.value);
        }
        let findings = progress::spin("verifying", || {
            checks::verify(&netlist, &claim, dual.as_ref(), &options)
        });
        let mut report = Report::default();
        report.statement(&Statement::new(&claim, &netlist));
        let verdicts = Verdicts {
            refuted: "the claim is false",
            exhaustive: "the claim holds, in every case",
            sampled: "the claim holds on the samples, which is no proof",
        };
        conclude(
            &mut report,
            &findings.map_err(|error| error.in_file(&self.source.file))?,
            &verdicts,
        );
        Ok(report)
    }
}

#[derive(Args)]
pub struct Equiv {
    #[command(flatten)]
    source: Source,
    /// The netlist to compare it with
    other: PathBuf,
    #[command(flatten)]
    sampling: Sampling,
}

impl Equiv {
    pub fn run(self) -> Result<Report> {
        let first = self.source.load()?;
        let second = self.source.load_other(&self.other)?;
        let options = self.sampling.options()?;
        let finding = progress::spin("comparing", || {
            checks::equivalent(&first, &second, &options)
        })?;
        let mut report = Report::default();
        report.key("equivalent", finding.holds);
        conclude(
            &mut report,
            &[finding],
            &Verdicts {
                refuted: "they differ",
                exhaustive: "they are equivalent: this is exact",
                sampled: "they agree on the samples, which is no proof",
            },
        );
        Ok(report)
    }
}
