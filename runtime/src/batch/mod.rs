//! Repeated evaluation: a netlist is compiled once, and then runs many rows at a time on all cores.

mod lanes;
mod schedule;
mod table;
mod width;

use std::{ops::Range, sync::Mutex};

use lincirc_formats::{ErrorKind, Netlist, Result, Vector};
use rayon::prelude::*;

use lanes::Rows;
pub use lanes::transpose_bits;

use crate::{InstructionSet, evaluate::check_inputs, program::Program, require_threads};

/// Larger netlists wait for memory, whatever their order.
const MAX_SCHEDULED_WIRES: usize = 1 << 20;
/// With several parts for each, the other threads make up for one that starts late…
const MAX_PARTS_PER_THREAD: usize = 8;
/// …and this many passes repay the setting up of a part.
const PASSES_PER_PART: usize = 8;

/// A netlist that is compiled for many evaluations.
///
/// Batches run on the current [`rayon`] pool.
///
/// ```
/// use lincirc_formats::{Netlist, Vector};
///
/// let half_adder: Netlist = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n".parse()?;
/// let columns = [0b1010, 0b1100].map(|bits| Vector::from_bits(4, vec![bits]));
/// let sums = lincirc_runtime::Evaluator::new(&half_adder).evaluate_batch(4, &columns)?;
/// assert_eq!(sums[0].words(), [0b10_01_01_00]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Evaluator<'a> {
    netlist: &'a Netlist,
    /// A Boolean netlist of moderate size, in a better order.
    scheduled: Option<Netlist>,
    program: Program,
    instruction_set: InstructionSet,
    /// The slots of finished Boolean batches. Fresh pages would cost as much as a pass over them.
    spare_memory: Mutex<Vec<Vec<u64>>>,
}

impl<'a> Evaluator<'a> {
    /// Compiles a netlist for the best instruction set of this processor.
    pub fn new(netlist: &'a Netlist) -> Self {
        let instruction_set = InstructionSet::best();
        let is_worthwhile =
            netlist.field().is_boolean() && netlist.wire_count() <= MAX_SCHEDULED_WIRES;
        let scheduled = is_worthwhile
            .then(|| schedule::schedule(netlist).ok())
            .flatten();
        let program = Program::new(scheduled.as_ref().unwrap_or(netlist));
        Self {
            netlist,
            scheduled,
            program,
            instruction_set,
            spare_memory: Mutex::default(),
        }
    }

    /// The same evaluator on another instruction set, which this processor must have.
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Result<Self> {
        if !instruction_set.is_available() {
            return Err(ErrorKind::Unsupported.error(
                format!("this processor lacks {instruction_set}"),
                "choose one of `InstructionSet::available()`",
            ));
        }
        Ok(Self {
            instruction_set,
            ..self
        })
    }

    /// Evaluates once, like [`evaluate`](crate::evaluate).
    pub fn evaluate(&self, inputs: &[Vector]) -> Result<Vec<Vector>> {
        // One bit a wire fits in the cache without reuse, and stores in order are twice as fast as scattered ones.
        if self.netlist.field().is_boolean() {
            crate::evaluate(self.scheduled.as_ref().unwrap_or(self.netlist), inputs)
        } else {
            self.evaluate_batch(1, inputs)
        }
    }

    /// Evaluates `rows` times.
    ///
    /// Each input is the values of its port in all rows, end to end, or else one value that all rows
    /// share. Each output is the values of its port, end to end.
    pub fn evaluate_batch(&self, rows: usize, inputs: &[Vector]) -> Result<Vec<Vector>> {
        self.evaluate_borrowed(rows, &inputs.iter().collect::<Vec<_>>())
    }

    /// The same, for inputs that do not lie side by side.
    #[doc(hidden)]
    pub fn evaluate_borrowed(&self, rows: usize, inputs: &[&Vector]) -> Result<Vec<Vector>> {
        check_inputs(self.netlist, inputs, rows)?;
        let output_bits = self.netlist.output_wires().len() as u64 * self.element_bits() as u64;
        require_threads()?;
        let lanes = self.lanes(rows, output_bits.saturating_mul(rows as u64) / 4)?;
        let threads = rayon::current_num_threads();
        let parts_per_thread =
            (rows / threads / lanes / PASSES_PER_PART).clamp(1, MAX_PARTS_PER_THREAD);
        let share = rows
            .div_ceil(threads * parts_per_thread)
            .next_multiple_of(lanes);
        if share >= rows {
            return Ok(self.evaluate_rows(inputs, 0..rows, lanes));
        }
        let part = |index: usize| {
            self.evaluate_rows(inputs, index * share..rows.min((index + 1) * share), lanes)
        };
        let parts: Vec<Vec<Vector>> = (0..rows.div_ceil(share))
            .into_par_iter()
            .map(part)
            .collect();
        let whole = |port: usize| {
            Vector::concat(self.netlist.field(), parts.iter().map(|part| &part[port]))
        };
        Ok((0..self.netlist.outputs().len()).map(whole).collect())
    }

    /// For this many rows at a time, beside `other_bytes`.
    fn lanes(&self, rows: usize, other_bytes: u64) -> Result<usize> {
        width::lanes(
            self.netlist.field(),
            self.program.slots(),
            rows,
            other_bytes,
        )
    }

    fn evaluate_rows(&self, inputs: &[&Vector], range: Range<usize>, lanes: usize) -> Vec<Vector> {
        Rows {
            evaluator: self,
            inputs,
            range,
            lanes,
        }
        .evaluate()
    }

    /// The bits that a [`Vector`] spends on an element.
    fn element_bits(&self) -> usize {
        let field = self.netlist.field();
        if field.is_boolean() {
            1
        } else {
            field.bits().next_multiple_of(64)
        }
    }
}
