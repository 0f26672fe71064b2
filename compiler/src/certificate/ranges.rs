//! Whether the free parameters of a bound lie where its proof allows them.

use super::{
    failure::all_codes,
    unfit::{Checked, require, within},
};
use crate::{
    bounds::log,
    plan::{Argument, BlockDistance, Bound, Covering, Grid, PairsArgument, Scheme, Tangent, Task},
};

const MAX_STAND_INS: usize = 8;
/// Larger values of z are of no use, and the tilts are not made for them.
const MAX_Z: f64 = 65_536.0;
const MAX_THETAS: usize = 1024;
/// Inside this range, `e^θ − 1` and its logarithm are finite and accurate.
const THETAS: std::ops::RangeInclusive<f64> = 1e-6..=256.0;
/// Keeps the rounding of a sum with ln K below the margins.
const MAX_LN_K: f64 = 4096.0;

pub(super) fn check(bound: &Bound, scheme: &Scheme, task: &Task) -> Checked {
    let (scalars, codes) = all_codes(scheme, task);
    let symbols = codes.iter().map(|code| code.length).max().unwrap_or(0);
    within("the number of values of z", bound.z.len(), MAX_STAND_INS)?;
    let stand_ins = 1.0..=MAX_Z.min(log::order(scalars) - 1.0);
    require(
        !bound.z.is_empty() && bound.z.iter().all(|z| stand_ins.contains(z)),
        "z must lie between 1 and q − 1",
    )?;
    if bound.grid == Grid::Weights {
        within(
            "the length for a grid of all weights",
            symbols,
            Grid::MOST_WEIGHTS,
        )?;
        require(
            scalars.is_boolean(),
            "only binary codes have a grid of all weights",
        )?;
    }

    let blocks = symbols / scheme.block();
    match (&bound.argument, scheme) {
        (Argument::Disjoint { distances }, Scheme::Diagonal { .. }) => {
            check_distances(distances, symbols)
        }
        (
            Argument::Sampled {
                distances,
                pairs,
                triples,
            },
            &Scheme::Sampled { triples: count, .. },
        ) => {
            check_distances(distances, symbols)?;
            require(
                triples.is_some() == (count > 0),
                "triples need a tangent, and nothing else has theirs",
            )?;
            triples
                .iter()
                .try_for_each(|tangent| check_tangent(tangent, task))?;
            match pairs {
                PairsArgument::ByDimension { x } => {
                    require(*x >= 2.0 && x.is_finite(), "x must be at least 2")
                }
                PairsArgument::ByRank(tangents) => tangents
                    .iter()
                    .flatten()
                    .try_for_each(|tangent| check_tangent(tangent, task)),
            }
        }
        (
            Argument::BlockDistances { codes },
            Scheme::BlockMatrices { .. } | Scheme::BaseCode { .. },
        ) => {
            require(
                codes.len() == task.code_count(),
                "each code needs its distances",
            )?;
            codes.iter().try_for_each(|distance: &BlockDistance| {
                check_distances(&[distance.symbols], symbols)?;
                check_distances(&[distance.blocks], blocks)
            })
        }
        (Argument::Covering(covering), Scheme::BlockPolynomials { .. }) => {
            check_distances(&covering.symbol_distances, symbols)?;
            check_distances(&[covering.block_distance], blocks)?;
            check_covering(covering)
        }
        (Argument::Forms { distances }, Scheme::Forms(_)) => {
            require(
                distances.len() == codes.len(),
                "each code needs its distance",
            )?;
            distances
                .iter()
                .zip(&codes)
                .try_for_each(|(&distance, code)| check_distances(&[distance], code.length))
        }
        _ => require(false, "its bound is that of another construction"),
    }
}

fn check_distances(distances: &[usize], length: usize) -> Checked {
    require(
        distances
            .iter()
            .all(|distance| (1..=length).contains(distance)),
        "a distance must lie between 1 and the length",
    )
}

fn check_markov(ln_k: f64) -> Checked {
    require(
        (0.0..=MAX_LN_K).contains(&ln_k),
        "ln K must lie between 0 and 4096",
    )
}

fn check_tangent(tangent: &Tangent, task: &Task) -> Checked {
    let typical = 1.0 - 1.0 / log::order(&task.field);
    let is_allowed = |weight: f64| weight > 0.0 && weight <= typical;
    require(
        is_allowed(tangent.alpha) && is_allowed(tangent.gamma),
        "α and γ must lie above 0, and up to 1 − 1/q",
    )?;
    check_markov(tangent.ln_k)
}

fn check_covering(covering: &Covering) -> Checked {
    within(
        "the number of values of θ",
        covering.theta.count,
        MAX_THETAS,
    )?;
    let are_allowed =
        covering.theta.count > 0 && covering.theta.values().all(|theta| THETAS.contains(&theta));
    require(are_allowed, "θ must lie between 10^−6 and 256")?;
    check_markov(covering.ln_k)
}
