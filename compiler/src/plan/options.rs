//! The choices that are left once there is a plan.

use lincirc_formats::Vector;
use lincirc_runtime::Seed;

use super::document::KeyMode;
use crate::ir::Progress;

/// Where a circuit's key comes from.
///
/// ```
/// use lincirc_compiler::{BuildOptions, KeySource, Request};
///
/// let plan = Request::hash(8, 8, 2).plan()?;
/// let one_member = plan.build(&BuildOptions::default().key(KeySource::Seeded))?;
/// assert_eq!(one_member.inputs().len(), 1);
/// assert!(one_member.statement().is_none());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum KeySource {
    /// The port `key`: a universal circuit.
    #[default]
    Input,
    /// The structure seed. The key is then public.
    Seeded,
    /// This value, which the caller has drawn uniformly. The netlist is then marked as holding a secret.
    Secret(Vector),
    /// As [`Secret`](Self::Secret), for a value that need not be uniform. Even a code then makes no claim.
    Chosen(Vector),
}

/// How to build a plan.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request};
///
/// let plan = Request::luof(300, 300, 1).plan()?;
/// let with_seed = |seed: u64| plan.build(&BuildOptions::default().seed(seed));
/// assert_eq!(with_seed(1)?, with_seed(1)?);
/// assert_ne!(with_seed(1)?, with_seed(2)?);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The seed of the structure, 0 by default. The certificate is over a seed that no adversary has picked.
    pub seed: Seed,
    /// Where the key comes from.
    pub key: KeySource,
    /// Counts the gates as they are built.
    pub progress: Progress,
}

impl BuildOptions {
    /// With this structure seed.
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        self.seed = seed.into();
        self
    }

    /// With the key from here.
    pub fn key(self, key: KeySource) -> Self {
        Self { key, ..self }
    }

    /// What a stored plan says of the key.
    pub(crate) fn key_mode(&self) -> KeyMode {
        match self.key {
            KeySource::Seeded => KeyMode::Seeded,
            _ => KeyMode::Input,
        }
    }
}
