//! SAT sweeping: simulation suggests which wires are equal, and each is merged once that is proved.
//!
//! Rewriting often leaves an AND that differs from an old wire by a sum, so an AND may also give way to the sum of two or three wires.

use std::ops::ControlFlow;

use lincirc_formats::Field;
use lincirc_runtime::{Entropy, Randomness};
use rustc_hash::FxHashMap;

use super::{
    sat::{self, Answer, Scope},
    xag::{Depth, Literal, Node, Xag},
};

/// The words of random inputs that sort the nodes at first.
const SAMPLED_WORDS: usize = 200;
/// They are tried in turn. Only the last can show a difference in a large circuit, and it is by far the slowest.
const SCOPES: [Scope; 5] = [
    Scope {
        gates: 40,
        shared: 2,
        cost: 200_000,
    },
    Scope {
        gates: 400,
        shared: 1,
        cost: 2_000_000,
    },
    Scope {
        gates: 1000,
        shared: 4,
        cost: 10_000_000,
    },
    Scope {
        gates: 4000,
        shared: 12,
        cost: 50_000_000,
    },
    Scope::whole(200_000_000),
];
/// The scopes for a node's first candidate, and for each next one after one that stays undecided.
type Attempts = &'static [usize];
const QUICK: Attempts = &[2];
const THOROUGH: Attempts = &[5, 3, 3];
/// About the nanoseconds of simulating a gate.
const GATE_COST: u64 = 15;
/// The nodes below an AND that are tried as terms of its sum.
const MAX_NEAR: usize = 48;

/// A digest of each node's values so far, or of their negations where its first value is 1. That of a sum is the sum of those of its terms.
struct Signatures {
    digests: Vec<u64>,
    first_values: Vec<bool>,
    /// An input so far on which an output is 1.
    witness: Option<Vec<bool>>,
}

impl Signatures {
    fn simulate(&mut self, xag: &Xag, inputs: impl Iterator<Item = u64>) {
        let mut words: Vec<u64> = [0].into_iter().chain(inputs).collect();
        for (_, gate) in xag.gates() {
            words.push(gate.apply(gate.sources().map(|source| words[source])));
        }
        let ones = xag.outputs.iter().fold(0, |ones, output| {
            ones | (words[output.node()] ^ output.mask())
        });
        if ones != 0 && self.witness.is_none() {
            let value = |word: &u64| word >> ones.trailing_zeros() & 1 == 1;
            self.witness = Some(words[1..=xag.inputs()].iter().map(value).collect());
        }
        if self.first_values.is_empty() {
            self.first_values = words.iter().map(|word| word & 1 == 1).collect();
        }
        for ((digest, word), &first) in self.digests.iter_mut().zip(words).zip(&self.first_values) {
            *digest ^= word ^ u64::from(first).wrapping_neg();
            // Marsaglia's xorshift, which is linear and invertible.
            *digest ^= *digest << 13;
            *digest ^= *digest >> 7;
            *digest ^= *digest << 17;
        }
    }
}

/// Three nodes of the original graph. Node 0 fills a spare place.
type Terms = [usize; 3];

struct Sweeper<'a> {
    original: &'a Xag,
    random: Box<dyn FnMut() -> u64>,
    signatures: Signatures,
    /// The digests before any counterexample.
    sampled: Vec<u64>,
    /// By those, the nodes that have given way to no other.
    classes: FxHashMap<u64, Vec<usize>>,
    xag: Xag,
    copies: Vec<Literal>,
    /// What each node so far is made of: its operands, or the terms that it has given way to.
    parts: Vec<Terms>,
    /// The candidates for the node at hand that are undecided.
    doubts: Vec<Terms>,
    budget: &'a mut u64,
}

/// The budget is in about nanoseconds, and what is not proved within it stays apart.
///
/// `may_merge` gets the depths of a replacement and of what it would replace. Nodes before `thorough_from` get only a quick look.
pub(crate) fn sweep(
    original: &Xag,
    may_merge: fn(Depth, Depth) -> bool,
    thorough_from: usize,
    budget: &mut u64,
) -> Xag {
    let mut sweeper = Sweeper::new(original, budget);
    for (node, gate) in original.gates() {
        sweeper.take(node, gate, may_merge, thorough_from);
    }
    sweeper.xag.finish(original, &sweeper.copies)
}

/// The same for a graph whose outputs should be 0. It breaks off with any input on which one is not.
pub(crate) fn sweep_miter(
    original: &Xag,
    thorough_from: usize,
    budget: &mut u64,
) -> ControlFlow<Vec<bool>, Xag> {
    let mut sweeper = Sweeper::new(original, budget);
    for (node, gate) in original.gates() {
        sweeper.take(node, gate, |_, _| true, thorough_from);
        if let Some(witness) = sweeper.signatures.witness {
            return ControlFlow::Break(witness);
        }
    }
    ControlFlow::Continue(sweeper.xag.finish(original, &sweeper.copies))
}

fn random_words() -> Box<dyn FnMut() -> u64> {
    let mut stream = Randomness::new(0.into(), "sweeping");
    let batch = move || stream.uniform(&Field::boolean(), 1 << 14).words().to_vec();
    let mut words = std::iter::repeat_with(batch).flatten();
    Box::new(move || words.next().expect("it never ends"))
}

impl<'a> Sweeper<'a> {
    fn new(original: &'a Xag, budget: &'a mut u64) -> Self {
        let mut random = random_words();
        let mut signatures = Signatures {
            digests: vec![0; original.len()],
            first_values: Vec::new(),
            witness: None,
        };
        for round in 0..SAMPLED_WORDS {
            signatures.simulate(
                original,
                sample(original.inputs(), round, &mut random).into_iter(),
            );
        }
        let (xag, copies) = original.blank();
        let mut sweeper = Self {
            original,
            random,
            sampled: signatures.digests.clone(),
            signatures,
            classes: FxHashMap::default(),
            xag,
            parts: vec![[0; 3]; copies.len()],
            copies,
            doubts: Vec::new(),
            budget,
        };
        (0..=original.inputs()).for_each(|node| sweeper.enter(node));
        sweeper
    }

    /// Copies the next gate, or what it gives way to.
    fn take(
        &mut self,
        node: usize,
        gate: Node,
        may_merge: fn(Depth, Depth) -> bool,
        thorough_from: usize,
    ) {
        let known = self.xag.len();
        let mut copy = self.xag.copy(gate, &self.copies);
        let [left, right] = gate.sources();
        self.parts.push([left, right, 0]);
        let attempts = if node < thorough_from {
            QUICK
        } else {
            THOROUGH
        };
        let mut is_own = copy.node() >= known;
        if let Some((terms, sum)) = self.equal_sum(node, copy, attempts)
            && may_merge(self.xag.depth_of(sum), self.xag.depth_of(copy))
        {
            (copy, self.parts[node]) = (sum, terms);
            is_own = terms[1] != 0;
        }
        if is_own {
            self.enter(node);
        }
        self.copies.push(copy);
    }

    fn enter(&mut self, node: usize) {
        self.classes
            .entry(self.sampled[node])
            .or_default()
            .push(node);
    }

    /// Earlier nodes whose sum is proved to be `node`, and that sum.
    fn equal_sum(
        &mut self,
        node: usize,
        copy: Literal,
        attempts: Attempts,
    ) -> Option<(Terms, Literal)> {
        self.doubts.clear();
        while *self.budget > 0
            && let Some(&scopes) = attempts.get(self.doubts.len())
        {
            let terms = self.candidate(node, self.xag.depth_of(copy))?;
            let first_values = &self.signatures.first_values;
            let add = |sum, term: usize| self.xag.xor(sum, self.copies[term] ^ first_values[term]);
            let sum = terms
                .into_iter()
                .fold(Literal::ZERO ^ first_values[node], add);
            match prove(&self.xag, [copy, sum], scopes, self.budget) {
                Answer::Equal => return Some((terms, sum)),
                Answer::Differ(values) => self.simulate_near(values),
                Answer::Unknown => self.doubts.push(terms),
            }
        }
        None
    }

    /// Terms that no input so far tells from `node`.
    fn candidate(&mut self, node: usize, depth: Depth) -> Option<Terms> {
        let [left, right, _] = self.parts[node];
        self.completed(node, depth, [0, 0]).or_else(|| {
            self.original.gate(node).filter(|gate| gate.is_and)?;
            let singles = self.near(node).into_iter().map(|near| [near, 0]);
            singles
                .chain([[left, right]])
                .find_map(|others| self.completed(node, depth, others))
        })
    }

    /// Wires that are seldom 1 look alike, and among those a true match is about as deep as the node.
    fn completed(
        &mut self,
        node: usize,
        depth: Depth,
        [second, third]: [usize; 2],
    ) -> Option<Terms> {
        let rest = |digests: &[u64]| digests[node] ^ digests[second] ^ digests[third];
        let class = self.classes.get(&rest(&self.sampled))?;
        *self.budget = self.budget.saturating_sub(class.len() as u64);
        let digests = &self.signatures.digests;
        let firsts = class
            .iter()
            .filter(|&&earlier| digests[earlier] == rest(digests));
        let distance = |terms: &Terms| {
            self.xag
                .depth_of(self.copies[terms[0]])
                .gates
                .abs_diff(depth.gates)
        };
        firsts
            .map(|&first| [first, second, third])
            .filter(|terms| !self.doubts.contains(terms))
            .min_by_key(distance)
    }

    /// Nearest first.
    fn near(&self, node: usize) -> Vec<usize> {
        let mut near = vec![node];
        let mut next = 0;
        while next < near.len() && near.len() <= MAX_NEAR {
            for part in self.parts[near[next]] {
                if part != 0 && !near.contains(&part) {
                    near.push(part);
                }
            }
            next += 1;
        }
        near.split_off(1)
    }

    /// On a counterexample, and on other inputs near it.
    fn simulate_near(&mut self, values: Vec<(usize, bool)>) {
        let mut inputs: Vec<u64> = (0..self.original.inputs())
            .map(|_| (self.random)())
            .collect();
        for (input, value) in values {
            let flips = (0..5).fold(!1, |flips, _| flips & (self.random)());
            inputs[input] = u64::from(value).wrapping_neg() ^ flips;
        }
        self.signatures.simulate(self.original, inputs.into_iter());
        *self.budget = self
            .budget
            .saturating_sub(GATE_COST * self.original.len() as u64);
    }
}

/// A word for each input. Long products, carries and comparisons need inputs that are far from uniform.
fn sample(inputs: usize, round: usize, random: &mut dyn FnMut() -> u64) -> Vec<u64> {
    let rarity = round / 5 % 5;
    let mut words: Vec<u64> = Vec::with_capacity(inputs);
    for input in 0..inputs {
        let like = |distance: usize| {
            input
                .checked_sub(distance)
                .and_then(|earlier| words.get(earlier))
                .copied()
        };
        let base = match round % 5 {
            0 => Some(0),
            1 => Some(u64::MAX),
            2 => like(1),
            3 => like(inputs / 2),
            _ => None,
        };
        let flips = (0..rarity).fold(random(), |flips, _| flips & random());
        words.push(base.unwrap_or_else(&mut *random) ^ flips);
    }
    words
}

fn prove(xag: &Xag, [a, b]: [Literal; 2], scopes: usize, budget: &mut u64) -> Answer {
    if a == b || (a != !b && sat::are_one_sum(xag, a, b, budget)) {
        return Answer::Equal;
    }
    let mut answers = SCOPES[..scopes]
        .iter()
        .map(|&scope| sat::compare(xag, [a, b], scope, budget));
    answers
        .find(|answer| !matches!(answer, Answer::Unknown))
        .unwrap_or(Answer::Unknown)
}
