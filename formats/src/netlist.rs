//! The flat netlist: fan-in-2 gates over one field, in topological order.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::{
    Element, Error, ErrorKind, Field, Flat, Gate, KEY_PORT, Metadata, Op, Result, Wire,
    limits::{self, MAX_WIDTH, MAX_WIRES},
};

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
                ErrorKind::Parameter.error(
                    format!("there is no port `{shown}`"),
                    format!("the ports are {}", Self::list(ports)),
                )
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
#[derive(Clone)]
pub struct Netlist {
    field: Field,
    inputs: Vec<Port>,
    input_width: usize,
    pub(crate) flat: Flat,
    outputs: Vec<Port>,
    output_wires: Vec<Wire>,
    metadata: Metadata,
}

impl Netlist {
    /// A netlist with these inputs, and no gates or outputs yet.
    pub fn new(field: Field, inputs: Vec<Port>) -> Result<Self> {
        let input_width = Port::total_width(&inputs)?;
        let flat = Flat::new(&field);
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

    /// A netlist with these gates, which it checks, and no outputs yet.
    #[doc(hidden)]
    pub fn from_flat(field: Field, inputs: Vec<Port>, flat: Flat) -> Result<Self> {
        let empty = Self::new(field, inputs)?;
        limits::check(
            "wires",
            (empty.input_width + flat.ops.len()) as u64,
            MAX_WIRES,
        )?;
        if !flat.is_valid(&empty.field, empty.input_width) {
            return Err(Error::malformed(
                "a gate has a wire that does not exist yet, or a constant outside the field",
            ));
        }
        Ok(Self { flat, ..empty })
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
        let constant = match gate {
            Gate::Const(c) | Gate::Scale(c, _) => self.store_constant(c)?,
            _ => 0,
        };
        let (op, operands) = Flat::encode(gate, constant);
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
        limits::reserve(
            &mut self.flat.constants,
            usize::from(!self.flat.is_tabulated),
        )?;
        Ok(self.flat.store(constant))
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
        Some(
            self.flat
                .decode(*self.flat.ops.get(index)?, self.flat.operands[index]),
        )
    }

    /// Each gate with the wire that it drives, operands first.
    #[inline]
    pub fn gates(&self) -> impl ExactSizeIterator<Item = (Wire, Gate)> + DoubleEndedIterator + '_ {
        let stored = self.flat.ops.iter().zip(&self.flat.operands).enumerate();
        stored.map(|(index, (&op, &operands))| {
            (
                Wire((self.input_width + index) as u32),
                self.flat.decode(op, operands),
            )
        })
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

/// Hides the gates, which may have a key folded in.
impl std::fmt::Debug for Netlist {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Netlist")
            .field("field", &self.field)
            .field("inputs", &self.inputs)
            .field("outputs", &self.outputs)
            .field("metadata", &self.metadata)
            .finish_non_exhaustive()
    }
}

impl PartialEq for Netlist {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, &self.inputs, &self.outputs) == (&other.field, &other.inputs, &other.outputs)
            && (&self.output_wires, &self.metadata) == (&other.output_wires, &other.metadata)
            && self.gates().eq(other.gates())
    }
}
