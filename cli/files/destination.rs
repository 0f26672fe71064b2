//! Where a netlist or a plan goes.

use std::path::{Path, PathBuf};

use clap::{Args, builder::PossibleValuesParser};
use lincirc_compiler::PlanFile;
use lincirc_formats::{
    Access, ErrorKind, Field, FileCounts, Format, MatrixFormat, Netlist, Replaces, Result,
    Transaction, WriteOptions,
};

use super::{Use, guard, is_stdout, is_stream, write_as};
use crate::{
    arguments::count,
    interrupt, progress,
    report::{Report, warn},
};

const PLAN: &str = "plan";
const FORMATS: &[&str] = &[
    "lnc",
    "lncb",
    "bristol",
    "bristol-old",
    "bristol-arith",
    "sieve",
    "mlir",
    "blif",
    "verilog",
    "circom",
    "dot",
    "text",
    "binary",
    PLAN,
    "csv",
    "mtx",
    "npy",
];

/// Where to write a netlist.
#[derive(Args)]
#[command(next_help_heading = "Output options")]
pub struct Destination {
    /// Write the netlist here, or with - to standard output. A generator writes only its plan to a .plan. Without it, only the report is printed
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format, if the extension does not name it
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(FORMATS))]
    format: Option<String>,
    /// Bristol for MOTION: at most two input values and one output value
    #[arg(long)]
    motion: bool,
    /// Bristol for swanky: touch the inputs in ascending order first
    #[arg(long)]
    swanky: bool,
    /// SIEVE: make this input port public, and not part of the witness
    #[arg(long, value_name = "PORT")]
    public: Vec<String>,
    /// Boolean MLIR: a tensor for each input port, and one for the outputs
    #[arg(long)]
    tensors: bool,
    /// Bristol: add the circuit information of summon and bristol-circuit to the sidecar, as `info`
    #[arg(long)]
    info_lists: bool,
    /// circom: the name of the template [default: Circuit]
    #[arg(long, value_name = "NAME")]
    template: Option<String>,
    /// circom: a sum of more signals than this becomes a signal itself; 0 suits PLONK [default: 16]
    #[arg(long, value_name = "W", value_parser = count)]
    max_terms: Option<usize>,
}

impl Destination {
    /// Whether only a plan is to be written.
    pub fn wants_plan(&self) -> bool {
        self.output.iter().any(|path| self.names_plan(path))
    }

    fn names_plan(&self, path: &Path) -> bool {
        match &self.format {
            Some(name) => name.eq_ignore_ascii_case(PLAN),
            None => path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case(PLAN)),
        }
    }

    fn names_matrix(&self, path: &Path) -> Option<MatrixFormat> {
        match &self.format {
            Some(name) => MatrixFormat::named(name),
            None => MatrixFormat::of_path(path),
        }
    }

    /// Where a matrix is to be written in place of a netlist, and how.
    pub fn matrix(&self) -> Option<(&Path, MatrixFormat)> {
        let path = self.output.as_deref()?;
        Some((path, self.names_matrix(path)?))
    }

    fn options(&self, path: &Path) -> Result<WriteOptions> {
        if self.names_matrix(path).is_some() {
            let error = ErrorKind::Parameter.error(
                "a netlist goes here, and not a matrix",
                "write the netlist, and then its matrix",
            );
            return Err(error.concerning("convert").in_file(path));
        }
        if self.names_plan(path) {
            let cause = "a netlist goes here, and not a plan";
            let remedy = "name another format; hash, luof, code, base-code and build write plans";
            return Err(ErrorKind::Parameter.error(cause, remedy).in_file(path));
        }
        let format = match &self.format {
            Some(name) => name.parse()?,
            None if is_stream(path) => Format::of_path(path).unwrap_or(Format::Text),
            None => Format::of_path(path)?,
        };
        let mut options = WriteOptions::from(format);
        options.motion = self.motion;
        options.swanky = self.swanky;
        options.tensors = self.tensors;
        options.info_lists = self.info_lists;
        options.template.clone_from(&self.template);
        options.max_terms = self.max_terms;
        options.force = guard::check(path, Access::Public, Use::Circuit)? == Replaces::AnyFile;
        options.public_inputs.clone_from(&self.public);
        Ok(options)
    }

    /// The report on a plan, once it is written.
    pub fn deliver_plan(&self, file: &PlanFile) -> Result<Report> {
        let is_for_circom = self.template.is_some() || self.max_terms.is_some();
        if self.motion
            || self.swanky
            || self.tensors
            || self.info_lists
            || !self.public.is_empty()
            || is_for_circom
        {
            return Err(ErrorKind::Parameter.error(
                "the options of an export do not apply to a plan",
                "pass them to `lincirc build`",
            ));
        }
        let mut report = Report::of_plan(file);
        if let Some(path) = &self.output {
            write_as(path, Use::Circuit, Access::Public, &mut report, |sink| {
                file.write(sink)
            })?;
        }
        Ok(report)
    }

    /// Refuses before the work what would be refused after it. `also` are more files, each with its flag.
    pub fn check(&self, field: &Field, also: &[(&str, &Path)]) -> Result<()> {
        let own = self.output.as_deref().map(|path| ("-o", path));
        let all: Vec<_> = own.iter().chain(also).collect();
        for (index, &&(flag, path)) in all.iter().enumerate() {
            let is_same = |other: &Path| other == path || (is_stdout(other) && is_stdout(path));
            if let Some((earlier, _)) = all[..index].iter().find(|(_, other)| is_same(other)) {
                let cause = format!("{earlier} and {flag} name the same file");
                return Err(ErrorKind::Parameter.error(cause, "give each its own name"));
            }
            let options = self.options(path)?;
            options.check(field).map_err(|error| error.in_file(path))?;
            if is_stdout(path) {
                options.check_stream()?;
            } else {
                options.check_path(path)?;
            }
        }
        Ok(())
    }

    /// Writes `netlist`, and with it others, so that all appear or none does.
    pub fn save(
        &self,
        netlist: &Netlist,
        also: &[(&Netlist, &Path)],
        report: &mut Report,
    ) -> Result<()> {
        if let Some(path) = &self.output
            && let Some(counts) = FileCounts::of(netlist, &self.options(path)?)
        {
            report.file_counts(counts);
        }
        let first = self.output.as_deref().map(|path| (netlist, path));
        let all = first.into_iter().chain(also.iter().copied());
        for (netlist, path) in all.clone() {
            self.options(path)?
                .doubt(netlist)
                .into_iter()
                .for_each(|doubt| report.warning(doubt));
        }
        let (streamed, filed): (Vec<_>, Vec<_>) = all.partition(|(_, path)| is_stream(path));
        let mut transaction = Transaction::new();
        for (netlist, path) in filed {
            interrupt::clean_up_on_signals();
            progress::spin("writing", || {
                netlist.stage(&mut transaction, path, &self.options(path)?)
            })?;
        }
        for (netlist, path) in streamed {
            let options = self.options(path)?;
            options.check_stream()?;
            if netlist.metadata().holds_secret
                && matches!(options.format, Format::Bristol | Format::BristolOld)
            {
                warn("the netlist holds a secret, and a Bristol stream has no sidecar to say so");
            }
            write_as(path, Use::Circuit, Access::Public, report, |sink| {
                netlist.write(sink, &options)
            })?;
        }
        transaction.commit().map(|written| report.wrote(&written))
    }

    /// The report on a netlist, once it is written.
    pub fn deliver(&self, netlist: &Netlist) -> Result<Report> {
        let mut report = Report::of_netlist(netlist)?;
        self.save(netlist, &[], &mut report)?;
        Ok(report)
    }
}
