//! Speed and memory, each as a ratio to a peer or a reference that is measured in the same run.
//!
//! Arguments pick the groups by name. docs/performance.md has the command and the results.

mod compiler;
mod encoders;
mod measure;
mod python;
mod runtime;

use std::{env, path::Path};

use garble_lang::circuit::Circuit;
use measure::Bench;

type Group = fn(&Bench);

const GROUPS: [(&str, Group); 14] = [
    ("load", runtime::load),
    ("warm", runtime::warm),
    ("table", runtime::table),
    ("kernel", runtime::kernel),
    ("fields", runtime::fields),
    ("encoders", encoders::interpreter),
    ("encoders-peers", encoders::peers),
    ("encoders-long", encoders::ten_times),
    ("encoders-eval", encoders::eval),
    ("python", python::batches),
    ("plan", compiler::plan),
    ("bound", compiler::bound),
    ("build", compiler::build),
    ("memory", compiler::memory),
];

fn main() {
    let arguments: Vec<String> = env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [mode, file] = &arguments[..]
        && mode == measure::PEER_MODE
    {
        let circuit = Circuit::bristol_to_garble(Path::new(file)).expect("the peer loads the file");
        let inputs: Vec<Vec<bool>> = circuit
            .input_gates
            .iter()
            .map(|&width| vec![true; width])
            .collect();
        return println!("{}", circuit.eval(&inputs).len());
    }
    if let [mode, program, rest @ ..] = &arguments[..]
        && mode == measure::LAUNCH_MODE
    {
        return measure::launch(program, rest);
    }
    let bench = Bench::new();
    println!("| work | ours | reference | ratio |\n|---|---|---|---|");
    for (name, group) in GROUPS {
        if arguments.is_empty() || arguments.iter().any(|argument| name == argument) {
            group(&bench);
        }
    }
}
