//! Checks a manifest against its netlists, and turns its names into indices.

use std::collections::{BTreeMap, HashMap};

use super::{Feed, Layout, Manifest, Reference, Source, Step};
use crate::{
    Error, Netlist, Port, Result,
    limits::{self, MAX_PARTIES},
};

/// In all ports of one step, over its parties and repeats.
const MAX_STEP_ELEMENTS: usize = 4_000_000_000;

/// A port of a step. Not a stable interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The index of the step.
    pub step: usize,
    /// The index of the port, among the inputs and then the outputs.
    pub port: usize,
    /// Elements in one repeat.
    pub width: usize,
    /// Elements that one party holds.
    pub len: usize,
}

/// The checked source of an input port. Not a stable interface.
#[derive(Clone, Debug)]
pub struct Route {
    /// The feed in the manifest.
    pub feed: Feed,
    /// The port that it fills.
    pub to: Place,
    /// The port that it draws on.
    pub from: Option<Place>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Routes {
    pub(super) parties: Vec<usize>,
    pub(super) rounds: Vec<usize>,
    pub(super) inputs: Vec<Vec<Route>>,
    pub(super) outputs: Vec<Vec<Place>>,
    /// Where only one role is resolved: each of its ports that another's step takes, with that step.
    pub(super) sent: Vec<(Reference, Place, usize)>,
}

const MISFIT: &str = "its source has another width";

fn fault(cause: impl Into<String>) -> Error {
    Error::malformed(cause).with_remedy("generate the protocol folder again")
}

fn ensure(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(fault(cause)) }
}

struct Resolver<'a> {
    manifest: &'a Manifest,
    netlists: &'a BTreeMap<String, Netlist>,
    /// The only role whose netlists are at hand, if not all are.
    only: Option<&'a str>,
    /// The steps so far.
    earlier: HashMap<&'a str, usize>,
    routes: Routes,
}

/// With `only` one role, the steps of the others get no routes.
pub(super) fn resolve(
    manifest: &Manifest,
    netlists: &BTreeMap<String, Netlist>,
    only: Option<&str>,
) -> Result<Routes> {
    let embeds = manifest.value_field == manifest.field
        || manifest.value_field == manifest.field.prime_field();
    ensure(
        embeds,
        "the field of the values is not inside that of the netlists",
    )?;
    let mut resolver = Resolver {
        manifest,
        netlists,
        only,
        earlier: HashMap::new(),
        routes: Routes::default(),
    };
    for step in &manifest.steps {
        resolver.add(step).map_err(|error| {
            error.about(format_args!("step `{}` ({})", step.name, step.netlist))
        })?;
    }
    for output in &manifest.outputs {
        let places = manifest
            .results
            .get(&output.name)
            .into_iter()
            .flatten()
            .filter(|held| !resolver.is_foreign(held))
            .map(|held| resolver.place(held));
        let places: Vec<Place> = places.collect::<Result<_>>()?;
        let fits =
            |place: &Place| place.len == output.width && resolver.routes.parties[place.step] == 1;
        ensure(
            (only.is_some() || !places.is_empty()) && places.iter().all(fits),
            &format!("no party holds the output `{}`", output.name),
        )?;
        resolver.routes.outputs.push(places);
    }
    Ok(resolver.routes)
}

impl<'a> Resolver<'a> {
    fn add(&mut self, step: &'a Step) -> Result<()> {
        let role = self.manifest.role(&step.role);
        let parties = role.ok_or_else(|| fault("its role is not listed"))?.count;
        limits::check("parties", parties as u64, MAX_PARTIES)?;
        ensure(parties > 0 && step.repeat > 0, "it is never run")?;
        let index = self.routes.parties.len();
        self.routes.parties.push(parties);
        if self.only.is_some_and(|role| role != step.role) {
            self.add_foreign(index, step)?;
        } else {
            self.add_own(index, step)?;
        }
        ensure(
            self.earlier.insert(&step.name, index).is_none(),
            "another step has its name",
        )
    }

    fn is_foreign(&self, reference: &Reference) -> bool {
        let step = self.earlier.get(reference.step.as_str());
        let step_and_role = step.zip(self.only);
        step_and_role.is_some_and(|(&step, role)| self.manifest.steps[step].role != role)
    }

    fn add_foreign(&mut self, index: usize, step: &Step) -> Result<()> {
        for feed in &step.inputs {
            if let Source::From(reference) = &feed.source
                && !self.is_foreign(reference)
            {
                let from = self.place(reference)?;
                ensure(self.pairs_up(from, index), MISFIT)?;
                self.routes.sent.push((reference.clone(), from, index));
            }
        }
        self.routes.rounds.push(0);
        self.routes.inputs.push(Vec::new());
        Ok(())
    }

    /// Whether the value can go from its parties to those of the step `to`.
    fn pairs_up(&self, from: Place, to: usize) -> bool {
        let senders = self.routes.parties[from.step];
        let parties = self.routes.parties[to];
        senders == parties || parties == 1 || (senders == 1 && from.width.is_multiple_of(parties))
    }

    /// The shape that a port of a foreign step must have to fill `to`. Its index is not known.
    fn foreign_place(&self, reference: &Reference, to: Place) -> Place {
        let step = self.earlier[reference.step.as_str()];
        let repeat = self.manifest.steps[step].repeat;
        let width = to.len * self.routes.parties[to.step] / self.routes.parties[step] / repeat;
        Place {
            step,
            port: usize::MAX,
            width,
            len: width * repeat,
        }
    }

    fn add_own(&mut self, index: usize, step: &'a Step) -> Result<()> {
        let parties = self.routes.parties[index];
        let netlist = self
            .netlists
            .get(&step.netlist)
            .ok_or_else(|| fault("its netlist is missing"))?;
        ensure(
            *netlist.field() == self.manifest.field,
            "its netlist is over another field",
        )?;
        let family = &netlist.metadata().key_family;
        ensure(
            family.is_none() || *family == self.manifest.key_family,
            "its netlist belongs to another protocol",
        )?;
        let widths = (netlist.input_width() + netlist.output_wires().len()).max(1) as u64;
        limits::check(
            "elements",
            (parties as u64)
                .saturating_mul(step.repeat as u64)
                .saturating_mul(widths),
            MAX_STEP_ELEMENTS,
        )?;
        ensure(
            step.inputs.len() == netlist.inputs().len(),
            "its sources are not one for each input port",
        )?;

        let feeds: HashMap<&str, &Feed> = step
            .inputs
            .iter()
            .map(|feed| (feed.port.as_str(), feed))
            .collect();
        let route = |(port, Port { name, width }): (usize, &Port)| {
            let feed = feeds
                .get(name.as_str())
                .ok_or_else(|| fault("it has no source"));
            let routed = feed.and_then(|feed| {
                let len = if feed.layout == Layout::Shared {
                    *width
                } else {
                    width * step.repeat
                };
                self.route(
                    feed,
                    Place {
                        step: index,
                        port,
                        width: *width,
                        len,
                    },
                )
            });
            routed.map_err(|error| error.about(format_args!("port `{name}`")))
        };
        let routes: Vec<Route> = netlist
            .inputs()
            .iter()
            .enumerate()
            .map(route)
            .collect::<Result<_>>()?;
        let arrival = |from: Place| {
            self.routes.rounds[from.step]
                + usize::from(self.manifest.steps[from.step].role != step.role)
        };
        self.routes.rounds.push(
            routes
                .iter()
                .filter_map(|route| route.from)
                .map(arrival)
                .max()
                .unwrap_or(1),
        );
        self.routes.inputs.push(routes);
        Ok(())
    }

    fn route(&self, feed: &Feed, to: Place) -> Result<Route> {
        let steps = &self.manifest.steps;
        let parties = self.routes.parties[to.step];
        let from = match &feed.source {
            Source::Input(name) => {
                let input = self.manifest.inputs.iter().find(|port| port.name == *name);
                ensure(
                    parties == 1 && input.is_some_and(|port| port.width == to.len),
                    MISFIT,
                )?;
                None
            }
            Source::From(reference) => {
                let from = if self.is_foreign(reference) {
                    self.foreign_place(reference, to)
                } else {
                    self.place(reference)?
                };
                let senders = self.routes.parties[from.step];
                ensure(
                    self.pairs_up(from, to.step) && from.len * senders == to.len * parties,
                    MISFIT,
                )?;
                Some(from)
            }
            Source::InversesOf(reference) | Source::ExpandedFrom(reference) => {
                const NOT_HELD: &str = "it draws on a value that another role holds";
                ensure(!self.is_foreign(reference), NOT_HELD)?;
                let from = self.place(reference)?;
                ensure(steps[from.step].role == steps[to.step].role, NOT_HELD)?;
                ensure(
                    from.len == to.len || matches!(feed.source, Source::ExpandedFrom(_)),
                    MISFIT,
                )?;
                Some(from)
            }
            Source::Unit => ensure(to.len <= to.width * to.width, "it has too few unit vectors")
                .map(|()| None)?,
            Source::Uniform | Source::Nonzero => None,
        };
        Ok(Route {
            feed: feed.clone(),
            to,
            from,
        })
    }

    fn place(&self, Reference { step: name, port }: &Reference) -> Result<Place> {
        let missing = || fault(format!("no earlier step `{name}` has a port `{port}`"));
        let &step = self.earlier.get(name.as_str()).ok_or_else(missing)?;
        let Step {
            netlist, repeat, ..
        } = &self.manifest.steps[step];
        let inputs = self.netlists[netlist].inputs();
        let outputs = self.netlists[netlist].outputs();
        match outputs.iter().position(|output| output.name == *port) {
            Some(index) => {
                let width = outputs[index].width;
                Ok(Place {
                    step,
                    port: inputs.len() + index,
                    width,
                    len: width * repeat,
                })
            }
            None => self.routes.inputs[step]
                .iter()
                .find(|route| route.feed.port == *port)
                .map(|route| route.to)
                .ok_or_else(missing),
        }
    }
}
