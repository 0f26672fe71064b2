//! `build`, and the step from a plan to files that the generators share with it.

use std::path::{Path, PathBuf};

use clap::Args;
use lincirc_compiler::{BuildOptions, KeySource, Plan, PlanFile};
use lincirc_formats::{ErrorKind, Field, Netlist, Opened, Outline, Port, Result, Vector};
use lincirc_runtime::{Entropy, Randomness, Seed, evaluate};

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

/// The circuits that a code has beside its encoder.
#[derive(Args, Default)]
pub struct Companions {
    /// Write the encoder of the dual code here
    #[arg(long, value_name = "FILE")]
    dual: Option<PathBuf>,
    /// Write the circuit from a word, and the key, to its syndrome here
    #[arg(long, value_name = "FILE")]
    syndrome: Option<PathBuf>,
}

impl Companions {
    /// Each with its flag.
    fn files(&self) -> Vec<(&'static str, &Path)> {
        let all = [("--dual", &self.dual), ("--syndrome", &self.syndrome)];
        all.into_iter()
            .filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
            .collect()
    }
}

/// What to make of a plan.
pub struct Job<'a> {
    pub key: KeyChoice<'a>,
    pub companions: &'a Companions,
    pub destination: &'a Destination,
    /// Of the netlist that carried the plan.
    pub carrier: Option<Sample>,
}

/// What a netlist gives on one random input.
pub struct Sample {
    field: Field,
    ports: Vec<Port>,
    inputs: Vec<Vector>,
    outputs: Vec<Vector>,
}

impl Sample {
    fn of(netlist: &Netlist) -> Result<Self> {
        let mut random = Randomness::new(Seed::default(), "sample");
        let uniform = |port: &Port| random.uniform(netlist.field(), port.width);
        let inputs: Vec<Vector> = netlist.inputs().iter().map(uniform).collect();
        Ok(Self {
            field: netlist.field().clone(),
            ports: netlist.inputs().to_vec(),
            outputs: evaluate(netlist, &inputs)?,
            inputs,
        })
    }

    fn fits(&self, netlist: &Netlist) -> bool {
        let value =
            |port: &Port| Some(self.inputs[self.ports.iter().position(|own| own == port)?].clone());
        let inputs: Option<Vec<Vector>> = netlist.inputs().iter().map(value).collect();
        let outputs = inputs.and_then(|inputs| evaluate(netlist, &inputs).ok());
        self.field == *netlist.field() && outputs.as_ref() == Some(&self.outputs)
    }
}

impl Job<'_> {
    /// Refuses before the work what would be refused after it.
    pub fn check(&self, field: &Field) -> Result<()> {
        if !self.destination.wants_plan() {
            return self.destination.check(field, &self.companions.files());
        }
        let refuse = |cause: &str, flag: &str| {
            Err(ErrorKind::Parameter
                .error(cause, format!("pass {flag} to `lincirc build`"))
                .at(flag))
        };
        match (self.key, self.companions.files().first()) {
            (KeyChoice::File(_), _) => refuse("a plan never holds a secret key", "--key"),
            (_, Some(&("--dual", _))) => {
                refuse("one plan is for both a code and its dual", "--dual")
            }
            (_, Some((flag, _))) => refuse("one plan is for both a code and its syndromes", flag),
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
        let build_syndrome = |_| progress::spin("building", || plan.build_syndrome(&options));
        let syndrome = self
            .companions
            .syndrome
            .as_ref()
            .map(build_syndrome)
            .transpose()?;
        let (netlist, dual) = progress::follow("building", &options.progress, || {
            match self.companions.dual {
                Some(_) => plan
                    .build_with_dual(&options)
                    .map(|(code, dual)| (code, Some(dual))),
                None => plan.build(&options).map(|netlist| (netlist, None)),
            }
        })?;

        let is_built = |carrier: &Sample| {
            [&netlist]
                .into_iter()
                .chain(&dual)
                .any(|built| carrier.fits(built))
        };
        if !self.carrier.as_ref().is_none_or(is_built) {
            warn(
                "the plan builds another function than the netlist that carried it, which may be a dual, or transposed or lowered",
            );
        }
        let mut report = Report::of_netlist(&netlist)?;
        report.limits_of_codes(plan);
        let mut also = Vec::new();
        for (label, key, built, path) in [
            ("dual encoder", "dual", &dual, &self.companions.dual),
            ("syndrome", "syndrome", &syndrome, &self.companions.syndrome),
        ] {
            if let (Some(built), Some(path)) = (built, path) {
                let stats = measure(built)?;
                report.row(label, summary(&stats));
                report.key(key, stats_json(built, &stats));
                also.push((built, path.as_path()));
            }
        }
        self.destination.save(&netlist, &also, &mut report)?;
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
    #[command(flatten)]
    companions: Companions,
    #[command(flatten)]
    destination: Destination,
}

impl Build {
    pub fn run(self) -> Result<Report> {
        let given_key = self.key.as_deref().map(KeyChoice::parse).transpose()?;
        let (file, carrier) = self.plan().map_err(|error| self.source.blame(error))?;
        let stored = file.options();
        let stored_key = if matches!(stored.key, KeySource::Seeded) {
            KeyChoice::Seeded
        } else {
            KeyChoice::Input
        };
        let job = Job {
            key: given_key.unwrap_or(stored_key),
            companions: &self.companions,
            destination: &self.destination,
            carrier,
        };
        job.check(file.plan().field())?;
        job.run(file.plan(), stored.seed)
    }

    fn plan(&self) -> Result<(PlanFile, Option<Sample>)> {
        let mut carrier = None;
        let outline = match self.source.open()? {
            Opened::Netlist(loaded) => {
                // Under another key it is meant to differ.
                if self.key.is_none() && !loaded.netlist.metadata().holds_secret {
                    carrier = Some(Sample::of(&loaded.netlist)?);
                }
                Outline::from(&loaded.netlist)
            }
            Opened::Json(json) => match Outline::of_sidecar(&json)? {
                Some(outline) => outline,
                None => return Ok((PlanFile::from_json(&json)?, None)),
            },
        };
        if outline.metadata.holds_secret && self.key.is_none() {
            warn(
                "a plan holds no secret key, so this circuit has a key port; pass --key @FILE to bind it again",
            );
        }
        Ok((PlanFile::of_outline(&outline)?, carrier))
    }
}
