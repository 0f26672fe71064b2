//! `hash`, `luof`, `code`, `base-code` and `matrix`.

use std::path::PathBuf;

use clap::Args;
use lincirc_compiler::matrix_circuit;
use lincirc_formats::{Matrix, Result};

use super::{
    build::{Companions, Job},
    shapes::{self, RequestOptions, Shape},
};
use crate::{
    arguments::{EffortOption, FieldOptions, Minimize},
    files::{self, Destination},
    progress,
    report::{Report, warn},
};

#[derive(Args)]
pub struct Generate<S: Shape> {
    #[command(flatten)]
    shape: S,
    #[command(flatten)]
    options: RequestOptions,
    #[command(flatten)]
    destination: Destination,
}

impl<S: Shape> Generate<S> {
    pub fn run(&self) -> Result<Report> {
        self.run_with(&Companions::default())
    }

    fn run_with(&self, companions: &Companions) -> Result<Report> {
        let generator = &self.options.generator;
        let job = Job {
            key: self.options.key()?,
            companions,
            destination: &self.destination,
            carrier: None,
        };
        let seed = generator.seed()?.unwrap_or_default();
        job.check(&generator.field.get()?)?;

        let request = self.options.request(&self.shape)?;
        if !self.destination.wants_plan() {
            request.check_buildable()?;
        }
        let mut report = job.run(&progress::spin("planning", || request.plan())?, seed)?;
        generator.warn_of_default_edition(&request, &mut report);
        Ok(report)
    }
}

#[derive(Args)]
pub struct GenerateCode {
    #[command(flatten)]
    generate: Generate<shapes::Code>,
    #[command(flatten)]
    companions: Companions,
}

impl GenerateCode {
    pub fn run(&self) -> Result<Report> {
        self.generate.run_with(&self.companions)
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
