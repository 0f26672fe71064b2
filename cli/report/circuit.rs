//! The report on a netlist: its claim, ports and measures.

use lincirc_formats::{
    Claim, CodeClaim, Field, KEY_PORT, Netlist, Port, Result, Statement, limits,
};
use lincirc_runtime::Stats;
use serde_json::{Map, Value, json};

use super::{Report, grouped, listed};
use crate::progress;

const MOST_PORTS_SHOWN: usize = 8;

pub fn measure(netlist: &Netlist) -> Result<Stats> {
    limits::check_memory(
        "measuring this netlist",
        Stats::BYTES_A_WIRE * netlist.wire_count() as u64,
    )?;
    Ok(progress::spin("measuring", || Stats::of(netlist)))
}

pub fn stats_json(netlist: &Netlist, stats: &Stats) -> Map<String, Value> {
    let degree = netlist
        .inputs()
        .iter()
        .zip(&stats.degree)
        .map(|(port, &degree)| (port.name.clone(), degree.into()));
    let counts = [
        ("gates", stats.gates),
        ("adds", stats.adds),
        ("scalings", stats.scalings),
        ("mults", stats.mults),
        ("wires", stats.wires),
        ("depth", stats.depth),
        ("mult_depth", stats.mult_depth),
    ];
    let others = [
        ("inputs", json!(netlist.inputs())),
        ("outputs", json!(netlist.outputs())),
        ("degree", Value::Object(degree.collect())),
    ];
    counts
        .map(|(key, count)| (key, count.into()))
        .into_iter()
        .chain(others)
        .map(|(key, value)| (key.into(), value))
        .collect()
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
        .checked_sub(MOST_PORTS_SHOWN)
        .filter(|&more| more > 0)
        .map(|more| format!("and {more} more"));
    items
        .take(MOST_PORTS_SHOWN)
        .chain(more)
        .collect::<Vec<_>>()
        .join(", ")
}

impl Report {
    pub fn of_netlist(netlist: &Netlist) -> Result<Self> {
        let (mut report, stats) = (Self::default(), measure(netlist)?);
        report.claim(netlist);
        report.field(netlist.field());
        report.ports(netlist.inputs(), netlist.outputs());
        report.measures(netlist, &stats);
        report.keys(stats_json(netlist, &stats));
        Ok(report)
    }

    pub fn ports(&mut self, inputs: &[Port], outputs: &[Port]) {
        for (label, ports) in [("inputs", inputs), ("outputs", outputs)] {
            self.row(
                label,
                abridged(
                    ports
                        .iter()
                        .map(|port| format!("{}[{}]", port.name.escape_debug(), port.width)),
                ),
            );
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
        let counts = [
            ("gates", stats.gates),
            (
                if boolean {
                    "  adds (XOR, INV)"
                } else {
                    "  adds"
                },
                stats.adds,
            ),
            ("  scalings", stats.scalings),
            (
                if boolean { "  mults (AND)" } else { "  mults" },
                stats.mults,
            ),
        ];
        for (label, count) in counts
            .into_iter()
            .filter(|&(label, count)| count > 0 || !boolean || label != "  scalings")
        {
            let each = symbols.map(|symbols| {
                format!(
                    "  {:8.2} for each {} of x",
                    count as f64 / symbols,
                    if boolean { "bit" } else { "element" }
                )
            });
            self.row(
                label,
                format!("{:>width$}{}", grouped(count), each.unwrap_or_default()),
            );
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

    pub fn statement(&mut self, statement: &Statement<'_>) {
        self.row("claim", statement);
        self.key("claim", statement.claim_json());
        self.key("statement", statement.to_string());
        if let Some(condition) = statement.condition() {
            self.key("condition", condition);
        }
    }

    fn claim(&mut self, netlist: &Netlist) {
        let about = netlist.metadata();
        if let Some(claim) = &about.claim {
            self.statement(&Statement::new(claim, netlist));
            let is_code = matches!(claim, Claim::Code(_));
            self.failure(
                about.log2_failure,
                if is_code {
                    "the seed and the key"
                } else {
                    "the seed"
                },
            );
            self.guarantees(claim, netlist);
        } else if about.origin.is_some() {
            self.row(
                "claim",
                "none: this circuit is derived from a family, and nothing is proved of it",
            );
            self.key("log2_failure", Value::Null);
        }
        if let Some(field) = &about.lowered_from {
            let (name, bits) = (field.name(), field.lowered_bits());
            self.row(
                "lowered from",
                format!("{name}, at {bits} bits an element; any claim is over that field"),
            );
            self.key("lowered_from", field.to_string());
            if !field.is_binary() {
                self.row("", format!("inputs must be reduced, and `{KEY_PORT}` uniform elements, not uniform bits: use `lincirc keygen`"));
            }
        }
        if about.holds_secret {
            self.row("secret", "this netlist holds a secret, such as a bound key");
        }
        self.key("holds_secret", about.holds_secret);
        if let Some(origin) = &about.origin {
            self.row(
                "method",
                format!(
                    "{}{}",
                    origin.method,
                    origin
                        .seed
                        .as_ref()
                        .map(|seed| format!(", seed {seed}"))
                        .unwrap_or_default()
                ),
            );
            self.row("plan", listed(&origin.plan));
            self.key("method", origin.method.as_str());
            self.key("plan", origin.plan.clone());
            self.key("seed", origin.seed.clone());
        }
    }

    fn guarantees(&mut self, claim: &Claim, netlist: &Netlist) {
        let field = netlist
            .metadata()
            .lowered_from
            .as_ref()
            .unwrap_or(netlist.field());
        match claim {
            Claim::Code(code) => self.code(code, field),
            &Claim::BlockCode { block, distance } => {
                let bits = if field == netlist.field() {
                    1
                } else {
                    field.lowered_bits()
                };
                let blocks = netlist.output_wires().len() / block.saturating_mul(bits).max(1);
                let relative = distance as f64 / blocks.max(1) as f64;
                self.row(
                    "distance",
                    format!(
                        "≥ {distance} of {blocks} blocks ({:.4})",
                        (relative * 1e4).floor() / 1e4
                    ),
                );
                [("distance", distance), ("block", block), ("blocks", blocks)]
                    .into_iter()
                    .for_each(|(key, count)| self.key(key, count));
                self.key("relative_distance", relative);
            }
            _ => {}
        }
    }

    fn code(&mut self, code: &CodeClaim, field: &Field) {
        let exponent = code.t.saturating_sub(1);
        let size = field
            .order()
            .to_u64()
            .and_then(|order| order.checked_pow(exponent.try_into().ok()?));
        let shown = size.map_or_else(
            || format!("({})^{exponent}", field.size()),
            |size| size.to_string(),
        );
        self.row(
            "list decoding",
            format!(
                "radius {} (dual {}) with lists of at most {shown}",
                code.list_radius, code.dual_list_radius
            ),
        );
        self.key("list_size", size.map_or(Value::from(shown), Value::from));
        let figures = [
            ("t", code.t),
            ("distance", code.distance),
            ("dual_distance", code.dual_distance),
            ("list_radius", code.list_radius),
            ("dual_list_radius", code.dual_list_radius),
        ];
        figures
            .into_iter()
            .for_each(|(key, figure)| self.key(key, figure));
    }
}
