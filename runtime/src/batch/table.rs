//! Streams a table of inputs into a table of outputs, in bounded memory.

use std::io::{Read, Write};

use lincirc_formats::{
    BatchLayout, BatchReader, BatchRows, BitOrder, ErrorKind, Port, PortType, Result, Vector,
};
use rayon::prelude::*;

use super::{Evaluator, width::max_lanes};
use crate::{evaluate::check_inputs, require_threads};

/// A task takes rows until their values fill this, which stays in the second-level cache.
const TASK_BYTES: usize = 256 << 10;
/// But it takes a full pass of rows unless their values or text pass this.
const MAX_TASK_BYTES: usize = 16 << 20;
/// Fewer if they are large.
const TASKS_PER_THREAD: usize = 4;
/// A round's values, and the text of this round, the last and the next.
const COPIES_IN_FLIGHT: usize = 4;

impl Evaluator<'_> {
    /// Evaluates each row of the CSV table `source`, and writes a table of the outputs to `sink`.
    ///
    /// `fixed` has an entry for each input port: the value that all rows share, or `None` if the
    /// table has a column for it. Returns the names of the columns that are no ports.
    pub fn evaluate_table(
        &self,
        source: impl Read,
        sink: impl Write,
        fixed: &[Option<Vector>],
        order: BitOrder,
    ) -> Result<Vec<String>> {
        self.evaluate_table_by_port(source, sink, fixed, |_| order)
    }

    /// Like [`evaluate_table`](Self::evaluate_table), with a bit order for each port.
    pub fn evaluate_table_by_port(
        &self,
        source: impl Read,
        sink: impl Write,
        fixed: &[Option<Vector>],
        order: impl Fn(&Port) -> BitOrder,
    ) -> Result<Vec<String>> {
        let layout = self.stream_table(source, sink, fixed, order)?;
        Ok(layout.ignored_columns().to_vec())
    }

    /// The same, with all that the reader noticed.
    #[doc(hidden)]
    pub fn stream_table(
        &self,
        source: impl Read,
        mut sink: impl Write,
        fixed: &[Option<Vector>],
        order: impl Fn(&Port) -> BitOrder,
    ) -> Result<BatchLayout> {
        let netlist = self.netlist;
        let zeros = |port: &Port| Vector::zeros(netlist.field(), port.width);
        let shared: Vec<Vector> = netlist
            .inputs()
            .iter()
            .zip(fixed)
            .map(|(port, value)| value.clone().unwrap_or_else(|| zeros(port)))
            .collect();
        check_inputs(netlist, &shared, 1)?;
        let (columns, others): (Vec<usize>, Vec<usize>) = (0..shared.len())
            .partition(|&port| fixed[port].is_none() && netlist.inputs()[port].width > 0);
        if columns.is_empty() {
            return Err(ErrorKind::Parameter
                .error(
                    "every input has a fixed value, so the table has nothing to give",
                    "give no other value to the ports that have a column",
                )
                .concerning("input"));
        }
        let typed = |port: &Port| PortType::of(netlist, port).with_bit_order(order(port));
        let column = |&port: &usize| {
            let port = &netlist.inputs()[port];
            Ok((
                port.clone(),
                PortType::of(netlist, port).reading_in_order(order(port))?,
            ))
        };
        let inputs = columns.iter().map(column);
        let given: Vec<Port> = others
            .iter()
            .map(|&port| netlist.inputs()[port].clone())
            .filter(|port| port.width > 0)
            .collect();
        let (mut reader, layout) =
            BatchReader::new(source, inputs.collect::<Result<_>>()?, &given)?;
        let output_types: Vec<PortType> =
            netlist.outputs().iter().map(typed).collect::<Result<_>>()?;

        let row_width = columns
            .iter()
            .map(|&port| shared[port].len())
            .sum::<usize>()
            + netlist.output_wires().len();
        let row_bytes = (row_width * self.element_bits()).div_ceil(8);
        let rows_per_task = (TASK_BYTES / row_bytes)
            .clamp(1, 4096)
            .next_multiple_of(max_lanes(netlist.field()))
            .min(MAX_TASK_BYTES.div_ceil(row_bytes));
        require_threads()?;
        let threads = rayon::current_num_threads();
        let task_bytes = rows_per_task * row_bytes;
        let tasks_per_round = threads * (MAX_TASK_BYTES / task_bytes).clamp(1, TASKS_PER_THREAD);
        let lanes = self.lanes(
            rows_per_task * threads,
            (COPIES_IN_FLIGHT * tasks_per_round * task_bytes) as u64,
        )?;
        let task = |rows: &BatchRows| -> Result<Vec<u8>> {
            let (count, values) = layout.parse(rows)?;
            let mut inputs: Vec<&Vector> = shared.iter().collect();
            columns
                .iter()
                .zip(&values)
                .for_each(|(&port, value)| inputs[port] = value);
            Ok(BatchLayout::show(
                &output_types,
                count,
                &self.evaluate_rows(&inputs, 0..count, lanes),
            ))
        };

        // While the pool works on one round of tasks, this thread writes the last and reads the next.
        let mut header = Some(BatchLayout::header(netlist.outputs()).into_bytes());
        let (mut current, mut finished): (Vec<BatchRows>, Vec<Result<Vec<u8>>>) =
            Default::default();
        loop {
            let mut results = Vec::new();
            let had_work = !current.is_empty();
            current = rayon::in_place_scope(|scope| {
                scope.spawn(|_| results = current.par_iter().map(task).collect());
                for text in finished.drain(..) {
                    let text = text?;
                    header
                        .take()
                        .iter()
                        .chain([&text])
                        .try_for_each(|bytes| sink.write_all(bytes))?;
                }
                let tasks =
                    std::iter::repeat_with(|| reader.next_rows(rows_per_task, MAX_TASK_BYTES));
                let more = |rows: &Result<BatchRows>| !rows.as_ref().is_ok_and(BatchRows::is_empty);
                tasks
                    .take_while(more)
                    .take(tasks_per_round)
                    .collect::<Result<_>>()
            })?;
            finished = results;
            if current.is_empty() && !had_work {
                sink.write_all(&header.unwrap_or_default())?;
                sink.flush()?;
                return Ok(layout);
            }
        }
    }
}
