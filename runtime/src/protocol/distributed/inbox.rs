//! The messages that have arrived for one party. Nothing here changes a file.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use lincirc_formats::{
    Error, ErrorKind, Result,
    protocol::{Address, Message, Origins, Owner, Record},
};

use super::{replay::parse, script::Script};

const OF_ANOTHER_RUN: &str = "it is from another run";

/// A file in a party's mail that it has passed over.
///
/// ```
/// # fn name(turn: lincirc_runtime::protocol::Turn) {
/// for ignored in &turn.ignored {
///     eprintln!("{}: {}", ignored.path.display(), ignored.reason);
/// }
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ignored {
    /// The file.
    pub path: PathBuf,
    /// Why: it is cut, repeated, or foreign.
    pub reason: String,
}

struct Arrived {
    path: PathBuf,
    message: Message,
}

#[derive(Default)]
pub(super) struct Inbox {
    /// By query and the message's proper file name. The file that has that name comes first.
    arrived: BTreeMap<u64, BTreeMap<String, Vec<Arrived>>>,
    pub(super) ignored: Vec<Ignored>,
    /// A message of this run whose sender computes another function.
    pub(super) of_other_function: Option<PathBuf>,
}

fn agree(first: &Origins, second: &Origins) -> bool {
    first
        .iter()
        .all(|(name, tag)| second.get(name).is_none_or(|other| other == tag))
}

impl Inbox {
    /// Reads the folder of the party `index`. `taken_by` says for a file name by when its message was taken.
    pub(super) fn read(
        folder: &Path,
        script: &Script<'_>,
        index: usize,
        owner: &Owner,
        taken_by: impl Fn(&str) -> Option<SystemTime>,
    ) -> Result<Self> {
        let mut inbox = Self::default();
        for path in files_in(folder).map_err(|error| Error::from(error).in_file(folder))? {
            let name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            let about = path.metadata().ok();
            let changed = about.as_ref().and_then(|about| about.modified().ok());
            let is_old = changed
                .zip(taken_by(&name))
                .is_some_and(|(changed, taken)| changed < taken);
            // Transports and writers hide a file until it is whole.
            if is_old || name.starts_with('.') {
                continue;
            }
            if !about.is_some_and(|about| about.is_file()) {
                inbox.ignore(path, "it is no plain file");
                continue;
            }
            let message = File::open(&path)
                .map_err(Error::from)
                .and_then(Message::read);
            let message = match message {
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.in_file(&path)),
                message => message.map_err(|error| error.cause().to_string()),
            };
            if let Ok(Message {
                function: Some(theirs),
                run,
                ..
            }) = &message
                && *run == owner.run
                && script
                    .part
                    .manifest()
                    .function()
                    .is_some_and(|own| own != theirs)
            {
                inbox.of_other_function = Some(path.clone());
            }
            match message.and_then(|message| check(message, script, index, owner)) {
                Ok(message) => {
                    let proper_name = message.address.file_name();
                    let is_proper = name == proper_name;
                    let of_query = inbox.arrived.entry(message.address.query).or_default();
                    let copies = of_query.entry(proper_name).or_default();
                    copies.insert(
                        if is_proper { 0 } else { copies.len() },
                        Arrived { path, message },
                    );
                }
                Err(reason) => inbox.ignore(path, &reason),
            }
        }
        Ok(inbox)
    }

    fn ignore(&mut self, path: PathBuf, reason: &str) {
        self.ignored.push(Ignored {
            path,
            reason: reason.into(),
        });
    }

    pub(super) fn queries(&self) -> impl Iterator<Item = u64> {
        self.arrived.keys().copied().filter(|&query| query > 0)
    }

    /// Adds all of these messages to the record, if all are here and of one run. Otherwise returns those that are not.
    pub(super) fn take(&mut self, addresses: &[Address], record: &mut Record) -> BTreeSet<usize> {
        let names: Vec<String> = addresses.iter().map(Address::file_name).collect();
        let arrived = self.arrived.entry(record.owner.query).or_default();
        let fitting = |name: &String, origins: &Origins| {
            let mut copies = arrived.get(name)?.iter();
            copies.position(|copy| agree(&copy.message.origins, origins))
        };

        // Where new messages disagree, the fewer are taken for the foreign ones.
        let mut votes = BTreeMap::<(&String, &String), usize>::new();
        for name in &names {
            let first = fitting(name, &record.origins).map(|place| &arrived[name][place]);
            for origin in first.iter().flat_map(|copy| &copy.message.origins) {
                *votes.entry(origin).or_default() += 1;
            }
        }
        let mut votes: Vec<_> = votes.into_iter().collect();
        votes.sort_by_key(|&(_, count)| count);
        let mut origins: Origins = votes
            .iter()
            .map(|&((name, tag), _)| (name.clone(), tag.clone()))
            .collect();
        origins.extend(record.origins.clone());

        let places: Vec<Option<usize>> = names.iter().map(|name| fitting(name, &origins)).collect();
        let missing: BTreeSet<usize> = (0..names.len())
            .filter(|&index| places[index].is_none())
            .collect();
        if missing.is_empty() {
            for (name, place) in names.iter().zip(places.into_iter().flatten()) {
                let taken = arrived.entry(name.clone()).or_default().remove(place);
                record.origins.extend(taken.message.origins);
                record.received.insert(name.clone(), taken.message.values);
            }
        }
        let foreign = missing
            .iter()
            .filter_map(|&index| arrived.remove(&names[index]));
        for copy in foreign.flatten().collect::<Vec<_>>() {
            self.ignore(copy.path, OF_ANOTHER_RUN);
        }
        missing
    }

    /// Names all files of a query that this party has not made.
    pub(super) fn disown(&mut self, query: u64) {
        for copy in self
            .arrived
            .remove(&query)
            .unwrap_or_default()
            .into_values()
            .flatten()
        {
            self.ignore(copy.path, OF_ANOTHER_RUN);
        }
    }

    /// Names each remaining file of the record's query that it will never take.
    pub(super) fn review(&mut self, record: &Record) {
        for (name, copies) in self.arrived.remove(&record.owner.query).unwrap_or_default() {
            for Arrived { path, message } in copies {
                match record.received.get(&name) {
                    _ if !agree(&message.origins, &record.origins) => {
                        self.ignore(path, OF_ANOTHER_RUN)
                    }
                    Some(taken) if *taken != message.values => {
                        self.ignore(path, &format!("it differs from the {name} that was taken"))
                    }
                    Some(_) if !path.ends_with(&name) => {
                        self.ignore(path, &format!("it repeats {name}"))
                    }
                    _ => {}
                }
            }
        }
    }
}

fn files_in(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(BTreeSet::new()),
        entries => entries?.map(|entry| Ok(entry?.path())).collect(),
    }
}

/// The message, if it is one that this party expects, or else why not.
fn check(
    message: Message,
    script: &Script<'_>,
    index: usize,
    owner: &Owner,
) -> Result<Message, String> {
    if message.protocol != owner.protocol {
        return Err("it is of another protocol".into());
    }
    if message.run != owner.run {
        return Err(format!("{OF_ANOTHER_RUN}, named {:?}", message.run));
    }
    if message.address.to != owner.party {
        return Err(format!("it is for {}", message.address.to));
    }
    let (_, ports) = script
        .ports_of(&message.address, index)
        .filter(|&(step, _)| {
            script
                .origins_of(step)
                .collect::<BTreeSet<_>>()
                .iter()
                .eq(message.origins.keys())
        })
        .ok_or("the protocol has no such message")?;
    let field = &script.part.manifest().field;
    let fits = |(&port, &len): (&&str, &usize)| {
        message
            .values
            .get(port)
            // A lack of memory shows once the value is used.
            .is_some_and(|text| {
                parse(field, len, text)
                    .err()
                    .is_none_or(|error| error.kind() == ErrorKind::Limit)
            })
    };
    if message.values.len() != ports.len() || !ports.iter().all(fits) {
        return Err("its values do not fit the ports of its step".into());
    }
    Ok(message)
}
