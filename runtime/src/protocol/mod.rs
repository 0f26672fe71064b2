//! Plays the parties of a protocol, in one process or each on its own, and counts what it costs.

mod cost;
mod distributed;
mod in_process;
mod local;

pub use cost::{Cost, RoleCost};
pub use distributed::{Ignored, Player, Turn};
pub use in_process::{Outcome, Party, Seen, run};
pub use local::draw;
