//! `deal` and `reconstruct`. No message here quotes a secret or a share.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use lincirc_compiler::protocols::{Dealer, Secret, SecretStream};
use lincirc_formats::{
    Access, Error, ErrorKind, Field, PortType, Replaces, Result, Vector, create_private_folder,
    protocol::{Manifest, Part, ShareFile},
};
use lincirc_runtime::Randomness;
use serde_json::json;

use super::run::folder_of;
use crate::{
    files::{self, guard},
    interrupt, progress,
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
}

impl Deal {
    pub fn run(self) -> Result<Report> {
        let part = dealers_part(&self.folder)?;
        let dealer = Dealer::new(&part)?;
        let field = dealer.field();
        let held;
        let stream = match self
            .file
            .as_deref()
            .and_then(|path| Some((path, size_of_file(path)?)))
        {
            Some((path, size)) => SecretStream::of_bytes(field, files::open(path)?, size),
            None => {
                held = self.whole_secret(&part)?;
                SecretStream::of(field, &held)
            }
        };
        interrupt::clean_up_on_signals();
        create_private_folder(&self.output)?;
        let replaces = if guard::is_forced() {
            Replaces::AnyFile
        } else {
            Replaces::Nothing
        };
        let written = progress::spin("dealing", || {
            dealer.deal_to_folder(stream, &self.output, replaces, &mut Randomness::from_os()?)
        })?;
        let beyond = self.output.join(format!("share-{}", written.len()));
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
            format!("{} shares to {}", written.len(), self.output.display()),
        );
        let names = written.iter().map(|path| path.display().to_string());
        report.key("files", names.collect::<Vec<_>>());
        report.key("threshold", manifest.threshold);
        report.key("quorum", dealer.quorum());
        Ok(report)
    }

    fn whole_secret(&self, part: &Part) -> Result<Secret> {
        if let Some(path) = &self.file {
            return files::read_all(path).map(Secret::Bytes);
        }
        let text = contents(self.secret.as_deref().unwrap_or_default())?;
        let value = elements(&part.manifest().field, secret_length(part), &text);
        value
            .map(Secret::Elements)
            .map_err(|error| error.at("--secret"))
    }
}

/// A share begins with its length, so only a file whose size is known can be dealt as it is read. Small ones need not be, and the system's own misstate theirs.
fn size_of_file(path: &Path) -> Option<usize> {
    let about = path
        .metadata()
        .ok()
        .filter(|about| about.is_file() && path != Path::new("-"))?;
    about.len().try_into().ok().filter(|&size| size > 1 << 16)
}

fn secret_length(part: &Part) -> usize {
    part.manifest().inputs.first().map_or(1, |port| port.width)
}

#[derive(Args)]
pub struct Reconstruct {
    /// The folder from `lincirc share`. Files from `deal` need none, unless they are of version 1
    folder: Option<PathBuf>,
    /// A party's number, from 0, with its elements or @FILE; or a file from `deal`, which knows its party
    #[arg(long = "share", value_name = "I=VALUE|FILE", num_args = 1.., required = true)]
    shares: Vec<String>,
    /// Write the secret here, for the owner alone to read; or with - to standard output. A file needs this
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

enum Share {
    File(ShareFile),
    /// A party, and the text of its elements.
    Plain(usize, Vec<u8>),
}

impl Share {
    fn parse(text: &str) -> Result<Self> {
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
            Ok(Self::Plain(party, contents))
        };
        share.map_err(|error| error.at(format_args!("--share {party}")))
    }
}

impl Reconstruct {
    pub fn run(self) -> Result<Report> {
        let known = self.folder.as_deref().map(dealers_part).transpose()?;
        let mut files = Vec::new();
        let mut texts = Vec::new();
        for text in &self.shares {
            match Share::parse(text)? {
                Share::File(file) => files.push(file),
                Share::Plain(party, text) => texts.push((party, text)),
            }
        }
        let part = match ShareFile::typical(&files) {
            Some(share) => progress::spin("building", || Dealer::part_for(share, known))?,
            None => known.ok_or_else(|| {
                ErrorKind::Parameter.error(
                    "plain values do not say which sharing they are of",
                    "name its folder first",
                )
            })?,
        };
        let dealer = Dealer::new(&part)?;
        let mut plain = Vec::new();
        for (party, text) in texts {
            let value = elements(
                dealer.field(),
                secret_length(&part) * dealer.bundle(),
                &text,
            );
            plain.push((
                party,
                value.map_err(|error| error.at(format_args!("--share {party}")))?,
            ));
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
        let access = Access::SecretNew;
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
