//! Which keys the input ports of a result take, from those of the ports that they were made of.

use lincirc_formats::{Field, KeyPort, Netlist, Port};

/// An input port of a part, as one port of the result sees it.
#[derive(Clone)]
struct Source {
    key: Option<KeyPort>,
    lowered_from: Option<Field>,
    /// Whether only some values of its wires stand for elements.
    has_unreduced_values: bool,
    /// All of it, in order, is all of the new port.
    is_whole: bool,
    /// The bits of each of its elements are together and in order, where an element of the new port begins.
    is_aligned: bool,
}

pub(super) struct KeyPorts<'a> {
    ports: &'a [Port],
    starts: Vec<usize>,
    /// For each port.
    sources: Vec<Vec<Source>>,
}

impl<'a> KeyPorts<'a> {
    pub(super) fn new(ports: &'a [Port]) -> Self {
        Self {
            ports,
            starts: Port::starts(ports).collect(),
            sources: vec![Vec::new(); ports.len()],
        }
    }

    /// `places` has the input element of the result, if any, that each one of `part` has become.
    pub(super) fn add(&mut self, part: &Netlist, places: &[Option<usize>]) {
        for (port, start) in part.inputs().iter().zip(Port::starts(part.inputs())) {
            let key = part.metadata().key_port(&port.name);
            let lowered_from = part.metadata().lowered_field_of(&port.name).cloned();
            let wires = lowered_from
                .as_ref()
                .map_or(1, |field| field.wires_over(part.field()));
            let has_unreduced_values =
                part.field().is_boolean() && lowered_from.iter().any(|field| !field.is_binary());
            let located: Vec<_> = places[start..][..port.width]
                .iter()
                .map(|place| place.map(|place| self.locate(place)))
                .collect();
            let is_run = |run: &[Option<(usize, usize)>]| {
                run[0].is_some_and(|(port, first)| {
                    first.is_multiple_of(wires)
                        && run
                            .iter()
                            .copied()
                            .eq((first..first + run.len()).map(|index| Some((port, index))))
                })
            };
            let is_aligned = located
                .chunks(wires)
                .all(|element| element.iter().all(Option::is_none) || is_run(element));

            let mut reached: Vec<usize> = located.iter().flatten().map(|&(port, _)| port).collect();
            reached.sort_unstable();
            reached.dedup();
            for new in reached {
                self.sources[new].push(Source {
                    key: key.clone(),
                    lowered_from: lowered_from.clone(),
                    has_unreduced_values,
                    is_whole: self.ports[new].width == port.width && is_run(&located),
                    is_aligned,
                });
            }
        }
    }

    /// The port of an input element, and its index there.
    fn locate(&self, element: usize) -> (usize, usize) {
        let port = self.starts.partition_point(|&start| start <= element) - 1;
        (port, element - self.starts[port])
    }

    /// For each port. One that has any element of a key is a key port, so that binding it marks a secret.
    pub(super) fn finish(self) -> impl Iterator<Item = (&'a Port, Option<KeyPort>)> {
        self.ports
            .iter()
            .zip(self.sources.into_iter().map(|sources| inherited(&sources)))
    }
}

fn inherited(sources: &[Source]) -> Option<KeyPort> {
    let keys = || {
        sources
            .iter()
            .filter_map(|source| Some((source, source.key.as_ref()?)))
    };
    keys().next()?;
    let field = &sources[0].lowered_from;
    let is_regular = sources
        .iter()
        .all(|source| source.is_aligned && source.lowered_from == *field);
    let has_odd_field = sources.iter().any(|source| source.has_unreduced_values);

    let mut key = KeyPort::default();
    // A key file means the same only on a port with the same elements in the same order.
    key.family = keys()
        .filter(|(source, _)| source.is_whole)
        .find_map(|(_, key)| key.family.clone());
    key.lowered_from = field.clone().filter(|_| is_regular);
    key.is_scrambled = (has_odd_field && !is_regular) || keys().any(|(_, key)| key.is_scrambled);
    Some(key)
}
