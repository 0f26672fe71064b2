//! Plays the parties of a protocol, together or apart, and counts what it costs.

mod apart;
mod cost;
mod local;
mod together;

pub use apart::{Ignored, Player, Turn};
pub use cost::{Cost, RoleCost};
pub use local::draw;
pub use together::{Outcome, Party, Seen, run};
