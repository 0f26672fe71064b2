//! Trades multiplications for multiplicative depth.
//!
//! ```text
//! before: depth 3                     after: depth 2
//! y = ((a·b + c)·d + e)·f             y = (a·b + c)·(d·f) + e·f
//! ```

use rayon::prelude::*;

use super::{
    balance_products::balance_shared_products,
    boolean::{
        flattening::flatten,
        xag::{Depth, Xag},
    },
    resubstitute::{budget_of, cheapest},
};
use crate::{Effort, Graph};

/// A step must lower the ANDs times this power of the depth. In levelled FHE, a product takes longer the deeper the circuit is.
const DEPTH_EXPONENT: i32 = 3;
/// XORs only break ties.
const AND_COST: u64 = 100;
/// Each step wins back ANDs on this share of the budget of resubstitution, and all steps have this many such budgets.
const RECOVERIES: u64 = 8;
/// The work of finding a gate's cuts, in the units of that budget.
const WORK_PER_CUT_GATE: u64 = 100_000;

/// Over F_2 it rewrites cuts as sums of balanced products, and then wins back the ANDs that the new depth allows.
/// Over other fields it balances products, even those whose parts have other readers.
///
/// Ensures: the same function, with no more multiplicative depth. Over F_2 the ANDs grow by less than the cube of the depth falls.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::Port;
/// let mut b = Builder::new(&"2".parse()?, vec![Port::new("x", 6)]);
/// let x = b.input(0);
/// let ab = b.mul(x[0], x[1]);
/// let first = b.add(ab, x[2]);
/// let product = b.mul(first, x[3]);
/// let second = b.add(product, x[4]);
/// let y = vec![b.mul(second, x[5])];
/// let after = passes::lower_mult_depth(&b.finish([("y", y)]), Effort(1));
/// assert_eq!(lincirc_runtime::Stats::of(&after.to_netlist()?).mult_depth, 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn lower_mult_depth(graph: &Graph, effort: Effort) -> Graph {
    if !graph.field().is_boolean() {
        return balance_shared_products(graph);
    }
    let price = |xag: &Xag| xag.ands() as f64 * f64::from(xag.depth().ands).powi(DEPTH_EXPONENT);
    let mut xag = Xag::of(graph);
    let recovery = budget_of(&xag, effort) / RECOVERIES;
    let mut budget = recovery.saturating_mul(RECOVERIES * RECOVERIES);
    while let depth @ 2.. = xag.depth().ands
        && budget > 0
    {
        let step = |(leaves, wanted)| {
            let flat = flatten(&xag, leaves, wanted);
            let limit = Depth {
                gates: u32::MAX,
                ..flat.depth()
            };
            (limit.ands < depth).then(|| cheapest(flat, AND_COST, limit, &mut { recovery }))
        };
        let steps = [(4, 0), (6, 0), (6, depth - 1)];
        budget = budget
            .saturating_sub(steps.len() as u64 * (recovery + WORK_PER_CUT_GATE * xag.len() as u64));
        let best = steps
            .into_par_iter()
            .filter_map(step)
            .min_by(|a, b| price(a).total_cmp(&price(b)));
        match best.filter(|best| price(best) < price(&xag)) {
            Some(best) => xag = best,
            None => break,
        }
    }
    xag.to_graph(graph)
}
