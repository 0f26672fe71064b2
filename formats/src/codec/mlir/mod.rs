//! MLIR for HEIR: one function on secret arguments.

mod boolean;
mod prime;

use std::io::Write;

use super::{Sink, WriteOptions, names::Names, write_banner};
use crate::{Netlist, Result};

pub(super) fn write(
    netlist: &Netlist,
    sink: &mut Sink<'_>,
    options: &WriteOptions,
) -> Result<Names> {
    let names = Names::new(netlist);
    write_banner(netlist, sink, "//")?;
    if netlist.field().is_boolean() {
        boolean::write(netlist, sink, &names, options.tensors)?;
    } else {
        prime::write(netlist, sink, &names)?;
    }
    Ok(names)
}

/// A dot may stand in a value's name, and never stands in an identifier.
fn element(port: &str, _width: usize, index: usize) -> String {
    format!("{port}.{index}")
}

/// `arguments` are names with their types.
fn begin(
    sink: &mut Sink<'_>,
    arguments: impl Iterator<Item = (String, String)>,
    result_types: &[String],
) -> Result<()> {
    let arguments: Vec<_> = arguments
        .map(|(name, kind)| format!("\n    %{name}: {kind} {{secret.secret}}"))
        .collect();
    Ok(writeln!(
        sink,
        "func.func @circuit({}) -> ({}) {{",
        arguments.join(","),
        result_types.join(", ")
    )?)
}

fn end(sink: &mut Sink<'_>, results: &[String], types: &[String]) -> Result<()> {
    write!(sink, "  return")?;
    if !results.is_empty() {
        write!(sink, " %{} : {}", results.join(", %"), types.join(", "))?;
    }
    Ok(writeln!(sink, "\n}}")?)
}
