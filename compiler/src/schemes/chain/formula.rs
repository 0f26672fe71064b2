//! A uniform polynomial as a straight-line program on its argument and its keys (chains.md).

use std::collections::BTreeMap;

use lincirc_formats::Field;
use serde::{Deserialize, Serialize};

/// Which uniform polynomial it is, and by which rules.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Polynomial {
    /// Monic, of this degree. So many times it is first split at a power of 2, which is shallower.
    Monic { degree: usize, splits: usize },
    /// Any of at most this degree.
    Free { degree: usize },
}

/// Operands are the numbers of earlier steps.
pub(crate) enum Step {
    Argument,
    Key,
    /// Over F_2, where it is linear.
    Square(usize),
    Sum(Sum),
    /// A factor that stands for this step plus a key: it has a key element added to each of its forms.
    Relaxed(usize),
}

/// Its products are recombined together.
#[derive(Default)]
pub(crate) struct Sum {
    pub(crate) products: Vec<[usize; 2]>,
    pub(crate) terms: Vec<usize>,
}

impl Sum {
    fn plus_product(mut self, left: usize, right: usize) -> Self {
        self.products.push([left, right]);
        self
    }
}

/// Where a polynomial stands in the whole.
#[derive(Clone, Copy)]
struct Place {
    argument: usize,
    /// Whether no factor that it meets later has a key.
    is_open: bool,
    /// The outermost constant is left to the hash's offset.
    has_constant: bool,
}

impl Place {
    /// For a factor of a product whose other factor has no key.
    fn open_factor(self) -> Self {
        Self {
            has_constant: true,
            ..self
        }
    }

    fn closed_factor(self) -> Self {
        Self {
            is_open: false,
            ..self.open_factor()
        }
    }

    fn on(self, argument: usize) -> Self {
        Self { argument, ..self }
    }
}

/// The last step is the value, without its constant term. Keys are taken in the order of their steps.
pub(crate) struct Formula {
    pub(crate) steps: Vec<Step>,
    squares: BTreeMap<usize, usize>,
    field: Field,
}

impl Formula {
    /// For an extension of `field`. Only Boolean circuits relax keys, and only if `relaxes`.
    pub(crate) fn new(polynomial: Polynomial, field: &Field, relaxes: bool) -> Self {
        let mut formula = Self {
            steps: vec![Step::Argument],
            squares: BTreeMap::new(),
            field: field.clone(),
        };
        let place = Place {
            argument: 0,
            is_open: relaxes && field.is_boolean(),
            has_constant: false,
        };
        let value = match polynomial {
            Polynomial::Monic { degree, splits } => formula.split(degree, splits, place),
            Polynomial::Free { degree } => formula.free(degree, place),
        };
        formula.push(Step::Sum(value));
        formula
    }

    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn value(&mut self, sum: Sum) -> usize {
        match (&sum.products[..], &sum.terms[..]) {
            ([], &[only]) => only,
            _ => self.push(Step::Sum(sum)),
        }
    }

    fn plus_key(&mut self, terms: &[usize]) -> usize {
        let terms = [terms, &[self.push(Step::Key)]].concat();
        self.value(Sum {
            terms,
            ..Sum::default()
        })
    }

    fn constant(&mut self, place: Place) -> Sum {
        let terms = place
            .has_constant
            .then(|| self.push(Step::Key))
            .into_iter()
            .collect();
        Sum {
            terms,
            ..Sum::default()
        }
    }

    /// `base^exponent`, for a power of 2.
    fn power(&mut self, base: usize, exponent: usize) -> usize {
        if exponent == 1 {
            return base;
        }
        let root = self.power(base, exponent / 2);
        if !self.squares.contains_key(&root) {
            let square = match self.field.is_boolean() {
                true => self.push(Step::Square(root)),
                false => self.value(Sum::default().plus_product(root, root)),
            };
            self.squares.insert(root, square);
        }
        self.squares[&root]
    }

    /// `x^h·high + P_h`, for a power of 2.
    fn join(&mut self, high: Sum, exponent: usize, place: Place) -> Sum {
        let high = self.value(high);
        let power = self.power(place.argument, exponent);
        self.monic(exponent, place).plus_product(power, high)
    }

    fn free(&mut self, degree: usize, place: Place) -> Sum {
        let Some(level) = degree.checked_ilog2() else {
            return self.constant(place);
        };
        let high = self.free(degree - (1 << level), place.open_factor());
        self.join(high, 1 << level, place)
    }

    fn split(&mut self, degree: usize, splits: usize, place: Place) -> Sum {
        if splits == 0 || degree.is_power_of_two() {
            return self.monic(degree, place);
        }
        let exponent = 1 << degree.ilog2();
        let high = self.split(degree - exponent, splits - 1, place.open_factor());
        self.join(high, exponent, place)
    }

    /// `factor·P_m + P′_m`. P′_1 may be a bare key.
    fn pair(&mut self, factor: usize, degree: usize, place: Place) -> Sum {
        let upper = self.monic(degree, place.closed_factor());
        let upper = self.value(upper);
        let lower = if degree == 1 {
            self.constant(place)
        } else {
            self.monic(degree, place)
        };
        lower.plus_product(factor, upper)
    }

    fn divides(&self, number: usize) -> bool {
        self.field
            .characteristic()
            .to_u64()
            .is_some_and(|prime| (number as u64).is_multiple_of(prime))
    }

    fn monic(&mut self, degree: usize, place: Place) -> Sum {
        let (x, half) = (place.argument, degree / 2);
        match degree % 4 {
            _ if degree == 1 => {
                let mut sum = self.constant(place);
                sum.terms.push(x);
                sum
            }
            0 if !self.divides(half) => {
                let shifted = self.plus_key(&[x]);
                let y = self.value(Sum::default().plus_product(x, shifted));
                let factor = self.plus_key(&[y, x]);
                self.pair(factor, half - 1, place.on(y))
            }
            0 | 2 => {
                let rest = self.monic(degree - 1, place.open_factor());
                let rest = self.value(rest);
                self.constant(place).plus_product(x, rest)
            }
            _ if (degree + 1).is_power_of_two() => {
                let power = self.power(x, half + 1);
                let factor = self.plus_key(&[power]);
                if degree == 3 && place.is_open {
                    let relaxed = self.push(Step::Relaxed(x));
                    return self.constant(place).plus_product(factor, relaxed);
                }
                self.pair(factor, half, place)
            }
            3 => {
                let (factor, square) = (self.plus_key(&[x]), self.power(x, 2));
                self.pair(factor, half, place.on(square))
            }
            _ => {
                let square = self.power(x, 2);
                let factor = self.plus_key(&[square, x]);
                let inner = self.pair(factor, half - 1, place.closed_factor().on(square));
                let (inner, outer) = (self.value(inner), self.plus_key(&[x]));
                self.constant(place).plus_product(outer, inner)
            }
        }
    }

    /// A figure for each step: `of_key` for a key, the most of a sum's parts, and `of_product` of a product's factors.
    fn figures(&self, of_key: u64, of_product: impl Fn(u64, u64) -> u64) -> Vec<u64> {
        let mut figures: Vec<u64> = Vec::new();
        for step in &self.steps {
            figures.push(match step {
                Step::Argument => 0,
                Step::Key => of_key,
                Step::Square(root) => figures[*root],
                Step::Relaxed(base) => figures[*base].max(of_key),
                Step::Sum(Sum { products, terms }) => {
                    let products = products
                        .iter()
                        .map(|&[left, right]| of_product(figures[left], figures[right]));
                    products
                        .chain(terms.iter().map(|&term| figures[term]))
                        .max()
                        .unwrap_or(0)
                }
            });
        }
        figures
    }

    /// For each step, its degree in the key.
    pub(crate) fn key_degrees(&self) -> Vec<u64> {
        self.figures(1, |left, right| left + right)
    }

    pub(crate) fn mult_depth(&self) -> u64 {
        self.figures(0, |left, right| left.max(right) + 1)[self.steps.len() - 1]
    }

    pub(crate) fn products(&self) -> usize {
        let of_step = |step: &Step| {
            if let Step::Sum(sum) = step {
                sum.products.len()
            } else {
                0
            }
        };
        self.steps.iter().map(of_step).sum()
    }

    /// Those that are whole elements, and those that are relaxed.
    pub(crate) fn keys(&self) -> [usize; 2] {
        let count = |is_wanted: fn(&&Step) -> bool| self.steps.iter().filter(is_wanted).count();
        [
            count(|step| matches!(step, Step::Key)),
            count(|step| matches!(step, Step::Relaxed(_))),
        ]
    }
}
