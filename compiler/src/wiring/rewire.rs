//! Renames, reorders, splits, joins, drops and reverses ports.

use std::collections::HashSet;

use lincirc_formats::{Claim, Element, Error, Gate, Metadata, Netlist, Port, Result, Wire};

use super::keys::KeyPorts;
use crate::{
    ir::{Live, Tape},
    request::bad_parameter,
};

const BYTE: usize = 8;

/// Changes to a netlist's ports, each on the result of those before it.
///
/// Where an input and an output have one name, `input:NAME` and `output:NAME` tell them apart.
/// A claim survives only if the changes keep it true.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request, wiring::Rewiring};
///
/// let hash = Request::hash(16, 16, 2).plan()?.build(&BuildOptions::default())?;
/// let mut rewiring = Rewiring::new(&hash);
/// rewiring.reverse_bytes("x")?;
/// rewiring.split("y", &[("tag", 12), ("rest", 4)])?;
/// rewiring.drop("rest")?;
/// let shorter = rewiring.build()?;
/// assert_eq!(shorter.output_wires().len(), 12);
/// assert_eq!(shorter.metadata().claim, hash.metadata().claim);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Rewiring<'a> {
    netlist: &'a Netlist,
    /// The inputs, and the outputs.
    sides: [Vec<Bundle>; 2],
}

/// A port, as the numbers of the original's input or output elements.
#[derive(Clone, PartialEq)]
struct Bundle {
    name: String,
    elements: Vec<usize>,
}

const INPUTS: usize = 0;
const OUTPUTS: usize = 1;

fn bundles(ports: &[Port]) -> Vec<Bundle> {
    let bundle = |(port, start): (&Port, usize)| Bundle {
        name: port.name.clone(),
        elements: (start..start + port.width).collect(),
    };
    ports.iter().zip(Port::starts(ports)).map(bundle).collect()
}

fn ports(bundles: &[Bundle]) -> Vec<Port> {
    bundles
        .iter()
        .map(|bundle| Port::new(&bundle.name, bundle.elements.len()))
        .collect()
}

fn elements(bundles: &[Bundle]) -> impl Iterator<Item = usize> {
    bundles.iter().flat_map(|bundle| &bundle.elements).copied()
}

impl<'a> Rewiring<'a> {
    /// With no change yet.
    pub fn new(netlist: &'a Netlist) -> Self {
        Self {
            netlist,
            sides: [netlist.inputs(), netlist.outputs()].map(bundles),
        }
    }

    /// Its side, and its place there.
    fn find(&self, name: &str) -> Result<(usize, usize)> {
        let on_side = |side: usize, name: &str| {
            Some((
                side,
                self.sides[side]
                    .iter()
                    .position(|bundle| bundle.name == name)?,
            ))
        };
        match (on_side(INPUTS, name), on_side(OUTPUTS, name)) {
            (Some(_), Some(_)) => Err(bad_parameter(
                format!("`{name}` is both an input and an output"),
                format!("write input:{name} or output:{name}"),
            )),
            (Some(found), None) | (None, Some(found)) => Ok(found),
            (None, None) => {
                let with_prefix = |(prefix, side)| on_side(side, name.strip_prefix(prefix)?);
                let found = [("input:", INPUTS), ("output:", OUTPUTS)]
                    .into_iter()
                    .find_map(with_prefix);
                found.ok_or_else(|| self.unknown(name))
            }
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let names: Vec<&str> = self
            .sides
            .iter()
            .flatten()
            .take(12)
            .map(|bundle| bundle.name.as_str())
            .collect();
        bad_parameter(
            format!("there is no port `{name}`"),
            format!("by now the ports are {}", names.join(", ")),
        )
    }

    fn bundle(&mut self, name: &str) -> Result<&mut Bundle> {
        let (side, place) = self.find(name)?;
        Ok(&mut self.sides[side][place])
    }

    /// The places of several ports, none of which is named twice.
    fn find_all(&self, names: &[&str]) -> Result<Vec<(usize, usize)>> {
        let found: Vec<_> = names
            .iter()
            .map(|name| self.find(name))
            .collect::<Result<_>>()?;
        if found.iter().collect::<HashSet<_>>().len() < found.len() {
            return Err(bad_parameter("a port is named twice", "name each once"));
        }
        Ok(found)
    }

    /// Gives a port another name.
    pub fn rename(&mut self, port: &str, name: &str) -> Result<()> {
        self.bundle(port)?.name = name.into();
        Ok(())
    }

    /// Moves these ports to the front of the inputs or of the outputs, in this order.
    pub fn order(&mut self, ports: &[&str]) -> Result<()> {
        let found = self.find_all(ports)?;
        for (side, bundles) in self.sides.iter_mut().enumerate() {
            let rank = |place: usize| {
                found
                    .iter()
                    .position(|&port| port == (side, place))
                    .unwrap_or(found.len())
            };
            let mut ranked: Vec<_> = bundles.drain(..).enumerate().collect();
            ranked.sort_by_cached_key(|&(place, _)| rank(place));
            bundles.extend(ranked.into_iter().map(|(_, bundle)| bundle));
        }
        Ok(())
    }

    /// Cuts a port into ports of these names and widths, the lowest elements first.
    pub fn split(&mut self, port: &str, pieces: &[(&str, usize)]) -> Result<()> {
        let (side, place) = self.find(port)?;
        let whole = self.sides[side][place].elements.clone();
        let total = pieces
            .iter()
            .fold(0, |total: usize, piece| total.saturating_add(piece.1));
        if total != whole.len() {
            let cause = format!(
                "`{port}` has {} elements, and the pieces have {total}",
                whole.len()
            );
            return Err(bad_parameter(cause, "make the widths add up"));
        }
        let mut rest = whole.into_iter();
        let piece = |&(name, width): &(&str, usize)| Bundle {
            name: name.into(),
            elements: rest.by_ref().take(width).collect(),
        };
        self.sides[side].splice(place..=place, pieces.iter().map(piece));
        Ok(())
    }

    /// Joins some inputs, or some outputs, into one port in the place of the first. That one has the lowest elements.
    pub fn join(&mut self, name: &str, ports: &[&str]) -> Result<()> {
        let found = self.find_all(ports)?;
        let Some(&(side, first)) = found
            .first()
            .filter(|first| found.iter().all(|port| port.0 == first.0))
        else {
            return Err(bad_parameter(
                format!("`{name}` would join no ports, or inputs with outputs"),
                "name some inputs, or some outputs",
            ));
        };
        let bundles = &mut self.sides[side];
        let elements = found
            .iter()
            .flat_map(|&(_, place)| &bundles[place].elements)
            .copied()
            .collect();
        bundles[first] = Bundle {
            name: name.into(),
            elements,
        };
        let gone: HashSet<usize> = found[1..].iter().map(|&(_, place)| place).collect();
        let kept = bundles
            .drain(..)
            .enumerate()
            .filter(|(place, _)| !gone.contains(place));
        *bundles = kept.map(|(_, bundle)| bundle).collect();
        Ok(())
    }

    /// Removes an output with the gates that only it needs, or an input that no output needs by the end.
    pub fn drop(&mut self, port: &str) -> Result<()> {
        let (side, place) = self.find(port)?;
        self.sides[side].remove(place);
        Ok(())
    }

    /// Reverses the order of a port's elements.
    pub fn reverse_bits(&mut self, port: &str) -> Result<()> {
        self.bundle(port)?.elements.reverse();
        Ok(())
    }

    /// Reverses the order of a Boolean port's bytes, and keeps that of the bits in each.
    pub fn reverse_bytes(&mut self, port: &str) -> Result<()> {
        let is_boolean = self.netlist.field().is_boolean();
        let elements = &mut self.bundle(port)?.elements;
        if !is_boolean || !elements.len().is_multiple_of(BYTE) {
            return Err(bad_parameter(
                format!("`{port}` is not made of whole bytes"),
                "split it first, or reverse its elements",
            ));
        }
        *elements = elements.rchunks(BYTE).flatten().copied().collect();
        Ok(())
    }

    /// The netlist with the new ports.
    ///
    /// # Errors
    /// If two inputs or two outputs have one name, or an output needs an input that was dropped.
    pub fn build(&self) -> Result<Netlist> {
        let old = self.netlist;
        let places = self.input_places();
        let mut tape = Tape::new(old.field(), ports(&self.sides[INPUTS]), old.gates().len());
        // Each dropped input becomes a constant gate of its own, which must turn out dead.
        let mut stand_in = || tape.push(Gate::Const(Element::ZERO));
        let mut copies: Vec<Wire> = places
            .iter()
            .map(|place| place.map_or_else(&mut stand_in, Wire::new))
            .collect();
        for (_, gate) in old.gates() {
            copies.push(tape.push(gate.map(|operand| copies[operand.index()])));
        }
        let outputs = elements(&self.sides[OUTPUTS])
            .map(|element| copies[old.output_wires()[element].index()]);
        let tape = tape.with_outputs(ports(&self.sides[OUTPUTS]), outputs.collect());

        let live = Live::of(&tape);
        let is_needed = |&element: &usize| places[element].is_none() && live.has(copies[element]);
        let is_missed = |bundle: &Bundle| bundle.elements.iter().any(is_needed);
        if let Some(Bundle { name, .. }) = bundles(old.inputs()).into_iter().find(is_missed) {
            let cause = format!("the outputs depend on what was dropped of the input `{name}`");
            return Err(
                bad_parameter(cause, "fix it to a value in place of dropping it")
                    .concerning("bind"),
            );
        }

        let mut new = tape.into_netlist()?;
        *new.metadata_mut() = self.metadata(&places);
        Ok(new)
    }

    /// The new number of each of the original's input elements, unless it was dropped.
    fn input_places(&self) -> Vec<Option<usize>> {
        let mut places = vec![None; self.netlist.input_width()];
        for (new, element) in elements(&self.sides[INPUTS]).enumerate() {
            places[element] = Some(new);
        }
        places
    }

    fn metadata(&self, places: &[Option<usize>]) -> Metadata {
        let old = self.netlist.metadata();
        let [old_inputs, old_outputs] =
            [self.netlist.inputs(), self.netlist.outputs()].map(bundles);
        let mut metadata = old.clone();
        if !self.keeps_claim(&old_inputs) {
            metadata.drop_claim();
        }
        // A plan builds its own ports, in whatever order they stand.
        let has_same_ports = |side: usize, old: &[Bundle]| {
            old.len() == self.sides[side].len()
                && old.iter().all(|bundle| self.sides[side].contains(bundle))
        };
        if old.origin.is_some()
            && !(has_same_ports(INPUTS, &old_inputs) && has_same_ports(OUTPUTS, &old_outputs))
        {
            metadata.origin = None;
        }
        if !self.keeps_elements_whole() {
            metadata.lowered_from = None;
        }

        let inputs = ports(&self.sides[INPUTS]);
        let mut key_ports = KeyPorts::new(&inputs);
        key_ports.add(self.netlist, places);
        metadata.key_ports.clear();
        for (port, key) in key_ports.finish() {
            if port.is_named_key() {
                metadata.key_family = key.as_ref().and_then(|key| key.family.clone());
            }
            if let Some(key) = key.filter(|key| metadata.key_port(&port.name).as_ref() != Some(key))
            {
                metadata.key_ports.insert(port.name.clone(), key);
            }
        }
        metadata
    }

    /// Whether, in a lowered netlist, each port is still the wires of whole elements.
    fn keeps_elements_whole(&self) -> bool {
        let wires = self
            .netlist
            .metadata()
            .wires_per_element(self.netlist.field());
        let is_element = |chunk: &[usize]| {
            chunk[0].is_multiple_of(wires) && chunk.iter().copied().eq(chunk[0]..chunk[0] + wires)
        };
        self.sides
            .iter()
            .flatten()
            .all(|bundle| bundle.elements.chunks(wires).all(is_element))
    }

    /// A hash and an LUOF allow a permutation of the input and of the key, and any choice of outputs.
    /// A code allows none of these, since its dual reads the same key.
    fn keeps_claim(&self, old_inputs: &[Bundle]) -> bool {
        let inputs = &self.sides[INPUTS];
        let Some((old, new)) = Port::roles(self.netlist.inputs()).zip(Port::roles(&ports(inputs)))
        else {
            return false;
        };
        let is_permuted = |old: usize, new: usize| {
            let mut sorted = inputs[new].elements.clone();
            sorted.sort_unstable();
            sorted == old_inputs[old].elements
        };
        let is_universal = matches!(
            self.netlist.metadata().claim,
            Some(Claim::Hash { .. } | Claim::Luof { .. })
        );
        let keeps_input = |old: usize, new: usize| {
            if is_universal {
                is_permuted(old, new)
            } else {
                inputs[new].elements == old_inputs[old].elements
            }
        };
        let keeps_key = match (old.key, new.key) {
            (Some(old), Some(new)) => keeps_input(old, new),
            (old, new) => old == new,
        };
        let mut outputs = elements(&self.sides[OUTPUTS]);
        let keeps_outputs = if is_universal {
            outputs.next().is_some()
        } else {
            outputs.eq(0..self.netlist.output_wires().len())
        };
        keeps_key && keeps_input(old.x, new.x) && keeps_outputs && self.keeps_elements_whole()
    }
}
