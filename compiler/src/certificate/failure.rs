//! The bound of each construction, at the parameters that its plan names.

use lincirc_formats::{Claim, Result};

use crate::{
    bounds::{
        CodeBounds, SampledCode, Sampling, Spectrum,
        blocks::BlockCode,
        covering, disjoint,
        log::{self, LN_ZERO, ln},
    },
    plan::{Argument, Bound, Codes, Plan, Scheme, Task},
    progress::Progress,
    stages::{Encoder, ExactSpectra, QuickSpectra, Spectra, encoders},
};

/// Where the spectra come from.
#[derive(Clone, Copy)]
pub(crate) enum Precision<'a> {
    /// The plan's own grid.
    Quick,
    /// The exact recursion.
    Exact(&'a Progress),
}

/// The logarithm of a bound on the chance that the claim is false, for a plan that [`check`](super::check) accepts.
///
/// # Errors
/// If the codes are too long for the exact recursion.
pub(crate) fn failure(plan: &Plan, precision: Precision<'_>) -> Result<f64> {
    let of_structure = match plan.scheme.codes().zip(plan.bound.as_ref()) {
        Some((codes, bound)) => {
            let mut spectra: Box<dyn Spectra> = match precision {
                Precision::Quick => {
                    Box::new(QuickSpectra::new(&codes.scalars, bound.grid, &bound.z))
                }
                Precision::Exact(progress) => Box::new(ExactSpectra::new(
                    &in_use(codes, &plan.task),
                    &codes.scalars,
                    &bound.z,
                    progress,
                )?),
            };
            of_structure(plan, codes, bound, &mut *spectra)
        }
        None => LN_ZERO,
    };
    let of_key = match &plan.claim {
        Claim::Code(claim) => CodeBounds::of(&plan.task).chance(claim),
        _ => LN_ZERO,
    };
    Ok(log::sum(&[of_structure, of_key]))
}

fn of_structure(plan: &Plan, codes: &Codes, bound: &Bound, spectra: &mut dyn Spectra) -> f64 {
    let task = &plan.task;
    let block = plan.scheme.block();
    let words = spectra_of(task, codes, spectra);
    match (&bound.argument, &plan.scheme) {
        (Argument::Disjoint { distances }, _) => disjoint::chance(&words[0], &words[1], *distances),
        (Argument::Covering(parameters), _) => {
            covering::chance([&words[0], &words[1]], block, task.t - 1, parameters)
        }
        (Argument::BlockDistances { codes: distances }, _) => {
            let chance = |(code, &distance): (BlockCode<'_>, _)| code.chance(distance);
            log::sum(
                &block_codes(task, codes, &words, block)
                    .into_iter()
                    .zip(distances)
                    .map(chance)
                    .collect::<Vec<_>>(),
            )
        }
        (
            Argument::Sampled {
                distances,
                pairs: argument,
                triples: tangent,
            },
            &Scheme::Sampled { pairs, triples, .. },
        ) => {
            let sampling = sampling(task, codes, *distances, spectra);
            log::sum(&[
                words[0].lighter_than(distances[0]),
                words[1].lighter_than(distances[1]),
                sampling.pairs_miss(task.sampled_rank(), pairs, argument),
                tangent.map_or(LN_ZERO, |tangent| sampling.triples_miss(triples, tangent)),
            ])
        }
        (Argument::Sampled { .. }, _) => f64::INFINITY,
    }
}

/// G1, and G2 if there is one.
fn in_use<'a>(codes: &'a Codes, task: &Task) -> Vec<Encoder<'a>> {
    encoders(codes, task)
        .into_iter()
        .take(task.code_count())
        .collect()
}

/// The minimal words of G1, and of G2 if there is one.
pub(crate) fn spectra_of(task: &Task, codes: &Codes, spectra: &mut dyn Spectra) -> Vec<Spectrum> {
    in_use(codes, task)
        .iter()
        .map(|code| spectra.minimal_words(code))
        .collect()
}

/// Those codes, cut into blocks.
pub(crate) fn block_codes<'a>(
    task: &Task,
    codes: &Codes,
    words: &'a [Spectrum],
    block: usize,
) -> Vec<BlockCode<'a>> {
    let ln_order = ln(log::order(&codes.scalars));
    let code = |(spectrum, dimension): (&'a Spectrum, usize)| BlockCode {
        spectrum,
        ln_words: dimension as f64 * ln_order,
        block,
    };
    words
        .iter()
        .zip([task.inputs, task.outputs])
        .map(code)
        .collect()
}

/// The two codes, given that they have these distances.
pub(crate) fn sampling(
    task: &Task,
    codes: &Codes,
    distances: [usize; 2],
    spectra: &mut dyn Spectra,
) -> Sampling {
    let encoders = encoders(codes, task);
    let code = |side: usize| {
        // Counts from a subfield say nothing of how many words its extension has.
        let words = (codes.scalars == task.field).then(|| spectra.all_words(&encoders[side]));
        SampledCode::new(
            encoders[side].dimension,
            codes.length,
            distances[side],
            words.flatten(),
        )
    };
    Sampling {
        order: log::order(&task.field),
        codes: [0, 1].map(code),
    }
}

/// `q^(t−1)·Z1 < D2`, for codes of so many `blocks` with these distances (luof.md, "Key matrices on blocks").
pub(crate) fn zero_blocks_suffice(task: &Task, blocks: usize, [first, second]: [usize; 2]) -> bool {
    let zeros = blocks - first;
    zeros == 0 || task.combinations() * (zeros as f64) < second as f64
}
