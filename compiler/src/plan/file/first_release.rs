//! The first release stored only a summary of each plan. This works out the rest from it.
//!
//! Nothing here is trusted: the result is certified like any other document.

use lincirc_formats::{Claim, ErrorKind, Field, Origin, Outline, Port, limits::MAX_INDEPENDENCE};
use lincirc_runtime::Seed;
use serde::Deserialize;
use serde_json::Value;

use super::rejection::{Rejection, is_covered_by};
use crate::{
    codes::{Grid, QuickSpectra, accumulate_codes},
    editions::task_of,
    plan::{
        Plan,
        document::{Document, KeyMode},
        planning::plan_by,
    },
    request::{Objective, Request},
    schemes::{Certified, Goal, OnBlocks, Scheme, Task},
};

/// The most layers that the first release gave a code.
const MAX_LAYERS: usize = 48;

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
        ErrorKind::Malformed.error(
            format!("the summary of the plan is damaged: {error}"),
            "generate the netlist again",
        )
    };
    let mut json = Value::Object(origin.plan.clone());
    let summary = Summary::deserialize(&json).map_err(damaged)?;
    if let (Some(length), Some(layers), Some(scalars)) =
        (summary.length, summary.layers, &summary.scalars)
    {
        let mut codes =
            accumulate_codes(length, layers.map(|layers| layers.min(MAX_LAYERS)), scalars);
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
    let task = task_of(&request)?;
    scheme.check(&task)?;

    // The summary does not say on which grid the bound was found.
    let fits_weights = scheme
        .codes()
        .is_some_and(|codes| codes.scalars.is_boolean() && codes.length <= Grid::MAX_WEIGHTS);
    let grids = [Some(Grid::Buckets), fits_weights.then_some(Grid::Weights)]
        .into_iter()
        .flatten();
    let plans = grids.filter_map(|grid| {
        plan_by(&request, task.clone(), |task, budget| {
            justified(&scheme, task, budget, grid).ok_or(())
        })
        .ok()
    });
    let mismatches = |plan: &Plan| {
        (
            !is_covered_by(plan.log2_failure(), outline.metadata.log2_failure),
            plan.distances() != summary.distances,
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

/// With the parameters of its bound chosen as a search would have.
fn justified(scheme: &Scheme, task: &Task, budget: f64, grid: Grid) -> Option<Certified> {
    let Some(codes) = scheme.codes() else {
        return Certified::certain(scheme.clone());
    };
    let goal = Goal {
        task,
        scalars: &codes.scalars,
        budget,
        ceiling: u64::MAX,
    };
    goal.justify(scheme.clone(), &mut QuickSpectra::usual(goal.scalars, grid))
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
    let wires_per_element = about.wires_per_element(&outline.field);
    let x = outline.inputs.iter().find(|port| port.name == "x")?.width / wires_per_element;
    let y = outline.outputs.first()?.width / wires_per_element;
    let complete = |request: Request| {
        request
            .field(field)
            .security(summary.security)
            .minimize(summary.minimize)
    };

    if let Scheme::BaseCode(OnBlocks { codes, block, .. }) = scheme {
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
        task_of(request).is_ok_and(|task| {
            Some(scheme.first_edition_family(&task, scheme.effective_seed(seed)))
                == about.key_family
        })
    };
    (1..=MAX_INDEPENDENCE)
        .flat_map(with_t)
        .map(complete)
        .find(has_family)
}
