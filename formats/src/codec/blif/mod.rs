//! BLIF, without latches: models of truth tables, which may hold each other.

mod buses;
mod cells;
mod cover;
mod flatten;
mod names;
mod parse;
mod write;

pub(super) use parse::is_start;
pub(super) use write::write;

use crate::{Error, Loaded, Note, Result, text::Lines};

/// The name of the model in the files that we write.
const OWN_MODEL: &str = "circuit";

/// The top model, with the others flattened into it.
pub(super) fn read(lines: &mut Lines<'_>) -> Result<Loaded> {
    let (mut models, is_ended) = parse::models(lines)?;
    let last = models.last();
    let looks_whole =
        last.is_some_and(|model| model.name != OWN_MODEL && !model.outputs.is_empty());
    cells::define(&mut models)?;
    let loaded = flatten::netlist(&models);
    // Some public files lack `.end`. But a file that is cut inside a table is another function.
    match loaded {
        _ if is_ended => loaded,
        Ok(mut loaded) if looks_whole => {
            loaded.notes.push(Note::NoEnd);
            Ok(loaded)
        }
        _ => Err(Error::cut("before `.end`").on_line(lines.number())),
    }
}
