//! `bind`, `transpose`, `optimize`, `lower` and `convert`.

use clap::{Args, ValueEnum};
use lincirc_compiler::{Graph, linear, passes};
use lincirc_formats::{Access, ErrorKind, Field, Netlist, Result};

use crate::{
    arguments::{EffortOption, Minimize, mult_cost},
    files::{self, Destination, Source},
    progress,
    report::{Report, grouped, measure, stats_json, summary},
    values::Inputs,
};

const MULT_DEPTH: &str = "mult-depth";

/// Loads a netlist that is to be written again over its own field.
fn load(source: &Source, destination: &Destination) -> Result<Netlist> {
    let netlist = source.load()?;
    destination.check(netlist.field(), &[]).map(|()| netlist)
}

fn through_graph(netlist: Netlist, pass: impl FnOnce(Graph) -> Result<Graph>) -> Result<Netlist> {
    progress::spin("rewriting", || {
        let graph = Graph::from_netlist(&netlist)?;
        drop(netlist);
        pass(graph)?.to_netlist()
    })
}

#[derive(Args)]
pub struct Bind {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    inputs: Inputs,
    /// Mark the result as holding a secret, as binding `key` or a key file does by itself
    #[arg(long)]
    secret: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Bind {
    pub fn run(self) -> Result<Report> {
        let netlist = load(&self.source, &self.destination)?;
        self.inputs.check_bit_orders(netlist.inputs(), &[])?;
        let values = self.inputs.given(&netlist)?;
        if values.iter().all(Option::is_none) {
            return Err(
                ErrorKind::Parameter.error("there is nothing to bind", "pass --input NAME=VALUE")
            );
        }
        let mut bound = through_graph(netlist, |graph| passes::bind_given(&graph, &values))?;
        bound.metadata_mut().holds_secret |= self.secret;

        self.destination.deliver(&bound)
    }
}

#[derive(Args)]
pub struct Transpose {
    #[command(flatten)]
    source: Source,
    /// The input port that the circuit is linear in [default: x, or the only one]
    #[arg(long)]
    port: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

impl Transpose {
    pub fn run(self) -> Result<Report> {
        let netlist = load(&self.source, &self.destination)?;
        let port = match (self.port, netlist.inputs()) {
            (Some(name), _) => name,
            (None, [only]) => only.name.clone(),
            (None, _) => "x".into(),
        };
        let transposed = through_graph(netlist, |graph| passes::transpose(&graph, &port));
        self.destination
            .deliver(&transposed.map_err(|error| error.in_file(&self.source.file))?)
    }
}

#[derive(Args)]
pub struct Optimize {
    #[command(flatten)]
    source: Source,
    /// mults: the least gates + W·multiplications. gates: the fewest gates, at any depth. mult-depth: the least multiplicative depth, and then the fewest multiplications
    #[arg(long, value_name = "WHAT", default_value = "mults", ignore_case = true, value_parser = ["mults", "gates", MULT_DEPTH])]
    minimize: String,
    /// The W of --minimize mults [default: 10]
    #[arg(long, value_name = "W", value_parser = mult_cost)]
    mult_cost: Option<u32>,
    #[command(flatten)]
    effort: EffortOption,
    #[command(flatten)]
    destination: Destination,
}

impl Optimize {
    fn optimized(&self, netlist: &Netlist) -> Result<Netlist> {
        let effort = self.effort.get();
        match (
            self.minimize.eq_ignore_ascii_case(MULT_DEPTH),
            self.mult_cost,
        ) {
            (true, None) => passes::optimize_mult_depth(netlist, effort),
            (true, Some(_)) => Err(ErrorKind::Parameter
                .error(
                    "--minimize mult-depth does not weigh multiplications against gates",
                    "leave out one of the two",
                )
                .at("--mult-cost")),
            (false, weight) => passes::optimize(
                netlist,
                Minimize::new(self.minimize.parse()?, weight).objective()?,
                effort,
            ),
        }
    }

    pub fn run(self) -> Result<Report> {
        let netlist = load(&self.source, &self.destination)?;
        let optimized = progress::spin("optimizing", || self.optimized(&netlist))?;
        let mut report = Report::of_netlist(&optimized)?;
        for (label, netlist) in [("before", &netlist), ("after", &optimized)] {
            let stats = measure(netlist)?;
            report.row(
                label,
                format!(
                    "{}, mult depth {}",
                    summary(&stats),
                    grouped(stats.mult_depth)
                ),
            );
            report.key(label, stats_json(netlist, &stats));
        }
        self.destination.save(&optimized, &[], &mut report)?;
        Ok(report)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Lowered {
    /// Boolean gates
    Bits,
    /// Gates of the prime field, on the coefficients of each element
    Prime,
}

#[derive(Args)]
pub struct Lower {
    #[command(flatten)]
    source: Source,
    /// How far
    #[arg(long, value_enum, ignore_case = true, default_value = "bits")]
    to: Lowered,
    #[command(flatten)]
    minimize: Minimize,
    #[command(flatten)]
    destination: Destination,
}

impl Lower {
    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        let (field, pass): (_, fn(&_, _) -> _) = match self.to {
            Lowered::Bits => (Field::boolean(), passes::lower),
            Lowered::Prime => (netlist.field().prime_field(), passes::lower_to_prime_field),
        };
        self.destination.check(&field, &[])?;
        self.destination.deliver(&through_graph(netlist, |graph| {
            pass(&graph, self.minimize.objective()?)
        })?)
    }
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
}

impl Convert {
    pub fn run(self) -> Result<Report> {
        let Some((path, format)) = self.destination.matrix() else {
            return self
                .destination
                .deliver(&load(&self.source, &self.destination)?);
        };
        let netlist = self.source.load()?;
        let matrix = progress::spin("evaluating", || linear::matrix_of(&netlist));
        let matrix = matrix.map_err(|error| self.source.blame(error))?;
        let (rows, columns) = (matrix.rows().len(), matrix.columns());
        let mut report = Report::default();
        report.row("matrix", format!("{rows} × {columns}, for y = Mx"));
        report.key("rows", rows);
        report.key("columns", columns);
        report.field(matrix.field());
        let access = if netlist.metadata().holds_secret {
            Access::Secret
        } else {
            Access::Public
        };
        files::write(path, access, &mut report, |sink| matrix.write(sink, format))?;
        Ok(report)
    }
}
