//! A netlist as a function, with estimates of what it costs to ask.

use lincirc_formats::{Error, ErrorKind, Field, Netlist, Port, Result, Roles, Vector, limits};
use lincirc_runtime::{Evaluator, Stats};

use crate::algebra::log::{self, ln};

/// About the nanoseconds of one multiply-and-add on an element of a row.
pub(super) fn step_cost(field: &Field) -> f64 {
    match (field.bits(), field.is_binary(), field.degree()) {
        (1, ..) => 0.006,
        (..=8, true, _) => 1.5,
        (_, true, _) => 12.0,
        (..=64, _, 1) => 2.0,
        (_, _, 1) => 30.0,
        (_, _, degree) => 120.0 * degree as f64 + 8.0 * (degree * degree) as f64,
    }
}

/// How many uniform samples all miss a nonzero linear form with chance below 2^−128.
pub(super) fn convincing_samples(field: &Field) -> usize {
    (128.0 * ln(2.0) / ln(log::order(field))).ceil() as usize + 1
}

/// The measures, the evaluator's program while it is compiled, and one lane of slots.
const BYTES_PER_WIRE: u64 = 2 * Stats::BYTES_PER_WIRE + 24;

/// The bits that a vector spends on an element.
pub(super) fn element_bits(field: &Field) -> usize {
    if field.is_boolean() {
        1
    } else {
        field.bits().next_multiple_of(64)
    }
}

/// Refuses to hold `count` values of `width` elements, and the copies that evaluating them takes, if they do not fit.
pub(super) fn check_room(field: &Field, count: usize, width: usize) -> Result<()> {
    const COPIES: u64 = 8;
    let bits = (count as u64).saturating_mul((width * element_bits(field)) as u64);
    limits::check_memory("this check", (bits / 8).saturating_mul(COPIES))
}

/// Speaks the field that a netlist was lowered from, if asked to.
pub(super) struct Oracle<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) stats: Stats,
    pub(super) field: Field,
    pub(super) inputs: Vec<Port>,
    pub(super) outputs: Vec<Port>,
    evaluator: Evaluator<'a>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(netlist: &'a Netlist, unlower: bool) -> Result<Self> {
        let source = netlist.metadata().lowered_from.as_ref().filter(|_| unlower);
        if let Some(source) = source.filter(|source| !source.lowers_to(netlist.field())) {
            let (source, own) = (source.name(), netlist.field().name());
            return Err(ErrorKind::Mismatch.error(
                format!("the netlist is marked as lowered from {source}, which no circuit over {own} can be"),
                "remove its `lowered_from`",
            ));
        }
        let wires = source.map_or(1, |source| source.wires_over(netlist.field()));
        if netlist
            .inputs()
            .iter()
            .chain(netlist.outputs())
            .any(|port| !port.width.is_multiple_of(wires))
        {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "the netlist is marked as lowered, but its ports are not whole elements",
            ));
        }
        limits::check_memory(
            "checking this netlist",
            BYTES_PER_WIRE * netlist.wire_count() as u64,
        )?;
        let ports = |ports: &[Port]| {
            ports
                .iter()
                .map(|port| Port::new(&port.name, port.width / wires))
                .collect()
        };
        Ok(Self {
            netlist,
            stats: Stats::of(netlist),
            field: source.unwrap_or(netlist.field()).clone(),
            inputs: ports(netlist.inputs()),
            outputs: ports(netlist.outputs()),
            evaluator: Evaluator::new(netlist),
        })
    }

    pub(super) fn is_lowered(&self) -> bool {
        self.field != *self.netlist.field()
    }

    /// Whether the gates show that the outputs are affine in a port.
    pub(super) fn is_affine_in(&self, port: usize) -> bool {
        !self.is_lowered() && self.stats.degree[port].is_some_and(|degree| degree <= 1)
    }

    /// About the nanoseconds of one row in a batch.
    pub(super) fn row_cost(&self) -> f64 {
        let elements = (self.netlist.input_width() + self.netlist.output_wires().len()) as f64;
        let moving = if self.is_lowered() {
            20.0
        } else if self.field.is_boolean() {
            0.3
        } else {
            8.0
        };
        40.0 + self.stats.gates as f64 * step_cost(self.netlist.field()) + elements * moving
    }

    /// As [`Evaluator::evaluate_batch`], with all output ports of a row joined.
    pub(super) fn ask(&self, rows: usize, inputs: &[Vector]) -> Result<Vec<Vector>> {
        let outputs = if self.is_lowered() {
            let lowered: Vec<Vector> = inputs
                .iter()
                .map(|value| {
                    value
                        .recast(&self.field, self.netlist.field())
                        .expect("any element can be lowered")
                })
                .collect();
            let outputs = self
                .evaluator
                .evaluate_batch(rows, &lowered)?
                .into_iter()
                .map(|value| value.recast(self.netlist.field(), &self.field));
            outputs.collect::<Option<_>>().ok_or_else(|| {
                Error::new(
                    ErrorKind::Value,
                    format!(
                        "the lowered netlist gives bits that are no element of {}",
                        self.field.name()
                    ),
                )
            })?
        } else {
            self.evaluator.evaluate_batch(rows, inputs)?
        };
        let piece =
            |row: usize, (value, port): (&Vector, &Port)| value.slice(row * port.width, port.width);
        Ok((0..rows)
            .map(|row| {
                Vector::concat(
                    &self.field,
                    outputs
                        .iter()
                        .zip(&self.outputs)
                        .map(|port| piece(row, port)),
                )
            })
            .collect())
    }
}

/// A netlist with an input, maybe a key, and an output.
pub(super) struct Family<'a> {
    pub(super) oracle: Oracle<'a>,
    pub(super) x_port: usize,
    pub(super) key_port: Option<usize>,
    pub(super) inputs: usize,
    pub(super) key_width: usize,
    pub(super) outputs: usize,
}

impl<'a> Family<'a> {
    pub(super) fn new(netlist: &'a Netlist) -> Result<Self> {
        let oracle = Oracle::new(netlist, true)?;
        let outputs = oracle.outputs.iter().map(|port| port.width).sum();
        let Some(Roles {
            x: x_port,
            key: key_port,
        }) = Port::roles(&oracle.inputs).filter(|_| outputs > 0)
        else {
            return Err(ErrorKind::Unsupported.error(
                "a claim is about a map from one input and at most one key to an output",
                "it needs an input and an output that are not empty; bind any further ports first",
            ));
        };
        let inputs = oracle.inputs[x_port].width;
        let key_width = key_port.map_or(0, |port| oracle.inputs[port].width);
        check_room(
            &oracle.field,
            4 * convincing_samples(&oracle.field),
            inputs + key_width + outputs,
        )?;
        Ok(Self {
            oracle,
            x_port,
            key_port,
            inputs,
            key_width,
            outputs,
        })
    }

    pub(super) fn field(&self) -> &Field {
        &self.oracle.field
    }

    /// `x` and `key` are each one value, or one for each row.
    pub(super) fn ask(&self, rows: usize, x: &Vector, key: &Vector) -> Result<Vec<Vector>> {
        let empty = Vector::zeros(self.field(), 0);
        let value = |port: usize| {
            if port == self.x_port {
                x
            } else if Some(port) == self.key_port {
                key
            } else {
                &empty
            }
            .clone()
        };
        self.oracle.ask(
            rows,
            &(0..self.oracle.inputs.len()).map(value).collect::<Vec<_>>(),
        )
    }
}

/// The unit vectors of `width` with their ones at `places`, end to end.
pub(super) fn units(
    field: &Field,
    width: usize,
    places: impl IntoIterator<Item = usize>,
) -> Vector {
    Vector::concat(
        field,
        places
            .into_iter()
            .map(|place| Vector::unit(field, width, place)),
    )
}

/// The vector whose elements are the base-q digits of `index`.
pub(super) fn numbered(field: &Field, len: usize, mut index: u64) -> Vector {
    let base = field.order().to_u64().unwrap_or(u64::MAX);
    Vector::from_fn(field, len, |_| {
        let digit = index % base;
        index /= base;
        digit.into()
    })
}

/// `q^exponent`, which may be infinite.
pub(super) fn power(field: &Field, exponent: usize) -> f64 {
    libm::pow(log::order(field), exponent as f64).round()
}
