//! What a user asks for.

mod check;
mod edition;
mod method;
mod objective;
mod parameters;

use lincirc_formats::Field;
use ruint::aliases::U256;
use serde::{Deserialize, Serialize};

pub(crate) use check::MAX_BLOCK;
pub use edition::Edition;
pub use method::Method;
pub use objective::{Effort, Objective};
pub(crate) use parameters::{bad_parameter, check_count};

/// The kind and shape of a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "family", rename_all = "kebab-case")]
pub(crate) enum Family {
    Luof {
        inputs: usize,
        outputs: usize,
    },
    Hash {
        inputs: usize,
        outputs: usize,
    },
    Code {
        length: usize,
        dimension: usize,
    },
    BaseCode {
        dimension: usize,
        distance: f64,
        block: Option<usize>,
    },
}

/// Which circuit will be built from a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Purpose {
    /// The one with a key port.
    Universal,
    /// One with a key from the seed. Edition 1 plans it like the universal one.
    Seeded,
    /// The public code of a protocol, whose key is fixed in every edition.
    #[serde(skip_deserializing)]
    Protocol,
}

/// A request for a circuit. [`plan`](Self::plan) checks it and finds its parameters.
///
/// ```
/// use lincirc_compiler::{Edition, Objective, Request};
///
/// let request = Request::hash(6, 4, 3).field(&"65537".parse()?).minimize(Objective::Gates);
/// let plan = request.edition(Edition::Second).plan()?;
/// assert!(plan.claim().to_string().starts_with("3-wise independent hash"));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    #[serde(flatten)]
    pub(crate) family: Family,
    pub(crate) t: usize,
    pub(crate) field: Field,
    pub(crate) security: u32,
    pub(crate) method: Method,
    #[serde(rename = "minimize")]
    pub(crate) objective: Objective,
    pub(crate) purpose: Purpose,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) any_degree: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) max_depth: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) list_size: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) radius: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) edition: Option<Edition>,
}

impl Request {
    /// The λ of a request or protocol that names none.
    pub const DEFAULT_SECURITY: u32 = 40;

    pub(crate) fn new(family: Family, t: usize) -> Self {
        Self {
            family,
            t,
            field: Field::boolean(),
            security: Self::DEFAULT_SECURITY,
            method: Method::Auto,
            objective: Objective::Mults,
            purpose: Purpose::Universal,
            any_degree: false,
            max_depth: None,
            list_size: None,
            radius: None,
            edition: None,
        }
    }

    /// A `t`-LUOF: up to `t` linearly independent inputs give uniform, independent outputs.
    pub fn luof(inputs: usize, outputs: usize, t: usize) -> Self {
        Self::new(Family::Luof { inputs, outputs }, t)
    }

    /// A `t`-wise independent hash.
    pub fn hash(inputs: usize, outputs: usize, t: usize) -> Self {
        Self::new(Family::Hash { inputs, outputs }, t)
    }

    /// A systematic code and its dual, whose parity symbols are a `t`-LUOF of the message.
    pub fn code(length: usize, dimension: usize, t: usize) -> Self {
        Self::new(Family::Code { length, dimension }, t)
    }

    /// The additive code in which at least a share `distance` of the blocks of a nonzero word are nonzero.
    ///
    /// Without a `block`, it takes the shortest at which a random code keeps half of the best possible rate.
    pub fn base_code(dimension: usize, distance: f64, block: Option<usize>) -> Self {
        Self::new(
            Family::BaseCode {
                dimension,
                distance,
                block,
            },
            1,
        )
    }

    /// The largest `t` whose lists, of q^(t−1) words, are no longer than `list_size`. Edition 1 chooses so.
    pub fn t_for_list_size(field: &Field, list_size: u64) -> usize {
        1 + U256::from(list_size)
            .checked_log(U256::from_limbs(field.order().limbs()))
            .unwrap_or(0)
    }

    /// Over this field, in place of F_2.
    pub fn field(mut self, field: &Field) -> Self {
        self.field = field.clone();
        self
    }

    /// With a chance of failure of at most 2^−`bits`, in place of 2^−40.
    pub fn security(mut self, bits: u32) -> Self {
        self.security = bits;
        self
    }

    /// By this method, in place of the cheapest.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// For this objective, in place of [`Objective::Mults`].
    pub fn minimize(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// In this edition, in place of the first.
    pub fn edition(mut self, edition: Edition) -> Self {
        self.edition = Some(edition);
        self
    }

    /// For the circuit with a key from the seed. From edition 2 on, only the gates that are left then count.
    pub fn for_seeded_key(mut self) -> Self {
        self.purpose = Purpose::Seeded;
        self
    }

    /// Lets a hash exceed the optimal degree in x, and not be affine in its key, for fewer multiplications. Edition 1 lacks this.
    pub fn any_degree(mut self) -> Self {
        self.any_degree = true;
        self
    }

    /// With at most this many gates on any path. Edition 1 lacks this.
    pub fn max_depth(mut self, depth: u64) -> Self {
        self.max_depth = Some(depth);
        self
    }

    /// For a code, lists of at most this many words, at the best radius. The planner then chooses t.
    pub fn list_size(mut self, words: u64) -> Self {
        self.list_size = Some(words);
        self
    }

    /// For a code, the shortest lists at this radius, or with a [list size](Self::list_size) the least t.
    ///
    /// The planner then chooses t. Edition 1 lacks this.
    pub fn radius(mut self, symbols: usize) -> Self {
        self.radius = Some(symbols);
        self
    }

    pub(crate) fn has_lists(&self) -> bool {
        self.list_size.is_some() || self.radius.is_some()
    }

    /// The edition that plans it: the one that was named, or else the first that has all of its options.
    pub fn chosen_edition(&self) -> Edition {
        self.edition.unwrap_or(self.first_able_edition())
    }

    /// The first edition that has all of its options.
    pub fn first_able_edition(&self) -> Edition {
        if matches!(
            self.method,
            Method::Transform | Method::Chain | Method::Explicit
        ) {
            Edition::Third
        } else if self.any_degree
            || self.max_depth.is_some()
            || self.radius.is_some()
            || matches!(self.objective, Objective::Weighted(_))
        {
            Edition::Second
        } else {
            Edition::First
        }
    }
}
