//! Generated circuits of many shapes, which shrink when a property fails.

use lincirc_formats::{Element, Field, Gate, Netlist, Port, Wire};

use proptest::{collection::vec, prelude::*, sample::select};

use crate::support::{field, random};

/// How far back an operand lies. Mostly near, so that identities and duplicates are common.
fn reach() -> impl Strategy<Value = usize> {
    prop_oneof![3 => 0..5usize, 1 => 0..1000usize]
}

/// A gate's kind, the seed of its constant, and the reach of its operands.
fn step() -> impl Strategy<Value = (u8, u64, usize, usize)> {
    (0..11u8, 0..6u64, reach(), reach())
}

fn constant(field: &Field, seed: u64) -> Element {
    match seed {
        0 => Element::ZERO,
        1 => Element::ONE,
        2 => field.neg(Element::ONE),
        _ => random(seed).element(field),
    }
}

fn ports(prefix: &str, widths: &[usize]) -> Vec<Port> {
    widths
        .iter()
        .enumerate()
        .map(|(index, &width)| Port::new(format!("{prefix}{index}"), width))
        .collect()
}

/// Circuits over one of these fields, with up to this many gates, and any number of ports of any width.
pub fn circuits(
    sizes: &[&'static str],
    most_gates: usize,
) -> impl Strategy<Value = Netlist> + use<> {
    let widths = || vec(prop_oneof![4 => 0..4usize, 1 => 0..70usize], 0..3);
    let outputs = vec(vec(reach(), 0..70), 1..4);
    let recipe = (
        select(sizes.to_vec()),
        1..4usize,
        widths(),
        vec(step(), 0..=most_gates),
        outputs,
    );
    recipe.prop_map(|(size, first_width, more_widths, steps, outputs)| {
        let field = field(size);
        let mut netlist = Netlist::new(
            field.clone(),
            ports("in", &[vec![first_width], more_widths].concat()),
        )
        .unwrap();
        let back = |netlist: &Netlist, reach: usize| {
            Wire::new(netlist.wire_count() - 1 - reach % netlist.wire_count())
        };
        for (kind, seed, left, right) in steps {
            let [a, b] = [left, right].map(|reach| back(&netlist, reach));
            let gate = match kind {
                0..4 => Gate::Add(a, b),
                4 | 5 => Gate::Sub(a, b),
                6 | 7 => Gate::Mul(a, b),
                8 => Gate::Neg(a),
                9 => Gate::Scale(constant(&field, seed), a),
                _ => Gate::Const(constant(&field, seed)),
            };
            netlist.push(gate).unwrap();
        }
        let widths: Vec<usize> = outputs.iter().map(Vec::len).collect();
        let wires = outputs
            .concat()
            .into_iter()
            .map(|reach| back(&netlist, reach))
            .collect();
        netlist.set_outputs(ports("out", &widths), wires).unwrap();
        netlist
    })
}
