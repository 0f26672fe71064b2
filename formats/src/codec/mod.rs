//! Netlists in files: one module a format, and here the choice between them.

mod binary;
mod blif;
mod bristol;
mod circom;
mod dot;
mod format;
mod information;
mod input_files;
mod labels;
mod load;
mod loaded;
mod mlir;
mod names;
mod save;
mod sidecar;
mod sieve;
mod text;
mod verilog;

use std::{
    fmt,
    io::{BufWriter, Cursor, Read, Write},
    str::FromStr,
};

pub use bristol::FileCounts;
pub use circom::write_circom_input;
pub use format::{Format, ReadOptions, WriteOptions};
pub use input_files::{SieveInputs, write_mp_spdz_input};
pub use loaded::{Loaded, Opened};
use sidecar::{Sidecar, Stored};

use crate::{
    Error, Netlist, Result, limits,
    text::{Lines, read_json},
};

type Sink<'a> = BufWriter<&'a mut dyn Write>;

impl Netlist {
    /// Reads a netlist in any readable format, which is told by content.
    pub fn read(source: impl Read, options: &ReadOptions) -> Result<Self> {
        Ok(Loaded::read(source, options)?.netlist)
    }

    /// Writes the netlist alone, without a sidecar.
    pub fn write(&self, mut sink: impl Write, options: &WriteOptions) -> Result<()> {
        write(self, &mut sink, options).map(drop)
    }
}

impl WriteOptions {
    /// A warning for a netlist that can be written so, but that the format's consumer may not take.
    #[doc(hidden)]
    pub fn doubt(&self, netlist: &Netlist) -> Option<String> {
        circom::doubt(netlist).filter(|_| self.format == Format::Circom)
    }
}

/// `size` is that of the file, if known. No reader reserves more memory than this many bytes can fill.
fn read(
    mut source: impl Read,
    options: &ReadOptions,
    size: Option<u64>,
    sidecar: impl FnOnce() -> Result<Stored>,
) -> Result<Opened> {
    /// Enough to get past the white space before any JSON.
    const SNIFFED: u64 = 1024;
    let mut start = Vec::new();
    source.by_ref().take(SNIFFED).read_to_end(&mut start)?;
    let is_json = starts_json(&start);
    let is_binary = start.starts_with(&binary::MAGIC[..4]);
    let source = Cursor::new(start).chain(source);
    if is_json {
        let json =
            read_json(source).map_err(|error| error.with_remedy("copy or generate it again"))?;
        return Ok(Opened::Json(json));
    }
    let loaded: Loaded = if is_binary {
        binary::read(source, size)?.into()
    } else {
        let mut lines = Lines::new(source)?;
        let first = lines.expect("its header")?;
        if text::is_start_of_header(first.text) {
            return Err(Error::cut("in its header").on_line(first.number));
        } else if text::is_header(first.text) {
            text::check_header(&first)?;
            text::read(&mut lines)?.into()
        } else if blif::is_start(first.text) {
            lines.put_back();
            let mut loaded = blif::read(&mut lines)?;
            sidecar()?.add_precautions(&mut loaded.netlist);
            loaded
        } else if let Some(counts) = bristol::parse_counts(first.text) {
            bristol::read(&mut lines, counts, size, sidecar()?, options)?
        } else if let Some(error) = loaded::convertible(first.text) {
            return Err(error);
        } else {
            // The line is not quoted: this may be a file of secret values, named by mistake.
            let is_count = first.text.bytes().all(|byte| byte.is_ascii_digit());
            let doubt = if is_count && lines.stops_in_line() {
                ", or it is cut short"
            } else {
                ""
            };
            return Err(loaded::not_a_netlist(doubt).on_line(lines.number()));
        }
    };
    options.check_field(loaded.netlist.field())?;
    Ok(Opened::Netlist(loaded.into()))
}

/// Whether the first character is `{`, in any encoding.
fn starts_json(start: &[u8]) -> bool {
    let is_mark = |byte: &u8| matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    start
        .iter()
        .find(|byte| !is_mark(byte) && !byte.is_ascii_whitespace())
        == Some(&b'{')
}

/// About the memory that a writer takes beside the netlist.
fn writing_memory(netlist: &Netlist, options: &WriteOptions) -> u64 {
    let elements = (netlist.input_width() + netlist.output_wires().len()) as u64;
    let labels = 4 * netlist.wire_count() as u64;
    match options.format {
        Format::Circom => circom::memory(netlist, options.circom_template()),
        Format::Mlir if !netlist.field().is_boolean() => {
            160 * elements + 300 * netlist.wire_count() as u64
        }
        // These name each element of each port.
        Format::Mlir | Format::BristolArith => 160 * elements + labels,
        Format::Bristol | Format::BristolOld | Format::Sieve => {
            16 * netlist.output_wires().len() as u64 + labels
        }
        _ => 0,
    }
}

fn write(
    netlist: &Netlist,
    sink: &mut dyn Write,
    options: &WriteOptions,
) -> Result<Option<Sidecar>> {
    options.check(netlist.field())?;
    limits::check_memory("writing this netlist", writing_memory(netlist, options))?;
    let mut buffered = BufWriter::with_capacity(1 << 18, sink);
    let sink = &mut buffered;
    let named = |names| Some(Sidecar::with_names(netlist, options.format, names));
    let sidecar = match options.format {
        Format::Text => text::write(netlist, sink).map(|()| None)?,
        Format::Binary => binary::write(netlist, sink).map(|()| None)?,
        Format::Dot => dot::write(netlist, sink).map(|()| None)?,
        Format::Bristol | Format::BristolOld => {
            Some(bristol::write_boolean(netlist, sink, options)?)
        }
        Format::BristolArith => Some(bristol::write_arithmetic(netlist, sink)?),
        Format::Sieve => Some(sieve::write(netlist, sink, options)?),
        Format::Mlir => named(mlir::write(netlist, sink, options)?),
        Format::Circom => named(circom::write(netlist, sink, options.circom_template())?),
        Format::Blif => named(blif::write(netlist, sink)?),
        Format::Verilog => named(verilog::write(netlist, sink)?),
    };
    buffered.flush()?;
    Ok(sidecar.map(|sidecar| sidecar.listing_if(options.info_lists)))
}

/// Opens a file that has comments with what a reader should know first.
fn write_banner(netlist: &Netlist, sink: &mut Sink<'_>, comment: &str) -> Result<()> {
    if let Some(statement) = netlist.statement() {
        writeln!(
            sink,
            "{comment} {}",
            statement.to_string().replace('≥', ">=")
        )?;
    }
    if netlist.metadata().holds_secret {
        writeln!(
            sink,
            "{comment} This netlist holds a secret. Keep it as you would keep the key."
        )?;
    }
    Ok(())
}

/// The text format.
impl fmt::Display for Netlist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text, &Format::Text.into())
            .map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// Any readable format that is text.
impl FromStr for Netlist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let size = Some(text.len() as u64);
        let opened = read(text.as_bytes(), &ReadOptions::default(), size, || {
            Ok(Stored::Nothing)
        })?;
        Ok(opened.into_netlist()?.netlist)
    }
}
