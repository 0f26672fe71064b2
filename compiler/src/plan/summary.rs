//! A plan's main parameters, as reports and netlists give them.

use serde_json::{Map, Value, json};

use super::{Code, Plan, Scheme, layers};
use crate::request::Objective;

/// The block and the distance of each outer code, if there are any.
fn outer_codes(codes: &[Code]) -> Option<(&'static str, Value)> {
    let outer = |code: &Code| {
        let parameters = &code.first()?.parameters;
        Some([*parameters.get("block")?, *parameters.get("distance")?])
    };
    let all: Vec<_> = codes.iter().map(outer).collect();
    all.iter()
        .any(Option::is_some)
        .then(|| ("outer", json!(all)))
}

impl Scheme {
    /// In the order in which edition 1's key families hash them.
    pub(crate) fn summary(&self) -> Vec<(&'static str, Value)> {
        let mut summary = vec![("construction", json!(self)["construction"].take())];
        if let Some(codes) = self.codes() {
            summary.push(("length", json!(codes.length)));
            summary.push(("layers", json!(codes.stages.each_ref().map(layers))));
            summary.push(("scalars", json!(codes.scalars)));
            summary.extend(outer_codes(&codes.stages));
        }
        match self {
            Self::Dense | Self::Toeplitz | Self::Fourier | Self::Diagonal { .. } => {}
            Self::TiledToeplitz { recipe, .. } => {
                summary.push(("products", json!(recipe.algorithms)))
            }
            Self::Polynomials {
                degree,
                narrow,
                recipe,
            } => summary.extend([
                ("degree", json!(degree)),
                ("narrow", json!(narrow)),
                ("products", json!(recipe.algorithms)),
            ]),
            Self::Forms(forms) => {
                let all_products = || forms.levels.iter().chain([&forms.terms]);
                summary.extend(outer_codes(&forms.codes));
                summary.extend([
                    ("layers", forms.codes.iter().map(layers).collect()),
                    (
                        "features",
                        forms.levels.iter().map(|level| level.count).collect(),
                    ),
                    ("terms", json!(forms.terms.count)),
                    (
                        "widths",
                        all_products()
                            .map(|products| json!(products.widths))
                            .collect(),
                    ),
                    ("paired", json!(forms.paired)),
                ]);
            }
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
        if let Objective::Weighted(weight) = self.task.objective {
            summary.push(("mult_cost", json!(weight)));
        }
        if let Some(bound) = &self.bound {
            summary.push(("distances", json!(bound.argument.distances())));
        }
        summary
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect()
    }
}
