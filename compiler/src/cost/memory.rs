//! The memory that building a plan takes, from the sizes of what is alive at each peak.

use lincirc_formats::{Element, Field};
use lincirc_runtime::Stats;

use crate::{
    plan::{Plan, Scheme, layers},
    request::Objective,
    stages::{Encoder, encoders, form_encoders},
};

/// A gate of a netlist or a tape.
const STORED_GATE: f64 = 9.0;
/// A gate that is built and measured.
pub(crate) const LEAST_BYTES_A_GATE: u64 = STORED_GATE as u64 + Stats::BYTES_A_WIRE;
/// A signal or a wire.
const HANDLE: f64 = 4.0;
/// A gate of a graph, and its sum in a transposition.
const REVERSED_GATE: f64 = 52.0;
/// A symbol of the word between two pieces: its node and its sum, its output wire, and the terms that cross.
const REVERSED_SYMBOL: f64 = 60.0;
/// Wide counts measure a circuit that is deeper than this.
const MOST_NARROW_DEPTH: u64 = 65_000;
/// Of a polynomial product over a large field, about this share of the gates that are no products are scalings.
const SCALINGS_IN_PRODUCTS: f64 = 0.33;
/// Of the same gates, about this share act on the key alone: one transform of three.
const KEY_GATES_IN_PRODUCTS: f64 = 0.33;

/// Small fields keep one table of all their elements.
fn constant_bytes(field: &Field) -> f64 {
    if field.order() > 256.into() {
        size_of::<Element>() as f64
    } else {
        0.0
    }
}

impl Plan {
    /// About how many bytes it takes at the peak to [`build`](Self::build) the circuit with a key port, and to measure it.
    pub fn memory(&self) -> u64 {
        self.memory_for(false)
    }

    pub(crate) fn memory_for(&self, has_fixed_key: bool) -> u64 {
        let task = &self.task;
        let size = self.size();
        let key = self.key_width() as f64;
        let constant = constant_bytes(&task.field);
        // Over F_2, a product with a fixed bit is no gate, and half of the time neither is the sum that takes it.
        let folded = if has_fixed_key && task.field.is_boolean() {
            1.5 * size.mults as f64
        } else {
            0.0
        };
        let gates = (size.gates as f64 - folded).max(0.0);
        let scalings = self.scalings()
            + if has_fixed_key {
                size.mults as f64
            } else {
                0.0
            };
        let netlist =
            STORED_GATE * gates + constant * scalings + HANDLE * self.output_width() as f64;

        let wires = gates + task.inputs as f64 + if has_fixed_key { 0.0 } else { key };
        let count_width = if self.depth() > MOST_NARROW_DEPTH {
            2.0
        } else {
            1.0
        };
        let measuring = count_width * Stats::BYTES_A_WIRE as f64 * wires;

        // A fixed element is a constant of the builder, with an entry in the table that finds it.
        let key_element = HANDLE + if has_fixed_key { 5.0 * constant } else { 0.0 };
        let folding = if has_fixed_key { self.folding() } else { 0.0 };
        let building =
            key_element * key + HANDLE * task.inputs as f64 + self.transposing().max(folding);
        (netlist + measuring.max(building)) as u64
    }

    /// For a dual or a protocol, whose circuits all stand as whole graphs.
    pub(crate) fn memory_as_graphs(&self, graphs: u64) -> u64 {
        let gates = self.size().gates as f64;
        let constants = constant_bytes(&self.task.field) * self.scalings();
        let each = (REVERSED_GATE * gates + constants) as u64;
        each.saturating_mul(graphs).max(self.memory())
    }

    /// The linear gates of its largest part: a code, or the map between the codes.
    ///
    /// They bound the constants that a graph or a builder must number. A small field has too few to matter.
    pub(crate) fn most_gates_with_constants(&self) -> u64 {
        if constant_bytes(&self.task.field) == 0.0 {
            return 0;
        }
        let size = self.size();
        let encoders = self.encoders();
        let codes = encoders.iter().map(|code| code.size().gates);
        let between = (size.gates - size.mults).saturating_sub(codes.clone().sum());
        codes.fold(between, u64::max)
    }

    /// Each gate on a fixed key alone leaves a constant in the builder, with an entry in the table that finds it.
    fn folding(&self) -> f64 {
        let size = self.size();
        let gates = match self.scheme {
            Scheme::Toeplitz | Scheme::TiledToeplitz { .. } | Scheme::Polynomials { .. } => {
                KEY_GATES_IN_PRODUCTS * (size.gates - size.mults) as f64
            }
            _ => 0.0,
        };
        let order = self.task.field.order().to_u64().unwrap_or(u64::MAX);
        3.0 * constant_bytes(&self.task.field) * gates.min(order as f64)
    }

    fn encoders(&self) -> Vec<Encoder<'_>> {
        match (&self.scheme, self.scheme.codes()) {
            (_, Some(codes)) => encoders(codes, &self.task)
                .into_iter()
                .take(self.task.code_count())
                .collect(),
            (Scheme::Forms(forms), _) => form_encoders(forms, &self.task),
            _ => Vec::new(),
        }
    }

    /// The gates that have a constant, if the key has a port.
    fn scalings(&self) -> f64 {
        let size = self.size();
        match (&self.scheme, self.scheme.codes()) {
            (_, Some(codes)) if codes.scalars == self.task.field => {
                (codes.stages.iter().map(layers).sum::<usize>() * codes.length) as f64
            }
            (Scheme::Fourier | Scheme::TiledToeplitz { .. } | Scheme::Polynomials { .. }, _) => {
                SCALINGS_IN_PRODUCTS * (size.gates - size.mults) as f64
            }
            _ => 0.0,
        }
    }

    /// Beside the netlist: the largest circuit that is transposed at once, or else the longest word.
    fn transposing(&self) -> f64 {
        let task = &self.task;
        let scalings = SCALINGS_IN_PRODUCTS * constant_bytes(&task.field);
        let second_share = task.outputs as f64 / (task.inputs + task.outputs) as f64;
        let encoders = self.encoders();
        let longest = encoders.iter().map(|code| code.length).max().unwrap_or(0) as f64;
        match (&self.scheme, encoders.last()) {
            (Scheme::BaseCode { .. }, _) => 3.0 * HANDLE * longest,
            (Scheme::Fourier, _) => {
                self.size().gates as f64 * second_share * (REVERSED_GATE + scalings)
            }
            (Scheme::Toeplitz | Scheme::TiledToeplitz { .. }, _) => {
                let tiles = self
                    .scheme
                    .toeplitz(task)
                    .tiles([task.inputs, task.outputs]);
                let largest = tiles.iter().map(|(_, product)| product.size().gates).max();
                // Each of its wires is first sorted by whether it depends on the port.
                largest.unwrap_or(0) as f64 * (REVERSED_GATE + 2.0 * HANDLE + scalings)
            }
            (_, Some(second)) => {
                let sums = if self.task.objective == Objective::Gates {
                    1.0
                } else {
                    2.0
                };
                let is_scaled = self
                    .scheme
                    .codes()
                    .is_some_and(|codes| codes.scalars.order() > 3.into());
                let scalars = if is_scaled {
                    REVERSED_GATE + constant_bytes(&self.task.field)
                } else {
                    0.0
                };
                let layer =
                    second.length as f64 * (sums * REVERSED_GATE + scalars + REVERSED_SYMBOL);
                layer.max(3.0 * HANDLE * longest)
            }
            _ => 0.0,
        }
    }
}
