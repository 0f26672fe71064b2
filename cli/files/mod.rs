//! Where netlists and plans come from and go to. `-` is standard input or output, as is any other name for them.

mod destination;
pub mod guard;
mod sinks;
mod source;
mod views;

use std::{
    fs::File,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
};

use lincirc_formats::{Access, Error, ErrorKind, Result, Target, Transaction, limits};

pub use destination::Destination;
pub use guard::Use;
pub use sinks::Sinks;
pub use source::{Contents, Source, load};
pub use views::{View, ViewDestination, Views};

use crate::{
    interrupt,
    report::{Report, STANDARD_OUTPUT},
};

const STANDARD_INPUT: &str = "standard input";

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
        || Target::to_read(path).is_ok_and(|target| target == Target::StandardInput)
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
        || Target::to_write(path).is_ok_and(|target| target == Target::StandardOutput)
}

/// Whether what is written there cannot be a folder, nor have a sidecar.
pub fn is_stream(path: &Path) -> bool {
    is_stdout(path) || Target::to_write(path).is_ok_and(|target| !matches!(target, Target::File(_)))
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// Names a file that is read, or standard input, in an error.
pub fn blame(path: &Path, error: Error) -> Error {
    if is_stdin(path) {
        error.at(STANDARD_INPUT)
    } else {
        error.in_file(path)
    }
}

/// Opens a file or standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    open_as(path, Use::Data)
}

fn open_as(path: &Path, used_as: Use) -> Result<Box<dyn Read>> {
    static HAS_READ_STDIN: AtomicBool = AtomicBool::new(false);
    guard::note_input(path, used_as);
    if !is_stdin(path) {
        check_not_a_value(path)?;
        let file = File::open(path).map_err(|error| Error::from(error).in_file(path))?;
        return Ok(Box::new(file));
    }
    if HAS_READ_STDIN.swap(true, Ordering::Relaxed) {
        return Err(ErrorKind::Parameter.error(
            "standard input is named twice",
            "put one of the two in a file",
        ));
    }
    Ok(Box::new(io::stdin().lock()))
}

/// Reads a file or standard input, and names it in any error.
pub fn read<T>(path: &Path, parse: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    parse(&mut open(path)?).map_err(|error| blame(path, error))
}

/// The next `most` bytes, or all that are left.
pub fn read_up_to(source: &mut dyn Read, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// All bytes of a file or of standard input.
pub fn read_all(path: &Path) -> Result<Vec<u8>> {
    read(path, |source| {
        limits::check_memory("this file", path.metadata().map_or(0, |about| about.len()))?;
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        Ok(bytes)
    })
}

/// A slip can put a key where a path belongs, and an error would quote the path.
fn check_not_a_value(path: &Path) -> Result<()> {
    let name = path.to_string_lossy();
    let is_value =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(['.', '/']);
    if is_value(name.rsplit('=').next().unwrap_or_default()) && !path.exists() {
        return Err(ErrorKind::Parameter.error(
            "a value stands where a file should",
            "the netlist comes before its inputs, and @ only before the name of a file",
        ));
    }
    Ok(())
}

/// A transaction whose files an interrupt removes.
pub fn transaction() -> Transaction {
    interrupt::clean_up_on_signals();
    Transaction::new()
}

/// Writes one file atomically, or standard output, and notes that in the report.
pub fn write(
    path: &Path,
    access: Access,
    report: &mut Report,
    contents: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    write_as(path, Use::Data, access, report, contents)
}

fn write_as(
    path: &Path,
    written_as: Use,
    access: Access,
    report: &mut Report,
    contents: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    if is_stdout(path) {
        report.yields_stdout = true;
        let mut stdout = io::stdout().lock();
        return contents(&mut stdout)
            .and_then(|()| Ok(stdout.flush()?))
            .map_err(|error| error.at(STANDARD_OUTPUT));
    }
    let mut transaction = transaction();
    transaction.write_replacing(
        path,
        access,
        guard::check(path, access, written_as)?,
        contents,
    )?;
    transaction.commit().map(|written| report.wrote(&written))
}
