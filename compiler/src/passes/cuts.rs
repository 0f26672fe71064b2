//! The small cuts of each gate of a Boolean graph, with the gate's truth table over each.

use lincirc_formats::{Gate, Wire};

use crate::Graph;

pub(super) const MAX_LEAVES: usize = 3;
/// The smallest cuts of a gate are kept, up to this many. That keeps the time linear.
const MAX_CUTS: usize = 10;
/// The truth table of each leaf.
pub(super) const LEAVES: [u8; MAX_LEAVES] = [0xaa, 0xcc, 0xf0];

/// Wires that decide a gate's value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    count: u8,
    /// In ascending order.
    leaves: [u32; MAX_LEAVES],
    pub(super) table: u8,
}

impl Cut {
    fn of_wire(wire: Wire) -> Self {
        Self {
            count: 1,
            leaves: [wire.index() as u32, 0, 0],
            table: LEAVES[0],
        }
    }

    pub(super) fn leaves(&self) -> &[u32] {
        &self.leaves[..self.count.into()]
    }

    /// The table over other leaves. Those of its own that are not among them must not matter.
    fn table_over(&self, leaves: &[u32]) -> u8 {
        let column = |leaf: &u32| {
            leaves
                .iter()
                .position(|other| other == leaf)
                .map_or(0, |place| LEAVES[place])
        };
        let mut columns = [0; MAX_LEAVES];
        columns
            .iter_mut()
            .zip(self.leaves())
            .for_each(|(slot, leaf)| *slot = column(leaf));
        let minterm = |row: u8| {
            (0..MAX_LEAVES).fold(0xff, |all, place| {
                all & if row >> place & 1 == 1 {
                    columns[place]
                } else {
                    !columns[place]
                }
            })
        };
        (0..8)
            .filter(|row| self.table >> row & 1 == 1)
            .fold(0, |table, row| table | minterm(row))
    }

    /// With no table yet. `None` if the leaves are too many.
    fn on(leaves: impl Iterator<Item = u32>) -> Option<Self> {
        let mut cut = Self {
            count: 0,
            leaves: [0; MAX_LEAVES],
            table: 0,
        };
        for leaf in leaves {
            if !cut.leaves().contains(&leaf) {
                *cut.leaves.get_mut(usize::from(cut.count))? = leaf;
                cut.count += 1;
            }
        }
        cut.leaves[..cut.count.into()].sort_unstable();
        Some(cut)
    }

    /// Of `operation` on two gates, without the leaves that turn out not to matter.
    fn merge(first: &Self, second: &Self, operation: fn(u8, u8) -> u8) -> Option<Self> {
        let mut all = Self::on(first.leaves().iter().chain(second.leaves()).copied())?;
        all.table = operation(
            first.table_over(all.leaves()),
            second.table_over(all.leaves()),
        );
        let matters =
            |&place: &usize| (all.table >> (1 << place) ^ all.table) & !LEAVES[place] != 0;
        let needed = Self::on(
            (0..all.count.into())
                .filter(matters)
                .map(|place| all.leaves[place]),
        )?;
        Some(Self {
            table: all.table_over(needed.leaves()),
            ..needed
        })
    }
}

pub(super) struct Cuts {
    all: Vec<Cut>,
    /// Where those of each wire begin.
    starts: Vec<usize>,
}

impl Cuts {
    /// Requires: the graph has only sums, products and constants, as a simplified one over F_2 does.
    pub(super) fn new(graph: &Graph) -> Self {
        let mut cuts = Self {
            all: Vec::new(),
            starts: vec![0; graph.input_width() + 1],
        };
        let mut found = Vec::new();
        for (_, gate) in graph.gates() {
            match gate {
                Gate::Const(value) => found.extend(Cut::on([].into_iter()).map(|cut| Cut {
                    table: if value.is_zero() { 0 } else { 0xff },
                    ..cut
                })),
                Gate::Mul(a, b) => cuts.merge_all([a, b], |a, b| a & b, &mut found),
                Gate::Add(a, b) | Gate::Sub(a, b) => {
                    cuts.merge_all([a, b], |a, b| a ^ b, &mut found)
                }
                Gate::Neg(_) | Gate::Scale(..) => unreachable!("the graph is simplified"),
            }
            cuts.all.append(&mut found);
            cuts.starts.push(cuts.all.len());
        }
        cuts
    }

    /// Those of a gate. The first is on its operands, past any inverters.
    pub(super) fn of(&self, wire: Wire) -> &[Cut] {
        &self.all[self.starts[wire.index()]..self.starts[wire.index() + 1]]
    }

    fn merge_all(&self, operands: [Wire; 2], operation: fn(u8, u8) -> u8, found: &mut Vec<Cut>) {
        // A constant or an inverter is never a leaf, or the same cut would crowd out others in each of its polarities.
        let with_itself = |wire: Wire| {
            let is_trivial = self.of(wire).first().is_some_and(|cut| cut.count <= 1);
            (!is_trivial)
                .then(|| Cut::of_wire(wire))
                .into_iter()
                .chain(self.of(wire).iter().copied())
        };
        for first in with_itself(operands[0]) {
            found.extend(
                with_itself(operands[1])
                    .filter_map(|second| Cut::merge(&first, &second, operation)),
            );
        }
        // Of two cuts of one size, that on later wires is nearer to the gate.
        found[1..].sort_unstable_by_key(|cut| (cut.count, std::cmp::Reverse(*cut)));
        found.dedup();
        found.truncate(MAX_CUTS);
    }
}
