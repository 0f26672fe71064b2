//! Batches from Python, beside the same batches from Rust.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Command, Stdio},
};

use lincirc_formats::Port;
use lincirc_judges::succeed;
use lincirc_runtime::{Entropy, Evaluator, Randomness};

use crate::measure::{Bench, faster, seconds};

/// Both sides stay alive and take turns, so that they are as warm and meet the same load on the machine.
const TURNS: usize = 80;
/// A request, its rows, and the layout of the array.
const BATCHES: [(&str, usize, &str); 5] = [
    ("hash --inputs 128 --outputs 128 -t 4", 100_000, "packed"),
    ("hash --inputs 128 --outputs 128 -t 4", 100_000, "elements"),
    (
        "hash --inputs 256 --outputs 256 -t 4 --field 2^8",
        8192,
        "elements",
    ),
    (
        "hash --inputs 256 --outputs 256 -t 4 --field goldilocks",
        8192,
        "elements",
    ),
    (
        "luof --inputs 256 --outputs 256 --field bn254",
        1024,
        "limbs",
    ),
];

pub fn batches(bench: &Bench) {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let site = bench.path("site");
    succeed(
        Command::new("python3")
            .args(["-m", "pip", "install", "--quiet", "--target"])
            .args([&site, &repository.join("python")]),
    );
    for (request, rows, layout) in BATCHES {
        succeed(&mut bench.lincirc(&format!("{request} --edition 2 -o python.lncb")));
        let path = bench.path("python.lncb");
        let netlist = lincirc_judges::load(&path);
        let mut random = Randomness::new(1.into(), "bench");
        let mut draw =
            |port: &Port, rows: usize| random.uniform(netlist.field(), rows * port.width);
        let inputs = [
            draw(&netlist.inputs()[0], rows),
            draw(&netlist.inputs()[1], 1),
        ];
        let evaluator = Evaluator::new(&netlist);
        let mut script = Command::new("python3")
            .arg(repository.join("judges/benches/speed/batch.py"))
            .arg(&path)
            .args([&rows.to_string(), layout])
            .env("PYTHONPATH", &site)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Python starts");
        let mut asking = script.stdin.take().expect("a pipe");
        let mut answers = BufReader::new(script.stdout.take().expect("a pipe")).lines();
        let mut rust = f64::INFINITY;
        let mut python = f64::INFINITY;
        for _ in 0..TURNS {
            rust = rust.min(seconds(1, || evaluator.evaluate_batch(rows, &inputs)));
            writeln!(asking).expect("the script listens");
            let answer = answers.next().expect("an answer").expect("a line");
            python = python.min(answer.parse().expect("a number"));
        }
        drop(asking);
        assert!(script.wait().expect("the script ends").success());
        faster(
            &format!("{rows} rows of `{request}` from Python, as {layout}; from Rust"),
            python,
            rust,
        );
    }
}
