//! From any field to F_2: first from an extension to its prime field, and then from an odd prime to bits.

mod coefficients;
mod modular;

use lincirc_formats::{
    Element, Field, Gate, Port, Result,
    limits::{self, MAX_WIDTH},
};

use super::simplify;
use crate::{
    Builder, Graph, Objective, Signal,
    ir::{BYTES_PER_GATE, Live, MAX_GRAPH_WIRES},
};

/// Turns a circuit over any field into a Boolean one.
///
/// Ensures: each element becomes its coefficients, lowest first, and each of those its ⌈log2 p⌉ bits,
/// lowest first. On reduced inputs the outputs are reduced and stand for the same elements. The claim
/// stays, and is marked as being over the old field. A Boolean circuit is only simplified.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"2^8".parse()?, vec![Port::new("x", 2)]);
/// let x = b.input(0);
/// let y = vec![b.mul(x[0], x[1])];
/// let graph = b.finish([("y", y)]);
/// let bits = passes::lower(&graph, Objective::Mults)?.to_netlist()?;
/// assert_eq!(lincirc_runtime::Stats::of(&bits).mults, 24);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If the result would pass a limit or the memory at hand.
pub fn lower(graph: &Graph, objective: Objective) -> Result<Graph> {
    let over_prime = lower_to_prime_field(graph, objective)?;
    let field = over_prime.field();
    if field.is_boolean() {
        return Ok(over_prime);
    }
    expand(
        &over_prime,
        &Field::boolean(),
        &mut modular::Modular::new(field),
    )
}

/// The first half of [`lower`]: each element becomes its coefficients, lowest first.
///
/// Ensures: the same function, and the claim, marked as being over the old field. A circuit over a prime field is only simplified.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Graph, Objective, Request, passes};
///
/// let hash = Request::hash(1, 1, 2).field(&"babybear^4".parse()?).plan()?.build(&BuildOptions::default())?;
/// let lowered = passes::lower_to_prime_field(&Graph::from_netlist(&hash)?, Objective::Mults)?;
/// assert_eq!((lowered.field(), lowered.inputs()[0].width), (&"babybear".parse()?, 4));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// As [`lower`].
pub fn lower_to_prime_field(graph: &Graph, objective: Objective) -> Result<Graph> {
    let (field, simple) = (graph.field(), simplify(graph));
    if field.degree() == 1 {
        return Ok(simple);
    }
    expand(
        &simple,
        &field.prime_field(),
        &mut coefficients::Coefficients::new(field, objective),
    )
}

/// One field's gates as circuits over a smaller field.
trait Encoding {
    /// Signals an element.
    fn width(&self) -> usize;
    fn digits(&self, constant: Element) -> Vec<Element>;
    fn add(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal>;
    fn sub(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal>;
    fn mul(&mut self, b: &mut Builder, x: &[Signal], y: &[Signal]) -> Vec<Signal>;
    fn scale(&mut self, b: &mut Builder, factor: Element, x: &[Signal]) -> Vec<Signal>;

    fn apply(&mut self, b: &mut Builder, gate: Gate<&[Signal]>) -> Vec<Signal> {
        match gate {
            Gate::Const(c) => self
                .digits(c)
                .into_iter()
                .map(|digit| b.constant(digit))
                .collect(),
            Gate::Add(x, y) => self.add(b, x, y),
            Gate::Sub(x, y) => self.sub(b, x, y),
            Gate::Neg(x) => self.sub(b, &vec![Signal::ZERO; x.len()], x),
            Gate::Scale(c, x) => self.scale(b, c, x),
            Gate::Mul(x, y) => self.mul(b, x, y),
        }
    }
}

fn expand(graph: &Graph, target: &Field, encoding: &mut impl Encoding) -> Result<Graph> {
    let width = encoding.width();
    let live = Live::of(graph);
    limits::check(
        "port elements",
        (width * graph.input_width().max(graph.output_wires().len())) as u64,
        MAX_WIDTH,
    )?;
    let gates = estimate(graph, &live, target, encoding);
    limits::check(
        "wires",
        gates + (width * graph.input_width()) as u64,
        MAX_GRAPH_WIRES,
    )?;
    limits::check_memory(
        &format!("a circuit of about {gates} gates"),
        gates * BYTES_PER_GATE + 16 * (width * graph.wire_count()) as u64,
    )?;

    let ports = graph
        .inputs()
        .iter()
        .map(|port| Port::new(&port.name, width * port.width))
        .collect();
    let mut b = Builder::with_capacity(target, ports, gates as usize * 9 / 8, &Default::default());
    let mut signals = b.all_inputs();
    for (wire, gate) in graph.gates() {
        let operands = gate.map(|operand| &signals[width * operand.index()..][..width]);
        let result = if live.has(wire) {
            encoding.apply(&mut b, operands)
        } else {
            vec![Signal::ZERO; width]
        };
        signals.extend(result);
    }
    let outputs = graph
        .output_wires()
        .iter()
        .flat_map(|wire| &signals[width * wire.index()..][..width]);
    let mut lowered = b.finish_like(graph, width, outputs.copied().collect());
    let earlier = lowered.metadata.lowered_from.take();
    let source = earlier.filter(|source| source.lowers_to(graph.field()));
    lowered.metadata.lowered_from = Some(source.unwrap_or_else(|| graph.field().clone()));
    Ok(lowered)
}

/// The gates of the result, from a few samples of each kind of gate.
fn estimate(graph: &Graph, live: &Live, target: &Field, encoding: &mut impl Encoding) -> u64 {
    const SAMPLES: u64 = 8;
    let width = encoding.width();
    let mut kinds: Vec<(std::mem::Discriminant<Gate>, u64, u64)> = Vec::new();
    for (_, gate) in graph.gates().filter(|&(wire, _)| live.has(wire)) {
        let kind = std::mem::discriminant(&gate);
        let place = kinds
            .iter()
            .position(|known| known.0 == kind)
            .unwrap_or_else(|| {
                kinds.push((kind, 0, 0));
                kinds.len() - 1
            });
        let (_, count, sampled_gates) = &mut kinds[place];
        *count += 1;
        if *count <= SAMPLES {
            let mut b = Builder::new(target, vec![Port::new("operands", 2 * width)]);
            let inputs = b.all_inputs();
            let mut operands = inputs.chunks(width);
            let result = encoding.apply(&mut b, gate.map(|_| operands.next().unwrap_or_default()));
            *sampled_gates += (b.finish([("result", result)]).wire_count() - 2 * width) as u64;
        }
    }
    kinds
        .into_iter()
        .map(|(_, count, sampled_gates)| count * sampled_gates / count.min(SAMPLES))
        .sum()
}
