//! Copies a graph through constant folding and algebraic identities.

use lincirc_formats::{Gate, Netlist, Result, Wire, limits};

use crate::{Builder, Graph, Signal};

/// Folds constants, applies algebraic identities, and drops dead gates.
///
/// Ensures: the same function, with no more multiplications.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 2)]);
/// let x = b.input(0);
/// let sum = b.add(x[0], x[1]);
/// let y = vec![b.sub(sum, x[1])];
/// let graph = b.finish([("y", y)]);
/// assert_eq!(passes::simplify(&graph).to_netlist()?.gates().len(), 0);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn simplify(graph: &Graph) -> Graph {
    let b = Builder::like(graph);
    let inputs = b.all_inputs();
    rebuild(b, graph, inputs)
}

/// Like [`simplify`], and also keeps one of each set of gates with the same kind and operands.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 2)]);
/// let x = b.input(0);
/// let y = vec![b.mul(x[0], x[1]), b.mul(x[1], x[0])];
/// let graph = b.finish([("y", y)]);
/// assert_eq!(passes::merge_duplicates(&graph).to_netlist()?.gates().len(), 1);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn merge_duplicates(graph: &Graph) -> Graph {
    let b = Builder::like(graph).merging_duplicates();
    let inputs = b.all_inputs();
    rebuild(b, graph, inputs)
}

/// The differences of the outputs of two netlists, with the gates that they have in common built once.
///
/// `inputs` has the first's input element for each of the second's, and `outputs` the second's output element for each of the first's.
pub(crate) fn difference(
    first: &Netlist,
    second: &Netlist,
    inputs: impl Iterator<Item = usize>,
    outputs: impl Iterator<Item = usize>,
) -> Result<Graph> {
    /// A node, its entry in the table of gates, and its signal.
    const BYTES_PER_GATE: u64 = 200;
    limits::check_memory(
        "comparing these netlists",
        BYTES_PER_GATE * (first.wire_count() + second.wire_count()) as u64,
    )?;
    let mut b = Builder::new(first.field(), first.inputs().to_vec()).merging_duplicates();
    let of_first = b.all_inputs();
    let of_second = inputs.map(|element| of_first[element]).collect();
    let mut both = [(first, of_first), (second, of_second)];
    // A proof finds the smaller circuit's products among the larger one's wires, and seldom the reverse.
    let is_swapped = second.wire_count() > first.wire_count();
    both.rotate_left(is_swapped.into());
    let mut both = both.map(|(netlist, mut signals)| {
        for (_, gate) in netlist.gates() {
            signals.push(apply_identities(
                &mut b,
                gate.map(|operand| signals[operand.index()]),
            ));
        }
        netlist
            .output_wires()
            .iter()
            .map(|wire| signals[wire.index()])
            .collect::<Vec<_>>()
    });
    both.rotate_left(is_swapped.into());
    let [first, second] = both;
    let differing = first
        .into_iter()
        .zip(outputs.map(|element| second[element]))
        .filter(|(first, second)| first != second);
    let differences = differing
        .map(|(first, second)| b.sub(first, second))
        .collect();
    Ok(b.finish([("differences", differences)])
        .without_dead_gates())
}

/// But for their order, and for copies.
pub(crate) fn have_same_gates(first: &Netlist, second: &Netlist) -> Result<bool> {
    if first.field() != second.field()
        || first.inputs() != second.inputs()
        || first.outputs() != second.outputs()
    {
        return Ok(false);
    }
    if first.output_wires() == second.output_wires() && first.gates().eq(second.gates()) {
        return Ok(true);
    }
    Ok(difference(first, second, 0..first.input_width(), 0..)?
        .output_wires()
        .is_empty())
}

/// Copies the live gates of `graph` through the identities, with `signals` for its inputs.
pub(super) fn rebuild(mut b: Builder, graph: &Graph, mut signals: Vec<Signal>) -> Graph {
    let fan_outs = graph.fan_outs();
    for (wire, gate) in graph.gates() {
        let is_private_product = |operand: Wire| {
            fan_outs[operand.index()] == 1 && matches!(graph.gate(operand), Some(Gate::Mul(..)))
        };
        let operands = gate.map(|operand| signals[operand.index()]);
        signals.push(match as_sum(&mut b, operands) {
            _ if fan_outs[wire.index()] == 0 => Signal::ZERO,
            Some((left, right)) if gate.operands().all(is_private_product) => {
                factor_out(&mut b, left, right).unwrap_or_else(|| add(&mut b, left, right))
            }
            _ => apply_identities(&mut b, operands),
        });
    }
    b.finish_as_copy(graph, &signals)
}

fn as_sum(b: &mut Builder, gate: Gate<Signal>) -> Option<(Signal, Signal)> {
    match gate {
        Gate::Add(left, right) => Some((left, right)),
        Gate::Sub(left, right) => Some((left, b.neg(right))),
        _ => None,
    }
}

/// Builds a gate, or something equal that takes at most one.
pub(super) fn apply_identities(b: &mut Builder, gate: Gate<Signal>) -> Signal {
    if let Some((left, right)) = as_sum(b, gate) {
        return add(b, left, right);
    }
    match gate {
        Gate::Mul(left, right) => match (b.value(left), b.value(right)) {
            (Some(factor), _) => apply_identities(b, Gate::Scale(factor, right)),
            (_, Some(factor)) => apply_identities(b, Gate::Scale(factor, left)),
            _ => and_identities(b, left, right)
                .or_else(|| and_identities(b, right, left))
                .unwrap_or_else(|| b.mul(left, right)),
        },
        // c·(d·a) = (cd)·a
        Gate::Scale(c, operand) => match b.definition(operand) {
            Some(Gate::Scale(d, a)) => b.scale(b.field().mul(c, d), a),
            _ => b.scale(c, operand),
        },
        _ => b.apply(gate),
    }
}

fn add(b: &mut Builder, left: Signal, right: Signal) -> Signal {
    // a − a = 0
    if left == b.neg(right) {
        return Signal::ZERO;
    }
    for (inner, other) in [(left, right), (right, left)] {
        let Some(Gate::Add(first, second)) = b.definition(inner) else {
            continue;
        };
        for (kept, term) in [(first, second), (second, first)] {
            // (a + b) − b = a, and (a + c) + d = a + (c + d) for constants
            if term == b.neg(other) {
                return kept;
            } else if term.is_constant() && other.is_constant() {
                let constant = b.add(term, other);
                return b.add(kept, constant);
            }
        }
    }
    b.add(left, right)
}

/// Over F_2: a·a = a, a·(a + 1) = 0 and a·(a·b) = a·b.
fn and_identities(b: &mut Builder, a: Signal, other: Signal) -> Option<Signal> {
    match b.field().is_boolean().then(|| b.definition(other))? {
        _ if a == other => Some(a),
        Some(Gate::Add(term, Signal::ONE)) if term == a => Some(Signal::ZERO),
        Some(Gate::Mul(left, right)) if a == left || a == right => Some(other),
        _ => None,
    }
}

/// a·b + a·c = a·(b + c), for two products that nothing else reads.
fn factor_out(b: &mut Builder, left: Signal, right: Signal) -> Option<Signal> {
    let (Gate::Mul(l0, l1), Gate::Mul(r0, r1)) = (b.definition(left)?, b.definition(right)?) else {
        return None;
    };
    let pairings = [
        (l0, l1, r0, r1),
        (l0, l1, r1, r0),
        (l1, l0, r0, r1),
        (l1, l0, r1, r0),
    ];
    pairings
        .into_iter()
        .find_map(|(common, first, other, second)| {
            let second = if other == common {
                second
            } else {
                (other == b.neg(common)).then(|| b.neg(second))?
            };
            let sum = add(b, first, second);
            Some(b.mul(common, sum))
        })
}
