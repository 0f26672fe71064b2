//! `hash`, `luof`, `code`, `base-code` and `matrix`.

use std::path::PathBuf;

use clap::Args;
use lincirc_compiler::{Request, matrix_circuit};
use lincirc_formats::{Matrix, Result};

use super::build::{Companions, Job, KeyChoice};
use crate::{
    arguments::{
        DepthOption, EffortOption, FieldOptions, GeneratorOptions, Minimize, count, positive_count,
    },
    files::{self, Destination},
    progress,
    report::{Report, warn},
};

#[derive(Args)]
struct Generator {
    #[command(flatten)]
    options: GeneratorOptions,
    /// input: a universal circuit with a key port. seeded: a public key from the seed. @FILE: this secret key
    #[arg(long, value_name = "SOURCE", default_value = "input")]
    key: String,
    #[command(flatten)]
    depth: DepthOption,
    #[command(flatten)]
    destination: Destination,
}

impl Generator {
    fn run(&self, request: Request) -> Result<Report> {
        self.run_with(request, &Companions::default())
    }

    fn run_with(&self, request: Request, companions: &Companions) -> Result<Report> {
        let key = KeyChoice::parse(&self.key)?;
        let seed = self.options.seed()?.unwrap_or_default();
        let job = Job {
            key,
            companions,
            destination: &self.destination,
            carrier: None,
        };
        job.check(&self.options.field.get()?)?;

        let mut request = self.options.apply(self.depth.apply(request))?;
        if key == KeyChoice::Seeded {
            request = request.for_seeded_key();
        }
        if !self.destination.wants_plan() {
            request.check_buildable()?;
        }
        let mut report = job.run(&progress::spin("planning", || request.plan())?, seed)?;
        self.options.warn_of_default_edition(&request, &mut report);
        Ok(report)
    }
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
    /// Allow more than the optimal degree in x, and from edition 3 on any multiplicative depth, for fewer multiplications
    #[arg(long)]
    any_degree: bool,
    #[command(flatten)]
    generator: Generator,
}

impl Hash {
    pub fn run(self) -> Result<Report> {
        let request = Request::hash(self.widths.inputs, self.widths.outputs, self.t);
        match self.any_degree {
            true => self.generator.run(request.any_degree()),
            false => self.generator.run(request),
        }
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
        let request = Request::luof(self.widths.inputs, self.widths.outputs, self.t);
        self.generator.run(request)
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
    /// Build it on a T-LUOF, which proves lists of T or of q^(T-1) words
    #[arg(short, long = "independence", value_name = "T", default_value_t = 1)]
    t: usize,
    /// Lists of at most L words: the least T that reaches their best radius
    #[arg(long, value_name = "L", conflicts_with = "t", value_parser = positive_count)]
    list_size: Option<usize>,
    /// The shortest lists at this radius, in symbols. With --list-size, the least T that reaches both
    #[arg(long, value_name = "RHO", conflicts_with = "t", value_parser = count)]
    radius: Option<usize>,
    #[command(flatten)]
    companions: Companions,
    #[command(flatten)]
    generator: Generator,
}

impl Code {
    pub fn run(self) -> Result<Report> {
        let mut request = Request::code(self.length, self.dimension, self.t);
        if let Some(size) = self.list_size {
            request = request.list_size(size as u64);
        }
        if let Some(radius) = self.radius {
            request = request.radius(radius);
        }
        self.generator.run_with(request, &self.companions)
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
        let request = Request::base_code(self.dimension, self.distance, self.block);
        self.generator.run(request)
    }
}

#[derive(Args)]
pub struct MatrixFile {
    /// One row a line, as CSV, or as NumPy, Sage or MATLAB prints it; or a .mtx or .npy; - for standard input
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
        self.destination.check(&field, &[])?;
        let (matrix, notes) =
            files::read(&self.file, |source| Matrix::read_with_notes(source, &field))?;
        notes.iter().for_each(warn);
        self.destination.deliver(&progress::spin("searching", || {
            matrix_circuit(&matrix, self.minimize.objective()?, self.effort.get())
        })?)
    }
}
