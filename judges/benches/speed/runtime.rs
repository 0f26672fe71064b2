//! Loading and evaluating.

use std::{fs, io::Write, path::Path, process::Command};

use garble_lang::circuit::Circuit;
use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::{Format, Netlist, PortType, Vector};
use lincirc_judges::{public, succeed, to_bools};
use lincirc_runtime::{Entropy, Evaluator, Randomness, evaluate};

use crate::measure::{Bench, PEER_MODE, beside, faster, on_threads, process, seconds};

fn random_inputs(netlist: &Netlist, rows: usize) -> Vec<Vector> {
    let mut random = Randomness::new(1.into(), "bench");
    netlist
        .inputs()
        .iter()
        .map(|port| random.uniform(netlist.field(), rows * port.width))
        .collect()
}

/// Our LUOF of `k` bits, as a Bristol file.
fn luof(bench: &Bench, k: usize) -> std::path::PathBuf {
    let netlist = Request::luof(k, k, 1)
        .plan()
        .and_then(|plan| plan.build(&BuildOptions::default()))
        .expect("a circuit");
    let path = bench.path(&format!("luof{k}.bristol"));
    netlist
        .save(&path, &Format::Bristol.into())
        .expect("it is saved");
    path
}

/// The time of one warm evaluation by the peer.
fn peer_evaluation(path: &Path, netlist: &Netlist) -> f64 {
    let circuit = Circuit::bristol_to_garble(path).expect("the peer loads the file");
    let inputs: Vec<Vec<bool>> = random_inputs(netlist, 1).iter().map(to_bools).collect();
    seconds(100, || circuit.eval(&inputs))
}

pub fn load(bench: &Bench) {
    let path = luof(bench, 1 << 16);
    let gates = lincirc_judges::load(&path).gates().len() as f64;
    succeed(&mut bench.lincirc("convert luof65536.bristol -o luof65536.lncb"));
    let ours = process(
        9,
        &mut bench.lincirc("eval luof65536.bristol --input x=1 --input key=1"),
    );
    let peer = process(
        3,
        Command::new(std::env::current_exe().expect("a path"))
            .arg(PEER_MODE)
            .arg(&path),
    );
    faster(
        "load 4.5M Bristol gates and evaluate, whole process; garble_lang",
        ours.seconds,
        peer.seconds,
    );
    beside(
        "its peak bytes a gate",
        ours.peak_bytes / gates,
        peer.peak_bytes / gates,
    );

    let binary = bench.path("luof65536.lncb");
    let [from_binary, from_bristol] =
        [&binary, &path].map(|path| seconds(9, || lincirc_judges::load(path)));
    faster(
        "load the binary format; our Bristol load",
        from_binary,
        from_bristol,
    );
    let whole = process(
        9,
        &mut bench.lincirc("eval luof65536.lncb --input x=1 --input key=1"),
    );
    faster(
        "the same with one evaluation, whole process",
        whole.seconds,
        ours.seconds,
    );
    let [small, large] =
        [&binary, &path].map(|path| fs::metadata(path).expect("a file").len() as f64);
    beside("its bytes a gate", small / gates, large / gates);
}

pub fn warm(bench: &Bench) {
    for (name, path) in [
        ("sha256", public("bristol/sha256.txt")),
        ("our LUOF, k = 16,384", luof(bench, 1 << 14)),
    ] {
        let netlist = lincirc_judges::load(&path);
        let evaluator = Evaluator::new(&netlist);
        let inputs = random_inputs(&netlist, 1);
        let ours = seconds(100, || evaluator.evaluate(&inputs));
        faster(
            &format!("one warm evaluation of {name}; garble_lang"),
            ours,
            peer_evaluation(&path, &netlist),
        );
    }
}

pub fn table(bench: &Bench) {
    const ROWS: usize = 200_000;
    let path = public("bristol/sha256.txt");
    let netlist = lincirc_judges::load(&path);
    let inputs = random_inputs(&netlist, ROWS);
    let mut text = b"in0,in1\n".to_vec();
    for (block, state) in inputs[0].chunks(512).zip(inputs[1].chunks(256)) {
        let show = |value: &Vector| PortType::new(netlist.field(), value.len()).show(value);
        writeln!(text, "{},{}", show(&block), show(&state)).expect("memory takes it");
    }
    fs::write(bench.path("rows.csv"), text).expect("the table is written");
    let ours = process(9, bench.lincirc("eval --batch rows.csv").arg(&path));
    faster(
        "`eval --batch`, a row of 200,000 of sha256, whole process; garble_lang",
        ours.seconds / ROWS as f64,
        peer_evaluation(&path, &netlist),
    );
}

pub fn kernel(bench: &Bench) {
    let flat = bench.path("flat");
    succeed(
        Command::new("cc")
            .args(["-O3", "-march=native", "-DLANES=512", "-o"])
            .arg(&flat)
            .arg(public("reference/flat.c")),
    );
    for (name, path, passes) in [
        ("sha256", public("bristol/sha256.txt"), 64),
        ("our LUOF, k = 16,384", luof(bench, 1 << 14), 16),
    ] {
        let report = succeed(Command::new(&flat).arg(&path));
        let reference = report
            .split(' ')
            .find_map(|figure| figure.strip_prefix("eval_s=")?.parse().ok())
            .expect("flat reports its time");
        let netlist = lincirc_judges::load(&path);
        let evaluator = Evaluator::new(&netlist);
        let mut inputs = random_inputs(&netlist, 512 * passes);
        if let Some(key) = netlist.inputs().iter().position(|port| port.name == "key") {
            inputs[key] = inputs[key].slice(0, netlist.inputs()[key].width);
        }
        let [one, two] = [1, 2].map(|threads| {
            on_threads(threads, || {
                seconds(15, || evaluator.evaluate_batch(512 * passes, &inputs)) / passes as f64
            })
        });
        faster(
            &format!("512 rows of {name} on one thread, with their transposition; flat.c without"),
            one,
            reference,
        );
        faster("the same on two threads; on one", two, one);
    }
}

pub fn fields(_: &Bench) {
    const ROWS: usize = 512;
    for size in ["babybear", "goldilocks", "2^8", "2^128"] {
        let request = Request::hash(256, 256, 4).field(&size.parse().expect("a field"));
        let netlist = request
            .plan()
            .and_then(|plan| plan.build(&BuildOptions::default()))
            .expect("a circuit");
        let evaluator = Evaluator::new(&netlist);
        let one = random_inputs(&netlist, 1);
        let many = random_inputs(&netlist, ROWS);
        let single =
            seconds(50, || evaluate(&netlist, &one)).min(seconds(50, || evaluator.evaluate(&one)));
        let batch =
            on_threads(1, || seconds(9, || evaluator.evaluate_batch(ROWS, &many))) / ROWS as f64;
        faster(
            &format!("a row of a 4-wise hash over {size}, on one thread; our single evaluation"),
            batch,
            single,
        );
    }
}
