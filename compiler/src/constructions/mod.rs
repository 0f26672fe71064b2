//! From a plan to a netlist.

mod assemble;
mod fits;
mod label;
mod options;
mod schemes;

pub use options::{BuildOptions, KeySource};
