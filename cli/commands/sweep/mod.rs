//! `sweep`: size and depth against length, for each method.

mod plot;
mod table;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lincirc_compiler::{BuildOptions, Method, Request};
use lincirc_formats::{Access, Error, ErrorKind, Result};
use lincirc_runtime::Stats;
use serde_json::{Value, json};

use crate::{
    arguments::{GeneratorOptions, count},
    files, progress,
    report::Report,
};

#[derive(Clone, Copy, ValueEnum)]
enum Family {
    /// n inputs and n outputs
    Hash,
    /// n inputs and n outputs
    Luof,
    /// Dimension n and length 2n
    Code,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Table,
    Csv,
    Svg,
}

#[derive(Args)]
#[command(mut_arg("method", |method| method.help("Show only this method. auto shows all")))]
pub struct Sweep {
    /// The family
    family: Family,
    /// The independence [default: 2 for a hash, and otherwise 1]
    #[arg(short, long = "independence", value_name = "T")]
    t: Option<usize>,
    /// The first length. Each next one is four times as long
    #[arg(long, value_name = "N", default_value = "16", value_parser = count)]
    from: usize,
    /// The last length
    #[arg(long, value_name = "N", default_value = "2^20", value_parser = count)]
    to: usize,
    /// Exactly these lengths
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = count, conflicts_with_all = ["from", "to"])]
    lengths: Vec<usize>,
    /// Build and count circuits of up to this many gates. Larger ones come from formulas, and are marked
    #[arg(long, value_name = "GATES", default_value = "5e6", value_parser = count)]
    build_limit: usize,
    /// Write it here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form, if the extension (.csv, .svg) does not name it
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Form>,
    #[command(flatten)]
    generator: GeneratorOptions,
}

struct Point {
    method: Method,
    length: usize,
    mults: u64,
    gates: u64,
    depth: u64,
    /// By the objective.
    cost: u64,
    is_estimate: bool,
}

impl Sweep {
    pub fn run(self) -> Result<Report> {
        let t = self.t.unwrap_or(if matches!(self.family, Family::Hash) {
            2
        } else {
            1
        });
        let form = self.form()?;
        let points = progress::spin("sweeping", || self.points(t))?;
        let mut report = Report::default();
        let entry = |point: &Point| {
            let Point {
                length,
                mults,
                gates,
                depth,
                is_estimate,
                ..
            } = point;
            json!({"method": point.method.to_string(), "length": length, "mults": mults, "gates": gates, "depth": depth, "estimated": is_estimate})
        };
        let edition = self
            .generator
            .apply(Request::luof(1, 1, 1))?
            .chosen_edition();
        report.key("edition", edition.number());
        report.key("points", points.iter().map(entry).collect::<Vec<Value>>());
        let text = match form {
            Form::Table => format!("{}edition {edition}\n", table::aligned(&points)),
            Form::Csv => table::csv(&points),
            Form::Svg => plot::svg(&points, &self.title(t)?)?,
        };
        match &self.output {
            Some(path) => files::write(path, Access::Public, &mut report, |sink| {
                Ok(sink.write_all(text.as_bytes())?)
            })?,
            None => report.preface = text,
        }
        Ok(report)
    }

    fn form(&self) -> Result<Form> {
        let extension = self
            .output
            .as_ref()
            .and_then(|path| path.extension()?.to_str())
            .filter(|&extension| extension != "txt");
        self.format
            .map_or_else(|| Form::from_str(extension.unwrap_or("table"), true), Ok)
            .map_err(|_| {
                Error::new(ErrorKind::Parameter, "the extension names no form")
                    .with_remedy("use .txt, .csv or .svg, or --format")
                    .at("-o")
            })
    }

    fn title(&self, t: usize) -> Result<String> {
        let family = match self.family {
            Family::Hash => format!("{t}-wise independent hash"),
            Family::Luof => format!("{t}-LUOF"),
            Family::Code => format!("Rate-1/2 code on a {t}-LUOF"),
        };
        Ok(format!(
            "{family} over {}, failure at most 2^-{}",
            self.generator.field.get()?.name(),
            self.generator.security()
        ))
    }

    fn points(&self, t: usize) -> Result<Vec<Point>> {
        let generator = &self.generator;
        let mut lengths = self.lengths.clone();
        if lengths.is_empty() {
            let steps = std::iter::successors(Some(self.from), |&length| {
                length.checked_mul(4).filter(|_| length > 0)
            });
            lengths.extend(
                steps
                    .take_while(|&length| length < self.to)
                    .chain((self.from <= self.to).then_some(self.to)),
            );
        }
        lengths.sort_unstable();
        lengths.dedup();
        let mut points = Vec::new();
        let mut refusal =
            Error::new(ErrorKind::Parameter, "--from is above --to").with_remedy("swap them");
        for &method in Method::CONCRETE
            .iter()
            .filter(|&&method| generator.method == Method::Auto || generator.method == method)
        {
            for &length in &lengths {
                let request = match self.family {
                    Family::Hash => Request::hash(length, length, t),
                    Family::Luof => Request::luof(length, length, t),
                    Family::Code => Request::code(length.saturating_mul(2), length, t),
                };
                match self.point(generator.apply(request)?.method(method), length) {
                    Ok(point) => points.push(point),
                    Err(error) if error.kind() == ErrorKind::Unsupported => refusal = error,
                    Err(error) => return Err(error),
                }
            }
        }
        if points.is_empty() {
            Err(refusal)
        } else {
            Ok(points)
        }
    }

    fn point(&self, request: Request, length: usize) -> Result<Point> {
        let plan = request.plan()?;
        let is_estimate = plan.size().gates > self.build_limit as u64;
        let (mults, gates, depth) = if is_estimate {
            (plan.size().mults, plan.size().gates, plan.depth())
        } else {
            let stats = Stats::of(&plan.build(
                &BuildOptions::default().seed(self.generator.seed()?.unwrap_or_default()),
            )?);
            (stats.mults, stats.gates, stats.depth)
        };
        Ok(Point {
            method: plan.method(),
            length,
            mults,
            gates,
            depth,
            cost: self.generator.minimize.objective.cost(gates, mults),
            is_estimate,
        })
    }
}

/// The points of each method.
fn series(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.chunk_by(|a, b| a.method == b.method)
}
