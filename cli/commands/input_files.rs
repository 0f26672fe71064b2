//! `values`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lincirc_formats::{
    Access, Error, ErrorKind, Format, Netlist, Replaces, Result, SieveInputs, Vector, WriteOptions,
    write_circom_input, write_mp_spdz_input,
};
use lincirc_runtime::evaluate;

use crate::{
    files::{self, Source, Use, guard},
    report::Report,
    values::Inputs,
};

#[derive(Clone, Copy, ValueEnum)]
enum Framework {
    /// One party's input file, with the ports that are given, in the netlist's order
    MpSpdz,
    /// A whole statement: the relation FILE, and FILE.public and FILE.private
    Sieve,
    /// The JSON of all inputs, for the witness generator of a template
    Circom,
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

impl Values {
    pub fn run(self) -> Result<Report> {
        let netlist = self.source.load()?;
        self.inputs.check_bit_orders(netlist.inputs(), &[])?;
        if !self.public.is_empty() && !matches!(self.framework, Framework::Sieve) {
            return Err(refusal(
                "only SIEVE's input files have a public part",
                "leave out --public",
            ));
        }
        match self.framework {
            Framework::Circom => self.for_circom(&netlist),
            Framework::MpSpdz => self.for_mp_spdz(&netlist),
            Framework::Sieve => self.for_sieve(&netlist),
        }
    }

    fn for_circom(&self, netlist: &Netlist) -> Result<Report> {
        WriteOptions::from(Format::Circom).check(netlist.field())?;
        let inputs = self.inputs.all(netlist.field(), netlist)?;
        let mut report = Report::default();
        files::write(&self.output, Access::Secret, &mut report, |sink| {
            write_circom_input(netlist, &inputs, sink)
        })?;
        Ok(report)
    }

    fn for_mp_spdz(&self, netlist: &Netlist) -> Result<Report> {
        let given = self.inputs.given(netlist)?.into_iter().flatten();
        let values: Vec<Vector> = given.map(|given| given.value).collect();
        if values.is_empty() {
            return Err(refusal(
                "no port has a value",
                "pass this party's ports as --input NAME=VALUE",
            ));
        }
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
            [".public", ".private"].map(|suffix| files::with_suffix(&self.output, suffix));
        let guarded = |path: &PathBuf| guard::check(path, Access::Public, Use::Data);
        options.force = guarded(&self.output)? == Replaces::AnyFile;

        let mut transaction = files::transaction();
        netlist.stage(&mut transaction, &self.output, &options)?;
        transaction.write_replacing(&public, Access::Public, guarded(&public)?, |sink| {
            streams.write_public(sink)
        })?;
        transaction.write_replacing(&private, Access::Secret, guarded(&private)?, |sink| {
            streams.write_private(sink)
        })?;
        let mut report = Report::default();
        report.wrote(&transaction.commit()?);
        Ok(report)
    }
}
