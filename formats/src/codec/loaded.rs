//! What a reader finds in a file.

use serde_json::Value;

use crate::{Error, Netlist, Note, Result};

/// A netlist, and what its reader noticed in the file.
///
/// ```
/// use lincirc_formats::{Loaded, Note, ReadOptions};
///
/// let file = "1 3\n2 1 1\n1 1\n\n2 1 0 1 2 OR\n";
/// let loaded = Loaded::read(file.as_bytes(), &ReadOptions::default())?;
/// assert_eq!(loaded.netlist.gates().len(), 3);
/// assert_eq!(loaded.notes, [Note::OrGates(1)]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The netlist.
    pub netlist: Netlist,
    /// What a user should know about how it was read.
    pub notes: Vec<Note>,
}

impl From<Netlist> for Loaded {
    fn from(netlist: Netlist) -> Self {
        Self {
            netlist,
            notes: Vec::new(),
        }
    }
}

/// The contents of a file that was given where a circuit is wanted.
#[derive(Clone, Debug)]
pub enum Opened {
    /// A netlist.
    Netlist(Box<Loaded>),
    /// A JSON object, such as a plan or a sidecar.
    Json(Value),
}

impl Opened {
    /// The netlist, if it is one.
    pub fn into_netlist(self) -> Result<Loaded> {
        let json = match self {
            Self::Netlist(loaded) => return Ok(*loaded),
            Self::Json(json) => json,
        };
        Err(match json["format"].as_str() {
            Some("lincirc-plan") => Error::malformed("this is a plan, and not a netlist")
                .with_remedy("build it first")
                .concerning("build"),
            Some("lincirc-sidecar") => Error::malformed("this is a sidecar, and not a netlist")
                .with_remedy("name the file that it stands beside"),
            _ => not_a_netlist(""),
        })
    }
}

/// The error for a file that begins so, if another tool can convert it.
pub(super) fn convertible(first_line: &str) -> Option<Error> {
    let line = first_line.to_ascii_lowercase();
    let begins = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let (format, command) = if begins(&["module", "`", "(*", "/*"]) {
        (
            "Verilog",
            "yosys -p 'read_verilog FILE; synth -flatten; write_blif c.blif'",
        )
    } else if begins(&["aag ", "aig "]) {
        ("AIGER", "yosys -p 'read_aiger FILE; write_blif c.blif'")
    } else if begins(&["input(", "input (", "output(", "output ("]) {
        (
            "the .bench format",
            "abc -c 'read_bench FILE; write_blif c.blif'",
        )
    } else if begins(&["inorder", "outorder"]) {
        (
            "the .eqn format",
            "abc -c 'read_eqn FILE; write_blif c.blif'",
        )
    } else {
        return None;
    };
    let cause = format!("this is {format}, and not a netlist that lincirc reads");
    Some(Error::malformed(cause).with_remedy(format!("convert it to BLIF, with `{command}`")))
}

pub(super) fn not_a_netlist(doubt: &str) -> Error {
    Error::malformed(format!("this is not a netlist that lincirc reads{doubt}")).with_remedy(
        "it reads .lnc, .lncb, Bristol Fashion, the old Bristol Format, bristol-arith and BLIF",
    )
}
