//! What one role needs of a protocol.

use std::collections::BTreeMap;

use super::{Manifest, Place, Protocol, Reference, Route, Source, routes};
use crate::{Netlist, Port, Result};

/// The manifest with the netlists of one role, checked to fit each other.
///
/// ```
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let sender = lincirc_formats::protocol::Part::load(folder.as_ref(), "sender")?;
/// assert_eq!(sender.inputs().len(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Part {
    manifest: Manifest,
    netlists: BTreeMap<String, Netlist>,
    role: String,
    routes: routes::Routes,
}

impl Protocol {
    /// The part of one role.
    ///
    /// # Errors
    /// If there is no such role.
    pub fn part(&self, role: &str) -> Result<Part> {
        self.manifest.check_party(role, 0)?;
        let steps = self.manifest.steps.iter().filter(|step| step.role == role);
        let mut netlists = BTreeMap::new();
        for name in steps.map(|step| &step.netlist) {
            netlists
                .entry(name.clone())
                .or_insert_with(|| self.netlists[name].clone());
        }
        Part::new(self.manifest.clone(), netlists, role)
    }
}

impl Part {
    pub(super) fn new(
        manifest: Manifest,
        netlists: BTreeMap<String, Netlist>,
        role: &str,
    ) -> Result<Self> {
        Ok(Self {
            routes: routes::resolve(&manifest, &netlists, Some(role))?,
            manifest,
            netlists,
            role: role.into(),
        })
    }

    /// The manifest of the whole protocol.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The name of the role.
    pub fn role(&self) -> &str {
        &self.role
    }

    /// The inputs of the protocol that the role brings.
    pub fn inputs(&self) -> Vec<Port> {
        let is_own = |port: &&Port| {
            let mut routes = self.routes.inputs.iter().flatten();
            routes.any(
                |route| matches!(&route.feed.source, Source::Input(name) if *name == port.name),
            )
        };
        self.manifest
            .inputs
            .iter()
            .filter(is_own)
            .cloned()
            .collect()
    }

    /// The outputs that the role learns, each with where it holds that.
    #[doc(hidden)]
    pub fn outputs(&self) -> impl Iterator<Item = (&Port, Place)> {
        let places = self.manifest.outputs.iter().zip(&self.routes.outputs);
        places.filter_map(|(port, places)| Some((port, *places.first()?)))
    }

    /// The role's netlists by their file names.
    #[doc(hidden)]
    pub fn netlists(&self) -> &BTreeMap<String, Netlist> {
        &self.netlists
    }

    /// How many parties run step `index`.
    #[doc(hidden)]
    pub fn parties_of(&self, index: usize) -> usize {
        self.routes.parties[index]
    }

    /// For each input port of step `index`, where its value comes from. A step of another role has none.
    #[doc(hidden)]
    pub fn routes_of(&self, index: usize) -> &[Route] {
        &self.routes.inputs[index]
    }

    /// Each port that the role sends, with the step that takes it.
    #[doc(hidden)]
    pub fn sent(&self) -> &[(Reference, Place, usize)] {
        &self.routes.sent
    }
}
