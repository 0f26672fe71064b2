//! A circom template in straight lines. Products and outputs are signals, and sums are variables, which cost no constraint.

use std::io::{BufWriter, Write};

use super::{
    Sink,
    names::{Names, is_identifier},
    write_banner,
};
use crate::{ErrorKind, Field, Gate, Netlist, Result, Vector};

const NAME: &str = "Circuit";
/// Longer sums save few constraints, and make all of them dense.
const MAX_TERMS: usize = 16;
/// Node 20 loads the witness generator of 89,000 gates, and not that of 157,000.
const MAX_SAFE_GATES: usize = 130_000;

const RESERVED: &str = "assert bus circom component custom custom_templates do else extern_c for function if include input \
    log main output parallel pragma public return signal template var while";

/// Those of circom 2.2.3, by the names that its option `--prime` takes.
#[rustfmt::skip]
const PRIMES: [(&str, &str); 8] = [
    ("bn128", "21888242871839275222246405745257275088548364400416034343698204186575808495617"),
    ("bls12381", "52435875175126190479447740508185965837690552500527637822603658699938581184513"),
    ("bls12377", "8444461749428370424248824938781546531375899335154063827935233455917409239041"),
    ("goldilocks", "18446744069414584321"),
    ("grumpkin", "21888242871839275222246405745257275088696311157297823662689037894645226208583"),
    ("pallas", "28948022309329048855892746252171976963363056481941560715954676764349967630337"),
    ("vesta", "28948022309329048855892746252171976963363056481941647379679742748393362948097"),
    ("secq256r1", "115792089210356248762697446949407573530086143415290314195533631308867097853951"),
];

/// circom's name for the field.
fn prime_of(field: &Field) -> Result<&'static str> {
    let prime = field.characteristic().to_string();
    let cause = format!("circom does not compute in {}", field.name());
    match PRIMES.iter().find(|(_, own)| *own == prime) {
        Some((name, _)) if field.degree() == 1 => Ok(name),
        Some(_) => Err(ErrorKind::Unsupported
            .error(cause, "lower the circuit to its prime field")
            .concerning("lower")
            .concerning("to prime")),
        None => {
            let remedy = "make the circuit over bn254, bls12-381, goldilocks, or another prime that circom has";
            Err(ErrorKind::Unsupported
                .error(cause, remedy)
                .concerning("field"))
        }
    }
}

/// How a template is written.
pub(super) struct Template<'a> {
    name: &'a str,
    max_terms: usize,
}

impl<'a> Template<'a> {
    pub(super) fn new(name: Option<&'a str>, max_terms: Option<usize>) -> Self {
        Self {
            name: name.unwrap_or(NAME),
            max_terms: max_terms.unwrap_or(MAX_TERMS),
        }
    }
}

pub(super) fn check(field: &Field, Template { name, .. }: Template<'_>) -> Result<()> {
    prime_of(field)?;
    if is_identifier(name) && !RESERVED.split_whitespace().any(|word| word == name) {
        return Ok(());
    }
    let remedy =
        "begin with a letter, go on with letters, digits and _, and avoid circom's keywords";
    Err(ErrorKind::Parameter
        .error("circom takes no such name for a template", remedy)
        .concerning("template"))
}

pub(super) fn doubt(netlist: &Netlist) -> Option<String> {
    let gates = netlist.gates().len();
    (gates >= MAX_SAFE_GATES).then(|| format!("with {gates} gates, Node may not load the witness generator of this template; circom can make one in C++"))
}

pub(super) fn memory(netlist: &Netlist, template: Template<'_>) -> u64 {
    let wires = netlist.wire_count();
    wires as u64 * (48 + 4 * template.max_terms.min(wires) as u64)
}

pub(super) fn write(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    template: Template<'_>,
) -> Result<Names> {
    let names = Names::avoiding(netlist, RESERVED);
    let field = netlist.field();
    writeln!(sink, "pragma circom 2.1.0;\n")?;
    write_banner(netlist, sink, "//")?;
    writeln!(sink, "// circom calls its prime {}.", prime_of(field)?)?;
    writeln!(sink, "template {}() {{", template.name)?;
    writeln!(
        sink,
        "  // Under another prime it would compile, and compute something else."
    )?;
    writeln!(sink, "  assert({} == 0);", field.order())?;
    for (direction, ports, names) in [
        ("input", netlist.inputs(), &names.inputs),
        ("output", netlist.outputs(), &names.outputs),
    ] {
        for (port, name) in ports.iter().zip(names).filter(|(port, _)| port.width > 0) {
            writeln!(sink, "  signal {direction} {name}[{}];", port.width)?;
        }
    }
    write_gates(netlist, sink, &names, template.max_terms)?;
    writeln!(sink, "}}")?;
    Ok(names)
}

fn write_gates(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    names: &Names,
    max_terms: usize,
) -> Result<()> {
    let element = |name: &str, _, index| format!("{name}[{index}]");
    let spell = names.speller(netlist, element);
    // For each wire, the signals that it is a linear combination of.
    let mut terms: Vec<Vec<u32>> = (0..netlist.input_width() as u32)
        .map(|input| vec![input])
        .collect();
    for (wire, gate) in netlist.gates() {
        let operands = || gate.operands().map(|operand| &terms[operand.index()]);
        let is_product = matches!(gate, Gate::Mul(..)) && operands().all(|own| !own.is_empty());
        let mut own: Vec<u32> = operands().flatten().copied().collect();
        own.sort_unstable();
        own.dedup();
        let value = match gate.map(&spell) {
            Gate::Const(c) => c.to_string(),
            Gate::Add(a, b) => format!("{a} + {b}"),
            Gate::Sub(a, b) => format!("{a} - {b}"),
            Gate::Neg(a) => format!("-{a}"),
            Gate::Scale(c, a) => format!("{c} * {a}"),
            Gate::Mul(a, b) => format!("{a} * {b}"),
        };
        if is_product || own.len() > max_terms {
            writeln!(sink, "  signal {} <== {value};", spell(wire))?;
            own = vec![wire.index() as u32];
        } else {
            writeln!(sink, "  var {} = {value};", spell(wire))?;
            own.shrink_to_fit();
        }
        terms.push(own);
    }
    for (name, wire) in names.output_elements(netlist, element) {
        writeln!(sink, "  {name} <== {};", spell(wire))?;
    }
    Ok(())
}

/// Writes a value for each input port, as the witness generator of a circom template reads them.
///
/// ```
/// use lincirc_formats::{Netlist, Port, Vector, write_circom_input};
///
/// let netlist = Netlist::new("bn254".parse()?, vec![Port::new("x", 2)])?;
/// let mut json = Vec::new();
/// write_circom_input(&netlist, &[Vector::new(netlist.field(), [5u64, 6])?], &mut json)?;
/// assert_eq!(json, b"{\"x\":[\"5\",\"6\"]}\n");
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn write_circom_input(netlist: &Netlist, values: &[Vector], sink: impl Write) -> Result<()> {
    prime_of(netlist.field())?;
    let ports = netlist.inputs();
    if values.len() != ports.len() {
        let cause = format!(
            "there are {} values for {} input ports",
            values.len(),
            ports.len()
        );
        return Err(ErrorKind::Mismatch.error(cause, "give one for each"));
    }
    for (value, port) in values.iter().zip(ports) {
        value.check(netlist.field(), port.width)?;
    }
    // JavaScript would round a bare number from 2^53 on.
    let strings = |value: &Vector| value.iter().map(|element| element.to_string()).collect();
    let named = Names::avoiding(netlist, RESERVED)
        .inputs
        .into_iter()
        .zip(values);
    let entries = named
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| (name, strings(value)));
    let mut sink = BufWriter::new(sink);
    writeln!(sink, "{}", serde_json::Value::Object(entries.collect()))?;
    Ok(sink.flush()?)
}
