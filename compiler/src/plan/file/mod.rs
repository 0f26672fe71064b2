//! Plans in files and inside netlists. Whatever is read is certified again.

mod first_release;
mod keys;
mod open;
mod rejection;

use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
};

use lincirc_formats::{Envelope, Error, Netlist, Outline, Result};
use lincirc_runtime::Seed;
use serde_json::Value;

pub(crate) use open::{open_carried, open_json};
pub(crate) use rejection::{Rejection, is_covered_by, shown};

use super::{BuildOptions, KeySource, PLAN_FORMAT, Plan, document::KeyMode};

/// A plan with its seed: all that decides a function. docs/plans.md describes the file.
///
/// ```
/// use lincirc_compiler::{BuildOptions, PlanFile, Request};
///
/// let plan = Request::luof(300, 300, 1).plan()?;
/// let options = BuildOptions::default().seed(7);
/// let mut file = Vec::new();
/// PlanFile::new(&plan, &options).write(&mut file)?;
///
/// let stored = PlanFile::read(&file[..])?;
/// assert_eq!(stored.plan().build(&stored.options())?, plan.build(&options)?);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone)]
pub struct PlanFile {
    pub(crate) plan: Plan,
    seed: Seed,
    key: KeyMode,
}

impl PlanFile {
    /// Of the options it keeps the seed, and whether the key comes from that. It never holds a secret key.
    pub fn new(plan: &Plan, options: &BuildOptions) -> Self {
        Self {
            plan: plan.clone(),
            seed: options.seed,
            key: options.key_mode(),
        }
    }

    /// The plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The options that build the function which was stored.
    pub fn options(&self) -> BuildOptions {
        let key = match self.key {
            KeyMode::Input => KeySource::Input,
            KeyMode::Seeded => KeySource::Seeded,
        };
        BuildOptions::default().seed(self.seed).key(key)
    }

    /// Writes the file.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        Envelope::write(&self.plan.document(self.seed, self.key).sealed(), sink)
    }

    /// Reads a plan, and computes its certificate again.
    ///
    /// # Errors
    /// If it is cut, edited, of a newer release or past a limit, or its certificate does not hold.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::from_json(&PLAN_FORMAT.read(source)?)
    }

    /// As [`read`](Self::read), from the file at `path`.
    pub fn load(path: &Path) -> Result<Self> {
        File::open(path)
            .map_err(Error::from)
            .and_then(Self::read)
            .map_err(|error| error.in_file(path))
    }

    /// The plan that a netlist was built from. That of a netlist of the first release is worked out from its summary.
    ///
    /// It does not look at the gates, as [`Certificate::of_netlist`](crate::Certificate::of_netlist) does.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if the netlist was not built from a plan.
    pub fn of_netlist(netlist: &Netlist) -> Result<Self> {
        Self::of_outline(&netlist.into())
    }

    /// Whether some JSON says that it is a plan.
    #[doc(hidden)]
    pub fn is_plan(json: &Value) -> bool {
        PLAN_FORMAT.holds(json)
    }

    #[doc(hidden)]
    pub fn from_json(json: &Value) -> Result<Self> {
        Ok(open_json(json, None)?)
    }

    #[doc(hidden)]
    pub fn of_outline(outline: &Outline) -> Result<Self> {
        Ok(open_carried(outline, None)?)
    }
}
