//! Where a circuit's gates go: by stage, and by round of products.

use lincirc_formats::{Gate, Netlist, Port, Result, Wire, limits};

use super::{BuildOptions, KeySource, Plan, PlanFile};
use crate::{ir::Live, passes};

/// More rounds than this are one stage.
const MAX_ROUNDS_APART: u32 = 6;
const BYTES_PER_WIRE: u64 = 8;

/// A part of a circuit. [`Explanation`] has an example.
///
/// ```
/// assert_eq!(lincirc_compiler::Stage::default().gates, 0);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// What it does, in words.
    pub name: String,
    /// The symbols that it hands on.
    pub width: usize,
    /// Its gates, the multiplications included.
    pub gates: u64,
    /// Its multiplications.
    pub mults: u64,
}

/// A circuit's gates by stage, and its multiplications by round.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Explanation, Request};
///
/// let netlist = Request::luof(300, 300, 1).plan()?.build(&BuildOptions::default())?;
/// let explanation = Explanation::of(&netlist)?;
/// let keyed = explanation.stages.iter().find(|stage| stage.name == "keyed map").unwrap();
/// assert_eq!(explanation.rounds, [keyed.mults]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// From the input to the output. Their gates add up to the circuit's. One with no plan has none.
    pub stages: Vec<Stage>,
    /// The multiplications at each multiplicative depth, from 1 on. Those that no output reads count too.
    pub rounds: Vec<u64>,
}

impl Explanation {
    /// Where a netlist's gates are those that its plan builds, it has the plan's stages. Otherwise its rounds cut it into stages.
    ///
    /// # Errors
    /// If the memory at hand is too little, or the circuit of the netlist's plan cannot be built.
    pub fn of(netlist: &Netlist) -> Result<Self> {
        let depths = Depths::of(netlist)?;
        let stages = match PlanFile::of_netlist(netlist) {
            Ok(file) => as_planned(netlist, &file, &depths)?.unwrap_or_else(|| depths.stages()),
            Err(_) => Vec::new(),
        };
        Ok(Self {
            stages,
            rounds: depths.rounds(),
        })
    }
}

/// `None` if the construction names no stages, or the gates are others.
fn as_planned(
    netlist: &Netlist,
    file: &PlanFile,
    depths: &Depths<'_>,
) -> Result<Option<Vec<Stage>>> {
    let key = match netlist.inputs().iter().any(Port::is_named_key) {
        true => KeySource::Input,
        false => KeySource::Seeded,
    };
    let (built, mut stages) = file.plan().build_in_stages(&file.options().key(key))?;
    let [own, planned] = [depths.total(), Depths::of(&built)?.total()];
    if stages.is_empty()
        || own.mults != planned.mults
        || own.gates < planned.gates
        || !passes::have_same_gates(netlist, &built)?
    {
        return Ok(None);
    }
    let name = "gates that the export adds".into();
    let copies = Stage {
        name,
        width: netlist.output_wires().len(),
        gates: own.gates - planned.gates,
        mults: 0,
    };
    stages.extend(Some(copies).filter(|copies| copies.gates > 0));
    Ok(Some(stages))
}

impl Plan {
    fn build_in_stages(&self, options: &BuildOptions) -> Result<(Netlist, Vec<Stage>)> {
        let (tape, ends) = self.tape(options)?;
        let live = Live::of(&tape);
        let netlist = self.finish(tape, options)?;
        let depths = Depths::of(&netlist)?;
        let mut gates = netlist.gates();
        let mut start = netlist.input_width();
        let mut stages = Vec::new();
        for end in ends {
            let mut stage = Stage {
                name: end.name,
                width: end.width,
                ..Stage::default()
            };
            let count = (start..end.wires)
                .filter(|&wire| live.has(Wire::new(wire)))
                .count();
            gates
                .by_ref()
                .take(count)
                .for_each(|(_, gate)| depths.count(gate, &mut stage));
            stages.push(stage);
            start = end.wires;
        }
        // The signs of the outputs get their gates last.
        if let Some(last) = stages.last_mut() {
            gates
                .by_ref()
                .for_each(|(_, gate)| depths.count(gate, last));
        }
        drop(gates);
        Ok((netlist, stages))
    }
}

/// The multiplicative depth of each wire that depends on an input.
struct Depths<'a> {
    netlist: &'a Netlist,
    /// One more than that, and 0 for a constant.
    levels: Vec<u32>,
}

impl<'a> Depths<'a> {
    fn of(netlist: &'a Netlist) -> Result<Self> {
        limits::check_memory(
            "explaining this netlist",
            BYTES_PER_WIRE * netlist.wire_count() as u64,
        )?;
        let mut depths = Self {
            netlist,
            levels: Vec::with_capacity(netlist.wire_count()),
        };
        depths.levels.resize(netlist.input_width(), 1);
        for (_, gate) in netlist.gates() {
            let deepest = gate
                .operands()
                .map(|operand| depths.levels[operand.index()])
                .max();
            depths
                .levels
                .push(deepest.unwrap_or(0) + u32::from(depths.is_product(gate)));
        }
        Ok(depths)
    }

    fn is_product(&self, gate: Gate) -> bool {
        matches!(gate, Gate::Mul(..))
            && gate
                .operands()
                .all(|operand| self.levels[operand.index()] > 0)
    }

    fn round_of(&self, wire: Wire) -> u32 {
        self.levels[wire.index()].saturating_sub(1)
    }

    fn count(&self, gate: Gate, stage: &mut Stage) {
        stage.gates += u64::from(!matches!(gate, Gate::Const(_)));
        stage.mults += u64::from(self.is_product(gate));
    }

    fn total(&self) -> Stage {
        let mut total = Stage::default();
        self.netlist
            .gates()
            .for_each(|(_, gate)| self.count(gate, &mut total));
        total
    }

    fn rounds(&self) -> Vec<u64> {
        let mut rounds = Vec::new();
        for (wire, _) in self
            .netlist
            .gates()
            .filter(|&(_, gate)| self.is_product(gate))
        {
            let round = self.round_of(wire) as usize;
            rounds.resize(rounds.len().max(round), 0);
            rounds[round - 1] += 1;
        }
        rounds
    }

    /// Each round's products, and the linear maps between them.
    fn stages(&self) -> Vec<Stage> {
        let netlist = self.netlist;
        let last = self.rounds().len() as u32;
        let are_apart = last <= MAX_ROUNDS_APART;
        let place_of = |wire: Wire, gate: Gate| match 2 * self.round_of(wire)
            - u32::from(self.is_product(gate))
        {
            place if are_apart => place,
            place if place == 2 * last => 2,
            place => place.min(1),
        };
        let name = |place: u32| match (place.div_ceil(2), place % 2) {
            _ if last == 0 => "linear map".into(),
            (0, _) => "linear maps of the inputs".into(),
            (_, 1) if !are_apart => format!("rounds 1 to {last}"),
            _ if !are_apart => format!("linear maps after round {last}"),
            (round, 1) => format!("products of round {round}"),
            (round, _) => format!("linear maps after round {round}"),
        };
        let mut stages: Vec<Stage> = (0..=if are_apart { 2 * last } else { 2 })
            .map(|place| Stage {
                name: name(place),
                ..Stage::default()
            })
            .collect();
        // The stage of each gate, until a later one reads it.
        let mut unread: Vec<Option<u16>> = vec![None; netlist.input_width()];
        let hand_on = |unread: &mut Option<u16>, stages: &mut [Stage], reader: Option<u16>| {
            if let Some(place) = unread.take_if(|place| Some(*place) != reader) {
                stages[usize::from(place)].width += 1;
            }
        };
        for (wire, gate) in netlist.gates() {
            let place = place_of(wire, gate) as u16;
            self.count(gate, &mut stages[usize::from(place)]);
            gate.operands().for_each(|operand| {
                hand_on(&mut unread[operand.index()], &mut stages, Some(place))
            });
            unread.push((self.levels[wire.index()] > 0).then_some(place));
        }
        netlist
            .output_wires()
            .iter()
            .for_each(|wire| hand_on(&mut unread[wire.index()], &mut stages, None));
        stages.retain(|stage| stage.gates > 0);
        stages
    }
}
