//! Size, depth and degree.

use lincirc_formats::{
    Netlist, Op, Port,
    memory::{self, LOOKAHEAD},
};

/// The measures of a netlist, all derived from its gates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Additions, scalings and multiplications. Constants are not gates.
    pub gates: u64,
    /// Additions and subtractions: XOR and INV over F_2.
    pub adds: u64,
    /// Negations, and products with a constant.
    pub scalings: u64,
    /// Products of two wires that both depend on an input: AND over F_2.
    pub mults: u64,
    /// Input elements, constants and gates.
    pub wires: u64,
    /// The most gates on a path from an input to an output.
    pub depth: u64,
    /// The most multiplications on such a path.
    pub mult_depth: u64,
    /// For each input port, an upper bound on the degree of the outputs in it, unless that passes 2^64.
    pub degree: Vec<Option<u64>>,
}

/// Past this many gate visits, each port is given the total degree, which bounds its own.
const DEGREE_BUDGET: usize = 1 << 27;

/// A wire's measures. `level` is its depth plus one, or 0 if it depends on no input.
#[derive(Clone, Copy, Default)]
struct Measures {
    level: u32,
    mult_depth: u32,
    degree: [u32; 2],
}

impl Measures {
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self {
            level: self.level.max(other.level),
            mult_depth: self.mult_depth.max(other.mult_depth),
            degree: [0, 1].map(|side| self.degree[side].max(other.degree[side])),
        }
    }
}

impl Stats {
    /// The bytes that [`of`](Self::of) takes for each wire.
    #[doc(hidden)]
    pub const BYTES_A_WIRE: u64 = size_of::<Measures>() as u64 + 1;

    /// Measures a netlist.
    pub fn of(netlist: &Netlist) -> Self {
        let (ports, ops) = (netlist.inputs(), &netlist.flat().ops);
        let count = |kinds: &[Op]| ops.iter().filter(|op| kinds.contains(op)).count() as u64;
        let (gates, adds) = (
            ops.len() as u64 - count(&[Op::Const]),
            count(&[Op::Add, Op::Sub]),
        );
        let in_pairs = ports.len() <= 8 || ports.len() / 2 * netlist.wire_count() <= DEGREE_BUDGET;
        let pair = |first: usize| measure(netlist, |port| [port == first, port == first + 1]);
        let (mults, worst) = if in_pairs {
            pair(0)
        } else {
            measure(netlist, |_| [true; 2])
        };
        let later = (2..ports.len()).step_by(2).flat_map(|first| {
            if in_pairs {
                pair(first).1.degree
            } else {
                worst.degree
            }
        });
        let degree = worst
            .degree
            .into_iter()
            .chain(later)
            .zip(ports)
            .map(|(degree, port)| reduced(netlist, port, degree));
        Self {
            gates,
            adds,
            scalings: gates - adds - mults,
            mults,
            wires: netlist.wire_count() as u64,
            depth: worst.level.saturating_sub(1).into(),
            mult_depth: worst.mult_depth.into(),
            degree: degree.collect(),
        }
    }
}

/// As a function, no variable needs a power above q − 1.
fn reduced(netlist: &Netlist, port: &Port, degree: u32) -> Option<u64> {
    let cap = netlist
        .field()
        .order()
        .to_u64()
        .and_then(|order| (order - 1).checked_mul(port.width as u64));
    [cap, (degree < u32::MAX).then_some(degree.into())]
        .into_iter()
        .flatten()
        .min()
}

/// The multiplications, and the largest measures of any output. `counts` says which of the two degrees a port has.
fn measure(netlist: &Netlist, counts: impl Fn(usize) -> [bool; 2]) -> (u64, Measures) {
    let (flat, mut mults) = (netlist.flat(), 0);
    let mut wires = memory::with_capacity(netlist.wire_count());
    for (index, port) in netlist.inputs().iter().enumerate() {
        wires.resize(
            wires.len() + port.width,
            Measures {
                level: 1,
                mult_depth: 0,
                degree: counts(index).map(u32::from),
            },
        );
    }
    for (index, (&op, &[a, b])) in flat.ops.iter().zip(&flat.operands).enumerate() {
        flat.operands
            .get(index + LOOKAHEAD)
            .into_iter()
            .flatten()
            .for_each(|&wire| memory::prefetch(&wires, wire as usize));
        if op == Op::Const {
            wires.push(Measures::default());
            continue;
        }
        let (a, b) = (
            wires[a as usize],
            wires[if op == Op::Scale { a } else { b } as usize],
        );
        let mut next = a.max(b);
        next.level += u32::from(next.level > 0);
        if op == Op::Mul && a.level > 0 && b.level > 0 {
            mults += 1;
            next.mult_depth += 1;
            next.degree = [0, 1].map(|side| a.degree[side].saturating_add(b.degree[side]));
        }
        wires.push(next);
    }
    (
        mults,
        netlist
            .output_wires()
            .iter()
            .fold(Measures::default(), |worst, wire| {
                worst.max(wires[wire.index()])
            }),
    )
}
