//! Asks a SAT solver for an input on which a Boolean circuit is not zero.

use std::cell::Cell;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use lincirc_formats::{Gate, Vector, limits};

use crate::Graph;

/// For each gate: a variable, four clauses and their watchers.
const BYTES_PER_GATE: u64 = 400;
/// About the nanoseconds of one step of the search, and those that each gate adds to it.
const STEP_COST: f64 = 3000.0;
const STEP_COST_PER_GATE: f64 = 0.3;

pub(super) enum Answer {
    AlwaysZero,
    NonzeroOn(Vector),
    /// The budget ran out.
    Unknown,
}

/// Requires: only sums, products and constants, and no dead gates. The budget counts steps, so the answer is repeatable.
pub(super) fn find_nonzero(graph: &Graph, budget: f64) -> Answer {
    let gates = (graph.wire_count() - graph.input_width()) as f64;
    let steps = Cell::new((budget / (STEP_COST + STEP_COST_PER_GATE * gates)) as u64);
    if limits::check_memory("a proof", BYTES_PER_GATE * graph.wire_count() as u64).is_err()
        || STEP_COST * gates > budget
    {
        return Answer::Unknown;
    }
    let mut solver = BasicSolver::default();
    solver.cb_mut().set_stop(move || {
        lincirc_runtime::stop_if_cancelled();
        steps.replace(steps.get().saturating_sub(1)) == 0
    });
    let wires: Vec<Lit> = (0..graph.wire_count())
        .map(|_| Lit::new(solver.new_var_default(), true))
        .collect();
    let mut require = |clause: &[Lit]| _ = solver.add_clause_reuse(&mut clause.to_vec());
    for (wire, gate) in graph.gates() {
        let out = wires[wire.index()];
        match gate.map(|operand| wires[operand.index()]) {
            Gate::Const(value) => require(&[if value.is_zero() { !out } else { out }]),
            Gate::Mul(a, b) => [&[!out, a][..], &[!out, b], &[out, !a, !b]]
                .into_iter()
                .for_each(&mut require),
            Gate::Add(a, b) | Gate::Sub(a, b) => {
                [[!out, a, b], [!out, !a, !b], [out, !a, b], [out, a, !b]]
                    .iter()
                    .for_each(|clause| require(clause))
            }
            Gate::Neg(_) | Gate::Scale(..) => unreachable!("a builder over F_2 makes neither"),
        }
    }
    require(
        &graph
            .output_wires()
            .iter()
            .map(|wire| wires[wire.index()])
            .collect::<Vec<_>>(),
    );

    match solver.solve_limited(&[]) {
        answer if answer == lbool::FALSE => Answer::AlwaysZero,
        answer if answer == lbool::TRUE => {
            let bit =
                |input: usize| u64::from(solver.value_lit(wires[input]) == lbool::TRUE).into();
            Answer::NonzeroOn(Vector::from_fn(graph.field(), graph.input_width(), bit))
        }
        _ => Answer::Unknown,
    }
}
