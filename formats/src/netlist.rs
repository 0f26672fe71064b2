//! The flat netlist: fan-in-2 gates over one field, in topological order.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::{
    Element, Error, ErrorKind, Field, KEY_PORT, Metadata, Result,
    limits::{self, MAX_WIDTH, MAX_WIRES},
};

/// A wire. The input elements come first, port by port, and then one wire for each gate.
///
/// ```
/// use lincirc_formats::{Field, Gate, Netlist, Port, Wire};
///
/// let mut netlist = Netlist::new(Field::boolean(), vec![Port::new("x", 2)])?;
/// assert_eq!(netlist.push(Gate::Add(Wire::new(0), Wire::new(1)))?.index(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub(crate) u32);

impl Wire {
    /// The wire with this number. [`Netlist`] checks it when it is used.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A gate whose operands are of type `W`. These six are all that a netlist will ever hold.
///
/// ```
/// let gate = lincirc_formats::Gate::Sub("left", "right").map(str::len);
/// assert!(gate.operands().eq([4, 5]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate<W = Wire> {
    /// A constant.
    Const(Element),
    /// `a + b`, which is XOR over F_2.
    Add(W, W),
    /// `a − b`.
    Sub(W, W),
    /// `−a`.
    Neg(W),
    /// `c · a` for a constant `c`.
    Scale(Element, W),
    /// `a · b`, which is AND over F_2.
    Mul(W, W),
}

impl<W> Gate<W> {
    /// The same gate on other operands.
    #[inline]
    pub fn map<V>(self, mut convert: impl FnMut(W) -> V) -> Gate<V> {
        match self {
            Self::Const(c) => Gate::Const(c),
            Self::Add(a, b) => Gate::Add(convert(a), convert(b)),
            Self::Sub(a, b) => Gate::Sub(convert(a), convert(b)),
            Self::Neg(a) => Gate::Neg(convert(a)),
            Self::Scale(c, a) => Gate::Scale(c, convert(a)),
            Self::Mul(a, b) => Gate::Mul(convert(a), convert(b)),
        }
    }

    /// Its operands, left to right.
    #[inline]
    pub fn operands(self) -> impl Iterator<Item = W> {
        let (first, second) = match self {
            Self::Const(_) => (None, None),
            Self::Neg(a) | Self::Scale(_, a) => (Some(a), None),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => (Some(a), Some(b)),
        };
        first.into_iter().chain(second)
    }
}

/// A named vector of wires.
///
/// ```
/// use lincirc_formats::Port;
///
/// let ports = [Port::new("x", 3), Port::new("key", 8)];
/// assert_eq!(Port::find(&ports, "key")?, 1);
/// assert!(Port::starts(&ports).eq([0, 3]));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Port {
    /// Any text but the empty one. No two inputs share a name, nor two outputs.
    pub name: String,
    /// The number of elements, which may be 0.
    pub width: usize,
}

impl Port {
    /// A port of `width` elements.
    pub fn new(name: impl Into<String>, width: usize) -> Self {
        Self {
            name: name.into(),
            width,
        }
    }

    /// The place in `ports` of the one that `name` means: itself, or else its only match in another case.
    pub fn find(ports: &[Port], name: &str) -> Result<usize> {
        let mut similar =
            (0..ports.len()).filter(|&index| ports[index].name.eq_ignore_ascii_case(name));
        let exact = ports.iter().position(|port| port.name == name);
        exact
            .or_else(|| similar.next().filter(|_| similar.next().is_none()))
            .ok_or_else(|| {
                let shown: String = name.chars().take(40).flat_map(char::escape_debug).collect();
                Error::new(ErrorKind::Parameter, format!("there is no port `{shown}`"))
                    .with_remedy(format!("the ports are {}", Self::list(ports)))
            })
    }

    /// Which input ports a claim is about. The key is the port `key`, or else the second of two.
    ///
    /// Empty ports play no part. `None` if the others are not one input and at most one key.
    #[doc(hidden)]
    pub fn roles(inputs: &[Port]) -> Option<Roles> {
        let filled: Vec<usize> = (0..inputs.len())
            .filter(|&port| inputs[port].width > 0)
            .take(3)
            .collect();
        match filled[..] {
            [x] if !inputs[x].is_named_key() => Some(Roles { x, key: None }),
            [key, x] if inputs[key].is_named_key() => Some(Roles { x, key: Some(key) }),
            [x, key] => Some(Roles { x, key: Some(key) }),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn is_named_key(&self) -> bool {
        self.name.eq_ignore_ascii_case(KEY_PORT)
    }

    /// Where each port begins when `ports` are laid end to end.
    pub fn starts(ports: &[Port]) -> impl Iterator<Item = usize> + '_ {
        ports.iter().scan(0, |next, port| {
            Some(std::mem::replace(next, *next + port.width))
        })
    }

    pub(crate) fn list(ports: &[Port]) -> String {
        let names: Vec<String> = ports
            .iter()
            .take(12)
            .map(|port| port.name.escape_debug().to_string())
            .collect();
        match ports.len() {
            0 => "none".into(),
            1..=12 => names.join(", "),
            _ => names.join(", ") + " and more",
        }
    }

    /// The sum of the widths, once the names and the limit are checked.
    fn total_width(ports: &[Port]) -> Result<usize> {
        let mut seen = HashSet::new();
        if let Some(port) = ports
            .iter()
            .find(|port| port.name.is_empty() || !seen.insert(&port.name))
        {
            return Err(Error::malformed(format!(
                "the port name {:?} is empty or used twice",
                port.name
            ))
            .with_remedy("give each port a name of its own"));
        }
        let total = ports
            .iter()
            .fold(0u64, |total, port| total.saturating_add(port.width as u64));
        limits::check("port elements", total, MAX_WIDTH)?;
        Ok(total as usize)
    }
}

/// The places of a family's input and key among its input ports. Not a stable interface.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Roles {
    pub x: usize,
    pub key: Option<usize>,
}

/// Finds ports by name as [`Port::find`] does, in constant time. Not a stable interface.
#[doc(hidden)]
pub struct PortIndex {
    exact: HashMap<String, usize>,
    /// By the name in lower case. `None` where several ports share that.
    similar: HashMap<String, Option<usize>>,
}

impl PortIndex {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut exact = HashMap::new();
        let mut similar = HashMap::new();
        for (index, name) in names.into_iter().enumerate() {
            let name: String = name.into();
            similar
                .entry(name.to_ascii_lowercase())
                .and_modify(|only| *only = None)
                .or_insert(Some(index));
            exact.entry(name).or_insert(index);
        }
        Self { exact, similar }
    }

    pub fn of(ports: &[Port]) -> Self {
        Self::new(ports.iter().map(|port| &port.name))
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.exact
            .get(name)
            .copied()
            .or_else(|| *self.similar.get(&name.to_ascii_lowercase())?)
    }
}

/// The kind of a gate in [`Flat`]. The binary format stores these numbers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Neg,
    Scale,
    Const,
}

/// The stored form of the gates, for the evaluator's inner loops. Not a stable interface.
///
/// `Neg` has its operand twice. `Scale` and `Const` have an index into `constants` second.
/// Every wire operand is below the wire of its gate.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Flat {
    pub ops: Vec<Op>,
    pub operands: Vec<[u32; 2]>,
    pub constants: Vec<Element>,
}

/// A circuit that is valid by construction: every operand comes before its gate.
///
/// ```
/// use lincirc_formats::{Field, Gate, Netlist, Port, Wire};
///
/// let mut netlist = Netlist::new("7".parse()?, vec![Port::new("x", 2)])?;
/// let product = netlist.push(Gate::Mul(Wire::new(0), Wire::new(1)))?;
/// netlist.set_outputs(vec![Port::new("y", 1)], vec![product])?;
/// assert_eq!(netlist.to_string().parse::<Netlist>()?, netlist);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Netlist {
    field: Field,
    inputs: Vec<Port>,
    input_width: usize,
    pub(crate) flat: Flat,
    outputs: Vec<Port>,
    output_wires: Vec<Wire>,
    metadata: Metadata,
}

/// A field of at most this many elements has them all in the table of constants, at their own values.
const TABULATED_FIELD: u64 = 256;

impl Netlist {
    /// A netlist with these inputs, and no gates or outputs yet.
    pub fn new(field: Field, inputs: Vec<Port>) -> Result<Self> {
        let input_width = Port::total_width(&inputs)?;
        let tabulated = field
            .order()
            .to_u64()
            .filter(|&order| order <= TABULATED_FIELD)
            .unwrap_or(0);
        let flat = Flat {
            constants: (0..tabulated).map(Element::from).collect(),
            ..Flat::default()
        };
        let (outputs, output_wires, metadata) = Default::default();
        Ok(Self {
            field,
            inputs,
            input_width,
            flat,
            outputs,
            output_wires,
            metadata,
        })
    }

    /// Makes room for `gates` more gates.
    pub fn reserve(&mut self, gates: usize) -> Result<()> {
        limits::check(
            "wires",
            (self.wire_count() as u64).saturating_add(gates as u64),
            MAX_WIRES,
        )?;
        limits::reserve(&mut self.flat.ops, gates)?;
        limits::reserve(&mut self.flat.operands, gates)
    }

    /// Appends a gate and returns its wire.
    ///
    /// # Errors
    /// If an operand does not exist yet, a constant is outside the field, or there is no room.
    #[inline(always)]
    pub fn push(&mut self, gate: Gate) -> Result<Wire> {
        if gate
            .operands()
            .any(|operand| operand.index() >= self.wire_count())
        {
            return Err(Error::malformed(
                "a gate reads a wire that does not exist yet",
            ));
        }
        let (op, operands) = match gate {
            Gate::Add(a, b) => (Op::Add, [a.0, b.0]),
            Gate::Sub(a, b) => (Op::Sub, [a.0, b.0]),
            Gate::Mul(a, b) => (Op::Mul, [a.0, b.0]),
            Gate::Neg(a) => (Op::Neg, [a.0, a.0]),
            Gate::Scale(c, a) => (Op::Scale, [a.0, self.store_constant(c)?]),
            Gate::Const(c) => (Op::Const, [0, self.store_constant(c)?]),
        };
        self.push_unchecked(op, operands)
    }

    /// Appends a gate whose operands the caller has checked.
    #[inline(always)]
    pub(crate) fn push_unchecked(&mut self, op: Op, operands: [u32; 2]) -> Result<Wire> {
        let wire = self.wire_count();
        if self.flat.operands.len() == self.flat.operands.capacity() || wire >= MAX_WIRES {
            self.reserve(1)?;
        }
        self.flat.ops.push(op);
        self.flat.operands.push(operands);
        Ok(Wire(wire as u32))
    }

    pub(crate) fn store_constant(&mut self, constant: Element) -> Result<u32> {
        self.field.check_contains(constant)?;
        if self.field.order() <= TABULATED_FIELD.into() {
            return Ok(constant.limbs()[0] as u32);
        }
        limits::reserve(&mut self.flat.constants, 1)?;
        self.flat.constants.push(constant);
        Ok(self.flat.constants.len() as u32 - 1)
    }

    /// Sets the output ports and their wires, port after port. A wire may be an input, or repeat.
    pub fn set_outputs(&mut self, ports: Vec<Port>, wires: Vec<Wire>) -> Result<()> {
        let width = Port::total_width(&ports)?;
        if width != wires.len() {
            return Err(crate::vector::width_error(width, wires.len()));
        }
        if wires.iter().any(|wire| wire.index() >= self.wire_count()) {
            return Err(Error::malformed("an output is a wire that does not exist"));
        }
        self.outputs = ports;
        self.output_wires = wires;
        Ok(())
    }

    /// The field of every wire.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The input ports.
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// The output ports.
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    /// The wires of all output ports, port after port.
    pub fn output_wires(&self) -> &[Wire] {
        &self.output_wires
    }

    /// The number of input elements, which is also the wire of the first gate.
    #[inline]
    pub fn input_width(&self) -> usize {
        self.input_width
    }

    /// The number of input elements, constants and gates.
    #[inline]
    pub fn wire_count(&self) -> usize {
        self.input_width + self.flat.operands.len()
    }

    /// The gate that drives a wire, or `None` for an input or a wire that does not exist.
    #[inline(always)]
    pub fn gate(&self, wire: Wire) -> Option<Gate> {
        let index = wire.index().checked_sub(self.input_width)?;
        Some(self.decode(*self.flat.ops.get(index)?, self.flat.operands[index]))
    }

    /// Each gate with the wire that it drives, operands first.
    #[inline]
    pub fn gates(&self) -> impl ExactSizeIterator<Item = (Wire, Gate)> + DoubleEndedIterator + '_ {
        let stored = self.flat.ops.iter().zip(&self.flat.operands).enumerate();
        stored.map(|(index, (&op, &operands))| {
            (
                Wire((self.input_width + index) as u32),
                self.decode(op, operands),
            )
        })
    }

    #[inline(always)]
    fn decode(&self, op: Op, [a, b]: [u32; 2]) -> Gate {
        match op {
            Op::Add => Gate::Add(Wire(a), Wire(b)),
            Op::Sub => Gate::Sub(Wire(a), Wire(b)),
            Op::Mul => Gate::Mul(Wire(a), Wire(b)),
            Op::Neg => Gate::Neg(Wire(a)),
            Op::Scale => Gate::Scale(self.flat.constants[b as usize], Wire(a)),
            Op::Const => Gate::Const(self.flat.constants[b as usize]),
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn flat(&self) -> &Flat {
        &self.flat
    }

    /// The claim, certificate and origin.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The claim, certificate and origin, to change.
    pub fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }
}

impl PartialEq for Netlist {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, &self.inputs, &self.outputs) == (&other.field, &other.inputs, &other.outputs)
            && (&self.output_wires, &self.metadata) == (&other.output_wires, &other.metadata)
            && self.gates().eq(other.gates())
    }
}
