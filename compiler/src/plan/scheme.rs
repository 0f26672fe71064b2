//! The parameters of each construction.

use serde::{Deserialize, Serialize};

use super::{code::Codes, forms::Forms, recipe::Recipe, task::Task};
use crate::request::Method;

/// The longest block that has a key of its own.
pub(crate) const MAX_KEYED_BLOCK: usize = 64;
/// The most pairs, or triples.
pub(crate) const MAX_SAMPLES: usize = 1 << 40;

/// docs/proofs has a section for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "construction", rename_all = "kebab-case")]
pub(crate) enum Scheme {
    Dense,
    Toeplitz,
    Polynomial {
        degree: usize,
    },
    /// A Toeplitz matrix in tiles of at most this side, or with none in the largest squares.
    TiledToeplitz {
        side: Option<usize>,
        recipe: Recipe,
    },
    /// Two Reed–Solomon codes by Fourier transform, with one key element for each position.
    Fourier,
    /// As many polynomials as the outputs take. A `narrow` one gives only some linear forms of its value.
    Polynomials {
        degree: usize,
        narrow: bool,
        recipe: Recipe,
    },
    Diagonal {
        codes: Codes,
    },
    Sampled {
        codes: Codes,
        pairs: usize,
        triples: usize,
    },
    BlockMatrices {
        codes: Codes,
        block: usize,
    },
    BlockPolynomials {
        codes: Codes,
        block: usize,
    },
    Forms(Forms),
    /// G1 alone.
    BaseCode {
        codes: Codes,
        block: usize,
    },
}

impl Scheme {
    pub(crate) fn method(&self) -> Method {
        match self {
            Self::Dense => Method::Dense,
            Self::Toeplitz | Self::TiledToeplitz { .. } | Self::Fourier => Method::Toeplitz,
            Self::Polynomial { .. } | Self::Polynomials { .. } => Method::Poly,
            Self::Diagonal { .. } | Self::Sampled { .. } | Self::Forms(_) => Method::Sparse,
            Self::BlockMatrices { .. } | Self::BlockPolynomials { .. } | Self::BaseCode { .. } => {
                Method::Blocks
            }
        }
    }

    /// Whether the seed shapes the circuit.
    pub(crate) fn has_structure(&self) -> bool {
        matches!(self.method(), Method::Sparse | Method::Blocks)
    }

    /// G1 and G2, if it stands between two codes of one length.
    pub(crate) fn codes(&self) -> Option<&Codes> {
        match self {
            Self::Diagonal { codes }
            | Self::Sampled { codes, .. }
            | Self::BlockMatrices { codes, .. }
            | Self::BlockPolynomials { codes, .. }
            | Self::BaseCode { codes, .. } => Some(codes),
            _ => None,
        }
    }

    /// The symbols in a block of its codes.
    pub(crate) fn block(&self) -> usize {
        match self {
            Self::BlockMatrices { block, .. }
            | Self::BlockPolynomials { block, .. }
            | Self::BaseCode { block, .. } => *block,
            _ => 1,
        }
    }

    pub(crate) fn key_width(&self, task: &Task) -> usize {
        let inner = match self {
            Self::Dense => task.inputs.saturating_mul(task.outputs),
            Self::Polynomials { degree, .. } => {
                task.coefficients() * degree * task.outputs.div_ceil(*degree)
            }
            Self::Toeplitz | Self::TiledToeplitz { .. } | Self::Fourier => {
                task.inputs + task.outputs - 1
            }
            Self::Polynomial { degree } => (task.t - 1) * degree,
            Self::Diagonal { codes } => codes.length,
            Self::Sampled { pairs, triples, .. } => pairs + triples,
            Self::BlockMatrices { codes, block } => codes.length * block,
            Self::BlockPolynomials { codes, .. } => codes.length * (task.t - 1),
            Self::Forms(forms) => forms.terms.count * forms.keys_a_term(),
            Self::BaseCode { .. } => 0,
        };
        inner.saturating_add(task.offset_width())
    }
}
