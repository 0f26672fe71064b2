//! Plans, builds, optimizes and checks linear-size circuits with bounded independence.
//!
//! Data runs one way: a [`Request`] becomes a [`Plan`], which builds a [`Graph`]; [`passes`] rewrite
//! graphs; and the result is a [`Netlist`](lincirc_formats::Netlist).
//!
//! ```
//! use lincirc_compiler::{BuildOptions, Request};
//! use lincirc_runtime::Stats;
//!
//! let plan = Request::hash(256, 128, 4).security(40).plan()?;
//! assert_eq!(plan.log2_failure(), Some(-40.2));
//! let netlist = plan.build(&BuildOptions::default())?;
//! assert_eq!(Stats::of(&netlist).degree[0], Some(2));
//! # Ok::<(), lincirc_formats::Error>(())
//! ```

mod algebra;
mod bounds;
pub mod checks;
mod constructions;
mod graph;
mod linear;
pub mod passes;
mod plan;
pub mod protocols;
mod request;
mod size;

pub use constructions::{BuildOptions, KeySource, matrix_circuit};
pub use graph::{Builder, Graph, Progress, Signal};
pub use plan::Plan;
pub use request::{Effort, Method, Objective, Request};
pub use size::Size;
