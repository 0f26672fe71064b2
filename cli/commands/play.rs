//! `play`.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use clap::Args;
use lincirc_formats::{
    ErrorKind, Port, Result, Vector,
    protocol::{Manifest, Part},
};
use lincirc_runtime::protocol::{Player, Turn};
use serde_json::{Value, json};

use super::run::{folder_of, role_and_index};
use crate::{
    files::guard,
    interrupt, progress,
    report::{Report, warn},
    values::Inputs,
};

/// Limit on the awaited parties that the table names.
const MAX_NAMED: usize = 8;

/// `inner` need not exist yet.
fn lies_in(inner: &Path, outer: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        let whole = |start: &Path| {
            Some(
                start
                    .canonicalize()
                    .ok()?
                    .join(path.strip_prefix(start).ok()?),
            )
        };
        path.ancestors().find_map(whole)
    };
    resolved(inner)
        .zip(resolved(outer))
        .is_some_and(|(inner, outer)| inner.starts_with(outer))
}

#[derive(Args)]
pub struct Play {
    /// The protocol's folder. It needs only the manifest and this role's netlists
    folder: PathBuf,
    /// The party, counted from 0 in its role. With no index, all parties of the role
    #[arg(long, value_name = "ROLE[:INDEX]")]
    party: String,
    /// Where the party keeps its secrets between turns. Each run takes a new folder
    #[arg(long, value_name = "DIR")]
    state: PathBuf,
    /// Where messages arrive and are written, in one folder for each receiver
    #[arg(long, value_name = "DIR")]
    mail: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
    /// A name that all parties give this run, so that no message of another is ever taken
    #[arg(long, value_name = "NAME")]
    run: Option<String>,
    /// For emvp: this query, counted from 1 [default: the latest, or a new one for a new vector]
    #[arg(long, value_name = "N")]
    query: Option<u64>,
    /// Write again the messages that were sent, in case one was lost
    #[arg(long)]
    resend: bool,
}

impl Play {
    pub fn run(self) -> Result<Report> {
        let folder = folder_of(&self.folder);
        let manifest = Manifest::load(folder)?;
        let (role, index) = role_and_index(&manifest, &self.party);
        manifest
            .check_party(role, index.unwrap_or(0))
            .map_err(|error| error.at("--party"))?;
        self.check_places(folder, &manifest, role, index.unwrap_or(0))?;
        if manifest.kind == "mpc" && manifest.function().is_none() {
            warn(
                "this older folder does not name its function, so nothing shows if another party has a different one; make it again",
            );
        }
        let part = progress::spin("reading", || Part::load(folder, role))?;
        self.inputs
            .check_bit_orders(&manifest.inputs, &manifest.outputs)?;
        let named = manifest.inputs.iter().zip(self.inputs.given(&manifest)?);
        let inputs: Vec<(&str, Vector)> = named
            .filter_map(|(port, given)| Some((port.name.as_str(), given?.value)))
            .collect();

        let mut player = Player::new(&part, &self.state, &self.mail);
        if let Some(name) = &self.run {
            player = player.run(name);
        }
        if let Some(number) = self.query {
            player = player.query(number);
        }
        if self.resend {
            player = player.resending();
        }
        let all = 0..manifest.role(role).map_or(0, |role| role.count);
        let parties = index.map_or(all, |index| index..index + 1);
        interrupt::clean_up_on_signals();
        let turns = progress::spin("playing", || {
            parties
                .map(|index| player.play(index, &inputs))
                .collect::<Result<Vec<_>>>()
        })?;
        self.report(&manifest, &turns)
    }

    /// All parties get the protocol's folder, and may share the mail.
    fn check_places(
        &self,
        folder: &Path,
        manifest: &Manifest,
        role: &str,
        index: usize,
    ) -> Result<()> {
        if lies_in(&self.state, folder) {
            let cause = "the party's secret state would lie inside the protocol's folder, which all parties get";
            let has_begun = self.state.join(manifest.party_name(role, index)).exists();
            if !has_begun && !guard::is_forced() {
                let error =
                    ErrorKind::Parameter.error(cause, "name a folder outside it, or insist");
                return Err(error.concerning("force").at("--state"));
            }
            warn(cause);
        } else if lies_in(&self.state, &self.mail) && !lies_in(&self.mail, &self.state) {
            warn(
                "the party's secret state lies inside the folder of the mail, so hand on single messages only",
            );
        }
        if lies_in(&self.mail, folder) {
            warn(
                "the messages are private, and lie inside the protocol's folder, which all parties get",
            );
        }
        Ok(())
    }

    fn report(&self, manifest: &Manifest, turns: &[Turn]) -> Result<Report> {
        let mut report = Report::default();
        let mut ignored = Vec::<Value>::new();
        for file in turns.iter().flat_map(|turn| &turn.ignored) {
            warn(format_args!(
                "{} was passed over: {}",
                file.path.display(),
                file.reason
            ));
            ignored.push(json!({"file": file.path.display().to_string(), "reason": file.reason}));
        }
        report.key("ignored", ignored);

        let sent = turns.iter().flat_map(|turn| &turn.sent);
        let sent: Vec<String> = sent.map(|path| path.display().to_string()).collect();
        let plural = if sent.len() == 1 { "" } else { "s" };
        report.row("sent", format!("{} message{plural}", sent.len()));
        report.key("sent", sent);

        let awaited = turns.iter().flat_map(|turn| &turn.waiting_for);
        let awaited: BTreeSet<(&str, usize)> = awaited
            .map(|party| (party.role.as_str(), party.index))
            .collect();
        let name = |&(role, index): &(&str, usize)| match manifest.role(role) {
            Some(known) if known.count == 1 => role.to_string(),
            _ => format!("{role}:{index}"),
        };
        let awaited: Vec<String> = awaited.iter().map(name).collect();
        if !awaited.is_empty() {
            let (named, others) = awaited.split_at(awaited.len().min(MAX_NAMED));
            let more = (!others.is_empty()).then(|| format!(" and {} more", others.len()));
            report.row("waits for", named.join(", ") + &more.unwrap_or_default());
        }
        report.key("waiting_for", awaited);

        // Only a party that is alone in its role has inputs or outputs.
        let first = &turns[0];
        if let Some(name) = &first.needs_input {
            report.row("waits for", format!("a query: --input {name}=VALUE"));
        }
        if let Some(query) = first.query {
            report.row("query", query);
            report.key("query", query);
        }
        let done = turns.iter().all(|turn| turn.done);
        report.row("done", if done { "yes" } else { "no" });
        report.key("done", done);
        let learnt = |port: &Port| Some((port.clone(), first.outputs.get(&port.name)?.clone()));
        let (ports, values): (Vec<Port>, Vec<Vector>) =
            manifest.outputs.iter().filter_map(learnt).unzip();
        report.outputs(&manifest.value_field, &ports, &values, &self.inputs)?;
        Ok(report)
    }
}
