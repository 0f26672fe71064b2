//! From an untrusted document to a certified plan.

use lincirc_formats::{Error, ErrorKind, Outline};
use serde::Deserialize;
use serde_json::Value;

use super::{
    PlanFile, first_release,
    rejection::{Rejection, is_covered_by, shown},
};
use crate::{
    editions,
    ir::Progress,
    plan::{PLAN_FORMAT, Plan, document::Document, proof, reported},
    request::Edition,
};

/// The plan in a netlist's or a sidecar's metadata. With `exact`, the exact recursion gives its bound, and reports there.
pub(crate) fn open_carried(
    outline: &Outline,
    exact: Option<&Progress>,
) -> Result<PlanFile, Rejection> {
    let origin = outline.metadata.origin.as_ref().ok_or_else(|| {
        ErrorKind::Unsupported.error("this netlist carries no plan", "only hashes, LUOFs and codes do, and an export keeps it in its sidecar; a claim can still be tested on the gates")
            .concerning("verify")
    })?;
    match &origin.plan_file {
        Some(json) => open_json(json, exact),
        None => open_document(first_release::document(outline, origin)?, exact),
    }
}

pub(crate) fn open_json(json: &Value, exact: Option<&Progress>) -> Result<PlanFile, Rejection> {
    PLAN_FORMAT.check_header(json)?;
    // A newer edition may have members that do not parse, and that would hide the cause.
    json["edition"]
        .as_u64()
        .map(Edition::try_from)
        .transpose()?;
    let document = Document::deserialize(json).map_err(|error| PLAN_FORMAT.damaged(error))?;
    let file = open_document(document, exact)?;
    // Last, so that an edit is named by what it breaks.
    match PLAN_FORMAT.check_seal(json) {
        Ok(()) => Ok(file),
        Err(_) => Err(Rejection::Refuted {
            why: "its checksum does not match, so it was edited".into(),
            failure: Some(file.plan.failure),
        }),
    }
}

fn open_document(document: Document, exact: Option<&Progress>) -> Result<PlanFile, Rejection> {
    lincirc_runtime::require_threads()?;
    let seed = document
        .seed
        .parse()
        .map_err(|error: Error| error.about("the plan's seed"))?;
    let request = document.request.edition(document.edition);
    let mut plan = Plan {
        task: editions::task_of(&request).map_err(|error| error.about("in the plan"))?,
        request,
        scheme: document.scheme,
        modulus: document.modulus,
        bound: document.bound,
        claim: document.claim,
        failure: 0.0,
    };
    proof::check(&plan)?;
    plan.failure = proof::failure(&plan, exact)?;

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
