//! A plan as it is stored. docs/plans.md describes the file.

use lincirc_formats::{Claim, Envelope};
use lincirc_runtime::Seed;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Plan;
use crate::{
    request::{Edition, Request},
    schemes::{Bound, Scheme},
};

pub(crate) const PLAN_FORMAT: Envelope = Envelope {
    format: "lincirc-plan",
    version: 1,
    noun: "plan",
};

/// Where the key comes from, unless whoever builds the plan says otherwise. A secret key is never stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum KeyMode {
    Input,
    Seeded,
}

/// Nothing in it is trusted until `proof` has checked it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Document {
    pub(crate) edition: Edition,
    pub(crate) request: Request,
    pub(crate) seed: String,
    pub(crate) key: KeyMode,
    pub(crate) scheme: Scheme,
    pub(crate) modulus: Option<String>,
    pub(crate) bound: Option<Bound>,
    pub(crate) claim: Claim,
    pub(crate) log2_failure: Option<f64>,
    pub(crate) key_family: Option<String>,
}

impl Document {
    /// With its format, version and checksum.
    pub(crate) fn sealed(&self) -> Value {
        let mut json = json!(self);
        drop_fractions_of_zero(&mut json);
        PLAN_FORMAT.seal(json)
    }
}

/// Many tools write 4.0 back as 4, which must not change the checksum.
fn drop_fractions_of_zero(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(drop_fractions_of_zero),
        Value::Object(members) => members.values_mut().for_each(drop_fractions_of_zero),
        Value::Number(number) if number.is_f64() => {
            if let Some(whole) = number
                .as_f64()
                .filter(|&value| f64::from(value as i32) == value)
            {
                *json = (whole as i32).into();
            }
        }
        _ => {}
    }
}

impl Plan {
    pub(crate) fn document(&self, seed: Seed, key: KeyMode) -> Document {
        Document {
            edition: self.edition(),
            // The file has the edition at its top.
            request: Request {
                edition: None,
                ..self.request.clone()
            },
            seed: seed.to_string(),
            key,
            scheme: self.scheme.clone(),
            modulus: self.modulus.clone(),
            bound: self.bound.clone(),
            claim: self.claim.clone(),
            log2_failure: self.log2_failure(),
            key_family: self.family_of_keys(seed),
        }
    }
}
