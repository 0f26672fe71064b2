//! From an untrusted document to a certified plan.

use lincirc_formats::{Error, ErrorKind, Outline};
use serde::Deserialize;
use serde_json::Value;

use super::{
    PlanFile, first_release,
    rejection::{Rejection, is_covered_by, shown},
};
use crate::{
    certificate::{self, Precision},
    plan::{Document, PLAN_FORMAT, Plan, Task, reported},
    request::Edition,
};

/// The plan in a netlist's or a sidecar's metadata.
pub(crate) fn open_carried(
    outline: &Outline,
    precision: Precision<'_>,
) -> Result<PlanFile, Rejection> {
    let origin = outline.metadata.origin.as_ref().ok_or_else(|| {
        Error::new(ErrorKind::Unsupported, "this netlist carries no plan")
            .with_remedy("only hashes, LUOFs and codes do, and an export keeps it in its sidecar; a claim can still be tested on the gates")
            .concerning("verify")
    })?;
    match &origin.plan_file {
        Some(json) => open_json(json, precision),
        None => open_document(first_release::document(outline, origin)?, precision),
    }
}

pub(crate) fn open_json(json: &Value, precision: Precision<'_>) -> Result<PlanFile, Rejection> {
    PLAN_FORMAT.check_header(json)?;
    // A newer edition may have members that do not parse, and that would hide the cause.
    json["edition"]
        .as_u64()
        .map(Edition::try_from)
        .transpose()?;
    let document = Document::deserialize(json).map_err(|error| PLAN_FORMAT.damaged(error))?;
    let file = open_document(document, precision)?;
    // Last, so that an edit is named by what it breaks.
    match PLAN_FORMAT.check_seal(json) {
        Ok(()) => Ok(file),
        Err(_) => Err(Rejection::Refuted {
            why: "its checksum does not match, so it was edited".into(),
            failure: Some(file.plan.failure),
        }),
    }
}

fn open_document(document: Document, precision: Precision<'_>) -> Result<PlanFile, Rejection> {
    lincirc_runtime::require_threads()?;
    let seed = document
        .seed
        .parse()
        .map_err(|error: Error| error.about("the plan's seed"))?;
    let request = document.request.edition(document.edition);
    let mut plan = Plan {
        task: Task::of(&request).map_err(|error| error.about("in the plan"))?,
        request,
        scheme: document.scheme,
        modulus: document.modulus,
        bound: document.bound,
        claim: document.claim,
        failure: 0.0,
    };
    certificate::check(&plan)?;
    plan.failure = certificate::failure(&plan, precision)?;

    let refute = |why: String| {
        Err(Rejection::Refuted {
            why,
            failure: Some(plan.failure),
        })
    };
    if !plan.meets_security() {
        return refute(format!(
            "its bound is {}, which misses its security of {} bits",
            shown(reported(plan.failure)),
            plan.request.security
        ));
    }
    if !is_covered_by(plan.log2_failure(), document.log2_failure) {
        return refute(format!(
            "its bound is {}, and it states {}",
            shown(plan.log2_failure()),
            shown(document.log2_failure)
        ));
    }
    if document.key_family != plan.family_of_keys(seed) {
        return refute("its key family is not the digest of its parameters and seed".into());
    }
    Ok(PlanFile {
        plan,
        seed,
        key: document.key,
    })
}
