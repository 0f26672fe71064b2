//! `keygen`.

use std::path::PathBuf;

use clap::Args;
use lincirc_formats::{Access, KEY_PORT, Key, Port, Result, limits};
use lincirc_runtime::{Entropy, Randomness};

use crate::{
    files::{self, Source},
    report::Report,
};

/// Where a secret goes.
#[derive(Args)]
pub struct SecretFile {
    /// Write it here, for the owner alone to read; or with - to standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl SecretFile {
    pub fn write(
        &self,
        report: &mut Report,
        contents: impl FnOnce(&mut dyn std::io::Write) -> Result<()>,
    ) -> Result<()> {
        files::write(
            &self.output,
            if self.force {
                Access::Secret
            } else {
                Access::SecretNew
            },
            report,
            contents,
        )
    }
}

#[derive(Args)]
pub struct Keygen {
    #[command(flatten)]
    source: Source,
    /// The port that takes the key
    #[arg(long, default_value = KEY_PORT)]
    port: String,
    #[command(flatten)]
    file: SecretFile,
}

impl Keygen {
    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        let port = &netlist.inputs()
            [Port::find(netlist.inputs(), &self.port).map_err(|error| error.at("--port"))?];
        limits::check_memory(
            "this key",
            (port.width * netlist.field().bits().div_ceil(8)) as u64 * 8,
        )?;
        let key = Key::new(&netlist, Randomness::from_os()?.value_for(&netlist, port));
        let mut report = Report::default();
        report.field(netlist.field());
        report.row(
            "key",
            format!("{} elements for the port `{}`", port.width, port.name),
        );
        report.key("width", port.width);
        self.file.write(&mut report, |sink| key.write(sink))?;
        Ok(report)
    }
}
