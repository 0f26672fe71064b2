//! Fixes an input port to a value.

use lincirc_formats::{Claim, Given, KEY_PORT, Metadata, Port, Result, Vector};

use super::simplify::rebuild;
use crate::{Builder, Graph};

/// Fixes an input port to `value`, and simplifies.
///
/// Ensures: the port is gone and the others stay. Binding `key` marks the circuit as holding a secret.
/// Any claim is dropped, since a chosen value may be the very one for which it fails.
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
    let mut bound = fix_port(graph, port, value)?;
    bound.metadata.drop_claim();
    Ok(bound)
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
    let mut bound = fix_port(graph, KEY_PORT, key)?;
    forget_key(&mut bound.metadata, true);
    Ok(bound)
}

/// Binds each port by name. A value that comes from a key file is a secret, and was drawn uniformly.
#[doc(hidden)]
pub fn bind_given(mut graph: Graph, bindings: &[(Port, Given)]) -> Result<Graph> {
    for (port, given) in bindings {
        graph = if port.is_named_key() && given.is_key_file {
            bind_uniform_key(&graph, &given.value)?
        } else {
            bind(&graph, &port.name, &given.value)?
        };
        graph.metadata.holds_secret |= given.is_key_file;
    }
    Ok(graph)
}

fn fix_port(graph: &Graph, port: &str, value: &Vector) -> Result<Graph> {
    let index = Port::find(graph.inputs(), port)?;
    let mut ports = graph.inputs().to_vec();
    let bound = ports.remove(index);
    value
        .check(graph.field(), bound.width)
        .map_err(|error| error.about(format_args!("port `{}`", bound.name)))?;
    let start = Port::starts(graph.inputs()).nth(index).unwrap_or(0);
    let mut b = Builder::new(graph.field(), ports);
    let mut inputs = b.all_inputs();
    inputs.splice(
        start..start,
        value.iter().map(|element| b.constant(element)),
    );
    let mut result = rebuild(b, graph, inputs);
    result.metadata.holds_secret |= graph.metadata.key_port(&bound.name).is_some();
    result.metadata.key_ports.remove(&bound.name);
    Ok(result)
}

/// One member of a family is not uniform, but a uniform member of a family of codes still has its distance.
pub(crate) fn forget_key(metadata: &mut Metadata, is_secret: bool) {
    if !matches!(metadata.claim, Some(Claim::Code(_))) {
        metadata.drop_claim();
    }
    metadata.holds_secret |= is_secret;
}
