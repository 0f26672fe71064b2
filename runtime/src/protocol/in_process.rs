//! Plays all parties of a protocol in one process.

use std::collections::HashMap;

use lincirc_formats::{
    ErrorKind, Result, Vector, limits,
    protocol::{Layout, Place, Protocol, Route, Source},
};

use super::local::local_value;
use crate::{Entropy, Evaluator};

/// One party of a protocol.
///
/// ```
/// let third_server = lincirc_runtime::protocol::Party::new("server", 2);
/// assert_eq!(third_server.index, 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Party {
    /// Its role.
    pub role: String,
    /// Its number within the role, from 0.
    pub index: usize,
}

impl Party {
    /// Party `index` of `role`.
    pub fn new(role: impl Into<String>, index: usize) -> Self {
        Self {
            role: role.into(),
            index,
        }
    }
}

/// A value that a party did not compute: an input, its own randomness, or a message.
///
/// ```
/// # use lincirc_formats::Vector;
/// # use lincirc_runtime::{Randomness, protocol::{Party, run}};
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// # let ole = Protocol::load(folder.as_ref())?;
/// # let inputs = [6u64, 7, 8].map(|value| Vector::new(&ole.manifest().field, [value]).unwrap());
/// let outcome = run(&ole, &inputs, &mut Randomness::from_os()?, &[Party::new("server", 0)])?;
/// assert!(outcome.views[0].iter().all(|seen| seen.step == "serve"));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seen {
    /// The step that takes it.
    pub step: String,
    /// The port that takes it.
    pub port: String,
    /// `input`, `random`, or `from` and the sending role.
    pub origin: String,
    /// The value, for all repeats of the step.
    pub value: Vector,
}

/// The end of a run.
///
/// ```
/// # use lincirc_formats::Vector;
/// # use lincirc_runtime::{Randomness, protocol::{Party, run}};
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// # let ole = Protocol::load(folder.as_ref())?;
/// # let inputs = [6u64, 7, 8].map(|value| Vector::new(&ole.manifest().field, [value]).unwrap());
/// let outcome = run(&ole, &inputs, &mut Randomness::from_os()?, &[Party::new("server", 0)])?;
/// assert_eq!((outcome.outputs.len(), outcome.views.len()), (1, 1));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One value for each output of the protocol.
    pub outputs: Vec<Vector>,
    /// The view of each watched party.
    pub views: Vec<Vec<Seen>>,
}

/// Plays all parties on one value for each input of the protocol, and records what the `watched` ones see.
///
/// ```
/// use lincirc_formats::Vector;
/// use lincirc_runtime::{Randomness, protocol::{Party, run}};
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let ole = Protocol::load(folder.as_ref())?;
/// let inputs = [6u64, 7, 8].map(|value| Vector::new(&ole.manifest().field, [value]).unwrap());
/// let outcome = run(&ole, &inputs, &mut Randomness::from_os()?, &[Party::new("server", 0)])?;
/// assert_eq!(outcome.outputs[0].get(0), 50.into());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn run(
    protocol: &Protocol,
    inputs: &[Vector],
    entropy: &mut impl Entropy,
    watched: &[Party],
) -> Result<Outcome> {
    let manifest = protocol.manifest();
    watched
        .iter()
        .try_for_each(|party| manifest.check_party(&party.role, party.index))?;
    if inputs.len() != manifest.inputs.len() {
        let cause = format!(
            "the protocol has {} inputs, and {} values were given",
            manifest.inputs.len(),
            inputs.len()
        );
        return Err(ErrorKind::Parameter.error(cause, "give one value for each, in their order"));
    }
    let mut table = Table {
        protocol,
        inputs: HashMap::new(),
        held: HashMap::new(),
        uses: HashMap::new(),
    };
    for (port, value) in manifest.inputs.iter().zip(inputs) {
        value
            .check(&manifest.value_field, port.width)
            .map_err(|error| error.about(format_args!("input `{}`", port.name)))?;
        table
            .inputs
            .insert(&port.name, Vector::new(&manifest.field, value.iter())?);
    }
    let sources = (0..manifest.steps.len())
        .flat_map(|step| protocol.routes_of(step))
        .filter_map(|route| route.from);
    for place in sources.chain(protocol.output_places().iter().flatten().copied()) {
        *table.uses.entry((place.step, place.port)).or_default() += 1;
    }

    let mut evaluators = HashMap::new();
    let mut views = vec![Vec::new(); watched.len()];
    for (index, step) in manifest.steps.iter().enumerate() {
        let routes = protocol.routes_of(index);
        let parties = protocol.parties_of(index);
        let values: Vec<Vector> = routes
            .iter()
            .map(|route| table.fetch(route, entropy))
            .collect::<Result<_>>()?;
        for (view, party) in views
            .iter_mut()
            .zip(watched)
            .filter(|(_, party)| party.role == step.role)
        {
            view.extend(
                routes
                    .iter()
                    .zip(&values)
                    .filter_map(|(route, value)| seen(protocol, route, value, party.index)),
            );
        }
        let rows: Vec<Vector> = routes
            .iter()
            .zip(&values)
            .map(|(route, value)| table.deal(route, value))
            .collect();
        let evaluator = evaluators
            .entry(&step.netlist)
            .or_insert_with(|| Evaluator::new(protocol.netlist_of(index)));
        let outputs = evaluator.evaluate_batch(parties * step.repeat, &rows)?;
        let ports = values
            .into_iter()
            .chain(outputs)
            .enumerate()
            .map(|(port, value)| ((index, port), value));
        table
            .held
            .extend(ports.filter(|(key, _)| table.uses.contains_key(key)));
    }
    let outputs = protocol
        .output_places()
        .iter()
        .map(|places| table.output(places))
        .collect::<Result<_>>()?;
    Ok(Outcome { outputs, views })
}

fn seen(protocol: &Protocol, route: &Route, value: &Vector, party: usize) -> Option<Seen> {
    let steps = &protocol.manifest().steps;
    let step = &steps[route.to.step];
    let origin = match (&route.feed.source, route.from) {
        (Source::Input(_), _) => "input".into(),
        (Source::Uniform | Source::Nonzero, _) => "random".into(),
        (_, Some(from)) if steps[from.step].role != step.role => {
            format!("from {}", steps[from.step].role)
        }
        _ => return None,
    };
    let value = value.slice(party * route.to.len, route.to.len);
    Some(Seen {
        step: step.name.clone(),
        port: route.feed.port.clone(),
        origin,
        value,
    })
}

/// What all parties hold. A port's value is that of each party, end to end.
struct Table<'a> {
    protocol: &'a Protocol,
    inputs: HashMap<&'a str, Vector>,
    /// By step and port. A value is dropped after its last use, so a long protocol takes little memory.
    held: HashMap<(usize, usize), Vector>,
    uses: HashMap<(usize, usize), usize>,
}

impl Table<'_> {
    fn take(&mut self, place: Place) -> Vector {
        let key = (place.step, place.port);
        let uses = self
            .uses
            .entry(key)
            .and_modify(|uses| *uses -= 1)
            .or_default();
        let value = if *uses == 0 {
            self.held.remove(&key)
        } else {
            self.held.get(&key).cloned()
        };
        value.expect("a value is held until its last use")
    }

    fn fetch(&mut self, route: &Route, entropy: &mut impl Entropy) -> Result<Vector> {
        let field = &self.protocol.manifest().field;
        let to = route.to;
        let parties = self.protocol.parties_of(to.step);
        limits::check_memory(
            "this run",
            4 * (parties * to.len * field.bits().div_ceil(8)) as u64,
        )?;
        Ok(
            match (
                &route.feed.source,
                route.from.map(|from| (from, self.take(from))),
            ) {
                (Source::Input(name), _) => self.inputs[name.as_str()].clone(),
                (Source::From(_), Some((from, value))) => match self.protocol.parties_of(from.step)
                {
                    senders if senders == parties || value.is_empty() => value,
                    1 => value.transposed(field, from.len / from.width, from.width / parties),
                    senders => value.transposed(field, senders, from.width),
                },
                (_, held) => {
                    let own = |party: usize| {
                        held.as_ref()
                            .map(|(from, value)| value.slice(party * from.len, from.len))
                    };
                    let values =
                        (0..parties).map(|party| local_value(field, route, own(party), entropy));
                    Vector::concat(field, values.collect::<Result<Vec<_>>>()?)
                }
            },
        )
    }

    /// Lays a value out as the evaluator takes it: one row for each party and repeat.
    fn deal(&self, route: &Route, value: &Vector) -> Vector {
        let manifest = self.protocol.manifest();
        let to = route.to;
        let field = &manifest.field;
        let parties = self.protocol.parties_of(to.step);
        let shares = (0..parties).map(|party| value.slice(party * to.len, to.len));
        match route.feed.layout {
            Layout::Shared if parties > 1 => Vector::concat(
                field,
                shares.flat_map(|share| std::iter::repeat_n(share, manifest.steps[to.step].repeat)),
            ),
            Layout::Columns => Vector::concat(
                field,
                shares.map(|share| share.transposed(field, to.width, 1)),
            ),
            _ => value.clone(),
        }
    }

    fn output(&mut self, places: &[Place]) -> Result<Vector> {
        let copies: Vec<Vector> = places.iter().map(|&place| self.take(place)).collect();
        let agreed = copies.iter().all(|copy| *copy == copies[0]);
        Vector::new(&self.protocol.manifest().value_field, copies[0].iter())
            .ok()
            .filter(|_| agreed)
            .ok_or_else(|| {
                ErrorKind::Mismatch.error(
                    "the parties do not arrive at one valid output",
                    "a netlist in the folder was changed; generate the folder again",
                )
            })
    }
}
