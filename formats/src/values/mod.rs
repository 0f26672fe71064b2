//! Port values as text: on the command line, and in value, key, batch and matrix files.

mod batch;
mod cells;
mod element;
mod key;
mod key_file;
mod list;
mod matrix;
mod port_type;
mod rows;
mod table;

pub use batch::{BatchLayout, BatchReader, BatchRows};
pub use key::Key;
pub use matrix::Matrix;
pub use port_type::{BitOrder, Given, OtherFamilies, PortType};
