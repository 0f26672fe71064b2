//! Runs long work without the interpreter's lock, and stops it on Ctrl-C.

use std::{
    mem, panic, process,
    sync::{
        Mutex, MutexGuard, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use lincirc_formats::{Error, ErrorKind, Result};
use lincirc_runtime::Cancellation;
use pyo3::prelude::*;

use crate::error::Outcome;

/// How often signals are looked for.
const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for. The reading of a file cannot be stopped, and ends in the background.
const GRACE: Duration = Duration::from_secs(2);

/// The threads of the last work, since new ones start cold; and the process that has them.
///
/// It is locked only under the interpreter's lock, so no fork finds it held.
fn spare(_: Python<'_>) -> MutexGuard<'static, Option<(u32, Cancellation)>> {
    static SPARE: Mutex<Option<(u32, Cancellation)>> = Mutex::new(None);
    SPARE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_spare(py: Python<'_>) -> Cancellation {
    match spare(py).take() {
        Some((owner, cancellation)) if owner == process::id() => cancellation,
        inherited => {
            // The child of a fork has none of those threads, and must not wait for their locks.
            mem::forget(inherited);
            Cancellation::default()
        }
    }
}

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}

/// Python runs signal handlers only on its main thread, so the work goes to another.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Outcome<T> {
    // What a process does only once is done under the interpreter's lock, so no fork finds it half done.
    lincirc_runtime::require_threads()?;
    let cancellation = take_spare(py);
    let watched = cancellation.clone();
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new()
        .spawn(move || _ = sender.send(watched.run(work)))
        .map_err(|error| Error::new(ErrorKind::Limit, format!("no thread could start: {error}")))?;
    loop {
        match wait(py, &mut receiver, TICK) {
            Ok(result) => {
                *spare(py) = Some((process::id(), cancellation));
                return Ok(result?);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
        if let Err(interrupt) = py.check_signals() {
            cancellation.cancel();
            let _ = wait(py, &mut receiver, GRACE);
            return Err(interrupt.into());
        }
    }
}
