//! Tells the files that cannot be made again.

use std::{fs::File, io::Read, path::Path};

use crate::{ErrorKind, Key, Result, text::read_json};

/// Members are sorted by name, so `format` comes early.
const HEAD_BYTES: u64 = 512;

/// Why the file at `path` must stay, if it cannot be made again.
pub(crate) fn irreplaceable(path: &Path) -> Option<&'static str> {
    if Key::is_stored_at(path) {
        return Some("this is a key file, and the key would be lost");
    }
    // A pipe must not be read.
    let path = path.canonicalize().ok().filter(|path| path.is_file())?;
    if is_secret_of_emvp(&path) {
        return Some("this is part of an emvp client's secret, which would be lost");
    }
    let mut head = Vec::new();
    let file = File::open(&path).ok()?;
    file.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    let is_of =
        |format: &[u8]| head.starts_with(b"{") && memchr::memmem::find(&head, format).is_some();
    if is_of(b"\"lincirc-share\"") {
        return Some("this is a share, which would be lost");
    }
    is_of(b"\"lincirc-party\"").then_some("this is a party's state, which would be lost")
}

/// The client's netlists and the manifest come from a seed that is stored nowhere.
fn is_secret_of_emvp(path: &Path) -> bool {
    let folder = match path.parent() {
        Some(parent) if path.ends_with("manifest.json") => Some(parent),
        Some(parent) if parent.ends_with("client") => parent.parent(),
        _ => None,
    };
    let read = |folder: &Path| read_json(File::open(folder.join("manifest.json")).ok()?).ok();
    let Some((folder, manifest)) = folder.and_then(|folder| Some((folder, read(folder)?))) else {
        return false;
    };
    let steps = manifest["steps"].as_array().into_iter().flatten();
    let netlists = steps.filter_map(|step| step["netlist"].as_str());
    let mut names = netlists.chain(["manifest.json"]);
    manifest["kind"] == "emvp" && names.any(|name| folder.join(name) == path)
}

pub(crate) fn check_replaceable(path: &Path) -> Result<()> {
    let Some(cause) = irreplaceable(path) else {
        return Ok(());
    };
    let remedy = "choose another name, or ask to replace it";
    Err(ErrorKind::Parameter
        .error(cause, remedy)
        .concerning("force"))
}
