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
pub mod checks;
mod codes;
mod editions;
mod ir;
pub mod linear;
pub mod passes;
mod plan;
pub mod protocols;
mod request;
mod schemes;
pub mod wiring;

/// The release of petgraph that [`Graph::dag`] is a graph of.
pub use petgraph;

pub use checks::certify::{Certificate, CertifyOptions};
pub use ir::{Builder, Graph, Node, Progress, Signal, Size};
pub use passes::matrix::matrix_circuit;
pub use plan::{BuildOptions, Choice, Explanation, KeySource, Plan, PlanFile, Stage};
pub use request::{Edition, Effort, Method, Objective, Request};
