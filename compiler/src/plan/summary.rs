//! A plan's main parameters, as reports and netlists give them.

use serde_json::{Map, Value, json};

use super::{Plan, Scheme, layers};

impl Scheme {
    /// In the order in which edition 1's key families hash them.
    pub(crate) fn summary(&self) -> Vec<(&'static str, Value)> {
        let mut summary = vec![("construction", json!(self)["construction"].take())];
        if let Some(codes) = self.codes() {
            summary.push(("length", json!(codes.length)));
            summary.push(("layers", json!(codes.stages.each_ref().map(layers))));
            summary.push(("scalars", json!(codes.scalars)));
        }
        match self {
            Self::Dense | Self::Toeplitz | Self::Diagonal { .. } => {}
            Self::Polynomial { degree } => summary.push(("degree", json!(degree))),
            Self::Sampled { pairs, triples, .. } => {
                summary.extend([("pairs", json!(pairs)), ("triples", json!(triples))])
            }
            Self::BlockMatrices { block, .. }
            | Self::BlockPolynomials { block, .. }
            | Self::BaseCode { block, .. } => {
                summary.push(("block", json!(block)));
            }
        }
        summary
    }
}

impl Plan {
    /// Its main parameters by name. docs/plans.md explains them.
    pub fn parameters(&self) -> Map<String, Value> {
        let mut summary = self.scheme.summary();
        summary.push(("security", json!(self.request.security)));
        summary.push(("minimize", json!(self.task.objective.to_string())));
        if let Some(bound) = &self.bound {
            summary.push(("distances", json!(bound.argument.distances())));
        }
        summary
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect()
    }
}
