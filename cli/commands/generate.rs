//! `hash`, `luof`, `code`, `base-code` and `matrix`.

use std::path::{Path, PathBuf};

use clap::Args;
use lincirc_compiler::{BuildOptions, KeySource, Plan, Request, matrix_circuit};
use lincirc_formats::{Error, ErrorKind, Matrix, Result};

use crate::{
    arguments::{EffortOption, FieldOptions, GeneratorOptions, Minimize, count, positive_count},
    files::{self, Destination},
    progress,
    report::{Report, measure, stats_json, summary},
    values,
};

#[derive(Args)]
struct Generator {
    #[command(flatten)]
    options: GeneratorOptions,
    /// input: a universal circuit with a key port. seeded: a public key from the seed. @FILE: this secret key
    #[arg(long, value_name = "SOURCE", default_value = "input")]
    key: String,
    #[command(flatten)]
    destination: Destination,
}

impl Generator {
    fn plan(&self, request: Request, dual: Option<&Path>) -> Result<(Plan, BuildOptions)> {
        let (field, seed) = (
            self.options.field.get()?,
            self.options.seed()?.unwrap_or_default(),
        );
        self.destination.check(&field, dual)?;
        let request = request
            .field(&field)
            .security(self.options.security())
            .method(self.options.method)
            .minimize(self.options.minimize.objective);
        request.check_buildable()?;
        let plan = progress::spin("planning", || request.plan())?;
        let key = match self.key.to_ascii_lowercase().as_str() {
            "input" => KeySource::Input,
            "seeded" => KeySource::Seeded,
            file if file.starts_with('@') => {
                let given = values::parse(&self.key, &plan.key_type(seed))?;
                if given.is_key_file {
                    KeySource::Secret(given.value)
                } else {
                    KeySource::Chosen(given.value)
                }
            }
            _ => {
                return Err(
                    Error::new(ErrorKind::Parameter, "this is no source of a key")
                        .with_remedy("choose input, seeded or @FILE")
                        .at("--key"),
                );
            }
        };
        Ok((plan, BuildOptions::default().seed(seed).key(key)))
    }

    fn run(&self, request: Request) -> Result<Report> {
        let (plan, options) = self.plan(request, None)?;
        self.destination
            .deliver(&building(&plan, &options, || plan.build(&options))?)
    }
}

fn building<T>(plan: &Plan, options: &BuildOptions, work: impl FnOnce() -> T) -> T {
    // The second code, which is about half of the gates, is built once more before it is transposed.
    progress::track(
        "building",
        Some(plan.size().gates * 3 / 2),
        || options.progress.gates(),
        work,
    )
}

#[derive(Args)]
struct Widths {
    /// The length of x
    #[arg(long, value_name = "K", value_parser = count)]
    inputs: usize,
    /// The length of y
    #[arg(long, value_name = "R", value_parser = count)]
    outputs: usize,
}

#[derive(Args)]
pub struct Hash {
    #[command(flatten)]
    widths: Widths,
    /// Any T distinct inputs give uniform, independent outputs
    #[arg(short, long = "independence", value_name = "T")]
    t: usize,
    #[command(flatten)]
    generator: Generator,
}

impl Hash {
    pub fn run(self) -> Result<Report> {
        self.generator.run(Request::hash(
            self.widths.inputs,
            self.widths.outputs,
            self.t,
        ))
    }
}

#[derive(Args)]
pub struct Luof {
    #[command(flatten)]
    widths: Widths,
    /// Up to T linearly independent inputs give uniform, independent outputs
    #[arg(short, long = "independence", value_name = "T", default_value_t = 1)]
    t: usize,
    #[command(flatten)]
    generator: Generator,
}

impl Luof {
    pub fn run(self) -> Result<Report> {
        self.generator.run(Request::luof(
            self.widths.inputs,
            self.widths.outputs,
            self.t,
        ))
    }
}

#[derive(Args)]
pub struct Code {
    /// The length of a codeword
    #[arg(long, value_name = "N", value_parser = count)]
    length: usize,
    /// The length of a message
    #[arg(long, value_name = "K", value_parser = count)]
    dimension: usize,
    /// Build it on a T-LUOF, which proves lists of q^(T-1) words
    #[arg(short, long = "independence", value_name = "T", default_value_t = 1)]
    t: usize,
    /// Choose the largest T whose lists have at most L words
    #[arg(long, value_name = "L", conflicts_with = "t", value_parser = positive_count)]
    list_size: Option<usize>,
    /// Write the encoder of the dual code here
    #[arg(long, value_name = "FILE")]
    dual: Option<PathBuf>,
    #[command(flatten)]
    generator: Generator,
}

impl Code {
    pub fn run(self) -> Result<Report> {
        let (field, destination) = (
            self.generator.options.field.get()?,
            &self.generator.destination,
        );
        let t = self
            .list_size
            .map_or(self.t, |size| Request::t_for_list_size(&field, size as u64));
        let (plan, options) = self.generator.plan(
            Request::code(self.length, self.dimension, t),
            self.dual.as_deref(),
        )?;
        let (code, dual) = building(&plan, &options, || match self.dual {
            Some(_) => plan
                .build_with_dual(&options)
                .map(|(code, dual)| (code, Some(dual))),
            None => plan.build(&options).map(|code| (code, None)),
        })?;
        let mut report = Report::of_netlist(&code)?;
        if let Some([distance, dual_distance]) = plan.gilbert_varshamov() {
            report.row(
                "GV bound",
                format!("distance {distance}, dual distance {dual_distance}"),
            );
            report.key("gv_distance", distance);
            report.key("gv_dual_distance", dual_distance);
        }
        if let Some(dual) = &dual {
            let stats = measure(dual)?;
            report.row("dual encoder", summary(&stats));
            report.key("dual", stats_json(dual, &stats));
        }
        destination.save(&code, dual.as_ref().zip(self.dual.as_deref()), &mut report)?;
        Ok(report)
    }
}

#[derive(Args)]
pub struct BaseCode {
    /// The length of a message
    #[arg(long, value_name = "K", value_parser = count)]
    dimension: usize,
    /// The least share of nonzero blocks in a nonzero word, below 1
    #[arg(long, value_name = "D")]
    distance: f64,
    /// Symbols in a block [default: the fewest that keep half of the best possible rate]
    #[arg(long, value_name = "SIZE", value_parser = count)]
    block: Option<usize>,
    #[command(flatten)]
    generator: Generator,
}

impl BaseCode {
    pub fn run(self) -> Result<Report> {
        self.generator.run(Request::base_code(
            self.dimension,
            self.distance,
            self.block,
        ))
    }
}

#[derive(Args)]
pub struct MatrixFile {
    /// One row a line, as CSV, or as NumPy, Sage or MATLAB prints it; - for standard input
    file: PathBuf,
    #[command(flatten)]
    field: FieldOptions,
    #[command(flatten)]
    minimize: Minimize,
    #[command(flatten)]
    effort: EffortOption,
    #[command(flatten)]
    destination: Destination,
}

impl MatrixFile {
    pub fn run(self) -> Result<Report> {
        let field = self.field.get()?;
        self.destination.check(&field, None)?;
        let matrix = files::read(&self.file, |source| Matrix::read(source, &field))?;
        self.destination.deliver(&progress::spin("searching", || {
            matrix_circuit(&matrix, self.minimize.objective, self.effort.get())
        })?)
    }
}
