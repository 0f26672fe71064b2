//! `deal` and `reconstruct`. No message here quotes a secret or a share.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use lincirc_compiler::protocols::{Dealer, Secret};
use lincirc_formats::{
    Error, ErrorKind, Field, PortType, Result, Vector, create_private_folder,
    protocol::{Manifest, Part, ShareFile},
};
use lincirc_runtime::Randomness;
use serde_json::json;

use super::run::folder_of;
use crate::{
    files, progress,
    report::{Report, warn},
    values,
};

fn dealers_part(path: &Path) -> Result<Part> {
    let folder = folder_of(path);
    let kind = Manifest::load(folder)?.kind;
    if kind != "share" {
        return Err(ErrorKind::Parameter
            .error(
                format!("this protocol is of `{kind}`, and is no sharing"),
                "make one with `lincirc share`",
            )
            .in_file(folder));
    }
    Part::load(folder, "dealer")
}

/// A value of the protocol's length, or a list of any other.
fn elements(field: &Field, usual_length: usize, text: &[u8]) -> Result<Vector> {
    let read = |length: usize| PortType::new(field, length).read(text);
    match read(usual_length) {
        Err(error) => match error.kind() {
            ErrorKind::Width { actual: 0, .. } => Err(ErrorKind::Value
                .error("there is no element here", "give numbers, parted by commas")),
            ErrorKind::Width { actual, .. } => read(actual),
            _ => Err(error),
        },
        value => value,
    }
}

/// The text itself, or after `@` all of that file.
fn contents(text: &str) -> Result<Vec<u8>> {
    match text.strip_prefix('@') {
        Some(path) => files::read_all(path.as_ref()),
        None => Ok(text.into()),
    }
}

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true)))]
pub struct Deal {
    /// The folder from `lincirc share`
    folder: PathBuf,
    /// Share the bytes of this file; - for standard input
    #[arg(long, value_name = "FILE", group = "what")]
    file: Option<PathBuf>,
    /// Share these elements, parted by commas, or those in @FILE
    #[arg(long, value_name = "VALUE", group = "what")]
    secret: Option<String>,
    /// Write share-0, share-1, … to this folder, for the owner alone to read
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace shares that are there
    #[arg(long)]
    force: bool,
}

impl Deal {
    pub fn run(self) -> Result<Report> {
        let part = dealers_part(&self.folder)?;
        let dealer = Dealer::new(&part)?;
        let secret = match (&self.file, &self.secret) {
            (Some(path), _) => Secret::Bytes(files::read_all(path)?),
            (None, text) => {
                let text = contents(text.as_deref().unwrap_or_default())?;
                let value = elements(dealer.field(), secret_length(&part), &text);
                Secret::Elements(value.map_err(|error| error.at("--secret"))?)
            }
        };
        let shares = progress::spin("dealing", || {
            dealer.deal_files(&secret, &mut Randomness::from_os()?)
        })?;

        create_private_folder(&self.output)?;
        let access = files::secret_access(self.force);
        let mut transaction = files::transaction();
        for share in &shares {
            let path = self.output.join(format!("share-{}", share.party));
            transaction.write(&path, access, |sink| share.write(sink))?;
        }
        let written = transaction.commit()?;
        let beyond = self.output.join(format!("share-{}", shares.len()));
        if beyond.exists() {
            warn(format_args!(
                "{} and any later shares are of an older secret",
                beyond.display()
            ));
        }

        let mut report = Report::default();
        let manifest = part.manifest();
        report.row("claim", &manifest.claim);
        report.failure(manifest.log2_failure, "the seed");
        report.row(
            "wrote",
            format!("{} shares to {}", shares.len(), self.output.display()),
        );
        let names = written.iter().map(|path| path.display().to_string());
        report.key("files", names.collect::<Vec<_>>());
        report.key("threshold", manifest.threshold);
        report.key("quorum", dealer.quorum());
        Ok(report)
    }
}

fn secret_length(part: &Part) -> usize {
    part.manifest().inputs.first().map_or(1, |port| port.width)
}

#[derive(Args)]
pub struct Reconstruct {
    /// The folder from `lincirc share`
    folder: PathBuf,
    /// A party's number, from 0, with its elements or @FILE; or a file from `deal`, which knows its party
    #[arg(long = "share", value_name = "I=VALUE|FILE", num_args = 1.., required = true)]
    shares: Vec<String>,
    /// Write the secret here, for the owner alone to read; or with - to standard output. A file needs this
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

enum Share {
    File(ShareFile),
    Plain(usize, Vector),
}

impl Share {
    fn parse(text: &str, part: &Part) -> Result<Self> {
        let numbered = text
            .split_once('=')
            .and_then(|(party, value)| Some((party.parse().ok()?, value)));
        let Some((party, value)) = numbered else {
            let path = Path::new(text.strip_prefix('@').unwrap_or(text));
            if path != Path::new("-") && !path.exists() && !text.contains(char::is_alphabetic) {
                return Err(ErrorKind::Parameter
                    .error(
                        "a share has no party's number",
                        "write I=VALUE, or name a file from `lincirc deal`",
                    )
                    .at("--share"));
            }
            return files::read(path, |source| ShareFile::read(source)).map(Self::File);
        };
        let contents = contents(value)?;
        let share = if ShareFile::begins(&contents) {
            ShareFile::read(&contents[..]).and_then(|file| match file.party {
                holder if holder == party => Ok(Self::File(file)),
                holder => Err(ErrorKind::Mismatch.error(
                    format!("this is the share of party {holder}"),
                    "give that number, or the file alone",
                )),
            })
        } else {
            elements(&part.manifest().field, secret_length(part), &contents)
                .map(|value| Self::Plain(party, value))
        };
        share.map_err(|error| error.at(format_args!("--share {party}")))
    }
}

impl Reconstruct {
    pub fn run(self) -> Result<Report> {
        let part = dealers_part(&self.folder)?;
        let dealer = Dealer::new(&part)?;
        let mut files = Vec::new();
        let mut plain = Vec::new();
        for text in &self.shares {
            match Share::parse(text, &part)? {
                Share::File(file) => files.push(file),
                Share::Plain(party, value) => plain.push((party, value)),
            }
        }
        let (secret, spare_shares) = progress::spin("reconstructing", || {
            if plain.is_empty() {
                let recovered = dealer.reconstruct_files(&files)?;
                return Ok::<_, Error>((recovered.secret, recovered.spare_shares));
            }
            for file in &files {
                plain.push((file.party, dealer.elements_of(file)?));
            }
            let recovered = dealer.reconstruct(&plain)?;
            Ok((Secret::Elements(recovered.secret), recovered.spare_shares))
        })?;

        let mut report = Report::default();
        self.deliver(&secret, dealer.field(), &mut report)?;
        report.row(
            "checked",
            match spare_shares {
                0 => "nothing: no share is spare, so a wrong value would not show".into(),
                spare => format!(
                    "{spare} of the {} shares follow from the others, and agree",
                    self.shares.len()
                ),
            },
        );
        report.key("spare_shares", spare_shares);
        Ok(report)
    }

    fn deliver(&self, secret: &Secret, field: &Field, report: &mut Report) -> Result<()> {
        let access = files::secret_access(self.force);
        match (secret, &self.output) {
            (Secret::Bytes(bytes), Some(path)) => {
                files::write(path, access, report, |sink| Ok(sink.write_all(bytes)?))
            }
            (Secret::Elements(value), output) => {
                let kind = PortType::new(field, value.len());
                if let Some(path) = output {
                    return files::write(path, access, report, |sink| kind.write(value, sink));
                }
                let json = values::to_json(field, &kind, value);
                report.row("secret", kind.show(value));
                report.key("outputs", json!({"secret": json}));
                Ok(())
            }
            _ => Err(ErrorKind::Parameter.error(
                "the secret is a file",
                "say where to write it, with -o FILE or -o -",
            )),
        }
    }
}
