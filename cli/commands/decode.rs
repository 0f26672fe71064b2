//! `decode`.

use std::ops::Range;

use clap::Args;
use lincirc_compiler::{
    Graph,
    linear::{self, Operation},
    passes,
};
use lincirc_formats::{ErrorKind, Given, Port, PortType, Result, Vector};

use super::evaluate::circuit::{Circuit, encoder, operation};
use crate::{
    arguments::count,
    files::{self, Contents, Source},
    progress,
    report::Report,
    values::{Inputs, Ports},
};

#[derive(Args)]
pub struct Decode {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    inputs: Inputs,
    /// The positions of the word that hold anything, counted from 0; I..J for those from I up to J, without J; or @FILE
    #[arg(long, value_name = "I,J…")]
    erased: Vec<String>,
}

/// An encoder's ports, with its word in the place of its message.
struct Reversed<'a> {
    circuit: &'a Circuit,
    ports: Vec<Port>,
    message: usize,
}

impl Ports for Reversed<'_> {
    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn type_of(&self, port: &Port) -> PortType {
        match *port == self.ports[self.message] {
            true => self.circuit.output_type(port),
            false => self.circuit.type_of(port),
        }
    }
}

impl<'a> Reversed<'a> {
    fn of(circuit: &'a Circuit) -> Result<Self> {
        let mut ports = circuit.ports().to_vec();
        let message = if ports.len() == 1 {
            0
        } else {
            Port::find(&ports, "x").map_err(|error| {
                error
                    .with_remedy(
                        "of several inputs, the message is the one named `x`, so rename it",
                    )
                    .concerning("rewire")
            })?
        };
        let [word] = circuit.outputs() else {
            let error = ErrorKind::Unsupported.error(
                "an encoder has one output port, for its word",
                "join the ports",
            );
            return Err(error.concerning("rewire"));
        };
        ports[message] = word.clone();
        Ok(Self {
            circuit,
            ports,
            message,
        })
    }
}

impl Decode {
    pub fn run(self) -> Result<Report> {
        let circuit = match Circuit::open(&self.source)? {
            Circuit::Arrays(file, _) if operation(&file) != Operation::Encode => {
                Circuit::Gates(Contents::Plan(file).into_netlist()?.into())
            }
            circuit => circuit,
        };
        let reversed = Reversed::of(&circuit).map_err(|error| self.source.blame(error))?;
        let port = &circuit.ports()[reversed.message..=reversed.message];
        self.inputs.check_bit_orders(&reversed.ports, port)?;
        let values = self.inputs.all(circuit.field(), &reversed)?;
        let word = &values[reversed.message];
        let erased = self
            .positions(word.len())
            .map_err(|error| error.at("--erased"))?;

        let message = match &circuit {
            Circuit::Arrays(file, _) => {
                let encoder = encoder(file, values.get(1), true)?;
                progress::spin("decoding", || encoder.decode(word, &erased))?
            }
            Circuit::Gates(netlist) => progress::spin("decoding", || {
                let fixed = |(index, value): (usize, &Vector)| {
                    (index != reversed.message).then(|| Given::from(value.clone()))
                };
                let fixed: Vec<_> = values.iter().enumerate().map(fixed).collect();
                let encoder = passes::bind_given(&Graph::from_netlist(netlist)?, &fixed)?;
                linear::decode(&encoder.to_netlist()?, word, &erased)
            })?,
        };
        let mut report = Report::default();
        report.outputs(circuit.field(), port, &[message], &self.inputs)?;
        Ok(report)
    }

    fn positions(&self, length: usize) -> Result<Vec<usize>> {
        let mut positions = Vec::new();
        for text in &self.erased {
            let text = match text.strip_prefix('@') {
                Some(path) => {
                    String::from_utf8_lossy(&files::read_all(path.as_ref())?).into_owned()
                }
                None => text.clone(),
            };
            let words = text.split(|c: char| c.is_whitespace() || ",[]\u{feff}".contains(c));
            for word in words.filter(|word| !word.is_empty()) {
                let range =
                    range(word).filter(|range| range.start <= range.end && range.end <= length);
                positions.extend(range.ok_or_else(|| {
                    let remedy = format!(
                        "give numbers from 0 to {}, or ranges such as 0..8, parted by commas",
                        length.saturating_sub(1)
                    );
                    ErrorKind::Parameter.error("one of these is no position of the word", remedy)
                })?);
            }
        }
        Ok(positions)
    }
}

fn range(word: &str) -> Option<Range<usize>> {
    match word.split_once("..") {
        Some((start, end)) => Some(count(start).ok()?..count(end).ok()?),
        None => count(word)
            .ok()
            .map(|position| position..position.saturating_add(1)),
    }
}
