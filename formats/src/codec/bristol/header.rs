//! The lines before the first gate, in both layouts.
//!
//! No error here quotes a number: the file may be one of secret values, named by mistake.

use crate::{
    Error, ErrorKind, Port, Result,
    limits::{self, MAX_WIDTH, MAX_WIRES},
    text::{Lines, words},
};

pub(super) struct Header {
    pub(super) gates: u64,
    pub(super) wires: u64,
    pub(super) inputs: Vec<Port>,
    pub(super) outputs: Vec<Port>,
    /// The old layout shows only when a gate stands where the third line would. This is that gate.
    pub(super) first_gate: Option<String>,
    /// The line that was taken for the old layout's, if it would do for Bristol Fashion's two inputs too.
    doubtful_line: Option<usize>,
}

fn numbers(line: &str) -> Option<Vec<u64>> {
    words(line).map(|word| word.parse().ok()).collect()
}

/// The gate and wire counts, if this is the first line of a Bristol file.
pub(crate) fn parse_counts(line: &str) -> Option<[u64; 2]> {
    words(line)
        .nth(2)
        .is_none()
        .then(|| numbers(line)?.try_into().ok())?
}

fn check_limit(what: &str, count: u64, limit: usize) -> Result<()> {
    if count <= limit as u64 {
        return Ok(());
    }
    Err(ErrorKind::Limit.error(
        format!("as a Bristol header, this line has more {what} than the limit of {limit}"),
        "check that the file is a netlist, or split the work into smaller pieces",
    ))
}

fn ports(prefix: &str, widths: &[u64]) -> Result<Vec<Port>> {
    check_limit(
        "port elements",
        widths
            .iter()
            .fold(0, |sum, &width| width.saturating_add(sum)),
        MAX_WIDTH,
    )?;
    limits::check_ports(widths.len())?;
    Ok(widths
        .iter()
        .enumerate()
        .map(|(index, &width)| Port::new(format!("{prefix}{index}"), width as usize))
        .collect())
}

fn counted_ports(prefix: &str, side: &str, numbers: Option<&[u64]>) -> Result<Vec<Port>> {
    match numbers {
        Some([count, widths @ ..]) if *count == widths.len() as u64 => ports(prefix, widths),
        _ => Err(Error::malformed(format!(
            "expected the number of {side} values, and then the width of each"
        ))
        .with_remedy("for two values of 64 bits, write `2 64 64`")),
    }
}

pub(super) fn total_width(ports: &[Port]) -> u64 {
    ports
        .iter()
        .fold(0, |total, port| total.saturating_add(port.width as u64))
}

impl Header {
    pub(super) fn read(lines: &mut Lines<'_>, [gates, wires]: [u64; 2]) -> Result<Self> {
        let first_line = lines.number();
        check_limit("gates", gates, MAX_WIRES).map_err(|error| error.on_line(first_line))?;
        check_limit("wires", wires, u32::MAX as usize)
            .map_err(|error| error.on_line(first_line))?;
        let second = lines.expect("the widths of the inputs")?;
        let second_line = second.number;
        let second = numbers(second.text);
        let place = |error: Error| error.on_line(second_line);
        let third = lines.next()?.map(|line| line.text.to_string());
        let doubtful_line = matches!(second.as_deref(), Some([2, _, _])).then_some(second_line);
        let (inputs, outputs, first_gate) =
            match (second.as_deref(), third.as_deref().and_then(numbers)) {
                (Some(&[a, b, c]), None) => (
                    ports("in", &[a, b]).map_err(place)?,
                    ports("out", &[c]).map_err(place)?,
                    third,
                ),
                (second, third) => (
                    counted_ports("in", "input", second).map_err(place)?,
                    counted_ports("out", "output", third.as_deref())
                        .map_err(|error| error.on_line(lines.number()))?,
                    None,
                ),
            };
        let needed = total_width(&inputs).max(total_width(&outputs));
        if needed > wires {
            return Err(
                Error::malformed("the header has fewer wires than its ports need")
                    .with_remedy("the first line is the number of gates, and then of wires")
                    .on_line(first_line),
            );
        }
        let doubtful_line = doubtful_line.filter(|_| first_gate.is_some());
        Ok(Self {
            gates,
            wires,
            inputs,
            outputs,
            first_gate,
            doubtful_line,
        })
    }

    /// Puts a fault in the gates down to the header, where that may have been taken for the wrong layout.
    pub(super) fn suspect(&self, error: Error) -> Error {
        match self
            .doubtful_line
            .filter(|_| error.kind() == ErrorKind::Malformed)
        {
            Some(line) => {
                let place = error
                    .place()
                    .map(|place| format!(" on {place}"))
                    .unwrap_or_default();
                let cause = format!(
                    "no line of outputs follows, so the header was taken for the old format, and then{place} {}",
                    error.cause()
                );
                Error::malformed(cause)
                    .with_remedy(
                        "in Bristol Fashion, add a line with the number of output values and their widths",
                    )
                    .on_line(line)
            }
            None => error,
        }
    }
}
