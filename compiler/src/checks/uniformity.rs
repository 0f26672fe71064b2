//! Uniformity on a tuple of inputs, as a rank test.
//!
//! The outputs are affine in the key, so they are uniform and independent exactly when the map from
//! the key to them has full rank. Full rank on any subspace of keys proves that, so a long key is
//! replaced by a few more random keys than there are outputs.

use std::ops::Range;

use lincirc_formats::{Element, Result, Vector};
use lincirc_runtime::{Entropy, Randomness};

use super::{
    Coverage, Finding,
    offset::Offset,
    oracle::{
        Family, check_room, convincing_samples, element_bits, numbered, power, step_cost, units,
    },
    tuples::{KIND_COUNT, KINDS, Tuples},
};
use crate::{
    algebra::linear::Echelon,
    algebra::log::{self, exp},
};

const CHECK: &str = "uniformity";
const MAX_TUPLES: usize = 240;
/// The most rows, and bytes of them, that an exhaustive test may tabulate.
const MAX_TABLE_ROWS: f64 = 6e6;
const MAX_BYTES: f64 = 4e8;

pub(super) struct Uniformity<'a> {
    pub(super) family: &'a Family<'a>,
    /// The outputs that the claim is about.
    pub(super) outputs: Range<usize>,
    pub(super) t: usize,
    /// Whether the claim is for linearly independent inputs, and not for distinct ones.
    pub(super) is_linear: bool,
    /// That of a hash which is not affine in its key. Ranks are then those of its affine part.
    pub(super) offset: Option<Offset>,
    /// If not, full rank on random keys is necessary, and no more.
    pub(super) is_affine: bool,
}

/// The zero key and then the keys that span the subspace on which ranks are taken, end to end.
struct Keys {
    count: usize,
    values: Vector,
    /// What each key adds to every output of a hash that is not affine in it.
    non_affine_parts: Vec<Vector>,
}

impl Uniformity<'_> {
    pub(super) fn check(&self, budget: f64, random: &mut Randomness) -> Result<Finding> {
        let field = self.family.field();
        let r = self.outputs.len();
        let size = Tuples::size_for(field, self.family.inputs, self.t, self.is_linear);
        let finding = match self.exhaustive_cost(size) <= 2.0 * budget {
            true => self.try_all(size, random)?,
            false => self.try_samples(size, budget, random)?,
        };
        // A window of the outputs cannot show this, and nor can the rank of a map that is not affine.
        if finding.holds && self.family.key_width < size * r {
            let detail = format!(
                "a key of {} elements cannot make {size} outputs of {r} uniform",
                self.family.key_width
            );
            let tuple = Tuples {
                field,
                width: self.family.inputs,
                size,
                independent: self.is_linear,
            }
            .draw(2, random);
            let witness = tuple
                .into_iter()
                .zip(1..)
                .map(|(x, number)| (format!("x{number}"), x));
            return Ok(
                Finding::passed(CHECK, Coverage::Exhaustive, "").refuted(detail, field, witness)
            );
        }
        Ok(finding)
    }

    fn try_samples(&self, size: usize, budget: f64, random: &mut Randomness) -> Result<Finding> {
        let field = self.family.field();
        let r = self.outputs.len();
        let fits = |window: usize| {
            KIND_COUNT as f64 * self.tuple_cost(size, window) <= budget
                && self.key_bytes(size * window) <= MAX_BYTES
        };
        let window = log::largest(1, r, fits);
        let rounds =
            ((budget / self.tuple_cost(size, window)) as usize).clamp(KIND_COUNT, MAX_TUPLES);
        let scope = if window == r {
            "all outputs".into()
        } else {
            format!("{window} of the {r} outputs")
        };
        let finding = Finding::passed(
            CHECK,
            Coverage::Sampled,
            format!("full rank on {rounds} tuples of {size} ({KINDS}), each on {scope}"),
        );

        let keys = self.keys(size * window, random)?;
        let mut places = self.outputs.clone().collect::<Vec<_>>();
        let tuples = Tuples {
            field,
            width: self.family.inputs,
            size,
            independent: self.is_linear,
        };
        for round in 0..rounds {
            let tuple = tuples.draw(round, random);
            random.shuffle(&mut places);
            let mut span = Echelon::new(field);
            for x in &tuple {
                if self
                    .response(x, &keys, &places[..window])?
                    .into_iter()
                    .any(|row| span.insert(row).is_some())
                {
                    return self.refute(finding, &tuple, &keys, &places[..window]);
                }
            }
        }
        Ok(finding)
    }

    fn key_count(&self, rank: usize) -> usize {
        let random = rank + convincing_samples(self.family.field());
        if self.is_affine {
            random.min(self.family.key_width)
        } else {
            random
        }
    }

    fn element_bytes(&self) -> f64 {
        element_bits(self.family.field()) as f64 / 8.0
    }

    fn key_bytes(&self, rank: usize) -> f64 {
        (self.key_count(rank) * self.family.key_width) as f64 * self.element_bytes()
    }

    fn response_cost(&self, size: usize, window: usize) -> f64 {
        (self.key_count(size * window) + 1) as f64
            * (self.family.oracle.row_cost() + 3.0 * window as f64)
            + 40.0 * window as f64
    }

    /// Of adding the rows of one input to those of the others in its tuple.
    fn elimination_cost(&self, size: usize, window: usize) -> f64 {
        let rank = (size * window) as f64;
        let field = self.family.field();
        let inversion = if field.is_boolean() {
            0.0
        } else {
            2.0 * field.bits() as f64 * step_cost(field)
        };
        window as f64
            * (60.0
                + inversion
                + rank * (4.0 + 0.5 * self.key_count(size * window) as f64 * step_cost(field)))
    }

    fn tuple_cost(&self, size: usize, window: usize) -> f64 {
        size as f64 * (self.response_cost(size, window) + 0.6 * self.elimination_cost(size, window))
    }

    /// Subspaces for a linear family, and otherwise subsets.
    fn tuple_count(&self, size: usize) -> f64 {
        let field = self.family.field();
        let k = self.family.inputs;
        if !self.is_linear {
            return exp(log::choose(power(field, k), size as f64)).round();
        }
        (0..size)
            .map(|i| (power(field, k - i) - 1.0) / (power(field, i + 1) - 1.0))
            .product::<f64>()
            .round()
    }

    fn exhaustive_cost(&self, size: usize) -> f64 {
        let points = power(self.family.field(), self.family.inputs);
        let r = self.outputs.len();
        let table_bytes = points * (r * self.key_count(size * r)) as f64 * self.element_bytes();
        if points * r as f64 > MAX_TABLE_ROWS
            || table_bytes.max(self.key_bytes(size * r)) > MAX_BYTES
        {
            return f64::INFINITY;
        }
        // Each tuple but for its last input is a place from which all points are scanned.
        let scanning = (0..size)
            .map(|shorter| self.tuple_count(shorter) * points)
            .sum::<f64>();
        let eliminating = (1..=size)
            .map(|some| self.tuple_count(some) * self.elimination_cost(some, r))
            .sum::<f64>();
        points * (2000.0 + self.response_cost(size, r)) + scanning + eliminating
    }

    fn keys(&self, rank: usize, random: &mut Randomness) -> Result<Keys> {
        let field = self.family.field();
        let width = self.family.key_width;
        let count = self.key_count(rank);
        // Unlike samples, keys are copied only twice.
        check_room(field, count.div_ceil(2), width + self.family.outputs)?;
        let spanning = if count == width && self.is_affine {
            units(field, width, 0..width)
        } else {
            random.uniform(field, count * width)
        };
        let non_affine_parts = match &self.offset {
            Some(offset) => offset.non_affine_parts(self.family, count, &spanning)?,
            None => Vec::new(),
        };
        Ok(Keys {
            count,
            non_affine_parts,
            values: Vector::concat(field, [Vector::zeros(field, width), spanning]),
        })
    }

    /// For each output in `places`, what each key adds to it.
    fn response(&self, x: &Vector, keys: &Keys, places: &[usize]) -> Result<Vec<Vector>> {
        let field = self.family.field();
        let mut outputs = self.family.ask(keys.count + 1, x, &keys.values)?;
        let at_zero = outputs.remove(0);
        let minus_one = field.neg(Element::ONE);
        outputs
            .iter_mut()
            .for_each(|output| output.add_scaled(field, minus_one, &at_zero));
        for (output, part) in outputs.iter_mut().zip(&keys.non_affine_parts) {
            output.add_scaled(field, minus_one, part);
        }
        Ok(places
            .iter()
            .map(|&place| Vector::from_fn(field, keys.count, |key| outputs[key].get(place)))
            .collect())
    }

    fn try_all(&self, size: usize, random: &mut Randomness) -> Result<Finding> {
        let field = self.family.field();
        let k = self.family.inputs;
        let places = self.outputs.clone().collect::<Vec<_>>();
        let keys = self.keys(size * places.len(), random)?;
        let points: Vec<Vector> = (0..power(field, k) as u64)
            .map(|index| numbered(field, k, index))
            .collect();
        let support = |point: &Vector| {
            (0..k)
                .filter(|&place| !point.get(place).is_zero())
                .fold(0, |mask, place| mask | 1 << place)
        };
        let is_used = |point: &&Vector| {
            !self.is_linear
                || point.iter().rev().find(|element| !element.is_zero()) == Some(Element::ONE)
        };
        let entry = |point: &Vector| {
            Ok(Point {
                support: support(point),
                rows: self.response(point, &keys, &places)?,
                value: point.clone(),
            })
        };
        let table: Vec<Point> = points
            .iter()
            .filter(is_used)
            .map(entry)
            .collect::<Result<_>>()?;

        let kind = if self.is_linear {
            "subspaces of dimension"
        } else {
            "sets of inputs of size"
        };
        let finding = Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            format!("full rank on all {} {kind} {size}", self.tuple_count(size)),
        );
        let mut walk = Walk {
            table: &table,
            is_linear: self.is_linear,
            span: Echelon::new(field),
            chosen: Vec::new(),
        };
        if walk.all_have_full_rank(size, 0, 0) {
            return Ok(finding);
        }
        self.refute(
            finding,
            &walk
                .chosen
                .iter()
                .map(|&index| table[index].value.clone())
                .collect::<Vec<_>>(),
            &keys,
            &places,
        )
    }

    /// Finds the weights `w_i` for which `Σ ⟨w_i, f(x_i)⟩` is the same under every key.
    fn refute(
        &self,
        finding: Finding,
        tuple: &[Vector],
        keys: &Keys,
        places: &[usize],
    ) -> Result<Finding> {
        let field = self.family.field();
        let rows: Vec<Vec<Vector>> = tuple
            .iter()
            .map(|x| self.response(x, keys, places))
            .collect::<Result<_>>()?;
        let mut span = Echelon::tracking(field, tuple.len() * places.len());
        let relation = rows
            .into_iter()
            .flatten()
            .find_map(|row| span.insert(row))
            .expect("the rank was not full");
        let mut witness = Vec::new();
        for (x, coefficients) in tuple
            .iter()
            .zip(relation.chunks(places.len()))
            .filter(|(_, coefficients)| coefficients.weight() > 0)
        {
            let mut weights = Vector::zeros(field, self.family.outputs);
            let number = witness.len() / 2 + 1;
            places
                .iter()
                .zip(coefficients.iter())
                .for_each(|(&place, weight)| weights.set(place, weight));
            witness.extend([
                (format!("x{number}"), x.clone()),
                (format!("w{number}"), weights),
            ]);
        }
        let fault = if self.is_affine {
            "does not depend on the key"
        } else {
            "is not uniform"
        };
        let doubt = if keys.count == self.family.key_width && self.is_affine {
            ""
        } else {
            " (shown on random keys, which err with chance below 2^-128)"
        };
        Ok(finding.refuted(
            format!("the sum of ⟨w_i, f(x_i)⟩ {fault}{doubt}"),
            field,
            witness,
        ))
    }
}

struct Point {
    value: Vector,
    support: u64,
    rows: Vec<Vector>,
}

/// Goes through all tuples in order, sharing the elimination of their common beginnings.
struct Walk<'a> {
    table: &'a [Point],
    is_linear: bool,
    span: Echelon,
    chosen: Vec<usize>,
}

impl Walk<'_> {
    /// On `false`, `chosen` is the tuple at fault. `tops` are the highest places of the chosen points.
    fn all_have_full_rank(&mut self, more: usize, from: usize, tops: u64) -> bool {
        for (index, point) in self
            .table
            .iter()
            .enumerate()
            .skip(from)
            .take_while(|_| more > 0)
        {
            // Each subspace has one basis whose points are zero at the highest places of the others.
            if self.is_linear && point.support & tops != 0 {
                continue;
            }
            let rank = self.span.rank();
            self.chosen.push(index);
            let top = point.support.checked_ilog2().map_or(0, |top| 1 << top);
            if point
                .rows
                .iter()
                .any(|row| self.span.insert(row.clone()).is_some())
                || !self.all_have_full_rank(more - 1, index + 1, tops | top)
            {
                return false;
            }
            self.chosen.pop();
            self.span.truncate(rank);
        }
        true
    }
}
