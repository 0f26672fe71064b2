//! The names of the formats, and the options of reading and writing.

use std::{fmt, path::Path, str::FromStr};

use super::circom;
use crate::{Error, ErrorKind, Field, Result};

/// A file format for netlists. The first five and BLIF are read as well as written.
///
/// ```
/// use lincirc_formats::Format;
///
/// assert_eq!(Format::of_path("adder.v".as_ref())?, Format::Verilog);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// lincirc's text format.
    #[default]
    Text,
    /// lincirc's binary format.
    Binary,
    /// Bristol Fashion.
    Bristol,
    /// The old Bristol Format.
    BristolOld,
    /// The Bristol layout with arithmetic gates, as circom-2-arithc has it.
    BristolArith,
    /// SIEVE IR 2 text.
    Sieve,
    /// MLIR for HEIR.
    Mlir,
    /// Berkeley Logic Interchange Format.
    Blif,
    /// Structural Verilog.
    Verilog,
    /// Graphviz.
    Dot,
    /// A circom template.
    Circom,
}

/// Each format's name, which is also an extension, and its other names.
const NAMES: [(Format, &str, &[&str]); 11] = [
    (Format::Text, "lnc", &["text"]),
    (Format::Binary, "lncb", &["binary"]),
    (Format::Bristol, "bristol", &["bristol-fashion"]),
    (Format::BristolOld, "bristol-old", &[]),
    (Format::BristolArith, "bristol-arith", &["arith"]),
    (Format::Sieve, "sieve", &[]),
    (Format::Mlir, "mlir", &[]),
    (Format::Blif, "blif", &[]),
    (Format::Verilog, "verilog", &["v"]),
    (Format::Circom, "circom", &[]),
    (Format::Dot, "dot", &["gv"]),
];

/// Of a prime, so that each constant fits an `i64`.
const MAX_BITS_IN_MLIR: usize = 63;

fn all_names() -> String {
    NAMES.map(|(_, name, _)| name).join(", ")
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of_path(path: &Path) -> Result<Self> {
        path.extension()
            .and_then(|extension| extension.to_str()?.parse().ok())
            .ok_or_else(|| {
                ErrorKind::Parameter
                    .error(
                        "the extension names no format",
                        format!(
                            "use one of {} as the extension, or name the format",
                            all_names()
                        ),
                    )
                    .concerning("format")
                    .in_file(path)
            })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        NAMES
            .iter()
            .filter(|(format, ..)| format == self)
            .try_for_each(|(_, name, _)| f.write_str(name))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_ascii_lowercase();
        let found = NAMES
            .iter()
            .find(|(_, name, others)| *name == lower || others.contains(&lower.as_str()));
        found.map(|&(format, ..)| format).ok_or_else(|| {
            ErrorKind::Parameter.error(
                format!("`{text}` is no format"),
                format!("choose one of {}", all_names()),
            )
        })
    }
}

/// How to read a netlist.
///
/// ```
/// use lincirc_formats::{Netlist, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.field = Some("101".parse()?);
/// let product = Netlist::read(&b"1 3\n2 1 1\n1 1\n\n2 1 0 1 2 AMul\n"[..], &options)?;
/// assert_eq!(product.field().order(), 101.into());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The field of a `bristol-arith` file from another tool. A file that names another field is an error.
    pub field: Option<Field>,
}

impl ReadOptions {
    pub(super) fn check_field(&self, found: &Field) -> Result<()> {
        match &self.field {
            Some(wanted) if wanted != found => {
                let cause = format!("the netlist is over the field {found}, not {wanted}");
                Err(ErrorKind::Mismatch
                    .error(cause, "name no field")
                    .concerning("field"))
            }
            _ => Ok(()),
        }
    }
}

/// How to write a netlist. A [`Format`] converts into it.
///
/// ```
/// use lincirc_formats::{Field, Format, WriteOptions};
///
/// let options = WriteOptions::from(Format::Bristol);
/// assert!(options.check(&Field::boolean()).is_ok());
/// assert!(options.check(&"7".parse()?).is_err());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format.
    pub format: Format,
    /// Bristol, for MOTION: join the inputs after the first into one value, and all outputs into one.
    pub motion: bool,
    /// Bristol, for swanky: begin with dead gates that touch the inputs in ascending order.
    pub swanky: bool,
    /// SIEVE: the input ports that are public. The others are the witness.
    pub public_inputs: Vec<String>,
    /// Boolean MLIR: a tensor for each input port and one for the outputs, in place of a value for each bit.
    pub tensors: bool,
    /// Bristol: add to the sidecar, as `info`, the three lists that summon and bristol-circuit take.
    pub info_lists: bool,
    /// circom: the name of the template, in place of `Circuit`.
    pub template: Option<String>,
    /// circom: a sum of more signals than this becomes a signal itself. It is 16 by default.
    pub max_terms: Option<usize>,
    /// Replace even a file that cannot be made again, such as a key or a share.
    pub force: bool,
}

impl From<Format> for WriteOptions {
    fn from(format: Format) -> Self {
        Self {
            format,
            ..Self::default()
        }
    }
}

impl WriteOptions {
    pub(super) fn circom_template(&self) -> circom::Template<'_> {
        circom::Template::new(self.template.as_deref(), self.max_terms)
    }

    /// Checks that a netlist over `field` can be written so, before any work is spent on one.
    pub fn check(&self, field: &Field) -> Result<()> {
        use Format::{Blif, Bristol, BristolArith, BristolOld, Circom, Mlir, Sieve, Verilog};
        let format = self.format;
        let refusal = |cause: String, remedy: &str| ErrorKind::Unsupported.error(cause, remedy);
        let holds_only = |what: &str| {
            let cause = format!(
                "{format} holds only {what}, and this circuit is over {}",
                field.name()
            );
            refusal(cause, "write it as .lncb, and lower that to Boolean gates").concerning("lower")
        };
        match format {
            Bristol | BristolOld | Blif | Verilog if !field.is_boolean() => {
                Err(holds_only("Boolean circuits"))
            }
            Mlir if field.degree() > 1 || field.bits() > MAX_BITS_IN_MLIR => {
                Err(holds_only("prime fields below 2^63"))
            }
            _ if self.tensors && !(format == Mlir && field.is_boolean()) => {
                let cause = "tensor ports are for Boolean MLIR alone, as HEIR builds no tensor of results under BGV";
                Err(
                    refusal(cause.into(), "write a Boolean .mlir file, or ask for none")
                        .concerning("tensors"),
                )
            }
            _ if self.info_lists && !matches!(format, Bristol | BristolArith) => {
                let cause = format!("the lists of circuit information do not apply to {format}");
                Err(
                    refusal(cause, "write a .bristol or .arith file, or ask for none")
                        .concerning("info-lists"),
                )
            }
            Sieve if field.degree() > 1 => Err(holds_only("prime fields")),
            _ if (self.motion || self.swanky) && !matches!(format, Bristol | BristolOld) => {
                let cause = format!("the layouts for MOTION and swanky do not apply to {format}");
                Err(refusal(cause, "write a .bristol file, or ask for neither")
                    .concerning("motion")
                    .concerning("swanky"))
            }
            _ if !self.public_inputs.is_empty() && format != Sieve => {
                let cause = format!("{format} has no public inputs");
                Err(refusal(cause, "write a .sieve file, or name none").concerning("public"))
            }
            Circom => circom::check(field, self.circom_template()),
            _ if self.template.is_some() || self.max_terms.is_some() => {
                let error = refusal(
                    format!("{format} has no templates and no signals"),
                    "write a .circom file, or leave these out",
                );
                Err(error.concerning("template").concerning("max-terms"))
            }
            _ => Ok(()),
        }
    }
}
