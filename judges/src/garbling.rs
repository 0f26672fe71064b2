//! From a netlist, through a Bristol file, to garble_lang and tandem.

use garble_lang::circuit::{Circuit, Gate};
use lincirc_formats::{Format, Netlist};

/// The netlist as garble_lang loads its export.
pub fn exported(netlist: &Netlist) -> Circuit {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("c");
    netlist
        .save(&path, &Format::Bristol.into())
        .expect("it is Boolean");
    Circuit::bristol_to_garble(&path).expect("garble_lang reads it")
}

/// The garbler brings the first of its two input ports, and the evaluator the second.
pub fn between_two_parties(netlist: &Netlist) -> tandem::Circuit {
    let loaded = exported(netlist);
    let parties = [tandem::Gate::InContrib, tandem::Gate::InEval]
        .into_iter()
        .zip(&loaded.input_gates);
    let inputs = parties.flat_map(|(gate, &width)| vec![gate; width]);
    let gates = loaded.gates.iter().map(|gate| match *gate {
        Gate::Xor(a, b) => tandem::Gate::Xor(a as u32, b as u32),
        Gate::And(a, b) => tandem::Gate::And(a as u32, b as u32),
        Gate::Not(a) => tandem::Gate::Not(a as u32),
    });
    let outputs = loaded.output_gates.iter().map(|&gate| gate as u32);
    tandem::Circuit::new(inputs.chain(gates).collect(), outputs.collect())
}
