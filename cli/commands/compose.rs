//! `compose`.

use std::{collections::HashMap, path::Path};

use clap::Args;
use lincirc_compiler::wiring::Composition;
use lincirc_formats::{ErrorKind, Netlist, Result};

use crate::{
    arguments::{FieldOptions, assignment},
    files::{self, Destination},
    progress,
    report::Report,
};

#[derive(Args)]
#[command(mut_arg("field", |field| field.help("The field of bristol-arith files that have no sidecar of lincirc's")))]
pub struct Compose {
    /// The parts. One file may stand under several names
    #[arg(value_name = "NAME=FILE", required = true)]
    parts: Vec<String>,
    /// Drive an input by an output, or make two inputs one. A.PORT[i..j] is a slice, from i up to j and without it
    #[arg(long, value_name = "A.PORT=B.PORT", num_args = 1..)]
    connect: Vec<String>,
    /// Keep this output as one of the whole, though a part reads it
    #[arg(long, value_name = "A.PORT")]
    keep: Vec<String>,
    #[command(flatten)]
    field: FieldOptions,
    #[command(flatten)]
    destination: Destination,
}

impl Compose {
    pub fn run(self) -> Result<Report> {
        let parts: Vec<(&str, &str)> = self
            .parts
            .iter()
            .map(|part| assignment(part, "NAME=FILE"))
            .collect::<Result<_>>()?;
        let mut netlists: HashMap<&str, Netlist> = HashMap::new();
        for &(_, file) in &parts {
            if !netlists.contains_key(file) {
                netlists.insert(file, files::load(Path::new(file), self.field.given()?)?);
            }
        }

        let mut composition = Composition::default();
        for &(name, file) in &parts {
            composition.add(name, &netlists[file])?;
        }
        for connection in &self.connect {
            let connected = assignment(connection, "A.PORT=B.PORT")
                .and_then(|(first, second)| composition.connect(first, second));
            connected.map_err(|error| error.at("--connect"))?;
        }
        for output in &self.keep {
            composition
                .keep(output)
                .map_err(|error| error.at("--keep"))?;
        }
        let whole = progress::spin("composing", || composition.build())?;
        if whole.outputs().is_empty() {
            return Err(ErrorKind::Parameter.error(
                "every output is read, so the whole has none",
                "name one with --keep",
            ));
        }
        self.destination.check(whole.field(), &[])?;
        self.destination.deliver(&whole)
    }
}
