//! How the values of one port are read and shown.

use std::{
    fmt::Debug,
    fs::File,
    io::{Read, Write},
    panic::RefUnwindSafe,
    path::Path,
    sync::Arc,
};

use super::{
    key_file::{self, KeyFile},
    list::{self, List, Value},
    printed::{self, Outputs},
    table::Table,
};
use crate::{
    Error, ErrorKind, Field, Netlist, Port, Result, Vector,
    limits::MAX_LINE,
    text::{Lines, decode_line},
    vector::width_error,
};

/// Which bit of a number goes on which wire of a Boolean port.
///
/// ```
/// use lincirc_formats::{BitOrder, Field, PortType};
///
/// let byte = PortType::new(&Field::boolean(), 8).with_bit_order(BitOrder::Msb)?;
/// assert_eq!(byte.parse("0x80")?.first_nonzero(), Some(0));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitOrder {
    /// Wire i is bit i. All netlists that lincirc writes use this.
    #[default]
    Lsb,
    /// Wire 0 is the highest bit.
    Msb,
    /// Wires 8j to 8j+7 are byte j from the left, lowest bit first.
    Bytes,
}

/// What a port takes or gives, and so how its values are read and shown.
///
/// Over F_2 a value is one number (`0x…`, `0b…` or decimal). Over any field it may be a list of
/// elements, parted by commas or spaces.
///
/// ```
/// let triple = lincirc_formats::PortType::new(&"7".parse()?, 3);
/// assert_eq!(triple.show(&triple.parse("[1, 0x2, 6]")?), "1,2,6");
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PortType {
    pub(super) field: Field,
    pub(super) width: usize,
    pub(super) name: Option<String>,
    order: BitOrder,
    pub(super) is_for_key: bool,
    /// Whether even a uniform key has no uniform bits here.
    pub(super) is_scrambled: bool,
    /// Whether its values are cells of a table, where they may be negative.
    pub(super) is_in_table: bool,
    /// The field whose elements its wires stand for.
    pub(super) lowered_from: Option<Field>,
    key_family: Option<String>,
    other_families: Option<Arc<dyn OtherFamilies>>,
    /// If the value is a matrix by rows: how many it has.
    rows: Option<usize>,
}

/// Knows some of the families that a key may have been made for by mistake.
pub trait OtherFamilies: Debug + Send + Sync + RefUnwindSafe {
    /// The error for a key of `family`, if that is one of them.
    fn explain(&self, family: &str) -> Option<Error>;
}

/// A value, and where it came from.
///
/// ```
/// use lincirc_formats::{Field, PortType};
///
/// let given = PortType::new(&Field::boolean(), 8).read_given(&b"0x08\n"[..])?;
/// assert!(!given.is_key_file);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Given {
    /// The value.
    pub value: Vector,
    /// Whether it came from a key file, and so is secret and was drawn uniformly.
    pub is_key_file: bool,
}

impl From<Vector> for Given {
    fn from(value: Vector) -> Self {
        Self {
            value,
            is_key_file: false,
        }
    }
}

impl PortType {
    /// `width` elements of `field`.
    pub fn new(field: &Field, width: usize) -> Self {
        Self {
            field: field.clone(),
            width,
            name: None,
            order: BitOrder::Lsb,
            is_for_key: false,
            is_scrambled: false,
            is_in_table: false,
            lowered_from: None,
            key_family: None,
            other_families: None,
            rows: None,
        }
    }

    /// The type of one of a netlist's ports. A port for a key takes only key files of its family.
    pub fn of(netlist: &Netlist, port: &Port) -> Self {
        let metadata = netlist.metadata();
        let key = metadata.key_port(&port.name);
        let lowered_from = metadata
            .lowered_field_of(&port.name)
            .filter(|source| source.lowers_to(netlist.field()));
        Self {
            name: Some(port.name.clone()),
            is_for_key: key.is_some(),
            is_scrambled: key.as_ref().is_some_and(|key| key.is_scrambled),
            lowered_from: lowered_from.cloned(),
            key_family: key.and_then(|key| key.family),
            ..Self::new(netlist.field(), port.width)
        }
    }

    /// The type of a port that, if it is named `key`, takes only key files of `family`.
    pub fn in_family(field: &Field, port: &Port, family: Option<&str>) -> Self {
        let key_family = family.filter(|_| port.is_named_key()).map(String::from);
        Self {
            name: Some(port.name.clone()),
            is_for_key: port.is_named_key(),
            key_family,
            ..Self::new(field, port.width)
        }
    }

    /// The same type, which asks `others` about a key file of another family.
    #[doc(hidden)]
    pub fn knowing(self, others: impl OtherFamilies + 'static) -> Self {
        Self {
            other_families: Some(Arc::new(others)),
            ..self
        }
    }

    /// The same type with numbers in another bit order. Lists and key files stay in wire order.
    ///
    /// # Errors
    /// If no number of this port can be in that order.
    pub fn with_bit_order(self, order: BitOrder) -> Result<Self> {
        let ordered = self.reading_in_order(order)?;
        ordered.check_whole_bytes().map(|()| ordered)
    }

    /// Like [`with_bit_order`](Self::with_bit_order), for a value that may be a list or a key file.
    ///
    /// Whether the width suits the order is asked only once a number is read.
    pub fn reading_in_order(self, order: BitOrder) -> Result<Self> {
        if order != BitOrder::Lsb && !self.field.is_boolean() {
            return Err(bad_order(format!(
                "ports over {} have no bit order",
                self.field.name()
            )));
        }
        Ok(Self { order, ..self })
    }

    fn check_whole_bytes(&self) -> Result<()> {
        if self.order == BitOrder::Bytes && !self.width.is_multiple_of(8) {
            return Err(bad_order(format!(
                "a port of {} bits is not made of whole bytes",
                self.width
            )));
        }
        Ok(())
    }

    /// The same type for a matrix with this many rows. It takes one list of all entries, or a table of just that shape.
    pub fn with_rows(self, rows: usize) -> Self {
        Self {
            rows: Some(rows).filter(|&rows| rows > 0 && self.width.is_multiple_of(rows)),
            ..self
        }
    }

    /// Reads a value.
    pub fn parse(&self, text: &str) -> Result<Vector> {
        // Batches spend their time here, and nearly always on a plain number.
        if self.field.is_boolean()
            && text.starts_with("0x")
            && let Ok(value) = self.parse_number(text)
        {
            return Ok(value);
        }
        if self.rows.is_some() {
            // In brackets, a semicolon ends a row.
            let text = if text.contains(['[', '{']) {
                text.into()
            } else {
                format!("[{text}]")
            };
            return self.read_table(&mut Lines::new(text.as_bytes())?);
        }
        let mut list = List::new(&self.field, self.width);
        list.is_in_table = self.is_in_table;
        list.add(text)?;
        self.resolve(list.finish()?)
    }

    /// Reads a value file, a key file, or the printed outputs of an evaluation.
    pub fn read(&self, source: impl Read) -> Result<Vector> {
        Ok(self.read_given(source)?.value)
    }

    /// Like [`read`](Self::read), and tells which kind of file it was.
    pub fn read_given(&self, source: impl Read) -> Result<Given> {
        let mut lines = Lines::new(source)?;
        let Some(first) = lines.next()? else {
            return self.parse("").map(Given::from);
        };
        if key_file::is_header(first.text) {
            key_file::check_version(first.text)?;
            let value = self.take_key(KeyFile::read_body(&mut lines)?)?;
            return Ok(Given {
                value,
                is_key_file: true,
            });
        }
        if key_file::HEADER.starts_with(first.text) && first.text.len() > 1 {
            return Err(Error::cut("in its header").on_line(first.number));
        }
        if is_netlist(first.text) {
            return Err(no_value("is a netlist"));
        }
        let is_table = self.rows.is_some() || list::is_heading(first.text);
        let may_be_printed = printed::may_start(first.text);
        lines.put_back();
        if may_be_printed {
            return self.read_printed(&mut lines).map(Given::from);
        }
        if is_table {
            return self.read_table(&mut lines).map(Given::from);
        }
        self.resolve(List::new(&self.field, self.width).add_remaining(&mut lines)?)
            .map(Given::from)
    }

    fn resolve(&self, value: Value) -> Result<Vector> {
        match value {
            Value::Number(number) => self.parse_number(&number),
            Value::Elements(elements) => Ok(elements),
        }
    }

    /// A table with labels can look much like a report, so one that has no value for this port is read as that.
    fn read_printed(&self, lines: &mut Lines<'_>) -> Result<Vector> {
        let mut text = String::new();
        while let Some((_, line)) = lines.next_raw()? {
            text.push_str(&decode_line(line));
            text.push('\n');
        }
        if text.starts_with('{') && text.contains("\"lincirc-") {
            return Err(no_value("is a plan, a sidecar or part of a protocol"));
        }
        let outputs = Outputs::of(text.trim());
        match outputs.value_for(self.name.as_deref()) {
            Some(value) => self.parse(value),
            None => self
                .read_table(&mut Lines::new(text.as_bytes())?)
                .or_else(|error| outputs.explain(error)),
        }
    }

    fn read_table(&self, lines: &mut Lines<'_>) -> Result<Vector> {
        let table = Table::read(lines, &self.field, Some(self.width))?;
        let (rows, columns) = table.shape();
        if rows == 0 && self.width > 0 {
            return Err(no_value("has only words"));
        }
        let is_list = rows <= 1 || columns == 1;
        let wanted_rows = self.rows.unwrap_or(1);
        if is_list && rows * columns != self.width {
            return Err(width_error(self.width, rows * columns));
        }
        if table.constants.is_some()
            || !(is_list || (rows == wanted_rows && rows * columns == self.width))
        {
            let rows = rows + usize::from(table.constants.is_some());
            let wanted_columns = self.width / wanted_rows;
            let cause = format!(
                "the table is {rows}×{columns}, and the port takes {wanted_rows}×{wanted_columns}"
            );
            return Err(ErrorKind::Mismatch.error(
                cause,
                "give one row a line, transposing it if need be, or all entries in one list",
            ));
        }
        Ok(Vector::concat(&self.field, table.rows))
    }

    pub(super) fn take_key(&self, key: KeyFile) -> Result<Vector> {
        let mismatch = |cause: String| {
            ErrorKind::Mismatch
                .error(cause, "draw a key for this netlist")
                .concerning("keygen")
        };
        let family = self.key_family.as_deref().map(key_file::family_word);
        if family.is_some() && family != key.family {
            let known = self.other_families.as_ref().zip(key.family.as_deref());
            let explained = known.and_then(|(others, family)| others.explain(family));
            return Err(explained
                .unwrap_or_else(|| mismatch("the key file was made for another family".into())));
        }
        // Within one family, a netlist or key over another field is the lowered form of the other.
        let may_fit = key.field == self.field || family.is_some();
        let value = may_fit
            .then(|| key.value.recast(&key.field, &self.field))
            .flatten();
        match value {
            Some(value) if value.len() == self.width => Ok(value),
            Some(value) => Err(width_error(self.width, value.len())),
            None => Err(mismatch(format!(
                "the key is over {}, and the port over {}",
                key.field, self.field
            ))),
        }
    }

    /// Writes a value as [`read`](Self::read) takes it: on one line, or an element a line where that would be too long.
    pub fn write(&self, value: &Vector, mut sink: impl Write) -> Result<()> {
        let mut text = Vec::new();
        self.append(value, &mut text);
        if text.len() >= MAX_LINE - 1 {
            text.iter_mut()
                .filter(|byte| **byte == b',')
                .for_each(|byte| *byte = b'\n');
        }
        text.push(b'\n');
        Ok(sink.write_all(&text)?)
    }

    /// Reads the value file or key file at `path`.
    pub fn load(&self, path: &Path) -> Result<Vector> {
        File::open(path)
            .map_err(Error::from)
            .and_then(|file| self.read(file))
            .map_err(|error| error.in_file(path))
    }

    /// Shows a value: `0x…` over F_2, and otherwise decimal elements parted by commas.
    pub fn show(&self, value: &Vector) -> String {
        let mut text = Vec::new();
        self.append(value, &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    pub(super) fn append(&self, value: &Vector, text: &mut Vec<u8>) {
        if !self.field.is_boolean() {
            for (index, element) in value.iter().enumerate() {
                text.extend((index > 0).then_some(b','));
                match element.to_u64() {
                    Some(small) => {
                        text.extend_from_slice(itoa::Buffer::new().format(small).as_bytes())
                    }
                    None => text.extend_from_slice(element.to_string().as_bytes()),
                }
            }
            return;
        }
        let reordered = (self.order != BitOrder::Lsb).then(|| self.reorder(value));
        let words = reordered.as_ref().unwrap_or(value).words();
        text.extend_from_slice(b"0x");
        text.extend(words.is_empty().then_some(b'0'));
        for (index, &word) in words.iter().enumerate().rev() {
            let digits: [u8; 16] = std::array::from_fn(|place| {
                b"0123456789abcdef"[(word >> (60 - 4 * place) & 15) as usize]
            });
            text.extend_from_slice(
                &digits[16usize.saturating_sub(value.len().div_ceil(4) - 16 * index)..],
            );
        }
    }

    /// Each order is its own inverse.
    fn reorder(&self, value: &Vector) -> Vector {
        let source = |wire: usize| match self.order {
            BitOrder::Lsb => wire,
            BitOrder::Msb => value.len() - 1 - wire,
            BitOrder::Bytes => (value.len() / 8).saturating_sub(1 + wire / 8) * 8 + wire % 8,
        };
        Vector::from_fn(&self.field, value.len(), |wire| value.get(source(wire)))
    }

    fn parse_number(&self, text: &str) -> Result<Vector> {
        self.check_whole_bytes()?;
        let value = list::parse_bits(text, self.width)?;
        Ok(if self.order == BitOrder::Lsb {
            value
        } else {
            self.reorder(&value)
        })
    }
}

fn is_netlist(first_line: &str) -> bool {
    ["lincirc netlist", ".model"]
        .iter()
        .any(|start| first_line.starts_with(start))
}

fn no_value(why: &str) -> Error {
    Error::malformed(format!("this {why}, and holds no value"))
        .with_remedy("name a file of numbers, or a key file")
        .concerning("keygen")
}

fn bad_order(cause: String) -> Error {
    ErrorKind::Parameter.error(cause, "use another bit order")
}
