//! Writing files so that all of them appear, whole, or none does.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{Target, check_replaceable, follow_links};
use crate::{Error, ErrorKind, Result};

/// Every temporary path of this process, so that an interrupt can remove them.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary_paths() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Who may read a new file, and whether it may replace an old one.
///
/// ```
/// use lincirc_formats::{Access, Transaction};
///
/// let path = std::env::temp_dir().join(format!("lincirc-access-{}", std::process::id()));
/// let mut transaction = Transaction::new();
/// std::fs::write(&path, "in use")?;
/// assert!(transaction.write(&path, Access::SecretNew, |_| Ok(())).is_err());
/// # std::fs::remove_file(path)?;
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Anyone, as far as the umask allows. It replaces no key file, share or party's state, nor an `emvp` client's secret.
    Public,
    /// On Unix the owner alone. Elsewhere the file has the permissions of its folder.
    Secret,
    /// As [`Secret`](Self::Secret), and an existing file is an error.
    SecretNew,
}

/// What a new file may take the place of.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replaces {
    Nothing,
    WhatCanBeMadeAgain,
    AnyFile,
    Folder,
}

/// While this lives, no transaction of the process can stage or commit a file.
///
/// ```
/// let abandoned = lincirc_formats::Transaction::abandon_all();
/// // A handler of signals ends the process here, while no file can appear.
/// drop(abandoned);
/// ```
pub struct Abandoned {
    _lock: MutexGuard<'static, Vec<PathBuf>>,
}

/// Files that are written beside their targets, and take their places together on [`commit`](Self::commit).
///
/// Dropping it leaves every target as it was.
///
/// ```
/// use lincirc_formats::{Access, Transaction};
///
/// let path = std::env::temp_dir().join(format!("lincirc-commit-{}", std::process::id()));
/// let mut transaction = Transaction::new();
/// transaction.write(&path, Access::Public, |file| Ok(file.write_all(b"whole")?))?;
/// assert!(!path.exists());
/// transaction.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # std::fs::remove_file(path)?;
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Default)]
pub struct Transaction {
    staged: Vec<Staged>,
}

/// A hidden folder beside the target. It holds the new content, and during the commit the old.
struct Staged {
    folder: PathBuf,
    target: PathBuf,
    shown: PathBuf,
    replaces: Replaces,
}

/// An output that is open. It must be finished before the commit.
#[doc(hidden)]
pub enum Sink {
    File(File),
    Stream(Box<dyn Write>),
}

impl Sink {
    pub fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file) => file,
            Self::Stream(stream) => stream,
        }
    }

    pub fn finish(self) -> Result<()> {
        Ok(match self {
            Self::File(file) => file.sync_data(),
            Self::Stream(mut stream) => stream.flush(),
        }?)
    }
}

impl Transaction {
    /// A transaction with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stages the file that `contents` writes. Links are followed, and stay.
    ///
    /// A device, a pipe or an open descriptor is appended to at once.
    pub fn write(
        &mut self,
        path: &Path,
        access: Access,
        contents: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let replaces = match access {
            Access::Public => Replaces::WhatCanBeMadeAgain,
            Access::Secret => Replaces::AnyFile,
            Access::SecretNew => Replaces::Nothing,
        };
        self.write_replacing(path, access, replaces, contents)
    }

    #[doc(hidden)]
    pub fn write_replacing(
        &mut self,
        path: &Path,
        access: Access,
        replaces: Replaces,
        contents: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        self.open(path, access, replaces)
            .and_then(|mut sink| contents(sink.writer()).and_then(|()| sink.finish()))
            .map_err(|error| error.in_file(path))
    }

    /// Like [`write`](Self::write), where several files are written side by side.
    #[doc(hidden)]
    pub fn open(&mut self, path: &Path, access: Access, replaces: Replaces) -> Result<Sink> {
        let stream: Box<dyn Write> = match Target::to_write(path)? {
            Target::File(real) => {
                let file = create(&self.stage(path, replaces)?, access)?;
                if let (Ok(old), Access::Public) = (real.metadata(), access) {
                    file.set_permissions(old.permissions())?;
                }
                return Ok(Sink::File(file));
            }
            Target::StandardInput => {
                return Err(ErrorKind::Parameter.error(
                    "this is standard input, which is only read",
                    "name a file, or standard output",
                ));
            }
            Target::StandardOutput => Box::new(io::stdout().lock()),
            Target::StandardError => Box::new(io::stderr()),
            Target::Stream => Box::new(File::options().append(true).open(path)?),
        };
        if replaces != Replaces::AnyFile {
            check_replaceable(path)?;
        }
        Ok(Sink::Stream(stream))
    }

    /// Reserves `path`, and returns where its new content, a file or a folder, is to be made.
    pub(crate) fn stage(&mut self, path: &Path, replaces: Replaces) -> Result<PathBuf> {
        // Following links keeps them, and shows when two names mean one file.
        let target = follow_links(path)?;
        replaces.check(&target)?;
        if self.staged.iter().any(|staged| staged.target == target) {
            return Err(ErrorKind::Parameter.error(
                "two outputs would be written to this one file",
                "give each its own name",
            ));
        }
        let mut temporary = temporary_paths();
        let folder = tempfile::Builder::new()
            .prefix(".lincirc-")
            .tempdir_in(target.parent().unwrap_or(&target));
        let folder = folder
            .map_err(|error| io::Error::from(error.kind()))?
            .keep();
        temporary.push(folder.clone());
        let staged = Staged {
            folder,
            target,
            shown: path.into(),
            replaces,
        };
        let content = staged.new_content();
        self.staged.push(staged);
        Ok(content)
    }

    /// Moves every staged file into place and returns their paths. If one fails, the others are put back.
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        // An interrupt waits for this lock, so it cannot fall between two files.
        let mut temporary = temporary_paths();
        let failure = self
            .staged
            .iter()
            .enumerate()
            .find_map(|(index, staged)| Some((index, staged.install().err()?)));
        let Some((failed, error)) = failure else {
            return Ok(self
                .staged
                .iter()
                .map(|staged| staged.shown.clone())
                .collect());
        };
        let mut error = error.in_file(&self.staged[failed].shown);
        for index in (0..=failed).rev() {
            if self.staged[index].restore().is_err() {
                // Its hidden folder has the only copy of the old file, so it must outlive us.
                let staged = self.staged.remove(index);
                temporary.retain(|folder| *folder != staged.folder);
                let old = staged.old_content();
                error = error.with_remedy(format!(
                    "move {} back to {}",
                    old.display(),
                    staged.shown.display()
                ));
            }
        }
        Err(error)
    }

    /// Removes the temporary files of every open transaction, before the process ends.
    ///
    /// This is for the thread that handles signals. A commit under way is finished first.
    pub fn abandon_all() -> Abandoned {
        let temporary = temporary_paths();
        for folder in temporary.iter() {
            // Another thread may still be adding files to a staged folder.
            let _ = (0..20).find(|_| fs::remove_dir_all(folder).is_ok());
        }
        Abandoned { _lock: temporary }
    }

    /// [`abandon_all`](Self::abandon_all), and then ends the process with `status`.
    ///
    /// It stays for the programs that call it. How a process ends is better left to that process.
    #[doc(hidden)]
    pub fn abandon_all_and_exit(status: i32) -> ! {
        let _abandoned = Self::abandon_all();
        std::process::exit(status)
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        let mut temporary = temporary_paths();
        for staged in &self.staged {
            let _ = fs::remove_dir_all(&staged.folder);
            temporary.retain(|folder| *folder != staged.folder);
        }
    }
}

impl Staged {
    fn new_content(&self) -> PathBuf {
        self.folder.join("new")
    }

    fn old_content(&self) -> PathBuf {
        self.folder.join("old")
    }

    fn install(&self) -> Result<()> {
        // Long work may lie between staging and this.
        self.replaces.check(&self.target)?;
        if self.replaces == Replaces::Folder {
            sync_tree(&self.new_content())?;
        }
        // Unlike a rename, a link fails on a file that has appeared just now.
        if self.replaces == Replaces::Nothing
            && fs::hard_link(self.new_content(), &self.target).is_ok()
        {
            fs::remove_file(self.new_content())?;
        } else {
            if self.target.exists() {
                self.replaces.check(&self.target)?;
                // A link keeps the old file in its place until the rename. A folder has to step aside.
                fs::hard_link(&self.target, self.old_content())
                    .or_else(|_| fs::rename(&self.target, self.old_content()))?;
            }
            fs::rename(self.new_content(), &self.target)?;
        }
        Ok(self.target.parent().map_or(Ok(()), sync_folder)?)
    }

    /// Undoes `install` as far as it came. It fails only if the old content is not back in its place.
    fn restore(&self) -> io::Result<()> {
        if !self.new_content().exists() {
            let _ = fs::rename(&self.target, self.new_content());
        }
        if self.old_content().exists() {
            fs::rename(self.old_content(), &self.target)?;
        }
        Ok(())
    }
}

impl Replaces {
    fn check(self, target: &Path) -> Result<()> {
        match self {
            Self::Folder => Ok(()),
            _ if target.is_dir() => Err(io::Error::from(io::ErrorKind::IsADirectory).into()),
            Self::Nothing if target.exists() => Err(Error::new(
                ErrorKind::Io(io::ErrorKind::AlreadyExists),
                "the file exists, and may hold a secret that is still needed",
            )
            .with_remedy("choose another name, or ask to replace it")
            .concerning("force")),
            Self::WhatCanBeMadeAgain => check_replaceable(target),
            _ => Ok(()),
        }
    }
}

/// A rename is on disk only once its folder is.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    // Windows, some network file systems, and a folder that may only be written offer no way.
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

fn sync_tree(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            sync_tree(&entry.path())?;
        }
    }
    sync_folder(folder)
}

pub(crate) fn create(path: &Path, access: Access) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    if access != Access::Public {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    #[cfg(not(unix))]
    let _ = access;
    options.write(true).create_new(true).open(path)
}
