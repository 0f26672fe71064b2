//! Linear algebra, and short programs for linear maps.

mod echelon;
mod paar;
mod plateau;
mod shorten;
mod windows;

pub(crate) use echelon::Echelon;
pub(crate) use paar::{Row, SharedSums, multiply};
pub(crate) use shorten::shorten_by_steps;
pub(crate) use windows::{best_window, four_russians};
