//! A table of elements, told apart from the titles, headings, labels and sizes that tools put around it.
//!
//! No error quotes a number from the file, which may be secret.

use super::{
    element::{parse_element, parse_signed},
    rows::{Parting, Row, Rows},
};
use crate::{
    Element, Error, Field, Note, Result, Vector,
    limits::{self, MAX_MATRIX_ENTRIES, MAX_WIDTH},
    text::{Lines, excerpt},
};

/// Rows of one length.
pub(super) struct Table {
    pub(super) rows: Vec<Vector>,
    /// One for each row, where the file gives an affine map.
    pub(super) constants: Option<Vector>,
    /// What is in doubt, unless the number of entries is known.
    pub(super) notes: Vec<Note>,
}

impl Table {
    /// `expected` is the number of entries, if that is known. It settles what a doubtful first line is.
    pub(super) fn read(
        lines: &mut Lines<'_>,
        field: &Field,
        expected: Option<usize>,
    ) -> Result<Self> {
        let mut source = Rows::new(lines);
        let mut titles = read_titles(&mut source, field)?;
        let size = if titles.last().is_some_and(has_corner) {
            None
        } else {
            Size::read(&mut source, field)?
        };
        if size.is_some() {
            titles = read_titles(&mut source, field)?;
        }
        let mut body = Body::new(field, titles.last(), source.peek(0)?);
        let may_be_heading = |row: &Row| {
            let fewest_cells = if row.parting == Parting::Spaces { 3 } else { 2 };
            row.parting != Parting::Brackets
                && row.cells.len() >= fewest_cells
                && counts_from_zero(&row.cells)
        };
        let is_bare = body.names.is_empty() && size.is_none();
        let begins_numbered = is_bare && source.peek(0)?.is_some_and(may_be_heading);
        let mut all_end_empty = body.names.is_empty();
        while let Some(row) = source.next()? {
            all_end_empty &= row.ends_empty;
            body.add(&row, expected.map_or(MAX_MATRIX_ENTRIES, |_| MAX_WIDTH))
                .map_err(|error| error.on_line(row.line))?;
        }

        let mut rows = body.rows;
        let constants = size
            .as_ref()
            .and_then(|size| size.take_constants(&mut rows));
        if let Some((size, next)) = size.as_ref().zip(rows.first()) {
            size.check_as_row(next, source.lines)?;
        }
        check_lengths(&rows, source.lines)?;
        let mut rows: Vec<Vector> = rows.into_iter().map(|(_, row)| row).collect();
        match size {
            Some(size) => size.settle(&mut rows, expected)?,
            None => check_titles(&titles, &rows, field)?,
        }
        // pandas numbers its columns, in what may as well be a row.
        let is_one_too_many = |first: &Vector| expected == Some((rows.len() - 1) * first.len());
        if rows.first().is_some_and(|first| {
            is_one_too_many(first) && first.iter().eq((0..first.len() as u64).map(Element::from))
        }) {
            rows.remove(0);
        }
        let mut notes = Vec::new();
        notes.extend((begins_numbered && rows.len() > 1).then_some(Note::NumberedFirstRow));
        notes.extend(all_end_empty.then_some(Note::EmptyLastColumn));
        Ok(Self {
            rows,
            constants,
            notes,
        })
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.rows.first().map_or(0, Vector::len))
    }
}

fn truth_value(cell: &str) -> Option<Element> {
    let names = [("false", Element::ZERO), ("true", Element::ONE)];
    names
        .into_iter()
        .find(|(name, _)| cell.eq_ignore_ascii_case(name))
        .map(|(_, value)| value)
}

fn parse_entry(field: &Field, cell: &str) -> Result<Element> {
    truth_value(cell).map_or_else(|| parse_signed(field, cell), Ok)
}

fn is_word(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && truth_value(cell).is_none()
}

fn counts_from_zero(cells: &[String]) -> bool {
    cells
        .iter()
        .enumerate()
        .all(|(index, cell)| cell.parse() == Ok(index))
}

/// Whether a heading begins with an empty cell, above a column of labels.
fn has_corner(heading: &Row) -> bool {
    matches!(&heading.cells[..], [corner, names @ ..] if corner.is_empty() && names.iter().all(|name| !name.is_empty()))
}

/// The lines before the entries. The last may be a heading, with a name for each column.
fn read_titles(source: &mut Rows<'_, '_>, field: &Field) -> Result<Vec<Row>> {
    let mut titles: Vec<Row> = Vec::new();
    while !titles.last().is_some_and(has_corner) {
        let next_length = source.peek(1)?.map(|row| row.cells.len());
        let is_title = |row: &Row| {
            let names = &row.cells[usize::from(has_corner(row))..];
            let cannot_be_entries = has_corner(row)
                || names
                    .last()
                    .is_some_and(|name| parse_element(field, name).is_err())
                || (row.is_indented && next_length == Some(names.len() + 1));
            let starts_with_word = row
                .cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| is_word(cell));
            let has_heading = titles
                .last()
                .is_some_and(|title| title.cells.len() == row.cells.len());
            let is_numbered = counts_from_zero(names) && cannot_be_entries && !has_heading;
            row.parting != Parting::Brackets && (starts_with_word || is_numbered)
        };
        let Some(title) = source.next_if(is_title)? else {
            break;
        };
        titles.push(title);
    }
    Ok(titles)
}

fn resembles_entry(field: &Field, cell: &str) -> bool {
    let is_missing = ["nan", "inf", "infinity", "n/a", "na", "null"]
        .contains(&cell.to_ascii_lowercase().as_str());
    cell.trim_start_matches('-')
        .starts_with(|c: char| c.is_ascii_digit())
        || is_missing
        || parse_element(field, &format!("0x{cell}")).is_ok()
}

/// Refuses a title that has as many cells as a row, and half of them like entries.
fn check_titles(titles: &[Row], rows: &[Vector], field: &Field) -> Result<()> {
    let is_doubtful = |title: &&Row| {
        let cells = &title.cells;
        rows.first().is_some_and(|row| row.len() == cells.len())
            && 2 * cells
                .iter()
                .filter(|cell| resembles_entry(field, cell))
                .count()
                >= cells.len()
            && !counts_from_zero(cells)
            && !are_numbered_names(cells)
    };
    match titles.iter().find(is_doubtful) {
        Some(title) => Err(Error::malformed(
            "this line may be a title, or a first row with an entry that is no number",
        )
        .with_remedy("put # before a title, and 0x before hexadecimal")
        .on_line(title.line)),
        None => Ok(()),
    }
}

/// Whether the cells run as `c0, c1, c2, …` or `a, b, c, …` do, which is hexadecimal only by accident.
fn are_numbered_names(cells: &[String]) -> bool {
    let stem = cells[0].trim_end_matches(|c: char| c.is_ascii_digit());
    let is_numbered_from = |first: usize| {
        cells
            .iter()
            .zip(first..)
            .all(|(cell, number)| *cell == format!("{stem}{number}"))
    };
    let is_lettered = cells
        .iter()
        .zip('a'..='z')
        .all(|(cell, letter)| cell.eq_ignore_ascii_case(&letter.to_string()));
    cells.len() > 1 && (is_numbered_from(0) || is_numbered_from(1) || is_lettered)
}

/// The rows of entries, each with its line.
struct Body<'a> {
    field: &'a Field,
    /// The names of the columns, if the last title gives them.
    names: &'a [String],
    has_labels: bool,
    /// The number that the next row's label must be, if it is a number.
    next_label: Option<usize>,
    rows: Vec<(usize, Vector)>,
    entries: u64,
}

impl<'a> Body<'a> {
    fn new(field: &'a Field, heading: Option<&'a Row>, first: Option<&Row>) -> Self {
        let (names, has_labels): (&[String], bool) = match heading.zip(first) {
            Some((heading, _)) if has_corner(heading) => (&heading.cells[1..], true),
            // Printed, the corner is only spaces.
            Some((heading, first))
                if heading.is_indented
                    && !first.is_indented
                    && first.cells.len() == heading.cells.len() + 1 =>
            {
                (&heading.cells, true)
            }
            Some((heading, first))
                if heading.parting == first.parting && heading.parting != Parting::Spaces =>
            {
                (&heading.cells, false)
            }
            _ => (&[], false),
        };
        Self {
            field,
            names,
            has_labels,
            next_label: None,
            rows: Vec::new(),
            entries: 0,
        }
    }

    fn add(&mut self, row: &Row, max_entries: usize) -> Result<()> {
        let mut cells = &row.cells[..];
        let is_name = |cell: &String| is_word(cell) && !resembles_entry(self.field, cell);
        if !self.rows.is_empty()
            && cells.first().is_some_and(is_name)
            && cells.iter().all(|cell| is_word(cell))
        {
            let cause = format!(
                "a second heading, `{}`, stands below the entries",
                excerpt(&cells.join(" "))
            );
            return Err(Error::malformed(cause)
                .with_remedy("keep one matrix a file, and put # before a note"));
        }
        if self.has_labels
            && let [label, entries @ ..] = cells
        {
            self.check_label(label)?;
            cells = entries;
        }
        let entries = parse_row(self.field, cells, self.names)?;
        self.entries += entries.len() as u64;
        limits::check("matrix entries", self.entries, max_entries)?;
        self.rows.push((row.line, entries));
        Ok(())
    }

    fn check_label(&mut self, label: &str) -> Result<()> {
        let Ok(number) = label.parse::<usize>() else {
            return Ok(());
        };
        if self
            .next_label
            .map_or(number <= 1, |expected| number == expected)
        {
            self.next_label = Some(number + 1);
            return Ok(());
        }
        Err(Error::malformed(
            "the first column has no name, and may be entries or the labels of the rows",
        )
        .with_remedy("give it a name, or remove it"))
    }
}

fn parse_row(field: &Field, cells: &[String], names: &[String]) -> Result<Vector> {
    if let [packed] = cells
        && field.is_boolean()
        && names.len() <= 1
        && packed.bytes().all(|byte| matches!(byte, b'0' | b'1'))
    {
        return Vector::new(field, packed.bytes().map(|digit| u64::from(digit - b'0')));
    }
    let entry = |column: usize| {
        parse_entry(field, cells.get(column).map_or("", String::as_str)).map_err(
            |error| match names.get(column) {
                Some(name) if is_word(name) => {
                    error.about(format_args!("column `{}`", excerpt(name)))
                }
                _ => error.about(format_args!("column {}", column + 1)),
            },
        )
    };
    Vector::new(
        field,
        (0..cells.len().max(names.len()))
            .map(entry)
            .collect::<Result<Vec<_>>>()?,
    )
}

fn check_lengths(rows: &[(usize, Vector)], lines: &Lines<'_>) -> Result<()> {
    let Some((_, first)) = rows.first() else {
        return Ok(());
    };
    let Some((line, row)) = rows.iter().find(|(_, row)| row.len() != first.len()) else {
        return Ok(());
    };
    let cause = format!(
        "the row has {} entries, and the first has {}",
        row.len(),
        first.len()
    );
    let error = Error::malformed(cause)
        .with_remedy("give every row the same length")
        .on_line(*line);
    Err(if *line == lines.number() && row.len() < first.len() {
        lines.or_cut(error)
    } else {
        error
    })
}

/// A first line of two positive numbers. It may as well be the first row of two columns.
struct Size {
    height: usize,
    width: usize,
    line: usize,
    as_row: Option<Vector>,
    is_csv: bool,
    /// Whether the number of matrices came before it, as in the collections of NIST and of Kranz et al.
    follows_count: bool,
}

fn positive_numbers<const N: usize>(row: &Row) -> Option<[usize; N]> {
    let cells: &[String; N] = row.cells[..]
        .try_into()
        .ok()
        .filter(|_| row.parting != Parting::Brackets)?;
    let numbers = cells
        .iter()
        .map(|cell| cell.parse().ok().filter(|&number| number > 0));
    numbers.collect::<Option<Vec<usize>>>()?.try_into().ok()
}

impl Size {
    fn read(source: &mut Rows<'_, '_>, field: &Field) -> Result<Option<Self>> {
        let size_is_second = source.peek(1)?.and_then(positive_numbers::<2>).is_some();
        let count = source.next_if(|row| size_is_second && positive_numbers::<1>(row).is_some())?;
        if let Some(count) = count
            .as_ref()
            .filter(|count| positive_numbers(count) != Some([1]))
        {
            return Err(
                Error::malformed("this line says that several matrices follow")
                    .with_remedy("keep one matrix a file")
                    .on_line(count.line),
            );
        }
        let Some([height, width]) = source.peek(0)?.and_then(positive_numbers) else {
            return Ok(None);
        };
        Ok(source.next()?.map(|row| Self {
            height,
            width,
            line: row.line,
            as_row: parse_row(field, &row.cells, &[])
                .ok()
                .filter(|_| count.is_none()),
            is_csv: row.parting == Parting::Marks,
            follows_count: count.is_some(),
        }))
    }

    /// NIST's files may end with one more row, of a constant for each output.
    fn take_constants(&self, rows: &mut Vec<(usize, Vector)>) -> Option<Vector> {
        let has_one_more = self.follows_count && rows.len().checked_sub(1) == Some(self.height);
        rows.pop_if(|(_, last)| has_one_more && last.len() == self.height)
            .map(|(_, constants)| constants)
    }

    /// In CSV it is a row unless the next has the width that it gives, so a ragged file is refused as such.
    fn check_as_row(&self, next: &(usize, Vector), lines: &Lines<'_>) -> Result<()> {
        match &self.as_row {
            Some(row) if self.is_csv && next.1.len() != self.width => {
                check_lengths(&[(self.line, row.clone()), next.clone()], lines)
            }
            _ => Ok(()),
        }
    }

    fn settle(self, rows: &mut Vec<Vector>, expected: Option<usize>) -> Result<()> {
        let columns = rows.first().map_or(0, Vector::len);
        let fits = (rows.len(), columns) == (self.height, self.width);
        let as_row = self.as_row.filter(|_| columns == 2 || rows.is_empty());
        let is_row = match expected {
            Some(entries) => entries == 2 * (rows.len() + 1),
            // With spaces it is a size unless it cannot be, for otherwise a cut file would pass.
            None => !fits && (self.is_csv || (columns == 2 && self.width != 2)),
        };
        let cause = match as_row {
            Some(row) if is_row => {
                rows.insert(0, row);
                return Ok(());
            }
            Some(_) if fits && self.is_csv && expected.is_none() => {
                "this line may be the matrix's size or its first row".into()
            }
            _ if fits => return Ok(()),
            _ if rows.len() < self.height && (columns == self.width || rows.len() <= 1) => {
                format!(
                    "the file is cut short after {} rows, or this line is not its size",
                    rows.len()
                )
            }
            _ => format!(
                "this line gives another size than the file's {} rows of {columns}",
                rows.len()
            ),
        };
        Err(Error::malformed(cause)
            .with_remedy("start the file with the true `rows cols`, parted by a space")
            .on_line(self.line))
    }
}
