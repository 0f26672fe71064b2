//! A circuit cut into phases by multiplicative depth, and each client's netlist for each phase.
//!
//! Every wire is shared additively among the clients. A linear gate acts on each share alone. For a
//! product, client i needs `a_i·b_i`, and an OLE with each other client j for each cross term.

use std::collections::{BTreeMap, BTreeSet};

use lincirc_formats::{Field, Gate, Netlist, Port, Result, Wire};
use rustc_hash::FxHashMap;

use crate::{Builder, Signal};

/// The work between two rounds of OLEs. The names in a protocol folder spell it `stage`.
#[derive(Default)]
pub(super) struct Phase {
    /// The products that the last round was for, and then the linear gates of the same depth.
    pub(super) products: Vec<Wire>,
    linear: Vec<Wire>,
    /// By earlier phase, the wires that are needed from it.
    pub(super) imports: BTreeMap<usize, BTreeSet<Wire>>,
    /// The later phases that need wires from this one.
    importers: BTreeSet<usize>,
}

pub(super) struct Phases<'a> {
    netlist: &'a Netlist,
    pub(super) phases: Vec<Phase>,
}

impl<'a> Phases<'a> {
    /// Requires a simplified netlist, in which no product has a constant operand.
    pub(super) fn new(netlist: &'a Netlist) -> Self {
        let mut depths = vec![0; netlist.input_width()];
        let mut phases = vec![Phase::default()];
        for (wire, gate) in netlist.gates() {
            let is_product = matches!(gate, Gate::Mul(..));
            let depth = gate
                .operands()
                .map(|operand| depths[operand.index()])
                .max()
                .unwrap_or(0)
                + usize::from(is_product);
            phases.resize_with(phases.len().max(depth + 1), Phase::default);
            if is_product {
                &mut phases[depth].products
            } else {
                &mut phases[depth].linear
            }
            .push(wire);
            depths.push(depth);
        }
        let last = phases.len() - 1;
        // A product's operands are handed to the OLEs by the phase before it.
        let reader = |(wire, gate): (Wire, Gate)| {
            (
                depths[wire.index()] - usize::from(matches!(gate, Gate::Mul(..))),
                gate,
            )
        };
        let reads = netlist
            .gates()
            .map(reader)
            .flat_map(|(phase, gate)| gate.operands().map(move |operand| (phase, operand)));
        for (phase, wire) in reads.chain(netlist.output_wires().iter().map(|&wire| (last, wire))) {
            let home = depths[wire.index()];
            if home < phase {
                phases[phase].imports.entry(home).or_default().insert(wire);
                phases[home].importers.insert(phase);
            }
        }
        Self { netlist, phases }
    }

    /// A client's netlist for one phase. Only the first client adds the constants, so the others share one.
    ///
    /// Phase 0 takes `share-i`, its share of client i's input. A later one takes its own `a` and `b` of the
    /// last round, with `got-j` and `gave-j` for the j-th other client. All take `from-s` and give `to-s` for
    /// other phases s. The last gives `output-o` for each output, and the others `next-a` and `next-b`.
    pub(super) fn netlist(
        &self,
        index: usize,
        field: &Field,
        clients: &[&Port],
        adds_constants: bool,
    ) -> Result<Netlist> {
        let phase = &self.phases[index];
        let others = clients.len() - 1;
        let mut ports: Vec<Port> = if index == 0 {
            clients
                .iter()
                .enumerate()
                .map(|(client, port)| Port::new(format!("share-{client}"), port.width))
                .collect()
        } else {
            let cross_terms =
                (0..others).flat_map(|other| [format!("got-{other}"), format!("gave-{other}")]);
            ["a".into(), "b".into()]
                .into_iter()
                .chain(cross_terms)
                .map(|name| Port::new(name, phase.products.len()))
                .collect()
        };
        let own_ports = ports.len();
        ports.extend(
            phase
                .imports
                .iter()
                .map(|(home, wires)| Port::new(format!("from-{home}"), wires.len())),
        );
        let mut b = Builder::new(field, ports);
        let own: Vec<Vec<Signal>> = (0..own_ports).map(|port| b.input(port)).collect();
        let imported = b.all_inputs().split_off(own.iter().map(Vec::len).sum());
        let mut shares: FxHashMap<Wire, Signal> = phase
            .imports
            .values()
            .flatten()
            .copied()
            .zip(imported)
            .collect();

        if index == 0 {
            shares.extend((0..).map(Wire::new).zip(own.concat()));
        }
        for (place, &wire) in phase.products.iter().enumerate() {
            let mut terms = vec![b.mul(own[0][place], own[1][place])];
            terms.extend(
                own[2..]
                    .chunks(2)
                    .flat_map(|pair| [pair[0][place], b.neg(pair[1][place])]),
            );
            shares.insert(wire, b.sum(terms));
        }
        for (&wire, gate) in phase
            .linear
            .iter()
            .filter_map(|wire| Some((wire, self.netlist.gate(*wire)?)))
        {
            let share = match gate {
                Gate::Const(_) if !adds_constants => Signal::ZERO,
                _ => b.apply(gate.map(|operand| shares[&operand])),
            };
            shares.insert(wire, share);
        }

        let of = |wires: &mut dyn Iterator<Item = Wire>| {
            wires.map(|wire| shares[&wire]).collect::<Vec<_>>()
        };
        let export = |&later: &usize| {
            (
                format!("to-{later}"),
                of(&mut self.phases[later].imports[&index].iter().copied()),
            )
        };
        let mut outputs: Vec<(String, Vec<Signal>)> = phase.importers.iter().map(export).collect();
        if let Some(next) = self.phases.get(index + 1) {
            let operands = |side: usize| {
                next.products
                    .iter()
                    .filter_map(move |&wire| self.netlist.gate(wire)?.operands().nth(side))
            };
            outputs.extend([
                ("next-a".into(), of(&mut operands(0))),
                ("next-b".into(), of(&mut operands(1))),
            ]);
        } else {
            let mut wires = self.netlist.output_wires().iter().copied();
            let ports = self.netlist.outputs().iter().enumerate();
            outputs.extend(ports.map(|(output, port)| {
                (
                    format!("output-{output}"),
                    of(&mut wires.by_ref().take(port.width)),
                )
            }));
        }
        b.finish(outputs).to_netlist()
    }
}
