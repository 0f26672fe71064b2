//! GF(q^n) inside a circuit over F_q. An element is n signals, lowest coefficient first.

use std::sync::{Arc, Mutex, PoisonError};

use lincirc_formats::{Element, Field};

use super::{
    karatsuba::{Karatsuba, Split},
    modulus::Modulus,
    tower::Tower,
};
use crate::{Builder, Objective, Signal, Size};

#[derive(Clone)]
pub(crate) struct Extension(Arc<Parts>);

struct Parts {
    base: Field,
    modulus: Modulus,
    karatsuba: Karatsuba,
    /// Takes the place of Karatsuba's product where it is cheaper.
    tower: Option<Tower>,
}

/// An element that is made ready to be multiplied by, once for all its products.
pub(crate) enum Factor {
    Forms(Vec<Signal>),
    Split(Split),
}

impl Extension {
    /// An extension of this degree or, if it is large, a little more.
    pub(crate) fn at_least(base: &Field, degree: usize, objective: Objective) -> Self {
        // The planner asks for the same few again and again, and each takes a search.
        type Cache = Vec<((Field, usize, Objective), Extension)>;
        static RECENT: Mutex<Cache> = Mutex::new(Vec::new());
        let key = (base.clone(), degree, objective);
        let lock = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = lock().iter().find(|(known, _)| *known == key) {
            return known.clone();
        }
        let extension = Self::new(base, Modulus::at_least(base, degree), objective);
        let mut recent = lock();
        recent.insert(0, (key, extension.clone()));
        recent.truncate(32);
        extension
    }

    /// An extension of exactly this degree, unless it would take too long to find.
    pub(crate) fn exactly(base: &Field, degree: usize, objective: Objective) -> Option<Self> {
        Modulus::field_to_search(base, degree).map(|_| Self::at_least(base, degree, objective))
    }

    /// An extension field, over its prime field and with its own modulus.
    pub(crate) fn of(field: &Field, objective: Objective) -> Self {
        Self::new(
            &field.prime_field(),
            Modulus::from_coefficients(field.modulus()),
            objective,
        )
    }

    fn new(base: &Field, modulus: Modulus, objective: Objective) -> Self {
        let karatsuba = Karatsuba::new(modulus.degree(), objective);
        let by_splitting =
            karatsuba.split_size() * 2 + karatsuba.multiply_size() + modulus.reduce_size(base);
        let tower = Tower::new(base, &modulus)
            .filter(|tower| tower.size().cost(objective) < by_splitting.cost(objective));
        Self(Arc::new(Parts {
            base: base.clone(),
            modulus,
            karatsuba,
            tower,
        }))
    }

    pub(crate) fn base(&self) -> &Field {
        &self.0.base
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.modulus.degree()
    }

    pub(crate) fn modulus_text(&self) -> String {
        self.0.modulus.text()
    }

    pub(crate) fn factor(&self, b: &mut Builder, u: &[Signal]) -> Factor {
        match &self.0.tower {
            Some(tower) => Factor::Forms(b.call(&tower.forms, u)),
            None => Factor::Split(self.0.karatsuba.split(b, u)),
        }
    }

    /// `a · factor`.
    pub(crate) fn mul(&self, b: &mut Builder, a: &[Signal], factor: &Factor) -> Vec<Signal> {
        match (self.factor(b, a), factor, &self.0.tower) {
            (Factor::Forms(left), Factor::Forms(right), Some(tower)) => {
                let products = b.mul_each(&left, right);
                b.call(&tower.recombination, &products)
            }
            (Factor::Split(left), Factor::Split(right), _) => {
                let product = Karatsuba::multiply(b, &left, right);
                self.0.modulus.reduce(b, product)
            }
            _ => unreachable!("both factors come from this extension"),
        }
    }

    /// `u^q`, for a small q. It only spreads the coefficients, since each is its own q-th power.
    pub(crate) fn frobenius(&self, b: &mut Builder, u: &[Signal]) -> Vec<Signal> {
        let q = self.small_order();
        let spread = (0..=q * (u.len() - 1)).map(|power| {
            if power % q == 0 {
                u[power / q]
            } else {
                Signal::ZERO
            }
        });
        self.0.modulus.reduce(b, spread.collect())
    }

    fn small_order(&self) -> usize {
        Element::to_u64(self.base().order()).unwrap_or(u64::MAX) as usize
    }

    /// The sizes are for extensions too large to have a tower.
    pub(crate) fn factor_size(&self) -> Size {
        self.0.karatsuba.split_size()
    }

    pub(crate) fn mul_size(&self) -> Size {
        self.factor_size()
            + self.0.karatsuba.multiply_size()
            + self.0.modulus.reduce_size(self.base())
    }

    /// An estimate: most of the terms that a reduction would add are zero.
    pub(crate) fn frobenius_size(&self) -> Size {
        Size::linear(self.0.modulus.reduce_size(self.base()).gates as usize / 2)
    }
}
