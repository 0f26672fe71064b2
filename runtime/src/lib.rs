//! Evaluates and measures netlists, draws keys, and plays protocols.
//!
//! ```
//! use lincirc_formats::{Netlist, Vector};
//! use lincirc_runtime::{Evaluator, Stats, evaluate};
//!
//! let square: Netlist = "lincirc netlist 1\nfield 7\ninput x 1\nw0 = mul x[0] x[0]\noutput y 1 w0\nend".parse()?;
//! let vector = |elements: &[u64]| Vector::new(square.field(), elements.iter().copied());
//! assert_eq!(Stats::of(&square).mults, 1);
//! assert_eq!(evaluate(&square, &[vector(&[3])?])?, [vector(&[2])?]);
//! assert_eq!(Evaluator::new(&square).evaluate_batch(3, &[vector(&[1, 2, 3])?])?, [vector(&[1, 4, 2])?]);
//! # Ok::<(), lincirc_formats::Error>(())
//! ```
//!
//! Without its default features, `random` and `protocol`, it is only the evaluator and the measures.
//!
//! Nothing here runs in constant time: it is for checking and measuring circuits.

mod batch;
mod cancellation;
mod evaluate;
mod kernel;
#[cfg(feature = "random")]
mod keygen;
mod program;
#[cfg(feature = "protocol")]
pub mod protocol;
#[cfg(feature = "random")]
mod random;
mod stats;
mod threads;

pub use batch::Evaluator;
#[doc(hidden)]
pub use batch::transpose_bits;
pub use cancellation::Cancellation;
#[doc(hidden)]
pub use cancellation::stop_if_cancelled;
pub use evaluate::evaluate;
pub use kernel::InstructionSet;
#[cfg(feature = "random")]
#[doc(hidden)]
pub use keygen::draw_key;
#[cfg(feature = "random")]
pub use random::{Entropy, Randomness, Seed};
#[doc(hidden)]
pub use stats::Measurable;
pub use stats::Stats;
#[doc(hidden)]
pub use threads::require_threads;
