//! The field over which one position for each party reaches a threshold, without planning a code.

use lincirc_formats::{
    ErrorKind, Field, Result,
    limits::{MAX_PARTIES, MAX_SECURITY},
};

use super::{ProtocolOptions, reed_solomon};
use crate::{
    algebra::log,
    editions::assured_distance,
    request::{Request, bad_parameter, check_count},
};

/// The degrees over the prime field to try. A smaller field has cheaper gates.
const DEGREES: [usize; 12] = [1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128];

/// Up to this many parties, a Reed–Solomon code over bytes beats a random code over a larger field.
const FEW_PARTIES: usize = 255;

/// How many parties may be corrupted.
///
/// ```
/// use lincirc_compiler::protocols::{ProtocolOptions, Sharing, Threshold};
///
/// let options = ProtocolOptions::default().threshold(Threshold::Count(2)).extending_the_field();
/// assert_eq!(Sharing::new(5, false, &options)?.quorum(), 3);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// At least this many.
    Count(usize),
    /// At least this share of them, below 1/2.
    Share(f64),
    /// Just this many, under a Reed–Solomon code. Of a sharing, one more share then determines the secret.
    Exactly(usize),
}

/// What a code is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Sharing,
    SharingUnderDual,
    /// Both the code and its dual must hide.
    Products,
}

pub(super) enum CodeChoice {
    Random,
    ReedSolomon { threshold: usize },
}

/// Half of the length, so that the code and its dual are equally good.
pub(super) fn dimension(parties: usize) -> usize {
    parties.div_ceil(2)
}

/// A plan reaches at least this.
fn assured(parties: usize, field: &Field, security: u32) -> usize {
    let k = dimension(parties);
    assured_distance(field, k, parties + 1 - k, security).saturating_sub(2)
}

/// A number of parties, above `known_too_few`, that is enough while one fewer is not.
fn enough_parties(known_too_few: usize, is_enough: impl Fn(usize) -> bool) -> Option<usize> {
    let doublings = std::iter::successors(Some(known_too_few), |&parties| {
        (parties < MAX_PARTIES).then(|| (2 * parties).min(MAX_PARTIES))
    });
    let enough = doublings.into_iter().find(|&parties| is_enough(parties))?;
    Some(1 + log::largest(known_too_few, enough - 1, |parties| !is_enough(parties)))
}

/// The threshold that a Reed–Solomon code is to have, unless a share of the parties leaves no honest majority.
pub(super) fn wanted(parties: usize, threshold: Option<Threshold>) -> Option<usize> {
    let honest_majority = (parties - 1) / 2;
    let count = match threshold {
        Some(Threshold::Count(count) | Threshold::Exactly(count)) => return Some(count),
        Some(Threshold::Share(share)) => (share * parties as f64).ceil() as usize,
        None => honest_majority,
    };
    (1..=honest_majority).contains(&count).then_some(count)
}

/// The options' field, or an extension of at least a byte, with a point for the secret and one for each party.
pub(super) fn field_with_points(parties: usize, options: &ProtocolOptions) -> Option<Field> {
    let base = &options.request.field;
    fields(base, options.may_extend && options.threshold.is_some())
        .filter(|field| field.order() > (parties as u64).into())
        .find(|field| field == base || field.order() > (FEW_PARTIES as u64).into())
}

/// A random code if one reaches the threshold, and otherwise a Reed–Solomon code.
pub(super) fn choose(
    parties: usize,
    used: Use,
    options: &ProtocolOptions,
) -> Result<(Field, CodeChoice)> {
    let Request {
        field: base,
        security,
        ..
    } = &options.request;
    let may_extend = options.may_extend;
    check_count("the security", *security as usize, MAX_SECURITY as usize)?;
    let fields = || fields(base, may_extend && options.threshold.is_some());
    let reed_solomon_field =
        field_with_points(parties, options).filter(|_| parties <= reed_solomon::MAX_PARTIES);
    let honest_majority = (parties - 1) / 2;

    let random = match options.threshold {
        None => reaching(parties, 1, fields(), *security),
        Some(Threshold::Share(share)) => {
            check_share(share)?;
            // Bundles reach any minority.
            if options.has_bundles() && wanted(parties, options.threshold).is_none() {
                let cause = format!(
                    "the share {share} of {parties} parties, rounded up, leaves no honest majority"
                );
                return Err(ErrorKind::Unsupported
                    .error(cause, "choose a lower threshold, or more parties")
                    .concerning("threshold"));
            }
            let random = field_for_threshold(parties, share, base, may_extend, *security);
            let largest = fields().last().unwrap_or_default();
            let suffice = |&more: &usize| {
                2.0 * (share * more as f64).ceil() < more as f64
                    && reed_solomon::is_possible(&largest, more)
            };
            random.map_err(
                |error| match (parties + 1..=reed_solomon::MAX_PARTIES).find(suffice) {
                    Some(needed) => error.with_remedy(format!("it would need {needed} parties")),
                    None => error,
                },
            )
        }
        Some(Threshold::Exactly(count)) => {
            if used != Use::Products && !(1..parties).contains(&count) {
                let cause = format!(
                    "with {parties} parties, the quorum {} is not between 2 and {parties}",
                    count.saturating_add(1)
                );
                return Err(
                    bad_parameter(cause, "it counts the shares that determine the secret")
                        .concerning("quorum"),
                );
            }
            check_count_of(parties, count, used)?;
            let most = match options.has_bundles() && base.is_binary() {
                true => reed_solomon::MAX_PARTIES_BY_TRANSFORM,
                false => reed_solomon::MAX_PARTIES,
            };
            let cause = format!(
                "Shamir's scheme takes at most {most} parties, and a field of more elements than parties"
            );
            let error = ErrorKind::Unsupported.error(
                cause,
                "choose a larger field, or give a threshold in place of the quorum",
            );
            Err(error.concerning("field").concerning("threshold"))
        }
        Some(Threshold::Count(count)) => {
            check_count_of(parties, count, used)?;
            let is_worth_it = |field: &Field| match &reed_solomon_field {
                Some(enough) if parties <= FEW_PARTIES => field.order() <= enough.order(),
                _ => true,
            };
            reaching(parties, count, fields().filter(is_worth_it), *security)
        }
    };
    match (
        random,
        reed_solomon_field.zip(wanted(parties, options.threshold)),
    ) {
        (Ok(field), _) => Ok((field, CodeChoice::Random)),
        (Err(_), Some((field, threshold))) => Ok((field, CodeChoice::ReedSolomon { threshold })),
        // Too few parties for the field that nobody asked for.
        (Err(_), None) if may_extend && options.threshold.is_none() && honest_majority > 0 => {
            choose(
                parties,
                used,
                &options.clone().threshold(Threshold::Count(honest_majority)),
            )
        }
        (Err(error), None) => Err(error),
    }
}

fn check_count_of(parties: usize, count: usize, used: Use) -> Result<()> {
    let (most, why) = match used {
        Use::Products => ((parties - 1) / 2, "most of the servers must be honest"),
        _ => (
            parties - 1,
            "it counts the shares that say nothing, so 3 of 5 is a threshold of 2",
        ),
    };
    if (1..=most).contains(&count) {
        return Ok(());
    }
    let cause =
        format!("with {parties} parties, the threshold {count} is not between 1 and {most}");
    Err(bad_parameter(cause, why).concerning("threshold"))
}

fn check_share(share: f64) -> Result<()> {
    if share > 0.0 && share < 0.5 {
        return Ok(());
    }
    Err(bad_parameter(
        format!("the threshold {share} is not between 0 and 1/2"),
        "give a share of the parties, such as 0.45, or their number",
    ))
}

/// `base`, and if it is prime and may be extended, its extensions by rising size.
fn fields(base: &Field, may_extend: bool) -> impl Iterator<Item = Field> {
    let degrees = DEGREES
        .into_iter()
        .skip(1)
        .filter(move |degree| may_extend && base.degree() == 1 && degree * base.bits() <= 256);
    let extensions =
        degrees.filter_map(|degree| Field::new(&format!("{}^{degree}", base.order()), None).ok());
    [base.clone()].into_iter().chain(extensions)
}

/// The first of `fields` over which a random code has a threshold of `count`.
fn reaching(
    parties: usize,
    count: usize,
    fields: impl Iterator<Item = Field>,
    security: u32,
) -> Result<Field> {
    let mut largest = Field::boolean();
    for field in fields {
        if assured(parties, &field, security) >= count {
            return Ok(field);
        }
        largest = field;
    }
    let cause = format!(
        "{parties} parties are too few for a threshold of {count} over {} at security {security}",
        largest.name()
    );
    let is_enough = |parties: usize| assured(parties, &largest, security) >= count;
    let needed = enough_parties(parties, is_enough).unwrap_or(MAX_PARTIES);
    let other_way = if parties > 2 * count && parties <= reed_solomon::MAX_PARTIES {
        format!("a field of more than {parties} elements")
    } else if count > 1 {
        "a lower threshold".into()
    } else {
        "3 or more parties".into()
    };
    Err(ErrorKind::Unsupported
        .error(
            cause,
            format!("a random code takes {needed}; or choose {other_way}"),
        )
        .concerning("field")
        .concerning("threshold"))
}

/// The first field, of `base` and its extensions, over which a share `fraction` of the parties may be corrupted.
///
/// Extensions are tried only if `base` is a prime field and `may_extend` is set.
///
/// ```
/// use lincirc_compiler::protocols::field_for_threshold;
/// use lincirc_formats::Field;
///
/// assert!(field_for_threshold(1001, 0.45, &Field::boolean(), true, 40)?.degree() > 8);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If none reaches it. The remedy says how many parties would.
pub fn field_for_threshold(
    parties: usize,
    fraction: f64,
    base: &Field,
    may_extend: bool,
    security: u32,
) -> Result<Field> {
    check_count("the number of parties", parties, MAX_PARTIES)?;
    check_count("the security", security as usize, MAX_SECURITY as usize)?;
    check_share(fraction)?;
    let reaches = |parties: usize, field: &Field| {
        assured(parties, field, security) as f64 >= fraction * parties as f64
    };
    let mut largest = base.clone();
    for field in fields(base, may_extend) {
        if reaches(parties, &field) {
            return Ok(field);
        }
        largest = field;
    }
    let reached = assured(parties, &largest, security);
    let name = largest.name();
    let remedy = match enough_parties(parties, |parties| reaches(parties, &largest)) {
        Some(needed) => format!("it would need {needed} parties"),
        None => format!(
            "no number of parties up to {MAX_PARTIES} reaches it over that field; choose a larger field or a lower threshold"
        ),
    };
    let cause = format!(
        "{parties} parties reach a threshold of only {reached} over {name}, which is less than the share {fraction}"
    );
    Err(ErrorKind::Unsupported.error(cause, remedy))
}
