//! Errors for parameters that are out of range.

use lincirc_formats::{Error, ErrorKind, Result};

pub(crate) fn bad_parameter(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    ErrorKind::Parameter.error(cause, remedy)
}

/// Refuses a count outside `1..=limit`.
pub(crate) fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    if count == 0 {
        return Err(bad_parameter(
            format!("{what} is 0"),
            "it must be at least 1",
        ));
    }
    if count > limit {
        let cause = format!("{what} is {count}, and the limit is {limit}");
        return Err(ErrorKind::Limit.error(cause, "choose a smaller one"));
    }
    Ok(())
}
