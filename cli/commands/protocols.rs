//! `share`, `ole`, `mpc` and `emvp`.

use std::{collections::BTreeMap, path::PathBuf};

use clap::{Args, ValueEnum};
use lincirc_compiler::protocols::{
    self, BooleanSize, Emvp, Mask, Ole, ProtocolOptions, Sharing, Threshold,
};
use lincirc_formats::{
    Access, ErrorKind, Field, Port, Result,
    protocol::{Protocol, Role},
};
use lincirc_runtime::{
    Seed,
    protocol::{Cost, RoleCost},
};
use serde_json::{Map, Value, json};

use crate::{
    arguments::{GeneratorOptions, count, threshold},
    files::{self, Use, guard},
    interrupt, progress,
    report::{Report, grouped, listed, warn},
};

/// A bare quorum of bundles on more positions takes minutes to reconstruct from.
const MAX_QUICK_POSITIONS: usize = 50_000;

#[derive(Args)]
struct Folder {
    /// Write the protocol to this folder. Without it, only the report is printed
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl Folder {
    fn deliver(
        &self,
        generator: &GeneratorOptions,
        make: impl FnOnce() -> Result<Protocol>,
    ) -> Result<Report> {
        if self.output.as_deref().is_some_and(files::is_stream) {
            return Err(ErrorKind::Parameter
                .error(
                    "a protocol is a folder, and cannot go to a stream",
                    "name a folder",
                )
                .at("-o"));
        }
        let objective = generator.minimize.objective()?;
        let protocol = progress::spin("building", make)?;
        let boolean = progress::spin("counting", || BooleanSize::of(&protocol, objective))?;
        let mut report = describe(&protocol, boolean);
        generator.warn_of_default_edition(&generator.protocol_request()?, &mut report);
        if let Some(folder) = &self.output {
            interrupt::clean_up_on_signals();
            guard::check(folder, Access::Public, Use::Data)?;
            progress::spin("writing", || {
                protocol.save_forcing(folder, guard::is_forced())
            })?;
            report.wrote(std::slice::from_ref(folder));
        }
        Ok(report)
    }
}

fn cost_line(cost: &RoleCost) -> String {
    let [gates, mults, sent] = [cost.gates, cost.mults, cost.elements_sent].map(grouped);
    format!("{gates} gates, {mults} mults, {sent} elements sent")
}

fn cost_json(cost: &RoleCost) -> Value {
    json!({"gates": cost.gates, "mults": cost.mults, "elements_sent": cost.elements_sent})
}

/// Gives each role a row, and returns their JSON.
fn describe_roles(
    report: &mut Report,
    protocol: &Protocol,
    cost: &Cost,
    indent: &str,
) -> Map<String, Value> {
    let mut roles = Map::new();
    for (Role { name, count, .. }, cost) in protocol.manifest().roles.iter().zip(&cost.roles) {
        match count {
            1 => report.row(format!("{indent}{name}"), cost_line(cost)),
            _ => report.row(format!("{indent}{name} × {count}"), cost_line(cost)),
        }
        let mut json = cost_json(cost);
        json["count"] = (*count).into();
        roles.insert(name.clone(), json);
    }
    roles
}

fn describe(protocol: &Protocol, boolean: BooleanSize) -> Report {
    let manifest = protocol.manifest();
    let cost = Cost::of(protocol);
    let mut report = Report::default();
    report.row("claim", &manifest.claim);
    report.failure(manifest.log2_failure, "the seed");
    manifest
        .threshold
        .into_iter()
        .for_each(|threshold| report.row("threshold", threshold));
    report.field(&manifest.field);
    report.ports(&manifest.inputs, &manifest.outputs);
    let mut figures = manifest.parameters.clone();
    let plan = figures.remove("plan");
    if figures.get("method") == Some(&json!("reed-solomon")) {
        match figures.remove("by_transform") {
            Some(_) => report.row("code", "Reed–Solomon, by the transform"),
            None => report.row(
                "code",
                "Reed–Solomon, whose size is quadratic in the parties",
            ),
        }
    }
    if let Some(bundle) = figures.remove("bundle") {
        report.row(
            "bundle",
            format!("{bundle} positions of the code for each party"),
        );
    }
    if let Some(edition) = figures
        .remove("edition")
        .and_then(|edition| edition.as_u64())
    {
        report.edition(edition);
    }
    report.row("parameters", listed(&figures));
    plan.iter()
        .filter_map(Value::as_object)
        .for_each(|plan| report.row("plan", listed(plan)));
    report.keys(manifest.parameters.clone());

    let roles = describe_roles(&mut report, protocol, &cost, "");
    let parts = ["setup", "query"]
        .into_iter()
        .zip(Cost::of_setup_and_query(protocol).into_iter().flatten());
    for ((key, cost), label) in parts.zip(["setup, once", "each query"]) {
        let total = cost.total();
        report.row(label, cost_line(&total));
        let mut json = cost_json(&total);
        json["roles"] = describe_roles(&mut report, protocol, &cost, "  ").into();
        report.key(key, json);
    }
    let total = cost.total();
    let many = manifest.roles.iter().find(|role| role.count > 1);
    let each = |gates: u64| match many {
        Some(Role { name, count, .. }) => {
            format!(
                "; {:.2} gates for each {name}",
                gates as f64 / *count as f64
            )
        }
        None => String::new(),
    };
    report.row("total", cost_line(&total) + &each(total.gates));
    report.row(
        "Boolean total",
        format!(
            "{}{} gates, {} ANDs{}",
            if boolean.is_estimate { "about " } else { "" },
            grouped(boolean.gates),
            grouped(boolean.ands),
            each(boolean.gates)
        ),
    );
    report.row("rounds", cost.rounds);
    report.key("kind", manifest.kind.as_str());
    report.key("statement", manifest.claim.as_str());
    report.key("threshold", manifest.threshold);
    report.key("roles", roles);
    report.key("gates", total.gates);
    report.key("mults", total.mults);
    report.key("elements_sent", total.elements_sent);
    report.key("rounds", cost.rounds);
    report.key("boolean_gates", boolean.gates);
    report.key("boolean_ands", boolean.ands);
    report.key("boolean_estimated", boolean.is_estimate);
    report
}

/// What the protocols on a public code share.
#[derive(Args)]
struct CodeOptions {
    /// Withstand at least this many corrupted parties; or a share of them, such as 0.45. Without --field, it picks a field that does
    #[arg(long, value_name = "COUNT|SHARE", value_parser = threshold)]
    threshold: Option<Threshold>,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    generator: GeneratorOptions,
}

impl CodeOptions {
    fn deliver(
        &self,
        default_field: &Field,
        make: impl FnOnce(&ProtocolOptions) -> Result<Protocol>,
    ) -> Result<Report> {
        let generator = &self.generator;
        let options = generator.for_protocol(default_field, self.threshold)?;
        self.folder.deliver(generator, || make(&options))
    }
}

#[derive(Args)]
pub struct Share {
    /// The number of shares
    #[arg(long, value_name = "N", value_parser = count)]
    parties: usize,
    /// Shamir's scheme: any K shares determine the secret, and fewer say nothing
    #[arg(long, value_name = "K", conflicts_with = "threshold", value_parser = clap::value_parser!(u32).range(2..))]
    quorum: Option<u32>,
    /// Share under the dual code
    #[arg(long)]
    dual: bool,
    /// The elements in the secret that `run` and `play` take. `deal` takes any number, or a file
    #[arg(long, value_name = "L", default_value_t = 1, value_parser = count)]
    length: usize,
    #[command(flatten)]
    options: CodeOptions,
}

impl Share {
    pub fn run(mut self) -> Result<Report> {
        if let Some(quorum) = self.quorum {
            self.options.threshold = Some(Threshold::Exactly(quorum as usize - 1));
        }
        self.options.deliver(&Field::boolean(), |options| {
            let sharing = Sharing::new(self.parties, self.dual, options)?;
            if sharing.bundle() > 1 && sharing.bundle() * self.parties > MAX_QUICK_POSITIONS {
                warn("with bundles, reconstructing takes time that is cubic in the missing shares; a larger field needs none");
            }
            sharing.of_length(self.length).protocol()
        })
    }
}

#[derive(Args)]
pub struct OleCommand {
    /// The number of servers
    #[arg(long, value_name = "N", value_parser = count)]
    servers: usize,
    #[command(flatten)]
    options: CodeOptions,
}

impl OleCommand {
    pub fn run(self) -> Result<Report> {
        self.options.deliver(&Field::boolean(), |options| {
            Ole::new(self.servers, options)?.protocol()
        })
    }
}

#[derive(Args)]
#[command(mut_arg("field", |field| field.help("The field to run over: the netlist's own, which is the default, or an extension of it if that is prime")))]
pub struct Mpc {
    /// The function, as a netlist in any readable format
    file: PathBuf,
    /// The number of servers
    #[arg(long, value_name = "N", value_parser = count)]
    servers: usize,
    /// Give an output only to the clients of these input ports. Without OUTPUT=, it is for all outputs
    #[arg(long, value_name = "[OUTPUT=]CLIENT,…")]
    reveal: Vec<String>,
    #[command(flatten)]
    options: CodeOptions,
}

impl Mpc {
    pub fn run(self) -> Result<Report> {
        let function = files::load(&self.file, None)?;

        let mut receivers = BTreeMap::<String, Vec<String>>::new();
        for rule in &self.reveal {
            let (outputs, clients) = match rule.split_once('=') {
                Some((name, clients)) => {
                    let found = Port::find(function.outputs(), name);
                    let index = found.map_err(|error| error.at("--reveal"))?;
                    (&function.outputs()[index..=index], clients)
                }
                None => (function.outputs(), rule.as_str()),
            };
            for output in outputs {
                let known = receivers.entry(output.name.clone()).or_default();
                known.extend(clients.split(',').map(String::from));
            }
        }
        self.options.deliver(function.field(), |options| {
            protocols::mpc(&function, self.servers, &receivers, options)
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum MaskKind {
    /// Expanded from a seed
    #[value(alias = "seed")]
    Seeded,
    /// A secret circuit of linear size, which is less studied
    Linear,
}

#[derive(Args)]
#[command(mut_arg("field", |field| field.help("The field, of at least 2^16 elements, such as goldilocks or 2^61-1")))]
pub struct EmvpCommand {
    /// The rows of the matrix
    #[arg(long, value_name = "M", value_parser = count)]
    rows: usize,
    /// The columns of the matrix
    #[arg(long, value_name = "L", value_parser = count)]
    columns: usize,
    /// Build the secret code on a T-LUOF
    #[arg(short, long = "independence", value_name = "T", default_value_t = 2)]
    t: usize,
    /// Make the encrypted matrix at least this many times as large as the plain one. More gives shorter answers
    #[arg(long, value_name = "FACTOR", default_value_t = 2.0)]
    overhead: f64,
    /// The symbols κ that are added to each row [default: chosen by the rules]
    #[arg(long, value_name = "K", value_parser = count, conflicts_with = "overhead")]
    redundancy: Option<usize>,
    /// The block size b [default: the longest that the rules allow]
    #[arg(long, value_name = "B", value_parser = count)]
    block: Option<usize>,
    /// The matrix that hides the encoded one
    #[arg(long, value_enum, default_value = "seeded")]
    mask: MaskKind,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    generator: GeneratorOptions,
}

impl EmvpCommand {
    pub fn run(self) -> Result<Report> {
        let generator = &self.generator;
        let mut request = Emvp::new(self.rows, self.columns, &generator.field.get()?);
        request.t = self.t;
        request.overhead = self.overhead;
        request.redundancy = self.redundancy;
        request.block = self.block;
        request.method = generator.method;
        request.objective = generator.minimize.objective()?;
        request.edition = generator.edition(&generator.protocol_request()?)?;
        request.security = generator.security.unwrap_or(request.security);
        request.mask = match self.mask {
            MaskKind::Linear => Mask::Linear,
            MaskKind::Seeded => Mask::Seeded,
        };
        let given = generator.seed()?;
        let seed = given.map_or_else(Seed::from_os, Ok)?;
        let report = self.folder.deliver(generator, || request.protocol(seed))?;
        if given.is_some() {
            warn("the structure of the code is only as secret as --seed");
        }
        Ok(report)
    }
}
