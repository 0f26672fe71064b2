//! The field's operations on signals, with constants and signs folded.

use lincirc_formats::{Element, Gate};

use super::{Builder, Signal};

impl Builder {
    /// `a + b`.
    #[inline(always)]
    pub fn add(&mut self, a: Signal, b: Signal) -> Signal {
        if a.is_plain() & b.is_plain() {
            self.emit(Gate::Add(a.wire(), b.wire()))
        } else {
            self.add_special(a, b)
        }
    }

    fn add_special(&mut self, a: Signal, b: Signal) -> Signal {
        match (a, b) {
            (Signal::ZERO, other) | (other, Signal::ZERO) => other,
            _ if a.is_constant() && b.is_constant() => {
                let [a, b] = [a, b].map(|signal| self.value(signal).unwrap_or_default());
                self.constant(self.field().add(a, b))
            }
            _ if a.is_constant() => self.add_special(b, a),
            _ => {
                let right = if b.is_constant() {
                    self.materialize(b)
                } else {
                    b.wire()
                };
                match (a.is_negated(), b.is_negated()) {
                    (false, true) => self.emit(Gate::Sub(a.wire(), right)),
                    (true, false) => self.emit(Gate::Sub(right, a.wire())),
                    (both, _) => self.emit(Gate::Add(a.wire(), right)).negated_if(both),
                }
            }
        }
    }

    /// `a − b`.
    #[inline]
    pub fn sub(&mut self, a: Signal, b: Signal) -> Signal {
        let negative = self.neg(b);
        self.add(a, negative)
    }

    /// `−a`.
    #[inline]
    pub fn neg(&mut self, a: Signal) -> Signal {
        match self.value(a) {
            _ if self.minus_one == Element::ONE || a == Signal::ZERO => a,
            Some(value) => self.constant(self.field().neg(value)),
            None => a.negated_if(true),
        }
    }

    /// `factor · a`.
    pub fn scale(&mut self, factor: Element, a: Signal) -> Signal {
        match self.value(a) {
            _ if factor.is_zero() || a == Signal::ZERO => Signal::ZERO,
            _ if factor == Element::ONE => a,
            Some(value) => self.constant(self.field().mul(factor, value)),
            None if factor == self.minus_one => a.negated_if(true),
            None => self.emit(Gate::Scale(
                if a.is_negated() {
                    self.field().neg(factor)
                } else {
                    factor
                },
                a.wire(),
            )),
        }
    }

    /// `a · b`.
    #[inline]
    pub fn mul(&mut self, a: Signal, b: Signal) -> Signal {
        match (self.value(a), self.value(b)) {
            (Some(factor), _) => self.scale(factor, b),
            (_, Some(factor)) => self.scale(factor, a),
            _ => self
                .emit(Gate::Mul(a.wire(), b.wire()))
                .negated_if(a.is_negated() != b.is_negated()),
        }
    }
}
