//! Wires and gates.

use crate::Element;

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
    /// The wire with this number. [`Netlist`](crate::Netlist) checks it when it is used.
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
