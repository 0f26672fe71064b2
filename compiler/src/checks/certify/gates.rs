//! Whether a netlist computes the function of its plan.

use lincirc_formats::{Claim, ErrorKind, Netlist, Port, Result};
use lincirc_runtime::Seed;

use super::CertifyOptions;
use crate::{
    checks::{CheckOptions, Coverage, Finding, equivalent},
    ir::Graph,
    passes,
    plan::{BuildOptions, KeySource, PlanFile},
};

const CHECK: &str = "gates";

/// The circuits that a plan gives.
#[derive(Clone, Copy)]
enum Form {
    Direct,
    Dual,
    Transposed,
}

pub(super) fn compare(
    netlist: &Netlist,
    file: &PlanFile,
    options: &CertifyOptions,
) -> Result<Finding> {
    let build_options = file.options().key(key_of(netlist, file, options)?);
    let forms: &[Form] = match (file.plan().claim(), &netlist.metadata().claim) {
        (Claim::Code(_), Some(Claim::Code(claim))) if claim.message_last => &[Form::Dual],
        (Claim::Code(_), None) => &[Form::Direct, Form::Dual],
        (Claim::Luof { .. }, _) => &[Form::Direct, Form::Transposed],
        _ => &[Form::Direct],
    };
    let mut refutation = None;
    for &form in forms {
        match compare_with(netlist, &rebuild(file, &build_options, form)?, options)? {
            Some(finding) if finding.holds => return Ok(finding),
            finding => refutation = refutation.or(finding),
        }
    }
    // The first two releases left the plan in a netlist whose `x` was bound, and in any transpose.
    if refutation.is_none() && netlist.metadata().claim.is_none() {
        let cause = "this netlist claims nothing, and is only derived from its plan's circuit";
        return Err(
            ErrorKind::Unsupported.error(cause, "certify the netlist that it was made from")
        );
    }
    Ok(refutation.unwrap_or_else(|| {
        Finding::failed(
            CHECK,
            "the netlist's ports are not those of the plan's circuit",
        )
    }))
}

fn key_of(netlist: &Netlist, file: &PlanFile, options: &CertifyOptions) -> Result<KeySource> {
    if file.plan().key_width() == 0 || netlist.inputs().iter().any(Port::is_named_key) {
        return Ok(KeySource::Input);
    }
    match &options.key {
        Some(key) => Ok(KeySource::Secret(key.clone())),
        None if !netlist.metadata().holds_secret => Ok(KeySource::Seeded),
        None => Err(ErrorKind::Parameter
            .error(
                "the netlist holds a secret key, without which it cannot be built again",
                "give the key",
            )
            .concerning("key @FILE")),
    }
}

fn rebuild(file: &PlanFile, options: &BuildOptions, form: Form) -> Result<Netlist> {
    let plan = file.plan();
    match form {
        Form::Direct => plan.build(options),
        Form::Dual => Ok(plan.build_with_dual(options)?.1),
        Form::Transposed => {
            passes::transpose(&Graph::from_netlist(&plan.build(options)?)?, "x")?.to_netlist()
        }
    }
}

/// `None` if the two are not even of one shape.
fn compare_with(
    netlist: &Netlist,
    rebuilt: &Netlist,
    options: &CertifyOptions,
) -> Result<Option<Finding>> {
    if passes::have_same_gates(netlist, rebuilt)? {
        return Ok(Some(Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            "the gates are those that the plan builds",
        )));
    }
    // Whoever made the netlist must not know the samples.
    let sampling = CheckOptions {
        effort: options.effort,
        seed: Seed::from_os()?,
        key: None,
    };
    match equivalent(netlist, rebuilt, &sampling) {
        Ok(finding) => {
            let detail = format!(
                "the gates are not those that the plan builds; {}",
                finding.detail
            );
            // A witness may show what a secret key does.
            let witness = if netlist.metadata().holds_secret {
                Vec::new()
            } else {
                finding.witness
            };
            Ok(Some(Finding {
                check: CHECK.into(),
                detail,
                witness,
                ..finding
            }))
        }
        Err(error) if error.kind() == ErrorKind::Mismatch => Ok(None),
        Err(error) => Err(error),
    }
}
