//! Covers a Boolean circuit with cuts of three wires, each of which takes at most one AND.
//!
//! ```text
//! before                          after
//! m = (s·a) + ((s + 1)·b)         m = s·(a + b) + b
//! c = (a·b) + (c·(a + b))         c = (a + c)·(b + c) + c
//! ```

use std::sync::LazyLock;

use lincirc_formats::{Gate, Wire};

use super::{
    cuts::{Cut, Cuts, LEAVES, MAX_LEAVES},
    simplify::merge_duplicates,
};
use crate::{Builder, Graph, Objective, Signal};

/// Each round prices the gates by how often the last cover has shared them.
const ROUNDS: usize = 4;

/// A sum of leaves, as a mask whose next bit is the constant 1.
type Affine = u8;
const AFFINE_FORMS: Affine = 2 << MAX_LEAVES;

/// `left·right + rest`, or with both factors zero only `rest`.
#[derive(Clone, Copy)]
struct Formula {
    factors: [Affine; 2],
    rest: Affine,
}

impl Formula {
    fn mults(self) -> u64 {
        u64::from(self.factors[0] != 0)
    }

    fn gates(self) -> u64 {
        let terms: u32 = [self.factors[0], self.factors[1], self.rest]
            .map(Affine::count_ones)
            .iter()
            .sum();
        terms.saturating_sub(1).into()
    }

    fn table(self) -> u8 {
        let table = |form: Affine| {
            LEAVES
                .into_iter()
                .chain([0xff])
                .enumerate()
                .filter(|(bit, _)| form >> bit & 1 == 1)
                .fold(0, |sum, (_, term)| sum ^ term)
        };
        table(self.factors[0]) & table(self.factors[1]) ^ table(self.rest)
    }

    /// The cheapest one for a truth table. A function of degree 3 has none.
    fn of(table: u8) -> Option<Self> {
        static BEST: LazyLock<[Option<Formula>; 256]> = LazyLock::new(|| {
            let products =
                (1..AFFINE_FORMS).flat_map(|left| (1..left).map(move |right| [right, left]));
            let mut all: Vec<Formula> = [[0, 0]]
                .into_iter()
                .chain(products)
                .flat_map(|factors| (0..AFFINE_FORMS).map(move |rest| Formula { factors, rest }))
                .collect();
            all.sort_by_key(|formula| (formula.mults(), formula.gates()));
            let mut best = [None; 256];
            all.into_iter()
                .for_each(|formula| _ = best[usize::from(formula.table())].get_or_insert(formula));
            best
        });
        BEST[usize::from(table)]
    }

    /// The most ANDs on a path to it, from that of each leaf.
    fn mult_depth(self, cut: &Cut, depths: &[u32]) -> u32 {
        let deepest = |form: Affine| terms(form, cut).map(|leaf| depths[leaf]).max();
        deepest(self.factors[0] | self.factors[1])
            .map_or(0, |depth| depth + 1)
            .max(deepest(self.rest).unwrap_or(0))
    }

    fn build(self, b: &mut Builder, cut: &Cut, signals: &[Signal]) -> Signal {
        let addends = |form: Affine| {
            terms(form, cut)
                .map(|leaf| signals[leaf])
                .chain((form >> MAX_LEAVES == 1).then_some(Signal::ONE))
        };
        let [left, right] = self.factors.map(|factor| b.sum(addends(factor)));
        let product = b.mul(left, right);
        b.sum(addends(self.rest).chain([product]))
    }
}

fn terms(form: Affine, cut: &Cut) -> impl Iterator<Item = usize> {
    cut.leaves()
        .iter()
        .enumerate()
        .filter(move |(place, _)| form >> place & 1 == 1)
        .map(|(_, &leaf)| leaf as usize)
}

/// Rewrites multiplexers, majorities, and sums that were made of ANDs. It takes linear time.
///
/// Requires nothing: a circuit over another field comes back as it is.
///
/// Ensures: the same function, with no more multiplications on any path. It is a heuristic, and its result may cost more.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Field, Port};
/// let mut b = Builder::new(&Field::boolean(), vec![Port::new("x", 3)]);
/// let x = b.input(0);
/// let products = [b.mul(x[0], x[1]), b.mul(x[0], x[2]), b.mul(x[1], x[2])];
/// let majority = vec![b.sum(products)];
/// let rewritten = passes::remove_ands(&b.finish([("y", majority)]), Objective::Mults);
/// assert_eq!(lincirc_runtime::Stats::of(&rewritten.to_netlist()?).mults, 1);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn remove_ands(graph: &Graph, objective: Objective) -> Graph {
    if !graph.field().is_boolean() {
        return graph.clone();
    }
    let graph = &merge_duplicates(graph).without_dead_gates();
    let cuts = Cuts::new(graph);
    let allowed_depths = mult_depths(graph);
    let mut readers: Vec<f32> = graph
        .fan_outs()
        .into_iter()
        .map(|count| count as f32)
        .collect();
    let mut cover = Cover::choose(graph, &cuts, &readers, &allowed_depths, objective);
    for _ in 1..ROUNDS {
        for (estimate, &count) in readers.iter_mut().zip(&cover.readers) {
            *estimate = (*estimate + 2.0 * count as f32) / 3.0;
        }
        cover = Cover::choose(graph, &cuts, &readers, &allowed_depths, objective);
    }

    let mut b = Builder::like(graph).merging_duplicates().tracking_depth();
    let mut signals = b.all_inputs();
    for (&(cut, formula), &readers) in cover
        .choices
        .iter()
        .zip(&cover.readers[graph.input_width()..])
    {
        signals.push(if readers > 0 {
            formula.build(&mut b, cut, &signals)
        } else {
            Signal::ZERO
        });
    }
    b.finish_as_copy(graph, &signals)
}

fn mult_depths(graph: &Graph) -> Vec<u32> {
    let mut depths = vec![0; graph.input_width()];
    for (_, gate) in graph.gates() {
        let deepest = gate
            .operands()
            .map(|operand| depths[operand.index()])
            .max()
            .unwrap_or(0);
        depths.push(deepest + u32::from(matches!(gate, Gate::Mul(..))));
    }
    depths
}

struct Cover<'a> {
    /// For each gate.
    choices: Vec<(&'a Cut, Formula)>,
    /// For each wire, the outputs and the cuts in use that read it.
    readers: Vec<u32>,
}

impl<'a> Cover<'a> {
    /// Each gate takes the cut with the least flow: its own cost, and a reader's share of the flow of each leaf.
    fn choose(
        graph: &Graph,
        cuts: &'a Cuts,
        readers: &[f32],
        allowed_depths: &[u32],
        objective: Objective,
    ) -> Self {
        let mut shares = vec![0.0f32; graph.input_width()];
        let mut depths = vec![0; graph.input_width()];
        let mut choices = Vec::new();
        for (wire, _) in graph.gates() {
            let flow = |(cut, formula): (&Cut, Formula)| {
                objective.cost(formula.gates(), formula.mults()) as f32
                    + cut
                        .leaves()
                        .iter()
                        .map(|&leaf| shares[leaf as usize])
                        .sum::<f32>()
            };
            let options = cuts
                .of(wire)
                .iter()
                .filter_map(|cut| Some((cut, Formula::of(cut.table)?)));
            let shallow = options.filter(|(cut, formula)| {
                formula.mult_depth(cut, &depths) <= allowed_depths[wire.index()]
            });
            let best = shallow
                .min_by(|&a, &b| flow(a).total_cmp(&flow(b)))
                .expect("the cut on the operands is one");
            let share = flow(best) / readers[wire.index()].max(1.0);
            shares.push(share);
            depths.push(best.1.mult_depth(best.0, &depths));
            choices.push(best);
        }

        let mut readers = vec![0; graph.wire_count()];
        graph
            .output_wires()
            .iter()
            .for_each(|wire: &Wire| readers[wire.index()] += 1);
        for (index, (cut, _)) in choices.iter().enumerate().rev() {
            if readers[graph.input_width() + index] > 0 {
                cut.leaves()
                    .iter()
                    .for_each(|&leaf| readers[leaf as usize] += 1);
            }
        }
        Self { choices, readers }
    }
}
