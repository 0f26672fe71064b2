//! Multiplies the factors of each product shallowest first.
//!
//! ```text
//! before: depth 3           after: depth 2
//! y = ((a·b)·c)·d           y = (a·b)·(c·d)
//! ```

use std::{cmp::Reverse, collections::BinaryHeap};

use lincirc_formats::{Element, Gate, Wire};
use lincirc_runtime::Stats;

use super::simplify::apply_identities;
use crate::{Builder, Graph, Signal};

/// A product is taken apart at a shared wire only if it then has no more gates than this. So the time is linear.
const MAX_COPIED_GATES: usize = 64;

/// Rebuilds each tree of multiplications at the least multiplicative depth, in any field.
///
/// Ensures: the same function, with no more multiplications, multiplicative depth or degree.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::Port;
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 16)]);
/// let x = b.input(0);
/// let y = vec![x[1..].iter().fold(x[0], |product, &factor| b.mul(product, factor))];
/// let after = passes::balance_products(&b.finish([("y", y)]));
/// assert_eq!(lincirc_runtime::Stats::of(&after.to_netlist()?).mult_depth, 4);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn balance_products(graph: &Graph) -> Graph {
    balance(graph, 0)
}

/// The same through wires that have other readers, for as long as the depth falls. That takes more multiplications.
pub(super) fn balance_shared_products(graph: &Graph) -> Graph {
    let depth = |graph: &Graph| Stats::measure(graph).mult_depth;
    let shallower = |graph: &Graph| {
        let next = balance(graph, MAX_COPIED_GATES).without_dead_gates();
        (depth(&next) < depth(graph)).then_some(next)
    };
    std::iter::successors(Some(balance(graph, 0).without_dead_gates()), shallower)
        .last()
        .expect("there is a first")
}

fn is_product(gate: Option<Gate>) -> bool {
    matches!(gate, Some(Gate::Mul(..) | Gate::Scale(..) | Gate::Neg(_)))
}

fn balance(graph: &Graph, max_copied: usize) -> Graph {
    let fan_outs = graph.fan_outs();
    // A product whose only reader is a product melts into that.
    let mut is_inner = vec![false; graph.wire_count()];
    for (_, gate) in graph
        .gates()
        .filter(|&(wire, gate)| fan_outs[wire.index()] > 0 && is_product(Some(gate)))
    {
        for operand in gate.operands() {
            is_inner[operand.index()] =
                fan_outs[operand.index()] == 1 && is_product(graph.gate(operand));
        }
    }
    // The gates of each product, with those that melt into it.
    let mut sizes = vec![0; graph.wire_count()];
    for (wire, gate) in graph.gates() {
        let inner = gate.operands().filter(|operand| is_inner[operand.index()]);
        sizes[wire.index()] = 1 + inner.map(|operand| sizes[operand.index()]).sum::<usize>();
    }
    let mut b = Builder::like(graph).merging_duplicates();
    let mut signals = b.all_inputs();
    let mut depths = vec![0; signals.len()];
    for (wire, gate) in graph.gates() {
        let (depth, signal) = if is_inner[wire.index()] || fan_outs[wire.index()] == 0 {
            (0, Signal::ZERO)
        } else if is_product(Some(gate)) {
            let (constant, factors) = factors_of(graph, wire, |wire, opened| {
                is_inner[wire.index()] || opened + sizes[wire.index()] <= max_copied
            });
            let (depth, product) = multiply(
                &mut b,
                factors
                    .iter()
                    .map(|factor| (depths[factor.index()], signals[factor.index()])),
            );
            (
                depth,
                apply_identities(&mut b, Gate::Scale(constant, product)),
            )
        } else {
            let depth = gate.operands().map(|operand| depths[operand.index()]).max();
            (
                depth.unwrap_or(0),
                b.apply(gate.map(|operand| signals[operand.index()])),
            )
        };
        depths.push(depth);
        signals.push(signal);
    }
    b.finish_as_copy(graph, &signals)
}

/// The constant and the other factors of the tree under `root`, in the order of their wires.
///
/// `opens` says whether to take a wire apart, after so many others.
fn factors_of(
    graph: &Graph,
    root: Wire,
    opens: impl Fn(Wire, usize) -> bool,
) -> (Element, Vec<Wire>) {
    let field = graph.field();
    let (mut constant, mut factors, mut pending, mut opened) =
        (Element::ONE, Vec::new(), vec![root], 0);
    while let Some(wire) = pending.pop() {
        let opens = wire == root || opens(wire, opened);
        match graph
            .gate(wire)
            .filter(|&gate| opens && is_product(Some(gate)))
        {
            Some(gate) => {
                match gate {
                    Gate::Scale(factor, _) => constant = field.mul(constant, factor),
                    Gate::Neg(_) => constant = field.neg(constant),
                    _ => {}
                }
                pending.extend(gate.operands());
                opened += 1;
            }
            None => factors.push(wire),
        }
    }
    factors.sort_unstable();
    (constant, factors)
}

/// Huffman's order. Ties go to the earlier factors, so that products with a common start share their parts.
fn multiply(b: &mut Builder, factors: impl Iterator<Item = (u32, Signal)>) -> (u32, Signal) {
    let mut heap: BinaryHeap<_> = factors
        .enumerate()
        .map(|(place, (depth, signal))| Reverse((depth, place, signal)))
        .collect();
    loop {
        let Reverse((first_depth, place, first)) = heap.pop().expect("a product has a factor");
        let Some(Reverse((depth, _, second))) = heap.pop() else {
            return (first_depth, first);
        };
        let product = apply_identities(b, Gate::Mul(first, second));
        heap.push(Reverse((
            depth + u32::from(!first.is_constant() && !second.is_constant()),
            place,
            product,
        )));
    }
}
