//! Decides whether two literals are equal, on as little of the graph as will do.

use std::{
    cell::Cell,
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::FxHashMap;

use super::xag::{Literal, Xag};

/// A difference of two sums is followed through so many XORs.
const MAX_EXPANDED: usize = 2000;
/// About the nanoseconds of entering a gate into the solver, of a step of its search, and of a propagation.
const GATE_COST: u64 = 350;
const STEP_COST: u64 = 500;
const PROPAGATION_COST: u64 = 100;
/// The search cannot see its propagations while it runs, so it takes each so many gates to add a nanosecond to a step.
const GATES_PER_STEP_COST: u64 = 3;

pub(crate) enum Answer {
    Equal,
    /// The inputs that matter, with their values.
    Differ(Vec<(usize, bool)>),
    /// The window or the budget was too small.
    Unknown,
}

/// In this order a gate comes after its operands, and near its like in another circuit.
fn ranked(xag: &Xag, node: usize) -> (u32, usize) {
    (xag.depth_of(Literal::of(node)).gates, node)
}

/// Whether they are one sum of the same ANDs and inputs, which a solver is slow to see.
pub(crate) fn are_one_sum(xag: &Xag, a: Literal, b: Literal, budget: &mut u64) -> bool {
    let mut terms = BTreeSet::from([a, b].map(|literal| ranked(xag, literal.node())));
    for _ in 0..MAX_EXPANDED {
        *budget = budget.saturating_sub(PROPAGATION_COST);
        // The deepest term can no longer cancel.
        let Some((_, node)) = terms.pop_last().filter(|&(_, node)| node > 0) else {
            return a.is_negated() == b.is_negated();
        };
        let Some(gate) = xag.gate(node).filter(|gate| !gate.is_and) else {
            break;
        };
        for source in gate.sources().map(|source| ranked(xag, source)) {
            _ = terms.remove(&source) || terms.insert(source);
        }
    }
    false
}

/// How much of the graph below two literals is looked at. What that part reads is taken as free.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub(crate) gates: usize,
    /// The gates on a path that both literals depend on.
    pub(crate) shared: u32,
    /// The nanoseconds that the search may take.
    pub(crate) cost: u64,
}

impl Scope {
    pub(crate) const fn whole(cost: u64) -> Self {
        Self {
            gates: usize::MAX,
            shared: u32::MAX,
            cost,
        }
    }

    /// Its gates, deepest first, and the nodes that they read.
    fn below(self, xag: &Xag, [a, b]: [Literal; 2]) -> [Vec<usize>; 2] {
        const BOTH: u8 = 0b11;
        // For each node: which of the two reach it, and past how few shared gates.
        let mut frontier = BTreeMap::from([
            (ranked(xag, a.node()), (0b01, 0)),
            (ranked(xag, b.node()), (0b10, 0)),
        ]);
        let [mut gates, mut leaves] = [Vec::new(), Vec::new()];
        while let Some(((_, node), (sides, passed))) = frontier.pop_last() {
            let passed = passed + u32::from(sides == BOTH);
            let Some(gate) = xag
                .gate(node)
                .filter(|_| gates.len() < self.gates && passed <= self.shared)
            else {
                leaves.push(node);
                continue;
            };
            gates.push(node);
            for source in gate.sources() {
                let entry = frontier
                    .entry(ranked(xag, source))
                    .or_insert((sides, passed));
                *entry = (entry.0 | sides, entry.1.min(passed));
            }
        }
        [gates, leaves]
    }
}

/// The budget counts steps, so the answer is repeatable.
pub(crate) fn compare(xag: &Xag, [a, b]: [Literal; 2], scope: Scope, budget: &mut u64) -> Answer {
    let mut solver = BasicSolver::default();
    let mut variables = FxHashMap::default();
    let mut variable = |solver: &mut BasicSolver, literal: Literal| {
        let positive = *variables
            .entry(literal.node())
            .or_insert_with(|| Lit::new(solver.new_var_default(), true));
        if literal.is_negated() {
            !positive
        } else {
            positive
        }
    };
    let require = |solver: &mut BasicSolver, clauses: &[&[Lit]]| {
        clauses
            .iter()
            .for_each(|clause| _ = solver.add_clause_reuse(&mut clause.to_vec()))
    };
    let [zero, left, right] = [Literal::ZERO, a, b].map(|literal| variable(&mut solver, literal));
    require(&mut solver, &[&[!zero], &[left, right], &[!left, !right]]);

    let [gates, leaves] = scope.below(xag, [a, b]);
    for &node in &gates {
        let gate = xag.gate(node).expect("it is no leaf");
        let [out, x, y] = [Literal::of(node), gate.operands[0], gate.operands[1]]
            .map(|literal| variable(&mut solver, literal));
        match gate.is_and {
            true => require(&mut solver, &[&[!out, x], &[!out, y], &[out, !x, !y]]),
            false => require(
                &mut solver,
                &[&[!out, x, y], &[!out, !x, !y], &[out, !x, y], &[out, x, !y]],
            ),
        }
    }

    let step_cost = STEP_COST + gates.len() as u64 / GATES_PER_STEP_COST;
    let max_cost = scope.cost.min(*budget);
    let steps = Rc::new(Cell::new(0));
    let counted = steps.clone();
    solver.cb_mut().set_stop(move || {
        lincirc_runtime::stop_if_cancelled();
        counted.replace(counted.get() + 1) * step_cost > max_cost
    });
    let verdict = solver.solve_limited(&[]);
    *budget = budget.saturating_sub(
        (8 + gates.len() as u64) * GATE_COST
            + steps.get() * STEP_COST
            + solver.num_propagations() * PROPAGATION_COST,
    );
    let is_whole = leaves.iter().all(|&node| node <= xag.inputs());
    match verdict {
        _ if verdict == lbool::FALSE => Answer::Equal,
        _ if verdict == lbool::TRUE && is_whole => {
            let value = |node: usize| {
                Some((
                    node.checked_sub(1)?,
                    solver.value_lit(variables[&node]) == lbool::TRUE,
                ))
            };
            Answer::Differ(leaves.into_iter().filter_map(value).collect())
        }
        _ => Answer::Unknown,
    }
}
