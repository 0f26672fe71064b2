//! The report on a netlist or a plan: its ports and measures.

use lincirc_compiler::PlanFile;
use lincirc_formats::{FileCounts, Netlist, Port, Result};
use lincirc_runtime::Stats;
use serde_json::{Map, Value, json};

use super::{Report, grouped};
use crate::progress;

const MAX_PORTS_SHOWN: usize = 8;

pub fn measure(netlist: &Netlist) -> Result<Stats> {
    progress::spin("measuring", || Stats::within_memory(netlist))
}

pub fn stats_json(netlist: &Netlist, stats: &Stats) -> Map<String, Value> {
    let degree = netlist
        .inputs()
        .iter()
        .zip(&stats.degree)
        .map(|(port, &degree)| (port.name.clone(), degree.into()));
    let mut json = Map::new();
    let mut put = |key: &str, value: Value| json.insert(key.into(), value);
    put("gates", stats.gates.into());
    put("adds", stats.adds.into());
    put("scalings", stats.scalings.into());
    put("mults", stats.mults.into());
    put("wires", stats.wires.into());
    put("depth", stats.depth.into());
    put("mult_depth", stats.mult_depth.into());
    if netlist.field().is_boolean() {
        put("xors", (stats.adds - stats.constant_adds).into());
        put("invs", stats.constant_adds.into());
    }
    put("inputs", json!(netlist.inputs()));
    put("outputs", json!(netlist.outputs()));
    put("degree", Value::Object(degree.collect()));
    json
}

/// A netlist's measures in one line.
pub fn summary(stats: &Stats) -> String {
    format!(
        "{} gates, {} mults, depth {}",
        grouped(stats.gates),
        grouped(stats.mults),
        grouped(stats.depth)
    )
}

fn abridged(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items
        .len()
        .checked_sub(MAX_PORTS_SHOWN)
        .filter(|&more| more > 0)
        .map(|more| format!("and {more} more"));
    items
        .take(MAX_PORTS_SHOWN)
        .chain(more)
        .collect::<Vec<_>>()
        .join(", ")
}

impl Report {
    pub fn of_netlist(netlist: &Netlist) -> Result<Self> {
        let mut report = Self::default();
        let stats = measure(netlist)?;
        report.claim(&netlist.into());
        report.field(netlist.field());
        report.ports(netlist.inputs(), netlist.outputs());
        report.measures(netlist, &stats);
        report.keys(stats_json(netlist, &stats));
        Ok(report)
    }

    /// With sizes by formula, so that nothing is built.
    pub fn of_plan(file: &PlanFile) -> Self {
        let plan = file.plan();
        let outline = plan.outline(&file.options());
        let mut report = Self::default();
        report.claim(&outline);
        report.field(&outline.field);
        report.ports(&outline.inputs, &outline.outputs);
        let figures = [
            ("gates", plan.size().gates),
            ("mults", plan.size().mults),
            ("depth", plan.depth()),
        ];
        for (name, figure) in figures {
            report.row(name, format!("about {}", grouped(figure)));
            report.key(name, figure);
        }
        report.row("", "these are by formula, for the circuit with a key port");
        report.key("estimated", true);
        report.limits_of_codes(plan);
        report
    }

    /// A strict file may need gates for its constants and outputs. Call it once the netlist's own counts are in.
    pub fn file_counts(&mut self, counts: FileCounts) {
        let FileCounts { xors, invs, ands } = counts;
        let differs =
            |(key, count): (&str, u64)| self.json.get(key).is_some_and(|own| *own != count);
        if [("xors", xors), ("invs", invs), ("mults", ands)]
            .into_iter()
            .any(differs)
        {
            let [gates, xors, invs, ands] = [counts.total(), xors, invs, ands].map(grouped);
            self.row(
                "in the file",
                format!("{gates} gates: {xors} XOR, {invs} INV, {ands} AND"),
            );
        }
        self.key(
            "file_counts",
            json!({"gates": counts.total(), "xors": xors, "invs": invs, "mults": ands}),
        );
    }

    pub fn ports(&mut self, inputs: &[Port], outputs: &[Port]) {
        for (label, ports) in [("inputs", inputs), ("outputs", outputs)] {
            let shown = |port: &Port| format!("{}[{}]", port.name.escape_debug(), port.width);
            self.row(label, abridged(ports.iter().map(shown)));
            self.key(label, json!(ports));
        }
    }

    fn measures(&mut self, netlist: &Netlist, stats: &Stats) {
        let boolean = netlist.field().is_boolean();
        let symbols = netlist
            .inputs()
            .iter()
            .find(|port| port.name == "x" && port.width > 0)
            .map(|port| port.width as f64);
        let width = grouped(stats.wires).len();
        let mut counts = vec![("gates", stats.gates)];
        if boolean {
            counts.extend([
                ("  XOR", stats.adds - stats.constant_adds),
                ("  INV", stats.constant_adds),
            ]);
            counts.extend((stats.scalings > 0).then_some(("  scalings", stats.scalings)));
            counts.push(("  mults (AND)", stats.mults));
        } else {
            counts.extend([
                ("  adds", stats.adds),
                ("  scalings", stats.scalings),
                ("  mults", stats.mults),
            ]);
        }
        let unit = if boolean { "bit" } else { "element" };
        for (label, count) in counts {
            let share = |symbols| format!("  {:8.2} for each {unit} of x", count as f64 / symbols);
            let each = symbols.map(share).unwrap_or_default();
            self.row(label, format!("{:>width$}{each}", grouped(count)));
        }
        for (label, count) in [
            ("wires", stats.wires),
            ("depth", stats.depth),
            ("mult depth", stats.mult_depth),
        ] {
            self.row(label, format!("{:>width$}", grouped(count)));
        }
        let degree = |(port, degree): (&Port, &Option<u64>)| {
            format!(
                "{} in {}",
                degree.map_or("above 2^32".into(), |degree| format!("≤ {degree}")),
                port.name.escape_debug()
            )
        };
        self.row(
            "degree",
            abridged(netlist.inputs().iter().zip(&stats.degree).map(degree)),
        );
    }
}
