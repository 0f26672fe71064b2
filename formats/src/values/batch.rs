//! A batch: a table with a header of port names and one evaluation a row.
//!
//! Reading the lines is kept apart from parsing them, so that threads can share the parsing.

use std::{borrow::Cow, io::Read, sync::OnceLock};

use super::{
    PortType,
    cells::{self, Splitter},
};
use crate::{
    Error, ErrorKind, Port, PortIndex, Result, Vector,
    text::{Lines, decode_line, is_space},
};

/// How far down the header may stand below a title.
const MAX_TITLE_LINES: usize = 20;

/// Streams the rows of a batch file.
///
/// ```
/// use lincirc_formats::{BatchReader, Field, Port, PortType};
///
/// let ports = vec![(Port::new("x", 4), PortType::new(&Field::boolean(), 4))];
/// let (mut reader, layout) = BatchReader::new(&b"x\n1\n2\n3\n"[..], ports, &[])?;
/// let (rows, values) = layout.parse(&reader.next_rows(100, 1 << 20)?)?;
/// assert_eq!((rows, values[0].len()), (3, 12));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct BatchReader<'a> {
    lines: Lines<'a>,
    splitter: [Splitter; 1],
}

/// Which column of a batch file belongs to which port.
///
/// ```
/// use lincirc_formats::{BatchLayout, Port};
///
/// assert!(BatchLayout::header(&[Port::new("y", 4), Port::new("z", 1)]).starts_with("y,z"));
/// ```
pub struct BatchLayout {
    ports: Vec<(Port, PortType)>,
    /// The port of each column. Empty if the file has one column, whose lists then need no quotes.
    columns: Vec<Option<usize>>,
    separator: u8,
    ignored: Vec<String>,
    doubt: OnceLock<String>,
}

/// Lines of a batch file that are not parsed yet.
///
/// ```
/// use lincirc_formats::{BatchReader, Field, Port, PortType};
///
/// let ports = vec![(Port::new("x", 4), PortType::new(&Field::boolean(), 4))];
/// let (mut reader, _) = BatchReader::new(&b"x\n1\n2\n3\n"[..], ports, &[])?;
/// assert!(!reader.next_rows(3, 1 << 20)?.is_empty());
/// assert!(reader.next_rows(3, 1 << 20)?.is_empty());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Default)]
pub struct BatchRows {
    bytes: Vec<u8>,
    /// Each row's line number and end in `bytes`.
    rows: Vec<(usize, usize)>,
    /// Whether the file stops inside the last of them.
    is_unended: bool,
}

/// Finds a port by its name, or by what a table that we wrote has for that.
struct Columns([PortIndex; 2]);

impl Columns {
    fn new(ports: &[Port]) -> Self {
        let as_written = ports.iter().map(|port| {
            cells::inert_cell(&port.name)
                .trim_matches(is_space)
                .to_string()
        });
        Self([PortIndex::of(ports), PortIndex::new(as_written)])
    }

    fn port(&self, name: &str) -> Option<usize> {
        self.0.iter().find_map(|index| index.get(name))
    }
}

impl<'a> BatchReader<'a> {
    /// Finds the header that names all of `ports`. Its columns may come in any order.
    ///
    /// A column may not name one of `fixed`, the ports that have their value from elsewhere.
    pub fn new(
        source: impl Read + 'a,
        ports: Vec<(Port, PortType)>,
        fixed: &[Port],
    ) -> Result<(Self, BatchLayout)> {
        let mut lines = Lines::new(source)?;
        let wanted: Vec<Port> = ports.iter().map(|(port, _)| port.clone()).collect();
        let all = [&wanted, fixed].concat();
        let known = Columns::new(&all);
        let mut splitters: Vec<Splitter> = cells::SEPARATORS
            .into_iter()
            .chain([b' '])
            .map(Splitter::new)
            .collect();
        // The line that lacks the fewest ports, and those ports.
        let mut nearest = (1, (0..wanted.len()).collect::<Vec<_>>());
        let mut titles = 0;
        while titles < MAX_TITLE_LINES {
            let mut record = Vec::new();
            let Some(number) = cells::next_record(
                &mut lines,
                &mut splitters[..cells::SEPARATORS.len()],
                &mut record,
            )?
            else {
                break;
            };
            let text = decode_line(&record);
            let line = cells::without_comment(&text);
            titles += usize::from(!cells::is_blank(line));
            for splitter in &mut splitters {
                let Ok(names) = splitter.split(line) else {
                    continue;
                };
                let columns: Vec<Option<usize>> =
                    names.iter().map(|name| known.port(name)).collect();
                let mut has_column = vec![false; all.len()];
                columns
                    .iter()
                    .flatten()
                    .for_each(|&port| has_column[port] = true);
                let missing: Vec<usize> = (0..wanted.len())
                    .filter(|&port| !has_column[port])
                    .collect();
                let separator = splitter.separator;
                // A title may well mention a port, so spaces part only a line of nothing but port names.
                if missing.is_empty() && (separator != b' ' || columns.iter().all(Option::is_some))
                {
                    let layout = BatchLayout::new(ports, &all, names, columns, separator);
                    let layout = layout.map_err(|error| error.on_line(number))?;
                    return Ok((
                        Self {
                            lines,
                            splitter: [Splitter::new(separator)],
                        },
                        layout,
                    ));
                }
                if !missing.is_empty() && missing.len() < nearest.1.len() {
                    nearest = (number, missing);
                }
            }
        }
        let (line, missing) = nearest;
        let missing: Vec<Port> = missing
            .into_iter()
            .map(|port| wanted[port].clone())
            .collect();
        Err(Error::malformed(format!(
            "the header has no column for {}",
            Port::list(&missing)
        ))
        .with_remedy(
            "start the table with a row of port names, or give that port one value for all rows",
        )
        .concerning("input")
        .on_line(line))
    }

    /// The next rows: `most` of them, or fewer at the end or once they pass `byte_budget`.
    pub fn next_rows(&mut self, most: usize, byte_budget: usize) -> Result<BatchRows> {
        let mut rows = BatchRows::default();
        while rows.rows.len() < most && rows.bytes.len() < byte_budget {
            let Some(number) =
                cells::next_record(&mut self.lines, &mut self.splitter, &mut rows.bytes)?
            else {
                break;
            };
            if rows.rows.is_empty() {
                let expected = rows.bytes.len().saturating_mul(most).min(byte_budget);
                crate::limits::reserve(&mut rows.bytes, expected)?;
            }
            rows.is_unended = self.lines.stops_in_line();
            rows.rows.push((number, rows.bytes.len()));
        }
        Ok(rows)
    }
}

impl BatchRows {
    /// Whether the file has ended.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }
}

impl BatchLayout {
    fn new(
        mut ports: Vec<(Port, PortType)>,
        all: &[Port],
        names: Vec<Cow<'_, str>>,
        mut columns: Vec<Option<usize>>,
        separator: u8,
    ) -> Result<Self> {
        let mut seen = vec![false; all.len()];
        for &port in columns.iter().flatten() {
            if port >= ports.len() || std::mem::replace(&mut seen[port], true) {
                return Err(ErrorKind::Parameter
                    .error(
                        format!("port `{}` is given twice", all[port].name),
                        "keep one column or one value for it",
                    )
                    .concerning("input"));
            }
        }
        let unknown = names
            .into_iter()
            .zip(&columns)
            .filter(|(name, port)| port.is_none() && !name.is_empty());
        let ignored = unknown
            .map(|(name, _)| crate::text::excerpt(&name))
            .collect();
        if columns == [Some(0)] {
            columns.clear();
        }
        ports
            .iter_mut()
            .for_each(|(_, kind)| kind.is_in_table = true);
        Ok(Self {
            doubt: OnceLock::new(),
            ports,
            columns,
            separator,
            ignored,
        })
    }

    /// The names in the header that are no ports. Their columns are passed over.
    pub fn ignored_columns(&self) -> &[String] {
        &self.ignored
    }

    /// A warning for some value that has been parsed, such as a key that is hardly uniform.
    pub fn doubt(&self) -> Option<&str> {
        self.doubt.get().map(String::as_str)
    }

    /// Parses rows into the number of them that are not blank, and for each port its values end to end.
    pub fn parse(&self, rows: &BatchRows) -> Result<(usize, Vec<Vector>)> {
        let mut values: Vec<_> = self
            .ports
            .iter()
            .map(|(_, port)| Vector::zeros(&port.field, 0))
            .collect();
        let mut splitter = Splitter::new(self.separator);
        let mut start = 0;
        let mut count = 0;
        for &(number, end) in &rows.rows {
            let bytes = &rows.bytes[std::mem::replace(&mut start, end)..end];
            let text = decode_line(bytes);
            let line = cells::without_comment(&text);
            // A lone pair of quotes is an empty cell, and no empty row.
            if !cells::is_blank(line) || matches!(line.trim(), "\"" | "\"\"") {
                let may_be_cut = rows.is_unended && end == rows.bytes.len();
                let subject = "the file stops in this row, and may be cut short";
                self.parse_row(line, &mut splitter, &mut values)
                    .map_err(|error| {
                        if may_be_cut {
                            error.about(subject)
                        } else {
                            error
                        }
                        .on_line(number)
                    })?;
                count += 1;
            }
        }
        let mut columns = self.ports.iter().zip(&values);
        if let Some(doubt) = columns.find_map(|((_, kind), values)| kind.doubt(values)) {
            self.doubt.get_or_init(|| doubt);
        }
        Ok((count, values))
    }

    fn parse_row(&self, line: &str, splitter: &mut Splitter, values: &mut [Vector]) -> Result<()> {
        let mut add = |port: usize, cell: &str| {
            let (Port { name, .. }, kind) = &self.ports[port];
            values[port].append(
                &kind
                    .parse(cell)
                    .map_err(|error| error.about(format_args!("column `{name}`")))?,
            );
            Ok::<(), Error>(())
        };
        if self.columns.is_empty() {
            return add(0, cells::only_cell(line)?);
        }
        let mut row = splitter.split(line)?.into_iter();
        for port in &self.columns {
            match (port, row.next()) {
                (Some(port), Some(cell)) if !cell.is_empty() => add(*port, &cell)?,
                (Some(port), _) => {
                    let cause = format!("the row has no value for `{}`", self.ports[*port].0.name);
                    return Err(ErrorKind::Value.error(cause, "fill it in, or delete the row"));
                }
                (None, _) => {}
            }
        }
        if row.any(|cell| !cell.is_empty()) {
            return Err(Error::malformed(format!(
                "the row has more cells than the header's {}",
                self.columns.len()
            ))
            .with_remedy(
                "put a list of elements in double quotes, and write numbers without separators",
            ));
        }
        Ok(())
    }

    /// The header line of a table with these ports.
    ///
    /// Control characters are escaped, and a name that a spreadsheet would take for a formula gets a `'` first.
    pub fn header(ports: &[Port]) -> String {
        ports
            .iter()
            .map(|port| cells::quote(&cells::inert_cell(&port.name)))
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    }

    /// The lines of a table that has `rows` values, end to end, for each port.
    ///
    /// # Panics
    /// If a port has fewer.
    pub fn show(ports: &[PortType], rows: usize, values: &[Vector]) -> Vec<u8> {
        let mut text = Vec::new();
        for row in 0..rows {
            for (index, (port, column)) in ports.iter().zip(values).enumerate() {
                let quote = (!port.field.is_boolean() && port.width != 1).then_some(b'"');
                text.extend((index > 0).then_some(b',').into_iter().chain(quote));
                port.append(&column.slice(row * port.width, port.width), &mut text);
                text.extend(quote);
            }
            text.push(b'\n');
        }
        text
    }
}
