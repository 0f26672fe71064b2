//! A party's values, computed from its records as they are needed. The same records give the same values.

use std::collections::{BTreeSet, HashMap};

use lincirc_formats::{
    Error, ErrorKind, Field, PortType, Result, Vector, limits,
    protocol::{Layout, Place, Record, Route, Source},
};

use super::script::Script;
use crate::{Randomness, protocol::local::local_value};

pub(super) struct Replay<'a> {
    script: &'a Script<'a>,
    index: usize,
    /// Of the steps that run once, and of the query. Outside a query they are the same.
    records: [&'a Record; 2],
    /// By step and port.
    held: HashMap<(usize, usize), Vector>,
}

pub(super) fn show(field: &Field, value: &Vector) -> String {
    PortType::new(field, value.len()).show(value)
}

pub(super) fn parse(field: &Field, len: usize, text: &str) -> Result<Vector> {
    PortType::new(field, len).parse(text)
}

fn incomplete() -> Error {
    ErrorKind::Malformed.error(
        "the party's state lacks a value that it has used",
        "start a new run",
    )
}

impl<'a> Replay<'a> {
    pub(super) fn new(script: &'a Script<'a>, index: usize, records: [&'a Record; 2]) -> Self {
        Self {
            script,
            index,
            records,
            held: HashMap::new(),
        }
    }

    /// The value of one of the party's ports, whose step has all its messages.
    pub(super) fn value(&mut self, place: Place) -> Result<&Vector> {
        // In order, what it takes. A chain of steps may be too long to recurse on.
        let mut needed = BTreeSet::new();
        let mut pending = vec![(place.step, place.port)];
        while let Some(key @ (step, port)) = pending.pop() {
            if self.held.contains_key(&key) || !needed.insert(key) {
                continue;
            }
            let routes = self.script.part.routes_of(step);
            match routes.get(port) {
                Some(route) if self.script.sender_of(route).is_some() => {}
                Some(route) => pending.extend(route.from.map(|from| (from.step, from.port))),
                None => pending.extend((0..routes.len()).map(|port| (step, port))),
            }
        }
        for key @ (step, port) in needed {
            match self.script.part.routes_of(step).get(port) {
                _ if self.held.contains_key(&key) => {}
                Some(route) => _ = self.held.insert(key, self.fetch(route)?),
                None => self.evaluate(step)?,
            }
        }
        Ok(&self.held[&(place.step, place.port)])
    }

    fn record_of(&self, step: usize) -> &'a Record {
        self.records[usize::from(self.script.is_in_query(step))]
    }

    fn fetch(&self, route: &Route) -> Result<Vector> {
        let manifest = self.script.part.manifest();
        let field = &manifest.field;
        let to = route.to;
        limits::check_memory("this step", 4 * (to.len * field.bits().div_ceil(8)) as u64)?;
        let held = route
            .from
            .and_then(|from| self.held.get(&(from.step, from.port)));
        match (&route.feed.source, self.script.sender_of(route)) {
            (Source::Input(name), _) => {
                let text = self
                    .records
                    .iter()
                    .find_map(|record| record.inputs.get(name));
                let value = parse(&manifest.value_field, to.len, text.ok_or_else(incomplete)?)?;
                Vector::new(field, value.iter())
            }
            (Source::From(reference), Some(from)) => self.joined(route, from, &reference.port),
            (Source::From(_), None) => held.cloned().ok_or_else(incomplete),
            (source, _) => {
                let seed = match (source, &self.record_of(to.step).seed) {
                    (_, Some(seed)) => seed.parse()?,
                    (Source::Uniform | Source::Nonzero, None) => return Err(incomplete()),
                    (_, None) => Default::default(),
                };
                let purpose = format!("step {} port {}", to.step, route.feed.port);
                local_value(
                    field,
                    route,
                    held.cloned(),
                    &mut Randomness::new(seed, &purpose),
                )
            }
        }
    }

    /// The messages that carry `port`, with the senders' parts of each repeat side by side.
    fn joined(&self, route: &Route, from: Place, port: &str) -> Result<Vector> {
        let field = &self.script.part.manifest().field;
        let record = self.record_of(from.step);
        let arrivals = self
            .script
            .arrivals(from.step, self.index, record.owner.query);
        let texts =
            arrivals.map(|(_, address)| record.received.get(&address.file_name())?.get(port));
        let texts: Vec<&String> = texts.collect::<Option<_>>().ok_or_else(incomplete)?;
        let parts = texts
            .iter()
            .map(|text| parse(field, route.to.len / texts.len(), text));
        let whole = Vector::concat(field, parts.collect::<Result<Vec<_>>>()?);
        Ok(match texts.len() {
            1 => whole,
            senders => whole.transposed(field, senders, from.width),
        })
    }

    fn evaluate(&mut self, step: usize) -> Result<()> {
        let manifest = self.script.part.manifest();
        let rows = |route: &Route| {
            let value = &self.held[&(step, route.to.port)];
            match route.feed.layout {
                Layout::Columns => value.transposed(&manifest.field, route.to.width, 1),
                _ => value.clone(),
            }
        };
        let inputs: Vec<Vector> = self.script.part.routes_of(step).iter().map(rows).collect();
        let evaluator = self.script.evaluator(step);
        let outputs = evaluator.evaluate_batch(manifest.steps[step].repeat, &inputs)?;
        self.held
            .extend((inputs.len()..).map(|port| (step, port)).zip(outputs));
        Ok(())
    }
}
