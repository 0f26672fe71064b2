//! A protocol: netlists, and a manifest of who runs which and who sends what to whom.

mod folder;
mod gates_digest;
mod manifest;
mod message;
mod part;
mod record;
mod routes;
mod share;

use std::collections::BTreeMap;

#[doc(hidden)]
pub use gates_digest::gates_digest;
pub use manifest::{Feed, Layout, Manifest, Reference, Role, Source, Step};
#[doc(hidden)]
pub use message::{Address, Message, Origins};
pub use part::Part;
#[doc(hidden)]
pub use record::{Owner, Record};
#[doc(hidden)]
pub use routes::{Place, Route};
pub use share::ShareFile;
#[doc(hidden)]
pub use share::ShareWriter;

use crate::{Netlist, Result};

/// A manifest and its netlists, checked to fit each other.
///
/// ```
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let ole = Protocol::load(folder.as_ref())?;
/// assert_eq!(ole.manifest().steps[2].name, "serve");
/// assert_eq!(ole.parties_of(2), 3);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Protocol {
    manifest: Manifest,
    netlists: BTreeMap<String, Netlist>,
    routes: routes::Routes,
}

impl Protocol {
    /// Joins a manifest to the netlists that its steps name, and numbers the rounds.
    ///
    /// # Errors
    /// Names the first step whose netlist is missing, or whose sources do not fit its ports.
    pub fn new(mut manifest: Manifest, netlists: BTreeMap<String, Netlist>) -> Result<Self> {
        let routes = routes::resolve(&manifest, &netlists, None)?;
        manifest
            .steps
            .iter_mut()
            .zip(&routes.rounds)
            .for_each(|(step, &round)| step.round = round);
        Ok(Self {
            manifest,
            netlists,
            routes,
        })
    }

    /// The manifest.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The netlists by their file names.
    pub fn netlists(&self) -> &BTreeMap<String, Netlist> {
        &self.netlists
    }

    /// The netlist of step `index`.
    ///
    /// # Panics
    /// If there is no such step.
    pub fn netlist_of(&self, index: usize) -> &Netlist {
        &self.netlists[&self.manifest.steps[index].netlist]
    }

    /// How many parties run step `index`.
    ///
    /// # Panics
    /// If there is no such step.
    pub fn parties_of(&self, index: usize) -> usize {
        self.routes.parties[index]
    }

    /// For each input port of step `index`, where its value comes from.
    #[doc(hidden)]
    pub fn routes_of(&self, index: usize) -> &[Route] {
        &self.routes.inputs[index]
    }

    /// For each output of the protocol, where its receivers hold it.
    #[doc(hidden)]
    pub fn output_places(&self) -> &[Vec<Place>] {
        &self.routes.outputs
    }
}
