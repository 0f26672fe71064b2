//! A protocol as a folder: `manifest.json` and the netlists that it names.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    io::{self, Read, Write},
    path::{Component, Path, PathBuf},
};

use super::{Manifest, Part, Protocol};
use crate::{
    Access, Envelope, Error, ErrorKind, Format, Key, Netlist, ReadOptions, Result, Transaction,
    files::{Replaces, create},
};

const MANIFEST: &str = "manifest.json";
const FORMAT: Envelope = Envelope {
    format: "lincirc-protocol",
    version: 1,
    noun: "manifest",
};

/// A manifest may not send its reader or writer outside the folder.
fn inside(folder: &Path, name: &str) -> Result<PathBuf> {
    let plain = !name.is_empty()
        && Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_)));
    plain
        .then(|| folder.join(name))
        .ok_or_else(|| Error::malformed(format!("the netlist {name:?} is outside the folder")))
}

impl Manifest {
    /// Reads `manifest.json`.
    pub fn read(source: impl Read) -> Result<Self> {
        FORMAT.open(source)
    }

    /// Writes `manifest.json`.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        FORMAT.store(self, sink)
    }

    /// Reads the manifest of a protocol folder, and none of its netlists.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        File::open(&path)
            .map_err(Error::from)
            .and_then(Self::read)
            .map_err(|error| error.in_file(&path))
    }

    fn netlist_names(&self) -> BTreeSet<&str> {
        self.steps
            .iter()
            .map(|step| step.netlist.as_str())
            .collect()
    }
}

fn load_netlists(folder: &Path, names: BTreeSet<&str>) -> Result<BTreeMap<String, Netlist>> {
    let load = |name: &str| {
        let netlist = Netlist::load(&inside(folder, name)?, &ReadOptions::default())?;
        Ok((name.to_string(), netlist))
    };
    names.into_iter().map(load).collect()
}

impl Part {
    /// Reads the manifest and the netlists of one role. Those of the others need not be there.
    pub fn load(folder: &Path, role: &str) -> Result<Self> {
        let manifest = Manifest::load(folder)?;
        manifest.check_party(role, 0)?;
        let steps = manifest.steps.iter().filter(|step| step.role == role);
        load_netlists(folder, steps.map(|step| step.netlist.as_str()).collect())
            .and_then(|netlists| Self::new(manifest, netlists, role))
            .map_err(|error| error.in_file(&folder.join(MANIFEST)))
    }
}

impl Protocol {
    /// Reads a protocol folder.
    pub fn load(folder: &Path) -> Result<Self> {
        let manifest = Manifest::load(folder)?;
        load_netlists(folder, manifest.netlist_names())
            .and_then(|netlists| Self::new(manifest, netlists))
            .map_err(|error| error.in_file(&folder.join(MANIFEST)))
    }

    /// Writes the folder atomically.
    ///
    /// It replaces a folder only if that is empty, or holds a protocol with no secret and nothing else.
    pub fn save(&self, folder: &Path) -> Result<()> {
        self.save_forcing(folder, false)
    }

    /// With `force`, it also replaces a protocol that holds a secret.
    #[doc(hidden)]
    pub fn save_forcing(&self, folder: &Path, force: bool) -> Result<()> {
        let attempt = || {
            check_replaceable(folder, force)?;
            let mut transaction = Transaction::new();
            let staged = transaction.stage(folder, Replaces::Folder)?;
            let put = |name: &str, access, contents: &dyn Fn(&mut File) -> Result<()>| {
                let path = inside(&staged, name)?;
                fs::create_dir_all(path.parent().unwrap_or(&staged))?;
                let mut file = create(&path, access)?;
                contents(&mut file)?;
                Ok::<(), Error>(file.sync_data()?)
            };
            for (name, netlist) in &self.netlists {
                let format = if name.ends_with(".lncb") {
                    Format::Binary
                } else {
                    Format::Text
                };
                put(name, netlist.access(), &|file| {
                    netlist.write(file, &format.into())
                })?;
            }
            put(MANIFEST, Access::Public, &|file| self.manifest.write(file))?;
            transaction.commit().map(drop)
        };
        attempt().map_err(|error| error.in_file(folder))
    }
}

fn holds_secret(path: &Path) -> bool {
    Key::is_stored_at(path)
        || Netlist::load(path, &ReadOptions::default()).is_ok_and(|old| old.metadata().holds_secret)
}

fn check_replaceable(folder: &Path, force: bool) -> Result<()> {
    let refuse = |cause: String| {
        let kind = ErrorKind::Io(io::ErrorKind::AlreadyExists);
        Err(kind.error(cause, "choose another name, or remove it yourself"))
    };
    if !folder.exists() {
        return Ok(());
    }
    if !folder.is_dir() {
        return refuse("this is a file, and a protocol is a folder".into());
    }
    let old = Manifest::load(folder).ok();
    let names = old
        .iter()
        .flat_map(|old| old.netlist_names().into_iter().chain([MANIFEST]));
    let known: BTreeSet<PathBuf> = names.map(|name| folder.join(name)).collect();
    let mut pending = vec![folder.to_path_buf()];
    while let Some(next) = pending.pop() {
        for entry in fs::read_dir(next)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type()?.is_dir() {
                pending.push(path);
            } else if !known.contains(&path) {
                return refuse(format!(
                    "the folder holds {}, which would be lost",
                    path.display()
                ));
            } else if !force && holds_secret(&path) {
                let cause = format!("{} holds a secret, which would be lost", path.display());
                let remedy = "choose another name, or ask to replace it";
                let kind = ErrorKind::Io(io::ErrorKind::AlreadyExists);
                return Err(kind.error(cause, remedy).concerning("force"));
            }
        }
    }
    Ok(())
}
