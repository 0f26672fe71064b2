//! The lightest word and the fullest ball of a code that is given by its generator matrix.

use std::collections::HashMap;

use lincirc_formats::{Element, Field, Vector};
use lincirc_runtime::Randomness;

use super::oracle::step_cost;
use crate::{
    algebra::linear::Echelon,
    algebra::log::{self, exp, ln},
};

/// The most error patterns that a list size is computed from.
const MAX_PATTERNS: f64 = 3e6;

/// A code with a basis in which each row is alone at its own column.
pub(super) struct LinearCode {
    field: Field,
    length: usize,
    /// Symbols that count as one in a weight.
    block: usize,
    basis: Vec<(usize, Vector)>,
}

pub(super) struct Lightest {
    pub(super) word: Vector,
    pub(super) weight: usize,
    /// Whether no word is lighter.
    pub(super) is_exact: bool,
}

/// The number of ways to choose up to `most` of `n` places, each with one of `values` values.
fn patterns(n: usize, most: usize, values: f64) -> f64 {
    (0..=most.min(n).min(200))
        .map(|size| exp(log::choose(n as f64, size as f64) + size as f64 * ln(values)))
        .sum()
}

impl LinearCode {
    /// The span of `rows`, or a combination of them that is zero.
    pub(super) fn new(field: &Field, rows: Vec<Vector>, block: usize) -> Result<Self, Vector> {
        let length = rows[0].len();
        let mut span = Echelon::tracking(field, rows.len());
        match rows.into_iter().find_map(|row| span.insert(row)) {
            Some(relation) => Err(relation),
            None => Ok(Self {
                field: field.clone(),
                length,
                block,
                basis: span.into_reduced(),
            }),
        }
    }

    pub(super) fn dual(&self) -> Self {
        let mut is_taken = vec![false; self.length];
        self.basis
            .iter()
            .for_each(|&(column, _)| is_taken[column] = true);
        let check = |free: usize| {
            let mut word = Vector::unit(&self.field, self.length, free);
            self.basis
                .iter()
                .for_each(|(column, row)| word.set(*column, self.field.neg(row.get(free))));
            (free, word)
        };
        let basis = (0..self.length)
            .filter(|&column| !is_taken[column])
            .map(check)
            .collect();
        Self {
            field: self.field.clone(),
            basis,
            ..*self
        }
    }

    fn weight(&self, word: &Vector) -> usize {
        if self.block == 1 {
            word.weight()
        } else {
            word.chunks(self.block)
                .filter(|block| block.first_nonzero().is_some())
                .count()
        }
    }

    fn word_cost(&self) -> f64 {
        30.0 + self.length as f64
            * (3.0 * step_cost(&self.field)
                + if self.block > 1 {
                    30.0 / self.block as f64
                } else {
                    0.0
                })
    }

    fn nonzero_elements(&self) -> impl Iterator<Item = Element> + use<> {
        (1..self.field.order().to_u64().unwrap_or(u64::MAX)).map(Element::from)
    }

    /// Searches for a light word, and then rules out all lighter ones if the budget allows.
    pub(super) fn lightest(&self, budget: f64, random: &mut Randomness) -> Lightest {
        let mut best = Lightest {
            word: self.basis[0].1.clone(),
            weight: usize::MAX,
            is_exact: false,
        };
        self.basis
            .iter()
            .for_each(|(_, row)| self.offer(row, &mut best));
        let k = self.basis.len();
        let values = log::order(&self.field) - 1.0;
        let by_messages = |weight: usize| {
            patterns(k, self.block * (weight - 1), values) / values * self.word_cost()
        };
        let by_supports = |weight: usize| {
            let each = (weight * (self.length - k) + 2 * self.field.bits()) as f64
                * step_cost(&self.field)
                + 100.0 * weight as f64;
            if self.block == 1 {
                patterns(self.length, weight - 1, 1.0) * each
            } else {
                f64::INFINITY
            }
        };
        let elimination = (k * k) as f64 * (5.0 + self.length as f64 * step_cost(&self.field))
            + 6.0 * (k * self.length) as f64;
        let pairs = if self.field.is_boolean() {
            (k * k / 2) as f64 * self.word_cost()
        } else {
            0.0
        };
        for _ in 0..((budget / 2.0 / (elimination + pairs)) as usize).min(200) {
            if by_messages(best.weight).min(by_supports(best.weight)) <= budget / 100.0 {
                break;
            }
            self.try_information_set(&mut best, random);
        }
        let messages = by_messages(best.weight);
        let supports = by_supports(best.weight);
        best.is_exact = messages.min(supports) <= 2.0 * budget;
        if best.is_exact && messages <= supports {
            self.try_messages(&Vector::zeros(&self.field, self.length), 0, 0, &mut best);
        } else if best.is_exact {
            self.try_supports(
                &self.check_columns(),
                &mut Echelon::tracking(&self.field, best.weight),
                &mut Vec::new(),
                &mut best,
            );
        }
        best
    }

    fn offer(&self, word: &Vector, best: &mut Lightest) {
        let weight = self.weight(word);
        if weight < best.weight {
            best.word = word.clone();
            best.weight = weight;
        }
    }

    /// After Prange, Lee and Brickell: the words that have one or two nonzero symbols on a random information set.
    fn try_information_set(&self, best: &mut Lightest, random: &mut Randomness) {
        let mut order: Vec<usize> = (0..self.length / self.block).collect();
        random.shuffle(&mut order);
        let source = |place: usize| order[place / self.block] * self.block + place % self.block;
        let mut span = Echelon::new(&self.field);
        for (_, row) in &self.basis {
            span.insert(Vector::from_fn(&self.field, self.length, |place| {
                row.get(source(place))
            }));
        }
        let rows: Vec<Vector> = span
            .into_reduced()
            .into_iter()
            .map(|(_, row)| row)
            .collect();
        let mut found = Lightest {
            word: rows[0].clone(),
            weight: best.weight,
            is_exact: false,
        };
        for (index, row) in rows.iter().enumerate() {
            self.offer(row, &mut found);
            let mut sum = row.clone();
            for other in rows[..index].iter().take_while(|_| self.field.is_boolean()) {
                sum.add_scaled(&self.field, Element::ONE, other);
                self.offer(&sum, &mut found);
                sum.add_scaled(&self.field, Element::ONE, other);
            }
        }
        if found.weight < best.weight {
            found
                .word
                .iter()
                .enumerate()
                .for_each(|(place, symbol)| best.word.set(source(place), symbol));
            best.weight = found.weight;
        }
    }

    /// A word has a nonzero symbol for each row in it, so long combinations cannot be light.
    fn try_messages(&self, word: &Vector, from: usize, used: usize, best: &mut Lightest) {
        for (index, (_, row)) in self.basis.iter().enumerate().skip(from) {
            for factor in self
                .nonzero_elements()
                .take(if used == 0 { 1 } else { usize::MAX })
            {
                if used >= self.block * (best.weight - 1) {
                    return;
                }
                let mut next = word.clone();
                next.add_scaled(&self.field, factor, row);
                self.offer(&next, best);
                self.try_messages(&next, index + 1, used + 1, best);
            }
        }
    }

    fn check_columns(&self) -> Vec<Vector> {
        let checks = self.dual().basis;
        (0..self.length)
            .map(|place| {
                Vector::from_fn(&self.field, checks.len(), |check| {
                    checks[check].1.get(place)
                })
            })
            .collect()
    }

    /// A word is a dependency among columns of the check matrix. This does not grow with the field.
    fn try_supports(
        &self,
        columns: &[Vector],
        span: &mut Echelon,
        support: &mut Vec<usize>,
        best: &mut Lightest,
    ) {
        for place in support.last().map_or(0, |last| last + 1)..self.length {
            if support.len() + 1 >= best.weight {
                return;
            }
            support.push(place);
            match span.insert(columns[place].clone()) {
                Some(relation) => {
                    let mut word = Vector::zeros(&self.field, self.length);
                    support
                        .iter()
                        .zip(relation.iter())
                        .for_each(|(&place, symbol)| word.set(place, symbol));
                    self.offer(&word, best);
                }
                None => self.try_supports(columns, span, support, best),
            }
            support.pop();
            span.truncate(support.len());
        }
    }

    /// The most codewords in any ball of this radius and that ball's centre, if there are few enough error patterns.
    ///
    /// The codewords near a word are the light patterns with its syndrome.
    pub(super) fn fullest_ball(&self, radius: usize, budget: f64) -> Option<(usize, Vector)> {
        let count = patterns(self.length, radius, log::order(&self.field) - 1.0);
        if count > MAX_PATTERNS
            || count * (200.0 + self.word_cost()) > budget
            || count * self.word_cost() > 3e8
        {
            return None;
        }
        let columns = self.check_columns();
        let zero = Vector::zeros(&self.field, self.length);
        let mut counts = HashMap::new();
        let mut fullest = (0, zero);
        let mut pending = vec![(
            Vec::<(usize, Element)>::new(),
            Vector::zeros(&self.field, columns[0].len()),
        )];
        while let Some((pattern, syndrome)) = pending.pop() {
            for place in (pattern.last().map_or(0, |last| last.0 + 1)..self.length)
                .filter(|_| pattern.len() < radius)
            {
                for symbol in self.nonzero_elements() {
                    let mut next = syndrome.clone();
                    next.add_scaled(&self.field, symbol, &columns[place]);
                    pending.push(([&pattern[..], &[(place, symbol)]].concat(), next));
                }
            }
            let count = *counts
                .entry(syndrome)
                .and_modify(|count| *count += 1)
                .or_insert(1);
            if count > fullest.0 {
                fullest = (count, Vector::zeros(&self.field, self.length));
                pattern
                    .iter()
                    .for_each(|&(place, symbol)| fullest.1.set(place, symbol));
            }
        }
        Some(fullest)
    }
}
