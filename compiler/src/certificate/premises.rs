//! Whether a plan is one that the proofs speak of.

use lincirc_formats::{Claim, CodeClaim, Field};

use super::{
    failure::zero_blocks_suffice,
    ranges,
    unfit::{Checked, Unfit, require, within},
};
use crate::{
    algebra::Extension,
    plan::{
        Argument, Code, Codes, Forms, MAX_BLOCK, MAX_FORM_WIDTH, MAX_KEYED_BLOCK, MAX_LENGTH,
        MAX_SAMPLES, Plan, Recipe, Scheme, Task, layers,
    },
    request::{Edition, Family, Request},
    stages::{Encoder, accumulate_code},
};

/// Over GF(4) the large degrees are the powers of 3, so a degree may be three times the length, and so much more.
const MOST_EXCESS_DEGREE: usize = 2000;
/// Far more than any code needs. It bounds the time that a plan can ask for.
const MAX_STAGES: usize = 256;

/// After this, the plan can be certified and built.
pub(crate) fn check(plan: &Plan) -> Checked {
    let Plan { task, scheme, .. } = plan;
    check_scheme(scheme, task)?;
    require(
        scheme.has_structure() == plan.bound.is_some(),
        "a plan has a bound exactly if it has codes",
    )?;
    if let Some(bound) = &plan.bound {
        ranges::check(bound, scheme, task)?;
    }
    require(
        plan.modulus == scheme.modulus(task),
        "its modulus is not the one of that degree",
    )?;
    require(
        follows(plan),
        "its claim does not follow from its request and its distances",
    )
}

/// After this, the scheme can be measured, and its spectra computed.
pub(crate) fn check_scheme(scheme: &Scheme, task: &Task) -> Checked {
    require(
        meets(scheme, task),
        "its construction does not meet its request",
    )?;
    if let Some(codes) = scheme.codes() {
        check_codes(codes, task)?;
        check_middle(scheme, codes, task)?;
    }
    if let Scheme::Polynomials { degree, narrow, .. } = *scheme {
        within(
            "the degree of the extension",
            degree,
            3 * task.inputs.max(task.outputs) + MOST_EXCESS_DEGREE,
        )?;
        let holds_input =
            degree >= task.inputs && Extension::next_degree(&task.field, degree) == degree;
        require(
            holds_input,
            "lincirc has no extension of that degree, or it does not hold the input",
        )?;
        require(
            !narrow || (task.outputs <= degree && task.coefficients() > 0),
            "a narrow polynomial has too many outputs, or no product",
        )?;
        // With any other modulus its size would be quadratic, and far above its estimate.
        require(
            !narrow
                || scheme
                    .extension(task)
                    .is_some_and(|extension| extension.has_sparse_modulus()),
            "a narrow polynomial needs a sparse modulus",
        )?;
    }
    if let Scheme::Forms(forms) = scheme {
        check_forms(forms, task)?;
    }
    if let Scheme::Polynomial { degree } = *scheme {
        let expected = Extension::at_least(
            &task.multiplier(Recipe::KARATSUBA),
            task.inputs.max(task.outputs),
        )
        .degree();
        require(
            degree == expected,
            &format!("its extension must have the degree {expected}"),
        )?;
    }
    Ok(())
}

/// Whether the construction, if its structure is good, gives what the task asks for.
fn meets(scheme: &Scheme, task: &Task) -> bool {
    match scheme {
        Scheme::BaseCode { .. } => task.is_base_code,
        _ if task.is_base_code => false,
        Scheme::Dense | Scheme::Sampled { triples: 0, .. } => task.linear_rank().is_some(),
        Scheme::Toeplitz | Scheme::Diagonal { .. } => task.linear_rank() == Some(1),
        Scheme::Sampled { .. } => task.has_quadratic_form(),
        Scheme::BlockMatrices { .. } => !task.is_hash,
        Scheme::BlockPolynomials { .. } => task.is_hash && task.t > 1,
        Scheme::Polynomial { .. } => task.is_hash,
        _ if task.edition == Edition::First => false,
        Scheme::TiledToeplitz { side, .. } => {
            task.linear_rank() == Some(1)
                && side.is_none_or(|side| (1..=MAX_LENGTH).contains(&side))
        }
        Scheme::Fourier => task.linear_rank() == Some(1) && task.fourier().is_some(),
        Scheme::Polynomials { .. } => task.takes_polynomials(),
        Scheme::Forms(forms) => {
            task.takes_forms()
                && forms.levels.len() == task.separations().len()
                && (!forms.paired || (task.is_hash && task.any_degree))
        }
    }
}

fn check_codes(codes: &Codes, task: &Task) -> Checked {
    within("the length of the codes", codes.length, MAX_LENGTH)?;
    let is_subfield = codes.scalars == task.field || codes.scalars == task.field.prime_field();
    require(
        is_subfield,
        "its scalars are neither its field nor the prime field of that",
    )?;

    let (in_use, unused) = codes.stages.split_at(task.code_count());
    require(
        unused.iter().all(Vec::is_empty),
        "a base code has no second code",
    )?;
    for (code, dimension) in in_use.iter().zip([task.inputs, task.outputs]) {
        require(
            length_of(code, dimension, &codes.scalars, task)? == codes.length,
            "the stages of a code do not give its length",
        )?;
        // A key's family names such a code by its length and layers alone.
        let is_accumulate_code =
            *code == accumulate_code(codes.length, layers(code), &codes.scalars);
        require(
            is_accumulate_code || task.edition > Edition::First,
            "edition 1 has only accumulate codes",
        )?;
    }
    Ok(())
}

fn length_of(code: &Code, dimension: usize, scalars: &Field, task: &Task) -> Result<usize, Unfit> {
    within("the number of stages", code.len(), MAX_STAGES)?;
    within("the length of a message", dimension, MAX_LENGTH)?;
    Ok(Encoder::new(code, dimension, scalars, task.objective)
        .map_err(Unfit::Because)?
        .length)
}

fn check_forms(forms: &Forms, task: &Task) -> Checked {
    for products in forms.levels.iter().chain([&forms.terms]) {
        within("the number of products", products.count, MAX_SAMPLES)?;
        for width in products.widths {
            within("the width of a form", width, MAX_FORM_WIDTH)?;
            require(width % 2 == 1, "the width of a form must be odd")?;
        }
    }
    require(
        forms.codes.len() == forms.levels.len() + 2,
        "the input, each level and the output need a code",
    )?;
    for (code, dimension) in forms.codes.iter().zip(forms.dimensions(task)) {
        within(
            "the length of a code",
            length_of(code, dimension, &task.field, task)?,
            MAX_LENGTH,
        )?;
    }
    Ok(())
}

/// Checks what stands between the codes.
fn check_middle(scheme: &Scheme, codes: &Codes, task: &Task) -> Checked {
    let block = scheme.block();
    within(
        "the block size",
        block,
        if task.is_base_code {
            MAX_BLOCK
        } else {
            MAX_KEYED_BLOCK
        },
    )?;
    require(
        codes.length.is_multiple_of(block),
        "the length is no multiple of the block size",
    )?;
    match *scheme {
        Scheme::Sampled { pairs, triples, .. } => {
            within("the number of pairs", pairs, MAX_SAMPLES)?;
            within("the number of triples", triples, MAX_SAMPLES)
        }
        Scheme::BlockPolynomials { .. } => require(
            Extension::is_searched(&task.field, block),
            "lincirc has no extension field of the degree of a block",
        ),
        _ => Ok(()),
    }
}

fn follows(plan: &Plan) -> bool {
    let task = &plan.task;
    let block = plan.scheme.block();
    let blocks = plan.scheme.codes().map_or(0, |codes| codes.length / block);
    let distances = match plan.bound.as_ref().map(|bound| &bound.argument) {
        Some(argument @ Argument::BlockDistances { .. }) => argument.distances(),
        _ => Vec::new(),
    };
    if let [first, second] = distances[..]
        && !zero_blocks_suffice(task, blocks, [first, second])
    {
        return false;
    }
    match (plan.request.family, &plan.claim) {
        (Family::Luof { .. }, &Claim::Luof { t }) | (Family::Hash { .. }, &Claim::Hash { t }) => {
            t == task.t
        }
        (Family::Code { .. }, Claim::Code(claim)) => {
            is_possible(claim, task) && has_lists_of(claim, &plan.request)
        }
        (
            Family::BaseCode {
                distance: share,
                block: asked,
                ..
            },
            &Claim::BlockCode {
                block: claimed,
                distance,
            },
        ) => {
            claimed == block
                && asked.is_none_or(|asked| asked == block)
                && distances == [distance]
                && distance as f64 >= share * blocks as f64
        }
        _ => false,
    }
}

/// No distance is past Singleton's bound, and no radius past the number of parity checks.
fn is_possible(claim: &CodeClaim, task: &Task) -> bool {
    claim.t == task.t
        && !claim.message_last
        && (1..=task.outputs + 1).contains(&claim.distance)
        && (1..=task.inputs + 1).contains(&claim.dual_distance)
        && claim.list_radius <= task.outputs
        && claim.dual_list_radius <= task.inputs
}

fn has_lists_of(claim: &CodeClaim, request: &Request) -> bool {
    let is_short = |most: u64| claim.list_size.is_some_and(|size| size <= most);
    claim.list_size != Some(0)
        && request.list_size.is_none_or(is_short)
        && request
            .radius
            .is_none_or(|radius| claim.list_radius >= radius)
}
