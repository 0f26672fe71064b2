//! One measured circuit of a sweep.

use lincirc_compiler::Method;
use serde_json::{Value, json};

pub(super) struct Point {
    pub(super) method: Method,
    pub(super) length: usize,
    pub(super) t: usize,
    pub(super) mults: u64,
    pub(super) gates: u64,
    pub(super) depth: u64,
    /// By the objective.
    pub(super) cost: u64,
    pub(super) is_estimate: bool,
    /// For a protocol that stands beside the same over F_2.
    pub(super) is_by_larger_field: bool,
}

/// What a sweep varies.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Length,
    Independence,
    Servers,
}

impl Axis {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Length => "n",
            Self::Independence => "t",
            Self::Servers => "servers n",
        }
    }

    pub(super) fn of(self, point: &Point) -> usize {
        match self {
            Self::Length | Self::Servers => point.length,
            Self::Independence => point.t,
        }
    }
}

impl Point {
    pub(super) fn to_json(&self) -> Value {
        json!({
            "method": self.method.to_string(),
            "length": self.length,
            "t": self.t,
            "mults": self.mults,
            "gates": self.gates,
            "depth": self.depth,
            "estimated": self.is_estimate,
        })
    }
}

/// The points of each method or route.
pub(super) fn series(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.chunk_by(|a, b| (a.method, a.is_by_larger_field) == (b.method, b.is_by_larger_field))
}
