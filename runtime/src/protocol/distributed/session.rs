//! The steps that run once, or those of one query: take what has arrived, record it, and only then send.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use lincirc_formats::{
    ErrorKind, Result, Vector, digest,
    protocol::{Owner, Record, Route},
};

use super::{
    inbox::Inbox,
    outbox,
    replay::Replay,
    script::{Script, is_fresh, origin_name},
    state::State,
};
use crate::Seed;

pub(super) struct Session<'a> {
    script: &'a Script<'a>,
    index: usize,
    pub(super) record: Record,
    /// Whether the record has what is not on disk yet.
    is_changed: bool,
    /// The steps that have all their messages.
    ready: BTreeSet<usize>,
    /// By role and number.
    pub(super) waiting_for: BTreeSet<(&'a str, usize)>,
}

impl<'a> Session<'a> {
    pub(super) fn resume(script: &'a Script<'a>, index: usize, record: Record) -> Self {
        Self {
            script,
            index,
            record,
            is_changed: false,
            ready: BTreeSet::new(),
            waiting_for: BTreeSet::new(),
        }
    }

    /// Its seed is drawn together with its inputs, so that no other inputs can ever meet it.
    pub(super) fn begin(
        script: &'a Script<'a>,
        index: usize,
        owner: Owner,
        inputs: BTreeMap<String, String>,
    ) -> Result<Self> {
        let of_query = owner.query > 0;
        let mut record = Record {
            owner,
            seed: None,
            inputs,
            origins: BTreeMap::new(),
            received: BTreeMap::new(),
            sent: BTreeSet::new(),
        };
        let draws = script.sources(of_query).any(is_fresh);
        if draws {
            record.seed = Some(Seed::from_os()?.to_string());
            let tag = digest(Seed::from_os()?.to_string().as_bytes());
            record
                .origins
                .insert(origin_name(&record.owner.party, of_query), tag);
        }
        // A later turn may leave out the run's name.
        let is_named = !of_query && !record.owner.run.is_empty();
        Ok(Self {
            is_changed: draws || is_named,
            ..Self::resume(script, index, record)
        })
    }

    fn is_query(&self) -> bool {
        self.record.owner.query > 0
    }

    /// Whether it has all its messages.
    pub(super) fn is_complete(&self) -> bool {
        self.waiting_for.is_empty()
    }

    /// Takes the messages of each step that has them all. A query's session needs a complete one for the steps that run once.
    pub(super) fn take_messages(&mut self, inbox: &mut Inbox) {
        let script = self.script;
        let of_query = self.is_query();
        let is_here = |step: usize| script.is_in_query(step) == of_query;
        // A message that all queries share, such as a matrix, is taken once.
        let later_steps = script.steps(true).filter(|_| !of_query);
        for step in script.steps(of_query).chain(later_steps) {
            let routes = script.part.routes_of(step);
            let is_held = |route: &Route| match route.from {
                Some(from) if script.sender_of(route).is_none() && is_here(from.step) => {
                    self.ready.contains(&from.step)
                }
                _ => true,
            };
            if !routes.iter().all(is_held) {
                continue;
            }
            let senders = routes.iter().filter_map(|route| script.sender_of(route));
            let senders: BTreeSet<usize> = senders
                .map(|from| from.step)
                .filter(|&step| is_here(step))
                .collect();
            if self.take_from(&senders, inbox) && is_here(step) {
                self.ready.insert(step);
            }
        }
        inbox.review(&self.record);
    }

    /// Returns whether it has all that these steps send.
    fn take_from(&mut self, steps: &BTreeSet<usize>, inbox: &mut Inbox) -> bool {
        let mut senders = Vec::new();
        let mut addresses = Vec::new();
        for &step in steps {
            let role = self.script.part.manifest().steps[step].role.as_str();
            for (sender, address) in self
                .script
                .arrivals(step, self.index, self.record.owner.query)
            {
                if !self.record.received.contains_key(&address.file_name()) {
                    senders.push((role, sender));
                    addresses.push(address);
                }
            }
        }
        let missing = inbox.take(&addresses, &mut self.record);
        self.is_changed |= missing.is_empty() && !addresses.is_empty();
        self.waiting_for
            .extend(missing.iter().map(|&place| senders[place]));
        missing.is_empty()
    }

    fn replay<'b>(&'b self, once: Option<&'b Record>) -> Replay<'b> {
        Replay::new(
            self.script,
            self.index,
            [once.unwrap_or(&self.record), &self.record],
        )
    }

    /// Writes the messages of the ready steps that are not sent, or with `again` of all. A query has the record of what runs `once`.
    pub(super) fn send(
        &mut self,
        once: Option<&Record>,
        state: &mut State,
        mail: &Path,
        again: bool,
    ) -> Result<Vec<PathBuf>> {
        let script = self.script;
        let is_due = |&step: &usize| {
            !script.sendings(step).is_empty()
                && (again || !self.record.sent.contains(script.name_of(step)))
        };
        let due: Vec<usize> = self.ready.iter().copied().filter(is_due).collect();
        let mut replay = self.replay(once);
        let mut messages = Vec::new();
        for &step in &due {
            messages.extend(outbox::messages(
                script,
                &mut replay,
                step,
                self.index,
                &self.record,
            )?);
        }
        messages
            .iter()
            .try_for_each(|message| outbox::check_free(mail, message))?;

        // From here on, a party that is killed and started again computes just these messages.
        if std::mem::take(&mut self.is_changed) {
            state.save(&self.record)?;
        }
        let written = messages
            .iter()
            .map(|message| outbox::write(mail, message))
            .collect::<Result<_>>()?;
        if !due.is_empty() {
            self.record
                .sent
                .extend(due.iter().map(|&step| script.name_of(step).into()));
            state.save(&self.record)?;
        }
        Ok(written)
    }

    /// The outputs of its ready steps.
    pub(super) fn outputs(&self, once: Option<&Record>) -> Result<BTreeMap<String, Vector>> {
        let value_field = &self.script.part.manifest().value_field;
        let mut replay = self.replay(once);
        let mut outputs = BTreeMap::new();
        for (port, place) in self
            .script
            .part
            .outputs()
            .filter(|(_, place)| self.ready.contains(&place.step))
        {
            let value = Vector::new(value_field, replay.value(place)?.iter()).map_err(|_| {
                ErrorKind::Mismatch.error(
                    format!("the output `{}` is not in its field", port.name),
                    "some party has other netlists; give all the same protocol folder",
                )
            })?;
            outputs.insert(port.name.clone(), value);
        }
        Ok(outputs)
    }
}
