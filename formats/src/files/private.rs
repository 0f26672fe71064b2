//! Folders and files for their owner alone.

use std::{fs::DirBuilder, io::Write, path::Path};

use crate::{Error, Result};

/// Makes the folder and any missing ones above it.
pub fn create_private_folder(path: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(path)
        .map_err(|error| Error::from(error).in_file(path))
}

/// Writes a file that can be made again, so it appears whole but is not flushed to disk.
pub fn write_private_copy(path: &Path, contents: &[u8]) -> Result<()> {
    let attempt = || {
        let mut file = tempfile::Builder::new()
            .prefix(".lincirc-")
            .tempfile_in(path.parent().unwrap_or(path))?;
        file.write_all(contents)?;
        file.persist(path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    attempt().map_err(|error| Error::from(error).in_file(path))
}
