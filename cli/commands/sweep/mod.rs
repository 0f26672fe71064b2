//! `sweep`: size and depth against length or independence, for each method; or a protocol's against its servers.

mod plot;
mod point;
mod servers;
mod table;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lincirc_compiler::{BuildOptions, Edition, Method, Request, protocols::Threshold};
use lincirc_formats::{ErrorKind, Field, Result};
use lincirc_runtime::Stats;
use point::{Axis, Point};
use rayon::prelude::*;
use serde_json::Value;
use servers::{Route, Row, SweptProtocol};

use crate::{
    arguments::{DepthOption, GeneratorOptions, count, threshold},
    files::{self, View, ViewDestination, Views},
    progress,
    report::Report,
};

const LENGTHS: (usize, usize) = (16, 1 << 20);
const SERVERS: (usize, usize) = (256, 1 << 16);
const THRESHOLD: Threshold = Threshold::Share(0.45);
const ONE_AND: &str = "1 3\n2 1 1\n1 1\n\n2 1 0 1 2 AND\n";

#[derive(Clone, Copy, ValueEnum)]
enum Family {
    /// n inputs and n outputs
    Hash,
    /// n inputs and n outputs
    Luof,
    /// Dimension n and length 2n
    Code,
    /// The sharing among n parties
    Share,
    /// The OLE through n servers
    Ole,
    /// The protocol for a function, with n servers
    Mpc,
}

#[derive(Args)]
#[command(mut_arg("method", |method| method.help("Show only this method. auto shows all but explicit")))]
pub struct Sweep {
    /// The family
    family: Family,
    /// For mpc: the function, as a netlist [default: one AND]
    function: Option<PathBuf>,
    /// For a protocol: the corrupted servers, as a share or a count [default: 0.45]
    #[arg(long, value_name = "SHARE|COUNT", value_parser = threshold)]
    threshold: Option<Threshold>,
    /// The independence. Give several to sweep over them, at one length [default: 2 for a hash, and otherwise 1]
    #[arg(
        short,
        long = "independence",
        value_name = "T,…",
        value_delimiter = ','
    )]
    t: Vec<usize>,
    /// Allow a hash more than the optimal degree
    #[arg(long)]
    any_degree: bool,
    /// The first length. Each next one is four times as long [default: 16, or 256 servers]
    #[arg(long, value_name = "N", value_parser = count)]
    from: Option<usize>,
    /// The last length [default: 2^20, or 2^16 servers]
    #[arg(long, value_name = "N", value_parser = count)]
    to: Option<usize>,
    /// Exactly these lengths [default: 1024 in a sweep over t]
    #[arg(long, visible_alias = "servers", value_name = "N,…", value_delimiter = ',', value_parser = count, conflicts_with_all = ["from", "to"])]
    lengths: Vec<usize>,
    /// Build and count circuits of up to this many gates. Larger ones come from formulas, and are marked
    #[arg(long, value_name = "GATES", default_value = "5e6", value_parser = count)]
    build_limit: usize,
    #[command(flatten)]
    destination: ViewDestination,
    #[command(flatten)]
    generator: GeneratorOptions,
    #[command(flatten)]
    depth: DepthOption,
}

impl Sweep {
    pub fn run(self) -> Result<Report> {
        self.destination.view()?;
        self.check_options()?;
        let mut views = match self.family {
            Family::Hash | Family::Luof | Family::Code => self.of_circuits()?,
            Family::Share => self.of_protocol(&SweptProtocol::Share)?,
            Family::Ole => self.of_protocol(&SweptProtocol::Ole)?,
            Family::Mpc => {
                let function = self
                    .function
                    .as_ref()
                    .map_or_else(|| ONE_AND.parse(), |path| files::load(path, None))?;
                self.of_protocol(&SweptProtocol::Mpc(function.into()))?
            }
        };
        self.generator
            .warn_of_default_edition(&self.request(1, 1)?, &mut views.report);
        self.destination.deliver(views)
    }

    fn check_options(&self) -> Result<()> {
        let is_protocol = matches!(self.family, Family::Share | Family::Ole | Family::Mpc);
        let misplaced = [
            (
                "FUNCTION",
                self.function.is_some() && !matches!(self.family, Family::Mpc),
            ),
            ("--threshold", self.threshold.is_some() && !is_protocol),
            ("-t", !self.t.is_empty() && is_protocol),
            ("--max-depth", self.depth.is_given() && is_protocol),
            (
                "--any-degree",
                self.any_degree && !matches!(self.family, Family::Hash),
            ),
        ];
        match misplaced
            .into_iter()
            .find(|&(_, is_misplaced)| is_misplaced)
        {
            Some((option, _)) => Err(ErrorKind::Parameter
                .error("this family has no such option", "leave it out")
                .at(option)),
            None => Ok(()),
        }
    }

    /// With no field named, bundles over F_2 stand before the route by a larger field. `mpc` chooses between them itself.
    fn routes(&self, kind: &SweptProtocol, edition: Edition) -> Result<Vec<Route>> {
        let threshold = self.threshold.unwrap_or(THRESHOLD);
        let field = match kind {
            SweptProtocol::Mpc(function) => function.field().clone(),
            _ => Field::boolean(),
        };
        let asked = self.generator.for_protocol(&field, Some(threshold))?;
        if edition < Edition::Third
            || self.generator.field.given()?.is_some()
            || matches!(kind, SweptProtocol::Mpc(_))
        {
            return Ok(vec![(asked, false)]);
        }
        let over_bits = self.generator.for_protocol_over(&field, Some(threshold))?;
        Ok(vec![(over_bits, false), (asked, true)])
    }

    fn of_protocol(&self, kind: &SweptProtocol) -> Result<Views> {
        let edition = self.request(1, 1)?.chosen_edition();
        let objective = self.generator.minimize.objective()?;
        let counts = self.lengths(Axis::Servers)?;
        let routes = self.routes(kind, edition)?;
        let cases = routes
            .iter()
            .flat_map(|route| counts.iter().map(move |&servers| (route, servers)));
        let measure = |(route, servers)| Row::measure(kind, servers, route, objective);
        let mut rows = progress::spin("sweeping", || {
            those_possible(
                cases
                    .collect::<Vec<_>>()
                    .into_par_iter()
                    .with_max_len(1)
                    .map(measure)
                    .collect(),
            )
        })?;
        rows.retain(|row| !row.is_repeated());

        let mut report = Report::default();
        report.key("edition", edition.number());
        report.key(
            "points",
            rows.iter().map(Row::to_json).collect::<Vec<Value>>(),
        );
        report.preface = format!("{}edition {edition}\n", servers::aligned(&rows));
        let points: Vec<Point> = rows.iter().map(Row::point).collect();
        Ok(Views {
            report,
            csv: servers::csv(&rows),
            svg: self.plot(&points, Axis::Servers)?,
        })
    }

    fn of_circuits(&self) -> Result<Views> {
        let ts = self.independences();
        let axis = if ts.len() > 1 {
            Axis::Independence
        } else {
            Axis::Length
        };
        let lengths = self.lengths(axis)?;
        let points = progress::spin("sweeping", || self.points(&lengths, &ts))?;
        let edition = self.request(1, 1)?.chosen_edition();

        let mut report = Report::default();
        report.key("edition", edition.number());
        report.key(
            "points",
            points.iter().map(Point::to_json).collect::<Vec<Value>>(),
        );
        report.preface = format!("{}edition {edition}\n", table::aligned(&points, axis));
        Ok(Views {
            report,
            csv: table::csv(&points, axis),
            svg: self.plot(&points, axis)?,
        })
    }

    fn plot(&self, points: &[Point], axis: Axis) -> Result<String> {
        match self.destination.view()? {
            View::Svg => plot::svg(points, axis, &self.title(&points[0], axis)?),
            _ => Ok(String::new()),
        }
    }

    fn title(&self, first: &Point, axis: Axis) -> Result<String> {
        let (t, length) = match axis {
            Axis::Length | Axis::Servers => (first.t.to_string(), String::new()),
            Axis::Independence => ("t".into(), format!(", n = {}", first.length)),
        };
        let family = match self.family {
            Family::Hash => format!("{t}-wise independent hash"),
            Family::Luof => format!("{t}-LUOF"),
            Family::Code => format!("Rate-1/2 code on a {t}-LUOF"),
            Family::Share => "Sharing".into(),
            Family::Ole => "OLE".into(),
            Family::Mpc => "MPC".into(),
        };
        let field = match axis {
            Axis::Servers => "F_2, once lowered".into(),
            _ => self.generator.field.get()?.name(),
        };
        Ok(format!(
            "{family} over {field}{length}, failure at most 2^-{}",
            self.generator.security()
        ))
    }

    fn independences(&self) -> Vec<usize> {
        let default = if matches!(self.family, Family::Hash) {
            2
        } else {
            1
        };
        if self.t.is_empty() {
            vec![default]
        } else {
            in_order(self.t.clone())
        }
    }

    fn lengths(&self, axis: Axis) -> Result<Vec<usize>> {
        const LENGTH_FOR_T: usize = 1024;
        let refuse = |cause: &str, remedy: &str| Err(ErrorKind::Parameter.error(cause, remedy));
        let lengths = match (&self.lengths[..], axis, self.from.or(self.to)) {
            ([], Axis::Independence, None) => vec![LENGTH_FOR_T],
            ([], ..) => {
                let (first, last) = if axis == Axis::Servers {
                    SERVERS
                } else {
                    LENGTHS
                };
                let from = self.from.unwrap_or(first);
                let to = self.to.unwrap_or(last);
                if from > to {
                    return refuse("--from is above --to", "swap them");
                }
                let steps = std::iter::successors(Some(from), |&length| {
                    length.checked_mul(4).filter(|_| length > 0)
                });
                steps
                    .take_while(|&length| length < to)
                    .chain([to])
                    .collect()
            }
            (lengths, ..) => in_order(lengths.into()),
        };
        if axis == Axis::Independence && lengths.len() > 1 {
            return refuse(
                "a sweep is over the length or over t, and not both",
                "give one length with --lengths, or one t",
            );
        }
        Ok(lengths)
    }

    fn request(&self, length: usize, t: usize) -> Result<Request> {
        let request = match self.family {
            Family::Hash if self.any_degree => Request::hash(length, length, t).any_degree(),
            Family::Hash => Request::hash(length, length, t),
            Family::Luof => Request::luof(length, length, t),
            _ => Request::code(length.saturating_mul(2), length, t),
        };
        self.generator.apply(self.depth.apply(request))
    }

    fn points(&self, lengths: &[usize], ts: &[usize]) -> Result<Vec<Point>> {
        let asked = self.generator.method;
        let request = self.request(1, 1)?;
        let is_shown = |method| {
            method != Method::Explicit
                && request.clone().method(method).first_able_edition() <= request.chosen_edition()
        };
        let methods = Method::CONCRETE
            .iter()
            .filter(|&&method| asked == method || (asked == Method::Auto && is_shown(method)));
        let shapes = || {
            lengths
                .iter()
                .flat_map(|&length| ts.iter().map(move |&t| (length, t)))
        };
        let requests: Vec<_> = methods
            .flat_map(|&method| shapes().map(move |shape| (method, shape)))
            .collect();
        let point = |&(method, (length, t)): &_| self.point(method, length, t);
        those_possible(requests.par_iter().with_max_len(1).map(point).collect())
    }

    fn point(&self, method: Method, length: usize, t: usize) -> Result<Point> {
        let plan = self.request(length, t)?.method(method).plan()?;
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
            t,
            mults,
            gates,
            depth,
            cost: self.generator.minimize.objective()?.cost(gates, mults),
            is_estimate,
            is_by_larger_field: false,
        })
    }
}

/// A request that cannot be met has no point. If none can, that is the error.
fn those_possible<T>(outcomes: Vec<Result<T>>) -> Result<Vec<T>> {
    let mut points = Vec::new();
    let mut refusal = None;
    for outcome in outcomes {
        match outcome {
            Ok(point) => points.push(point),
            Err(error) if error.kind() == ErrorKind::Unsupported => refusal = Some(error),
            Err(error) => return Err(error),
        }
    }
    refusal
        .filter(|_| points.is_empty())
        .map_or(Ok(points), Err)
}

fn in_order(mut values: Vec<usize>) -> Vec<usize> {
    values.sort_unstable();
    values.dedup();
    values
}
