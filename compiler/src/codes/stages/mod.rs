//! The stages that codes are made of. Each is one file, with its gates, its size and its effect on the spectrum.

mod map;
pub(super) mod permute;
pub(super) mod prefix_sums;
pub(super) mod reed_muller;
pub(super) mod reed_solomon;
pub(super) mod repeat;
pub(super) mod scale;

use serde::de::{
    DeserializeOwned,
    value::{Error, MapDeserializer},
};

pub(super) use map::{Setting, StageMap, StageSize, Word};

use super::code::Stage;

type Reader = fn(&Stage) -> Result<Box<dyn StageMap>, Error>;

const STAGES: &[(&str, Reader)] = &[
    (reed_muller::NAME, read::<reed_muller::ReedMuller>),
    (reed_solomon::NAME, read::<reed_solomon::ReedSolomon>),
    (repeat::NAME, read::<repeat::Repeat>),
    (permute::NAME, read::<permute::Permute>),
    (scale::NAME, read::<scale::Scale>),
    (prefix_sums::NAME, read::<prefix_sums::PrefixSums>),
];

fn read<M: StageMap + DeserializeOwned + 'static>(
    stage: &Stage,
) -> Result<Box<dyn StageMap>, Error> {
    let parameters = stage
        .parameters
        .iter()
        .map(|(name, &value)| (name.as_ref(), value));
    Ok(Box::new(M::deserialize(MapDeserializer::new(parameters))?))
}

/// The map that a stage names, with its parameters.
pub(super) fn resolve(stage: &Stage) -> Result<Box<dyn StageMap>, String> {
    let (_, read) = STAGES
        .iter()
        .find(|(name, _)| *name == stage.name)
        .ok_or("this release has no such stage")?;
    read(stage).map_err(|error| error.to_string())
}
