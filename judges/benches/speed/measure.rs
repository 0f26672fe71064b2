//! Timing, and the rows of the result.

use std::{
    cell::LazyCell,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use tempfile::TempDir;
use wait4::Wait4;

/// With this argument and a file, the benchmark is the peer's whole process.
pub const PEER_MODE: &str = "--be-the-peer";

/// With this argument and a command, it measures that command.
pub const LAUNCH_MODE: &str = "--launch";

pub struct Bench {
    binary: PathBuf,
    last_release: LazyCell<PathBuf>,
    folder: TempDir,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub peak_bytes: f64,
}

impl Bench {
    pub fn new() -> Self {
        Self {
            binary: lincirc_judges::release_binary(),
            last_release: LazyCell::new(lincirc_judges::last_release_binary),
            folder: TempDir::new().expect("a temporary folder"),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `lincirc` with these arguments, in the scratch folder.
    pub fn lincirc(&self, arguments: &str) -> Command {
        self.command(&self.binary, arguments)
    }

    /// The same for the last release.
    pub fn last_release(&self, arguments: &str) -> Command {
        self.command(&self.last_release, arguments)
    }

    /// Both in turn, so that they meet the same load on the machine.
    pub fn both(&self, runs: usize, arguments: &str) -> [Usage; 2] {
        let pairs: Vec<[Usage; 2]> = (0..runs)
            .map(|_| {
                [self.lincirc(arguments), self.last_release(arguments)]
                    .map(|mut command| process(1, &mut command))
            })
            .collect();
        [0, 1].map(|side| quickest(pairs.iter().map(|pair| pair[side])))
    }

    fn command(&self, binary: &Path, arguments: &str) -> Command {
        let mut command = Command::new(binary);
        command
            .args(arguments.split(' '))
            .current_dir(self.folder.path());
        command
    }
}

/// The quickest of `runs`, since other work on the machine only ever adds time.
pub fn seconds<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        let elapsed = start.elapsed().as_secs_f64();
        drop(result);
        elapsed
    };
    (0..runs).map(once).fold(f64::INFINITY, f64::min)
}

/// A child's peak memory counts that of the process which started it, so a fresh, small one starts it.
pub fn process(runs: usize, command: &mut Command) -> Usage {
    let mut launcher = Command::new(std::env::current_exe().expect("a path"));
    launcher
        .arg(LAUNCH_MODE)
        .arg(command.get_program())
        .args(command.get_args());
    launcher.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    let once = |_| {
        let figures: Vec<f64> = lincirc_judges::succeed(&mut launcher)
            .split_whitespace()
            .map(|figure| figure.parse().expect("a number"))
            .collect();
        Usage {
            seconds: figures[0],
            peak_bytes: figures[1],
        }
    };
    quickest((0..runs).map(once))
}

fn quickest(runs: impl Iterator<Item = Usage>) -> Usage {
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .expect("there is a run")
}

/// Runs a command, and prints its seconds and peak bytes.
pub fn launch(program: &str, arguments: &[String]) {
    let start = Instant::now();
    let usage = Command::new(program)
        .args(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .and_then(|mut child| child.wait4())
        .expect("the process runs");
    assert!(usage.status.success(), "{program} failed");
    println!("{} {}", start.elapsed().as_secs_f64(), usage.rusage.maxrss);
}

fn duration(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        1e-3.. => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{:.2} µs", seconds * 1e6),
    }
}

/// How many times as fast ours is as the reference.
pub fn faster(work: &str, ours: f64, reference: f64) {
    println!(
        "| {work} | {} | {} | {:.2}× as fast |",
        duration(ours),
        duration(reference),
        reference / ours
    );
}

/// How many times as long ours takes as the reference.
pub fn slower(work: &str, ours: f64, reference: f64) {
    println!(
        "| {work} | {} | {} | {:.2}× as long |",
        duration(ours),
        duration(reference),
        ours / reference
    );
}

/// Two figures that are no times.
pub fn beside(work: &str, ours: f64, reference: f64) {
    println!(
        "| {work} | {ours:.2} | {reference:.2} | {:.2} |",
        ours / reference
    );
}

/// With 0, on as many as there are cores.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("a pool")
        .install(work)
}
