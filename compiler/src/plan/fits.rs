//! Refuses a circuit that would pass a limit or the memory at hand.

use lincirc_formats::{
    ErrorKind, Result,
    limits::{self, MAX_WIDTH},
};
use lincirc_runtime::{Measurable, Stats};

use super::{Plan, memory::MIN_BYTES_PER_GATE};
use crate::{
    editions,
    ir::MAX_GRAPH_WIRES,
    request::{Method, Request},
};

impl Request {
    /// Refuses at once a request whose smallest conceivable circuit could not be built here.
    ///
    /// [`Plan::build`] makes the exact check, but a search comes before it.
    pub fn check_buildable(&self) -> Result<()> {
        let task = editions::task_of(self)?;
        let rank = if task.is_hash {
            task.t - 1
        } else {
            task.t.min(task.inputs).min(task.outputs)
        };
        // No family has a shorter key, and each key element meets a product and a sum.
        let key = rank as u64 * task.inputs.max(task.outputs) as u64;
        limits::check_memory(
            "even the smallest such circuit",
            2 * MIN_BYTES_PER_GATE * key,
        )
    }
}

impl Plan {
    /// The planner has only a formula for a depth that depends on the seed, and none for that of a dual.
    pub(super) fn check_depth(&self, circuit: &impl Measurable) -> Result<()> {
        let Some(max_depth) = self.task.max_depth else {
            return Ok(());
        };
        let depth = Stats::measure(circuit).depth;
        if depth <= max_depth {
            return Ok(());
        }
        let cause = format!(
            "as it was built, the circuit or its dual has a depth of {depth}, and the limit is {max_depth}"
        );
        let remedy = if self.scheme.has_structure() {
            "choose a slightly lower or higher limit, or another seed"
        } else {
            "plan again, with a limit that it can meet"
        };
        Err(ErrorKind::Unsupported
            .error(cause, remedy)
            .concerning("max-depth"))
    }

    /// For this many graphs of its size at once.
    pub(crate) fn check_fits_as_graphs(&self, graphs: u64) -> Result<()> {
        self.check_fits(MAX_GRAPH_WIRES, self.memory_as_graphs(graphs))
    }

    pub(super) fn check_fits(&self, max_wires: usize, bytes: u64) -> Result<()> {
        self.check_limits(max_wires, bytes).map_err(|error| match self.method() {
            Method::Explicit if !self.task.is_base_code => error
                .with_remedy("the methods chain, for a hash, and transform are far smaller, and cannot fail either")
                .concerning("method"),
            _ => error,
        })
    }

    /// On a machine with any memory.
    pub(super) fn can_be_built(&self) -> bool {
        self.check_limits(limits::MAX_WIRES, 0).is_ok()
    }

    fn check_limits(&self, max_wires: usize, bytes: u64) -> Result<()> {
        let gates = self.size().gates;
        let inputs = self.task.inputs as u64 + self.scheme.key_width(&self.task);
        limits::check("wires", gates.saturating_add(inputs), max_wires)?;
        limits::check(
            "gates in one part of a circuit over this field",
            self.max_gates_with_constants(),
            MAX_GRAPH_WIRES,
        )?;
        limits::check("input elements", inputs, MAX_WIDTH)?;
        limits::check("output elements", self.output_width() as u64, MAX_WIDTH)?;
        limits::check_memory(&format!("a circuit of {gates} gates"), bytes)
    }
}
