//! Flattens trees of linear gates into sums, and builds those anew.
//!
//! ```text
//! before                    after `share_sums`
//! s = (a + b) + c           t = a + b
//! u = (d + a) + b           s = t + c
//!                           u = t + d
//! ```

use lincirc_formats::{Element, Gate, Wire};

use crate::{
    Builder, Graph, Signal,
    algebra::linear::{Row, SharedSums},
};

/// Rebuilds each tree of additions and scalings as one sum of least depth.
///
/// Ensures: the same function. Within a sum, equal wires are merged and equal coefficients scale once.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 8)]);
/// let x = b.input(0);
/// let y = vec![x[1..].iter().fold(x[0], |sum, &term| b.add(sum, term))];
/// let graph = b.finish([("y", y)]);
/// assert_eq!(lincirc_runtime::Stats::of(&passes::balance_sums(&graph).to_netlist()?).depth, 3);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn balance_sums(graph: &Graph) -> Graph {
    regroup(graph, |rows| SharedSums::unshared(rows, graph.wire_count()))
}

/// Like [`balance_sums`], and also computes once each pair of terms that several sums have in common.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 4)]);
/// let x = b.input(0);
/// let y = vec![b.sum([x[0], x[1], x[2]]), b.sum([x[1], x[2], x[3]])];
/// let graph = b.finish([("y", y)]);
/// assert_eq!(passes::share_sums(&graph).to_netlist()?.gates().len(), 3);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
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
    let is_root = |&(wire, gate): &(Wire, Gate)| is_kept(wire) && is_linear(Some(gate));
    let roots: Vec<Wire> = graph
        .gates()
        .filter(is_root)
        .map(|(wire, _)| wire)
        .collect();
    let mut sums = arrange(
        roots
            .iter()
            .map(|&root| flatten(graph, root, &is_inner))
            .collect(),
    );

    let mut b = Builder::like(graph).merging_duplicates().tracking_depth();
    let mut signals = b.all_inputs();
    let mut rows = roots.iter().enumerate().peekable();
    for (wire, gate) in graph.gates() {
        signals.push(match rows.next_if(|&(_, &root)| root == wire) {
            Some((row, _)) => sums.build(&mut b, row, &signals),
            None if is_kept(wire) => b.apply(gate.map(|operand| signals[operand.index()])),
            None => Signal::ZERO,
        });
    }
    b.finish_as_copy(graph, &signals)
}

/// The tree under `root` as a sum of its leaves.
fn flatten(graph: &Graph, root: Wire, is_inner: &[bool]) -> Row {
    let field = graph.field();
    let mut leaves = Row::new();
    let mut pending = vec![(root, Element::ONE)];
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
