//! Runs long work without the interpreter's lock, and stops it on Ctrl-C.

use std::{
    panic,
    sync::mpsc::{self, Receiver, RecvTimeoutError},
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

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}

/// Python runs signal handlers only on its main thread, so the work goes to another.
///
/// It gets a new pool of threads each time, and so also runs in the child of a fork.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Outcome<T> {
    let cancellation = Cancellation::default();
    let watched = cancellation.clone();
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new()
        .spawn(move || _ = sender.send(watched.run(work)))
        .map_err(|error| Error::new(ErrorKind::Limit, format!("no thread could start: {error}")))?;
    loop {
        match wait(py, &mut receiver, TICK) {
            Ok(result) => return Ok(result?),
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
