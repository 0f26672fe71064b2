//! Copies the gates of several netlists into one, each after its operands.

use lincirc_formats::{Gate, Netlist, Result, Wire};

/// Where an input element of a part gets its value. Wires are numbered through all parts, end to end.
#[derive(Clone, Copy)]
pub(super) enum Feed {
    /// This input element of the whole.
    Open(usize),
    /// This wire, by the connection of this number.
    Driven { wire: usize, connection: usize },
}

impl Feed {
    pub(super) fn open_element(&self) -> Option<usize> {
        match *self {
            Self::Open(element) => Some(element),
            Self::Driven { .. } => None,
        }
    }
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    /// It waits for an operand.
    Pending,
    Copied(Wire),
}

pub(super) struct Assembly<'a> {
    pub(super) parts: Vec<&'a Netlist>,
    /// The number of each part's first wire.
    pub(super) starts: &'a [usize],
    /// For each part, for each of its input elements.
    pub(super) feeds: Vec<Vec<Feed>>,
}

/// The connections on a cycle.
pub(super) struct Cycle(pub(super) Vec<usize>);

impl Assembly<'_> {
    /// A gate with its operands, or else the feed of an input.
    fn definition(&self, wire: usize) -> Result<Gate<usize>, Feed> {
        let part = self.starts.partition_point(|&start| start <= wire) - 1;
        let start = self.starts[part];
        match self.parts[part].gate(Wire::new(wire - start)) {
            Some(gate) => Ok(gate.map(|operand| start + operand.index())),
            None => Err(self.feeds[part][wire - start]),
        }
    }

    /// The wire of `whole` that each wire of the parts has become. Parts may feed each other, as long as no wire feeds itself.
    pub(super) fn copy_into(&self, whole: &mut Netlist) -> Result<Result<Vec<Wire>, Cycle>> {
        let total = self.parts.iter().map(|part| part.wire_count()).sum();
        let mut states = vec![State::Unseen; total];
        let mut path = Vec::new();
        for root in 0..total {
            path.push(root);
            while let Some(&wire) = path.last() {
                let copied = |operand: usize| match states[operand] {
                    State::Copied(copy) => Some(copy),
                    _ => None,
                };
                let definition = self.definition(wire);
                let missing = match definition {
                    Ok(gate) => gate.operands().find(|&operand| copied(operand).is_none()),
                    Err(Feed::Driven { wire, .. }) => {
                        Some(wire).filter(|&driver| copied(driver).is_none())
                    }
                    Err(Feed::Open(_)) => None,
                };
                if let Some(operand) = missing {
                    states[wire] = State::Pending;
                    if matches!(states[operand], State::Pending) {
                        return Ok(Err(self.cycle(&path, operand)));
                    }
                    path.push(operand);
                    continue;
                }

                let ready = |operand: usize| copied(operand).expect("no operand is missing");
                let copy = match (copied(wire), definition) {
                    (Some(copy), _) => copy,
                    (_, Ok(gate)) => whole.push(gate.map(ready))?,
                    (_, Err(Feed::Driven { wire, .. })) => ready(wire),
                    (_, Err(Feed::Open(element))) => Wire::new(element),
                };
                states[wire] = State::Copied(copy);
                path.pop();
            }
        }
        let copy = |state| match state {
            State::Copied(copy) => copy,
            _ => unreachable!("every wire was a root"),
        };
        Ok(Ok(states.into_iter().map(copy).collect()))
    }

    fn cycle(&self, path: &[usize], first: usize) -> Cycle {
        let connection = |&wire: &usize| match self.definition(wire) {
            Err(Feed::Driven { connection, .. }) => Some(connection),
            _ => None,
        };
        let mut connections: Vec<usize> = path
            .iter()
            .skip_while(|&&wire| wire != first)
            .filter_map(connection)
            .collect();
        connections.sort_unstable();
        connections.dedup();
        Cycle(connections)
    }
}
