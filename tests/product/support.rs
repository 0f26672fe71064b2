//! Oracles, and a folder to run the binary in.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::{Element, Field, Gate, Netlist, Port, ReadOptions, Vector, Wire};
use lincirc_runtime::{Entropy, Randomness};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lincirc");
/// One of each kind of arithmetic.
pub const FIELDS: [&str; 9] = [
    "2",
    "3",
    "babybear",
    "goldilocks",
    "bn254",
    "4",
    "2^8",
    "2^100",
    "3^3",
];

/// Compares with `snapshots/NAME.snap`.
macro_rules! snapshot {
    ($name:expr, $text:expr) => {
        insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!($name, $text);
        })
    };
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn field(size: &str) -> Field {
    size.parse().unwrap()
}

pub fn random(seed: u64) -> Randomness {
    Randomness::new(seed.into(), "tests")
}

/// This many cases of a property, the same ones on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn build(request: Request) -> Netlist {
    request
        .plan()
        .unwrap()
        .build(&BuildOptions::default())
        .unwrap()
}

/// The text format without its first and last line, and with `;` between the others.
pub fn parse(statements: &str) -> Netlist {
    format!("lincirc netlist 1\n{}\nend", statements.replace(';', "\n"))
        .parse()
        .unwrap()
}

pub fn random_inputs(netlist: &Netlist, random: &mut Randomness) -> Vec<Vector> {
    netlist
        .inputs()
        .iter()
        .map(|port| random.uniform(netlist.field(), port.width))
        .collect()
}

/// The oracle of the evaluators: one field operation a gate, and nothing else.
pub fn plain_evaluation(netlist: &Netlist, inputs: &[Vector]) -> Vec<Vector> {
    let (f, mut wires): (_, Vec<Element>) = (
        netlist.field(),
        inputs.iter().flat_map(Vector::iter).collect(),
    );
    for (_, gate) in netlist.gates() {
        wires.push(match gate.map(|wire| wires[wire.index()]) {
            Gate::Const(c) => c,
            Gate::Add(a, b) => f.add(a, b),
            Gate::Sub(a, b) => f.sub(a, b),
            Gate::Neg(a) => f.neg(a),
            Gate::Scale(a, b) | Gate::Mul(a, b) => f.mul(a, b),
        });
    }
    let mut outputs = netlist
        .output_wires()
        .iter()
        .map(|wire| wires[wire.index()]);
    netlist
        .outputs()
        .iter()
        .map(|port| Vector::new(f, outputs.by_ref().take(port.width)).unwrap())
        .collect()
}

pub fn assert_same_function(first: &Netlist, second: &Netlist) {
    for seed in 0..12 {
        let inputs = random_inputs(first, &mut random(seed));
        assert_eq!(
            plain_evaluation(first, &inputs),
            plain_evaluation(second, &inputs),
            "\n{first}\n{second}"
        );
    }
}

/// Gates of every kind on recent wires, so that identities and duplicates are common.
pub fn random_netlist(field: &Field, gates: usize, random: &mut Randomness) -> Netlist {
    let inputs = vec![
        Port::new("a", 1 + random.below(3)),
        Port::new("none", 0),
        Port::new("b", 1 + random.below(70)),
    ];
    let mut netlist = Netlist::new(field.clone(), inputs).unwrap();
    let pick = |netlist: &Netlist, random: &mut Randomness| {
        let reach = if random.below(4) == 0 {
            netlist.wire_count()
        } else {
            netlist.wire_count().min(5)
        };
        Wire::new(netlist.wire_count() - 1 - random.below(reach))
    };
    for _ in 0..gates {
        let a = pick(&netlist, random);
        let b = pick(&netlist, random);
        let c = [
            Element::ZERO,
            Element::ONE,
            field.neg(Element::ONE),
            random.element(field),
            random.element(field),
        ][random.below(5)];
        let kinds = [
            Gate::Const(c),
            Gate::Neg(a),
            Gate::Scale(c, a),
            Gate::Mul(a, b),
            Gate::Mul(a, b),
            Gate::Sub(a, b),
            Gate::Sub(a, b),
        ];
        netlist
            .push(
                kinds
                    .get(random.below(11))
                    .copied()
                    .unwrap_or(Gate::Add(a, b)),
            )
            .unwrap();
    }
    let width = 1 + random.below(70);
    let wires = (0..width + 2).map(|_| pick(&netlist, random)).collect();
    netlist
        .set_outputs(vec![Port::new("y", width), Port::new("z", 2)], wires)
        .unwrap();
    netlist
}

/// By plain Gaussian elimination.
pub fn rank(field: &Field, rows: impl IntoIterator<Item = Vector>) -> usize {
    let mut basis: Vec<(usize, Element, Vector)> = Vec::new();
    for mut row in rows {
        for (column, negated_inverse, pivot) in &basis {
            row.add_scaled(field, field.mul(row.get(*column), *negated_inverse), pivot);
        }
        basis.extend(row.first_nonzero().map(|column| {
            (
                column,
                field.neg(field.inverse(row.get(column)).unwrap()),
                row,
            )
        }));
    }
    basis.len()
}

/// All vectors of this length over a small field.
pub fn all_vectors(field: &Field, len: usize) -> Vec<Vector> {
    let q = field.order().to_u64().unwrap();
    (0..q.pow(len as u32))
        .map(|index| Vector::from_fn(field, len, |place| (index / q.pow(place as u32) % q).into()))
        .collect()
}

/// All subsets of `0..n` of this size.
pub fn subsets(n: usize, size: usize) -> Vec<Vec<usize>> {
    let with_last = |last: usize| {
        subsets(last, size - 1)
            .into_iter()
            .map(move |rest| [rest, vec![last]].concat())
    };
    if size == 0 {
        vec![Vec::new()]
    } else {
        (0..n).flat_map(with_last).collect()
    }
}

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A folder to run the binary in.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a copy of `tests/cases`.
    pub fn with_cases() -> Self {
        let sandbox = Self::new();
        for folder in ["", "own-name"] {
            fs::create_dir_all(sandbox.path(folder)).unwrap();
            for entry in fs::read_dir(repository().join("tests/cases").join(folder)).unwrap() {
                let path = entry.unwrap().path();
                if path.is_file() {
                    fs::copy(&path, sandbox.path(folder).join(path.file_name().unwrap())).unwrap();
                }
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn load(&self, name: &str) -> Netlist {
        Netlist::load(&self.path(name), &ReadOptions::default()).unwrap()
    }

    /// The names in the folder, hidden ones too.
    pub fn listing(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(arguments.split_whitespace())
            .env_remove("LINCIRC_EDITION")
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        outcome(&mut self.command(arguments))
    }

    /// Runs a line of `sh`, in which `lincirc` is the binary.
    pub fn shell(&self, line: &str) -> Outcome {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        outcome(
            Command::new("sh")
                .args(["-c", line])
                .env("PATH", path)
                .env_remove("LINCIRC_EDITION")
                .current_dir(self.0.path()),
        )
    }

    /// Standard output of a command that must succeed.
    pub fn ok(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!(
            outcome.status,
            Some(0),
            "lincirc {arguments}\n{}{}",
            outcome.stdout,
            outcome.stderr
        );
        outcome.stdout
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The message of a command that must be refused without touching the folder.
    pub fn refusal(&self, arguments: &str) -> String {
        let before = self.listing();
        let outcome = self.run(arguments);
        assert_eq!(
            (outcome.status, self.listing()),
            (Some(2), before),
            "lincirc {arguments}\n{}{}",
            outcome.stdout,
            outcome.stderr
        );
        outcome.stderr
    }
}

fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome {
        status: output.status.code(),
        stdout,
        stderr,
    }
}
