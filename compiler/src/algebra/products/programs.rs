//! Short programs for the small matrices of towers.
//!
//! Released editions price every tower, so `programs.txt` freezes those of their moduli, and the search is free to improve.
//! It has a line for each matrix, with a digest of it, each gate's operands, and the output wires.

use lincirc_formats::{Field, Port, Vector, digest};

use super::linear_map::circuit;
use crate::{
    algebra::linear,
    ir::{Builder, Graph},
    request::Objective,
};

/// Enough to gain most of what the search can.
const SEARCH_STEPS: usize = 6000;
pub(super) const KEPT: &str = include_str!("programs.txt");

/// `y = Mx` over F_2, after a search with cancellation.
pub(super) fn short_program(rows: &[Vector]) -> Graph {
    let name = name_of(rows);
    match KEPT.lines().find_map(|line| line.strip_prefix(&name)) {
        Some(program) => parsed(program, rows[0].len()).expect("a test has read it"),
        None => searched(rows),
    }
}

pub(super) fn name_of(rows: &[Vector]) -> String {
    let words: Vec<&[u64]> = rows.iter().map(Vector::words).collect();
    digest(format!("{} {words:?}", rows[0].len()).as_bytes())
}

fn searched(rows: &[Vector]) -> Graph {
    linear::shorten_by_steps(
        &circuit(&Field::boolean(), rows),
        Objective::Mults,
        SEARCH_STEPS,
    )
}

fn parsed(program: &str, columns: usize) -> Option<Graph> {
    let mut b = Builder::new(&Field::boolean(), vec![Port::new("x", columns)]);
    let mut wires = b.input(0);
    let mut outputs = Vec::new();
    for word in program.split_whitespace() {
        let wire = |number: &str| wires.get(number.parse::<usize>().ok()?).copied();
        match word.split_once('+') {
            Some((left, right)) => wires.push(b.add(wire(left)?, wire(right)?)),
            None => outputs.push(wire(word)?),
        }
    }
    Some(b.finish([("y", outputs)]))
}
