//! Stops long work from another thread.
//!
//! Gates are built by plain functions, many calls deep, so a cancelled one unwinds to where the work began.

use std::{
    cell::OnceCell,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use lincirc_formats::{Error, ErrorKind, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::threads::no_threads;

thread_local! {
    static WATCHED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// A switch that stops the work which [runs](Self::run) under it. Clones share it.
///
/// ```
/// use lincirc_formats::ErrorKind;
/// use lincirc_runtime::Cancellation;
///
/// let cancellation = Cancellation::default();
/// assert_eq!(cancellation.run(|| Ok(6 * 7))?, 42);
/// cancellation.clone().cancel();
/// assert_eq!(cancellation.run(|| Ok(())).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation {
    is_set: Arc<AtomicBool>,
    /// Started by the first run, and kept for the next.
    pool: Arc<OnceLock<ThreadPool>>,
}

/// What a cancelled thread unwinds with.
struct Cancelled;

impl Cancellation {
    /// Stops all work under it, now and later.
    pub fn cancel(&self) {
        self.is_set.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.is_set.load(Ordering::Relaxed)
    }

    /// Runs `work` on threads of its own, as many as the current [`rayon`] pool has at the first run.
    ///
    /// Any planning, building, pass, check or batch in it stops soon after [`cancel`](Self::cancel).
    /// Where panics abort, it runs to its end instead.
    ///
    /// # Errors
    /// [`ErrorKind::Cancelled`] if it was stopped, and any error of `work`.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let cancelled = || Error::new(ErrorKind::Cancelled, "the work was cancelled");
        if self.is_cancelled() {
            return Err(cancelled());
        }
        let pool = self.pool()?;
        match panic::catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Ok(result) => result,
            Err(payload) if payload.is::<Cancelled>() => Err(cancelled()),
            Err(payload) => panic::resume_unwind(payload),
        }
    }

    fn pool(&self) -> Result<&ThreadPool> {
        if let Some(pool) = self.pool.get() {
            return Ok(pool);
        }
        crate::require_threads()?;
        let is_set = self.is_set.clone();
        let pool = ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .start_handler(move |_| WATCHED.with(|watched| _ = watched.set(is_set.clone())))
            .build()
            .map_err(no_threads)?;
        Ok(self.pool.get_or_init(|| pool))
    }
}

/// Long work calls this every few milliseconds, where it leaves nothing shared half done.
pub fn stop_if_cancelled() {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    let is_cancelled = WATCHED.with(|watched| watched.get().is_some_and(is_set));
    if is_cancelled && cfg!(panic = "unwind") {
        panic::resume_unwind(Box::new(Cancelled));
    }
}
