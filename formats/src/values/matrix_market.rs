//! The Matrix Market exchange format, as SciPy, Sage and MATLAB read and write it.

use std::io::Write;

use super::{Matrix, element::parse_signed};
use crate::{Element, Error, ErrorKind, Field, Result, text::Lines};

pub(super) const BANNER: &str = "%%MatrixMarket";
/// Our own comment, which follows the banner.
const FIELD_COMMENT: &str = "% over the field ";

pub(super) fn write(matrix: &Matrix, sink: &mut dyn Write) -> Result<()> {
    let entries: usize = matrix.rows().iter().map(|row| row.weight()).sum();
    writeln!(sink, "{BANNER} matrix coordinate integer general")?;
    writeln!(sink, "{FIELD_COMMENT}{}", matrix.field())?;
    writeln!(
        sink,
        "{} {} {entries}",
        matrix.rows().len(),
        matrix.columns()
    )?;
    for (row, elements) in (1..).zip(matrix.rows()) {
        for (column, element) in (1..)
            .zip(elements.iter())
            .filter(|(_, element)| !element.is_zero())
        {
            writeln!(sink, "{row} {column} {element}")?;
        }
    }
    Ok(())
}

/// The words of the next line that is no comment, and its number.
fn next_words(lines: &mut Lines<'_>) -> Result<Option<(Vec<String>, usize)>> {
    while let Some(line) = lines.next()? {
        if !line.text.starts_with('%') {
            return Ok(Some((
                line.text.split_whitespace().map(String::from).collect(),
                line.number,
            )));
        }
    }
    Ok(None)
}

fn fault(cause: &str, line: usize) -> Error {
    Error::malformed(cause)
        .with_remedy("write the file again")
        .on_line(line)
}

/// The same integers are another matrix in another field, or under another modulus.
fn check_field(lines: &mut Lines<'_>, field: &Field) -> Result<()> {
    let Some(line) = lines.next()? else {
        return Ok(());
    };
    let stated = line
        .text
        .strip_prefix(FIELD_COMMENT)
        .and_then(|name| name.parse::<Field>().ok());
    if let Some(stated) = stated.filter(|stated| stated != field) {
        let cause = format!("the matrix is over the field {stated}, not {field}");
        return Err(ErrorKind::Mismatch
            .error(cause, "name that field, or remove this comment")
            .concerning("field")
            .on_line(line.number));
    }
    lines.put_back();
    Ok(())
}

pub(super) fn read(lines: &mut Lines<'_>, field: &Field) -> Result<Matrix> {
    let banner = lines.expect("its banner")?.text.to_ascii_lowercase();
    let words: Vec<&str> = banner.split_whitespace().collect();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        kind,
        symmetry @ ("general" | "symmetric"),
    ] = words[..]
    else {
        let cause = "this is no general or symmetric matrix, as coordinates or an array";
        return Err(ErrorKind::Unsupported
            .error(cause, "save it with the symmetry `general`")
            .on_line(1));
    };
    check_field(lines, field)?;
    let (is_sparse, is_symmetric) = (layout == "coordinate", symmetry == "symmetric");
    let (size, line) = next_words(lines)?.ok_or_else(|| Error::cut("before its size"))?;
    let size: Option<Vec<usize>> = size.iter().map(|word| word.parse().ok()).collect();
    let (height, width, stated) = match size.as_deref() {
        Some(&[height, width, entries]) if is_sparse => (height, width, entries),
        Some(&[height, width]) if !is_sparse => (height, width, usize::MAX),
        _ => return Err(fault("this is not the size of the matrix", line)),
    };
    if is_symmetric && height != width {
        return Err(fault("a symmetric matrix must be square", line));
    }
    let mut rows = Matrix::zero_rows(field, height, width)?;

    // An array lists its columns, from the diagonal down if it is symmetric.
    let mut places = (0..width).flat_map(|column| {
        (if is_symmetric { column } else { 0 }..height).map(move |row| [row, column])
    });
    for _ in 0..stated {
        let next_place = if is_sparse { None } else { places.next() };
        if !is_sparse && next_place.is_none() {
            break;
        }
        let (words, line) =
            next_words(lines)?.ok_or_else(|| Error::cut("before its last entry"))?;
        let index = |word: &String, bound: usize| {
            word.parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < bound)
        };
        let (place, value) = match &words[..] {
            [row, column, value @ ..] if is_sparse => (
                index(row, height)
                    .zip(index(column, width))
                    .map(<[usize; 2]>::from),
                value,
            ),
            value => (next_place, value),
        };
        let [row, column] =
            place.ok_or_else(|| fault("this entry lies outside the matrix", line))?;
        let value = match value {
            [] if kind == "pattern" => Element::ONE,
            [value] => parse_signed(field, value).map_err(|error| error.on_line(line))?,
            _ => return Err(fault("an entry must have one value", line)),
        };
        let mirrored = Some([column, row]).filter(|_| is_symmetric && row != column);
        for [row, column] in [[row, column]].into_iter().chain(mirrored) {
            let sum = field.add(rows[row].get(column), value);
            rows[row].set(column, sum);
        }
    }
    match next_words(lines)? {
        Some((_, line)) => Err(fault("there are more entries than the size says", line)),
        None => Matrix::new(field, rows),
    }
}
