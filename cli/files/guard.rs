//! Keeps a command from writing over what it reads, and over what cannot be made again.

use std::{
    path::{Path, PathBuf},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use lincirc_formats::{Access, ErrorKind, Replaces, Result};

/// What a file is to a command.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// A netlist or a plan, which may be rewritten in place.
    Circuit,
    Data,
}

static IS_FORCED: AtomicBool = AtomicBool::new(false);

/// By their full paths, without links.
fn inputs() -> MutexGuard<'static, Vec<(PathBuf, Use)>> {
    static INPUTS: Mutex<Vec<(PathBuf, Use)>> = Mutex::new(Vec::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a command, which has read nothing yet.
pub fn begin(force: bool) {
    inputs().clear();
    IS_FORCED.store(force, Ordering::Relaxed);
}

pub fn is_forced() -> bool {
    IS_FORCED.load(Ordering::Relaxed)
}

/// Notes a file or folder that the command reads, and the sidecar that a circuit may have.
pub fn note_input(path: &Path, used_as: Use) {
    // The shell may have opened a file as standard input.
    let path = if path == Path::new("-") {
        Path::new("/dev/stdin")
    } else {
        path
    };
    inputs().extend(path.canonicalize().map(|real| (real, used_as)));
    if used_as == Use::Circuit {
        note_input(&super::with_suffix(path, ".json"), Use::Data);
    }
}

/// What a file that is written to `path` may replace.
///
/// # Errors
/// If it would replace an input, other than a circuit by a circuit.
pub fn check(path: &Path, access: Access, written_as: Use) -> Result<Replaces> {
    if is_forced() {
        return Ok(Replaces::AnyFile);
    }
    let usual = match access {
        Access::SecretNew => Replaces::Nothing,
        _ => Replaces::WhatCanBeMadeAgain,
    };
    let Some(real) = path.canonicalize().ok().filter(|_| !super::is_stream(path)) else {
        return Ok(usual);
    };
    let overlaps = |input: &Path| input.starts_with(&real) || real.starts_with(input);
    let uses = inputs()
        .iter()
        .filter(|(input, _)| overlaps(input))
        .map(|&(_, used_as)| used_as)
        .collect::<Vec<_>>();
    let cause = match uses[..] {
        [] => return Ok(usual),
        _ if uses.contains(&Use::Data) => "this would replace an input of the command",
        _ if written_as == Use::Circuit => return Ok(Replaces::AnyFile),
        _ => "this would replace the netlist",
    };
    let remedy = "choose another name, or ask to replace it";
    Err(ErrorKind::Parameter
        .error(cause, remedy)
        .concerning("force")
        .in_file(path))
}
