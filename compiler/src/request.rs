//! What a user asks for.

use std::{fmt, str::FromStr};

use lincirc_formats::{Error, ErrorKind, Field, Result};
use ruint::aliases::U256;

/// The construction to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The cheapest of those that meet the request.
    #[default]
    Auto,
    /// Two accumulate codes, with one key element for each position or sampled pair of positions.
    Sparse,
    /// Two accumulate codes cut into blocks, with a key matrix or polynomial on each: the paper's form.
    Blocks,
    /// A full key matrix.
    Dense,
    /// A Toeplitz key matrix, by Karatsuba splitting.
    Toeplitz,
    /// A polynomial over one extension field.
    Poly,
}

impl Method {
    /// Every method but `Auto`.
    pub const CONCRETE: &[Self] = &[
        Self::Dense,
        Self::Toeplitz,
        Self::Poly,
        Self::Sparse,
        Self::Blocks,
    ];
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        [Self::Auto]
            .iter()
            .chain(Self::CONCRETE)
            .copied()
            .find(|method| method.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                Error::new(ErrorKind::Parameter, format!("`{text}` is no method"))
                    .with_remedy("choose one of auto, sparse, blocks, dense, toeplitz and poly")
            })
    }
}

/// What to make small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Gates plus ten for each multiplication, at logarithmic depth. This suits MPC.
    #[default]
    Mults,
    /// Gates, at any depth.
    Gates,
}

impl Objective {
    /// The figure that it minimizes.
    pub fn cost(self, gates: u64, mults: u64) -> u64 {
        gates.saturating_add(if self == Self::Mults {
            mults.saturating_mul(10)
        } else {
            0
        })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Mults {
            "mults"
        } else {
            "gates"
        })
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        [Self::Mults, Self::Gates]
            .into_iter()
            .find(|objective| objective.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                Error::new(
                    ErrorKind::Parameter,
                    format!("`{text}` cannot be minimized"),
                )
                .with_remedy("choose mults or gates")
            })
    }
}

/// How long a search or a check may go on. It counts steps and not time, so results are repeatable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort(pub u32);

/// 10, which is a few seconds on a large input.
impl Default for Effort {
    fn default() -> Self {
        Self(10)
    }
}

/// The kind and shape of a circuit.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// A request for a circuit. [`plan`](Self::plan) checks it and finds its parameters.
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) family: Family,
    pub(crate) t: usize,
    pub(crate) field: Field,
    pub(crate) security: u32,
    pub(crate) method: Method,
    pub(crate) objective: Objective,
    pub(crate) has_fixed_key: bool,
}

impl Request {
    /// The λ of a request or protocol that names none.
    pub const DEFAULT_SECURITY: u32 = 40;

    fn new(family: Family, t: usize) -> Self {
        Self {
            family,
            t,
            field: Field::boolean(),
            security: Self::DEFAULT_SECURITY,
            method: Method::Auto,
            objective: Objective::Mults,
            has_fixed_key: false,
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

    /// The largest `t` whose lists, of q^(t−1) words, are no longer than `list_size`.
    pub fn t_for_list_size(field: &Field, list_size: u64) -> usize {
        1 + U256::from(list_size)
            .checked_log(U256::from_limbs(field.order().limbs()))
            .unwrap_or(0)
    }

    /// Over this field, in place of F_2.
    pub fn field(self, field: &Field) -> Self {
        Self {
            field: field.clone(),
            ..self
        }
    }

    /// With a chance of failure of at most 2^−`bits`, in place of 2^−40.
    pub fn security(self, bits: u32) -> Self {
        Self {
            security: bits,
            ..self
        }
    }

    /// By this method, in place of the cheapest.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// For this objective, in place of [`Objective::Mults`].
    pub fn minimize(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }
}
