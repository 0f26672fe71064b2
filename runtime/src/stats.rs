//! Size, depth and degree.

use std::array::from_fn;

use lincirc_formats::{
    Field, Netlist, Op, Port, Result, Wire, limits,
    memory::{self, LOOKAHEAD},
};

/// The measures of a netlist, all derived from its gates.
///
/// ```
/// use lincirc_formats::Netlist;
///
/// let half_adder: Netlist = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n".parse()?;
/// let stats = lincirc_runtime::Stats::of(&half_adder);
/// assert_eq!((stats.gates, stats.mults, stats.depth), (2, 1, 1));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Additions, scalings and multiplications. Constants are not gates.
    pub gates: u64,
    /// Additions and subtractions: XOR and INV over F_2.
    pub adds: u64,
    /// Those of the additions that have a constant operand: INV over F_2.
    pub constant_adds: u64,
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

const GATES_PER_CHECK: usize = 1 << 20;

/// A width for the measures of a wire. Most circuits need only the narrow one, which halves the memory.
trait Count: Copy + Default + Ord + From<bool> + Into<u32> {
    /// It stands for any larger count too.
    const FULL: Self;

    fn plus(self, other: Self) -> Self;
}

macro_rules! counts {
    ($($width:ty),*) => {$(
        impl Count for $width {
            const FULL: Self = Self::MAX;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}

counts!(u8, u16, u32);

/// A wire's measures. `level` is its depth plus one, or 0 if it depends on no input.
#[derive(Clone, Copy, Default)]
struct Measures<C> {
    level: C,
    mult_depth: C,
    degree: [C; 2],
}

impl<C: Count> Measures<C> {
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
    /// The bytes that [`of`](Self::of) takes for each wire: twice as many if a depth or degree passes 65,000, or with over two ports.
    #[doc(hidden)]
    pub const BYTES_PER_WIRE: u64 = size_of::<Measures<u16>>() as u64;

    /// Measures a netlist.
    pub fn of(netlist: &Netlist) -> Self {
        Self::measure(netlist)
    }

    /// The same, unless the memory at hand is too little.
    #[doc(hidden)]
    pub fn within_memory(netlist: &Netlist) -> Result<Self> {
        const WORK: &str = "measuring this netlist";
        let bytes = Self::BYTES_PER_WIRE * netlist.wire_count() as u64;
        limits::check_memory(WORK, bytes << u8::from(netlist.inputs().len() > 2))?;
        match Self::in_counts::<u16>(netlist) {
            Some(stats) => Ok(stats),
            None => limits::check_memory(WORK, 2 * bytes).map(|()| Self::in_wide_counts(netlist)),
        }
    }

    /// Measures a circuit in any form.
    #[doc(hidden)]
    pub fn measure(circuit: &impl Measurable) -> Self {
        Self::in_counts::<u16>(circuit).unwrap_or_else(|| Self::in_wide_counts(circuit))
    }

    fn in_wide_counts(circuit: &impl Measurable) -> Self {
        Self::in_counts::<u32>(circuit).expect("no count is wider")
    }

    /// `None` if a wider count is needed.
    fn in_counts<C: Count>(circuit: &impl Measurable) -> Option<Self> {
        let (field, ports, wires, _) = circuit.frame();
        let for_each_port = ports.len() <= 8 || ports.len() / 2 * wires <= DEGREE_BUDGET;
        let (counts, worst) = walk::<C>(circuit, |port| {
            [0, 1].map(|side| port == side || !for_each_port)
        })?;

        let mut degrees: Vec<u32> = worst.degree.map(C::into).into();
        while let Some(rest) = ports.get(degrees.len()..).filter(|rest| !rest.is_empty()) {
            let first = degrees.len();
            let fits_a_byte = |port: &Port| {
                reduced(field, port, u32::MAX).is_some_and(|cap| cap <= u8::MAX.into())
            };
            if !for_each_port {
                degrees.push(degrees[0]);
            } else if rest.iter().take(16).all(fits_a_byte) {
                degrees.extend(degrees_from::<u8, 16>(circuit, first).map(u32::from));
            } else {
                degrees.extend(degrees_from::<u32, 4>(circuit, first));
            }
        }
        let reduce = |(degree, port): (u32, &Port)| reduced(field, port, degree);
        Some(Self {
            wires: wires as u64,
            depth: worst.level.into().saturating_sub(1).into(),
            mult_depth: worst.mult_depth.into().into(),
            degree: degrees.into_iter().zip(ports).map(reduce).collect(),
            ..counts
        })
    }
}

/// A circuit whose wires are numbered like those of a netlist.
#[doc(hidden)]
pub trait Measurable {
    /// Its field, input ports, number of wires and output wires.
    fn frame(&self) -> (&Field, &[Port], usize, &[Wire]);
    /// Gate number `index`, counted from the first gate. The second operand of a scaling, and both of a constant, may be anything.
    fn operation(&self, index: usize) -> Option<(Op, [u32; 2])>;
}

impl Measurable for Netlist {
    fn frame(&self) -> (&Field, &[Port], usize, &[Wire]) {
        let wires = self.wire_count();
        (self.field(), self.inputs(), wires, self.output_wires())
    }

    #[inline(always)]
    fn operation(&self, index: usize) -> Option<(Op, [u32; 2])> {
        let flat = self.flat();
        Some((*flat.ops.get(index)?, *flat.operands.get(index)?))
    }
}

/// As a function, no variable needs a power above q − 1.
fn reduced(field: &Field, port: &Port, degree: u32) -> Option<u64> {
    let cap = field
        .order()
        .to_u64()
        .and_then(|order| (order - 1).checked_mul(port.width as u64));
    let counted = (degree < u32::MAX).then_some(degree.into());
    [cap, counted].into_iter().flatten().min()
}

/// The degrees of the outputs in the ports from `first` on, side by side, so that one instruction serves them all.
fn degrees_from<C: Count, const PORTS: usize>(
    circuit: &impl Measurable,
    first: usize,
) -> [C; PORTS] {
    let (_, inputs, wire_count, outputs) = circuit.frame();
    let zeros = [C::default(); PORTS];
    let max = |left: [C; PORTS], right: [C; PORTS]| from_fn(|port| left[port].max(right[port]));
    let mut wires: Vec<[C; PORTS]> = memory::with_capacity(wire_count);
    for (index, port) in inputs.iter().enumerate() {
        wires.resize(
            wires.len() + port.width,
            from_fn(|lane| C::from(first + lane == index)),
        );
    }
    crate::stop_if_cancelled();
    for (op, [a, b]) in (0..).map_while(|index| circuit.operation(index)) {
        let of = |wire: u32| wires[wire as usize];
        wires.push(match op {
            Op::Const => zeros,
            Op::Scale => of(a),
            Op::Mul => {
                let [left, right] = [of(a), of(b)];
                from_fn(|port| left[port].plus(right[port]))
            }
            _ => max(of(a), of(b)),
        });
    }
    outputs
        .iter()
        .map(|wire| wires[wire.index()])
        .fold(zeros, max)
}

/// The counts of gates, and the largest measures of any output. `degrees` says which of the two degrees a port has.
fn walk<C: Count>(
    circuit: &impl Measurable,
    degrees: impl Fn(usize) -> [bool; 2],
) -> Option<(Stats, Measures<C>)> {
    let [zero, one] = [false, true].map(C::from);
    let is_full = |count: C| count == C::FULL && count.into() < u32::MAX;
    let (_, inputs, wire_count, outputs) = circuit.frame();
    let mut wires = memory::with_capacity(wire_count);
    for (index, port) in inputs.iter().enumerate() {
        let input = Measures {
            level: one,
            mult_depth: zero,
            degree: degrees(index).map(C::from),
        };
        wires.resize(wires.len() + port.width, input);
    }

    let mut counts = Stats::default();
    for (index, (op, [a, b])) in (0..).map_while(|index| Some((index, circuit.operation(index)?))) {
        if let Some((_, soon)) = circuit.operation(index + LOOKAHEAD) {
            soon.into_iter()
                .for_each(|wire| memory::prefetch(&wires, wire as usize));
        }
        if usize::is_multiple_of(index, GATES_PER_CHECK) {
            crate::stop_if_cancelled();
        }
        if op == Op::Const {
            wires.push(Measures::default());
            continue;
        }
        let left = wires[a as usize];
        let right = if op == Op::Scale {
            left
        } else {
            wires[b as usize]
        };
        let mut next = left.max(right);
        next.level = next.level.plus(C::from(next.level > zero));
        if is_full(next.level) {
            return None;
        }
        counts.gates += 1;
        let is_sum = matches!(op, Op::Add | Op::Sub);
        counts.adds += u64::from(is_sum);
        counts.constant_adds += u64::from(is_sum && left.level.min(right.level) == zero);
        if op == Op::Mul && left.level > zero && right.level > zero {
            counts.mults += 1;
            next.mult_depth = next.mult_depth.plus(one);
            next.degree = [0, 1].map(|side| left.degree[side].plus(right.degree[side]));
            if next.degree.into_iter().any(is_full) {
                return None;
            }
        }
        wires.push(next);
    }
    counts.scalings = counts.gates - counts.adds - counts.mults;

    let outputs = outputs.iter().map(|wire| wires[wire.index()]);
    Some((counts, outputs.fold(Measures::default(), Measures::max)))
}
