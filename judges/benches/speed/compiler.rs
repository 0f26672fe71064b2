//! Planning and building.

use std::process::Command;

use lincirc_compiler::Request;
use lincirc_formats::{Field, Wire};
use lincirc_judges::public;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::measure::{Bench, at_most, process, seconds, slower};

pub fn plan(_: &Bench) {
    const K: usize = 1 << 20;
    for size in ["2", "goldilocks"] {
        let field: Field = size.parse().expect("a field");
        let request = Request::luof(K, K, 1).field(&field);
        let found = request.plan().expect("a plan").parameters();
        let arguments = [
            field.size(),
            K.to_string(),
            K.to_string(),
            found["length"].to_string(),
            found["layers"][0].to_string(),
        ];
        let reference = process(
            2,
            Command::new("python3")
                .arg(public("reference/bound.py"))
                .args(arguments),
        );
        slower(
            &format!(
                "the plan search at k = 2^20 over {}; one run of bound.py",
                field.name()
            ),
            seconds(2, || request.plan()),
            reference.seconds,
            1.0,
        );
    }
}

pub fn build(bench: &Bench) {
    let small = process(
        3,
        &mut bench.lincirc("luof --inputs 1e5 --outputs 1e5 -o small.lncb"),
    );
    let large = process(
        2,
        &mut bench.lincirc("luof --inputs 1e6 --outputs 1e6 -o large.lncb"),
    );
    let netlist = lincirc_judges::load(&bench.path("large.lncb"));
    let bare = seconds(2, || {
        let mut graph =
            DiGraph::<u32, ()>::with_capacity(netlist.wire_count(), 2 * netlist.gates().len());
        let node = |wire: Wire| NodeIndex::new(wire.index());
        (0..netlist.input_width()).for_each(|_| _ = graph.add_node(0));
        for (_, gate) in netlist.gates() {
            let target = graph.add_node(1);
            gate.operands()
                .for_each(|operand| _ = graph.add_edge(node(operand), target, ()));
        }
        graph
    });
    at_most(
        "`luof` at k = r = 10^6 to a binary file: peak bytes a gate",
        large.peak_bytes / netlist.gates().len() as f64,
        72.0,
    );
    slower(
        "its time; that at k = 10^5",
        large.seconds,
        small.seconds,
        14.0,
    );
    slower(
        "its time; inserting its nodes and edges into a bare petgraph",
        large.seconds,
        bare,
        3.0,
    );
}
