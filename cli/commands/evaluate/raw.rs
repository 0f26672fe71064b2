//! `eval --output-bytes`: one record, or a stream of them in bounded memory.

use std::{
    path::Path,
    sync::atomic::{AtomicU64, Ordering},
};

use lincirc_formats::{ErrorKind, PortIndex, PortType, Result, Vector};

use super::{Eval, circuit::Circuit};
use crate::{
    files::{self, Sinks},
    progress,
    report::{Report, grouped},
    values::{self, Input, Ports, Records},
};

/// A round takes records until their values fill this.
const ROUND_BYTES: usize = 16 << 20;

/// The outputs that are written, in the order of their sinks.
struct RawOutputs {
    ports: Vec<(usize, PortType)>,
    sinks: Sinks,
}

impl RawOutputs {
    fn write(&mut self, outputs: &[Vector]) -> Result<()> {
        for (sink, (port, kind)) in self.ports.iter().enumerate() {
            self.sinks.write(sink, &kind.to_bytes(&outputs[*port]))?;
        }
        Ok(())
    }
}

/// The values of all input ports, some of which come from files with several records.
struct Columns {
    values: Vec<Vector>,
    streams: Vec<(usize, Records)>,
}

impl Columns {
    /// Reads up to `most` records of each stream, and returns how many each had.
    fn advance(&mut self, most: usize) -> Result<usize> {
        let mut agreed = None;
        for (port, records) in &mut self.streams {
            let (rows, values) = records.next(most)?;
            if *agreed.get_or_insert(rows) != rows {
                let cause = "the files have different numbers of records";
                let error = ErrorKind::Mismatch.error(cause, "give each the same number, or one");
                return Err(records.blame(error));
            }
            self.values[*port] = values;
        }
        Ok(agreed.unwrap_or(0))
    }
}

impl Eval {
    pub(super) fn run_raw(&self, circuit: &Circuit) -> Result<Report> {
        let targets = self
            .raw_targets(circuit)
            .map_err(|error| error.at("--output-bytes"))?;
        let columns = self.columns(circuit)?;
        let paths: Vec<&Path> = targets.iter().map(|&(_, path)| path).collect();
        let typed =
            |&(port, _): &(usize, &Path)| (port, circuit.output_type(&circuit.outputs()[port]));
        let mut raw = RawOutputs {
            ports: targets.iter().map(typed).collect(),
            sinks: Sinks::open(&paths)?,
        };

        let mut report = Report::default();
        if columns.streams.is_empty() {
            let outputs = circuit.evaluate(&columns.values)?;
            raw.write(&outputs)?;
            if !self.quiet {
                report.outputs(circuit.field(), circuit.outputs(), &outputs, &self.inputs)?;
            }
            report.key("records", 1);
        } else {
            let done = AtomicU64::new(0);
            let total = columns.streams[0].1.total();
            let work = || stream(circuit, columns, &mut raw, &done);
            // A bar would garble bytes that go to the same terminal.
            if paths.iter().any(|path| files::is_stream(path)) {
                work()?;
            } else {
                progress::track("evaluating", total, || done.load(Ordering::Relaxed), work)?;
            }
            let records = done.into_inner();
            report.row("records", grouped(records));
            report.key("records", records);
        }
        raw.sinks.commit(&mut report)?;
        Ok(report)
    }

    /// The output ports to write, and where.
    fn raw_targets(&self, circuit: &Circuit) -> Result<Vec<(usize, &Path)>> {
        let by_name = PortIndex::of(circuit.outputs());
        let mut targets = Vec::new();
        for assignment in &self.output_bytes {
            let (port, path) = values::assigned(assignment, circuit.outputs(), &by_name)?;
            targets.push((port, Path::new(path)));
        }
        Ok(targets)
    }

    fn columns(&self, circuit: &Circuit) -> Result<Columns> {
        let ports = circuit.ports();
        let inputs = self.inputs.open(circuit)?;
        let mut columns = Columns {
            values: vec![Vector::zeros(circuit.field(), 0); ports.len()],
            streams: Vec::new(),
        };
        for (index, (port, input)) in ports.iter().zip(inputs).enumerate() {
            match input {
                Some(Input::Value(given)) => columns.values[index] = given.value,
                Some(Input::Records(records)) => columns.streams.push((index, records)),
                None if port.width == 0 => {}
                None => return Err(values::missing(port)),
            }
        }
        Ok(columns)
    }
}

fn stream(
    circuit: &Circuit,
    mut columns: Columns,
    raw: &mut RawOutputs,
    done: &AtomicU64,
) -> Result<()> {
    let streamed: Vec<usize> = columns.streams.iter().map(|&(port, _)| port).collect();
    let ports = streamed
        .iter()
        .map(|&port| &circuit.ports()[port])
        .chain(circuit.outputs());
    let row_width = ports.map(|port| port.width).sum();
    let row_bytes = 8 * Vector::zeros(circuit.field(), row_width).words().len();
    let rows_per_round = ROUND_BYTES.div_ceil(row_bytes).next_power_of_two();
    circuit.in_batches(&columns.values.clone(), &streamed, |evaluate| {
        loop {
            let rows = columns.advance(rows_per_round)?;
            if rows == 0 {
                return Ok(());
            }
            raw.write(&evaluate(rows, &columns.values)?)?;
            done.fetch_add(rows as u64, Ordering::Relaxed);
        }
    })
}
