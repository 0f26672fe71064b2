//! The checks of an encoder under one key: systematic form, distance, list size and duality.

use std::ops::Range;

use lincirc_formats::{CodeClaim, Element, Result, Vector};
use lincirc_runtime::{Entropy, Randomness};

use super::{
    Coverage, Finding,
    distance::LinearCode,
    oracle::{Family, convincing_samples, element_bits, power, step_cost, units},
};

/// The most bits of a generator matrix that are held.
const MAX_MATRIX_BITS: usize = 1 << 30;

/// An encoder under a key, with its generator matrix if that is affordable.
pub(super) struct Encoder<'a> {
    family: &'a Family<'a>,
    key: &'a Vector,
    rows: Option<Vec<Vector>>,
    budget: f64,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(family: &'a Family<'a>, key: &'a Vector, budget: f64) -> Result<Self> {
        let k = family.inputs;
        let n = family.outputs;
        let field = family.field();

        let cost = k as f64 * (family.oracle.row_cost() + (k + n) as f64 * 6.0);
        let is_affordable =
            cost <= budget && (k * n).saturating_mul(element_bits(field)) <= MAX_MATRIX_BITS;
        let rows = is_affordable
            .then(|| family.ask(k, &units(field, k, 0..k), key))
            .transpose()?;
        Ok(Self {
            family,
            key,
            rows,
            budget,
        })
    }

    /// How a finding that rests on this key should say so.
    fn at_key(&self) -> &'static str {
        if self.family.key_port.is_some() {
            ", under one key"
        } else {
            ""
        }
    }

    /// Random messages under keys of their own, end to end, and their words.
    fn samples(
        &self,
        count: usize,
        keys: &Vector,
        random: &mut Randomness,
    ) -> Result<(Vector, Vec<Vector>)> {
        let messages = random.uniform(self.family.field(), count * self.family.inputs);
        let words = self.family.ask(count, &messages, keys)?;
        Ok((messages, words))
    }

    pub(super) fn systematic(
        &self,
        claim: &CodeClaim,
        check: &str,
        random: &mut Randomness,
    ) -> Result<Finding> {
        let family = self.family;
        let field = self.family.field();
        let k = self.family.inputs;
        let start = if claim.message_last {
            family.outputs - k
        } else {
            0
        };
        let side = if claim.message_last { "last" } else { "first" };
        let netlist = family.oracle.netlist;
        let first_wire = lincirc_formats::Port::starts(netlist.inputs())
            .nth(family.x_port)
            .unwrap_or(0);
        let bits = netlist.inputs()[family.x_port].width / k;
        let copies = netlist.output_wires()[start * bits..][..k * bits]
            .iter()
            .map(|wire| wire.index());
        if copies.eq(first_wire..first_wire + k * bits) {
            return Ok(Finding::passed(
                check,
                Coverage::Exhaustive,
                format!("the {side} {k} outputs are the message's own wires"),
            ));
        }
        let count = convincing_samples(field) * 2;
        let (messages, words) = self.samples(
            count,
            &random.uniform(field, count * family.key_width),
            random,
        )?;
        let finding = Finding::passed(
            check,
            Coverage::Sampled,
            format!("the {side} {k} outputs equal the message in {count} random cases"),
        );
        Ok(
            match messages
                .chunks(k)
                .zip(words)
                .find(|(message, word)| word.slice(start, k) != *message)
            {
                Some((message, word)) => finding.refuted(
                    format!("the {side} {k} outputs are not the message"),
                    field,
                    [("x", message), ("y", word)],
                ),
                None => finding,
            },
        )
    }

    /// The distance, and for a systematic code also that of its dual and both list sizes.
    pub(super) fn distances(
        &self,
        distance: usize,
        block: usize,
        claim: Option<&CodeClaim>,
        random: &mut Randomness,
    ) -> Result<Vec<Finding>> {
        let field = self.family.field();
        let k = self.family.inputs;
        let n = self.family.outputs;
        // Elimination is free on a matrix that begins with the identity, and otherwise cubic.
        let is_reduced = claim.is_some_and(|claim| !claim.message_last);
        let is_affordable =
            is_reduced || (k * k * (n + k)) as f64 * step_cost(field) <= self.budget;
        let Some(rows) = self.rows.clone().filter(|_| is_affordable) else {
            return Ok(vec![self.light_messages(distance, block, random)?]);
        };
        let code = match LinearCode::new(field, rows, block) {
            Ok(code) => code,
            Err(message) => {
                let finding = Finding::passed("distance", Coverage::Exhaustive, "").with_value(0);
                return Ok(vec![finding.refuted(
                    "a nonzero message has the zero word",
                    field,
                    [("x", message)],
                )]);
            }
        };
        let mut findings = vec![self.distance("distance", &code, distance, random)];
        if let Some(claim) = claim {
            let dual = code.dual();
            findings.push(self.distance("dual distance", &dual, claim.dual_distance, random));
            let sides = [
                ("list size", &code, claim.clone()),
                ("dual list size", &dual, claim.dual()),
            ];
            for (check, code, claim) in sides {
                findings.extend(self.list_size(check, code, &claim));
            }
        }
        Ok(findings)
    }

    fn distance(
        &self,
        check: &str,
        code: &LinearCode,
        claimed: usize,
        random: &mut Randomness,
    ) -> Finding {
        let lightest = code.lightest(self.budget, random);
        let how = if lightest.is_exact {
            "the true distance is"
        } else {
            "the lightest word that a search found has weight"
        };
        self.weigh(
            check,
            Coverage::exhaustive_if(lightest.is_exact),
            how,
            lightest.weight,
            lightest.word,
            claimed,
        )
    }

    fn weigh(
        &self,
        check: &str,
        coverage: Coverage,
        how: &str,
        weight: usize,
        word: Vector,
        claimed: usize,
    ) -> Finding {
        let detail = format!(
            "{how} {weight}{}; the claim is at least {claimed}",
            self.at_key()
        );
        let finding = Finding::passed(check, coverage, &detail).with_value(weight);
        if weight >= claimed {
            finding
        } else {
            finding.refuted(detail, self.family.field(), [("word", word)])
        }
    }

    /// For a code too large for its matrix: the words of messages of weight 1 and 2.
    fn light_messages(
        &self,
        claimed: usize,
        block: usize,
        random: &mut Randomness,
    ) -> Result<Finding> {
        let field = self.family.field();
        let k = self.family.inputs;
        let most = MAX_MATRIX_BITS / 8 / (self.family.outputs * element_bits(field));
        let count = ((self.budget / self.family.oracle.row_cost()) as usize)
            .min(most)
            .max(8);
        let mut messages = units(field, k, (0..count).map(|_| random.below(k)));
        for row in (0..count).step_by(2) {
            messages.set(row * k + random.below(k), random.nonzero_element(field));
        }
        let weight = |word: &Vector| {
            if block == 1 {
                word.weight()
            } else {
                word.chunks(block)
                    .filter(|block| block.weight() > 0)
                    .count()
            }
        };
        let word = self
            .family
            .ask(count, &messages, self.key)?
            .into_iter()
            .min_by_key(weight)
            .expect("there is a message");
        let how = format!("of {count} messages of weight 1 or 2, the lightest word has weight");
        Ok(self.weigh(
            "distance",
            Coverage::Sampled,
            &how,
            weight(&word),
            word,
            claimed,
        ))
    }

    fn list_size(&self, check: &str, code: &LinearCode, claim: &CodeClaim) -> Option<Finding> {
        let CodeClaim {
            list_radius: radius,
            t,
            ..
        } = *claim;
        let Some((size, centre)) = code.fullest_ball(radius, self.budget) else {
            // Within half the distance it follows from that. Beyond, the verdict must show the gap.
            let detail = format!("no ball of radius {radius} was tried, since they are too large");
            return (radius.saturating_mul(2) >= claim.distance.max(1))
                .then(|| Finding::passed(check, Coverage::Sampled, detail));
        };
        let allowed = claim.list_size.map_or_else(
            || power(self.family.field(), t.saturating_sub(1)),
            |size| size as f64,
        );
        let detail = format!(
            "the fullest ball of radius {radius} holds {size}{}; the claim is at most {allowed}",
            self.at_key()
        );
        let finding = Finding::passed(check, Coverage::Exhaustive, &detail).with_value(size);
        Some(if size as f64 <= allowed {
            finding
        } else {
            finding.refuted(detail, self.family.field(), [("centre", centre)])
        })
    }

    pub(super) fn is_dual_of(
        &self,
        other: &Family<'_>,
        random: &mut Randomness,
    ) -> Result<Finding> {
        let family = self.family;
        let field = self.family.field();
        let count = 4 * convincing_samples(field);
        let under = if family.key_port.is_some() {
            " under as many keys"
        } else {
            ""
        };
        let mut finding = Finding::passed(
            "duality",
            Coverage::Sampled,
            format!("{count} pairs of random words are orthogonal{under}"),
        );
        let shape = |family: &Family<'_>| {
            format!(
                "a [{}, {}] code over the field {} whose key has width {}",
                family.outputs,
                family.inputs,
                family.field(),
                family.key_width
            )
        };
        if (
            other.field(),
            other.outputs,
            other.key_width,
            other.inputs + family.inputs,
        ) != (field, family.outputs, family.key_width, family.outputs)
        {
            finding.coverage = Coverage::Exhaustive;
            return Ok(finding.refuted::<String>(
                format!("{} cannot be the dual of {}", shape(other), shape(family)),
                field,
                [],
            ));
        }
        let keys = random.uniform(field, count * family.key_width);
        let dual = Encoder::new(other, self.key, self.budget)?;
        let words = self.samples(count, &keys, random)?.1;
        let dual_words = dual.samples(count, &keys, random)?.1;
        let mut pairs: Box<dyn Iterator<Item = (&Vector, &Vector)>> =
            Box::new(words.iter().zip(&dual_words));
        let cost = (family.inputs * other.inputs) as f64
            * (10.0
                + family.outputs as f64
                    * step_cost(field)
                    * if field.is_boolean() { 1.0 } else { 10.0 });
        if let (Some(rows), Some(dual_rows), true) = (&self.rows, &dual.rows, cost <= self.budget) {
            pairs = Box::new(
                rows.iter()
                    .flat_map(|row| dual_rows.iter().map(move |dual_row| (row, dual_row)))
                    .chain(pairs),
            );
            finding.detail = format!("G·Hᵀ = 0{}, and {}", self.at_key(), finding.detail);
            finding.coverage = Coverage::exhaustive_if(family.key_port.is_none());
        }
        Ok(
            match pairs.find(|(word, dual_word)| word.dot(field, dual_word) != Element::ZERO) {
                Some((word, dual_word)) => finding.refuted(
                    "two words are not orthogonal",
                    field,
                    [("word", word.clone()), ("dual word", dual_word.clone())],
                ),
                None => finding,
            },
        )
    }
}

/// The outputs that are not the message.
pub(super) fn parity_range(family: &Family<'_>, claim: &CodeClaim) -> Range<usize> {
    if claim.message_last {
        0..family.outputs - family.inputs
    } else {
        family.inputs..family.outputs
    }
}
