//! The constructions. Each folder has one: its parameters, gates, size, premises, bound and search.
//!
//! No construction knows of editions. Whatever they differ in comes as an argument, or with the [`Task`].

pub(crate) mod base_code;
pub(crate) mod block_matrices;
pub(crate) mod block_polynomials;
pub(crate) mod chain;
mod common;
pub(crate) mod dense;
pub(crate) mod diagonal;
pub(crate) mod explicit;
pub(crate) mod forms;
pub(crate) mod fourier;
pub(crate) mod horner;
mod list;
pub(crate) mod polynomials;
pub(crate) mod sampled;
pub(crate) mod tiled_toeplitz;
pub(crate) mod toeplitz;
pub(crate) mod transform;

use lincirc_formats::Vector;
use lincirc_runtime::Seed;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) use common::*;

use crate::{
    codes::{Codes, Encoder, Spectra, steps::Step},
    ir::{Builder, Signal},
    request::Method,
};

// Each construction, with the method that users name it by. Plans store these names.
list::constructions! {
    Dense(dense::Dense): Dense,
    Toeplitz(toeplitz::Toeplitz): Toeplitz,
    TiledToeplitz(tiled_toeplitz::TiledToeplitz): Toeplitz,
    Fourier(fourier::Fourier): Toeplitz,
    Polynomial(horner::Polynomial): Poly,
    Polynomials(polynomials::Polynomials): Poly,
    Transform(transform::Transform): Transform,
    Chain(chain::Chain): Chain,
    Diagonal(diagonal::Diagonal): Sparse,
    Sampled(sampled::Sampled): Sparse,
    Forms(forms::Forms): Sparse,
    BlockMatrices(OnBlocks<block_matrices::Matrix>): Blocks,
    BlockPolynomials(OnBlocks<block_polynomials::KeyPolynomial>): Blocks,
    BlockChains(OnBlocks<block_polynomials::KeyChain>): Blocks,
    BaseCode(base_code::BaseCode): Blocks,
    Explicit(explicit::Explicit): Explicit,
}

// Each proof of a bound, with the constructions that it is for.
list::arguments! {
    Disjoint(diagonal::Disjoint): Diagonal,
    Sampled(sampled::Tangents): Sampled,
    Forms(forms::Distances): Forms,
    BlockDistances(BlockDistances): BlockMatrices | BaseCode,
    Covering(block_polynomials::Covering): BlockPolynomials | BlockChains,
}

/// Parameters by name, as reports give them.
pub(crate) type Figures = Vec<(&'static str, Value)>;

/// A keyed map from `x` to `y`. A hash's offset is no part of it: [`Scheme`] adds that.
///
/// Its other methods may assume that [`check_premises`](Self::check_premises) has passed.
pub(crate) trait Construction {
    /// Whether the proof speaks of these parameters and this task.
    fn check_premises(&self, task: &Task) -> Checked;

    fn key_elements(&self, task: &Task) -> u64;

    /// A seed must give the same function for ever, so the order of the draws never changes.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal>;

    /// Whether it has [`steps`](Self::steps), and about how many symbols they select beside its codes.
    fn selected_symbols(&self) -> Option<u64> {
        None
    }

    /// The map of [`gates`](Self::gates) under this key, on arrays.
    fn steps(&self, _task: &Task, _seed: Seed, _key: Vector) -> Vec<Step> {
        unreachable!("it selects no symbols")
    }

    /// By formula, with a key port or once a uniform key is folded in. Released editions choose by it.
    fn estimate(&self, task: &Task, folds_key: bool) -> Measures;

    /// Its main parameters, but for those of its [`codes`](Self::codes).
    fn figures(&self) -> Figures {
        Figures::new()
    }

    /// What its gates do not show of its function.
    fn traits(&self, _task: &Task) -> Figures {
        Figures::new()
    }

    /// That of the extension field that it computes in.
    fn modulus(&self, _task: &Task) -> Option<String> {
        None
    }

    fn workload(&self, _task: &Task) -> Workload {
        Workload::default()
    }

    /// Its words, if it is a base code.
    fn block_code(&self, _task: &Task) -> Option<BlockCode> {
        None
    }

    /// G1 and G2, if it stands between two codes of one length.
    fn codes(&self) -> Option<&Codes> {
        None
    }

    /// All its random codes. The last of several is transposed.
    fn encoders(&self, task: &Task) -> Vec<Encoder<'_>> {
        self.codes().map_or(Vec::new(), |codes| codes.in_use(task))
    }
}

/// The free parameters of a bound on the chance that a seed fails. A poor choice gives a weaker bound, and never a wrong one.
///
/// Each also has a method `distances`, which gives those that it rests on, in blocks where there are any.
pub(crate) trait Proof<Of>: Sized {
    /// Whether they lie where the proof allows them.
    fn check(&self, of: &Of, task: &Task) -> Checked;

    /// The logarithm of the bound.
    fn failure(&self, of: &Of, task: &Task, spectra: &mut dyn Spectra) -> f64;

    /// Some that suit the goal's budget, and about their bound.
    fn choose(of: &Of, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)>;
}
