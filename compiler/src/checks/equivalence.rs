//! Compares two netlists as functions.

use std::{collections::HashMap, ops::Range};

use lincirc_formats::{Element, ErrorKind, Field, Netlist, Port, Result, Vector};
use lincirc_runtime::{Entropy, Randomness};

use super::{
    CheckOptions, Coverage, Finding,
    oracle::{Oracle, check_room, element_bits, numbered, power},
    sat::{self, Answer},
};
use crate::passes;

const CHECK: &str = "equivalence";
const MAX_SAMPLES: usize = 1 << 16;
/// The bits of inputs and outputs in one round of evaluations.
const ROUND_BITS: usize = 1 << 27;

/// Compares two netlists as functions.
///
/// Ports are matched by name if both have the same names, and otherwise in order, as one row of wires.
/// A lowered netlist can be compared with one over the field that it came from. The result is exact
/// if the gates are the same. Within the effort it is also exact if the inputs are few, if both are
/// affine, or if both have the same ports in the same order and are affine in each.
/// Where samples find no difference between Boolean circuits, a SAT solver tries for a proof.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request, checks::*};
///
/// let plan = Request::hash(3, 2, 2).plan()?;
/// let hash = plan.build(&BuildOptions::default())?;
/// assert!(equivalent(&hash, &hash.to_string().parse()?, &CheckOptions::default())?.holds);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If their fields or widths differ.
pub fn equivalent(first: &Netlist, second: &Netlist, options: &CheckOptions) -> Result<Finding> {
    let unlower = first.field() != second.field();
    let pair = Pair::new(Oracle::new(first, unlower)?, Oracle::new(second, unlower)?)?;
    let field = &pair.first.field;
    let ports = &pair.first.inputs;
    let width = pair.width;
    let is_aligned = pair.input_order.is_none() && pair.output_order.is_none();
    if is_aligned
        && !unlower
        && first.output_wires() == second.output_wires()
        && first.gates().eq(second.gates())
    {
        return Ok(Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            "the gates are the same",
        ));
    }
    let affordable = 3.0 * options.budget()
        / (pair.first.row_cost() + pair.second.row_cost() + 200.0 + 3.0 * width as f64);
    let is_linear = [&pair.first, &pair.second]
        .iter()
        .all(|oracle| oracle.stats.mult_depth == 0 && !oracle.is_lowered());
    let is_multilinear = pair.same_ports
        && (0..ports.len())
            .all(|port| pair.first.is_affine_in(port) && pair.second.is_affine_in(port));
    let groups: Vec<usize> = if is_linear {
        vec![width]
    } else {
        ports.iter().map(|port| port.width).collect()
    };
    let basis_size = groups
        .iter()
        .map(|&width| (width + 1) as f64)
        .product::<f64>();

    if (is_linear || is_multilinear) && basis_size <= affordable {
        let scope = if is_linear {
            "both are affine"
        } else {
            "both are affine in each port"
        };
        let finding = Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            format!("{scope}, and they agree on {basis_size} points that span all inputs"),
        );
        pair.compare(finding, basis_size as usize, |index| {
            basis_point(field, &groups, index)
        })
    } else if power(field, width) <= affordable {
        let count = power(field, width) as usize;
        pair.compare(
            Finding::passed(
                CHECK,
                Coverage::Exhaustive,
                format!("they agree on all {count} inputs"),
            ),
            count,
            |index| numbered(field, width, index as u64),
        )
    } else {
        let count = (affordable as usize / 3).clamp(64, MAX_SAMPLES);
        let mut random = Randomness::new(options.seed, "equivalence");
        let finding = Finding::passed(
            CHECK,
            Coverage::Sampled,
            format!("they agree on {count} random, sparse and dense inputs"),
        );
        let sampled = pair.compare(finding, count, |index| {
            sample(field, ports, index, &mut random)
        })?;
        if sampled.holds && field.is_boolean() {
            pair.try_proof(sampled, options.budget())
        } else {
            Ok(sampled)
        }
    }
}

/// Each group of inputs is zero or a unit vector.
fn basis_point(field: &Field, groups: &[usize], mut index: usize) -> Vector {
    let part = |&width: &usize| {
        let choice = index % (width + 1);
        index /= width + 1;
        choice.checked_sub(1).map_or_else(
            || Vector::zeros(field, width),
            |place| Vector::unit(field, width, place),
        )
    };
    Vector::concat(field, groups.iter().map(part))
}

/// Carries and comparisons go wrong on extreme values, which uniform samples never are.
fn sample(field: &Field, ports: &[Port], index: usize, random: &mut Randomness) -> Vector {
    let largest = field.neg(Element::ONE);
    let mut earlier = None::<Vector>;
    let part = |port: &Port| {
        let filled = |element: Element| Vector::from_fn(field, port.width, |_| element);
        let kind = match index {
            0 | 1 => index,
            _ if index.is_multiple_of(2) => random.below(4),
            _ => 3,
        };
        let mut value = match kind {
            0 => filled(Element::ZERO),
            1 => filled(largest),
            2 if earlier
                .as_ref()
                .is_some_and(|earlier| earlier.len() == port.width) =>
            {
                earlier.take().unwrap_or_else(|| filled(largest))
            }
            _ => random.uniform(field, port.width),
        };
        for _ in 0..if index < 2 || port.width == 0 {
            0
        } else {
            random.below(4)
        } {
            value.set(random.below(port.width), random.element(field));
        }
        earlier.insert(value).clone()
    };
    Vector::concat(field, ports.iter().map(part))
}

struct Pair<'a> {
    first: Oracle<'a>,
    second: Oracle<'a>,
    width: usize,
    same_ports: bool,
    /// If the second has the first's ports in another order: where each of them begins in the first.
    input_order: Option<Vec<usize>>,
    /// Likewise, where each output port of the first begins in the second.
    output_order: Option<Vec<usize>>,
}

/// Where each of `ports` begins among `others`, if those are the same ports in another order.
fn reordering(ports: &[Port], others: &[Port]) -> Option<Vec<usize>> {
    let starts: HashMap<_, _> = others
        .iter()
        .zip(Port::starts(others))
        .map(|(port, start)| ((&port.name, port.width), start))
        .collect();
    (ports != others && ports.len() == others.len()).then(|| {
        ports
            .iter()
            .map(|port| starts.get(&(&port.name, port.width)).copied())
            .collect()
    })?
}

fn total_width(ports: &[Port]) -> usize {
    ports.iter().map(|port| port.width).sum()
}

/// The elements of each port, which begin at `starts`, or with none lie end to end.
fn spans<'a>(
    ports: &'a [Port],
    starts: &Option<Vec<usize>>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let starts = starts
        .clone()
        .unwrap_or_else(|| Port::starts(ports).collect());
    ports
        .iter()
        .zip(starts)
        .map(|(port, start)| start..start + port.width)
}

impl<'a> Pair<'a> {
    fn new(first: Oracle<'a>, second: Oracle<'a>) -> Result<Self> {
        let shape = |oracle: &Oracle<'_>| {
            format!(
                "{} inputs and {} outputs over the field {}",
                total_width(&oracle.inputs),
                total_width(&oracle.outputs),
                oracle.field
            )
        };
        if shape(&first) != shape(&second) {
            return Err(ErrorKind::Mismatch.error(
                format!(
                    "the first netlist has {}, and the second {}",
                    shape(&first),
                    shape(&second)
                ),
                "only netlists of one shape can be compared",
            ));
        }
        for (ours, theirs) in [
            (&first.inputs, &second.inputs),
            (&first.outputs, &second.outputs),
        ] {
            let widths: HashMap<&str, usize> = theirs
                .iter()
                .map(|port| (port.name.as_str(), port.width))
                .collect();
            let same_names = ours.len() == theirs.len()
                && ours
                    .iter()
                    .all(|port| widths.contains_key(port.name.as_str()));
            if let Some(Port { name, width, .. }) = ours
                .iter()
                .find(|port| same_names && widths[port.name.as_str()] != port.width)
            {
                let cause = format!(
                    "port `{name}` has width {width} in the first netlist, and {} in the second",
                    widths[name.as_str()]
                );
                return Err(
                    ErrorKind::Mismatch.error(cause, "only netlists of one shape can be compared")
                );
            }
        }
        let input_order = reordering(&second.inputs, &first.inputs);
        let output_order = reordering(&first.outputs, &second.outputs);
        let same_ports = input_order.is_none()
            && first
                .inputs
                .iter()
                .map(|port| port.width)
                .eq(second.inputs.iter().map(|port| port.width));
        Ok(Self {
            width: total_width(&first.inputs),
            first,
            second,
            same_ports,
            input_order,
            output_order,
        })
    }

    /// Looks for a difference that the samples have missed, or a proof that there is none.
    fn try_proof(&self, sampled: Finding, budget: f64) -> Result<Finding> {
        let inputs = spans(&self.second.inputs, &self.input_order).flatten();
        let outputs = spans(&self.first.outputs, &self.output_order).flatten();
        let answer =
            match passes::difference(self.first.netlist, self.second.netlist, inputs, outputs) {
                Ok(graph) if graph.output_wires().is_empty() => {
                    return Ok(Finding::passed(
                        CHECK,
                        Coverage::Exhaustive,
                        "the gates are the same, but for their order and for copies",
                    ));
                }
                Ok(graph) => sat::find_nonzero(&graph, budget),
                Err(_) => Answer::Unknown,
            };
        match answer {
            Answer::AlwaysZero => Ok(Finding::passed(
                CHECK,
                Coverage::Exhaustive,
                "a SAT solver proved that they agree on all inputs",
            )),
            Answer::NonzeroOn(point) => {
                // The witness is evaluated like any sample.
                let mut finding = self.compare(sampled, 1, |_| point.clone())?;
                finding.detail += ", which a SAT solver found";
                Ok(finding)
            }
            Answer::Unknown => Ok(Finding {
                detail: format!(
                    "{}; a SAT solver found neither a proof nor a difference within the effort",
                    sampled.detail
                ),
                ..sampled
            }),
        }
    }

    fn compare(
        &self,
        finding: Finding,
        count: usize,
        mut point: impl FnMut(usize) -> Vector,
    ) -> Result<Finding> {
        let field = &self.first.field;
        let row_width = self.width + total_width(&self.first.outputs);
        let round = (ROUND_BITS / (element_bits(field) * row_width.max(1))).clamp(1, 1 << 14);
        check_room(field, round.min(count), row_width)?;
        let pieces = |whole: &Vector, ports: &[Port], order: &Option<Vec<usize>>| -> Vec<Vector> {
            spans(ports, order)
                .map(|span| whole.slice(span.start, span.len()))
                .collect()
        };
        for start in (0..count).step_by(round) {
            let points: Vec<Vector> = (start..count.min(start + round)).map(&mut point).collect();
            let ask = |oracle: &Oracle<'_>, order: &Option<Vec<usize>>| {
                let mut columns = vec![Vector::zeros(field, 0); oracle.inputs.len()];
                for point in &points {
                    columns
                        .iter_mut()
                        .zip(pieces(point, &oracle.inputs, order))
                        .for_each(|(column, piece)| column.append(&piece));
                }
                oracle.ask(points.len(), &columns)
            };
            let left = ask(&self.first, &None)?;
            let mut right = ask(&self.second, &self.input_order)?;
            if self.output_order.is_some() {
                right.iter_mut().for_each(|row| {
                    *row =
                        Vector::concat(field, pieces(row, &self.first.outputs, &self.output_order))
                });
            }
            if let Some(row) = (0..points.len()).find(|&row| left[row] != right[row]) {
                let inputs = self
                    .first
                    .inputs
                    .iter()
                    .map(|port| port.name.clone())
                    .zip(pieces(&points[row], &self.first.inputs, &None));
                let outputs = [
                    ("first gives".to_string(), left[row].clone()),
                    ("second gives".to_string(), right[row].clone()),
                ];
                return Ok(finding.refuted(
                    "they differ on this input",
                    field,
                    inputs.chain(outputs),
                ));
            }
        }
        Ok(finding)
    }
}
