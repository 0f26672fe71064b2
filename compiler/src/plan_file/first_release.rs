//! The first release stored only a summary of each plan. This works out the rest from it.
//!
//! Nothing here is trusted: the result is certified like any other document.

use lincirc_formats::{
    Claim, Error, ErrorKind, Field, Origin, Outline, Port, limits::MAX_INDEPENDENCE,
};
use lincirc_runtime::Seed;
use serde::Deserialize;
use serde_json::Value;

use super::rejection::{Rejection, is_covered_by};
use crate::{
    certificate,
    plan::{Document, Grid, KeyMode, Plan, Scheme, Task},
    request::{Objective, Request},
    stages::accumulate_codes,
};

/// The most layers that the first release gave a code.
const MOST_LAYERS: usize = 48;

#[derive(Deserialize)]
struct Summary {
    security: u32,
    minimize: Objective,
    length: Option<usize>,
    layers: Option<[usize; 2]>,
    scalars: Option<Field>,
    #[serde(default)]
    distances: Vec<usize>,
}

pub(super) fn document(outline: &Outline, origin: &Origin) -> Result<Document, Rejection> {
    let damaged = |error: serde_json::Error| {
        Error::new(
            ErrorKind::Malformed,
            format!("the summary of the plan is damaged: {error}"),
        )
        .with_remedy("generate the netlist again")
    };
    let mut json = Value::Object(origin.plan.clone());
    let summary = Summary::deserialize(&json).map_err(damaged)?;
    if let (Some(length), Some(layers), Some(scalars)) =
        (summary.length, summary.layers, &summary.scalars)
    {
        let mut codes = accumulate_codes(
            length,
            layers.map(|layers| layers.min(MOST_LAYERS)),
            scalars,
        );
        if json["construction"] == "base-code" {
            codes.stages[1].clear();
        }
        json["codes"] = serde_json::json!(codes);
    }
    let scheme = Scheme::deserialize(&json).map_err(damaged)?;
    let seed: Seed = origin.seed.as_deref().unwrap_or_default().parse()?;

    let request = request_of(outline, &scheme, &summary, seed).ok_or_else(|| {
        Rejection::because("its ports and its key family fit no request with this plan")
    })?;
    let task = Task::of(&request)?;
    certificate::check_scheme(&scheme, &task)?;

    // The summary does not say on which grid the bound was found.
    let fits_weights = scheme
        .codes()
        .is_some_and(|codes| codes.scalars.is_boolean() && codes.length <= Grid::MOST_WEIGHTS);
    let grids = [Some(Grid::Buckets), fits_weights.then_some(Grid::Weights)]
        .into_iter()
        .flatten();
    let plans = grids.filter_map(|grid| request.plan_with(task.clone(), &scheme, grid));
    let mismatches = |plan: &Plan| {
        let distances = plan
            .bound
            .as_ref()
            .map(|bound| bound.argument.distances())
            .unwrap_or_default();
        (
            !is_covered_by(plan.log2_failure(), outline.metadata.log2_failure),
            distances != summary.distances,
        )
    };
    let plan = plans
        .min_by_key(mismatches)
        .ok_or_else(|| Rejection::because("no bound within its security is found for it"))?;

    let has_key_port = Port::roles(&outline.inputs).is_some_and(|roles| roles.key.is_some());
    let is_seeded = plan.key_width() > 0 && !has_key_port && !outline.metadata.holds_secret;
    Ok(plan.document(
        seed,
        if is_seeded {
            KeyMode::Seeded
        } else {
            KeyMode::Input
        },
    ))
}

/// A netlist may have lost its claim, and been lowered or transposed. Its key family still tells the request apart.
fn request_of(
    outline: &Outline,
    scheme: &Scheme,
    summary: &Summary,
    seed: Seed,
) -> Option<Request> {
    let about = &outline.metadata;
    let field = about.lowered_from.as_ref().unwrap_or(&outline.field);
    let wires_an_element = about.lowered_from.as_ref().map_or(1, Field::lowered_bits);
    let x = outline.inputs.iter().find(|port| port.name == "x")?.width / wires_an_element;
    let y = outline.outputs.first()?.width / wires_an_element;
    let complete = |request: Request| {
        request
            .field(field)
            .security(summary.security)
            .minimize(summary.minimize)
    };

    if let Scheme::BaseCode { codes, block } = scheme {
        // The share that was asked for is not stored, so take one that the distance meets.
        let blocks = codes.length.checked_div(*block)?;
        let share = (*summary.distances.first()? as f64 - 0.5) / blocks as f64;
        return Some(complete(Request::base_code(x, share, Some(*block))));
    }
    let with_t = |t: usize| match &about.claim {
        Some(Claim::Hash { .. }) => vec![Request::hash(x, y, t)],
        Some(Claim::Luof { .. }) => vec![Request::luof(x, y, t), Request::luof(y, x, t)],
        Some(Claim::Code(code)) => vec![Request::code(
            y,
            if code.message_last {
                y.saturating_sub(x)
            } else {
                x
            },
            t,
        )],
        _ => vec![
            Request::hash(x, y, t),
            Request::luof(x, y, t),
            Request::luof(y, x, t),
            Request::code(y, x, t),
            Request::code(y, y.saturating_sub(x), t),
        ],
    };
    let has_family = |request: &Request| {
        Task::of(request).is_ok_and(|task| {
            Some(scheme.first_edition_family(&task, scheme.effective_seed(seed)))
                == about.key_family
        })
    };
    (1..=MAX_INDEPENDENCE)
        .flat_map(with_t)
        .map(complete)
        .find(has_family)
}
