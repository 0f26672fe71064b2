//! A progress bar for long work, on a terminal only.

use std::{
    io::IsTerminal,
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use lincirc_compiler::Progress;

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Runs `work`, with a spinner if it takes long.
pub fn spin<T>(doing: &str, work: impl FnOnce() -> T) -> T {
    track(doing, None, || 0, work)
}

/// Runs `work`, with a bar for the library's own count if it takes long.
pub fn follow<T>(doing: &str, progress: &Progress, work: impl FnOnce() -> T) -> T {
    const STEPS: u64 = 1000;
    track(
        doing,
        Some(STEPS),
        || (progress.share() * STEPS as f64) as u64,
        work,
    )
}

/// Runs `work`, with a bar that shows `position` out of `total` if it takes long.
pub fn track<T>(
    doing: &str,
    total: Option<u64>,
    position: impl Fn() -> u64 + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (done, waiting) = mpsc::channel::<()>();
        // If the thread cannot start, the work goes on without a bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let goes_on = |time| waiting.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if !goes_on(PATIENCE) {
                return;
            }
            let template = if total.is_some() {
                "{msg} {bar:40} {percent}%"
            } else {
                "{msg} {spinner}"
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = ProgressBar::new(total.unwrap_or(0))
                .with_style(style)
                .with_message(doing.to_string());
            while goes_on(TICK) {
                bar.set_position(position().min(total.unwrap_or(0)));
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(done);
        result
    })
}
