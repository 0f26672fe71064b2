//! The gates and messages of each role of a protocol.

use std::collections::{HashMap, HashSet};

use lincirc_formats::protocol::Protocol;

use crate::Stats;

/// The work and traffic of one run.
///
/// ```
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let ole = Protocol::load(folder.as_ref())?;
/// assert_eq!(lincirc_runtime::protocol::Cost::of(&ole).rounds, 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// By role, in the manifest's order.
    pub roles: Vec<RoleCost>,
    /// Rounds of messages.
    pub rounds: usize,
}

/// The work and traffic of all parties of one role together.
///
/// ```
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let ole = Protocol::load(folder.as_ref())?;
/// let cost = lincirc_runtime::protocol::Cost::of(&ole);
/// assert_eq!(cost.total().mults, cost.roles.iter().map(|role| role.mults).sum::<u64>());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoleCost {
    /// Gates evaluated.
    pub gates: u64,
    /// The multiplications among them.
    pub mults: u64,
    /// Field elements sent.
    pub elements_sent: u64,
}

impl Cost {
    /// Counts the gates of the protocol's netlists, as often as they are evaluated.
    pub fn of(protocol: &Protocol) -> Self {
        Self::of_steps(protocol, |_| true)
    }

    /// For a protocol that answers queries: the cost of what is done once, and that of one query. Each has the rounds of the whole.
    pub fn of_setup_and_query(protocol: &Protocol) -> Option<[Self; 2]> {
        protocol.manifest().query_input()?;
        let is_in_query = protocol.manifest().query_steps();
        Some(
            [false, true]
                .map(|wanted| Self::of_steps(protocol, |step| is_in_query[step] == wanted)),
        )
    }

    /// A message counts with the step that makes it.
    fn of_steps(protocol: &Protocol, counts: impl Fn(usize) -> bool) -> Self {
        let manifest = protocol.manifest();
        let stats: HashMap<&str, Stats> = protocol
            .netlists()
            .iter()
            .map(|(name, netlist)| (name.as_str(), Stats::of(netlist)))
            .collect();
        let indices: HashMap<&str, usize> = manifest
            .roles
            .iter()
            .enumerate()
            .map(|(index, role)| (role.name.as_str(), index))
            .collect();
        let role_of = |step: usize| indices[manifest.steps[step].role.as_str()];
        let mut roles = vec![RoleCost::default(); manifest.roles.len()];
        let mut messages = HashSet::new();
        for (index, step) in manifest.steps.iter().enumerate() {
            let runs = (protocol.parties_of(index) * step.repeat) as u64 * u64::from(counts(index));
            let stats = &stats[step.netlist.as_str()];
            roles[role_of(index)].gates += runs * stats.gates;
            roles[role_of(index)].mults += runs * stats.mults;
            for from in protocol
                .routes_of(index)
                .iter()
                .filter_map(|route| route.from)
                .filter(|from| counts(from.step))
            {
                if role_of(from.step) != role_of(index) && messages.insert((from, role_of(index))) {
                    roles[role_of(from.step)].elements_sent +=
                        (from.len * protocol.parties_of(from.step)) as u64;
                }
            }
        }
        Self {
            roles,
            rounds: manifest
                .steps
                .iter()
                .map(|step| step.round - 1)
                .max()
                .unwrap_or(0),
        }
    }

    /// The sum over all roles.
    pub fn total(&self) -> RoleCost {
        let sum = |figure: fn(&RoleCost) -> u64| self.roles.iter().map(figure).sum();
        RoleCost {
            gates: sum(|role| role.gates),
            mults: sum(|role| role.mults),
            elements_sent: sum(|role| role.elements_sent),
        }
    }
}
