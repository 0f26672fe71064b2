//! Joins netlists, and changes their ports. Neither changes a gate, and both take linear time.

mod assembly;
mod compose;
mod keys;
mod rewire;
mod slice;

pub use compose::Composition;
pub use rewire::Rewiring;
