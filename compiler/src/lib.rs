//! Plans, builds, optimizes and checks linear-size circuits with bounded independence.
//!
//! Data runs one way: a [`Request`] becomes a [`Plan`], which can be stored as a [`PlanFile`] and builds a [`Graph`]; [`passes`] rewrite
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
mod certificate;
mod certify;
pub mod checks;
mod constructions;
mod cost;
mod graph;
mod linear;
mod matrix;
mod memo;
mod parts;
pub mod passes;
mod plan;
mod plan_file;
mod planner;
mod progress;
pub mod protocols;
mod request;
mod size;
mod stages;
pub mod wiring;

/// The release of petgraph that [`Graph::dag`] is a graph of.
pub use petgraph;

pub use certify::{Certificate, CertifyOptions};
pub use constructions::{BuildOptions, KeySource};
pub use graph::{Builder, Graph, Node, Signal};
pub use matrix::matrix_circuit;
pub use plan::Plan;
pub use plan_file::PlanFile;
pub use progress::Progress;
pub use request::{Edition, Effort, Method, Objective, Request};
pub use size::Size;
