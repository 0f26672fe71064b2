//! Whether all that a netlist says of itself follows from its plan.

use lincirc_formats::{Claim, Outline, Port};

use crate::{
    checks::{Coverage, Finding},
    plan::{PlanFile, is_covered_by, shown},
};

const CHECK: &str = "labels";

pub(super) fn compare(outline: &Outline, file: &PlanFile) -> Finding {
    match fault(outline, file) {
        Some(why) => Finding::failed(CHECK, why),
        None if outline.metadata.claim.is_none() => Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            "the netlist claims nothing: the bound is that of the family which it comes from",
        ),
        None => Finding::passed(
            CHECK,
            Coverage::Exhaustive,
            "the netlist's claim, bound and key family are those of its plan",
        ),
    }
}

fn fault(outline: &Outline, file: &PlanFile) -> Option<String> {
    let plan = file.plan();
    let seed = file.options().seed;
    let about = &outline.metadata;
    let origin = about.origin.as_ref()?;
    if *about.lowered_from.as_ref().unwrap_or(&outline.field) != plan.task.field {
        return Some("the netlist is over another field than its plan".into());
    }
    if origin.seed != Some(seed.to_string())
        || origin.method != plan.method().to_string()
        || origin.plan != plan.parameters()
    {
        return Some("the netlist's seed, method or parameters are not those of its plan".into());
    }
    if about.key_family != plan.family_of_keys(seed) {
        return Some("the netlist's key family is not that of its plan".into());
    }

    let claim = about.claim.as_ref()?;
    let is_dual = matches!(plan.claim(), Claim::Code(code) if *claim == Claim::Code(code.dual()));
    if claim != plan.claim() && !is_dual {
        return Some(format!(
            "the netlist claims other than its plan, whose claim is: {}",
            plan.claim()
        ));
    }
    if !is_covered_by(plan.log2_failure(), about.log2_failure) {
        return Some(format!(
            "the bound is {}, and the netlist states {}",
            shown(plan.log2_failure()),
            shown(about.log2_failure)
        ));
    }
    let has_key_port = Port::roles(&outline.inputs).is_some_and(|roles| roles.key.is_some());
    if matches!(claim, Claim::Hash { .. } | Claim::Luof { .. }) && !has_key_port {
        return Some(
            "the netlist has no key port, and one member of a family is not uniform".into(),
        );
    }
    (!has_ports_of(outline, file, is_dual))
        .then(|| "the netlist's ports are not those of its claim".into())
}

fn has_ports_of(outline: &Outline, file: &PlanFile, is_dual: bool) -> bool {
    let plan = file.plan();
    let wires_per_element = outline.metadata.wires_per_element(&outline.field);
    let Some((roles, [output])) =
        Port::roles(&outline.inputs).zip(<&[Port; 1]>::try_from(&outline.outputs[..]).ok())
    else {
        return false;
    };
    let message = if is_dual {
        plan.task.outputs
    } else {
        plan.task.inputs
    };
    let [x, y] = [message, plan.output_width()].map(|width| width * wires_per_element);
    let widths = [outline.inputs[roles.x].width, output.width];
    let is_transposed = matches!(plan.claim(), Claim::Luof { .. }) && widths == [y, x];
    let key_fits = roles.key.is_none_or(|key| {
        outline.inputs[key].width == plan.key_width().saturating_mul(wires_per_element)
    });
    (widths == [x, y] || is_transposed) && key_fits
}
