//! The cheapest code that reaches a threshold: a random one, with bundles or without, or a Reed–Solomon code.
//!
//! Its prices choose a protocol's function, so they are frozen with the editions that have bundles.

use lincirc_formats::{Error, ErrorKind, Field, Result};

use super::{
    ProtocolOptions, Threshold,
    bundles::Bundles,
    reed_solomon::{MAX_PARTIES_BY_TRANSFORM, Shamir},
    threshold::{self, CodeChoice, Use},
};
use crate::{
    Method, Plan, Request, editions,
    request::{Family, Purpose},
};

/// No random code takes fewer, so a longer one need not be planned to lose.
const MIN_GATES_PER_POSITION: u64 = 2;

pub(super) enum Route {
    /// Of a code; or with bundles, of its LUOF alone.
    Random(Box<Plan>, Option<Bundles>),
    ReedSolomon(Shamir, usize),
}

/// The codes that reach a threshold.
#[derive(Default)]
struct Candidates {
    random: Option<(Field, Option<Bundles>)>,
    /// With its threshold.
    reed_solomon: Option<(Field, usize)>,
}

pub(super) fn cheapest(parties: usize, used: Use, options: &ProtocolOptions) -> Result<Route> {
    let has_bundles = options.has_bundles();
    let Candidates {
        random,
        reed_solomon,
    } = candidates(parties, used, options)?;
    let is_random_wanted = options.is_random_only || options.request.method != Method::Auto;
    let reed_solomon = reed_solomon.filter(|_| !(is_random_wanted && random.is_some()));
    let shamir = reed_solomon.map(|(field, threshold)| {
        let dimension = match used {
            Use::SharingUnderDual => parties - threshold,
            Use::Sharing | Use::Products => threshold + 1,
        };
        let encoded = if has_bundles {
            Shamir::cheapest
        } else {
            Shamir::by_matrix
        };
        (encoded(&field, parties + 1, dimension), threshold)
    });

    let price = |field: &Field, bundle: usize, gates: u64| {
        let gates = match used {
            Use::Products => gates + (bundle * parties) as u64,
            Use::Sharing | Use::SharingUnderDual => gates,
        };
        gates.saturating_mul(boolean_weight(field))
    };
    let ceiling = shamir.as_ref().map_or(u64::MAX, |(code, _)| {
        price(&code.field, code.bundle(), code.gates)
    });
    if let Some((field, bundles)) = random {
        let bundle = bundles.map_or(1, |bundles| bundles.size);
        let wins_at = |gates| price(&field, bundle, gates) < ceiling;
        if wins_at(MIN_GATES_PER_POSITION * (bundle * parties) as u64) {
            let plan = random_plan(
                bundle * parties,
                bundles.is_some(),
                &options.request.clone().field(&field),
            )?;
            if wins_at(plan.cost()) {
                return Ok(Route::Random(plan.into(), bundles));
            }
        }
    }
    let (code, threshold) = shamir.expect("a random code loses only to another");
    Ok(Route::ReedSolomon(code, threshold))
}

/// About eight times the Boolean gates that a linear gate of a code becomes, of which a third are scalings.
fn boolean_weight(field: &Field) -> u64 {
    let bits = field.lowered_bits() as u64;
    bits * (bits + 8)
}

fn random_plan(positions: usize, is_bundled: bool, shared: &Request) -> Result<Plan> {
    let dimension = threshold::dimension(positions);
    let length = positions + 1;
    let family = match is_bundled {
        true => Family::Luof {
            inputs: dimension,
            outputs: length - dimension,
        },
        false => Family::Code { length, dimension },
    };
    let request = Request {
        family,
        purpose: Purpose::Protocol,
        // The bundles have the other half of the budget.
        security: shared.security + u32::from(is_bundled),
        ..shared.clone()
    };
    request.check_buildable()?;
    request.plan()
}

/// At least one.
fn candidates(parties: usize, used: Use, options: &ProtocolOptions) -> Result<Candidates> {
    let mut found = Candidates::default();
    let mut refusal = None;
    match threshold::choose(parties, used, options) {
        Ok((field, CodeChoice::Random)) => found.random = Some((field, None)),
        Ok((field, CodeChoice::ReedSolomon { threshold })) => {
            found.reed_solomon = Some((field, threshold))
        }
        Err(error) if error.kind() == ErrorKind::Unsupported => refusal = Some(error),
        Err(error) => return Err(error),
    }
    let later = later_candidates(parties, options, refusal.is_some());
    let is_reached_later = later.random.is_some() || later.reed_solomon.is_some();
    match refusal {
        Some(error) if !is_reached_later => Err(error),
        Some(error) if !options.has_bundles() => Err(naming_the_edition(error)),
        _ if !options.has_bundles() => Ok(found),
        _ => Ok(Candidates {
            random: found.random.or(later.random),
            reed_solomon: found.reed_solomon.or(later.reed_solomon),
        }),
    }
}

/// Those that came with bundles. `is_needed` says that there is no other.
fn later_candidates(parties: usize, options: &ProtocolOptions, is_needed: bool) -> Candidates {
    let Request {
        field: base,
        security,
        ..
    } = &options.request;
    let Some(wanted) = threshold::wanted(parties, options.threshold) else {
        return Candidates::default();
    };
    let may_bundle = is_needed
        && matches!(
            options.threshold,
            Some(Threshold::Count(_) | Threshold::Share(_))
        );
    let bundles = may_bundle
        .then(|| Bundles::least(base, parties, wanted, *security))
        .flatten();
    let field = if !base.is_binary() || parties > MAX_PARTIES_BY_TRANSFORM {
        None
    } else if base.is_boolean() && !options.may_extend {
        // With no threshold, F_2 means whatever its random code gives.
        (is_needed || options.threshold.is_some()).then(Field::boolean)
    } else {
        threshold::field_with_points(parties, options)
    };
    Candidates {
        random: bundles.map(|bundles| (base.clone(), Some(bundles))),
        reed_solomon: field.map(|field| (field, wanted)),
    }
}

fn naming_the_edition(error: Error) -> Error {
    let edition = editions::first_with_bundles();
    let remedy = format!(
        "{}; or choose edition {edition}, which reaches it",
        error.remedy().unwrap_or_default()
    );
    error.with_remedy(remedy).concerning("edition")
}
