//! The threshold that a number of servers gives over a field, without planning a code.

use lincirc_formats::{
    Error, ErrorKind, Field, Result,
    limits::{MAX_PARTIES, MAX_SECURITY},
};

use super::ProtocolOptions;
use crate::{
    bounds::log,
    planner::assured_distance,
    request::{bad_parameter, check_count},
};

/// The degrees over the prime field to try. A smaller field has cheaper gates.
const DEGREES: [usize; 12] = [1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128];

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

pub(super) fn require_one(parties: usize, options: &ProtocolOptions) -> Result<()> {
    check_count(
        "the security",
        options.security as usize,
        MAX_SECURITY as usize,
    )?;
    let is_enough = |parties: usize| assured(parties, &options.field, options.security) >= 1;
    if is_enough(parties) {
        return Ok(());
    }
    let cause = format!(
        "{parties} parties are too few for a threshold of 1 over {} at security {}",
        options.field.name(),
        options.security
    );
    let needed = enough_parties(parties, is_enough).unwrap_or(MAX_PARTIES);
    Err(Error::new(ErrorKind::Unsupported, cause)
        .with_remedy(format!(
            "it takes {needed}; or choose a larger field, or a lower security"
        ))
        .concerning("field")
        .concerning("security"))
}

/// The first field, of `base` and its extensions, over which a share `fraction` of the servers may be corrupted.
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
/// If none reaches it. The remedy says how many servers would.
pub fn field_for_threshold(
    servers: usize,
    fraction: f64,
    base: &Field,
    may_extend: bool,
    security: u32,
) -> Result<Field> {
    check_count("the number of servers", servers, MAX_PARTIES)?;
    check_count("the security", security as usize, MAX_SECURITY as usize)?;
    if !(fraction > 0.0 && fraction < 0.5) {
        let cause = format!("the threshold {fraction} is not between 0 and 1/2");
        return Err(bad_parameter(
            cause,
            "give a share of the servers, such as 0.45; no number of servers reaches 1/2",
        ));
    }
    let degrees = DEGREES
        .into_iter()
        .skip(1)
        .filter(|degree| may_extend && base.degree() == 1 && degree * base.bits() <= 256);
    let extensions =
        degrees.filter_map(|degree| Field::new(&format!("{}^{degree}", base.order()), None).ok());
    let reaches = |servers: usize, field: &Field| {
        assured(servers, field, security) as f64 >= fraction * servers as f64
    };
    let mut largest = base.clone();
    for field in [base.clone()].into_iter().chain(extensions) {
        if reaches(servers, &field) {
            return Ok(field);
        }
        largest = field;
    }
    let reached = assured(servers, &largest, security);
    let name = largest.name();
    let remedy = match enough_parties(servers, |servers| reaches(servers, &largest)) {
        Some(needed) => format!("it would need {needed} servers"),
        None => format!(
            "no number of servers up to {MAX_PARTIES} reaches it over that field; choose a larger field or a lower threshold"
        ),
    };
    let cause = format!(
        "{servers} servers reach a threshold of only {reached} over {name}, which is less than the share {fraction}"
    );
    Err(Error::new(ErrorKind::Unsupported, cause).with_remedy(remedy))
}
