//! `values`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use lincirc_formats::{
    Access, Error, ErrorKind, Format, Netlist, Result, SieveInputs, Vector, WriteOptions,
    write_mp_spdz_input,
};
use lincirc_runtime::evaluate;

use crate::{
    files::{self, Source},
    report::Report,
    values::Inputs,
};

#[derive(Clone, Copy, ValueEnum)]
enum Framework {
    /// One party's input file, with the ports that are given, in the netlist's order
    MpSpdz,
    /// A whole statement: the relation FILE, and FILE.public and FILE.private
    Sieve,
}

#[derive(Args)]
pub struct Values {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    inputs: Inputs,
    /// Who is to read them
    #[arg(long = "for", value_enum, ignore_case = true)]
    framework: Framework,
    /// SIEVE: make this input port public, and not part of the witness
    #[arg(long, value_name = "PORT")]
    public: Vec<String>,
    /// Write them here. Secrets are for the owner alone to read
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

fn refusal(cause: &str, remedy: &str) -> Error {
    ErrorKind::Parameter.error(cause, remedy)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

impl Values {
    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        self.inputs.check_bit_orders(netlist.inputs(), &[])?;
        if self.source.is_at(&self.output) {
            return Err(refusal(
                "this would replace the netlist",
                "give the values a file of their own",
            )
            .in_file(&self.output));
        }
        match self.framework {
            Framework::MpSpdz => self.for_mp_spdz(&netlist),
            Framework::Sieve => self.for_sieve(&netlist),
        }
    }

    fn for_mp_spdz(&self, netlist: &Netlist) -> Result<Report> {
        if !self.public.is_empty() {
            return Err(refusal(
                "MP-SPDZ's input files have no public part",
                "leave out --public",
            ));
        }
        let given = self.inputs.given(netlist)?.into_iter().flatten();
        let values: Vec<Vector> = given.map(|given| given.value).collect();
        if values.is_empty() {
            return Err(refusal(
                "no port has a value",
                "pass this party's ports as --input NAME=VALUE",
            ));
        }
        // This refuses to replace a key file.
        WriteOptions::default().check_path(&self.output)?;
        let mut report = Report::default();
        files::write(&self.output, Access::Secret, &mut report, |sink| {
            write_mp_spdz_input(netlist.field(), &values, sink)
        })?;
        Ok(report)
    }

    /// The relation is written too, so that it cannot disagree on which ports are public.
    fn for_sieve(&self, netlist: &Netlist) -> Result<Report> {
        if files::is_stream(&self.output) {
            return Err(refusal(
                "a SIEVE statement is several files, and a stream is one",
                "name a file",
            ));
        }
        let mut options = WriteOptions::from(Format::Sieve);
        options.public_inputs.clone_from(&self.public);
        options.check(netlist.field())?;
        let inputs = self.inputs.all(netlist.field(), netlist)?;
        let outputs = evaluate(netlist, &inputs)?;
        let streams = SieveInputs::new(netlist, &self.public, &inputs, &outputs)
            .map_err(|error| error.at("--public"))?;
        let [public, private] =
            [".public", ".private"].map(|suffix| with_suffix(&self.output, suffix));
        for path in [&public, &private] {
            WriteOptions::default().check_path(path)?;
        }

        let mut transaction = files::transaction();
        netlist.stage(&mut transaction, &self.output, &options)?;
        transaction.write(&public, Access::Public, |sink| streams.write_public(sink))?;
        transaction.write(&private, Access::Secret, |sink| streams.write_private(sink))?;
        let mut report = Report::default();
        report.wrote(&transaction.commit()?);
        Ok(report)
    }
}
