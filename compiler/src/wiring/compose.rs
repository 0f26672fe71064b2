//! Joins netlists by their ports.

use std::{collections::HashMap, ops::Range};

use lincirc_formats::{
    Error, ErrorKind, Metadata, Netlist, PartClaim, Port, PortIndex, Result, limits,
};
use petgraph::unionfind::UnionFind;

use super::{
    assembly::{Assembly, Cycle, Feed},
    keys::KeyPorts,
    slice::Slice,
};
use crate::request::bad_parameter;

/// For each wire: its state and copy, its class and driver if it is an input, and its gate in the result.
const BYTES_PER_WIRE: u64 = 48;

/// Netlists of one field, and the connections between them.
///
/// Inputs that nothing drives, and outputs that nothing reads, become the ports `PART.PORT` of the whole.
/// The whole claims nothing. It lists its parts' claims, and its key ports take their key files.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request, wiring::Composition};
///
/// let hash = Request::hash(8, 8, 2).plan()?.build(&BuildOptions::default())?;
/// let mut twice = Composition::default();
/// twice.add("first", &hash)?;
/// twice.add("second", &hash)?;
/// twice.connect("first.y", "second.x")?;
/// twice.connect("first.key", "second.key")?;
/// let names: Vec<String> = twice.build()?.inputs().iter().map(|port| port.name.clone()).collect();
/// assert_eq!(names, ["first.x", "first.key"]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Default)]
pub struct Composition<'a> {
    parts: Vec<Part<'a>>,
    by_name: HashMap<String, usize>,
    connections: Vec<[End; 2]>,
    kept: Vec<End>,
}

struct Part<'a> {
    name: String,
    netlist: &'a Netlist,
    /// Of the inputs, and of the outputs: the ports by name, and where each begins.
    sides: [(PortIndex, Vec<usize>); 2],
}

/// Some input or output elements of a part.
#[derive(Clone)]
struct End {
    text: String,
    part: usize,
    is_output: bool,
    elements: Range<usize>,
}

impl<'a> Composition<'a> {
    /// Adds a part. The same netlist may be added under several names.
    ///
    /// # Errors
    /// If the name is empty, taken or has a dot, or the field is not that of the other parts.
    pub fn add(&mut self, name: &str, netlist: &'a Netlist) -> Result<()> {
        if name.is_empty() || name.contains('.') || self.by_name.contains_key(name) {
            return Err(bad_parameter(
                format!("`{name}` cannot name a part"),
                "give each part a name of its own, with no dot in it",
            ));
        }
        if let Some(first) = self
            .parts
            .first()
            .filter(|first| first.netlist.field() != netlist.field())
        {
            let cause = format!(
                "`{}` is over {}, and `{name}` over {}",
                first.name,
                first.netlist.field(),
                netlist.field()
            );
            return Err(ErrorKind::Mismatch
                .error(
                    cause,
                    "all parts must have one field; any can become Boolean",
                )
                .concerning("lower"));
        }
        let sides = [netlist.inputs(), netlist.outputs()]
            .map(|ports| (PortIndex::of(ports), Port::starts(ports).collect()));
        self.by_name.insert(name.into(), self.parts.len());
        self.parts.push(Part {
            name: name.into(),
            netlist,
            sides,
        });
        Ok(())
    }

    /// Joins an output and an input, in either order, or makes two inputs one. Each is `PART.PORT` or `PART.PORT[i..j]`.
    ///
    /// Where a part has an input and an output of one name, `first` means the output and `second` the input.
    ///
    /// # Errors
    /// If there is no such port, the widths differ, or both are outputs.
    pub fn connect(&mut self, first: &str, second: &str) -> Result<()> {
        let mut ends = [self.find(first, true)?, self.find(second, false)?];
        let widths = ends.each_ref().map(|end| end.elements.len());
        if widths[0] != widths[1] {
            let cause = format!(
                "`{first}` has {} elements, and `{second}` has {}",
                widths[0], widths[1]
            );
            let kind = ErrorKind::Width {
                expected: widths[1],
                actual: widths[0],
            };
            return Err(Error::new(kind, cause)
                .with_remedy("take a slice of the wider one, such as PART.PORT[0..8]"));
        }
        if ends.iter().all(|end| end.is_output) {
            return Err(bad_parameter(
                format!("`{first}` and `{second}` are both outputs"),
                "connect an output to an input",
            ));
        }
        ends.sort_by_key(|end| !end.is_output);
        self.connections.push(ends);
        Ok(())
    }

    /// Keeps an output, or a slice of it, as one of the whole though a part reads it.
    ///
    /// # Errors
    /// If there is no such output.
    pub fn keep(&mut self, output: &str) -> Result<()> {
        let end = self.find(output, true)?;
        if !end.is_output {
            return Err(bad_parameter(
                format!("`{output}` is an input"),
                "only an output can be kept",
            ));
        }
        self.kept.push(end);
        Ok(())
    }

    fn find(&self, text: &str, prefers_output: bool) -> Result<End> {
        let (name, port) = text
            .split_once('.')
            .ok_or_else(|| bad_parameter(format!("`{text}` names no part"), "write PART.PORT"))?;
        let &index = self.by_name.get(name).ok_or_else(|| {
            let names: Vec<&str> = self
                .parts
                .iter()
                .take(8)
                .map(|part| part.name.as_str())
                .collect();
            bad_parameter(
                format!("there is no part `{name}`"),
                format!("the parts are {}", names.join(", ")),
            )
        })?;
        let part = &self.parts[index];
        let ports = [part.netlist.inputs(), part.netlist.outputs()];
        // A port's own name may end in brackets.
        for slice in [Slice::whole(port)].into_iter().chain(Slice::parse(port)) {
            for is_output in [prefers_output, !prefers_output] {
                let (by_name, starts) = &part.sides[usize::from(is_output)];
                if let Some(found) = by_name.get(slice.port) {
                    let range = slice
                        .within(ports[usize::from(is_output)][found].width)
                        .map_err(|error| error.about(text))?;
                    let elements = starts[found] + range.start..starts[found] + range.end;
                    return Ok(End {
                        text: text.into(),
                        part: index,
                        is_output,
                        elements,
                    });
                }
            }
        }
        let names: Vec<&str> = ports
            .into_iter()
            .flatten()
            .take(8)
            .map(|port| port.name.as_str())
            .collect();
        Err(bad_parameter(
            format!("there is no port `{text}`"),
            format!("the ports of `{name}` are {}", names.join(", ")),
        ))
    }

    /// The whole.
    ///
    /// # Errors
    /// If there is no part, an input is driven twice, the connections form a cycle, or the result passes a limit.
    pub fn build(&self) -> Result<Netlist> {
        let field = self
            .parts
            .first()
            .ok_or_else(|| bad_parameter("there is no part", "add one"))?
            .netlist
            .field();
        let wires = self.starts(Netlist::wire_count);
        let total = wires[self.parts.len()] as u64;
        limits::check("wires", total, limits::MAX_WIRES)?;
        limits::check_memory("composing these netlists", BYTES_PER_WIRE * total)?;

        let (inputs, feeds) = self.inputs(&wires)?;
        let metadata = self.metadata(&inputs, &feeds);
        let mut whole = Netlist::new(field.clone(), inputs)?;
        *whole.metadata_mut() = metadata;
        let assembly = Assembly {
            parts: self.parts.iter().map(|part| part.netlist).collect(),
            starts: &wires[..self.parts.len()],
            feeds,
        };
        let copies = assembly
            .copy_into(&mut whole)?
            .map_err(|cycle| self.blame(&cycle))?;

        let (ports, output_wires) = self.outputs(&wires);
        whole.set_outputs(
            ports,
            output_wires.into_iter().map(|wire| copies[wire]).collect(),
        )?;
        Ok(whole)
    }

    /// Where each part begins if they are laid end to end by this measure, and where the last one ends.
    fn starts(&self, measure: fn(&Netlist) -> usize) -> Vec<usize> {
        let mut starts = vec![0];
        for (index, part) in self.parts.iter().enumerate() {
            starts.push(starts[index] + measure(part.netlist));
        }
        starts
    }

    /// The open ports, and the feed of each input element of each part.
    fn inputs(&self, wires: &[usize]) -> Result<(Vec<Port>, Vec<Vec<Feed>>)> {
        let starts = self.starts(Netlist::input_width);
        let numbers =
            |end: &End| starts[end.part] + end.elements.start..starts[end.part] + end.elements.end;
        let mut shared = UnionFind::<usize>::new(starts[self.parts.len()]);
        for [first, second] in self
            .connections
            .iter()
            .filter(|[first, _]| !first.is_output)
        {
            numbers(first)
                .zip(numbers(second))
                .for_each(|(first, second)| _ = shared.union(first, second));
        }

        let mut of_class: Vec<Option<Feed>> = vec![None; starts[self.parts.len()]];
        for (connection, [output, input]) in self
            .connections
            .iter()
            .enumerate()
            .filter(|(_, [first, _])| first.is_output)
        {
            let drivers = &self.parts[output.part].netlist.output_wires()[output.elements.clone()];
            for (driver, element) in drivers.iter().zip(numbers(input)) {
                let feed = Feed::Driven {
                    wire: wires[output.part] + driver.index(),
                    connection,
                };
                if let Some(Feed::Driven {
                    connection: earlier,
                    ..
                }) = of_class[shared.find_mut(element)].replace(feed)
                {
                    let cause = format!(
                        "`{}` is driven by both `{}` and `{}`",
                        input.text, self.connections[earlier][0].text, output.text
                    );
                    return Err(bad_parameter(
                        cause,
                        "an input element takes one output element",
                    ));
                }
            }
        }

        // An open element belongs to the first port that has it.
        let mut ports = Vec::new();
        let mut open = 0;
        let mut feeds = Vec::new();
        for (part, &start) in self.parts.iter().zip(&starts) {
            let mut of_part = Vec::with_capacity(part.netlist.input_width());
            for port in part.netlist.inputs() {
                let before = open;
                for _ in 0..port.width {
                    of_part.push(
                        *of_class[shared.find_mut(start + of_part.len())].get_or_insert_with(
                            || {
                                open += 1;
                                Feed::Open(open - 1)
                            },
                        ),
                    );
                }
                let name = format!("{}.{}", part.name, port.name);

                ports.extend((open > before).then(|| Port::new(name, open - before)));
            }
            feeds.push(of_part);
        }
        Ok((ports, feeds))
    }

    /// The outputs that are unread or kept, with their wires.
    fn outputs(&self, wires: &[usize]) -> (Vec<Port>, Vec<usize>) {
        let mut is_shown: Vec<Vec<bool>> = self
            .parts
            .iter()
            .map(|part| vec![true; part.netlist.output_wires().len()])
            .collect();
        let read = self
            .connections
            .iter()
            .map(|[first, _]| first)
            .filter(|end| end.is_output);
        for (end, is_kept) in read
            .map(|end| (end, false))
            .chain(self.kept.iter().map(|end| (end, true)))
        {
            is_shown[end.part][end.elements.clone()].fill(is_kept);
        }

        let mut ports = Vec::new();
        let mut shown = Vec::new();
        for ((part, is_shown), start) in self.parts.iter().zip(is_shown).zip(wires) {
            let mut elements = part.netlist.output_wires().iter().zip(is_shown);
            for port in part.netlist.outputs() {
                let before = shown.len();
                shown.extend(
                    elements
                        .by_ref()
                        .take(port.width)
                        .filter(|&(_, is_shown)| is_shown)
                        .map(|(wire, _)| start + wire.index()),
                );
                ports.extend((shown.len() > before).then(|| {
                    Port::new(format!("{}.{}", part.name, port.name), shown.len() - before)
                }));
            }
        }
        (ports, shown)
    }

    fn metadata(&self, inputs: &[Port], feeds: &[Vec<Feed>]) -> Metadata {
        let mut key_ports = KeyPorts::new(inputs);
        for (part, feeds) in self.parts.iter().zip(feeds) {
            key_ports.add(
                part.netlist,
                &feeds.iter().map(Feed::open_element).collect::<Vec<_>>(),
            );
        }
        let mut metadata = Metadata::default();
        metadata.key_ports = key_ports
            .finish()
            .filter_map(|(port, key)| Some((port.name.clone(), key?)))
            .collect();

        for Part { name, netlist, .. } in &self.parts {
            let about = netlist.metadata();
            let own = netlist
                .statement()
                .map(|statement| PartClaim::new(name, statement.to_string(), about.log2_failure));
            let inner = about.parts.iter().map(|part| {
                PartClaim::new(
                    format!("{name}.{}", part.name),
                    &part.statement,
                    part.log2_failure,
                )
            });
            metadata.parts.extend(own.into_iter().chain(inner));
            metadata.holds_secret |= about.holds_secret;
        }
        metadata
    }

    fn blame(&self, Cycle(connections): &Cycle) -> Error {
        let shown = |&connection: &usize| {
            let [output, input] = &self.connections[connection];
            format!("`{}` drives `{}`", output.text, input.text)
        };
        let cause = format!(
            "the connections form a cycle: {}",
            connections
                .iter()
                .take(8)
                .map(shown)
                .collect::<Vec<_>>()
                .join(", and ")
        );
        bad_parameter(
            cause,
            "a circuit has no memory, so add the part again under another name for each round",
        )
    }
}
