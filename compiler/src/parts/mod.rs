//! The keyed maps that constructions are made of.

pub(crate) mod algebraic;
pub(crate) mod forms;
pub(crate) mod keyed;
pub(crate) mod matrices;
pub(crate) mod polynomial;
pub(crate) mod powers;
pub(crate) mod toeplitz;
