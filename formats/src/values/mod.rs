//! Port values: on the command line, in value, key, batch and matrix files, and as raw bytes.

mod batch;
mod bytes;
mod cells;
mod doubts;
mod element;
mod key;
mod key_file;
mod list;
mod matrix;
mod matrix_file;
mod matrix_market;
mod npy;
mod port_type;
mod printed;
mod rows;
mod table;

pub use batch::{BatchLayout, BatchReader, BatchRows};
pub use key::Key;
pub use matrix::Matrix;
pub use matrix_file::MatrixFormat;
pub use port_type::{BitOrder, Given, OtherFamilies, PortType};
