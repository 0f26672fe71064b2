//! The contents of `manifest.json`. docs/protocols.md explains how to follow it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{ErrorKind, Field, Port, PortType, Result};

/// Who runs which netlist on which values.
///
/// ```
/// use lincirc_formats::protocol::{Manifest, Role};
///
/// let mut manifest = Manifest::default();
/// manifest.roles.push(Role::new("server", 3));
/// let mut file = Vec::new();
/// manifest.write(&mut file)?;
/// assert_eq!(Manifest::read(&file[..])?, manifest);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The command that makes such protocols.
    pub kind: String,
    /// What the protocol guarantees, in words.
    pub claim: String,
    /// The field of the netlists.
    pub field: Field,
    /// The field of the inputs and outputs: the same, or its prime field.
    pub value_field: Field,
    /// The most servers or shareholders that may be corrupted.
    pub threshold: Option<usize>,
    /// log2 of a bound on the chance that the underlying code is weaker than claimed.
    pub log2_failure: Option<f64>,
    /// The family of every netlist here that has one.
    pub key_family: Option<String>,
    /// The family whose key files the input `key` takes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input_key_family: Option<String>,
    /// Public figures, for people to read.
    pub parameters: serde_json::Map<String, serde_json::Value>,
    /// The kinds of party.
    pub roles: Vec<Role>,
    /// What the parties bring.
    pub inputs: Vec<Port>,
    /// What the parties learn.
    pub outputs: Vec<Port>,
    /// For each output, where each of its receivers holds it.
    pub results: BTreeMap<String, Vec<Reference>>,
    /// The steps. Each draws only on earlier ones.
    pub steps: Vec<Step>,
}

impl Manifest {
    /// The role of this name.
    pub fn role(&self, name: &str) -> Option<&Role> {
        self.roles.iter().find(|role| role.name == name)
    }

    /// Refuses a party that the protocol does not have.
    #[doc(hidden)]
    pub fn check_party(&self, role: &str, index: usize) -> Result<()> {
        if self.role(role).is_some_and(|role| index < role.count) {
            return Ok(());
        }
        let listed = self.roles.iter().map(|role| match role.count {
            1 => role.name.clone(),
            count => format!("{0}:0 to {0}:{1}", role.name, count.saturating_sub(1)),
        });
        let listed = listed.collect::<Vec<_>>().join(", ");
        Err(ErrorKind::Parameter.error(
            format!("there is no party {index} of a role `{role}`"),
            format!("the parties are {listed}"),
        ))
    }

    /// The input that may be given again and again, each time for a new query on the same other inputs.
    pub fn query_input(&self) -> Option<&Port> {
        self.inputs
            .iter()
            .find(|port| self.kind == "emvp" && port.name == "vector")
    }

    /// For each step, whether it runs anew for each query.
    #[doc(hidden)]
    pub fn query_steps(&self) -> Vec<bool> {
        let query_input = self.query_input();
        let mut found = BTreeSet::new();
        for step in &self.steps {
            let is_of_query = |source: &Source| match source {
                Source::Input(name) => query_input.is_some_and(|port| port.name == *name),
                _ => source
                    .reference()
                    .is_some_and(|held| found.contains(&held.step)),
            };
            if step.inputs.iter().any(|feed| is_of_query(&feed.source)) {
                found.insert(&step.name);
            }
        }
        self.steps
            .iter()
            .map(|step| found.contains(&step.name))
            .collect()
    }

    /// The digest of the function of an `mpc`. Folders of the first two releases have none.
    #[doc(hidden)]
    pub fn function(&self) -> Option<&str> {
        self.parameters.get("function")?.as_str()
    }

    /// What messages and shares name the protocol by.
    #[doc(hidden)]
    pub fn digest(&self) -> String {
        let mut json = serde_json::json!(self);
        json.sort_all_objects();
        crate::digest(json.to_string().as_bytes())
    }

    /// The type of one of its inputs. One that a step takes row by row is a matrix.
    pub fn input_type(&self, port: &Port) -> PortType {
        let kind = PortType::in_family(&self.value_field, port, self.input_key_family.as_deref());
        let takes_rows = |feed: &Feed| {
            feed.layout == Layout::Split
                && matches!(&feed.source, Source::Input(name) if *name == port.name)
        };
        match self
            .steps
            .iter()
            .find(|step| step.repeat > 1 && step.inputs.iter().any(takes_rows))
        {
            Some(_) if self.kind == "share" => kind,
            Some(step) => kind.with_rows(step.repeat),
            // With one row, only the port's name shows it.
            None if self.kind == "emvp" && port.name == "matrix" => kind.with_rows(1),
            None => kind,
        }
    }
}

/// One party, or several that all run the same steps.
///
/// ```
/// let servers = lincirc_formats::protocol::Role::new("server", 101);
/// assert_eq!(servers.count, 101);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Role {
    /// Its name.
    pub name: String,
    /// How many parties have it.
    pub count: usize,
}

impl Role {
    /// A role of `count` parties.
    pub fn new(name: impl Into<String>, count: usize) -> Self {
        Self {
            name: name.into(),
            count,
        }
    }
}

/// Each party of a role evaluates a netlist `repeat` times.
///
/// A party's value of a port is that of all repeats, end to end.
///
/// ```
/// use lincirc_formats::protocol::{Source, Step};
///
/// let step = Step::new("share", "dealer", "share.lnc").repeated(4).feed("random", Source::Uniform);
/// assert_eq!((step.repeat, step.inputs.len()), (4, 1));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// Its name, which no other step has.
    pub name: String,
    /// Who runs it.
    pub role: String,
    /// 1 if it waits for no message, and otherwise one more than the latest step whose message it needs.
    pub round: usize,
    /// The netlist's path inside the folder.
    pub netlist: String,
    /// How many times each party evaluates it.
    pub repeat: usize,
    /// The source of each input port.
    pub inputs: Vec<Feed>,
}

impl Step {
    /// A step that is evaluated once, with no sources yet.
    pub fn new(
        name: impl Into<String>,
        role: impl Into<String>,
        netlist: impl Into<String>,
    ) -> Self {
        Self {
            name: name.into(),
            role: role.into(),
            round: 0,
            netlist: netlist.into(),
            repeat: 1,
            inputs: Vec::new(),
        }
    }

    /// The same step, evaluated `repeat` times.
    pub fn repeated(self, repeat: usize) -> Self {
        Self { repeat, ..self }
    }

    /// Feeds `port` from `source`, which is cut among the repeats.
    pub fn feed(self, port: impl Into<String>, source: Source) -> Self {
        self.feed_as(port, source, Layout::Split)
    }

    /// Feeds `port` from `source` in the given layout.
    pub fn feed_as(mut self, port: impl Into<String>, source: Source, layout: Layout) -> Self {
        self.inputs.push(Feed {
            port: port.into(),
            source,
            layout,
        });
        self
    }
}

/// The source of one input port.
///
/// ```
/// use lincirc_formats::protocol::{Layout, Source, Step};
///
/// let feed = &Step::new("share", "dealer", "share.lnc").feed("random", Source::Uniform).inputs[0];
/// assert_eq!(feed.layout, Layout::Split);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feed {
    /// The port.
    pub port: String,
    /// Where its value comes from.
    pub source: Source,
    /// How that value is dealt to the repeats.
    pub layout: Layout,
}

/// Where a value comes from.
///
/// ```
/// use lincirc_formats::protocol::{Reference, Source};
///
/// assert_eq!(Source::from_step("share", "c"), Source::From(Reference::new("share", "c")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// An input of the protocol.
    Input(String),
    /// A port of an earlier step. It is a message if another role ran that step.
    ///
    /// From one party to several, party i gets the i-th part of each repeat. From several to one,
    /// their parts are joined in the same way.
    From(Reference),
    /// Fresh uniform elements.
    Uniform,
    /// Fresh uniform elements that are not zero.
    Nonzero,
    /// The inverses of a value that the party holds.
    InversesOf(Reference),
    /// Pseudorandom elements, from a seed that the party holds.
    ExpandedFrom(Reference),
    /// Repeat i gets the i-th unit vector.
    Unit,
}

impl Source {
    /// The port `port` of the step `step`.
    pub fn from_step(step: impl Into<String>, port: impl Into<String>) -> Self {
        Self::From(Reference::new(step, port))
    }

    /// The port that it draws on, if any.
    pub fn reference(&self) -> Option<&Reference> {
        match self {
            Self::From(held) | Self::InversesOf(held) | Self::ExpandedFrom(held) => Some(held),
            _ => None,
        }
    }
}

/// An output port of a step, or else an input port that its party remembers.
///
/// ```
/// let shares = lincirc_formats::protocol::Reference::new("share", "c");
/// assert_eq!(shares.step, "share");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// The step.
    pub step: String,
    /// The port.
    pub port: String,
}

impl Reference {
    /// The port `port` of the step `step`.
    pub fn new(step: impl Into<String>, port: impl Into<String>) -> Self {
        Self {
            step: step.into(),
            port: port.into(),
        }
    }
}

/// How a value is dealt to the repeats of a step.
///
/// ```
/// use lincirc_formats::protocol::{Layout, Source, Step};
///
/// let rows = Step::new("encrypt", "client", "row.lnc").repeated(8);
/// let rows = rows.feed_as("key", Source::Input("key".into()), Layout::Shared);
/// assert_eq!(rows.inputs[0].layout, Layout::Shared);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Layout {
    /// Repeat i gets the i-th piece.
    Split,
    /// Every repeat gets all of it.
    Shared,
    /// The value is a matrix by rows, and repeat i gets column i.
    Columns,
}
