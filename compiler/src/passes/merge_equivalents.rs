//! Merges wires that are equal on all inputs, though their gates differ.
//!
//! ```text
//! before                    after
//! s = (a·b)·c               s = (a·b)·c
//! t = a·(b·c)               t = s
//! ```

use super::boolean::{
    sweeping::sweep,
    xag::{Depth, Xag},
};
use crate::{Effort, Graph};

/// About the nanoseconds that a unit of effort pays for.
const BUDGET: u64 = 100_000_000;

/// Keeps one of each set of wires that are equal, or each other's negation. An AND that equals a sum of two or three wires near it becomes that sum.
///
/// Requires nothing: a circuit over another field comes back as it is.
///
/// Ensures: the same function, with no more multiplications. The wire that stays is the earlier one, and may be deeper.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::Port;
/// let mut b = Builder::new(&"2".parse()?, vec![Port::new("x", 3)]);
/// let x = b.input(0);
/// let [left, right] = [b.mul(x[0], x[1]), b.mul(x[1], x[2])];
/// let y = vec![b.mul(left, x[2]), b.mul(x[0], right)];
/// let after = passes::merge_equivalents(&b.finish([("y", y)]), Effort(1));
/// assert_eq!(lincirc_runtime::Stats::of(&after.to_netlist()?).mults, 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn merge_equivalents(graph: &Graph, effort: Effort) -> Graph {
    merge_if(graph, effort, |_, _| true)
}

/// The same, but no wire gives way to one of more multiplicative depth.
pub(super) fn merge_shallow_equivalents(graph: &Graph, effort: Effort) -> Graph {
    merge_if(graph, effort, |kept, dropped| kept.ands <= dropped.ands)
}

fn merge_if(graph: &Graph, effort: Effort, may_merge: fn(Depth, Depth) -> bool) -> Graph {
    if !graph.field().is_boolean() {
        return graph.clone();
    }
    let budget = &mut (BUDGET * u64::from(effort.0));
    // A few hard pairs must not use up what the many easy ones need.
    let mut xag = sweep(&Xag::of(graph), may_merge, usize::MAX, budget);
    if *budget > 0 {
        xag = sweep(&xag, may_merge, 0, budget);
    }
    xag.to_graph(graph)
}
