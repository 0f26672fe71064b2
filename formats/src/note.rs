//! What a reader notices in a file.

use std::{fmt, path::PathBuf};

use crate::Field;

/// Something about a file that is no error.
///
/// ```
/// assert!(lincirc_formats::Note::OrGates(2).to_string().contains("2 OR gates"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The ports and constants came from this file, which does not have the netlist's name.
    TookInformation(PathBuf),
    /// This file has the name of the sidecar, but is in no known layout.
    PassedOver(PathBuf),
    /// Another tool's arithmetic was read over this extension field, where it may have meant a ring of integers.
    NotIntegers(Field),
    /// The file has this many OR and NOR gates. Each became an AND and two XORs.
    OrGates(u64),
    /// A BLIF file stops without `.end`.
    NoEnd,
    /// A BLIF file lists the bits of these ports from the highest index down, as Yosys does for Verilog's `[0:7]`.
    DescendingBuses(Vec<String>),
    /// A matrix begins with the row 0, 1, 2, …, which may be a heading.
    NumberedFirstRow,
    /// Every row of a matrix ends with an empty cell.
    EmptyLastColumn,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TookInformation(path) => {
                write!(f, "the ports and constants are from {}", path.display())
            }
            Self::PassedOver(path) => {
                write!(
                    f,
                    "{} is in no layout that lincirc knows, and was passed over",
                    path.display()
                )
            }
            Self::NotIntegers(field) => {
                write!(
                    f,
                    "the arithmetic is that of {}, not of the integers modulo {}",
                    field.name(),
                    field.size()
                )
            }
            Self::NoEnd => f.write_str("the file has no last `.end`; if it was cut short, this is another function"),
            Self::DescendingBuses(names) => write!(
                f,
                "the bits of `{}` are listed from the highest index down, as for Verilog's [0:7]; index 0 is on wire 0, so numbers need the highest bit first",
                names.join("`, `")
            ),
            Self::NumberedFirstRow => f.write_str("the first line counts 0, 1, … and was read as a row; if it is a heading, remove it, or put # before it"),
            Self::EmptyLastColumn => f.write_str("the last column is empty, and was left out; if it stands for zeros, write them"),
            Self::OrGates(count) => {
                let gates = if *count == 1 { "gate" } else { "gates" };
                write!(
                    f,
                    "the file has {count} OR {gates}, each counted as one AND and two XORs"
                )
            }
        }
    }
}
