//! The programs that are kept, against the search.

use lincirc_formats::{Field, Vector};

use super::programs::{KEPT, name_of, searched, short_program};
use crate::algebra::modulus::Modulus;

#[test]
fn the_kept_programs_are_those_that_the_search_finds() {
    let line = |rows: Vec<Vector>| {
        let graph = searched(&rows);
        let gates = graph.gates().map(|(_, gate)| {
            let operands: Vec<String> = gate
                .operands()
                .map(|wire| wire.index().to_string())
                .collect();
            operands.join("+")
        });
        let outputs = graph
            .output_wires()
            .iter()
            .map(|wire| wire.index().to_string());
        let line = format!(
            "{} {}\n",
            name_of(&rows),
            gates.chain(outputs).collect::<Vec<_>>().join(" ")
        );
        assert!(short_program(&rows).to_netlist().unwrap() == graph.to_netlist().unwrap());
        line
    };
    let matrices = |degree: usize| {
        super::tower::matrices(
            &Field::boolean(),
            &Modulus::at_least(&Field::boolean(), degree),
        )
        .unwrap()
    };
    let found: String = (2..=16).step_by(2).flat_map(matrices).map(line).collect();
    assert!(found == KEPT, "the file should be:\n{found}");
}
