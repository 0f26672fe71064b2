//! Tells files from streams, whatever name they go by.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// What a path leads to. Not a stable interface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A file or folder, which need not exist, by its full path without links.
    File(PathBuf),
    /// Standard input.
    StandardInput,
    /// Standard output.
    StandardOutput,
    /// Standard error.
    StandardError,
    /// A pipe, a device or another open descriptor. It cannot be replaced, and has no sidecar.
    Stream,
}

impl Target {
    /// What is read at `path`.
    pub fn to_read(path: &Path) -> io::Result<Self> {
        let real = follow_links(path)?;
        Ok(match descriptor(&real) {
            Some(0) => Self::StandardInput,
            Some(1) => Self::StandardOutput,
            Some(2) => Self::StandardError,
            Some(_) => Self::Stream,
            None if real
                .metadata()
                .is_ok_and(|about| !about.is_file() && !about.is_dir()) =>
            {
                Self::Stream
            }
            None => Self::File(real),
        })
    }

    /// What is written at `path`. The file that a standard stream was sent to counts as that stream.
    pub fn to_write(path: &Path) -> io::Result<Self> {
        Ok(match Self::to_read(path)? {
            other @ (Self::File(_) | Self::Stream) => redirected_stream(path).unwrap_or(other),
            standard => standard,
        })
    }
}

/// The full path that `path` leads to, even through a link to a file that does not exist yet.
///
/// It stops at the name of a descriptor, since the file behind that is open, and may have no name.
pub(crate) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Some(name) = path.file_name() else {
            return fs::canonicalize(&path);
        };
        let parent = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        let folder = fs::canonicalize(parent.unwrap_or(Path::new(".")))?;
        let full = folder.join(name);
        match fs::read_link(&full) {
            Ok(next) if descriptor(&full).is_none() => path = folder.join(next),
            _ => return Ok(full),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// The number of the descriptor of this process that a path without links names.
fn descriptor(path: &Path) -> Option<u32> {
    let folder = path.parent()?;
    let is_own = || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    if folder.ends_with("fd") && (folder == Path::new("/dev/fd") || is_own()) {
        path.file_name()?.to_str()?.parse().ok()
    } else {
        None
    }
}

#[cfg(unix)]
fn redirected_stream(path: &Path) -> Option<Target> {
    use std::os::{
        fd::{AsFd, BorrowedFd},
        unix::fs::{FileTypeExt, MetadataExt},
    };

    // Any number of writers share /dev/null or a terminal, and mean nothing by it.
    let named = path
        .metadata()
        .ok()
        .filter(|about| !about.file_type().is_char_device())?;
    let is_open_as = |stream: BorrowedFd<'_>| {
        let open = stream
            .try_clone_to_owned()
            .and_then(|copy| fs::File::from(copy).metadata());
        open.is_ok_and(|open| open.dev() == named.dev() && open.ino() == named.ino())
    };
    if is_open_as(io::stdout().as_fd()) {
        Some(Target::StandardOutput)
    } else {
        is_open_as(io::stderr().as_fd()).then_some(Target::StandardError)
    }
}

#[cfg(not(unix))]
fn redirected_stream(_: &Path) -> Option<Target> {
    None
}
