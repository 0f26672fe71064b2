//! The digest that ties a key to the function that it was drawn for.

use lincirc_runtime::Seed;
use serde_json::json;

use super::Plan;
use crate::{
    request::{Edition, Purpose},
    schemes::{Scheme, Task},
};

fn digest(text: &str) -> String {
    lincirc_formats::digest(text.as_bytes())
}

impl Scheme {
    /// The family as the first release wrote it.
    ///
    /// It names a code by its length and layers, and a modulus by its degree, which in edition 1 fix the rest.
    pub(crate) fn first_edition_family(&self, task: &Task, seed: Seed) -> String {
        let Task {
            field,
            inputs,
            outputs,
            t,
            is_hash,
            ..
        } = task;
        let members: Vec<String> = self
            .summary()
            .iter()
            .map(|(name, value)| format!("\"{name}\":{value}"))
            .collect();
        digest(&format!(
            "{field} {inputs} {outputs} {t} {is_hash} {{{}}} {seed}",
            members.join(",")
        ))
    }

    /// `seed`, unless the function does not depend on it.
    pub(crate) fn effective_seed(&self, seed: Seed) -> Seed {
        if self.has_structure() {
            seed
        } else {
            Seed::default()
        }
    }
}

impl Plan {
    /// A digest of all that decides what a key means, and for a protocol's code also the key.
    pub(crate) fn key_family(&self, seed: Seed) -> String {
        let task = &self.task;
        let seed = match self.request.purpose {
            Purpose::Protocol => seed,
            _ => self.scheme.effective_seed(seed),
        };
        if self.edition() == Edition::First {
            return self.scheme.first_edition_family(task, seed);
        }
        let mut fields = json!({
            "edition": self.edition(),
            "field": task.field,
            "inputs": task.inputs,
            "outputs": task.outputs,
            "t": task.t,
            "is_hash": task.is_hash,
            "scheme": self.scheme,
            "modulus": self.modulus,
            "seed": seed.to_string(),
        });
        // The chain on a block follows from the request, and not from the scheme.
        for (name, value) in self.scheme.traits(task) {
            fields[name] = value;
        }
        // A recipe decides only the gates, unless the key has an element for each form. It is then called `products`.
        if let Some(scheme) = fields["scheme"].as_object_mut() {
            scheme.remove("recipe");
        }
        fields.sort_all_objects();
        digest(&fields.to_string())
    }

    /// The family, if the plan has a key.
    pub(crate) fn family_of_keys(&self, seed: Seed) -> Option<String> {
        (self.key_width() > 0).then(|| self.key_family(seed))
    }
}
