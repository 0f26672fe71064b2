//! The list of all kinds of stage.

use serde::de::{
    DeserializeOwned,
    value::{Error, MapDeserializer},
};

use super::{kind::Kind, permute, prefix_sums, reed_muller, reed_solomon, repeat, scale};
use crate::plan::Stage;

type Reader = fn(&Stage) -> Result<Box<dyn Kind>, Error>;

const KINDS: &[(&str, Reader)] = &[
    (reed_muller::NAME, read::<reed_muller::ReedMuller>),
    (reed_solomon::NAME, read::<reed_solomon::ReedSolomon>),
    (repeat::NAME, read::<repeat::Repeat>),
    (permute::NAME, read::<permute::Permute>),
    (scale::NAME, read::<scale::Scale>),
    (prefix_sums::NAME, read::<prefix_sums::PrefixSums>),
];

fn read<K: Kind + DeserializeOwned + 'static>(stage: &Stage) -> Result<Box<dyn Kind>, Error> {
    let parameters = stage
        .parameters
        .iter()
        .map(|(name, &value)| (name.as_ref(), value));
    Ok(Box::new(K::deserialize(MapDeserializer::new(parameters))?))
}

/// The kind that a stage names, with its parameters.
pub(super) fn resolve(stage: &Stage) -> Result<Box<dyn Kind>, String> {
    let (_, read) = KINDS
        .iter()
        .find(|(name, _)| *name == stage.kind)
        .ok_or("this release has no such kind")?;
    read(stage).map_err(|error| error.to_string())
}
