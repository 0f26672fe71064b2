//! Covers a graph with cuts, and writes each as a sum of balanced products, after Häner and Soeken.

use super::{
    decompose::members as ones,
    xag::{Literal, Node, Xag},
};

const MAX_CUTS: usize = 12;
/// Each round prices the nodes by how often the last cover has shared them.
const ROUNDS: usize = 3;
/// Where variable i of a truth table or a polynomial is clear.
const WITHOUT: [u64; 6] = {
    let (mut masks, mut index) = ([0; 6], 0);
    while index < 6 {
        masks[index] = u64::MAX / ((1 << (1 << index)) + 1);
        index += 1;
    }
    masks
};
/// The monomials of degree 0 and 1.
const AFFINE: u64 = 1 | 1 << 1 | 1 << 2 | 1 << 4 | 1 << 8 | 1 << 16 | 1 << 32;

#[derive(Clone, PartialEq)]
struct Cut {
    /// In ascending order.
    leaves: Vec<usize>,
    /// Bit m is the coefficient of the product of the leaves in m.
    polynomial: u64,
}

/// A product of some leaves, of which some are negated, and of an affine polynomial.
#[derive(Clone, Copy)]
struct Term {
    leaves: u8,
    negated: u8,
    affine: u64,
}

/// From coefficients to values, and back.
fn moebius(bits: u64) -> u64 {
    (0..6).fold(bits, |bits, leaf| {
        bits ^ (bits & WITHOUT[leaf]) << (1 << leaf)
    })
}

impl Cut {
    fn of_node(node: usize) -> Self {
        Self {
            leaves: vec![node],
            polynomial: 0b10,
        }
    }

    fn polynomial_over(&self, leaves: &[usize]) -> u64 {
        let place = |leaf: usize| {
            leaves
                .iter()
                .position(|&other| other == self.leaves[leaf])
                .unwrap_or(0)
        };
        ones(self.polynomial).fold(0, |sum, monomial| {
            sum | 1
                << ones(monomial as u64)
                    .map(|leaf| 1 << place(leaf))
                    .sum::<usize>()
        })
    }

    fn merge(gate: Node, cuts: [&Self; 2], max_leaves: usize) -> Option<Self> {
        let added = cuts[1]
            .leaves
            .iter()
            .filter(|leaf| !cuts[0].leaves.contains(leaf));
        if cuts[0].leaves.len() + added.clone().count() > max_leaves {
            return None;
        }
        let mut leaves: Vec<usize> = cuts[0].leaves.iter().chain(added).copied().collect();
        leaves.sort_unstable();
        let polynomial = moebius(gate.apply(cuts.map(|cut| moebius(cut.polynomial_over(&leaves)))));
        Some(Self { leaves, polynomial })
    }

    /// It splits on the deepest leaf first, in the way of Davio or Shannon that leaves the fewest monomials.
    fn terms(&self, depths: &[u32]) -> Vec<Term> {
        let mut terms = Vec::new();
        let mut pending = vec![Term {
            leaves: 0,
            negated: 0,
            affine: self.polynomial,
        }];
        while let Some(term) = pending.pop() {
            let products =
                ones(term.affine & !AFFINE).fold(0, |all, monomial| all | monomial as u64);
            let Some(leaf) = ones(products).max_by_key(|&leaf| depths[self.leaves[leaf]]) else {
                terms.extend((term.affine != 0).then_some(term));
                continue;
            };
            let (clear, difference) = (
                term.affine & WITHOUT[leaf],
                term.affine >> (1 << leaf) & WITHOUT[leaf],
            );
            let set = clear ^ difference;
            let alone = |affine| Term { affine, ..term };
            let times = |is_negated: bool, affine| Term {
                leaves: term.leaves | 1 << leaf,
                negated: term.negated | u8::from(is_negated) << leaf,
                affine,
            };
            let ways = [
                [alone(clear), times(false, difference)],
                [alone(set), times(true, difference)],
                [times(true, clear), times(false, set)],
            ];
            let size = |way: &[Term; 2]| {
                way.iter()
                    .map(|part| {
                        (part.affine & !1).count_ones()
                            + u32::from(part.affine != 0 && part.leaves != term.leaves)
                    })
                    .sum::<u32>()
            };
            pending.extend(ways.into_iter().min_by_key(size).into_iter().flatten());
        }
        terms
    }

    /// Its depth and its ANDs.
    fn measure(&self, depths: &[u32]) -> (u32, u32) {
        let depth_of = |leaf: usize| depths[self.leaves[leaf]];
        let (mut depth, mut ands) = (0, 0);
        for term in self.terms(depths) {
            let affine = ones(term.affine & !1)
                .map(|monomial| depth_of(monomial.ilog2() as usize))
                .max();
            let factors = || ones(term.leaves.into()).map(depth_of).chain(affine);
            // By Kraft's inequality, in units of the deepest factor.
            let deepest = factors().max().unwrap_or(0);
            let room: u64 = factors()
                .map(|factor| 1 << 32u32.saturating_sub(deepest - factor))
                .sum();
            depth = depth.max(deepest + room.next_power_of_two().ilog2().saturating_sub(32));
            ands += factors().count().saturating_sub(1) as u32;
        }
        (depth, ands)
    }

    fn build(&self, xag: &mut Xag, copies: &[Literal], depths: &[u32]) -> Literal {
        let leaf = |leaf: usize| copies[self.leaves[leaf]];
        let product = |term: Term| {
            let monomials = ones(term.affine).map(|monomial| {
                monomial
                    .checked_ilog2()
                    .map_or(Literal::ONE, |place| leaf(place as usize))
            });
            let affine = xag.combine(false, monomials.collect());
            let factors = ones(term.leaves.into())
                .map(|place| leaf(place) ^ (term.negated >> place & 1 == 1));
            xag.combine(true, factors.chain([affine]).collect())
        };
        let products = self.terms(depths).into_iter().map(product).collect();
        xag.combine(false, products)
    }
}

/// A cut for each gate.
struct Cover {
    chosen: Vec<Cut>,
    depths: Vec<u32>,
}

/// The cuts of each node but itself, and the least depth that they reach.
fn enumerate(xag: &Xag, max_leaves: usize) -> (Vec<Vec<Cut>>, Vec<u32>) {
    let mut all = vec![Vec::new(); 1 + xag.inputs()];
    let mut depths = vec![0; all.len()];
    for (_, gate) in xag.gates() {
        lincirc_runtime::stop_if_cancelled();
        let own = gate.sources().map(Cut::of_node);
        let [left, right] =
            [0, 1].map(|side| std::iter::once(&own[side]).chain(&all[gate.sources()[side]]));
        let mut cuts: Vec<Cut> = left
            .flat_map(|first| {
                right
                    .clone()
                    .filter_map(move |second| Cut::merge(gate, [first, second], max_leaves))
            })
            .collect();
        // The cut on the operands stays, so that a cover can keep any gate as it is.
        cuts[1..].sort_by_cached_key(|cut| {
            let (depth, ands) = cut.measure(&depths);
            (depth, cut.leaves.len(), ands, cut.leaves.clone())
        });
        cuts.dedup();
        cuts.truncate(MAX_CUTS);
        depths.push(
            cuts.iter()
                .take(2)
                .map(|cut| cut.measure(&depths).0)
                .min()
                .unwrap_or(0),
        );
        all.push(cuts);
    }
    (all, depths)
}

/// Each gate takes, of the cuts that meet its deadline, that with the least flow of ANDs.
fn choose(xag: &Xag, cuts: &[Vec<Cut>], deadlines: &[u32], readers: &[f32]) -> Cover {
    let mut cover = Cover {
        chosen: (0..=xag.inputs()).map(Cut::of_node).collect(),
        depths: vec![0; 1 + xag.inputs()],
    };
    let mut shares = vec![0.0; 1 + xag.inputs()];
    for (node, _) in xag.gates() {
        let rate = |cut: &Cut| {
            let (depth, ands) = cut.measure(&cover.depths);
            let flow = ands as f32 + cut.leaves.iter().map(|&leaf| shares[leaf]).sum::<f32>();
            (depth.saturating_sub(deadlines[node]), flow, depth)
        };
        let rated = cuts[node].iter().map(|cut| (rate(cut), cut));
        let ((_, flow, depth), cut) = rated
            .min_by(|a, b| a.0.partial_cmp(&b.0).expect("a flow is a number"))
            .expect("a gate has a cut");
        shares.push(flow / readers[node].max(1.0));
        cover.depths.push(depth);
        cover.chosen.push(cut.clone());
    }
    cover
}

impl Cover {
    /// For each node: how many cuts in use read it, and the greatest depth at which the outputs stay within `limit`.
    fn demands(&self, xag: &Xag, limit: u32) -> (Vec<u32>, Vec<u32>) {
        let (mut readers, mut deadlines) = (vec![0; xag.len()], vec![u32::MAX; xag.len()]);
        for output in &xag.outputs {
            readers[output.node()] += 1;
            deadlines[output.node()] = limit;
        }
        for (node, _) in xag.gates().rev() {
            if readers[node] == 0 {
                continue;
            }
            // All leaves may be as much later as the node may.
            let slack = deadlines[node].saturating_sub(self.depths[node]);
            for &leaf in &self.chosen[node].leaves {
                readers[leaf] += 1;
                deadlines[leaf] = deadlines[leaf].min(self.depths[leaf] + slack);
            }
        }
        (readers, deadlines)
    }
}

/// With as few ANDs as it finds at the depth `wanted`, or at the least depth that cuts of so many leaves reach.
pub(crate) fn flatten(xag: &Xag, max_leaves: usize, wanted: u32) -> Xag {
    let (cuts, least_depths) = enumerate(xag, max_leaves);
    let limit = xag
        .outputs
        .iter()
        .map(|output| least_depths[output.node()])
        .fold(wanted, u32::max);
    let mut shared: Vec<f32> = xag
        .readers()
        .into_iter()
        .map(|count| count as f32)
        .collect();
    let mut cover = choose(xag, &cuts, &least_depths, &shared);
    for _ in 0..ROUNDS {
        let (readers, deadlines) = cover.demands(xag, limit);
        shared
            .iter_mut()
            .zip(readers)
            .for_each(|(estimate, count)| *estimate = (*estimate + 2.0 * count as f32) / 3.0);
        cover = choose(xag, &cuts, &deadlines, &shared);
    }
    let (readers, _) = cover.demands(xag, limit);
    let (mut flat, mut copies) = xag.blank();
    for (node, _) in xag.gates() {
        let copy = (readers[node] > 0)
            .then(|| cover.chosen[node].build(&mut flat, &copies, &cover.depths));
        copies.push(copy.unwrap_or(Literal::ZERO));
    }
    flat.finish(xag, &copies)
}
