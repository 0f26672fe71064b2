//! Plays one party, from a folder of its own, on messages that are files. docs/parties.md is the manual.

mod inbox;
mod outbox;
mod replay;
mod script;
mod session;
mod state;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use lincirc_formats::{
    ErrorKind, Port, Result, Vector,
    protocol::{Address, Owner, Part},
};

pub use inbox::Ignored;

use super::Party;
use inbox::Inbox;
use script::Script;
use session::Session;
use state::State;

/// By name, as text.
type Inputs = BTreeMap<String, String>;

/// Plays the parties of one role, each on its own view.
///
/// ```
/// use lincirc_formats::{Vector, protocol::Part};
/// use lincirc_runtime::protocol::{Party, Player};
///
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// # let home = std::env::temp_dir().join(format!("lincirc-player-{}", std::process::id()));
/// let part = Part::load(folder.as_ref(), "receiver")?;
/// let x = Vector::new(&part.manifest().field, [6u64])?;
/// let player = Player::new(&part, &home.join("state"), &home.join("mail"));
/// let turn = player.play(0, &[("x", x)])?;
/// assert_eq!((turn.sent.len(), &turn.waiting_for[0]), (3, &Party::new("server", 0)));
/// # std::fs::remove_dir_all(home)?;
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Player<'a> {
    script: Script<'a>,
    state: PathBuf,
    mail: PathBuf,
    run: Option<String>,
    query: Option<u64>,
    resends: bool,
}

/// What one call of [`Player::play`] did, and what is left.
///
/// ```
/// # fn show(turn: lincirc_runtime::protocol::Turn) {
/// if !turn.done {
///     println!("waiting for {} parties", turn.waiting_for.len());
/// }
/// # }
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Turn {
    /// Whether the party has nothing left to do, until a new query.
    pub done: bool,
    /// The outputs that it has learnt, by name.
    pub outputs: BTreeMap<String, Vector>,
    /// The messages that it wrote.
    pub sent: Vec<PathBuf>,
    /// The parties whose messages its next steps lack.
    pub waiting_for: Vec<Party>,
    /// The input that would start its first query.
    pub needs_input: Option<String>,
    /// The query that the outputs are of, from 1.
    pub query: Option<u64>,
    /// The files in its mail that it passed over.
    pub ignored: Vec<Ignored>,
}

impl<'a> Player<'a> {
    /// Each party keeps a folder of its own in `state`, and gets its messages in a folder of `mail`.
    pub fn new(part: &'a Part, state: &Path, mail: &Path) -> Self {
        Self {
            script: Script::new(part),
            state: state.into(),
            mail: mail.into(),
            run: None,
            query: None,
            resends: false,
        }
    }

    /// In the run of this name, which all parties must give. Messages of any other are passed over.
    pub fn run(self, name: impl Into<String>) -> Self {
        Self {
            run: Some(name.into()),
            ..self
        }
    }

    /// On this query, in place of the latest.
    pub fn query(self, number: u64) -> Self {
        Self {
            query: Some(number),
            ..self
        }
    }

    /// Writing again the messages that were sent, byte for byte.
    pub fn resending(self) -> Self {
        Self {
            resends: true,
            ..self
        }
    }

    /// Runs the steps of the party `index` whose messages have arrived. Only its first turn needs its inputs.
    ///
    /// A new value of the [query's input](lincirc_formats::protocol::Manifest::query_input) starts a new query.
    ///
    /// # Errors
    /// If an input is missing, another party's, or not the one given before; or if the folders are of another run.
    pub fn play(&self, index: usize, inputs: &[(&str, Vector)]) -> Result<Turn> {
        let script = &self.script;
        let manifest = script.part.manifest();
        manifest.check_party(script.part.role(), index)?;
        let party = manifest.party_name(script.part.role(), index);
        let [given_once, given_for_query] = self.by_session(inputs)?;
        self.check_folders()?;
        let folder = self.state.join(&party);
        if !State::has_begun(&folder) {
            self.require(false, &given_once)?;
        }

        let mut state = State::open(folder)?;
        let owner = Owner {
            protocol: script.protocol_digest.clone(),
            netlists: script.netlists_digest.clone(),
            run: self.run.clone().unwrap_or_default(),
            party,
            query: 0,
        };
        let mut once = self.session(&state, index, owner, given_once)?;
        let owner = once.record.owner.clone();
        let of_query = |query: u64| Owner {
            query,
            ..owner.clone()
        };
        let chosen = self.chosen_query(&state, &owner, &given_for_query)?;
        let taken_by = |name: &str| match Address::query_of(name) {
            Some(query) if state.finished.contains(&query) => state.written(query),
            None if once.record.received.contains_key(name) => state.written(0),
            _ => None,
        };
        let mut inbox = Inbox::read(
            &self.mail.join(&owner.party),
            script,
            index,
            &owner,
            taken_by,
        )?;

        once.take_messages(&mut inbox);
        let mut turn = Turn {
            sent: once.send(
                None,
                &mut state,
                &self.mail,
                self.resends && self.query.is_none(),
            )?,
            outputs: once.outputs(None)?,
            query: chosen,
            ..Turn::default()
        };
        let mut waiting_for = once.waiting_for.clone();
        let queries = self.open_queries(&state, &mut inbox, chosen);
        for query in queries.into_iter().filter(|_| once.is_complete()) {
            let is_chosen = chosen == Some(query);
            let given = if is_chosen {
                given_for_query.clone()
            } else {
                Inputs::new()
            };
            let mut session = self.session(&state, index, of_query(query), given)?;
            session.record.origins.extend(once.record.origins.clone());
            session.take_messages(&mut inbox);
            let again = self.resends && self.query.is_none_or(|only| only == query);
            turn.sent
                .extend(session.send(Some(&once.record), &mut state, &self.mail, again)?);
            if session.is_complete() {
                state.finish(query)?;
            }
            if is_chosen {
                turn.outputs.extend(session.outputs(Some(&once.record))?);
            }
            if is_chosen || !self.asks() {
                waiting_for.extend(session.waiting_for);
            }
        }

        if let Some(path) = inbox.of_other_function.filter(|_| !waiting_for.is_empty()) {
            let cause = "the functions differ: this message's sender has a folder for another one";
            let remedy = "give all parties copies of one folder, and start a new run";
            return Err(ErrorKind::Mismatch.error(cause, remedy).in_file(&path));
        }
        let lacks_query = self.asks() && chosen.is_none();
        turn.needs_input = manifest
            .query_input()
            .filter(|_| lacks_query)
            .map(|port| port.name.clone());
        turn.done = waiting_for.is_empty() && !lacks_query;
        turn.waiting_for = waiting_for
            .into_iter()
            .map(|(role, index)| Party::new(role, index))
            .collect();
        turn.ignored = inbox.ignored;
        Ok(turn)
    }

    fn check_folders(&self) -> Result<()> {
        let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path));
        if whole(&self.state)? != whole(&self.mail)? {
            return Ok(());
        }
        Err(ErrorKind::Parameter
            .error(
                "the state is secret, and would lie among the mail",
                "give each a folder of its own",
            )
            .concerning("state")
            .concerning("mail"))
    }

    /// The role's inputs that are given once, or for each query.
    fn ports(&self, of_query: bool) -> Vec<Port> {
        let query_input = self.script.part.manifest().query_input();
        let mut ports = self.script.part.inputs();
        ports.retain(|port| (Some(port) == query_input) == of_query);
        ports
    }

    /// Whether this role makes the queries.
    fn asks(&self) -> bool {
        !self.ports(true).is_empty()
    }

    /// The inputs that are given once, and those of a query.
    fn by_session(&self, inputs: &[(&str, Vector)]) -> Result<[Inputs; 2]> {
        let part = self.script.part;
        let manifest = part.manifest();
        let mut given = [Inputs::new(), Inputs::new()];
        for (name, value) in inputs {
            let port = &manifest.inputs[Port::find(&manifest.inputs, name)?];
            if !part.inputs().contains(port) {
                let cause = format!("the input `{name}` is not one that {} brings", part.role());
                return Err(ErrorKind::Parameter.error(cause, "give each party only its own"));
            }
            value
                .check(&manifest.value_field, port.width)
                .map_err(|error| error.about(format_args!("input `{name}`")))?;
            let session = usize::from(Some(port) == manifest.query_input());
            given[session].insert(
                port.name.clone(),
                replay::show(&manifest.value_field, value),
            );
        }
        Ok(given)
    }

    fn require(&self, of_query: bool, given: &Inputs) -> Result<()> {
        match self
            .ports(of_query)
            .iter()
            .find(|port| !given.contains_key(&port.name))
        {
            Some(port) => {
                let cause = format!(
                    "the input `{}`, of width {}, has no value",
                    port.name, port.width
                );
                Err(ErrorKind::Parameter
                    .error(cause, "a party needs its inputs in its first turn")
                    .concerning("input"))
            }
            None => Ok(()),
        }
    }

    fn session(
        &self,
        state: &State,
        index: usize,
        owner: Owner,
        given: Inputs,
    ) -> Result<Session<'_>> {
        let takes_any_run = self.run.is_none() && owner.query == 0;
        let Some(record) = state.load(&owner, takes_any_run)? else {
            self.require(owner.query > 0, &given)?;
            return Session::begin(&self.script, index, owner, given);
        };
        match given
            .iter()
            .find(|&(name, value)| record.inputs.get(name) != Some(value))
        {
            Some((name, _)) => {
                let cause = format!(
                    "this state has another value of `{name}`, and its randomness must not serve twice"
                );
                Err(ErrorKind::Mismatch
                    .error(
                        cause,
                        "leave the input out to go on, or start a new run in new folders",
                    )
                    .concerning("state"))
            }
            None => Ok(Session::resume(&self.script, index, record)),
        }
    }

    /// For the party that asks: the query that this turn is about.
    fn chosen_query(&self, state: &State, owner: &Owner, given: &Inputs) -> Result<Option<u64>> {
        let latest = state.queries.last().copied().unwrap_or(0);
        let has_queries = self.script.part.manifest().query_input().is_some();
        let starts_one = self.asks() && !given.is_empty();
        match self.query {
            Some(query) if state.queries.contains(&query) => Ok(Some(query)),
            Some(query) if starts_one && Some(query) == latest.checked_add(1) => Ok(Some(query)),
            Some(query) => {
                let remedy = if self.asks() {
                    format!("the latest is {latest}, and the next needs its input")
                } else if has_queries {
                    "it has not arrived; its sender can send it again".into()
                } else {
                    "this protocol has none".into()
                };
                Err(ErrorKind::Parameter
                    .error(format!("there is no query {query}"), remedy)
                    .concerning("query"))
            }
            None if starts_one => {
                let last = Owner {
                    query: latest,
                    ..owner.clone()
                };
                let record = if latest > 0 {
                    state.load(&last, false)?
                } else {
                    None
                };
                let is_same = record.is_some_and(|record| record.inputs == *given);
                Ok(Some(latest.saturating_add(u64::from(!is_same))))
            }
            None => Ok(Some(latest).filter(|&latest| self.asks() && latest > 0)),
        }
    }

    /// The queries that this turn looks at.
    fn open_queries(&self, state: &State, inbox: &mut Inbox, chosen: Option<u64>) -> BTreeSet<u64> {
        let mut queries = &state.queries - &state.finished;
        queries.extend(chosen);
        if self.resends {
            queries.extend(&state.queries);
        }
        for query in inbox.queries().collect::<Vec<_>>() {
            if self.asks() && !state.queries.contains(&query) {
                inbox.disown(query);
            } else {
                queries.insert(query);
            }
        }
        // One that answers is not done before its first query.
        let answers = !self.asks() && self.script.steps(true).next().is_some();
        if answers && queries.is_empty() && state.queries.is_empty() {
            queries.insert(1);
        }
        queries
    }
}
