//! What a netlist says about itself: its claim, its certificate, and where it came from.

use std::{collections::BTreeMap, fmt};

use serde::{Deserialize, Serialize};

use crate::Field;

/// The name of the port that takes a family's uniform key.
pub const KEY_PORT: &str = "key";

/// Everything in a netlist but its ports and gates.
///
/// ```
/// use lincirc_formats::{Claim, Metadata};
///
/// let mut metadata = Metadata::default();
/// metadata.claim = Some(Claim::Hash { t: 4 });
/// metadata.log2_failure = Some(-40.0);
/// metadata.drop_claim();
/// assert_eq!(metadata, Metadata::default());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metadata {
    /// What the circuit is promised to be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<Claim>,
    /// The certificate: log2 of a bound on the chance that the claim is false. `None` if there is no such chance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log2_failure: Option<f64>,
    /// How it was generated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// Equal for all netlists that take the same keys.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key_family: Option<String>,
    /// For a lowered circuit, the field whose elements its wires stand for. The claim is over that field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lowered_from: Option<Field>,
    /// Whether the gates reveal a secret, such as a bound key.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub holds_secret: bool,
    /// The claims of the netlists that it was composed of. They say nothing of the whole.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<PartClaim>,
    /// The input ports that take a key, though they are not named `key`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub key_ports: BTreeMap<String, KeyPort>,
    /// The indices that a BLIF file gave the bits of a port, where writing it again would give others.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub bus_indices: BTreeMap<String, Vec<i64>>,
}

/// What one part of a composed netlist claimed.
///
/// ```
/// let part = lincirc_formats::PartClaim::new("mac", "2-wise independent hash", Some(-40.0));
/// assert_eq!(part.name, "mac");
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PartClaim {
    /// The part's name.
    pub name: String,
    /// Its claim, in words.
    pub statement: String,
    /// Its certificate.
    pub log2_failure: Option<f64>,
}

impl PartClaim {
    /// The claim of the part `name`.
    pub fn new(
        name: impl Into<String>,
        statement: impl Into<String>,
        log2_failure: Option<f64>,
    ) -> Self {
        Self {
            name: name.into(),
            statement: statement.into(),
            log2_failure,
        }
    }
}

/// Which keys a port takes.
///
/// ```
/// use lincirc_formats::Metadata;
///
/// let metadata = Metadata::default();
/// assert!(metadata.key_port("key").is_some_and(|key| key.family.is_none()));
/// assert!(metadata.key_port("x").is_none());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct KeyPort {
    /// The family of its key files.
    pub family: Option<String>,
    /// The field whose elements its bits stand for, if it was lowered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lowered_from: Option<Field>,
    /// Whether it has bits of elements modulo an odd prime in no known layout. Then no uniform key can be drawn for it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_scrambled: bool,
}

impl Metadata {
    /// Which keys the input port of this name takes, if it is one for a key.
    pub fn key_port(&self, name: &str) -> Option<KeyPort> {
        let named = || {
            name.eq_ignore_ascii_case(KEY_PORT).then(|| KeyPort {
                family: self.key_family.clone(),
                ..KeyPort::default()
            })
        };
        let key = self.key_ports.get(name).cloned().or_else(named)?;
        Some(KeyPort {
            lowered_from: self.lowered_field_of(name).cloned(),
            ..key
        })
    }

    /// The field whose elements the bits of this input port stand for, if it was lowered.
    #[doc(hidden)]
    pub fn lowered_field_of(&self, port: &str) -> Option<&Field> {
        let own = self
            .key_ports
            .get(port)
            .and_then(|key| key.lowered_from.as_ref());
        own.or(self.lowered_from.as_ref())
    }

    /// The wires for each element of the claim's field, in a circuit over `field`.
    #[doc(hidden)]
    pub fn wires_per_element(&self, field: &Field) -> usize {
        self.lowered_from
            .as_ref()
            .map_or(1, |source| source.wires_over(field))
    }

    /// Removes the claim and its certificate, as a change of the function must.
    pub fn drop_claim(&mut self) {
        self.claim = None;
        self.log2_failure = None;
    }
}

/// The method, plan and seed that generated a netlist.
///
/// ```
/// // One with no whole plan is of the first release.
/// assert_eq!(lincirc_formats::Origin::default().edition(), 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// The name of the method, such as `sparse`.
    pub method: String,
    /// The parameters of that method.
    pub plan: serde_json::Map<String, serde_json::Value>,
    /// The structure seed, unless it is secret.
    pub seed: Option<String>,
    /// The whole plan, as its own file would have it. The first release stored none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan_file: Option<serde_json::Value>,
}

impl Origin {
    /// The number of the edition that planned it.
    pub fn edition(&self) -> u64 {
        self.plan_file
            .as_ref()
            .and_then(|plan| plan["edition"].as_u64())
            .unwrap_or(1)
    }
}

/// A promise about the map from port `x` to port `y`, over a uniform `key`.
///
/// ```
/// let claim = lincirc_formats::Claim::Hash { t: 4 };
/// assert!(claim.to_string().contains("any 4 distinct inputs"));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Claim {
    /// A linear uniform-output family: up to `t` linearly independent inputs give uniform, independent outputs.
    Luof {
        /// The independence.
        t: usize,
    },
    /// A hash: `t` distinct inputs give uniform, independent outputs.
    Hash {
        /// The independence.
        t: usize,
    },
    /// The systematic encoder of a linear code.
    Code(CodeClaim),
    /// The encoder of an additive code, with no key.
    BlockCode {
        /// Symbols in a block.
        block: usize,
        /// The fewest nonzero blocks in a nonzero word.
        distance: usize,
    },
}

/// The promise of a systematic encoder.
///
/// ```
/// let mut claim = lincirc_formats::CodeClaim::default();
/// claim.distance = 7;
/// assert_eq!(claim.dual().dual_distance, 7);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeClaim {
    /// The parity symbols are a `t`-LUOF of the message.
    pub t: usize,
    /// Whether the message is the end of the word, as in the dual encoder, and not its start.
    pub message_last: bool,
    /// The minimum distance is at least this.
    pub distance: usize,
    /// The minimum distance of the dual code is at least this.
    pub dual_distance: usize,
    /// No ball of this radius holds more codewords than [`list_size`](Self::list_size), which is at most q^(t−1).
    pub list_radius: usize,
    /// The same for the dual code.
    pub dual_list_radius: usize,
    /// The most codewords in such a ball. `None` stands for q^(t−1).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub list_size: Option<u64>,
}

impl CodeClaim {
    /// The claim of the dual encoder.
    pub fn dual(&self) -> Self {
        Self {
            t: self.t,
            message_last: !self.message_last,
            distance: self.dual_distance,
            dual_distance: self.distance,
            list_radius: self.dual_list_radius,
            dual_list_radius: self.list_radius,
            list_size: self.list_size,
        }
    }
}

/// The claim in plain words.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const INDEPENDENT: &str = "give uniform, independent outputs";
        match self {
            Self::Luof { t: 1 } => {
                f.write_str("LUOF: under a uniform key, any nonzero input gives a uniform output")
            }
            Self::Luof { t } => {
                write!(
                    f,
                    "{t}-LUOF: under a uniform key, up to {t} linearly independent inputs {INDEPENDENT}"
                )
            }
            Self::Hash { t } => {
                write!(
                    f,
                    "{t}-wise independent hash: under a uniform key, any {t} distinct inputs {INDEPENDENT}"
                )
            }
            Self::Code(code) if code.distance == 0 => {
                f.write_str("systematic code, of no stated distance")
            }
            Self::Code(code) if code.dual_distance == 0 => {
                write!(
                    f,
                    "systematic code: if the key is drawn uniformly, distance ≥ {}",
                    code.distance
                )
            }
            Self::Code(code) => write!(
                f,
                "systematic code: if the key is drawn uniformly, distance ≥ {} and dual distance ≥ {}",
                code.distance, code.dual_distance
            ),
            Self::BlockCode { block, distance } => {
                write!(
                    f,
                    "additive code: any two words differ in at least {distance} blocks of {block} symbols"
                )
            }
        }
    }
}
