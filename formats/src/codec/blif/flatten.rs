//! Expands the instances of models, and builds each table after those that it reads.

use std::collections::{HashMap, HashSet};

use super::{
    buses,
    cover::{Gates, Literal},
    parse::{Instance, Model, Net, Table},
};
use crate::{Error, ErrorKind, Field, Loaded, Netlist, Note, Result, Wire, limits, text::excerpt};

/// Models may hold each other to this depth. One that holds itself passes it.
const MAX_NESTING: usize = 100;
const BYTES_PER_NET: u64 = 100;

/// Where a net gets its value. Nets are numbered through all instances, end to end.
#[derive(Clone, Copy)]
enum Driver<'a> {
    Nothing,
    /// A table of the instance whose nets begin at this number.
    Table(&'a Table, usize),
    /// The net on the other side of a port.
    Net(usize),
    Known(Literal),
}

struct Flat<'a> {
    drivers: Vec<Driver<'a>>,
    /// Each instance's first net, and its model.
    instances: Vec<(usize, &'a Model)>,
}

fn fault(cause: String) -> Error {
    Error::malformed(cause).with_remedy("export the circuit again")
}

struct Library<'a> {
    by_name: HashMap<&'a str, &'a Model>,
    /// The nets of each model with all its instances.
    sizes: HashMap<&'a str, u64>,
}

impl<'a> Library<'a> {
    fn model_of(&self, instance: &Instance) -> Result<&'a Model> {
        self.by_name
            .get(instance.model.as_str())
            .copied()
            .ok_or_else(|| {
                let cause = format!(
                    "the file has no model `{}`, which may be a library's cell or have state",
                    excerpt(&instance.model)
                );
                ErrorKind::Unsupported
                    .error(
                        cause,
                        "map all cells to tables, as Yosys does by `synth -flatten; write_blif`",
                    )
                    .on_line(instance.line)
            })
    }

    /// A few lines can ask for any number of nets, so they are counted before any is made.
    fn size(&mut self, model: &'a Model, nesting: usize) -> Result<u64> {
        if let Some(&known) = self.sizes.get(model.name.as_str()) {
            return Ok(known);
        }
        let mut size = model.names.len() as u64 + 1;
        for instance in &model.instances {
            if nesting == MAX_NESTING {
                return Err(fault(format!(
                    "the model `{}` holds itself, or models nest too deeply",
                    excerpt(&instance.model)
                ))
                .on_line(instance.line));
            }
            size = size.saturating_add(self.size(self.model_of(instance)?, nesting + 1)?);
        }
        self.sizes.insert(&model.name, size);
        Ok(size)
    }
}

impl<'a> Flat<'a> {
    fn new(models: &'a [Model], top: &'a Model) -> Result<Self> {
        let mut library = Library {
            by_name: HashMap::new(),
            sizes: HashMap::new(),
        };
        for model in models {
            if library.by_name.insert(&model.name, model).is_some() {
                return Err(fault(format!(
                    "two models are named `{}`",
                    excerpt(&model.name)
                )));
            }
        }
        let size = library.size(top, 0)?;
        limits::check("nets", size, limits::MAX_WIRES)?;
        limits::check_memory("flattening this file", BYTES_PER_NET * size)?;

        let mut flat = Self {
            drivers: Vec::new(),
            instances: Vec::new(),
        };
        flat.instantiate(top);
        let mut next = 0;
        while let Some(&(start, model)) = flat.instances.get(next) {
            for table in &model.tables {
                flat.drive(start + table.output, Driver::Table(table, start))
                    .map_err(|error| error.on_line(table.line))?;
            }
            for instance in &model.instances {
                flat.connect(start, instance, library.model_of(instance)?)
                    .map_err(|error| error.on_line(instance.line))?;
            }
            next += 1;
        }
        Ok(flat)
    }

    fn instantiate(&mut self, model: &'a Model) -> usize {
        let start = self.drivers.len();
        self.drivers
            .resize(start + model.names.len(), Driver::Nothing);
        self.instances.push((start, model));
        start
    }

    fn connect(&mut self, outer_start: usize, instance: &Instance, model: &'a Model) -> Result<()> {
        let start = self.instantiate(model);
        let [inputs, outputs] =
            [&model.inputs, &model.outputs].map(|nets| nets.iter().collect::<HashSet<&Net>>());
        for (port, outer) in &instance.connections {
            match model.nets.get(port) {
                Some(inner) if inputs.contains(inner) => {
                    self.drive(start + inner, Driver::Net(outer_start + outer))?
                }
                Some(inner) if outputs.contains(inner) => {
                    self.drive(outer_start + outer, Driver::Net(start + inner))?
                }
                _ => {
                    return Err(fault(format!(
                        "the model `{}` has no port `{}`",
                        excerpt(&model.name),
                        excerpt(port)
                    )));
                }
            }
        }
        Ok(())
    }

    fn drive(&mut self, net: usize, driver: Driver<'a>) -> Result<()> {
        match std::mem::replace(&mut self.drivers[net], driver) {
            Driver::Nothing => Ok(()),
            _ => Err(self.blame(net, "is driven twice")),
        }
    }

    fn blame(&self, net: usize, what: &str) -> Error {
        let (start, model) =
            self.instances[self.instances.partition_point(|&(start, _)| start <= net) - 1];
        fault(format!(
            "the net `{}` {what}",
            excerpt(&model.names[net - start])
        ))
    }

    fn known(&self, net: usize) -> Option<Literal> {
        match self.drivers[net] {
            Driver::Known(literal) => Some(literal),
            _ => None,
        }
    }

    /// Builds all that a net depends on, without recursion.
    fn value(
        &mut self,
        root: usize,
        gates: &mut Gates,
        is_pending: &mut [bool],
    ) -> Result<Literal> {
        // Each net, with how many of its operands are known.
        let mut path = vec![(root, 0)];
        while let Some((net, done)) = path.pop() {
            let operand = match self.drivers[net] {
                Driver::Known(_) => continue,
                Driver::Nothing => return Err(self.blame(net, "is read, and nothing drives it")),
                Driver::Net(other) => Some(other).filter(|_| done == 0),
                Driver::Table(table, start) => table.inputs.get(done).map(|input| start + input),
            };
            if done == 0 && std::mem::replace(&mut is_pending[net], true) {
                return Err(self.blame(net, "depends on itself"));
            }
            if let Some(operand) = operand {
                path.extend([(net, done + 1), (operand, 0)]);
                continue;
            }
            let ready = |operand: usize| self.known(operand).expect("its operands came first");
            self.drivers[net] = Driver::Known(match self.drivers[net] {
                Driver::Table(table, start) => gates.cover(
                    &table.cover,
                    &table
                        .inputs
                        .iter()
                        .map(|input| ready(start + input))
                        .collect::<Vec<_>>(),
                )?,
                Driver::Net(other) => ready(other),
                _ => unreachable!("it has operands"),
            });
        }
        Ok(self.known(root).expect("it was built last"))
    }
}

/// The top model is the first that no other holds.
pub(super) fn netlist(models: &[Model]) -> Result<Loaded> {
    let held: HashSet<&str> = models
        .iter()
        .flat_map(|model| &model.instances)
        .map(|instance| instance.model.as_str())
        .collect();
    let top = models
        .iter()
        .find(|model| !held.contains(model.name.as_str()))
        .or(models.first());
    let top = top.ok_or_else(|| fault("the file has no model".into()))?;
    let mut flat = Flat::new(models, top)?;
    let [inputs, outputs] = [&top.inputs, &top.outputs].map(|nets| {
        let names = nets.iter().map(|&net| top.names[net].as_str());
        buses::join(&names.collect::<Vec<_>>())
    });

    for (wire, &place) in inputs.places.iter().enumerate() {
        flat.drive(
            top.inputs[place],
            Driver::Known(Literal::of(Wire::new(wire))),
        )?;
    }
    let mut gates = Gates::new(Netlist::new(Field::boolean(), inputs.ports)?);
    let mut is_pending = vec![false; flat.drivers.len()];
    let mut wires = Vec::new();
    for &place in &outputs.places {
        let literal = flat.value(top.outputs[place], &mut gates, &mut is_pending)?;
        wires.push(gates.wire(literal)?);
    }
    gates.netlist.set_outputs(outputs.ports, wires)?;
    let irregular = inputs.irregular.into_iter().chain(outputs.irregular);
    gates.netlist.metadata_mut().bus_indices = irregular.collect();

    let mut loaded = Loaded::from(gates.netlist);
    let descending = [inputs.descending, outputs.descending].concat();
    loaded
        .notes
        .extend((!descending.is_empty()).then_some(Note::DescendingBuses(descending)));
    Ok(loaded)
}
