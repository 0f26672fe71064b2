//! `compare`.

mod plot;
mod uses;

use clap::{Args, Subcommand};
use lincirc_compiler::{BuildOptions, Choice, Edition, Objective, Request};
use lincirc_formats::{Claim, ErrorKind, Result};
use serde_json::{Value, json};

use super::{
    build::KeyChoice,
    shapes::{self, RequestOptions, Shape},
};
use crate::{
    files::{ViewDestination, Views},
    progress,
    report::{Report, columns, grouped},
};

#[derive(Subcommand)]
pub enum Compare {
    /// For a t-wise independent hash
    Hash(Comparing<shapes::Hash>),
    /// For a t-LUOF
    Luof(Comparing<shapes::Luof>),
    /// For the encoder of a code
    Code(Comparing<shapes::Code>),
    /// For an additive code of a given block distance
    BaseCode(Comparing<shapes::BaseCode>),
}

impl Compare {
    pub fn run(self) -> Result<Report> {
        match self {
            Self::Hash(command) => command.run(),
            Self::Luof(command) => command.run(),
            Self::Code(command) => command.run(),
            Self::BaseCode(command) => command.run(),
        }
    }
}

#[derive(Args)]
#[command(mut_arg("edition", |edition| edition.help("The planner: 1, 2, 3 or latest [default: LINCIRC_EDITION, or else latest]")))]
#[command(mut_arg("key", |key| key.help("input: a universal circuit with a key port. seeded: a public key from the seed")))]
pub struct Comparing<S: Shape> {
    #[command(flatten)]
    shape: S,
    #[command(flatten)]
    destination: ViewDestination,
    #[command(flatten)]
    options: RequestOptions,
}

impl<S: Shape> Comparing<S> {
    fn run(&self) -> Result<Report> {
        self.destination.view()?;
        if matches!(self.options.key()?, KeyChoice::File(_)) {
            return Err(ErrorKind::Parameter
                .error("a key fits only one plan", "choose input or seeded")
                .at("--key"));
        }
        let generator = &self.options.generator;
        let request = self.options.request(&self.shape)?;
        let edition = generator.edition(&request)?.unwrap_or(Edition::LATEST);
        let options = BuildOptions::default().seed(generator.seed()?.unwrap_or_default());
        let views = progress::spin("comparing", || {
            comparison(
                &request.edition(edition),
                &options,
                generator.names_edition(),
            )
        });
        self.destination.deliver(views?)
    }
}

struct Point<'a> {
    choice: &'a Choice,
    /// Each option's name, and its value if it takes one.
    settings: Vec<(&'static str, Option<Value>)>,
    suits: Vec<&'static str>,
}

impl Point<'_> {
    fn flags(&self) -> Vec<String> {
        let words = |(name, value): &(&str, Option<Value>)| {
            let value = value.as_ref().map(|value| {
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), String::from)
            });
            [format!("--{name}")].into_iter().chain(value)
        };
        self.settings.iter().flat_map(words).collect()
    }

    fn counts(&self) -> [u64; 5] {
        let choice = self.choice;
        [
            choice.mults,
            choice.gates,
            choice.depth,
            choice.mult_depth,
            choice.key_width,
        ]
    }

    fn to_json(&self) -> Value {
        let plan = &self.choice.plan;
        let keyword = |(name, value): &(&str, Option<Value>)| {
            (name.replace('-', "_"), value.clone().unwrap_or(true.into()))
        };
        let mut json = json!({
            "flags": self.flags(),
            "options": Value::Object(self.settings.iter().map(keyword).collect()),
            "method": plan.method().to_string(),
            "log2_failure": plan.log2_failure(),
            "estimated": self.choice.is_estimate,
            "suits": self.suits,
        });
        for (key, count) in COUNTS.into_iter().zip(self.counts()) {
            json[key] = count.into();
        }
        json
    }
}

const COUNTS: [&str; 5] = ["mults", "gates", "depth", "mult_depth", "key_width"];

fn settings(choice: &Choice, names_edition: bool) -> Vec<(&'static str, Option<Value>)> {
    let objective = choice.objective.map(|objective| match objective {
        Objective::Weighted(weight) => ("mult-cost", Some(weight.into())),
        _ => ("minimize", Some(objective.to_string().into())),
    });
    let all = [
        (!names_edition).then(|| ("edition", Some(choice.plan.edition().number().into()))),
        choice
            .method
            .map(|method| ("method", Some(method.to_string().into()))),
        objective,
        choice.any_degree.then_some(("any-degree", None)),
        choice
            .max_depth
            .map(|depth| ("max-depth", Some(depth.into()))),
    ];
    all.into_iter().flatten().collect()
}

/// Unless the user `names_edition`, each plan's flags do.
pub fn comparison(request: &Request, options: &BuildOptions, names_edition: bool) -> Result<Views> {
    let choices = request.compare(options)?;
    let point = |(choice, suits)| Point {
        choice,
        settings: settings(choice, names_edition),
        suits,
    };
    let points: Vec<Point<'_>> = choices
        .iter()
        .zip(uses::suited(&choices))
        .map(point)
        .collect();
    let mut report = Report::default();
    report.key("edition", request.chosen_edition().number());
    report.key(
        "points",
        points.iter().map(Point::to_json).collect::<Vec<_>>(),
    );
    report.preface = table(&points);
    Ok(Views {
        report,
        csv: csv(&points),
        svg: plot::svg(&points)?,
    })
}

fn table(points: &[Point<'_>]) -> String {
    let cells = |point: &Point<'_>| {
        let plan = &point.choice.plan;
        let mark = if point.choice.is_estimate { "*" } else { "" };
        let failure = plan
            .log2_failure()
            .map_or("none".into(), |bound| format!("2^{bound}"));
        let words = [failure, point.flags().join(" "), point.suits.join(", ")];
        [format!("{}{mark}", plan.method())]
            .into_iter()
            .chain(point.counts().map(grouped))
            .chain(words)
            .collect()
    };
    let header = [
        "method",
        "mults",
        "gates",
        "depth",
        "mult depth",
        "key",
        "failure",
        "add these flags",
        "suits",
    ];
    let mut text = columns(&header, 1..7, points.iter().map(cells));
    if points.iter().any(|point| point.choice.is_estimate) {
        text += "* estimated by formula, and not built\n";
    }
    let is_one_member = |point: &Point<'_>| {
        point.choice.key_width == 0
            && matches!(
                point.choice.plan.claim(),
                Claim::Hash { .. } | Claim::Luof { .. }
            )
    };
    if points.iter().any(is_one_member) {
        text += "a seeded key picks one member of the family, which claims nothing: the failure is the family's\n";
    }
    text
}

fn csv(points: &[Point<'_>]) -> String {
    let line = |point: &Point<'_>| {
        let plan = &point.choice.plan;
        let counts = point.counts().map(|count| count.to_string()).join(",");
        let failure = plan
            .log2_failure()
            .map(|bound| bound.to_string())
            .unwrap_or_default();
        let (suits, flags) = (point.suits.join("; "), point.flags().join(" "));
        format!(
            "{},{counts},{failure},{},{suits},{flags}\n",
            plan.method(),
            point.choice.is_estimate
        )
    };
    format!(
        "method,{},log2_failure,estimated,suits,flags\n",
        COUNTS.join(",")
    ) + &points.iter().map(line).collect::<String>()
}
