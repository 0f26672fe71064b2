//! `keygen`.

use std::path::PathBuf;

use clap::Args;
use lincirc_formats::{Access, Error, ErrorKind, KEY_PORT, Key, Outline, Port, Result, limits};
use lincirc_runtime::{Entropy, Randomness};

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
        let Outline {
            field,
            inputs,
            metadata,
            ..
        } = &outline;
        let only_key_port =
            metadata.key_ports.keys().next().filter(|_| {
                metadata.key_ports.len() == 1 && !inputs.iter().any(Port::is_named_key)
            });
        let name = self
            .port
            .as_ref()
            .or(only_key_port)
            .map_or(KEY_PORT, String::as_str);
        let port = &inputs[Port::find(inputs, name).map_err(|error| error.at("--port"))?];
        if metadata
            .key_port(&port.name)
            .is_some_and(|key| key.is_scrambled)
        {
            let cause = format!(
                "`{}` has bits of elements modulo an odd prime in no known layout, and uniform bits are no uniform key",
                port.name
            );
            return Err(Error::new(ErrorKind::Unsupported, cause)
                .with_remedy("draw the key for the netlist that this one was made of"));
        }
        limits::check("key elements", port.width as u64, limits::MAX_WIDTH)?;
        limits::check_memory(
            "this key",
            (port.width * field.bits().div_ceil(8)) as u64 * 8,
        )?;
        let value = Randomness::from_os()?.value_in(field, metadata, port);
        let family = metadata
            .key_port(&port.name)
            .map_or(metadata.key_family.clone(), |key| key.family);
        let key = Key::in_family(field, family.as_deref(), value);

        let mut report = Report::default();
        report.field(field);
        report.row(
            "key",
            format!("{} elements for the port `{}`", port.width, port.name),
        );
        report.key("width", port.width);
        if let Some(origin) = &metadata.origin {
            report.edition(origin.edition());
        }
        self.file.write(&mut report, |sink| key.write(sink))?;
        Ok(report)
    }
}
