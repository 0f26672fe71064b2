//! Requests and plans.

use std::{path::PathBuf, sync::Arc};

use lincirc::Subject;
use lincirc_compiler::{
    self as compiler, BuildOptions, CertifyOptions, Edition, KeySource, Objective, PlanFile,
    linear::FieldEncoder,
};
use lincirc_formats::{
    self as formats, Access, Error, ErrorKind, KEY_PORT, Replaces, Result, Transaction,
};
use lincirc_runtime::{Seed, draw_key};
use pyo3::prelude::*;

use crate::{
    encoder::Encoder,
    error::Outcome,
    field::Field,
    netlist::Netlist,
    port::{Key, Port, Value},
    report::Report,
    views::Views,
    work::interruptibly,
};

/// `lincirc._families._Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    security: u32,
    method: String,
    minimize: String,
    mult_cost: Option<u32>,
    max_depth: Option<u64>,
    edition: Option<String>,
    seed: String,
    is_seeded: bool,
}

pub fn objective(minimize: &str, mult_cost: Option<u32>) -> Result<Objective> {
    match (minimize.parse()?, mult_cost) {
        (objective, None) => Ok(objective),
        (Objective::Gates, Some(_)) => Err(Error::new(
            ErrorKind::Parameter,
            "minimize=\"gates\" counts a multiplication like any other gate",
        )
        .with_remedy("leave out `minimize` or `mult_cost`")),
        (_, Some(weight)) => Ok(Objective::Weighted(weight)),
    }
}

impl Settings {
    /// Also tells whether they name an edition.
    fn apply(&self, request: compiler::Request) -> Result<(compiler::Request, bool)> {
        let mut request = request
            .security(self.security)
            .method(self.method.parse()?)
            .minimize(objective(&self.minimize, self.mult_cost)?);
        if let Some(depth) = self.max_depth {
            request = request.max_depth(depth);
        }
        let edition = match &self.edition {
            Some(text) => Some(text.parse()?),
            None => lincirc::default_edition(&request)?,
        };
        if let Some(edition) = edition {
            request = request.edition(edition);
        }
        if self.is_seeded {
            request = request.for_seeded_key();
        }
        Ok((request, edition.is_some()))
    }

    fn build_options(&self) -> Result<BuildOptions> {
        let seed: Seed = self.seed.parse().map_err(|error: Error| error.at("seed"))?;
        let options = BuildOptions::default().seed(seed);
        Ok(if self.is_seeded {
            options.key(KeySource::Seeded)
        } else {
            options
        })
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Request(compiler::Request);

#[pymethods]
impl Request {
    #[staticmethod]
    fn hash(inputs: usize, outputs: usize, t: usize, any_degree: bool) -> Self {
        let request = compiler::Request::hash(inputs, outputs, t);
        Self(if any_degree {
            request.any_degree()
        } else {
            request
        })
    }

    #[staticmethod]
    fn luof(inputs: usize, outputs: usize, t: usize) -> Self {
        Self(compiler::Request::luof(inputs, outputs, t))
    }

    #[staticmethod]
    fn code(
        length: usize,
        dimension: usize,
        t: usize,
        list_size: Option<u64>,
        radius: Option<usize>,
    ) -> Self {
        let mut request = compiler::Request::code(length, dimension, t);
        if let Some(size) = list_size {
            request = request.list_size(size);
        }
        if let Some(radius) = radius {
            request = request.radius(radius);
        }
        Self(request)
    }

    #[staticmethod]
    fn base_code(dimension: usize, distance: f64, block: Option<usize>) -> Self {
        Self(compiler::Request::base_code(dimension, distance, block))
    }

    /// The plan; and if it takes an older edition only because none was named, that and the newest.
    fn plan(
        &self,
        py: Python<'_>,
        field: &Field,
        settings: Settings,
    ) -> Outcome<(Plan, Option<[u64; 2]>)> {
        let (request, names_edition) = settings.apply(self.0.clone().field(&field.0))?;
        let options = settings.build_options()?;
        interruptibly(py, move || {
            let editions = [request.chosen_edition(), Edition::LATEST].map(Edition::number);
            let default = Some(editions).filter(|[taken, latest]| !names_edition && taken < latest);
            Ok((PlanFile::new(&request.plan()?, &options).into(), default))
        })
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Plan(Arc<PlanFile>);

impl From<PlanFile> for Plan {
    fn from(file: PlanFile) -> Self {
        Self(file.into())
    }
}

impl Plan {
    fn options(&self, key: Option<&Value>) -> BuildOptions {
        let options = self.0.options();
        match key {
            Some(Value(key)) if key.is_key_file => {
                options.key(KeySource::Secret(key.value.clone()))
            }
            Some(Value(key)) => options.key(KeySource::Chosen(key.value.clone())),
            None => options,
        }
    }
}

#[pymethods]
impl Plan {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Outcome<Self> {
        interruptibly(py, move || PlanFile::load(&path).map(Self::from))
    }

    #[staticmethod]
    fn loads(py: Python<'_>, bytes: Vec<u8>) -> Outcome<Self> {
        interruptibly(py, move || PlanFile::read(&bytes[..]).map(Self::from))
    }

    fn save(&self, path: PathBuf, force: bool) -> Outcome<()> {
        let replaces = if force {
            Replaces::AnyFile
        } else {
            Replaces::WhatCanBeMadeAgain
        };
        let mut transaction = Transaction::new();
        transaction.write_replacing(&path, Access::Public, replaces, |sink| self.0.write(sink))?;
        transaction.commit()?;
        Ok(())
    }

    fn dumps(&self) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        self.0.write(&mut bytes)?;
        Ok(bytes)
    }

    fn field(&self) -> Field {
        Field(self.0.plan().field().clone())
    }

    fn key_port(&self) -> Port {
        let plan = self.0.plan();
        let port = formats::Port::new(KEY_PORT, plan.key_width());
        Port::new(&port, plan.field(), plan.key_type(self.0.options().seed))
    }

    fn report(&self, py: Python<'_>) -> Outcome<Report> {
        let file = self.0.clone();
        interruptibly(py, move || Ok(lincirc::Report::of_plan(&file).into()))
    }

    /// The other plans for its request.
    fn compare(&self, py: Python<'_>, names_edition: bool) -> Outcome<Views> {
        let file = self.0.clone();
        interruptibly(py, move || {
            lincirc::comparison(file.plan().request(), &file.options(), names_edition).map(Views)
        })
    }

    fn keygen(&self) -> Outcome<Key> {
        let outline = self.0.plan().outline(&self.0.options());
        Ok(Key(draw_key(&outline, None)?.0))
    }

    fn build(&self, py: Python<'_>, key: Option<&Value>) -> Outcome<Netlist> {
        let (file, options) = (self.0.clone(), self.options(key));
        interruptibly(py, move || file.plan().build(&options).map(Netlist::from))
    }

    fn build_with_dual(&self, py: Python<'_>, key: Option<&Value>) -> Outcome<(Netlist, Netlist)> {
        let (file, options) = (self.0.clone(), self.options(key));
        let (code, dual) = interruptibly(py, move || file.plan().build_with_dual(&options))?;
        Ok((code.into(), dual.into()))
    }

    fn build_syndrome(&self, py: Python<'_>, key: Option<&Value>) -> Outcome<Netlist> {
        let (file, options) = (self.0.clone(), self.options(key));
        interruptibly(py, move || {
            file.plan().build_syndrome(&options).map(Netlist::from)
        })
    }

    fn encoder(&self, py: Python<'_>, key: Option<&Value>) -> Outcome<Encoder> {
        let (file, options) = (self.0.clone(), self.options(key));
        interruptibly(py, move || {
            let encoder = FieldEncoder::new(file.plan(), &options)?;
            Ok(Encoder(encoder.into(), file.plan().field().clone()))
        })
    }

    fn certify(&self, py: Python<'_>, exact: bool) -> Outcome<Report> {
        let json = serde_json::from_slice(&self.dumps()?).expect("a plan is JSON");
        let mut options = CertifyOptions::default();
        options.exact = exact;
        interruptibly(py, move || {
            Subject::Plan(json).certify(&options).map(Report::from)
        })
    }
}
