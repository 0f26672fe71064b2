//! Hashes that are not affine in their key, though the differences of their outputs are.
//!
//! Such a hash is `f(x, key) = g(x, key) + h(key)` for an affine g. If each output has a key element of its own that is
//! only added to it, shifting those by h permutes the keys. So f and g have the same distributions, and g has a rank.

use lincirc_formats::{Element, Gate, Netlist, Port, Result, Vector, Wire};

use super::oracle::Family;

/// For each output, the key element that reaches nothing else, and reaches that through additions alone.
pub(super) struct Offset(Vec<usize>);

/// The wires of the key.
fn key_wires(family: &Family<'_>) -> Option<std::ops::Range<usize>> {
    let start = Port::starts(family.oracle.netlist.inputs()).nth(family.key_port?)?;
    Some(start..start + family.key_width)
}

fn fan_outs(netlist: &Netlist) -> Vec<u8> {
    let mut counts = vec![0u8; netlist.wire_count()];
    let read = |counts: &mut [u8], wire: usize| counts[wire] = counts[wire].saturating_add(1);
    netlist
        .output_wires()
        .iter()
        .for_each(|wire| read(&mut counts, wire.index()));
    for (wire, gate) in netlist.gates().rev() {
        if counts[wire.index()] > 0 {
            gate.operands()
                .for_each(|operand| read(&mut counts, operand.index()));
        }
    }
    counts
}

impl Offset {
    /// From the gates, if they show one.
    pub(super) fn of(family: &Family<'_>) -> Option<Self> {
        let netlist = family.oracle.netlist;
        let key = key_wires(family).filter(|_| !family.oracle.is_lowered())?;
        let fan_outs = fan_outs(netlist);
        let of_output = |&output: &Wire| {
            let mut pending = vec![output];
            while let Some(wire) = pending.pop() {
                match netlist.gate(wire) {
                    _ if fan_outs[wire.index()] > 1 => {}
                    None if key.contains(&wire.index()) => return Some(wire.index() - key.start),
                    Some(gate @ (Gate::Add(..) | Gate::Sub(..) | Gate::Neg(_))) => {
                        pending.extend(gate.operands())
                    }
                    _ => {}
                }
            }
            None
        };
        netlist
            .output_wires()
            .iter()
            .map(of_output)
            .collect::<Option<_>>()
            .map(Self)
    }

    /// `h(key) = f(0, key) − f(0, the offset of key)`, for each of `count` keys that stand end to end.
    pub(super) fn non_affine_parts(
        &self,
        family: &Family<'_>,
        count: usize,
        keys: &Vector,
    ) -> Result<Vec<Vector>> {
        let field = family.field();
        let mut offsets = Vector::zeros(field, keys.len());
        for start in (0..count).map(|key| key * family.key_width) {
            self.0
                .iter()
                .for_each(|place| offsets.set(start + place, keys.get(start + place)));
        }
        let zero = Vector::zeros(field, family.inputs);
        let mut parts = family.ask(count, &zero, keys)?;
        for (part, by_offset) in parts.iter_mut().zip(family.ask(count, &zero, &offsets)?) {
            part.add_scaled(field, field.neg(Element::ONE), &by_offset);
        }
        Ok(parts)
    }
}

/// Whether the gates show that no term of an output has both a factor of x and two factors of the key.
pub(super) fn differences_are_affine(family: &Family<'_>) -> bool {
    /// For the terms without x and for those with it, one more than their highest degree in the key; 0 if there are none.
    type Degrees = [u8; 2];
    const QUADRATIC: u8 = 3;

    let netlist = family.oracle.netlist;
    let Some(key) = key_wires(family) else {
        return false;
    };
    let of_input = |wire: usize| if key.contains(&wire) { [2, 0] } else { [0, 1] };
    let mut wires: Vec<Degrees> = (0..netlist.input_width()).map(of_input).collect();
    let product = |a: u8, b: u8| {
        if a == 0 || b == 0 {
            0
        } else {
            (a + b - 1).min(QUADRATIC)
        }
    };
    for (_, gate) in netlist.gates() {
        wires.push(match gate.map(|operand| wires[operand.index()]) {
            Gate::Const(_) => [1, 0],
            Gate::Neg(a) | Gate::Scale(_, a) => a,
            Gate::Add(a, b) | Gate::Sub(a, b) => [a[0].max(b[0]), a[1].max(b[1])],
            Gate::Mul(a, b) => [
                product(a[0], b[0]),
                product(a[1], b[0].max(b[1])).max(product(a[0], b[1])),
            ],
        });
    }
    netlist
        .output_wires()
        .iter()
        .all(|wire| wires[wire.index()][1] < QUADRATIC)
}
