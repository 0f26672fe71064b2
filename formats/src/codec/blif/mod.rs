//! BLIF, without latches: models of truth tables, which may hold each other.

mod buses;
mod cover;
mod flatten;
mod parse;
mod write;

pub(super) use parse::is_start;
pub(super) use write::write;

use crate::{Netlist, Result, text::Lines};

/// The first model, with the others flattened into it.
pub(super) fn read(lines: &mut Lines<'_>) -> Result<Netlist> {
    flatten::netlist(&parse::models(lines)?)
}
