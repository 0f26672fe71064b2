//! The ports and the metadata of a plan's circuit.

use lincirc_formats::{Claim, KEY_PORT, Metadata, Origin, Outline, Port};

use super::{BuildOptions, KeySource, Plan};
use crate::passes;

impl Plan {
    /// All of the netlist that [`build`](Self::build) makes, but its gates.
    #[doc(hidden)]
    pub fn outline(&self, options: &BuildOptions) -> Outline {
        Outline {
            field: self.task.field.clone(),
            inputs: self.input_ports(options),
            outputs: vec![Port::new("y", self.output_width())],
            metadata: self.metadata(options),
        }
    }

    pub(super) fn input_ports(&self, options: &BuildOptions) -> Vec<Port> {
        let mut ports = vec![Port::new("x", self.task.inputs)];
        if matches!(options.key, KeySource::Input) && self.key_width() > 0 {
            ports.push(Port::new(KEY_PORT, self.key_width()));
        }
        ports
    }

    pub(crate) fn output_width(&self) -> usize {
        match (self.scheme.block_code(&self.task), &self.claim) {
            (Some(code), _) => code.blocks.saturating_mul(code.block),
            (_, Claim::Code(_)) => self.task.inputs + self.task.outputs,
            _ => self.task.outputs,
        }
    }

    pub(super) fn metadata(&self, options: &BuildOptions) -> Metadata {
        let mut origin = Origin::default();
        origin.method = self.method().to_string();
        origin.plan = self.parameters();
        origin.seed = Some(options.seed.to_string());
        origin.plan_file = Some(self.document(options.seed, options.key_mode()).sealed());

        let mut metadata = Metadata::default();
        metadata.origin = Some(origin);
        metadata.claim = Some(self.claim.clone());
        metadata.log2_failure = self.log2_failure();
        metadata.key_family = self.family_of_keys(options.seed);
        match options.key {
            _ if self.key_width() == 0 => {}
            KeySource::Input => {}
            KeySource::Seeded => passes::forget_key(&mut metadata, false),
            KeySource::Secret(_) => passes::forget_key(&mut metadata, true),
            KeySource::Chosen(_) => {
                metadata.drop_claim();
                metadata.holds_secret = true;
            }
        }
        metadata
    }
}
