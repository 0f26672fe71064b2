//! The explicit scheme for a length and a distance, from an edition's table of graphs.

use super::{
    Explicit,
    code::{Code, MAX_DENOMINATOR, MAX_POINTS},
    expander::Expander,
    is_at_least, needed_distance,
};
use crate::{algebra::SYMBOL_BITS, schemes::prelude::*};

/// Parameters that meet the conditions at every level, for any length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Graphs {
    /// β, as a numerator and a denominator.
    pub(crate) distance: [u32; 2],
    /// p and p′.
    pub(crate) primes: [usize; 2],
    /// a: the most symbols of the message that a vertex takes.
    pub(crate) load: usize,
    /// h.
    pub(crate) checks: usize,
    /// g.
    pub(crate) group: usize,
}

impl Graphs {
    /// Whether its first graph, or both, can have so many vertices.
    fn suit(self, vertices: usize, graphs: usize) -> bool {
        let exists = |&p: &usize| Expander { p, vertices }.exists();
        self.primes[..graphs].iter().all(exists)
    }

    pub(super) fn blocks_for(self, symbols: usize, max_points: usize) -> usize {
        let fits = |&blocks: &usize| self.suit(blocks, 1 + usize::from(blocks > max_points));
        (symbols.div_ceil(self.load)..)
            .find(fits)
            .expect("primes do not end")
    }

    /// It recurses until Reed–Solomon alone can take the syndromes, on at most `max_points`.
    pub(super) fn code(self, blocks: usize, max_points: usize) -> Code {
        let mut inner = Code::ReedSolomon;
        let fewer = (0..=blocks / self.group)
            .rev()
            .find(|&fewer| self.suit(fewer, 2));
        if let Some(fewer) = fewer.filter(|_| blocks > max_points) {
            inner = Code::Spread {
                p: self.primes[1],
                group: self.group,
                blocks: fewer,
                inner: self.code(fewer, max_points).into(),
            };
        }
        Code::Checked {
            p: self.primes[0],
            checks: self.checks,
            inner: inner.into(),
        }
    }
}

pub(crate) struct ExplicitSearch {
    /// By rising distance.
    pub(crate) graphs: &'static [Graphs],
    /// A message of fewer bits takes Reed–Solomon alone.
    pub(crate) min_bits_for_graphs: usize,
    /// The cheapest algebraic scheme for a block.
    pub(crate) on_block: fn(&Task) -> Option<Scheme>,
}

impl ExplicitSearch {
    /// A base code has at least the share `distance` of nonzero blocks.
    pub(crate) fn run(&self, task: &Task, distance: Option<f64>) -> Option<Scheme> {
        let rounded_up = |share: f64| {
            [
                (share * f64::from(MAX_DENOMINATOR)).ceil() as u32,
                MAX_DENOMINATOR,
            ]
        };
        let distance = distance.map(rounded_up).or_else(|| needed_distance(task));
        let distance = distance.filter(|[above, below]| above < below)?;
        let completed = |mut scheme: Explicit| {
            scheme.check_codes(task).ok()?;
            if !task.is_base_code {
                scheme.on_block = Some((self.on_block)(&scheme.block_task(task))?.into());
            }
            scheme.check_premises(task).ok()?;
            let scheme = Scheme::Explicit(scheme);
            let cost = scheme.cost(task);
            (cost < u64::MAX).then_some((cost, scheme))
        };
        let schemes = self.codes(task, distance).into_iter().filter_map(completed);
        Some(schemes.min_by_key(|&(cost, _)| cost)?.1)
    }

    /// With no map on their blocks yet.
    fn codes(&self, task: &Task, distance: [u32; 2]) -> Vec<Explicit> {
        let widths = &[task.inputs, task.outputs][..if task.is_base_code { 1 } else { 2 }];
        let longer = task.inputs.max(task.outputs);
        let scheme = |bits, blocks, codes| Explicit {
            bits,
            blocks,
            distance,
            codes,
            on_block: None,
        };
        if longer < self.min_bits_for_graphs {
            let (bits, blocks) = narrowest_points(longer, distance);
            return vec![scheme(bits, blocks, vec![Code::ReedSolomon; widths.len()])];
        }
        let enough = || {
            self.graphs
                .iter()
                .filter(|graphs| is_at_least(graphs.distance, distance))
        };
        let least = enough().next().map(|graphs| graphs.distance);
        let on_graphs = |graphs: &Graphs| {
            let blocks = graphs.blocks_for(longer.div_ceil(WIDEST), MAX_POINTS);
            let code =
                |&width: &usize| match width < self.min_bits_for_graphs && blocks <= MAX_POINTS {
                    true => Code::ReedSolomon,
                    false => graphs.code(blocks, MAX_POINTS),
                };
            scheme(WIDEST, blocks, widths.iter().map(code).collect())
        };
        enough()
            .filter(|graphs| Some(graphs.distance) == least)
            .map(on_graphs)
            .collect()
    }
}

/// The bits of a symbol that has [`MAX_POINTS`].
const WIDEST: usize = MAX_POINTS.ilog2() as usize;

/// The narrowest symbols with enough points for one Reed–Solomon code of this distance, and those points. Failing that, the most.
fn narrowest_points(width: usize, distance: [u32; 2]) -> (usize, usize) {
    let [above, below] = distance.map(u64::from);
    let fitting = |bits: usize| {
        let points = (width.div_ceil(bits) as u64 - 1) * below / (below - above) + 1;
        (bits <= WIDEST && points <= 1 << bits).then_some((bits, points as usize))
    };
    SYMBOL_BITS
        .into_iter()
        .find_map(fitting)
        .unwrap_or((WIDEST, MAX_POINTS))
}
