//! Where netlists come from and go to. `-` is standard input or output, as is any other name for them.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
};

use clap::Args;
use lincirc_formats::{
    Access, Error, ErrorKind, Field, Format, Loaded, Netlist, Note, ReadOptions, Result, Target,
    Transaction, WriteOptions,
};

use crate::{
    arguments::{FieldOptions, one_of},
    interrupt, progress,
    report::{Report, STANDARD_OUTPUT, warn},
};

const STANDARD_INPUT: &str = "standard input";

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
    "dot",
    "text",
    "binary",
];

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
        || Target::to_read(path).is_ok_and(|target| target == Target::StandardInput)
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
        || Target::to_write(path).is_ok_and(|target| target == Target::StandardOutput)
}

/// Whether what is written there cannot be a folder, nor have a sidecar.
pub fn is_stream(path: &Path) -> bool {
    is_stdout(path) || Target::to_write(path).is_ok_and(|target| !matches!(target, Target::File(_)))
}

/// Reads a file or standard input, and names it in any error.
pub fn read<T>(path: &Path, parse: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    static HAS_READ_STDIN: AtomicBool = AtomicBool::new(false);
    if !is_stdin(path) {
        check_not_a_value(path)?;
        return File::open(path)
            .map_err(Error::from)
            .and_then(|mut file| parse(&mut file))
            .map_err(|error| error.in_file(path));
    }
    if HAS_READ_STDIN.swap(true, Ordering::Relaxed) {
        return Err(
            Error::new(ErrorKind::Parameter, "standard input is named twice")
                .with_remedy("put one of the two in a file"),
        );
    }
    parse(&mut io::stdin().lock()).map_err(|error| error.at(STANDARD_INPUT))
}

/// A slip can put a key where a path belongs, and an error would quote the path.
fn check_not_a_value(path: &Path) -> Result<()> {
    let name = path.to_string_lossy();
    let is_value =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(['.', '/']);
    if is_value(name.rsplit('=').next().unwrap_or_default()) && !path.exists() {
        return Err(
            Error::new(ErrorKind::Parameter, "a value stands where a file should").with_remedy(
                "the netlist comes before its inputs, and @ only before the name of a file",
            ),
        );
    }
    Ok(())
}

/// Writes one file atomically, or standard output, and notes that in the report.
pub fn write(
    path: &Path,
    access: Access,
    report: &mut Report,
    contents: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    if is_stdout(path) {
        report.yields_stdout = true;
        let mut stdout = io::stdout().lock();
        return contents(&mut stdout)
            .and_then(|()| Ok(stdout.flush()?))
            .map_err(|error| error.at(STANDARD_OUTPUT));
    }

    interrupt::clean_up_on_signals();
    let mut transaction = Transaction::new();
    transaction.write(path, access, contents)?;
    transaction.commit().map(|written| report.wrote(&written))
}

/// Loads a netlist, and warns of whatever may change its meaning.
pub fn load(path: &Path, field: Option<Field>) -> Result<Loaded> {
    let mut options = ReadOptions::default();
    options.field = field;
    check_not_a_value(path)?;
    let loaded = progress::spin("reading", || {
        if is_stdin(path) {
            read(path, |source| Loaded::read(source, &options))
        } else {
            Loaded::load(path, &options)
        }
    })?;
    loaded
        .notes
        .iter()
        .filter(|note| !matches!(note, Note::OrGates(_)))
        .for_each(warn);
    Ok(loaded)
}

/// A netlist to read.
#[derive(Args)]
#[command(mut_arg("field", |field| field.help("The field of a bristol-arith file that has no sidecar of lincirc's")))]
pub struct Source {
    /// A netlist in any readable format, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    field: FieldOptions,
}

impl Source {
    pub fn load(&self) -> Result<Netlist> {
        self.load_other(&self.file)
    }

    pub fn load_other(&self, path: &Path) -> Result<Netlist> {
        Ok(load(path, self.field.given()?)?.netlist)
    }

    /// The report of `stats`.
    pub fn describe(&self) -> Result<Report> {
        let Loaded { netlist, notes, .. } = load(&self.file, self.field.given()?)?;
        let mut report = Report::of_netlist(&netlist)?;
        for note in &notes {
            if let Note::OrGates(count) = note {
                report.row("note", note);
                report.key("or_gates", *count);
            }
        }
        Ok(report)
    }
}

/// Where to write a netlist.
#[derive(Args)]
#[command(next_help_heading = "Output options")]
pub struct Destination {
    /// Write the netlist here, or with - to standard output. Without it, only the report is printed
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format, if the extension does not name it
    #[arg(long, ignore_case = true, value_parser = one_of::<Format>(FORMATS))]
    format: Option<Format>,
    /// Bristol for MOTION: at most two input values and one output value
    #[arg(long)]
    motion: bool,
    /// Bristol for swanky: touch the inputs in ascending order first
    #[arg(long)]
    swanky: bool,
    /// SIEVE: make this input port public, and not part of the witness
    #[arg(long, value_name = "PORT")]
    public: Vec<String>,
}

impl Destination {
    fn options(&self, path: &Path) -> Result<WriteOptions> {
        let by_name = || {
            Format::of_path(path).or_else(|error| {
                if is_stream(path) {
                    Ok(Format::Text)
                } else {
                    Err(error)
                }
            })
        };
        let mut options = WriteOptions::from(self.format.map_or_else(by_name, Ok)?);
        (options.motion, options.swanky, options.public_inputs) =
            (self.motion, self.swanky, self.public.clone());
        Ok(options)
    }

    /// Refuses before the work what would be refused after it. `also` is a second file.
    pub fn check(&self, field: &Field, also: Option<&Path>) -> Result<()> {
        if self
            .output
            .as_deref()
            .zip(also)
            .is_some_and(|(first, second)| {
                first == second || (is_stdout(first) && is_stdout(second))
            })
        {
            return Err(
                Error::new(ErrorKind::Parameter, "-o and --dual name the same file")
                    .with_remedy("give each its own name"),
            );
        }
        self.output
            .as_deref()
            .into_iter()
            .chain(also)
            .try_for_each(|path| {
                let options = self.options(path)?;
                options.check(field).map_err(|error| error.in_file(path))?;
                if is_stdout(path) {
                    options.check_stream()
                } else {
                    options.check_path(path).map(drop)
                }
            })
    }

    /// Writes `netlist`, and with it a second one, so that both appear or neither does.
    pub fn save(
        &self,
        netlist: &Netlist,
        also: Option<(&Netlist, &Path)>,
        report: &mut Report,
    ) -> Result<()> {
        let all = self
            .output
            .as_deref()
            .map(|path| (netlist, path))
            .into_iter()
            .chain(also);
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
            write(path, Access::Public, report, |sink| {
                netlist.write(sink, &options)
            })?;
        }
        transaction.commit().map(|written| report.wrote(&written))
    }

    /// The report on a netlist, once it is written.
    pub fn deliver(&self, netlist: &Netlist) -> Result<Report> {
        let mut report = Report::of_netlist(netlist)?;
        self.save(netlist, None, &mut report)?;
        Ok(report)
    }
}
