use lincirc_formats::{Element, Gate, Wire};

use crate::{
    Builder, Graph, Signal,
    linear::{Row, SharedSums},
};

/// Rebuilds each tree of additions and scalings as one sum of least depth.
///
/// Ensures: the same function. Within a sum, equal wires are merged and equal coefficients scale once.
pub fn balance_sums(graph: &Graph) -> Graph {
    regroup(graph, |rows| SharedSums::unshared(rows, graph.wire_count()))
}

/// Like [`balance_sums`], and also computes once each pair of terms that several sums have in common.
pub fn share_sums(graph: &Graph) -> Graph {
    regroup(graph, |rows| {
        SharedSums::new(graph.field(), rows, graph.wire_count())
    })
}

fn is_linear(gate: Option<Gate>) -> bool {
    matches!(
        gate,
        Some(Gate::Add(..) | Gate::Sub(..) | Gate::Neg(_) | Gate::Scale(..))
    )
}

fn regroup(graph: &Graph, arrange: impl FnOnce(Vec<Row>) -> SharedSums) -> Graph {
    let fan_outs = graph.fan_outs();
    // A linear gate whose only reader is linear melts into that reader's sum.
    let mut is_inner = vec![false; graph.wire_count()];
    for (_, gate) in graph
        .gates()
        .filter(|&(wire, gate)| fan_outs[wire.index()] > 0 && is_linear(Some(gate)))
    {
        gate.operands().for_each(|operand| {
            is_inner[operand.index()] =
                fan_outs[operand.index()] == 1 && is_linear(graph.gate(operand))
        });
    }
    let is_kept = |wire: Wire| fan_outs[wire.index()] > 0 && !is_inner[wire.index()];
    let roots = graph
        .gates()
        .filter(|&(wire, gate)| is_kept(wire) && is_linear(Some(gate)));
    let mut sums = arrange(
        roots
            .map(|(wire, _)| flatten(graph, wire, &is_inner))
            .collect(),
    );

    let mut b = Builder::like(graph).merging_duplicates().tracking_depth();
    let (mut signals, mut rows) = (b.all_inputs(), 0..);
    for (wire, gate) in graph.gates() {
        signals.push(match gate {
            _ if !is_kept(wire) => Signal::ZERO,
            Gate::Const(_) | Gate::Mul(..) => b.apply(gate.map(|operand| signals[operand.index()])),
            _ => sums.build(&mut b, rows.next().unwrap_or_default(), &signals),
        });
    }
    b.finish_like(
        graph,
        1,
        graph
            .output_wires()
            .iter()
            .map(|wire| signals[wire.index()])
            .collect(),
    )
}

/// The tree under `root` as a sum of its leaves.
fn flatten(graph: &Graph, root: Wire, is_inner: &[bool]) -> Row {
    let field = graph.field();
    let (mut leaves, mut pending) = (Row::new(), vec![(root, Element::ONE)]);
    while let Some((wire, factor)) = pending.pop() {
        match graph
            .gate(wire)
            .filter(|_| wire == root || is_inner[wire.index()])
        {
            Some(Gate::Add(a, b)) => pending.extend([(a, factor), (b, factor)]),
            Some(Gate::Sub(a, b)) => pending.extend([(a, factor), (b, field.neg(factor))]),
            Some(Gate::Neg(a)) => pending.push((a, field.neg(factor))),
            Some(Gate::Scale(c, a)) => pending.push((a, field.mul(factor, c))),
            _ => leaves.push((wire.index() as u32, factor)),
        }
    }
    leaves.sort_unstable();
    let merge = |same: &[(u32, Element)]| {
        (
            same[0].0,
            same.iter()
                .fold(Element::ZERO, |sum, leaf| field.add(sum, leaf.1)),
        )
    };
    leaves
        .chunk_by(|a, b| a.0 == b.0)
        .map(merge)
        .filter(|(_, factor)| !factor.is_zero())
        .collect()
}
