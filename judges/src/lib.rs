//! What the tests and benchmarks against other projects share.

pub mod garbling;

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

use lincirc_formats::{Netlist, ReadOptions, Vector};

/// A file in the folder of public circuits and matrices.
///
/// # Panics
/// If `LINCIRC_PUBLIC` is not set: these tests never pass by skipping.
pub fn public(name: &str) -> PathBuf {
    let folder = env::var_os("LINCIRC_PUBLIC")
        .expect("LINCIRC_PUBLIC must name the folder of public files; see docs/testing.md");
    Path::new(&folder).join(name)
}

/// Loads a netlist that must be valid.
pub fn load(path: &Path) -> Netlist {
    Netlist::load(path, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// A value over F_2 as other projects take it.
pub fn to_bools(value: &Vector) -> Vec<bool> {
    value.iter().map(|bit| bit.bit(0)).collect()
}

/// Runs a command that must succeed, and returns its standard output.
pub fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?} did not start: {error}"));
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(
        output.status.success(),
        "{command:?} failed:\n{stdout}\n{stderr}"
    );
    stdout
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn built_in(root: &Path) -> PathBuf {
    let arguments = ["build", "--release", "--locked", "--target-dir", "target"];
    succeed(
        Command::new(env!("CARGO"))
            .args(arguments)
            // Users get the binary without any flags that the peers may need.
            .env_remove("RUSTFLAGS")
            .current_dir(root),
    );
    root.join("target/release/lincirc")
}

/// Builds the release binary, and returns its path.
pub fn release_binary() -> PathBuf {
    built_in(&repository())
}

/// Builds the last release from this repository's history, and returns its binary.
pub fn last_release_binary() -> PathBuf {
    const COMMIT: &str = "6571b08";
    let root = repository().join("target").join(COMMIT);
    if !root.join("Cargo.toml").exists() {
        std::fs::create_dir_all(&root).expect("a folder");
        let archive = root.join("source.tar");
        succeed(
            Command::new("git")
                .args(["archive", COMMIT, "-o"])
                .arg(&archive)
                .current_dir(repository()),
        );
        succeed(
            Command::new("tar")
                .arg("-xf")
                .arg(&archive)
                .current_dir(&root),
        );
    }
    built_in(&root)
}
