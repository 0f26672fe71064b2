//! Where a netlist or a plan comes from.

use std::path::{Path, PathBuf};

use clap::Args;
use lincirc_compiler::PlanFile;
use lincirc_formats::{Error, Field, Loaded, Netlist, Note, Opened, ReadOptions, Result};

use super::{Use, blame, check_not_a_value, guard, is_stdin, open_as};
use crate::{arguments::FieldOptions, progress, report::warn};

/// What may be given where a circuit is wanted.
pub enum Contents {
    Netlist(Box<Loaded>),
    Plan(Box<PlanFile>),
}

impl Contents {
    /// A plan is built.
    pub fn into_netlist(self) -> Result<Netlist> {
        match self {
            Self::Netlist(loaded) => Ok(loaded.netlist),
            Self::Plan(file) => {
                let options = file.options();
                progress::follow("building", &options.progress, || {
                    file.plan().build(&options)
                })
            }
        }
    }
}

/// Opens a file, and warns of whatever may change its meaning.
fn open(path: &Path, field: Option<Field>) -> Result<Opened> {
    let mut options = ReadOptions::default();
    options.field = field;
    check_not_a_value(path)?;
    let opened = progress::spin("reading", || {
        if is_stdin(path) {
            Opened::read(open_as(path, Use::Circuit)?, &options).map_err(|error| blame(path, error))
        } else {
            guard::note_input(path, Use::Circuit);
            Opened::load(path, &options)
        }
    })?;
    if let Opened::Netlist(loaded) = &opened {
        for note in &loaded.notes {
            match note {
                Note::OrGates(_) => {}
                Note::DescendingBuses(_) => warn(format_args!("{note} (--bit-order msb)")),
                _ => warn(note),
            }
        }
    }
    Ok(opened)
}

fn contents(path: &Path, field: Option<Field>) -> Result<Contents> {
    let contents = match open(path, field)? {
        Opened::Json(json) if PlanFile::is_plan(&json) => {
            PlanFile::from_json(&json).map(|file| Contents::Plan(file.into()))
        }
        opened => opened
            .into_netlist()
            .map(|loaded| Contents::Netlist(loaded.into())),
    };
    contents.map_err(|error| blame(path, error))
}

/// The netlist at `path`, or that of the plan there.
pub fn load(path: &Path, field: Option<Field>) -> Result<Netlist> {
    contents(path, field)?.into_netlist()
}

/// A netlist to read.
#[derive(Args)]
#[command(mut_arg("field", |field| field.help("The field of a bristol-arith file that has no sidecar of lincirc's")))]
pub struct Source {
    /// A netlist in any readable format, or a plan; - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    field: FieldOptions,
}

impl Source {
    pub fn open(&self) -> Result<Opened> {
        open(&self.file, self.field.given()?)
    }

    pub fn contents(&self) -> Result<Contents> {
        contents(&self.file, self.field.given()?)
    }

    pub fn load(&self) -> Result<Netlist> {
        self.load_other(&self.file)
    }

    pub fn load_other(&self, path: &Path) -> Result<Netlist> {
        load(path, self.field.given()?)
    }

    /// Places an error in the file.
    pub fn blame(&self, error: Error) -> Error {
        blame(&self.file, error)
    }
}
