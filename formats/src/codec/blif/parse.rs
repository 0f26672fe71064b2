//! The statements of a BLIF file.

use std::collections::HashMap;

use super::cover::Cover;
use crate::{
    Error, ErrorKind, Result, limits,
    text::{Lines, decode_line, excerpt, is_space, words},
};

/// About what a name or a table takes, with its place in the maps.
const BYTES_PER_ENTRY: u64 = 200;
const ENTRIES_BETWEEN_CHECKS: usize = 1 << 16;

/// A number for each name of a model.
pub(super) type Net = usize;

#[derive(Default)]
pub(super) struct Model {
    pub(super) name: String,
    pub(super) names: Vec<String>,
    pub(super) nets: HashMap<String, Net>,
    pub(super) inputs: Vec<Net>,
    pub(super) outputs: Vec<Net>,
    pub(super) tables: Vec<Table>,
    pub(super) instances: Vec<Instance>,
}

pub(super) struct Table {
    pub(super) line: usize,
    pub(super) inputs: Vec<Net>,
    pub(super) output: Net,
    pub(super) cover: Cover,
}

pub(super) struct Instance {
    pub(super) line: usize,
    pub(super) model: String,
    /// Each port of that model, with its net in this one.
    pub(super) connections: Vec<(String, Net)>,
}

pub(crate) fn is_start(line: &str) -> bool {
    words(line).next().is_some_and(|word| {
        [".model", ".inputs", ".outputs"].contains(&word.to_ascii_lowercase().as_str())
    })
}

impl Model {
    pub(super) fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    fn net(&mut self, name: &str) -> Net {
        if let Some(&net) = self.nets.get(name) {
            return net;
        }
        self.names.push(name.into());
        self.nets.insert(name.into(), self.names.len() - 1);
        self.names.len() - 1
    }

    pub(super) fn add_table(&mut self, line: usize, names: &[&str]) -> Result<&mut Cover> {
        let mut inputs: Vec<Net> = names.iter().map(|name| self.net(name)).collect();
        let output = inputs
            .pop()
            .ok_or_else(|| Error::malformed("a table has no output"))?;
        self.tables.push(Table {
            line,
            cover: Cover::new(inputs.len()),
            inputs,
            output,
        });
        Ok(&mut self.tables.last_mut().expect("it was pushed").cover)
    }

    /// Any statement but those that begin or end a model.
    pub(super) fn add(&mut self, line: usize, keyword: &str, operands: &[&str]) -> Result<()> {
        let unsupported =
            |cause: &str, remedy: &str| Err(ErrorKind::Unsupported.error(cause, remedy));
        match (keyword, operands) {
            (".inputs", _) => {
                let nets: Vec<Net> = operands.iter().map(|name| self.net(name)).collect();
                self.inputs.extend(nets);
            }
            (".outputs", _) => {
                let nets: Vec<Net> = operands.iter().map(|name| self.net(name)).collect();
                self.outputs.extend(nets);
            }
            (".names", _) => _ = self.add_table(line, operands)?,
            (".conn" | ".barbuf", [_, _]) => {
                self.add_table(line, operands)?.add_row(&["1", "1"])?
            }
            (".subckt" | ".gate", [model, connections @ ..]) => {
                let connection = |text: &&str| {
                    let (port, name) = text.split_once('=').ok_or_else(|| {
                        Error::malformed(format!("`{}` is not PORT=NET", excerpt(text)))
                    })?;
                    Ok((port.to_string(), self.net(name)))
                };
                let connections = connections.iter().map(connection).collect::<Result<_>>()?;
                self.instances.push(Instance {
                    line,
                    model: (*model).into(),
                    connections,
                });
            }
            (".latch" | ".mlatch" | ".clock", _) => {
                return unsupported(
                    "the circuit has a latch, and lincirc takes only circuits with no state",
                    "unroll it, or make each latch an input and an output",
                );
            }
            (".search", _) => {
                return unsupported(
                    "the circuit takes models from another file",
                    "append that file, and remove `.search`",
                );
            }
            (".attr" | ".param" | ".cname" | ".blackbox", _) => {}
            _ if is_about_timing(keyword) => {}
            _ => {
                return Err(Error::malformed(format!(
                    "`{}` is no statement of BLIF, or lacks its operands",
                    excerpt(keyword)
                )));
            }
        }
        Ok(())
    }
}

fn is_about_timing(keyword: &str) -> bool {
    [
        ".area",
        ".cycle",
        ".delay",
        ".wire",
        ".default_",
        ".input_",
        ".output_",
        ".max_input_load",
    ]
    .iter()
    .any(|start| keyword.starts_with(start))
}

/// Yosys puts paths into names, so `//` begins a comment only where it begins a word.
fn without_comment(line: &str) -> &str {
    let line = line.split('#').next().unwrap_or_default();
    let begins_word = |&at: &usize| line[..at].chars().next_back().is_none_or(is_space);
    let end = line.match_indices("//").map(|(at, _)| at).find(begins_word);
    line[..end.unwrap_or(line.len())].trim_matches(is_space)
}

/// The next statement with its number, joined across lines that end in a backslash.
fn statement(lines: &mut Lines<'_>) -> Result<Option<(usize, String)>> {
    let mut statement: Option<(usize, String)> = None;
    let mut follows_blank = false;
    while let Some((number, line)) = lines.next_raw()? {
        let line = decode_line(line);
        let line = without_comment(&line);
        // For ABC a blank line ends the statement, while editors put them anywhere.
        if statement.is_some() && follows_blank && line.starts_with('.') {
            lines.put_back();
            return Ok(statement);
        }
        follows_blank = line.is_empty();
        if follows_blank {
            continue;
        }
        let (_, text) = statement.get_or_insert((number, String::new()));
        *text += line.trim_end_matches('\\');
        limits::check("bytes in a statement", text.len() as u64, limits::MAX_LINE)?;
        if !line.ends_with('\\') {
            return Ok(statement);
        }
        text.push(' ');
    }
    match statement {
        Some(_) => {
            Err(Error::cut("before the rest of a continued line").on_line(lines.number() + 1))
        }
        None => Ok(None),
    }
}

/// The models, and whether the last has its `.end`.
pub(super) fn models(lines: &mut Lines<'_>) -> Result<(Vec<Model>, bool)> {
    let mut models = Vec::new();
    let mut open: Option<Model> = None;
    let mut takes_rows = false;
    let mut is_in_dont_cares = false;
    let mut unchecked = 0;
    while let Some((line, text)) = statement(lines)? {
        let all: Vec<&str> = words(&text).collect();
        let Some((first, operands)) = all.split_first() else {
            continue;
        };
        let keyword = first.to_ascii_lowercase();
        // A network of don't-cares only permits other functions, so the main one serves.
        is_in_dont_cares =
            keyword == ".exdc" || (is_in_dont_cares && keyword != ".end" && keyword != ".model");
        let outcome = match keyword.as_str() {
            _ if is_in_dont_cares => Ok(()),
            ".model" => {
                models.extend(open.replace(Model::named(&operands.join(" "))));
                Ok(())
            }
            ".end" => {
                models.extend(open.take());
                Ok(())
            }
            _ if keyword.starts_with('.') => {
                open.get_or_insert_default().add(line, &keyword, operands)
            }
            _ => match open
                .as_mut()
                .and_then(|model| model.tables.last_mut())
                .filter(|_| takes_rows)
            {
                Some(table) => table.cover.add_row(&all),
                None => Err(Error::malformed("a row of a table stands outside `.names`")),
            },
        };
        let remedy = |error: Error| {
            if error.remedy().is_some() {
                error
            } else {
                error.with_remedy("export the circuit again")
            }
        };
        outcome.map_err(|error| lines.or_cut(remedy(error).on_line(line)))?;
        takes_rows = keyword == ".names" || (takes_rows && !keyword.starts_with('.'));

        unchecked += all.len();
        if unchecked > ENTRIES_BETWEEN_CHECKS {
            limits::check_memory(
                "reading this file",
                2 * BYTES_PER_ENTRY * std::mem::take(&mut unchecked) as u64,
            )?;
        }
    }
    let is_ended = open.is_none();
    models.extend(open);
    Ok((models, is_ended))
}
