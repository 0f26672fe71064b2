//! The work of all parties in Boolean gates, which is the measure of the paper's theorem on MPC.

use std::collections::BTreeMap;

use lincirc_formats::{Element, Field, Gate, Netlist, Port, Result, protocol::Protocol};
use lincirc_runtime::{Randomness, Stats};

use crate::{Builder, Graph, Objective, passes};

/// Netlists are lowered and counted while all of them together give no more gates than this.
const MAX_COUNTED_GATES: f64 = 2e6;
/// Scalings are sampled until they have given this many gates.
const SAMPLED_GATES: f64 = 5e5;
const MAX_SAMPLES: usize = 256;

/// The gates of a protocol's netlists after [`lower`](passes::lower), as often as they are evaluated.
///
/// ```
/// use lincirc_compiler::{Objective, protocols::{BooleanSize, Ole, ProtocolOptions}};
///
/// let ole = Ole::new(5, &ProtocolOptions::default().field(&"2^8".parse()?))?;
/// let size = BooleanSize::of(&ole.protocol()?, Objective::Mults)?;
/// assert_eq!((size.ands, size.is_estimate), (5 * 24, false));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BooleanSize {
    /// All gates.
    pub gates: u64,
    /// The ANDs among them.
    pub ands: u64,
    /// Whether some netlist was too large to lower, and its gates were priced one by one, from samples.
    pub is_estimate: bool,
}

/// Gates and ANDs.
type Price = [f64; 2];

/// The gates of each kind but constants, in the order sums, differences, negations, products and scalings.
type Tally = [u64; 5];

impl BooleanSize {
    /// With the products that are cheapest by `objective`.
    pub fn of(protocol: &Protocol, objective: Objective) -> Result<Self> {
        let manifest = protocol.manifest();
        let mut runs = BTreeMap::<&str, u64>::new();
        for (index, step) in manifest.steps.iter().enumerate() {
            *runs.entry(&step.netlist).or_default() +=
                (protocol.parties_of(index) * step.repeat) as u64;
        }
        let netlists = runs
            .iter()
            .map(|(&name, &runs)| (&protocol.netlists()[name], runs));
        let mut size = Self::default();
        if manifest.field.is_boolean() {
            netlists.for_each(|(netlist, runs)| size.add(counted(&Stats::of(netlist)), runs));
            return Ok(size);
        }

        let prices = prices(protocol, objective)?;
        let priced = netlists.map(|(netlist, runs)| (netlist, runs, priced(netlist, &prices)));
        let mut priced: Vec<_> = priced.collect();
        priced.sort_by(|first, second| first.2[0].total_cmp(&second.2[0]));
        let mut lowered_gates = 0.0;
        for (netlist, runs, estimate) in priced {
            lowered_gates +=
                estimate[0] + (netlist.input_width() * manifest.field.lowered_bits()) as f64;
            if lowered_gates <= MAX_COUNTED_GATES {
                size.add(lowered(&Graph::from_netlist(netlist)?, objective)?, runs);
            } else {
                size.add(estimate, runs);
                size.is_estimate |= estimate[0] > 0.0;
            }
        }
        Ok(size)
    }

    fn add(&mut self, [gates, ands]: Price, runs: u64) {
        self.gates = self
            .gates
            .saturating_add((gates as u64).saturating_mul(runs));
        self.ands = self.ands.saturating_add((ands as u64).saturating_mul(runs));
    }
}

fn counted(stats: &Stats) -> Price {
    [stats.gates as f64, stats.mults as f64]
}

fn lowered(graph: &Graph, objective: Objective) -> Result<Price> {
    Ok(counted(&Stats::of(
        &passes::lower(graph, objective)?.to_netlist()?,
    )))
}

fn tally(netlist: &Netlist) -> Tally {
    let mut tally = Tally::default();
    for (_, gate) in netlist.gates() {
        match gate {
            Gate::Const(_) => {}
            Gate::Add(..) => tally[0] += 1,
            Gate::Sub(..) => tally[1] += 1,
            Gate::Neg(_) => tally[2] += 1,
            Gate::Mul(..) => tally[3] += 1,
            Gate::Scale(..) => tally[4] += 1,
        }
    }
    tally
}

fn priced(netlist: &Netlist, prices: &[Price; 5]) -> Price {
    let tally = tally(netlist);
    [0, 1].map(|figure| {
        tally
            .iter()
            .zip(prices)
            .map(|(&count, price)| count as f64 * price[figure])
            .sum()
    })
}

/// Of one gate on inputs 0 and 1.
fn price(field: &Field, gate: Gate<usize>, objective: Objective) -> Result<Price> {
    let mut b = Builder::new(field, vec![Port::new("x", 2)]);
    let x = b.input(0);
    let y = b.apply(gate.map(|operand| x[operand]));
    lowered(&b.finish([("y", vec![y])]), objective)
}

/// Of each kind of gate that occurs. That of a scaling is a mean over constants from all through the netlists.
fn prices(protocol: &Protocol, objective: Objective) -> Result<[Price; 5]> {
    let field = &protocol.manifest().field;
    let tallies: Vec<Tally> = protocol.netlists().values().map(tally).collect();
    let count = |kind: usize| {
        tallies
            .iter()
            .map(|tally| tally[kind] as usize)
            .sum::<usize>()
    };
    let mut prices = [Price::default(); 5];
    let kinds = [
        Gate::Add(0, 1),
        Gate::Sub(0, 1),
        Gate::Neg(0),
        Gate::Mul(0, 1),
    ];
    for (kind, gate) in kinds
        .into_iter()
        .enumerate()
        .filter(|&(kind, _)| count(kind) > 0)
    {
        prices[kind] = price(field, gate, objective)?;
    }

    let gates = protocol.netlists().values().flat_map(Netlist::gates);
    let factors = gates.filter_map(|(_, gate)| match gate {
        Gate::Scale(factor, _) => Some(factor),
        _ => None,
    });
    let mut factors: Vec<Element> = factors
        .step_by(count(4).div_ceil(MAX_SAMPLES).max(1))
        .collect();
    Randomness::new(0.into(), "samples").shuffle(&mut factors);
    let mut total = Price::default();
    for (earlier, factor) in factors.into_iter().enumerate() {
        let sample = price(field, Gate::Scale(factor, 0), objective)?;
        total = [0, 1].map(|figure| total[figure] + sample[figure]);
        prices[4] = total.map(|sum| sum / (earlier + 1) as f64);
        if total[0] > SAMPLED_GATES {
            break;
        }
    }
    Ok(prices)
}
