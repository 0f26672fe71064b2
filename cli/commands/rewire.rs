//! `rewire`.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use lincirc_compiler::wiring::Rewiring;
use lincirc_formats::{ErrorKind, Result};

use crate::{
    arguments::{assignment, count},
    files::{Destination, Source},
    report::{Report, warn},
};

struct Change {
    flag: &'static str,
    shape: &'static str,
    help: &'static str,
    apply: fn(&mut Rewiring<'_>, &str) -> Result<()>,
}

fn list(text: &str) -> Vec<&str> {
    text.split(',').collect()
}

const RENAME: &str = "OLD=NEW";
const SPLIT: &str = "PORT=NAME:WIDTH,…";
const JOIN: &str = "NEW=PORT,…";

static CHANGES: [Change; 7] = [
    Change {
        flag: "rename",
        shape: RENAME,
        help: "Give a port another name",
        apply: |rewiring, text| {
            assignment(text, RENAME).and_then(|(old, new)| rewiring.rename(old, new))
        },
    },
    Change {
        flag: "order",
        shape: "PORT,…",
        help: "Move these ports to the front, in this order",
        apply: |rewiring, text| rewiring.order(&list(text)),
    },
    Change {
        flag: "split",
        shape: SPLIT,
        help: "Cut a port into pieces, the lowest elements first",
        apply: split,
    },
    Change {
        flag: "join",
        shape: JOIN,
        help: "Join inputs, or outputs. The first has the lowest elements",
        apply: |rewiring, text| {
            assignment(text, JOIN).and_then(|(name, ports)| rewiring.join(name, &list(ports)))
        },
    },
    Change {
        flag: "drop",
        shape: "PORT",
        help: "Remove an output, or an input that no output needs",
        apply: |rewiring, port| rewiring.drop(port),
    },
    Change {
        flag: "reverse-bits",
        shape: "PORT",
        help: "Reverse the order of a port's bits or elements",
        apply: |rewiring, port| rewiring.reverse_bits(port),
    },
    Change {
        flag: "reverse-bytes",
        shape: "PORT",
        help: "Reverse the order of a port's bytes",
        apply: |rewiring, port| rewiring.reverse_bytes(port),
    },
];

fn split(rewiring: &mut Rewiring<'_>, text: &str) -> Result<()> {
    let (port, pieces) = assignment(text, SPLIT)?;
    let pieces = list(pieces).into_iter().map(|piece| {
        let parsed = piece
            .rsplit_once(':')
            .and_then(|(name, width)| Some((name, count(width).ok()?)));
        parsed.ok_or_else(|| {
            ErrorKind::Parameter.error(format!("`{piece}` has no width"), format!("write {SPLIT}"))
        })
    });
    rewiring.split(port, &pieces.collect::<Result<Vec<_>>>()?)
}

/// In the order of the command line, which clap's derived options would lose.
struct Changes(Vec<(&'static Change, String)>);

impl Args for Changes {
    fn augment_args(command: Command) -> Command {
        let argument = |change: &Change| {
            let argument = Arg::new(change.flag)
                .long(change.flag)
                .value_name(change.shape)
                .help(change.help);
            argument
                .action(ArgAction::Append)
                .help_heading("Changes, made in the order given")
        };
        command.args(CHANGES.iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Changes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for change in &CHANGES {
            let places = matches.indices_of(change.flag).into_iter().flatten();
            let values = matches
                .get_many::<String>(change.flag)
                .into_iter()
                .flatten();
            given.extend(
                places
                    .zip(values)
                    .map(|(place, value)| (place, change, value.clone())),
            );
        }
        given.sort_by_key(|&(place, ..)| place);
        Ok(Self(
            given
                .into_iter()
                .map(|(_, change, value)| (change, value))
                .collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

#[derive(Args)]
pub struct Rewire {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    destination: Destination,
}

impl Rewire {
    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        self.destination.check(netlist.field(), &[])?;
        let mut rewiring = Rewiring::new(&netlist);
        for (change, text) in &self.changes.0 {
            (change.apply)(&mut rewiring, text)
                .map_err(|error| error.at(format_args!("--{} {text}", change.flag)))?;
        }
        let rewired = rewiring.build()?;
        if netlist.statement().is_some() && rewired.statement().is_none() {
            warn("these changes do not keep the claim, so it is dropped");
        }
        self.destination.deliver(&rewired)
    }
}
