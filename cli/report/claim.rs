//! The report on a claim: its bound, its figures and its origin.

use lincirc_compiler::Plan;
use lincirc_formats::{Claim, CodeClaim, Field, KEY_PORT, Origin, Outline, Statement};
use serde_json::{Value, json};

use super::{Report, listed};

impl Report {
    /// What the best codes reach, beside this one.
    pub fn limits_of_codes(&mut self, plan: &Plan) {
        if let Some([distance, dual_distance]) = plan.gilbert_varshamov() {
            self.row(
                "GV bound",
                format!("distance {distance}, dual distance {dual_distance}"),
            );
            self.key("gv_distance", distance);
            self.key("gv_dual_distance", dual_distance);
        }
        if let Some([gap, dual_gap]) = plan.capacity_gaps() {
            self.row(
                "capacity gap",
                format!("{gap:.4} of rate, at the radius of list decoding (dual {dual_gap:.4})"),
            );
            self.key("capacity_gap", gap);
            self.key("dual_capacity_gap", dual_gap);
        }
    }

    pub fn statement(&mut self, statement: &Statement<'_>) {
        self.row("claim", statement);
        self.key("claim", statement.claim_json());
        self.key("statement", statement.to_string());
        if let Some(condition) = statement.condition() {
            self.key("condition", condition);
        }
    }

    pub fn claim(&mut self, outline: &Outline) {
        let about = &outline.metadata;
        if let Some((claim, statement)) = about.claim.as_ref().zip(outline.statement()) {
            self.statement(&statement);
            let over = match claim {
                Claim::Code(_) => "the seed and the key",
                _ => "the seed",
            };
            self.failure(about.log2_failure, over);
            self.guarantees(claim, outline);
        } else if about.origin.is_some() {
            self.row(
                "claim",
                "none: this circuit is derived from a family, and nothing is proved of it",
            );
            self.key("log2_failure", Value::Null);
        }
        if !about.parts.is_empty() {
            self.row(
                "claim",
                "none: what follows held of its parts, and nothing is proved of the whole",
            );
            for part in &about.parts {
                let failure = part
                    .log2_failure
                    .map(|bound| format!("; failure ≤ 2^{bound}"));
                let text = part.statement.clone() + &failure.unwrap_or_default();
                self.row(format!("  part {}", part.name), text);
            }
            self.key("parts", json!(about.parts));
        }
        if let Some(field) = &about.lowered_from {
            let name = field.name();
            let wires = field.wires_over(&outline.field);
            let unit = if outline.field.is_boolean() {
                "bits"
            } else {
                "coefficients"
            };
            self.row(
                "lowered from",
                format!("{name}, at {wires} {unit} an element; any claim is over that field"),
            );
            self.key("lowered_from", field.to_string());
            if outline.field.is_boolean() && !field.is_binary() {
                self.row("", format!("inputs must be reduced, and `{KEY_PORT}` uniform elements, not uniform bits: use `lincirc keygen`"));
            }
        }
        if about.holds_secret {
            self.row("secret", "this netlist holds a secret, such as a bound key");
        }
        self.key("holds_secret", about.holds_secret);
        if let Some(origin) = &about.origin {
            match &origin.seed {
                Some(seed) => self.row("method", format!("{}, seed {seed}", origin.method)),
                None => self.row("method", &origin.method),
            }
            self.row("plan", listed(&origin.plan));
            self.edition(origin.edition());
            self.key("method", origin.method.as_str());
            self.key("plan", origin.plan.clone());
            self.key("seed", origin.seed.clone());
        }
    }

    fn guarantees(&mut self, claim: &Claim, outline: &Outline) {
        let field = outline
            .metadata
            .lowered_from
            .as_ref()
            .unwrap_or(&outline.field);
        match claim {
            Claim::Hash { .. } => self.hidden_traits(outline, field),
            Claim::Code(code) => self.code(code, field),
            &Claim::BlockCode { block, distance } => {
                let wires = field.wires_over(&outline.field);
                let blocks = outline.outputs.iter().map(|port| port.width).sum::<usize>()
                    / block.saturating_mul(wires).max(1);
                let relative = distance as f64 / blocks.max(1) as f64;
                self.row(
                    "distance",
                    format!(
                        "≥ {distance} of {blocks} blocks ({:.4})",
                        (relative * 1e4).floor() / 1e4
                    ),
                );
                [("distance", distance), ("block", block), ("blocks", blocks)]
                    .into_iter()
                    .for_each(|(key, count)| self.key(key, count));
                self.key("relative_distance", relative);
            }
            _ => {}
        }
    }

    /// What the gates do not show of a hash.
    fn hidden_traits(&mut self, outline: &Outline, field: &Field) {
        let Some(Origin { plan, .. }) = &outline.metadata.origin else {
            return;
        };
        // Lowering to another field changes the degree.
        let true_degree = plan.get("true_degree").filter(|_| field == &outline.field);
        if let Some(degree) = true_degree.and_then(Value::as_u64) {
            self.row(
                "true degree",
                format!("≤ {degree} in x, though the gates may show more"),
            );
            self.key("true_degree", degree);
        }
        let is_paired = plan.get("paired") == Some(&true.into());
        let is_affine = !is_paired && plan.get("affine_in_key") != Some(&false.into());
        if !is_affine {
            self.row(
                "key",
                "the hash is not affine in its key, so a fixed key leaves products",
            );
        }
        self.key("affine_in_key", is_affine);
    }

    fn code(&mut self, code: &CodeClaim, field: &Field) {
        let exponent = code.t.saturating_sub(1);
        let power = match field.order().to_u64() {
            _ if exponent == 0 => Some(1),
            order => order.and_then(|order| order.checked_pow(exponent.try_into().ok()?)),
        };
        let size = code.list_size.or(power);
        let shown = match size {
            Some(size) => size.to_string(),
            None if exponent == 1 => field.size(),
            None => format!("({})^{exponent}", field.size()),
        };
        self.row(
            "list decoding",
            format!(
                "radius {} (dual {}) with lists of at most {shown}",
                code.list_radius, code.dual_list_radius
            ),
        );
        self.key("list_size", size.map_or(Value::from(shown), Value::from));
        self.key("t", code.t);
        self.key("distance", code.distance);
        self.key("dual_distance", code.dual_distance);
        self.key("list_radius", code.list_radius);
        self.key("dual_list_radius", code.dual_list_radius);
    }
}
