//! One evaluation straight from the netlist. It needs no preparation, and writes its wires in order.

use std::borrow::Borrow;

use lincirc_formats::{
    Arithmetic, Element, ErrorKind, Gate, Netlist, Port, Result, Specialized, Vector, limits,
    memory,
};

use crate::kernel;

/// Evaluates a netlist once, on one value for each input port, and gives one for each output port.
///
/// For a batch, an [`Evaluator`](crate::Evaluator) is faster.
///
/// ```
/// use lincirc_formats::{Netlist, Vector};
///
/// let half_adder: Netlist = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n".parse()?;
/// let one = Vector::from_bits(1, vec![1]);
/// assert_eq!(lincirc_runtime::evaluate(&half_adder, &[one.clone(), one])?[0].words(), [0b10]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn evaluate(netlist: &Netlist, inputs: &[Vector]) -> Result<Vec<Vector>> {
    check_inputs(netlist, inputs, 1)?;
    crate::stop_if_cancelled();
    let field = netlist.field();
    if field.is_boolean() {
        evaluate_bits(netlist, inputs)
    } else {
        field.specialize(Plain { netlist, inputs })
    }
}

/// Each value must be one for its port, or `rows` of them end to end.
pub(crate) fn check_inputs(
    netlist: &Netlist,
    inputs: &[impl Borrow<Vector>],
    rows: usize,
) -> Result<()> {
    if inputs.len() != netlist.inputs().len() {
        let cause = format!(
            "the netlist has {} input ports, and {} values were given",
            netlist.inputs().len(),
            inputs.len()
        );
        return Err(ErrorKind::Parameter.error(cause, "give one value for each, in their order"));
    }
    netlist
        .inputs()
        .iter()
        .zip(inputs.iter().map(Borrow::borrow))
        .try_for_each(|(port, value)| {
            let len = if value.len() == port.width {
                port.width
            } else {
                port.width.saturating_mul(rows)
            };
            value
                .check(netlist.field(), len)
                .map_err(|error| error.about(format_args!("port `{}`", port.name)))
        })
}

fn outputs(netlist: &Netlist, value: impl Fn(usize) -> Element) -> Vec<Vector> {
    let port = |(port, start): (&Port, usize)| {
        Vector::from_fn(netlist.field(), port.width, |index| {
            value(netlist.output_wires()[start + index].index())
        })
    };
    netlist
        .outputs()
        .iter()
        .zip(Port::starts(netlist.outputs()))
        .map(port)
        .collect()
}

fn evaluate_bits(netlist: &Netlist, inputs: &[Vector]) -> Result<Vec<Vector>> {
    limits::check_memory("this evaluation", netlist.wire_count() as u64)?;
    let mut wires = memory::zeroed::<u8>(netlist.wire_count());
    for (value, start) in inputs.iter().zip(Port::starts(netlist.inputs())) {
        for (bits, word) in wires[start..start + value.len()]
            .chunks_mut(64)
            .zip(value.words())
        {
            bits.iter_mut()
                .enumerate()
                .for_each(|(place, bit)| *bit = (word >> place & 1) as u8);
        }
    }
    kernel::run_netlist_bits(netlist, &mut wires);
    Ok(outputs(netlist, |wire| u64::from(wires[wire]).into()))
}

struct Plain<'a> {
    netlist: &'a Netlist,
    inputs: &'a [Vector],
}

impl Specialized for Plain<'_> {
    type Output = Result<Vec<Vector>>;

    fn run<A: Arithmetic>(self, f: &A) -> Self::Output {
        limits::check_memory(
            "this evaluation",
            (self.netlist.wire_count() * size_of::<A::Value>()) as u64,
        )?;
        let mut wires = memory::with_capacity(self.netlist.wire_count());
        wires.extend(
            self.inputs
                .iter()
                .flat_map(Vector::iter)
                .map(|element| f.import(element)),
        );
        for (_, gate) in self.netlist.gates() {
            wires.push(match gate.map(|operand| wires[operand.index()]) {
                Gate::Const(c) => f.import(c),
                Gate::Add(a, b) => f.add(a, b),
                Gate::Sub(a, b) => f.sub(a, b),
                Gate::Neg(a) => f.sub(A::Value::default(), a),
                Gate::Scale(c, a) => f.mul(f.import(c), a),
                Gate::Mul(a, b) => f.mul(a, b),
            });
        }
        Ok(outputs(self.netlist, |wire| f.export(wires[wire])))
    }
}
