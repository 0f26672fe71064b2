//! What a role reads and writes, step by step.

use std::collections::{BTreeMap, BTreeSet};

use lincirc_formats::protocol::{Address, Part, Place, Route, Source, gates_digest};

use crate::Evaluator;

/// The ports of one step that go to the parties of one role.
pub(super) struct Sending<'a> {
    pub(super) role: &'a str,
    pub(super) parties: usize,
    pub(super) ports: BTreeMap<&'a str, Place>,
}

pub(super) struct Script<'a> {
    pub(super) part: &'a Part,
    pub(super) protocol_digest: String,
    pub(super) netlists_digest: String,
    /// For every step, whether it runs anew for each query.
    is_in_query: Vec<bool>,
    /// For every step, the draws that it depends on: each the index of a role, and whether it is of a query.
    origins: Vec<BTreeSet<(usize, bool)>>,
    /// By the role's own step.
    sendings: BTreeMap<usize, Vec<Sending<'a>>>,
    /// By the name of another role's step: that step, and the length of each port in its messages.
    expected: BTreeMap<&'a str, (usize, BTreeMap<&'a str, usize>)>,
    evaluators: BTreeMap<&'a str, Evaluator<'a>>,
}

impl<'a> Script<'a> {
    pub(super) fn new(part: &'a Part) -> Self {
        let manifest = part.manifest();
        let netlists = part.netlists().iter();
        let is_in_query = manifest.query_steps();
        let mut script = Self {
            part,
            protocol_digest: manifest.digest(),
            netlists_digest: gates_digest(part.netlists().values()),
            origins: origins(part, &is_in_query),
            is_in_query,
            sendings: BTreeMap::new(),
            expected: BTreeMap::new(),
            evaluators: netlists
                .map(|(name, netlist)| (name.as_str(), Evaluator::new(netlist)))
                .collect(),
        };
        for (reference, place, taker) in part.sent() {
            let role = manifest.steps[*taker].role.as_str();
            let sendings = script.sendings.entry(place.step).or_default();
            if !sendings.iter().any(|sending| sending.role == role) {
                let parties = part.parties_of(*taker);
                sendings.push(Sending {
                    role,
                    parties,
                    ports: BTreeMap::new(),
                });
            }
            for sending in sendings.iter_mut().filter(|sending| sending.role == role) {
                sending.ports.insert(&reference.port, *place);
            }
        }
        for route in (0..manifest.steps.len()).flat_map(|step| part.routes_of(step)) {
            if let (Source::From(reference), Some(from)) =
                (&route.feed.source, script.sender_of(route))
            {
                let len = route.to.len / script.senders(from.step, 0).len();
                let entry = script.expected.entry(&reference.step);
                let (_, ports) = entry.or_insert((from.step, BTreeMap::new()));
                ports.insert(&reference.port, len);
            }
        }
        script
    }

    /// How many parties have the role.
    pub(super) fn parties(&self) -> usize {
        self.part
            .manifest()
            .role(self.part.role())
            .map_or(0, |role| role.count)
    }

    /// The role's steps that run once, or those of a query.
    pub(super) fn steps(&self, of_query: bool) -> impl Iterator<Item = usize> {
        let steps = self.part.manifest().steps.iter().enumerate();
        steps
            .filter(move |&(index, step)| {
                step.role == self.part.role() && self.is_in_query[index] == of_query
            })
            .map(|(index, _)| index)
    }

    pub(super) fn is_in_query(&self, step: usize) -> bool {
        self.is_in_query[step]
    }

    pub(super) fn name_of(&self, step: usize) -> &'a str {
        &self.part.manifest().steps[step].name
    }

    pub(super) fn sources(&self, of_query: bool) -> impl Iterator<Item = &Source> {
        let routes = self
            .steps(of_query)
            .flat_map(|step| self.part.routes_of(step));
        routes.map(|route| &route.feed.source)
    }

    /// The port that `route` draws on, if another role holds that.
    pub(super) fn sender_of(&self, route: &Route) -> Option<Place> {
        let steps = &self.part.manifest().steps;
        route
            .from
            .filter(|from| steps[from.step].role != self.part.role())
    }

    /// Which parties of another role's `step` write to the party `index`.
    fn senders(&self, step: usize, index: usize) -> std::ops::Range<usize> {
        match self.part.parties_of(step) {
            senders if senders == self.parties() => index..index + 1,
            senders => 0..senders,
        }
    }

    /// The messages that the party `index` gets from another role's `step`, in the order of their senders.
    pub(super) fn arrivals(
        &self,
        step: usize,
        index: usize,
        query: u64,
    ) -> impl Iterator<Item = (usize, Address)> {
        let manifest = self.part.manifest();
        let to = manifest.party_name(self.part.role(), index);
        self.senders(step, index).map(move |sender| {
            let address = Address {
                from: manifest.party_name(&manifest.steps[step].role, sender),
                to: to.clone(),
                step: self.name_of(step).into(),
                query: if self.is_in_query[step] { query } else { 0 },
            };
            (sender, address)
        })
    }

    /// The step, ports and lengths of a message to the party `index`, if the protocol has one with this address.
    pub(super) fn ports_of(
        &self,
        address: &Address,
        index: usize,
    ) -> Option<(usize, &BTreeMap<&'a str, usize>)> {
        let manifest = self.part.manifest();
        let (step, ports) = self.expected.get(address.step.as_str())?;
        let number = address
            .from
            .rsplit_once('.')
            .map(|(_, number)| number.parse());
        let sender = number.unwrap_or(Ok(0)).ok()?;
        let fits = self.senders(*step, index).contains(&sender)
            && address.from == manifest.party_name(&manifest.steps[*step].role, sender)
            && (address.query > 0) == self.is_in_query[*step];
        fits.then_some((*step, ports))
    }

    /// The names of the tags that the messages of `step` carry.
    pub(super) fn origins_of(&self, step: usize) -> impl Iterator<Item = String> {
        let manifest = self.part.manifest();
        self.origins[step].iter().map(|&(role, of_query)| {
            origin_name(
                &manifest.party_name(&manifest.roles[role].name, 0),
                of_query,
            )
        })
    }

    pub(super) fn sendings(&self, step: usize) -> &[Sending<'a>] {
        self.sendings.get(&step).map_or(&[], Vec::as_slice)
    }

    pub(super) fn evaluator(&self, step: usize) -> &Evaluator<'a> {
        &self.evaluators[self.part.manifest().steps[step].netlist.as_str()]
    }
}

pub(super) fn origin_name(party: &str, of_query: bool) -> String {
    if of_query {
        format!("{party} query")
    } else {
        party.into()
    }
}

/// Whether a value from this source may differ between two runs in which the same messages arrive.
pub(super) fn is_fresh(source: &Source) -> bool {
    matches!(source, Source::Input(_) | Source::Uniform | Source::Nonzero)
}

/// Only a party that is alone in its role has a tag. The servers of every protocol here draw nothing.
fn origins(part: &Part, is_in_query: &[bool]) -> Vec<BTreeSet<(usize, bool)>> {
    let manifest = part.manifest();
    let mut indices = BTreeMap::new();
    let mut origins: Vec<BTreeSet<(usize, bool)>> = Vec::new();
    for (index, step) in manifest.steps.iter().enumerate() {
        let sources = || step.inputs.iter().map(|feed| &feed.source);
        let earlier = sources().filter_map(|source| indices.get(&source.reference()?.step));
        let mut own: BTreeSet<_> = earlier
            .flat_map(|&step: &usize| origins[step].iter().copied())
            .collect();
        if part.parties_of(index) == 1 && sources().any(is_fresh) {
            let role = manifest
                .roles
                .iter()
                .position(|role| role.name == step.role);
            own.extend(role.map(|role| (role, is_in_query[index])));
        }
        indices.insert(&step.name, index);
        origins.push(own);
    }
    origins
}
