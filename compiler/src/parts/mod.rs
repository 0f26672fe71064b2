//! The keyed maps that constructions are made of, each with its size by formula.

pub(crate) mod forms;
pub(crate) mod keyed;
pub(crate) mod matrices;
pub(crate) mod polynomial;
