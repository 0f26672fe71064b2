//! A formula's gates, and their count.

use super::formula::{Formula, Step};
use crate::{algebra::CircuitField, schemes::prelude::*};

/// A step's value, and its forms once it has been a factor.
#[derive(Clone, Default)]
struct Known {
    value: Vec<Signal>,
    forms: Option<Vec<Signal>>,
}

impl Formula {
    /// The values at `u` under each of `copies` keys, end to end. What has no key is computed once.
    pub(crate) fn values(
        &self,
        b: &mut Builder,
        field: &dyn CircuitField,
        u: &[Signal],
        key: &[Signal],
        copies: usize,
    ) -> Vec<Signal> {
        let product = field.product();
        let width = product.shape().length;
        let forms = |b: &mut Builder, known: &mut Known| {
            known
                .forms
                .get_or_insert_with(|| product.forms(b, &known.value))
                .clone()
        };
        let sum_each = |b: &mut Builder, parts: &[Vec<Signal>], width: usize| -> Vec<Signal> {
            (0..width)
                .map(|place| b.sum(parts.iter().map(|part| part[place])))
                .collect()
        };
        let key_degrees = self.key_degrees();
        let mut key = key.iter().copied();
        let mut known = vec![Known::default(); self.steps.len()];
        let mut values = Vec::new();
        for copy in 0..copies {
            let steps = self.steps.iter().enumerate();
            for (index, step) in steps.filter(|&(index, _)| copy == 0 || key_degrees[index] > 0) {
                let mut next = Known::default();
                match step {
                    Step::Argument => next.value = Signal::padded(u, width),
                    Step::Key => next.value = key.by_ref().take(width).collect(),
                    Step::Square(root) => next.value = field.frobenius(b, &known[*root].value),
                    Step::Relaxed(base) => {
                        let base = forms(b, &mut known[*base]);
                        let shift: Vec<Signal> = key.by_ref().take(base.len()).collect();
                        next.forms = Some(b.add_each(&base, &shift));
                    }
                    Step::Sum(sum) => {
                        let multiply = |factors: &[usize; 2]| {
                            let [left, right] = factors.map(|factor| forms(b, &mut known[factor]));
                            product.multiply(b, &left, &right)
                        };
                        let products: Vec<_> = sum.products.iter().map(multiply).collect();
                        let mut parts: Vec<_> = sum
                            .terms
                            .iter()
                            .map(|&term| known[term].value.clone())
                            .collect();
                        if let Some(first) = products.first() {
                            let sums = sum_each(b, &products, first.len());
                            parts.push(product.recombine(b, &sums));
                        }
                        next.value = sum_each(b, &parts, width);
                    }
                }
                known[index] = next;
            }
            values.extend(&known[self.steps.len() - 1].value);
        }
        values
    }

    /// Of [`values`](Self::values).
    pub(crate) fn measures(
        &self,
        task: &Task,
        field: &dyn CircuitField,
        copies: usize,
        folds_key: bool,
    ) -> Measures {
        let (shape, square) = (field.product().shape(), field.frobenius_shape());
        let key_degrees = self.key_degrees();
        let is_fixed = |step: usize| folds_key && matches!(self.steps[step], Step::Key);
        let mut sizes = vec![Size::default(); self.steps.len()];
        let mut is_factor = vec![false; self.steps.len()];
        let mut depths: Vec<u64> = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let (size, depth) = match step {
                Step::Argument | Step::Key => (Size::default(), 0),
                Step::Square(root) => (square.size, depths[*root] + square.depth),
                Step::Relaxed(base) => {
                    is_factor[*base] = true;
                    (Size::linear(shape.forms.width), depths[*base] + 1)
                }
                Step::Sum(sum) => {
                    let parts = sum.terms.len() + usize::from(!sum.products.is_empty());
                    let mut size = Size::linear(shape.length) * parts.saturating_sub(1);
                    let mut depth = sum
                        .terms
                        .iter()
                        .map(|&term| depths[term])
                        .max()
                        .unwrap_or(0);
                    for (place, factors) in sum.products.iter().enumerate() {
                        let joining = if place == 0 {
                            shape.recombine.size
                        } else {
                            Size::linear(shape.multiply.width)
                        };
                        size = size
                            + joining
                            + folded_if(
                                factors.iter().copied().any(is_fixed),
                                task,
                                shape.multiply.size,
                            );
                        for &factor in factors {
                            is_factor[factor] = !is_fixed(factor)
                                && !matches!(self.steps[factor], Step::Relaxed(_));
                            depth = depth.max(
                                depths[factor] + shape.depth() + u64::from(sum.products.len() > 1),
                            );
                        }
                    }
                    (size, depth + levels(parts))
                }
            };
            sizes[index] = size;
            depths.push(depth);
        }
        let total = |step: usize| {
            let once = sizes[step] + shape.forms.size * usize::from(is_factor[step]);
            once * if key_degrees[step] > 0 { copies } else { 1 }
        };
        Measures {
            size: (0..self.steps.len()).map(total).sum(),
            depth: depths[self.steps.len() - 1],
        }
    }
}
