use std::collections::{HashMap, HashSet};

use lincirc_formats::protocol::Protocol;

use crate::Stats;

/// The work and traffic of one run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// By role, in the manifest's order.
    pub roles: Vec<RoleCost>,
    /// Rounds of messages.
    pub rounds: usize,
}

/// The work and traffic of all parties of one role together.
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
        let (mut roles, mut messages) = (
            vec![RoleCost::default(); manifest.roles.len()],
            HashSet::new(),
        );
        for (index, step) in manifest.steps.iter().enumerate() {
            let (runs, stats) = (
                (protocol.parties_of(index) * step.repeat) as u64,
                &stats[step.netlist.as_str()],
            );
            roles[role_of(index)].gates += runs * stats.gates;
            roles[role_of(index)].mults += runs * stats.mults;
            for from in protocol
                .routes_of(index)
                .iter()
                .filter_map(|route| route.from)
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
