//! Leaves no temporary file behind when the process is told to stop.

/// Call before the first file is written. Commands that write none do not pay for the thread.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use std::sync::{Once, mpsc};

    use lincirc_formats::Transaction;
    use signal_hook::{
        consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ},
        iterator::Signals,
        low_level::emulate_default_handler,
    };

    // Without a handler the targets are still safe, and only a hidden folder may be left.
    // The thread sets the handlers itself, so that there are none if it cannot start.
    let listen = |ready: mpsc::Sender<()>| {
        let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
            .into_iter()
            .filter(|&signal| !may_be_ignored(signal));
        let Ok(mut signals) = Signals::new(wanted) else {
            return;
        };
        drop(ready);
        // Once SIGXFSZ is caught, the write that raised it fails like any write to a full disk.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _abandoned = Transaction::abandon_all();
            // A shell stops its loop only if the command dies by the signal.
            let _ = emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    };
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let (ready, is_ready) = mpsc::channel();
        let _ = std::thread::Builder::new().spawn(move || listen(ready));
        let _ = is_ready.recv();
    });
}

/// A handler would undo what `nohup` or a shell has asked for. Where the system does not say, SIGHUP is left alone.
#[cfg(unix)]
fn may_be_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(signal == signal_hook::consts::SIGHUP, |mask| {
        mask >> (signal - 1) & 1 == 1
    })
}

#[cfg(not(unix))]
pub fn clean_up_on_signals() {}
