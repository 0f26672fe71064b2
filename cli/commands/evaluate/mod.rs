//! `eval`.

pub mod circuit;
mod raw;

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering},
};

use clap::Args;
use lincirc_formats::{Access, Error, Field, Netlist, Port, Result, Vector, limits};
use lincirc_runtime::Evaluator;
use serde_json::Map;

use crate::{
    files::{self, Source, Use},
    progress,
    report::{Report, warn},
    values::{self, Inputs, Ports},
};
use circuit::Circuit;

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    inputs: Inputs,
    /// Evaluate each row of this table, whose header names the ports that --input does not give
    #[arg(long, value_name = "CSV")]
    batch: Option<PathBuf>,
    /// Write the table of outputs here, and not to standard output
    #[arg(short, long, value_name = "FILE", requires = "batch")]
    output: Option<PathBuf>,
    /// Write an output as raw bytes, for the owner alone to read; or with - to standard output. A file of --input-bytes may then hold many records, and each gives one here
    #[arg(long, value_name = "NAME=FILE", num_args = 1.., conflicts_with = "batch")]
    output_bytes: Vec<String>,
    /// Do not print the outputs as well
    #[arg(short, long, requires = "output_bytes")]
    quiet: bool,
}

impl Report {
    /// Adds the values of the output ports, in the bit orders that `inputs` has.
    pub fn outputs(
        &mut self,
        field: &Field,
        ports: &[Port],
        values: &[Vector],
        inputs: &Inputs,
    ) -> Result<()> {
        let mut shown = Vec::new();
        for (port, value) in ports.iter().zip(values) {
            let kind = inputs.ordered(field, port)?;
            self.row(port.name.escape_debug().to_string(), kind.show(value));
            shown.push((port.name.clone(), kind, value.clone()));
        }
        let field = field.clone();
        self.key_if_asked("outputs", move || {
            let member = |(name, kind, value): &(String, _, _)| {
                (name.clone(), values::to_json(&field, kind, value))
            };
            shown.iter().map(member).collect::<Map<_, _>>().into()
        });
        Ok(())
    }
}

impl Eval {
    pub fn run(self) -> Result<Report> {
        if let Some(table) = &self.batch {
            let netlist = self.source.load()?;
            self.inputs
                .check_bit_orders(netlist.inputs(), netlist.outputs())?;
            return self.run_batch(&netlist, table);
        }
        let circuit = Circuit::open(&self.source)?;
        self.inputs
            .check_bit_orders(circuit.ports(), circuit.outputs())?;
        if !self.output_bytes.is_empty() {
            return self.run_raw(&circuit);
        }
        let outputs = circuit.evaluate(&self.inputs.all(circuit.field(), &circuit)?)?;
        let mut report = Report::default();
        report.outputs(circuit.field(), circuit.outputs(), &outputs, &self.inputs)?;
        Ok(report)
    }

    fn run_batch(&self, netlist: &Netlist, table: &Path) -> Result<Report> {
        let given = self.inputs.given(netlist)?;
        let fixed: Vec<Option<Vector>> =
            given.into_iter().map(|given| Some(given?.value)).collect();
        limits::check_memory("this batch", 17 * netlist.wire_count() as u64)?;
        let evaluator = Evaluator::new(netlist);
        let done = AtomicU64::new(0);
        let mut report = Report::default();
        let output = self.output.as_deref().unwrap_or("-".as_ref());
        // What a key gives may be a tag, or another key.
        let about = netlist.metadata();
        let is_keyed = about.holds_secret
            || netlist
                .inputs()
                .iter()
                .any(|port| about.key_port(&port.name).is_some());
        let access = if is_keyed {
            Access::Secret
        } else {
            Access::Public
        };
        // The table is opened only once the output is.
        files::guard::note_input(table, Use::Data);
        files::write(output, access, &mut report, |sink| {
            let mut sink = Watched {
                sink,
                failure: None,
            };
            let size = table
                .metadata()
                .ok()
                .map(|about| about.len())
                .filter(|&size| size > 0);
            let mut work = || {
                files::read(table, |source| {
                    evaluator.stream_table(Counted(source, &done), &mut sink, &fixed, |port| {
                        self.inputs.bit_order(port)
                    })
                })
            };
            // A bar would garble a table that goes to the same terminal.
            let result = if files::is_stream(output) {
                work()
            } else {
                progress::track("evaluating", size, || done.load(Ordering::Relaxed), work)
            };
            let layout = result.map_err(|error| sink.failure.map_or(error, Error::from))?;
            layout.doubt().inspect(|doubt| warn(doubt));
            layout.ignored_columns().iter().for_each(|name| {
                warn(format_args!(
                    "the column `{name}` is no port, and was passed over"
                ))
            });
            Ok(())
        })?;
        Ok(report)
    }
}

/// Counts the bytes that are read, for the progress bar.
struct Counted<'a>(&'a mut dyn Read, &'a AtomicU64);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|&read| _ = self.1.fetch_add(read as u64, Ordering::Relaxed))
    }
}

/// Remembers a failure to write, so that it is not blamed on the table that is being read.
struct Watched<'a> {
    sink: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.sink.write_all(bytes).and_then(|()| self.sink.flush());
        result
            .map(|()| bytes.len())
            .map_err(|error| self.failure.insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
