//! The values that a party makes for itself, outside any netlist.

use lincirc_formats::{
    Element, Error, ErrorKind, Field, Port, Result, Vector, limits,
    protocol::{Protocol, Route, Source},
};

use crate::{Entropy, Randomness, Seed};

/// Makes one party's value for `port` of `step`, where the manifest gives it no input or message for it.
///
/// For inverses or an expanded seed, `held` is asked for the value that they come from, by its length.
/// The result is a value for each repeat of the step, or one that they share.
///
/// ```
/// use lincirc_runtime::{Randomness, protocol::draw};
/// # use lincirc_formats::protocol::Protocol;
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/samples/v1/ole");
/// let ole = Protocol::load(folder.as_ref())?;
/// let nothing_held = |_| unreachable!("this port is uniform");
/// let drawn = draw(&ole, "share-x", "random", nothing_held, &mut Randomness::from_os()?)?;
/// assert_eq!(drawn.len(), 1);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn draw(
    protocol: &Protocol,
    step: &str,
    port: &str,
    held: impl FnOnce(usize) -> Result<Vector>,
    entropy: &mut impl Entropy,
) -> Result<Vec<Vector>> {
    let manifest = protocol.manifest();
    let steps = &protocol.manifest().steps;
    let index = steps
        .iter()
        .position(|known| known.name == step)
        .ok_or_else(|| {
            ErrorKind::Parameter.error(
                format!("there is no step `{step}`"),
                "the manifest lists the steps",
            )
        })?;
    let route = &protocol.routes_of(index)[Port::find(protocol.netlist_of(index).inputs(), port)?];
    limits::check_memory("this value", 48 * route.to.len as u64)?;
    let from = route
        .from
        .filter(|_| !matches!(route.feed.source, Source::From(_)));
    let held = from
        .map(|from| {
            held(from.len).and_then(|value| value.check(&manifest.field, from.len).map(|()| value))
        })
        .transpose()?;
    let value = local_value(&manifest.field, route, held, entropy)?;
    Ok(if value.is_empty() {
        vec![value]
    } else {
        value.chunks(route.to.width).collect()
    })
}

pub(super) fn local_value(
    field: &Field,
    route: &Route,
    held: Option<Vector>,
    entropy: &mut impl Entropy,
) -> Result<Vector> {
    let len = route.to.len;
    let width = route.to.width;
    match (&route.feed.source, held) {
        (Source::Uniform, _) => Ok(entropy.uniform(field, len)),
        (Source::Nonzero, _) => Ok(entropy.nonzero(field, len)),
        (Source::Unit, _) => Ok(Vector::from_fn(field, len, |index| {
            u64::from(index / width == index % width).into()
        })),
        (Source::ExpandedFrom(_), Some(seed)) => {
            Ok(Randomness::new(Seed::from_vector(&seed), "mask").uniform(field, len))
        }
        (Source::InversesOf(_), Some(value)) => {
            let inverses: Option<Vec<Element>> =
                value.iter().map(|element| field.inverse(element)).collect();
            Vector::new(
                field,
                inverses.ok_or_else(|| Error::new(ErrorKind::Value, "zero has no inverse"))?,
            )
        }
        _ => Err(ErrorKind::Parameter.error(
            format!(
                "port `{}` takes an input or the result of another step",
                route.feed.port
            ),
            "the manifest says which",
        )),
    }
}
