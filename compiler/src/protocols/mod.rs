//! The paper's applications, each as a [`Protocol`] of ordinary netlists.
//!
//! ```
//! use lincirc_compiler::protocols::{Ole, ProtocolOptions};
//! use lincirc_formats::{Field, Vector};
//! use lincirc_runtime::{Randomness, protocol::run};
//!
//! let field: Field = "2^61-1".parse()?;
//! let ole = Ole::new(21, &ProtocolOptions::default().field(&field))?;
//! let inputs = [6, 7, 8].map(|value: u64| Vector::new(&field, [value]).unwrap());
//! let outcome = run(&ole.protocol()?, &inputs, &mut Randomness::from_os()?, &[])?;
//! assert_eq!(outcome.outputs[0].get(0), 50.into());
//! # Ok::<(), lincirc_formats::Error>(())
//! ```

mod boolean_size;
mod bundles;
mod dealer;
mod description;
mod emvp;
mod interpolation;
mod massey;
mod mpc;
mod ole;
mod reed_solomon;
mod routes;
mod share_files;
mod sharing;
mod solver;
mod threshold;

use std::collections::BTreeMap;

use lincirc_formats::{
    Field, Netlist, Port, Result,
    protocol::{Manifest, Protocol, Reference, Role, Step},
};
use lincirc_runtime::Seed;

pub use boolean_size::BooleanSize;
pub use dealer::{Dealer, Recovered};
pub use emvp::{Emvp, Mask};
pub use mpc::mpc;
pub use ole::Ole;
pub use share_files::Secret;
#[doc(hidden)]
pub use share_files::SecretStream;
pub use sharing::Sharing;
pub use threshold::{Threshold, field_for_threshold};

use crate::{Builder, Edition, Method, Objective, Request, Signal, editions};

/// Netlists of more wires than this are stored in the binary format.
const MAX_TEXT_WIRES: usize = 200_000;

/// How to make the code that a protocol rests on.
///
/// ```
/// use lincirc_compiler::{Edition, protocols::{Ole, ProtocolOptions}};
///
/// let options = ProtocolOptions::default().field(&"2^61-1".parse()?);
/// assert!(Ole::new(21, &options.edition(Edition::Second).seed(7)).is_ok());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProtocolOptions {
    /// All but the shape of the code.
    request: Request,
    seed: Seed,
    threshold: Option<Threshold>,
    may_extend: bool,
    /// Whether a Reed–Solomon code is passed over even where it is cheaper.
    is_random_only: bool,
}

/// Over F_2, at λ = 40, with the seed 0.
impl Default for ProtocolOptions {
    fn default() -> Self {
        Self {
            request: Request::code(0, 0, 1),
            seed: Seed::default(),
            threshold: None,
            may_extend: false,
            is_random_only: false,
        }
    }
}

impl ProtocolOptions {
    fn with(self, change: impl FnOnce(Request) -> Request) -> Self {
        Self {
            request: change(self.request),
            ..self
        }
    }

    /// Over this field.
    pub fn field(self, field: &Field) -> Self {
        self.with(|request| request.field(field))
    }

    /// With a chance of failure of at most 2^−`bits`.
    pub fn security(self, bits: u32) -> Self {
        self.with(|request| request.security(bits))
    }

    /// With a code by this method.
    pub fn method(self, method: Method) -> Self {
        self.with(|request| request.method(method))
    }

    /// For this objective.
    pub fn minimize(self, objective: Objective) -> Self {
        self.with(|request| request.minimize(objective))
    }

    /// In this edition, in place of the first.
    pub fn edition(self, edition: Edition) -> Self {
        self.with(|request| request.edition(edition))
    }

    /// With this seed for the code.
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        self.seed = seed.into();
        self
    }

    /// With at least this threshold, in place of whatever the field gives.
    pub fn threshold(mut self, threshold: Threshold) -> Self {
        self.threshold = Some(threshold);
        self
    }

    /// Over the first extension of a prime field that reaches the threshold, if the field itself does not.
    pub fn extending_the_field(mut self) -> Self {
        self.may_extend = true;
        self
    }

    fn has_bundles(&self) -> bool {
        editions::rules(&self.request).has_bundles
    }
}

/// A protocol that is being put together.
#[derive(Default)]
struct Draft {
    manifest: Manifest,
    netlists: BTreeMap<String, Netlist>,
}

impl Draft {
    fn new(kind: &str, field: &Field, roles: impl IntoIterator<Item = Role>) -> Self {
        let mut draft = Self::default();
        let manifest = &mut draft.manifest;
        manifest.kind = kind.into();
        manifest.field = field.clone();
        manifest.value_field = field.clone();
        manifest.roles = roles.into_iter().collect();
        draft
    }

    /// Stores a netlist, and returns its file name.
    fn store(&mut self, stem: &str, netlist: Netlist) -> String {
        let name = format!(
            "{stem}.{}",
            if netlist.wire_count() > MAX_TEXT_WIRES {
                "lncb"
            } else {
                "lnc"
            }
        );
        self.netlists.insert(name.clone(), netlist);
        name
    }

    fn step(&mut self, step: Step) {
        self.manifest.steps.push(step);
    }

    fn output(&mut self, port: Port, held_at: impl IntoIterator<Item = Reference>) {
        self.manifest
            .results
            .insert(port.name.clone(), held_at.into_iter().collect());
        self.manifest.outputs.push(port);
    }

    fn finish(self) -> Result<Protocol> {
        Protocol::new(self.manifest, self.netlists)
    }
}

/// A netlist from its input ports and a formula that gives its named outputs.
fn circuit<const INPUTS: usize, const OUTPUTS: usize>(
    field: &Field,
    ports: [(&str, usize); INPUTS],
    formula: impl FnOnce(&mut Builder, [Vec<Signal>; INPUTS]) -> [(&'static str, Vec<Signal>); OUTPUTS],
) -> Result<Netlist> {
    let mut b = Builder::new(
        field,
        ports.map(|(name, width)| Port::new(name, width)).into(),
    );
    let inputs = std::array::from_fn(|port| b.input(port));
    let outputs = formula(&mut b, inputs);
    b.finish(outputs).to_netlist()
}

/// `random` and one more share, which together add up to `value`.
fn additive_shares(b: &mut Builder, value: Signal, random: &[Signal]) -> Vec<Signal> {
    let others = b.sum(random.iter().copied());
    random
        .iter()
        .copied()
        .chain([b.sub(value, others)])
        .collect()
}
