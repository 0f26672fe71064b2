//! How far long work has come.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

/// A count of the work done so far, for another thread to watch. Clones share it.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request};
///
/// let options = BuildOptions::default();
/// let progress = options.progress.clone();
/// Request::luof(1024, 1024, 1).plan()?.build(&options)?;
/// assert!(progress.gates() > 0);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    done: AtomicU64,
    expected: AtomicU64,
}

impl Progress {
    /// Of a build: the gates built so far, in steps of 65,536.
    pub fn gates(&self) -> u64 {
        self.0.done.load(Ordering::Relaxed)
    }

    /// About the share of the work that is done, from 0 to 1.
    pub fn share(&self) -> f64 {
        let expected = self.0.expected.load(Ordering::Relaxed).max(1);
        (self.gates() as f64 / expected as f64).min(1.0)
    }

    pub(crate) fn expect(&self, steps: u64) {
        self.0.expected.fetch_add(steps, Ordering::Relaxed);
    }

    #[cold]
    pub(crate) fn advance(&self, steps: u64) {
        lincirc_runtime::stop_if_cancelled();
        self.0.done.fetch_add(steps, Ordering::Relaxed);
    }
}
