//! What the passes on Boolean circuits share: a graph of ANDs and XORs, and the searches on it.

mod convert;
mod decompose;
pub(super) mod flattening;
mod network;
pub(super) mod rewriting;
pub(crate) mod sat;
pub(crate) mod sweeping;
pub(crate) mod xag;
