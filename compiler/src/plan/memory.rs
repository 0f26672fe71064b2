//! The memory that building a plan takes, from the sizes of what is alive at each peak.

use lincirc_formats::{Element, Field};
use lincirc_runtime::Stats;

use super::Plan;
use crate::{codes::Encoder, request::Objective};

/// A gate of a netlist or a tape.
const STORED_GATE: f64 = 9.0;
/// A gate that is built and measured.
pub(crate) const MIN_BYTES_PER_GATE: u64 = STORED_GATE as u64 + Stats::BYTES_PER_WIRE;
/// A signal or a wire.
const HANDLE: f64 = 4.0;
/// A gate of a graph, and its sum in a transposition.
const REVERSED_GATE: f64 = 52.0;
/// A symbol of the word between two pieces: its node and its sum, its output wire, and the terms that cross.
const REVERSED_SYMBOL: f64 = 60.0;
/// Wide counts measure a circuit that is deeper than this.
const MAX_NARROW_DEPTH: u64 = 65_000;
/// Of the linear gates of a product by values, the share that are scalings, and the share that act on the key alone.
const THIRD: f64 = 0.33;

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
        let count_width = if self.depth() > MAX_NARROW_DEPTH {
            2.0
        } else {
            1.0
        };
        let measuring = count_width * Stats::BYTES_PER_WIRE as f64 * wires;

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
    pub(crate) fn max_gates_with_constants(&self) -> u64 {
        if constant_bytes(&self.task.field) == 0.0 {
            return 0;
        }
        let size = self.size();
        let encoders = self.encoders();
        let codes = encoders.iter().map(|code| code.size().gates);
        let between = (size.gates - size.mults).saturating_sub(codes.clone().sum());
        codes.fold(between, u64::max)
    }

    /// A third of the linear gates, if `applies`.
    fn third_if(&self, applies: bool) -> f64 {
        let size = self.size();
        if applies {
            THIRD * (size.gates - size.mults) as f64
        } else {
            0.0
        }
    }

    /// Each gate on a fixed key alone leaves a constant in the builder, with an entry in the table that finds it.
    fn folding(&self) -> f64 {
        let gates = self.third_if(self.scheme.workload(&self.task).transforms_key);
        let order = self.task.field.order().to_u64().unwrap_or(u64::MAX);
        3.0 * constant_bytes(&self.task.field) * gates.min(order as f64)
    }

    fn encoders(&self) -> Vec<Encoder<'_>> {
        self.scheme.encoders(&self.task)
    }

    /// The gates that have a constant, if the key has a port.
    fn scalings(&self) -> f64 {
        let scaled = self
            .encoders()
            .into_iter()
            .filter(|code| *code.scalars() == self.task.field);
        let in_codes: u64 = scaled.map(|code| code.scalings()).sum();
        in_codes as f64 + self.third_if(self.scheme.workload(&self.task).has_scalings)
    }

    /// Beside the netlist: the largest circuit that is transposed at once, or else the longest word.
    fn transposing(&self) -> f64 {
        let task = &self.task;
        let constant = constant_bytes(&task.field);
        let encoders = self.encoders();
        let words =
            3.0 * HANDLE * encoders.iter().map(|code| code.length).max().unwrap_or(0) as f64;
        let [_, .., second] = &encoders[..] else {
            // Each wire is first sorted by whether it depends on the port.
            let gates = self.scheme.workload(task).transposed_gates as f64;
            return words.max(gates * (REVERSED_GATE + 2.0 * HANDLE + THIRD * constant));
        };
        let sums = if task.objective == Objective::Gates {
            1.0
        } else {
            2.0
        };
        let is_scaled = second.scalars().order() > 3.into();
        let scalars = if is_scaled {
            REVERSED_GATE + constant
        } else {
            0.0
        };
        words.max(second.length as f64 * (sums * REVERSED_GATE + scalars + REVERSED_SYMBOL))
    }
}
