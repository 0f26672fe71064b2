//! The handle of a value, with its sign packed in.

use lincirc_formats::Wire;

/// A value inside one [`Builder`](crate::Builder): a wire, the negative of a wire, or a constant.
///
/// ```
/// use lincirc_compiler::{Builder, Signal};
/// use lincirc_formats::{Field, Port};
///
/// let mut b = Builder::new(&Field::boolean(), vec![Port::new("x", 1)]);
/// let x = b.input(0)[0];
/// assert_eq!(b.mul(x, Signal::ONE), x);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

const NEGATED: u32 = 1 << 31;
/// Wires are below this, and constants count from here.
const CONSTANT: u32 = 3 << 29;

impl Signal {
    /// The constant 0.
    pub const ZERO: Self = Self(CONSTANT);
    /// The constant 1.
    pub const ONE: Self = Self(CONSTANT | 1);

    #[inline(always)]
    pub(super) fn of(wire: Wire) -> Self {
        Self(wire.index() as u32)
    }

    #[inline(always)]
    pub(super) fn wire(self) -> Wire {
        Wire::new((self.0 & !NEGATED) as usize)
    }

    #[inline(always)]
    pub(crate) fn is_constant(self) -> bool {
        (CONSTANT..NEGATED).contains(&self.0)
    }

    #[inline(always)]
    pub(super) fn is_negated(self) -> bool {
        self.0 & NEGATED != 0
    }

    #[inline(always)]
    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate) << 31)
    }

    /// Past the room for wires, one would be read as a constant.
    pub(super) fn assert_room_for(wire: Wire) {
        assert!(
            wire.index() < CONSTANT as usize,
            "a builder has too many wires"
        );
    }

    pub(super) fn of_constant(index: usize) -> Self {
        assert!(
            index < (NEGATED - CONSTANT) as usize,
            "a builder has too many constants"
        );
        Self(CONSTANT | index as u32)
    }

    #[inline(always)]
    pub(super) fn constant_index(self) -> usize {
        (self.0 - CONSTANT) as usize
    }

    /// Whether it is a wire, and not negated.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.0 < CONSTANT
    }

    /// `signals`, cut or filled with zeros to this length.
    pub(crate) fn padded(signals: &[Self], length: usize) -> Vec<Self> {
        let mut padded = signals.to_vec();
        padded.resize(length, Self::ZERO);
        padded
    }

    /// Where this is symbol `index` of a word that goes on in another builder: what stands for it there, as an input.
    pub(crate) fn as_input(self, index: usize) -> Self {
        debug_assert!(self == Self::ZERO || !self.is_constant());
        if self.is_constant() {
            self
        } else {
            Self::of(Wire::new(index)).negated_if(self.is_negated())
        }
    }

    /// The output that goes with that input, which has taken the sign along.
    pub(crate) fn unsigned(self) -> Self {
        Self(self.0 & !NEGATED)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "too many constants")]
    fn the_index_of_a_constant_never_wraps() {
        let last = (1 << 29) - 1;
        assert_eq!(Signal::of_constant(last).constant_index(), last);
        Signal::of_constant(last + 1);
    }
}
