//! What `eval` and `decode` run: a netlist, or a plan that needs no gates.

use lincirc_compiler::{
    KeySource, PlanFile,
    linear::{FieldEncoder, Operation},
};
use lincirc_formats::{Claim, Field, Netlist, Outline, Port, PortType, Result, Vector, limits};
use lincirc_runtime::{Evaluator, evaluate};

use crate::{
    files::{Contents, Source},
    progress,
    values::Ports,
};

pub enum Circuit {
    Gates(Box<Netlist>),
    /// Its ports are `x`, and unless the key is seeded, `key`.
    Arrays(Box<PlanFile>, Box<Outline>),
}

/// From a number of rows and the values of the input ports, to those of the outputs.
pub type Batch<'a> = &'a dyn Fn(usize, &[Vector]) -> Result<Vec<Vector>>;

impl Ports for Circuit {
    fn ports(&self) -> &[Port] {
        match self {
            Self::Gates(netlist) => netlist.inputs(),
            Self::Arrays(_, outline) => &outline.inputs,
        }
    }

    fn type_of(&self, port: &Port) -> PortType {
        match self {
            Self::Gates(netlist) => netlist.type_of(port),
            Self::Arrays(file, _) if port.is_named_key() => {
                file.plan().key_type(file.options().seed)
            }
            Self::Arrays(..) => self.output_type(port),
        }
    }
}

impl Circuit {
    pub fn open(source: &Source) -> Result<Self> {
        Ok(match source.contents()? {
            Contents::Plan(file) if file.plan().runs_on_arrays() => {
                let outline = file.plan().outline(&file.options());
                Self::Arrays(file, outline.into())
            }
            contents => Self::Gates(contents.into_netlist()?.into()),
        })
    }

    pub fn field(&self) -> &Field {
        match self {
            Self::Gates(netlist) => netlist.field(),
            Self::Arrays(_, outline) => &outline.field,
        }
    }

    pub fn outputs(&self) -> &[Port] {
        match self {
            Self::Gates(netlist) => netlist.outputs(),
            Self::Arrays(_, outline) => &outline.outputs,
        }
    }

    pub fn output_type(&self, port: &Port) -> PortType {
        match self {
            Self::Gates(netlist) => PortType::of(netlist, port),
            Self::Arrays(..) => PortType::in_family(self.field(), port, None),
        }
    }

    pub fn evaluate(&self, values: &[Vector]) -> Result<Vec<Vector>> {
        match self {
            Self::Gates(netlist) => evaluate(netlist, values),
            Self::Arrays(file, _) => Ok(vec![
                encoder(file, values.get(1), false)?.run(operation(file), &values[0])?,
            ]),
        }
    }

    /// Prepares `work` for batches in which only these ports vary. The others have their `values`.
    pub fn in_batches(
        &self,
        values: &[Vector],
        varying: &[usize],
        work: impl FnOnce(Batch<'_>) -> Result<()>,
    ) -> Result<()> {
        let built;
        let netlist = match self {
            Self::Gates(netlist) => netlist,
            Self::Arrays(file, _) if varying == [0] => {
                let encoder = encoder(file, values.get(1), true)?;
                return work(&|_, values| Ok(vec![encoder.run(operation(file), &values[0])?]));
            }
            Self::Arrays(file, _) => {
                built = Contents::Plan(file.clone()).into_netlist()?;
                &built
            }
        };
        limits::check_memory("this batch", 17 * netlist.wire_count() as u64)?;
        let evaluator = Evaluator::new(netlist);
        work(&|rows, values| evaluator.evaluate_batch(rows, values))
    }
}

pub fn encoder(file: &PlanFile, key: Option<&Vector>, is_reused: bool) -> Result<FieldEncoder> {
    let mut options = file.options();
    if let Some(key) = key {
        options.key = KeySource::Secret(key.clone());
    }
    progress::spin("preparing", || {
        FieldEncoder::prepare(file.plan(), &options, is_reused)
    })
}

pub fn operation(file: &PlanFile) -> Operation {
    match file.plan().claim() {
        Claim::Code(_) => Operation::Encode,
        _ => Operation::Map,
    }
}
