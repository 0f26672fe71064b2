//! Reverses the wires of a circuit that is linear in one port.

use lincirc_formats::{Claim, ErrorKind, Gate, Port, Result, Wire};

use super::{
    reversal::{Term, reverse_wires, reverse_wires_to_terms},
    simplify::apply_identities,
};
use crate::{
    Builder, Graph, Signal,
    ir::{Live, Tape},
};

/// Turns a circuit for `x ↦ xA` into one for `y ↦ yAᵀ` by reversing every wire that depends on `x`.
///
/// Requires: the circuit is linear in `port`. Wires that do not depend on it, such as a key, are coefficients.
///
/// Ensures: `port` is as wide as all outputs were, and the one output as wide as `port` was. The other
/// inputs stay. If nothing is dead, the additions change by exactly `outputs − inputs`, and the depth
/// grows by at most log2 of the outputs, past that of the coefficients. The transpose of a t-LUOF
/// in its input, and not its key, keeps the claim and the plan; others are dropped.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 3)]);
/// let x = b.input(0);
/// let y = vec![b.sum(x)];
/// let graph = b.finish([("y", y)]);
/// let fan_out = passes::transpose(&graph, "x")?.to_netlist()?;
/// assert_eq!((fan_out.gates().len(), fan_out.outputs()[0].width), (0, 3));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::NotLinear`] names the first gate or output that is not linear.
pub fn transpose(graph: &Graph, port: &str) -> Result<Graph> {
    transpose_signed(graph, port, false)
}

/// `y ↦ −yAᵀ`. The sign enters at the inputs, where the first scaling or difference absorbs it.
pub(crate) fn transpose_negated(graph: &Graph, port: &str) -> Result<Graph> {
    transpose_signed(graph, port, true)
}

/// `v ↦ vGᵀ` inside a larger circuit, where `pieces` is a chain for `x ↦ xG` with no constants or products.
///
/// One piece at a time becomes a graph, and is dropped once it is transposed. `before_first` is called when only the first is left.
pub(crate) fn transpose_chain(
    b: &mut Builder,
    pieces: Vec<Tape>,
    v: Vec<Signal>,
    before_first: impl FnOnce(&mut Builder),
) -> Vec<Signal> {
    let mut terms = Term::each(&v);
    drop(v);
    let mut pieces = pieces.into_iter();
    let first = pieces.next().expect("a chain has a piece");
    for piece in pieces.rev() {
        terms = reverse_wires_to_terms(b, &Graph::of(piece), terms);
    }
    before_first(b);
    reverse_wires(b, &Graph::of(first), terms, |_| None)
}

/// The gates of the transpose, for a circuit that only copies them in.
pub(crate) fn transpose_to_tape(graph: &Graph, port: &str, negate: bool) -> Result<Tape> {
    let index = Port::find(graph.inputs(), port)?;
    let start = Port::starts(graph.inputs()).nth(index).unwrap_or(0);
    let width = graph.inputs()[index].width;
    let mut ports = graph.inputs().to_vec();
    ports[index].width = graph.output_wires().len();
    let mut b = Builder::with_capacity(
        graph.field(),
        ports,
        graph.wire_count() + graph.output_wires().len(),
        &Default::default(),
    );

    let mut wires: Vec<Split> = b
        .all_inputs()
        .into_iter()
        .map(|at_zero| Split {
            at_zero,
            depends: false,
        })
        .collect();
    let y: Vec<Signal> = wires
        .splice(
            start..start + graph.output_wires().len(),
            vec![Split::VARIABLE; width],
        )
        .map(|wire| wire.at_zero)
        .collect();
    split_gates(&mut b, graph, &graph.inputs()[index].name, &mut wires)?;
    let y: Vec<Signal> = y
        .into_iter()
        .map(|signal| if negate { b.neg(signal) } else { signal })
        .collect();
    let coefficient = |wire: Wire| {
        Some(wires[wire.index()])
            .filter(|wire| !wire.depends)
            .map(|wire| wire.at_zero)
    };
    let transposed =
        reverse_wires(&mut b, graph, Term::each(&y), coefficient)[start..start + width].to_vec();

    let name = if let [only] = graph.outputs() {
        &only.name
    } else {
        "y"
    };
    Ok(b.finish_tape([(name, transposed)]))
}

fn transpose_signed(graph: &Graph, port: &str, negate: bool) -> Result<Graph> {
    let index = Port::find(graph.inputs(), port)?;
    let mut result = Graph::of(transpose_to_tape(graph, port, negate)?);
    let about = &mut result.metadata;
    *about = graph.metadata.clone();
    let roles = Port::roles(graph.inputs());
    let is_luof = matches!(about.claim, Some(Claim::Luof { .. })) && about.lowered_from.is_none();
    if !(is_luof && roles.is_some_and(|roles| roles.x == index)) {
        about.drop_claim();
        // A plan vouches for one transpose only: that of an LUOF in x, under any key.
        let is_of_x = graph.inputs()[index].name == "x" && about.lowered_from.is_none();
        about.origin.take_if(|origin| {
            let plan = origin.plan_file.as_ref();
            !is_of_x || plan.is_some_and(|plan| plan["claim"]["kind"] != "luof")
        });
    }
    // The transpose of the bits is not that of the elements.
    about.lowered_from = None;
    about.key_ports.remove(&graph.inputs()[index].name);
    if graph.inputs()[index].is_named_key() {
        about.key_family = None;
    }
    Ok(result)
}

/// A wire as its value where the port is zero, plus a part that is linear in the port.
#[derive(Clone, Copy)]
struct Split {
    at_zero: Signal,
    depends: bool,
}

impl Split {
    const VARIABLE: Self = Self {
        at_zero: Signal::ZERO,
        depends: true,
    };
    const ZERO: Self = Self {
        at_zero: Signal::ZERO,
        depends: false,
    };
}

/// Builds the coefficients, and checks that no output has a term of degree 0 or 2 in the port.
fn split_gates(b: &mut Builder, graph: &Graph, port: &str, wires: &mut Vec<Split>) -> Result<()> {
    let not_linear = |why: String| {
        Err(ErrorKind::NotLinear.error(
            format!("the circuit is not linear in `{port}`: {why}"),
            "only a linear map has a transpose; a hash has none, but an LUOF or a code does",
        ))
    };
    let live = Live::of(graph);
    for (wire, gate) in graph.gates() {
        // A strict Bristol file has its zero as `a XOR a`.
        let cancels = matches!(gate, Gate::Sub(a, b) if a == b)
            || matches!(gate, Gate::Add(a, b) if a == b && graph.field().is_binary());
        let gate = gate.map(|operand| wires[operand.index()]);
        let is_zero = |wire: Split| !wire.depends && wire.at_zero == Signal::ZERO;
        wires.push(match gate {
            _ if cancels || !live.has(wire) => Split::ZERO,
            Gate::Mul(left, right) if is_zero(left) || is_zero(right) => Split::ZERO,
            Gate::Mul(left, right) if left.depends && right.depends => {
                return not_linear(format!(
                    "gate w{} multiplies two wires that depend on it",
                    wire.index() - graph.input_width()
                ));
            }
            _ if gate.operands().any(|operand| operand.depends) => Split {
                at_zero: apply_identities(b, gate.map(|operand| operand.at_zero)),
                depends: true,
            },
            _ => Split {
                at_zero: b.apply(gate.map(|operand| operand.at_zero)),
                depends: false,
            },
        });
    }
    match graph
        .output_wires()
        .iter()
        .position(|wire| wires[wire.index()].at_zero != Signal::ZERO)
    {
        Some(output) => not_linear(format!(
            "output {output} has a term that does not depend on it"
        )),
        None => Ok(()),
    }
}
