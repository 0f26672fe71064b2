//! Netlists: their files, their evaluation and their passes.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use lincirc::Subject;
use lincirc_compiler::{
    CertifyOptions, Effort, Graph, PlanFile, linear, passes, wiring::Composition,
};
use lincirc_formats::{
    self as formats, Format, Gate, Loaded, Note, Opened, Outline, PortType, ReadOptions, Result,
    Transaction, Vector, WriteOptions, limits,
};
use lincirc_runtime::{Evaluator, draw_key, evaluate, stop_if_cancelled};
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::{
    error::Outcome,
    field::{Field, Integer},
    plan::{Plan, objective},
    port::{Key, Port, Value},
    report::Report,
    views::Views,
    work::interruptibly,
};

/// One evaluation of up to this many wires is over too soon to be worth threads of its own.
const MAX_WIRES_IN_PLACE: usize = 1 << 20;

self_cell!(
    struct Compiled {
        owner: Arc<formats::Netlist>,
        #[covariant]
        dependent: Evaluator,
    }
);

/// `lincirc._netlist._Export`.
#[derive(FromPyObject)]
pub struct Export {
    format: Option<String>,
    motion: bool,
    swanky: bool,
    public: Vec<String>,
    tensors: bool,
    info_lists: bool,
    template: Option<String>,
    max_terms: Option<usize>,
}

impl Export {
    fn options(self, path: Option<&Path>) -> Result<WriteOptions> {
        let format = match (&self.format, path) {
            (Some(name), _) => name.parse()?,
            (None, Some(path)) => Format::of_path(path)?,
            (None, None) => Format::Text,
        };
        let mut options = WriteOptions::from(format);
        options.motion = self.motion;
        options.swanky = self.swanky;
        options.public_inputs = self.public;
        options.tensors = self.tensors;
        options.info_lists = self.info_lists;
        options.template = self.template;
        options.max_terms = self.max_terms;
        Ok(options)
    }
}

#[pyclass(frozen, module = "lincirc._native")]
pub struct Netlist {
    netlist: Arc<formats::Netlist>,
    /// Made by the first batch, and kept for the next. It is set only under the interpreter's lock, so no fork finds it half set.
    compiled: OnceLock<Arc<Compiled>>,
}

impl From<formats::Netlist> for Netlist {
    fn from(netlist: formats::Netlist) -> Self {
        Self {
            netlist: netlist.into(),
            compiled: OnceLock::new(),
        }
    }
}

/// The netlist that a file is or that its plan builds, and what its reader should be warned of.
fn contents(opened: Opened) -> Result<(Netlist, Vec<String>)> {
    let Loaded { netlist, notes, .. } = match opened {
        Opened::Json(json) if PlanFile::is_plan(&json) => {
            let file = PlanFile::from_json(&json)?;
            file.plan().build(&file.options())?.into()
        }
        opened => opened.into_netlist()?,
    };
    let warnings = notes
        .iter()
        .filter(|note| !matches!(note, Note::OrGates(_)));
    Ok((netlist.into(), warnings.map(Note::to_string).collect()))
}

fn read_options(field: Option<&Field>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.field = field.map(|field| field.0.clone());
    options
}

/// The values stay with Python, and are shared with the thread that evaluates.
fn vectors(values: &[Py<Value>]) -> Vec<&Vector> {
    values.iter().map(|value| &value.get().0.value).collect()
}

impl Netlist {
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&formats::Netlist) -> Result<T> + Send + 'static,
    ) -> Outcome<T> {
        let netlist = self.netlist.clone();
        interruptibly(py, move || work(&netlist))
    }

    fn rewrite(
        &self,
        py: Python<'_>,
        pass: impl FnOnce(Graph) -> Result<Graph> + Send + 'static,
    ) -> Outcome<Self> {
        self.work(py, |netlist| {
            Ok(pass(Graph::from_netlist(netlist)?)?.to_netlist()?.into())
        })
    }
}

#[pymethods]
impl Netlist {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, field: Option<&Field>) -> Outcome<(Self, Vec<String>)> {
        let options = read_options(field);
        interruptibly(py, move || {
            contents(Opened::load(&path, &options)?).map_err(|error| error.in_file(&path))
        })
    }

    #[staticmethod]
    fn loads(
        py: Python<'_>,
        bytes: Vec<u8>,
        field: Option<&Field>,
    ) -> Outcome<(Self, Vec<String>)> {
        let options = read_options(field);
        interruptibly(py, move || contents(Opened::read(&bytes[..], &options)?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, export: Export, force: bool) -> Outcome<()> {
        let mut options = export.options(Some(&path))?;
        options.force = force;
        self.work(py, move |netlist| {
            let mut transaction = Transaction::new();
            netlist.stage(&mut transaction, &path, &options)?;
            stop_if_cancelled();
            transaction.commit().map(drop)
        })
    }

    fn dumps(&self, py: Python<'_>, export: Export) -> Outcome<Vec<u8>> {
        let options = export.options(None)?;
        options.check_stream()?;
        self.work(py, move |netlist| {
            let mut bytes = Vec::new();
            netlist.write(&mut bytes, &options).map(|()| bytes)
        })
    }

    /// A warning for an export, to this file or to none.
    fn doubt(&self, export: Export, path: Option<PathBuf>) -> Outcome<Option<String>> {
        Ok(export.options(path.as_deref())?.doubt(&self.netlist))
    }

    fn circom_input(&self, values: Vec<Py<Value>>) -> Outcome<Vec<u8>> {
        let values: Vec<Vector> = vectors(&values).into_iter().cloned().collect();
        let mut json = Vec::new();
        formats::write_circom_input(&self.netlist, &values, &mut json)?;
        Ok(json)
    }

    fn explain(&self, py: Python<'_>) -> Outcome<Views> {
        self.work(py, |netlist| lincirc::explanation(netlist).map(Views))
    }

    fn field(&self) -> Field {
        Field(self.netlist.field().clone())
    }

    fn inputs(&self) -> Vec<Port> {
        let netlist = &self.netlist;
        let typed = |port| Port::new(port, netlist.field(), PlanFile::port_type(netlist, port));
        netlist.inputs().iter().map(typed).collect()
    }

    fn outputs(&self) -> Vec<Port> {
        let netlist = &self.netlist;
        let typed = |port| Port::new(port, netlist.field(), PortType::of(netlist, port));
        netlist.outputs().iter().map(typed).collect()
    }

    /// Each gate's kind and operands. A constant is the first operand of its gate, and 0 fills an empty place.
    fn gates(&self) -> Vec<(&'static str, Integer, usize)> {
        let wire = |wire: formats::Wire| Integer((wire.index() as u64).into());
        let describe = |(_, gate)| match gate {
            Gate::Const(constant) => ("const", Integer(constant), 0),
            Gate::Scale(constant, a) => ("scale", Integer(constant), formats::Wire::index(a)),
            Gate::Neg(a) => ("neg", wire(a), 0),
            Gate::Add(a, b) => ("add", wire(a), b.index()),
            Gate::Sub(a, b) => ("sub", wire(a), b.index()),
            Gate::Mul(a, b) => ("mul", wire(a), b.index()),
        };
        self.netlist.gates().map(describe).collect()
    }

    fn output_wires(&self) -> Vec<usize> {
        let wires = self.netlist.output_wires().iter();
        wires.map(|wire| wire.index()).collect()
    }

    fn report(&self, py: Python<'_>) -> Outcome<Report> {
        self.work(py, |netlist| {
            lincirc::Report::of_netlist(netlist).map(Report::from)
        })
    }

    fn plan(&self, py: Python<'_>) -> Outcome<Plan> {
        self.work(py, |netlist| PlanFile::of_netlist(netlist).map(Plan::from))
    }

    fn keygen(&self, port: Option<&str>) -> Outcome<Key> {
        Ok(Key(draw_key(&Outline::from(&*self.netlist), port)?.0))
    }

    fn evaluate(&self, py: Python<'_>, values: Vec<Py<Value>>) -> Outcome<Vec<Value>> {
        let once = move |netlist: &formats::Netlist| {
            let inputs: Vec<Vector> = vectors(&values).into_iter().cloned().collect();
            evaluate(netlist, &inputs)
        };
        let outputs = if self.netlist.wire_count() <= MAX_WIRES_IN_PLACE {
            py.detach(|| once(&self.netlist))?
        } else {
            self.work(py, once)?
        };
        Ok(outputs.into_iter().map(Value::from).collect())
    }

    fn evaluate_batch(
        &self,
        py: Python<'_>,
        rows: usize,
        values: Vec<Py<Value>>,
    ) -> Outcome<Vec<Value>> {
        let (netlist, known) = (self.netlist.clone(), self.compiled.get().cloned());
        let (compiled, outputs) = interruptibly(py, move || {
            let compiled = match known {
                Some(compiled) => compiled,
                None => {
                    limits::check_memory("this batch", 17 * netlist.wire_count() as u64)?;
                    Compiled::new(netlist, |netlist| Evaluator::new(netlist)).into()
                }
            };
            let outputs = compiled
                .borrow_dependent()
                .evaluate_borrowed(rows, &vectors(&values))?;
            Ok((compiled, outputs))
        })?;
        self.compiled.get_or_init(|| compiled);
        Ok(outputs.into_iter().map(Value::from).collect())
    }

    fn certify(
        &self,
        py: Python<'_>,
        exact: bool,
        effort: u32,
        key: Option<&Value>,
    ) -> Outcome<Report> {
        let mut options = CertifyOptions::default();
        options.exact = exact;
        options.effort = Effort(effort);
        options.key = key.map(|key| key.0.value.clone());
        let subject = Subject::Netlist(self.netlist.clone());
        interruptibly(py, move || subject.certify(&options).map(Report::from))
    }

    fn optimize(
        &self,
        py: Python<'_>,
        minimize: &str,
        mult_cost: Option<u32>,
        effort: u32,
    ) -> Outcome<Self> {
        if minimize == "mult-depth" && mult_cost.is_none() {
            return self.work(py, move |netlist| {
                passes::optimize_mult_depth(netlist, Effort(effort)).map(Self::from)
            });
        }
        let objective = objective(minimize, mult_cost)?;
        self.work(py, move |netlist| {
            passes::optimize(netlist, objective, Effort(effort)).map(Self::from)
        })
    }

    fn lower(
        &self,
        py: Python<'_>,
        minimize: &str,
        mult_cost: Option<u32>,
        to_prime: bool,
    ) -> Outcome<Self> {
        let objective = objective(minimize, mult_cost)?;
        let pass = if to_prime {
            passes::lower_to_prime_field
        } else {
            passes::lower
        };
        self.rewrite(py, move |graph| pass(&graph, objective))
    }

    /// Its rows, end to end.
    fn matrix(&self, py: Python<'_>) -> Outcome<Value> {
        self.work(py, |netlist| {
            Ok(Vector::concat(netlist.field(), linear::matrix_of(netlist)?.rows()).into())
        })
    }

    fn decode(&self, py: Python<'_>, word: Py<Value>, erased: Vec<usize>) -> Outcome<Value> {
        self.work(py, move |netlist| {
            linear::decode(netlist, &word.get().0.value, &erased).map(Value::from)
        })
    }

    fn transpose(&self, py: Python<'_>, port: String) -> Outcome<Self> {
        self.rewrite(py, move |graph| passes::transpose(&graph, &port))
    }

    /// `values` has an entry for each input port.
    fn bind(&self, py: Python<'_>, values: Vec<Option<Py<Value>>>) -> Outcome<Self> {
        let given = |value: Option<Py<Value>>| Some(value?.get().0.clone());
        let values: Vec<_> = values.into_iter().map(given).collect();
        self.rewrite(py, move |graph| passes::bind_given(&graph, &values))
    }
}

#[pyfunction]
pub fn compose(
    py: Python<'_>,
    parts: Vec<(String, Py<Netlist>)>,
    connections: Vec<(String, String)>,
    kept: Vec<String>,
) -> Outcome<Netlist> {
    interruptibly(py, move || {
        let mut composition = Composition::default();
        for (name, part) in &parts {
            composition.add(name, &part.get().netlist)?;
        }
        for (first, second) in &connections {
            composition.connect(first, second)?;
        }
        for output in &kept {
            composition.keep(output)?;
        }
        composition.build().map(Netlist::from)
    })
}
