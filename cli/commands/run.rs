//! `run` and `draw`.

use std::path::{Path, PathBuf};

use clap::Args;
use lincirc_formats::{
    ErrorKind, PortType, Result,
    protocol::{Manifest, Protocol},
};
use lincirc_runtime::{
    Randomness,
    protocol::{self, Party},
};
use serde_json::{Value, json};

use super::keys::SecretFile;
use crate::{
    arguments,
    files::{Use, guard},
    progress,
    report::Report,
    values::{self, Inputs},
};

/// A protocol's folder, which may be named by its manifest. It counts as an input of the command.
pub fn folder_of(path: &Path) -> &Path {
    let is_manifest =
        path.is_file() && path.file_name().is_some_and(|name| name == "manifest.json");
    let folder = path.parent().filter(|_| is_manifest).unwrap_or(path);
    guard::note_input(folder, Use::Data);
    folder
}

/// The role and any index in `ROLE[:INDEX]`. Folders have a dot for the colon, and a role's own name may have either.
pub fn role_and_index<'a>(manifest: &Manifest, text: &'a str) -> (&'a str, Option<usize>) {
    let parts = text
        .rsplit_once([':', '.'])
        .filter(|_| manifest.role(text).is_none());
    match parts.map(|(role, index)| (role, index.parse())) {
        Some((role, Ok(index))) => (role, Some(index)),
        _ => (text, None),
    }
}

fn load(folder: &Path) -> Result<Protocol> {
    progress::spin("reading", || Protocol::load(folder_of(folder)))
}

#[derive(Args)]
pub struct Run {
    /// The protocol's folder
    folder: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
    /// Draw all randomness from this seed, for tests. Nothing is private then [default: from the system]
    #[arg(long)]
    seed: Option<String>,
    /// Also print all that this party sees: its input, its randomness and its messages
    #[arg(long, value_name = "ROLE[:INDEX]")]
    view: Option<String>,
}

impl Run {
    pub fn run(self) -> Result<Report> {
        let protocol = load(&self.folder)?;
        let manifest = protocol.manifest();
        let mut report = Report::default();
        let field = &manifest.value_field;
        let inputs = self.inputs.all(field, manifest)?;
        let mut randomness = arguments::seed(self.seed.as_deref())?
            .map_or_else(Randomness::from_os, |seed| Ok(Randomness::new(seed, "run")))?;
        let party = |text: &String| {
            let (role, index) = role_and_index(manifest, text);
            Party::new(role, index.unwrap_or(0))
        };
        let watched: Vec<Party> = self.view.iter().map(party).collect();
        let outcome = progress::spin("running", || {
            protocol::run(&protocol, &inputs, &mut randomness, &watched)
        })?;
        report.outputs(field, &manifest.outputs, &outcome.outputs, &self.inputs)?;
        for view in outcome.views {
            let mut entries = Vec::<Value>::new();
            for seen in view {
                let kind = PortType::new(&manifest.field, seen.value.len());
                report.row(
                    format!("{}.{} ({})", seen.step, seen.port, seen.origin),
                    kind.show(&seen.value),
                );
                entries.push(json!({"step": seen.step, "port": seen.port, "origin": seen.origin, "value": values::to_json(&manifest.field, &kind, &seen.value)}));
            }
            report.key("view", entries);
        }
        Ok(report)
    }
}

#[derive(Args)]
pub struct Draw {
    /// The protocol's folder
    folder: PathBuf,
    /// The step, as the manifest names it
    #[arg(long)]
    step: String,
    /// The input port of that step
    #[arg(long)]
    port: String,
    /// For inverses or an expanded seed: the value that they come from, or @FILE
    #[arg(long, value_name = "VALUE")]
    from: Option<String>,
    #[command(flatten)]
    file: SecretFile,
}

impl Draw {
    pub fn run(self) -> Result<Report> {
        let protocol = load(&self.folder)?;
        let mut report = Report::default();
        let field = &protocol.manifest().field;
        let mut from = self.from.as_ref();
        let held = |len: usize| match from.take() {
            Some(text) => values::parse(text, &PortType::new(field, len))
                .map(|given| given.value)
                .map_err(|error| error.at("--from")),
            None => Err(ErrorKind::Parameter.error(
                "this value comes from another one that the party holds",
                "pass that with --from",
            )),
        };
        let repeats = protocol::draw(
            &protocol,
            &self.step,
            &self.port,
            held,
            &mut Randomness::from_os()?,
        )?;
        if from.is_some() {
            return Err(ErrorKind::Parameter
                .error("this value does not come from another", "leave it out")
                .at("--from"));
        }
        let values = match repeats.len() {
            1 => "a value".into(),
            count => format!("{count} values"),
        };
        report.row("drew", format!("{values} for `{}`, one a line", self.port));
        self.file.write(&mut report, |sink| {
            repeats
                .iter()
                .try_for_each(|value| PortType::new(field, value.len()).write(value, &mut *sink))
        })?;
        Ok(report)
    }
}
