//! One party's folder of records.

use std::{
    collections::BTreeSet,
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use lincirc_formats::{
    Access, Error, ErrorKind, Result, Transaction, create_private_folder,
    protocol::{Owner, Record},
    write_private_copy,
};

const RUN: &str = "run.json";

/// It is this process's alone while it lives.
pub(super) struct State {
    folder: PathBuf,
    /// The queries that have a record.
    pub(super) queries: BTreeSet<u64>,
    /// Those with nothing left to do, whose records need not be read again.
    pub(super) finished: BTreeSet<u64>,
    _lock: File,
}

impl State {
    pub(super) fn has_begun(folder: &Path) -> bool {
        folder.join(RUN).exists()
    }

    pub(super) fn open(folder: PathBuf) -> Result<Self> {
        create_private_folder(&folder)?;
        let mut state = Self {
            _lock: lock(&folder.join("lock")).map_err(|error| error.in_file(&folder))?,
            folder,
            queries: BTreeSet::new(),
            finished: BTreeSet::new(),
        };
        state
            .list()
            .map_err(|error| Error::from(error).in_file(&state.folder))?;
        Ok(state)
    }

    fn list(&mut self) -> io::Result<()> {
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            let name = entry.file_name();
            let name = name.to_string_lossy();
            let query = |ending: &str| {
                name.strip_prefix("query-")?
                    .strip_suffix(ending)?
                    .parse::<u64>()
                    .ok()
            };
            self.queries.extend(query(".json"));
            self.finished.extend(query(".done"));
            // A process that was killed left this, and the lock shows that it is gone.
            if name.starts_with(".lincirc-") {
                let _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path()));
            }
        }
        Ok(())
    }

    fn path(&self, query: u64) -> PathBuf {
        self.folder.join(match query {
            0 => RUN.into(),
            _ => format!("query-{query}.json"),
        })
    }

    /// When the record last changed.
    pub(super) fn written(&self, query: u64) -> Option<SystemTime> {
        self.path(query)
            .metadata()
            .and_then(|about| about.modified())
            .ok()
    }

    /// The record, if there is one. With `takes_any_run`, its run may have any name.
    pub(super) fn load(&self, owner: &Owner, takes_any_run: bool) -> Result<Option<Record>> {
        let path = self.path(owner.query);
        let record = match File::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened.map_err(Error::from).and_then(Record::read),
        };
        let record = record.map_err(|error| match error.kind() {
            ErrorKind::Malformed => {
                error.with_remedy("start a new run: an older copy of a state must not be used")
            }
            _ => error,
        });
        let record = record.map_err(|error| error.in_file(&path))?;
        let found = &record.owner;
        let cause = if found.protocol != owner.protocol {
            "this state is of another protocol"
        } else if found.netlists != owner.netlists {
            "the party's netlists have changed since this run began"
        } else if found.party != owner.party || found.query != owner.query {
            "this state is of another party or query"
        } else if found.run != owner.run && !takes_any_run {
            "this state is of a run with another name"
        } else {
            return Ok(Some(record));
        };
        Err(ErrorKind::Mismatch
            .error(cause, "each run takes a new state folder")
            .concerning("state")
            .in_file(&path))
    }

    /// Returns once the record is on disk.
    pub(super) fn save(&mut self, record: &Record) -> Result<()> {
        let query = record.owner.query;
        let mut transaction = Transaction::new();
        transaction.write(&self.path(query), Access::Secret, |sink| record.write(sink))?;
        transaction.commit()?;
        self.queries.extend((query > 0).then_some(query));
        Ok(())
    }

    pub(super) fn finish(&mut self, query: u64) -> Result<()> {
        if query > 0 && self.finished.insert(query) {
            write_private_copy(&self.path(query).with_extension("done"), b"")?;
        }
        Ok(())
    }
}

/// The system lets go of the lock when its process ends, however that happens.
fn lock(path: &Path) -> Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.write(true).create(true).open(path)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::Error(error)) => Err(error.into()),
        Err(TryLockError::WouldBlock) => Err(Error::new(
            ErrorKind::Io(io::ErrorKind::WouldBlock),
            "another process is playing this party",
        )
        .with_remedy("wait for it to end")),
    }
}
