//! A Bristol file, and its union with the sidecar.

use super::{
    gates::Reader,
    header::{Header, total_width},
};
use crate::{
    Error, ErrorKind, Field, Loaded, Netlist, Note, Port, ReadOptions, Result, Wire,
    codec::{
        information::{self, Information},
        labels::Labels,
        sidecar::{Description, PortEntry, Stored},
    },
    text::Lines,
};

/// `1 1 0 1 EQ` and its line ending.
const SHORTEST_LINE: u64 = 11;
/// The size that is assumed of a stream, until more of it has come.
const STREAM_BYTES: u64 = 1 << 24;

fn sidecar_of_another() -> Error {
    ErrorKind::Mismatch.error(
        "the sidecar beside this file belongs to another netlist, or one of the two was edited",
        "export both again, or move the .json file away to read the bare circuit",
    )
}

fn information_of_another(why: &str) -> Error {
    ErrorKind::Mismatch.error(
        format!("the circuit information beside this file does not fit it: {why}"),
        "check that the two belong together, or move the .json file away to read the bare circuit",
    )
}

/// The ports of a file, and their wires where these are not the lowest and the highest.
struct Wiring {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    input_labels: Option<Vec<u64>>,
    output_labels: Option<Vec<u64>>,
}

impl Wiring {
    fn by_rule(inputs: Vec<Port>, outputs: Vec<Port>) -> Self {
        Self {
            inputs,
            outputs,
            input_labels: None,
            output_labels: None,
        }
    }

    fn described(description: &Description, header: &Header) -> Result<Self> {
        let ports = |entries: &[PortEntry], values: &[Port]| {
            let ports: Vec<Port> = entries.iter().map(|entry| entry.port.clone()).collect();
            if total_width(&ports) == total_width(values) {
                Ok(ports)
            } else {
                Err(sidecar_of_another())
            }
        };
        Ok(Self::by_rule(
            ports(&description.inputs, &header.inputs)?,
            ports(&description.outputs, &header.outputs)?,
        ))
    }

    fn informed(information: &Information, header: &Header) -> Result<Self> {
        let misfit = || information_of_another("its ports are not as wide as those of the header");
        let first_output = header.wires - total_width(&header.outputs);
        let inputs =
            information::ports(&information.inputs, &header.inputs, 0).ok_or_else(misfit)?;
        let outputs = information::ports(&information.outputs, &header.outputs, first_output)
            .ok_or_else(misfit)?;
        let labels = |entries, ports: &[Port], first: u64| {
            let is_by_rule =
                information::wires(entries, ports).eq(first..first + total_width(ports));
            (!is_by_rule).then(|| information::wires(entries, ports).collect())
        };
        Ok(Self {
            input_labels: labels(&information.inputs, &inputs, 0),
            output_labels: labels(&information.outputs, &outputs, first_output),
            inputs,
            outputs,
        })
    }
}

pub(crate) fn read(
    lines: &mut Lines<'_>,
    counts: [u64; 2],
    size: Option<u64>,
    sidecar: Stored,
    options: &ReadOptions,
) -> Result<Loaded> {
    let mut header = Header::read(lines, counts).map_err(|error| lines.or_cut(error))?;
    let mut notes = Vec::new();
    let (description, information) = match sidecar {
        Stored::Nothing => (None, None),
        Stored::Own {
            description,
            information,
        } => (Some(description), information),
        Stored::Foreign(information) => (None, Some(information)),
        Stored::Unknown(path) => {
            notes.push(Note::PassedOver(path));
            (None, None)
        }
    };
    let wiring = match (&description, &information) {
        (Some(description), _) => Wiring::described(description, &header),
        (None, Some(information)) => Wiring::informed(information, &header),
        (None, None) => Ok(Wiring::by_rule(
            std::mem::take(&mut header.inputs),
            std::mem::take(&mut header.outputs),
        )),
    };
    let wiring = wiring.map_err(|error| lines.or_cut(error))?;

    let field = description
        .as_ref()
        .map(|description| &description.field)
        .or(options.field.as_ref());
    let mut reader = start(
        field,
        wiring.inputs,
        wiring.input_labels,
        &header,
        size.unwrap_or(STREAM_BYTES),
    )?;
    if let Some(information) = &information {
        reader.define_constants(&information.constants)?;
    }
    read_gates(&mut reader, lines, &mut header)?;
    let output_width = total_width(&wiring.outputs);
    let output_wires = match wiring.output_labels {
        Some(labels) => driven(&reader, labels.into_iter()),
        None => driven(&reader, header.wires - output_width..header.wires),
    };
    let mut netlist = reader.netlist;
    netlist.set_outputs(
        wiring.outputs,
        output_wires.map_err(|error| header.suspect(error))?,
    )?;

    if let Some(description) = description {
        if description.fingerprint
            != Some(
                reader
                    .fingerprint
                    .finish(netlist.input_width(), output_width as usize),
            )
        {
            return Err(sidecar_of_another());
        }
        *netlist.metadata_mut() = description.metadata;
    } else if netlist.field().degree() > 1 {
        notes.push(Note::NotIntegers(netlist.field().clone()));
    }
    if reader.or_gates > 0 {
        notes.push(Note::OrGates(reader.or_gates));
    }
    Ok(Loaded { netlist, notes })
}

/// A reader with its inputs in place, and room for as much as `size` bytes can hold.
fn start(
    field: Option<&Field>,
    inputs: Vec<Port>,
    input_labels: Option<Vec<u64>>,
    header: &Header,
    size: u64,
) -> Result<Reader> {
    let mut netlist = Netlist::new(field.cloned().unwrap_or_default(), inputs)?;
    // One more, for the constant that INV adds.
    netlist.reserve(header.gates.min(size / SHORTEST_LINE) as usize + 1)?;
    let width = netlist.input_width() as u64;
    let lowest_inputs = if input_labels.is_some() { 0 } else { width };
    let labels = Labels::new(lowest_inputs, header.wires.min(width + size / 2) as usize)?;
    let mut reader = Reader::new(netlist, labels, header.wires, field.is_some());
    for (index, label) in input_labels.into_iter().flatten().enumerate() {
        if reader.labels.get(label).is_some() {
            return Err(information_of_another(&format!(
                "two inputs share wire {label}"
            )));
        }
        reader.drive(label, Wire::new(index))?;
    }
    Ok(reader)
}

fn read_gates(reader: &mut Reader, lines: &mut Lines<'_>, header: &mut Header) -> Result<()> {
    let promised = header.gates;
    if let Err(fault) = reader.read_gates(lines, header.first_gate.take()) {
        let may_be_cut = lines.stops_in_line() && (fault.is_unfinished || reader.lines < promised);
        return Err(if may_be_cut {
            lines.or_cut(fault.error)
        } else {
            header.suspect(fault.error)
        });
    }
    let cause = match reader.lines {
        held if held == promised => return Ok(()),
        // With no gate in it the file may be one of secret values, so its first line is not quoted.
        0 => "the file is cut short before its first gate".into(),
        held if held < promised => {
            format!("the file is cut short after {held} of its {promised} gates")
        }
        held => format!("the header promises {promised} gates, and the file holds {held}"),
    };
    Err(Error::malformed(cause)
        .with_remedy("copy it again, or correct the first line")
        .on_line(lines.number()))
}

fn driven(reader: &Reader, labels: impl Iterator<Item = u64>) -> Result<Vec<Wire>> {
    let wire = |label| {
        reader.labels.get(label).ok_or_else(|| {
            let which = if reader.lines > 0 {
                format!("the output wire {label}")
            } else {
                "the outputs".into()
            };
            Error::malformed(format!("no gate drives {which}")).with_remedy(
                "the outputs are the highest wires; check the wire count in the first line",
            )
        })
    };
    labels.map(wire).collect()
}
