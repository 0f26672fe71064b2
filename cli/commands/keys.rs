//! `keygen`.

use std::path::PathBuf;

use clap::Args;
use lincirc_formats::{Access, Outline, Result};
use lincirc_runtime::draw_key;

use crate::{
    files::{self, Contents, Source},
    report::Report,
};

/// Where a secret goes.
#[derive(Args)]
pub struct SecretFile {
    /// Write it here, for the owner alone to read; or with - to standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl SecretFile {
    pub fn write(
        &self,
        report: &mut Report,
        contents: impl FnOnce(&mut dyn std::io::Write) -> Result<()>,
    ) -> Result<()> {
        files::write(&self.output, Access::SecretNew, report, contents)
    }
}

#[derive(Args)]
pub struct Keygen {
    #[command(flatten)]
    source: Source,
    /// The port that takes the key [default: key, or the only one for a key]
    #[arg(long)]
    port: Option<String>,
    #[command(flatten)]
    file: SecretFile,
}

impl Keygen {
    pub fn run(self) -> Result<Report> {
        // A plan knows its ports without being built.
        let outline = match self.source.contents()? {
            Contents::Netlist(loaded) => Outline::from(&loaded.netlist),
            Contents::Plan(file) => file.plan().outline(&file.options()),
        };
        let (key, port) = draw_key(&outline, self.port.as_deref())?;

        let mut report = Report::default();
        report.field(&outline.field);
        report.row(
            "key",
            format!("{} elements for the port `{}`", port.width, port.name),
        );
        report.key("width", port.width);
        if let Some(origin) = &outline.metadata.origin {
            report.edition(origin.edition());
        }
        self.file.write(&mut report, |sink| key.write(sink))?;
        Ok(report)
    }
}
