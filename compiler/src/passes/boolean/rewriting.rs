//! One sweep of resubstitution over a graph.

use std::array;

use super::{
    decompose::{Decomposer, Formula, Sum, Table, members},
    network::{Network, Window},
    xag::{Depth, Literal, Xag},
};

const MAX_DIVISORS: usize = 48;
/// A formula has at most so many ANDs.
const MAX_ANDS: usize = 6;
/// Where the gates that would go read up to so many nodes, the sums of two of those can choose too.
const MAX_PAIRED: usize = 6;
/// The work of making a window, in words of tables.
const WINDOW_WORK: u64 = 8000;

#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    pub(crate) leaves: usize,
    /// Whether it also takes a formula that costs just as much, which may open the way to a gain.
    pub(crate) is_restless: bool,
    /// Beside 1 for an XOR.
    pub(crate) and_cost: u64,
    pub(crate) limit: Depth,
    /// Which divisor is tried first.
    pub(crate) turn: usize,
}

impl Sweep {
    /// Once `budget` is used up, it copies the rest.
    pub(crate) fn run(self, xag: &Xag, budget: &mut u64) -> Xag {
        match self.leaves {
            ..=6 => self.run_on::<1>(xag, budget),
            7..=8 => self.run_on::<4>(xag, budget),
            _ => self.run_on::<16>(xag, budget),
        }
    }

    fn run_on<const W: usize>(self, original: &Xag, budget: &mut u64) -> Xag {
        let (readers, deadlines) = (original.readers(), original.deadlines(self.limit));
        let (xag, mut copies) = original.blank();
        let mut rewriter = Rewriter::<W> {
            sweep: self,
            network: Network::new(xag, self.and_cost),
            decomposer: Decomposer::default(),
            divisors: Vec::new(),
        };
        copies
            .iter()
            .zip(&readers)
            .for_each(|(&input, &count)| rewriter.network.hold(input, count));
        for (node, gate) in original.gates() {
            let network = &mut rewriter.network;
            let first = network.xag.len();
            let mut copy = network.xag.copy(gate, &copies);
            let is_new = !network.is_live(copy.node()) && network.xag.gate(copy.node()).is_some();
            network.hold(copy, readers[node]);
            gate.operands
                .into_iter()
                .for_each(|operand| network.release(operand.among(&copies), 1));
            if is_new && rewriter.decomposer.work < *budget {
                lincirc_runtime::stop_if_cancelled();
                copy = rewriter.rewrite(copy, readers[node], deadlines[node]);
            }
            rewriter.network.note_readers(first);
            copies.push(copy);
        }
        *budget = budget.saturating_sub(rewriter.decomposer.work);
        rewriter.network.xag.finish(original, &copies)
    }
}

struct Rewriter<const W: usize> {
    sweep: Sweep,
    network: Network,
    decomposer: Decomposer<W>,
    /// Those whose tables the decomposer has.
    divisors: Vec<Literal>,
}

fn variable<const W: usize>(index: usize) -> Table<W> {
    array::from_fn(|word| match index {
        ..6 => !(u64::MAX / ((1 << (1 << index)) + 1)),
        _ => ((word >> (index - 6)) as u64 & 1).wrapping_neg(),
    })
}

impl<const W: usize> Rewriter<W> {
    /// The cheapest literal for `root`, to which its `count` references move.
    fn rewrite(&mut self, root: Literal, count: u32, deadline: Depth) -> Literal {
        self.decomposer.work += WINDOW_WORK;
        let window = self.network.window(root.node(), self.sweep.leaves);
        // Held leaves keep the work within the window.
        let leaves = || window.leaves.iter().map(|&leaf| Literal::of(leaf));
        leaves().for_each(|leaf| self.network.hold(leaf, 1));
        let old_cost = self.network.cost;
        self.network.release(root, count);

        let is_freed_and = |&&node: &&usize| {
            !self.network.is_live(node)
                && self.network.xag.gate(node).is_some_and(|gate| gate.is_and)
        };
        let freed_ands = window.inner.iter().filter(is_freed_and).count();
        let mut best = (old_cost + u64::from(self.sweep.is_restless), 0, root);
        if let Some(max_ands) = (freed_ands + usize::from(self.sweep.is_restless)).checked_sub(1) {
            let target = self.collect_divisors(&window, deadline);
            let formulas = self.decomposer.formulas(&target, max_ands.min(MAX_ANDS));
            let mut candidates: Vec<Literal> =
                formulas.iter().map(|formula| self.build(formula)).collect();
            candidates.extend(self.factored(&window, &target));
            for built in candidates
                .into_iter()
                .map(|built| built ^ root.is_negated())
            {
                let depth = self.network.xag.depth_of(built);
                self.network.hold(built, 1);
                if built != root && depth.is_within(deadline) {
                    best = best.min((self.network.cost, depth.ands, built));
                }
                self.network.release(built, 1);
            }
        }
        self.network.hold(best.2, count);
        leaves().for_each(|leaf| self.network.release(leaf, 1));
        best.2
    }

    /// The live nodes that the window's leaves decide. Returns the table of its root.
    fn collect_divisors(&mut self, window: &Window, deadline: Depth) -> Table<W> {
        let xag = &self.network.xag;
        let mut nodes = window.leaves.clone();
        let mut tables: Vec<Table<W>> = (0..nodes.len()).map(variable).collect();
        let table_of = |node: usize, nodes: &[usize], tables: &[Table<W>]| {
            let gate = xag.gate(node)?;
            let [a, b] = gate
                .sources()
                .map(|source| nodes.iter().position(|&known| known == source));
            let (a, b) = (&tables[a?], &tables[b?]);
            Some(array::from_fn(|word| gate.apply([a[word], b[word]])))
        };
        for &node in &window.inner {
            tables.push(table_of(node, &nodes, &tables).expect("the leaves decide it"));
            nodes.push(node);
        }
        let target = tables[tables.len() - 1];
        let mut next = 0;
        while next < nodes.len() && nodes.len() < MAX_DIVISORS + window.inner.len() {
            for reader in self.network.live_readers(nodes[next]) {
                if !nodes.contains(&reader)
                    && let Some(table) = table_of(reader, &nodes, &tables)
                {
                    nodes.push(reader);
                    tables.push(table);
                }
            }
            next += 1;
        }

        let is_usable = |&(&node, _): &(&usize, _)| {
            self.network.is_live(node) && xag.depth_of(Literal::of(node)).is_within(deadline)
        };
        let usable = nodes
            .iter()
            .zip(tables)
            .filter(is_usable)
            .map(|(&node, table)| (Literal::of(node), table));
        (self.divisors, self.decomposer.divisors) = [(Literal::ONE, [u64::MAX; W])]
            .into_iter()
            .chain(usable)
            .take(MAX_DIVISORS)
            .unzip();
        self.choose_selectors(window, deadline);
        target
    }

    fn choose_selectors(&mut self, window: &Window, deadline: Depth) {
        let xag = &self.network.xag;
        let is_early = |&divisor: &usize| xag.depth_of(self.divisors[divisor]).ands < deadline.ands;
        let early: Vec<usize> = (1..self.divisors.len()).filter(is_early).collect();
        let freed = window
            .inner
            .iter()
            .filter(|&&node| !self.network.is_live(node));
        let read: Vec<usize> = freed
            .filter_map(|&node| xag.gate(node))
            .flat_map(|gate| gate.sources())
            .collect();
        let near: Vec<usize> = early
            .iter()
            .copied()
            .filter(|&divisor| read.contains(&self.divisors[divisor].node()))
            .collect();

        let selectors = &mut self.decomposer.selectors;
        *selectors = early.iter().map(|divisor| 1 << divisor).collect();
        selectors.rotate_left(self.sweep.turn % early.len().max(1));
        for (place, second) in near.iter().enumerate().filter(|_| near.len() <= MAX_PAIRED) {
            selectors.extend(near[..place].iter().map(|first| 1 << first | 1 << second));
        }
    }

    /// The root's cone with a common factor taken out, for each leaf that has a value which decides the root.
    fn factored(&mut self, window: &Window, target: &Table<W>) -> Vec<Literal> {
        let freed: Vec<usize> = window
            .inner
            .iter()
            .copied()
            .filter(|&node| !self.network.is_live(node))
            .collect();
        let xag = &mut self.network.xag;
        let mut found = Vec::new();
        for (index, &leaf) in window.leaves.iter().enumerate() {
            let reads_leaf = |&&node: &&usize| {
                xag.gate(node)
                    .is_some_and(|gate| gate.sources().contains(&leaf))
            };
            if freed.iter().filter(reads_leaf).count() < 2 {
                continue;
            }
            for [is_negated, otherwise] in
                [[false, false], [false, true], [true, false], [true, true]]
            {
                let factor = Literal::of(leaf) ^ is_negated;
                let constant = Literal::ZERO ^ otherwise;
                let is_factor = |(word, own): (&u64, u64)| {
                    (word ^ constant.mask()) & !(own ^ factor.mask()) == 0
                };
                if target.iter().zip(variable::<W>(index)).all(is_factor) {
                    let rest = xag.given(factor, &freed) ^ otherwise;
                    found.push(xag.and(factor, rest) ^ otherwise);
                }
            }
        }
        found
    }

    fn build(&mut self, formula: &Formula) -> Literal {
        let xag = &mut self.network.xag;
        let terms = |sum: Sum| {
            members(sum)
                .map(|divisor| self.divisors[divisor])
                .collect::<Vec<_>>()
        };
        let (&last, sums) = formula.sums.split_last().expect("a formula has a sum");
        // Factors with no sum between them are multiplied together, at the least depth.
        let mut factors = vec![xag.combine(false, terms(last))];
        for (&choice, &sum) in formula.choices.iter().zip(sums).rev() {
            factors.push(xag.combine(false, terms(choice)));
            if sum != 0 {
                let product = xag.combine(true, factors);
                factors = vec![xag.combine(false, [terms(sum), vec![product]].concat())];
            }
        }
        xag.combine(true, factors)
    }
}
