//! Finite fields, the flat netlist, port values, and every file that lincirc reads or writes.
//!
//! ```
//! use lincirc_formats::{Format, Netlist};
//!
//! let half_adder: Netlist = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n".parse()?;
//! let mut verilog = Vec::new();
//! half_adder.write(&mut verilog, &Format::Verilog.into())?;
//! assert!(verilog.ends_with(b"endmodule\n"));
//! # Ok::<(), lincirc_formats::Error>(())
//! ```

mod codec;
mod envelope;
mod error;
mod field;
mod files;
mod flat;
mod gate;
mod inert;
pub mod limits;
#[doc(hidden)]
pub mod memory;
mod metadata;
mod netlist;
mod note;
mod outline;
mod packed;
pub mod protocol;
mod statement;
mod text;
mod values;
mod vector;

#[doc(hidden)]
pub use codec::{FileCounts, Opened, SieveInputs, write_circom_input, write_mp_spdz_input};
pub use codec::{Format, Loaded, ReadOptions, WriteOptions};
#[doc(hidden)]
pub use envelope::{Envelope, digest};
pub use error::{Error, ErrorKind, Result};
#[doc(hidden)]
pub use field::{Arithmetic, Specialized};
pub use field::{Element, Field};
pub use files::{Abandoned, Access, Transaction};
#[doc(hidden)]
pub use files::{Replaces, Sink, Target, create_private_folder, write_private_copy};
#[doc(hidden)]
pub use flat::{Flat, Op};
pub use gate::{Gate, Wire};
#[doc(hidden)]
pub use inert::{inert, inert_json};
pub use metadata::{Claim, CodeClaim, KEY_PORT, KeyPort, Metadata, Origin, PartClaim};
pub use netlist::{Netlist, Port};
#[doc(hidden)]
pub use netlist::{PortIndex, Roles};
pub use note::Note;
#[doc(hidden)]
pub use outline::Outline;
pub use statement::Statement;
#[doc(hidden)]
pub use values::OtherFamilies;
pub use values::{
    BatchLayout, BatchReader, BatchRows, BitOrder, Given, Key, Matrix, MatrixFormat, PortType,
};
pub use vector::Vector;
