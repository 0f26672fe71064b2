//! Starts rayon's threads while a failure can still be an error. Not a stable interface.

use std::{error::Error as _, fmt::Display, sync::OnceLock};

use lincirc_formats::{Error, ErrorKind, Result};

/// Makes sure that parallel work has a pool. Left to itself, rayon panics if it cannot start one.
pub fn require_threads() -> Result<()> {
    // rayon tries only once, and afterwards reports a failure as it does a pool that exists.
    static FAILURE: OnceLock<Option<String>> = OnceLock::new();
    if rayon::current_thread_index().is_some() {
        return Ok(());
    }
    let failure = FAILURE.get_or_init(|| {
        let refusal = rayon::ThreadPoolBuilder::new().build_global().err()?;
        refusal.source().map(ToString::to_string)
    });
    failure.as_ref().map_or(Ok(()), |why| Err(no_threads(why)))
}

pub(crate) fn no_threads(why: impl Display) -> Error {
    ErrorKind::Limit.error(
        format!("the threads could not start: {why}"),
        "use fewer threads, or allow more processes and memory",
    )
}
