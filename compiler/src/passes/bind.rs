//! Fixes an input port to a value.

use std::collections::BTreeMap;

use lincirc_formats::{Claim, Given, KEY_PORT, Metadata, Port, Result, Vector};

use super::simplify::rebuild;
use crate::{Builder, Graph};

/// Fixes an input port to `value`, and simplifies.
///
/// Ensures: the port is gone and the others stay. Binding `key` marks the circuit as holding a secret.
/// Any claim is dropped, since a chosen value may be the very one for which it fails. So is the plan, unless the port is `key`.
///
/// ```
/// # use lincirc_compiler::*;
/// # use lincirc_formats::{Port, Vector};
/// let mut b = Builder::new(&"7".parse()?, vec![Port::new("x", 2)]);
/// let x = b.input(0);
/// let y = vec![b.mul(x[0], x[1])];
/// let graph = b.finish([("y", y)]);
/// let bound = passes::bind(&graph, "x", &Vector::new(graph.field(), [2u64, 3])?)?;
/// assert!(bound.inputs().is_empty());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If there is no such port, or the value does not fit it.
pub fn bind(graph: &Graph, port: &str, value: &Vector) -> Result<Graph> {
    let index = Port::find(graph.inputs(), port)?;
    bind_places(graph, [(index, &value.clone().into())])
}

/// Like [`bind`] on the port `key`, for a key that the caller has drawn uniformly.
///
/// Ensures: a code keeps its claim, whose certificate covers that draw. Other claims are dropped.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Graph, Request, passes};
/// use lincirc_runtime::{Entropy, Randomness};
///
/// let code = Request::code(12, 4, 1).plan()?.build(&BuildOptions::default())?;
/// let key = Randomness::from_os()?.value_for(&code, &code.inputs()[1]);
/// let keyed = passes::bind_uniform_key(&Graph::from_netlist(&code)?, &key)?.to_netlist()?;
/// assert!(keyed.statement().is_some() && keyed.metadata().holds_secret);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If there is no such port, or the key does not fit it.
pub fn bind_uniform_key(graph: &Graph, key: &Vector) -> Result<Graph> {
    let mut given = Given::from(key.clone());
    given.is_key_file = true;
    bind_places(graph, [(Port::find(graph.inputs(), KEY_PORT)?, &given)])
}

/// Binds all ports that have a value, in one pass. One from a key file is a secret, and was drawn uniformly.
#[doc(hidden)]
pub fn bind_given(graph: &Graph, values: &[Option<Given>]) -> Result<Graph> {
    let places = values.iter().enumerate();
    bind_places(
        graph,
        places.filter_map(|(place, given)| Some((place, given.as_ref()?))),
    )
}

fn bind_places<'a>(
    graph: &Graph,
    values: impl IntoIterator<Item = (usize, &'a Given)>,
) -> Result<Graph> {
    let values: BTreeMap<usize, &Given> = values.into_iter().collect();
    let ports = || graph.inputs().iter().enumerate();
    let open = ports().filter(|(place, _)| !values.contains_key(place));
    let mut b = Builder::new(graph.field(), open.map(|(_, port)| port.clone()).collect());
    let mut open_inputs = b.all_inputs().into_iter();
    let mut inputs = Vec::new();
    for (place, port) in ports() {
        let Some(Given { value, .. }) = values.get(&place) else {
            inputs.extend(open_inputs.by_ref().take(port.width));
            continue;
        };
        let fits = value.check(graph.field(), port.width);
        fits.map_err(|error| error.about(format_args!("port `{}`", port.name)))?;
        inputs.extend(value.iter().map(|element| b.constant(element)));
    }

    let mut bound = rebuild(b, graph, inputs);
    let about = &mut bound.metadata;
    for (&place, given) in &values {
        let port = &graph.inputs()[place];
        about.holds_secret |= given.is_key_file || about.key_port(&port.name).is_some();
        about.key_ports.remove(&port.name);
        if port.is_named_key() && given.is_key_file {
            forget_key(about, true);
        } else {
            about.drop_claim();
        }
        // A plan builds its circuit under any key, and with no other port fixed.
        about.origin.take_if(|_| !port.is_named_key());
    }
    Ok(bound)
}

/// One member of a family is not uniform, but a uniform member of a family of codes still has its distance.
pub(crate) fn forget_key(metadata: &mut Metadata, is_secret: bool) {
    if !matches!(metadata.claim, Some(Claim::Code(_))) {
        metadata.drop_claim();
    }
    metadata.holds_secret |= is_secret;
}
