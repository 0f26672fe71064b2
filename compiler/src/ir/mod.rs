//! Circuits while they are made and rewritten: the builder, its tape, and the DAG that passes read.

mod builder;
mod check;
mod dead_gates;
mod graph;
mod progress;
mod size;
mod tape;

pub(crate) use builder::StageEnd;
pub use builder::{Builder, Signal};
pub(crate) use dead_gates::Live;
pub(crate) use graph::{BYTES_PER_GATE, MAX_GRAPH_WIRES, Use};
pub use graph::{Graph, Node};
pub use progress::Progress;
pub use size::Size;
pub(crate) use size::{Count, levels};
pub(crate) use tape::Tape;
