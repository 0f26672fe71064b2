//! `FILE.json`: what an exported format cannot say about its own ports, field and claim.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::{
    Format,
    information::{Information, Lists, WireMaps},
    names::Names,
};
use crate::{
    Error, ErrorKind, Field, KeyPort, Metadata, Netlist, Outline, Port, Result, Statement,
    text::read_json,
};

const FORMAT: &str = "lincirc-sidecar";
const VERSION: u64 = 1;

/// A sidecar to be written.
pub(super) struct Sidecar {
    pub(super) description: Description,
    pub(super) wire_maps: Option<WireMaps>,
    pub(super) lists: Option<Lists>,
}

/// What was found where a sidecar may be.
pub(super) enum Stored {
    Nothing,
    Own {
        description: Box<Description>,
        information: Option<Information>,
    },
    Foreign(Information),
    /// JSON of some other kind, at this path.
    Unknown(PathBuf),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Description {
    format: String,
    version: u64,
    netlist_format: String,
    /// Of the gates as numbers, so that it outlives a change of line endings or spacing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) fingerprint: Option<String>,
    pub(super) field: Field,
    bit_order: String,
    pub(super) inputs: Vec<PortEntry>,
    pub(super) outputs: Vec<PortEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    statement: Option<String>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    condition: Option<String>,
    /// The claim with its field. It is read back as that of `metadata`.
    #[serde(
        rename = "claim",
        skip_deserializing,
        skip_serializing_if = "Option::is_none"
    )]
    stated_claim: Option<serde_json::Value>,
    #[serde(flatten)]
    pub(super) metadata: Metadata,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PortEntry {
    #[serde(flatten)]
    pub(super) port: Port,
    /// The first wire, and the one after the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    wires: Option<[u64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier: Option<String>,
    /// In SIEVE, whether its elements are read from the public or the private stream.
    #[serde(skip_serializing_if = "Option::is_none")]
    stream: Option<String>,
}

impl Description {
    fn from_json(json: &serde_json::Value) -> Result<Self> {
        if json["version"] != VERSION {
            let cause = format!("the sidecar is not of version {VERSION}");
            return Err(ErrorKind::Unsupported.error(cause, "a newer lincirc may read it"));
        }
        Self::deserialize(json).map_err(damaged)
    }

    fn new(netlist: &Netlist, format: Format) -> Self {
        let entries = |ports: &[Port]| {
            ports
                .iter()
                .map(|port| PortEntry {
                    port: port.clone(),
                    wires: None,
                    identifier: None,
                    stream: None,
                })
                .collect()
        };
        let statement = netlist.statement();
        Self {
            format: FORMAT.into(),
            version: VERSION,
            netlist_format: format.to_string(),
            fingerprint: None,
            field: netlist.field().clone(),
            bit_order: "lsb_first".into(),
            inputs: entries(netlist.inputs()),
            outputs: entries(netlist.outputs()),
            statement: statement.as_ref().map(ToString::to_string),
            condition: statement.as_ref().and_then(Statement::condition),
            stated_claim: statement.as_ref().map(Statement::claim_json),
            metadata: Metadata {
                claim: None,
                ..netlist.metadata().clone()
            },
        }
    }
}

impl Sidecar {
    /// For a format that knows ports by identifiers.
    pub(super) fn with_names(netlist: &Netlist, format: Format, names: Names) -> Self {
        let mut description = Description::new(netlist, format);
        let entries = description
            .inputs
            .iter_mut()
            .chain(&mut description.outputs);
        entries
            .zip(names.inputs.into_iter().chain(names.outputs))
            .for_each(|(entry, name)| entry.identifier = Some(name));
        Self {
            description,
            wire_maps: None,
            lists: None,
        }
    }

    /// For SIEVE, where the outputs and the inputs at the places `public` are on the public stream.
    pub(super) fn with_streams(mut self, public: &[usize]) -> Self {
        let Description {
            inputs, outputs, ..
        } = &mut self.description;
        let is_public = (0..inputs.len())
            .map(|port| public.contains(&port))
            .chain(std::iter::repeat(true));
        for (entry, is_public) in inputs.iter_mut().chain(outputs).zip(is_public) {
            entry.stream = Some(if is_public { "public" } else { "private" }.into());
        }
        self
    }

    /// For a Bristol file, whose inputs are the lowest wires and whose outputs begin at `first_output`.
    pub(super) fn with_wires(
        netlist: &Netlist,
        format: Format,
        first_output: u64,
        fingerprint: String,
    ) -> Self {
        let mut description = Description::new(netlist, format);
        description.fingerprint = Some(fingerprint);
        for (entries, mut next) in [
            (&mut description.inputs, 0),
            (&mut description.outputs, first_output),
        ] {
            for entry in entries {
                entry.wires = Some([next, next + entry.port.width as u64]);
                next += entry.port.width as u64;
            }
        }
        Self {
            description,
            wire_maps: None,
            lists: None,
        }
    }

    /// For a Bristol file, with the same wires once more as lists.
    pub(super) fn listing_if(self, is_wanted: bool) -> Self {
        let Description {
            inputs, outputs, ..
        } = &self.description;
        let placed = |entries: &[PortEntry]| {
            entries
                .iter()
                .filter_map(|entry| Some((entry.port.clone(), entry.wires?[0])))
                .collect()
        };
        let lists = is_wanted.then(|| match &self.wire_maps {
            Some(maps) => Lists::of_maps(maps),
            None => Lists::of_bits(placed(inputs), placed(outputs)),
        });
        Self { lists, ..self }
    }

    pub(super) fn path_beside(netlist: &Path) -> PathBuf {
        let mut path = netlist.as_os_str().to_owned();
        path.push(".json");
        path.into()
    }

    pub(super) fn write(&self, sink: &mut dyn Write) -> Result<()> {
        #[derive(Serialize)]
        struct Both<'a> {
            #[serde(flatten)]
            description: &'a Description,
            #[serde(flatten)]
            wire_maps: &'a Option<WireMaps>,
            #[serde(skip_serializing_if = "Option::is_none")]
            info: &'a Option<Lists>,
        }
        let mut sink = BufWriter::new(sink);
        let both = Both {
            description: &self.description,
            wire_maps: &self.wire_maps,
            info: &self.lists,
        };
        serde_json::to_writer_pretty(&mut sink, &both).map_err(io::Error::from)?;
        writeln!(sink)?;
        Ok(sink.flush()?)
    }
}

impl Stored {
    /// For a format with no fingerprint. Its sidecar may be of another file, and so may add only a precaution.
    pub(super) fn add_precautions(&self, netlist: &mut Netlist) {
        let Self::Own { description, .. } = self else {
            return;
        };
        let metadata = netlist.metadata_mut();
        metadata.holds_secret |= description.metadata.holds_secret;
        for entry in &description.inputs {
            let stated = description.metadata.key_port(&entry.port.name);
            if let Some((identifier, stated)) = entry.identifier.clone().zip(stated) {
                let is_scrambled = stated.is_scrambled
                    || stated.lowered_from.is_some_and(|field| !field.is_binary());
                metadata.key_ports.insert(
                    identifier,
                    KeyPort {
                        is_scrambled,
                        ..KeyPort::default()
                    },
                );
            }
        }
    }

    pub(super) fn load(path: &Path) -> Result<Self> {
        Self::read(path).map_err(|error| match error.remedy() {
            Some(_) => error.in_file(path),
            None => error
                .with_remedy("export the netlist again, or move this sidecar away")
                .in_file(path),
        })
    }

    fn read(path: &Path) -> Result<Self> {
        let json = read_json(File::open(path)?)?;
        if json["format"] != FORMAT {
            // Some tools keep the information inside a description of the whole circuit.
            let information = Information::from_json(json.get("info").unwrap_or(&json));
            return Ok(information.map_or_else(|| Self::Unknown(path.into()), Self::Foreign));
        }
        let description = Description::from_json(&json)?.into();
        let maps = json.get("constants").map(|_| WireMaps::deserialize(&json));
        Ok(Self::Own {
            description,
            information: maps.transpose().map_err(damaged)?.map(Information::from),
        })
    }
}

fn damaged(error: serde_json::Error) -> Error {
    Error::malformed(format!("the sidecar is damaged: {error}"))
        .with_remedy("export the netlist again, or move this sidecar away")
}

impl Outline {
    /// What a sidecar says of its netlist. `None` for other JSON.
    pub fn of_sidecar(json: &serde_json::Value) -> Result<Option<Self>> {
        if json["format"] != FORMAT {
            return Ok(None);
        }
        let description = Description::from_json(json)?;
        let ports = |entries: Vec<PortEntry>| entries.into_iter().map(|entry| entry.port).collect();
        Ok(Some(Self {
            field: description.field,
            inputs: ports(description.inputs),
            outputs: ports(description.outputs),
            metadata: description.metadata,
        }))
    }
}
