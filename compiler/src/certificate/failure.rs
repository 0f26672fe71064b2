//! The bound of each construction, at the parameters that its plan names.

use lincirc_formats::{Claim, Field, Result};

use crate::{
    bounds::{
        CodeBounds, SampledCode, Sampling, Spectrum,
        blocks::BlockCode,
        covering, disjoint, forms,
        log::{self, LN_ZERO, ln},
    },
    plan::{Argument, Codes, Plan, Scheme, Task},
    progress::Progress,
    stages::{Encoder, ExactSpectra, QuickSpectra, Spectra, encoders, form_encoders},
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
    let of_structure = match &plan.bound {
        Some(bound) => {
            let (scalars, codes) = all_codes(&plan.scheme, &plan.task);
            let mut spectra: Box<dyn Spectra> = match precision {
                Precision::Quick => Box::new(QuickSpectra::new(scalars, bound.grid, &bound.z)),
                Precision::Exact(progress) => {
                    Box::new(ExactSpectra::new(&codes, scalars, &bound.z, progress)?)
                }
            };
            let words: Vec<Spectrum> = codes
                .iter()
                .map(|code| spectra.minimal_words(code))
                .collect();
            of_structure(plan, &bound.argument, &words, &mut *spectra)
        }
        None => LN_ZERO,
    };
    let of_key = match &plan.claim {
        Claim::Code(claim) => CodeBounds::of(&plan.task).chance(claim),
        _ => LN_ZERO,
    };
    Ok(log::sum(&[of_structure, of_key]))
}

fn of_structure(
    plan: &Plan,
    argument: &Argument,
    words: &[Spectrum],
    spectra: &mut dyn Spectra,
) -> f64 {
    let task = &plan.task;
    let too_light = |distances: &[usize]| -> Vec<f64> {
        words
            .iter()
            .zip(distances)
            .map(|(words, &distance)| words.lighter_than(distance))
            .collect()
    };
    match (argument, &plan.scheme) {
        (Argument::Disjoint { distances }, _) => disjoint::chance(&words[0], &words[1], *distances),
        (Argument::Covering(parameters), scheme) => covering::chance(
            [&words[0], &words[1]],
            scheme.block(),
            task.t - 1,
            parameters,
        ),
        (
            Argument::BlockDistances { codes: distances },
            Scheme::BlockMatrices { codes, block } | Scheme::BaseCode { codes, block },
        ) => {
            let chance = |(code, &distance): (BlockCode<'_>, _)| code.chance(distance);
            log::sum(
                &block_codes(task, codes, words, *block)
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
            Scheme::Sampled {
                codes,
                pairs,
                triples,
            },
        ) => {
            let sampling = sampling(task, codes, *distances, spectra);
            let mut chances = too_light(distances);
            chances.push(sampling.pairs_miss(task.sampled_rank(), *pairs, argument));
            chances
                .push(tangent.map_or(LN_ZERO, |tangent| sampling.triples_miss(*triples, tangent)));
            log::sum(&chances)
        }
        (Argument::Forms { distances }, Scheme::Forms(scheme)) => {
            let relative =
                |(words, &distance): (&Spectrum, &usize)| distance as f64 / words.length() as f64;
            let mut chances = too_light(distances);
            chances.push(forms::chance(
                task,
                scheme,
                &words
                    .iter()
                    .zip(distances)
                    .map(relative)
                    .collect::<Vec<_>>(),
            ));
            log::sum(&chances)
        }
        _ => f64::INFINITY,
    }
}

/// The codes of a scheme, with the field of their scalars.
pub(super) fn all_codes<'a>(scheme: &'a Scheme, task: &'a Task) -> (&'a Field, Vec<Encoder<'a>>) {
    match (scheme, scheme.codes()) {
        (_, Some(codes)) => (&codes.scalars, in_use(codes, task)),
        (Scheme::Forms(forms), _) => (&task.field, form_encoders(forms, task)),
        _ => (&task.field, Vec::new()),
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
