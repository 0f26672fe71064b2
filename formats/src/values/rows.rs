//! Cuts a table of numbers into rows of cells, as spreadsheets save it or as programs print it.

use std::collections::VecDeque;

use super::cells::{self, Splitter};
use crate::{
    Error, Result,
    text::{Lines, decode_line, is_space, strip_comment, words},
};

const OPENING: [char; 2] = ['[', '{'];
const CLOSING: [char; 2] = [']', '}'];

/// What parts the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parting {
    Spaces,
    Tabs,
    /// Commas, semicolons or bars.
    Marks,
    /// Any of those, inside brackets. Such a row is never a heading or a size.
    Brackets,
}

/// A row that is not blank, without the empty cells at its end.
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
    pub(super) parting: Parting,
    pub(super) is_indented: bool,
    /// Whether it had an empty cell at its end.
    pub(super) ends_empty: bool,
}

pub(super) struct Rows<'a, 'b> {
    pub(super) lines: &'a mut Lines<'b>,
    splitters: [Splitter; 3],
    /// Once a bracket has opened.
    lists: Option<Lists>,
    ready: VecDeque<Row>,
}

impl<'a, 'b> Rows<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Self {
        Self {
            lines,
            splitters: [b';', b',', b'|'].map(Splitter::new),
            lists: None,
            ready: VecDeque::new(),
        }
    }

    /// The row after the next `skip`, without taking it.
    pub(super) fn peek(&mut self, skip: usize) -> Result<Option<&Row>> {
        while self.ready.len() <= skip && self.read_record()? {}
        Ok(self.ready.get(skip))
    }

    pub(super) fn next(&mut self) -> Result<Option<Row>> {
        self.next_if(|_| true)
    }

    pub(super) fn next_if(&mut self, is_wanted: impl FnOnce(&Row) -> bool) -> Result<Option<Row>> {
        Ok(if self.peek(0)?.is_some_and(is_wanted) {
            self.ready.pop_front()
        } else {
            None
        })
    }

    /// Returns whether there was one.
    fn read_record(&mut self) -> Result<bool> {
        let mut record = Vec::new();
        let Some(line) = cells::next_record(self.lines, &mut self.splitters, &mut record)? else {
            return match &self.lists {
                Some(lists) if lists.depth > 0 => {
                    Err(Error::cut("inside a bracket").on_line(self.lines.number()))
                }
                _ => Ok(false),
            };
        };
        let record = decode_line(&record);
        let text = strip_comment(&record);
        if self.lists.is_none() {
            self.lists = Lists::starting_at(text);
        }
        if let Some(lists) = &mut self.lists {
            lists
                .read(text, line, &mut self.ready)
                .map_err(|error| error.on_line(line))?;
        } else if !cells::is_blank(text) && !is_rule(text) {
            let (mut cells, parting) = self.split(text).map_err(|error| error.on_line(line))?;
            let ends_empty = cells.last().is_some_and(String::is_empty) && !text.starts_with('|');
            cells.truncate(
                cells
                    .iter()
                    .rposition(|cell| !cell.is_empty())
                    .map_or(0, |last| last + 1),
            );
            self.ready.push_back(Row {
                line,
                cells,
                parting,
                is_indented: record.starts_with(is_space),
                ends_empty,
            });
        }
        Ok(true)
    }

    fn split(&mut self, text: &str) -> Result<(Vec<String>, Parting)> {
        // Markdown has a bar before the first cell too.
        let text = text
            .strip_prefix('|')
            .filter(|rest| rest.ends_with('|'))
            .unwrap_or(text);
        let unquoted = || text.split('"').step_by(2);
        let mut splitters = self.splitters.iter_mut();
        match splitters
            .find(|splitter| unquoted().any(|part| part.as_bytes().contains(&splitter.separator)))
        {
            Some(splitter) => Ok((
                splitter
                    .split(text)?
                    .into_iter()
                    .map(String::from)
                    .collect(),
                Parting::Marks,
            )),
            None => {
                let cells = words(text)
                    .map(|word| cells::only_cell(word).unwrap_or(word).into())
                    .collect();
                Ok((
                    cells,
                    if text.contains('\t') {
                        Parting::Tabs
                    } else {
                        Parting::Spaces
                    },
                ))
            }
        }
    }
}

/// Whether this is the line under a heading, such as `|---|---|`.
fn is_rule(text: &str) -> bool {
    text.contains("--") && text.chars().all(|c| is_space(c) || "-|:+".contains(c))
}

/// Lists as Python, NumPy, JSON, Sage, MATLAB and Mathematica print them.
#[derive(Default)]
struct Lists {
    depth: usize,
    /// Whether they stand in a call or an assignment, whose other words mean nothing here.
    is_in_code: bool,
    cells: Vec<String>,
    /// Whether a cell has come since the last comma or bracket.
    follows_cell: bool,
}

impl Lists {
    fn starting_at(text: &str) -> Option<Self> {
        let before = text[..text.find(OPENING)?].trim_matches(is_space);
        let is_in_code = before.ends_with(['(', '=', ',']) && before.contains(['(', '=']);
        (is_in_code || before.is_empty()).then(|| Self {
            is_in_code,
            ..Self::default()
        })
    }

    fn read(&mut self, text: &str, line: usize, rows: &mut VecDeque<Row>) -> Result<()> {
        let is_mark = |c: char| is_space(c) || "[]{},;\"'".contains(c);
        for piece in text.split_inclusive(is_mark) {
            let word = piece.trim_end_matches(is_mark);
            if !word.is_empty() && self.depth > 0 {
                self.cells.push(word.into());
                self.follows_cell = true;
            } else if !word.is_empty() && !self.is_in_code {
                return Err(Error::malformed("something stands outside the brackets")
                    .with_remedy("put every entry inside them, and # before a comment"));
            }
            match piece[word.len()..].chars().next() {
                Some(mark) if OPENING.contains(&mark) => self.depth += 1,
                Some(mark) if CLOSING.contains(&mark) => {
                    self.depth = self.depth.checked_sub(1).ok_or_else(|| {
                        Error::malformed("a bracket closes that was never opened")
                            .with_remedy("pair the brackets")
                    })?;
                    self.end_row(line, rows);
                }
                Some(';') => self.end_row(line, rows),
                // Two commas in a row leave an entry out.
                Some(',') if !std::mem::take(&mut self.follows_cell) && !self.cells.is_empty() => {
                    self.cells.push(String::new());
                }
                _ => {}
            }
        }
        // NumPy wraps a long row inside its own brackets. MATLAB has one pair, and a row a line.
        if self.depth <= 1 {
            self.end_row(line, rows);
        }
        Ok(())
    }

    fn end_row(&mut self, line: usize, rows: &mut VecDeque<Row>) {
        self.follows_cell = false;
        if !self.cells.is_empty() {
            let cells = std::mem::take(&mut self.cells);
            rows.push_back(Row {
                line,
                cells,
                parting: Parting::Brackets,
                is_indented: false,
                ends_empty: false,
            });
        }
    }
}
