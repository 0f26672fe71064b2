//! What a share says of its sharing, so that the sharing can be made again. Editions are sealed, so its request is enough.

use lincirc_formats::{
    ErrorKind, Field, Result,
    protocol::{Manifest, Part, ShareFile},
};
use lincirc_runtime::Seed;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Dealer, ProtocolOptions, Sharing, Threshold};
use crate::{Edition, Method, Objective};

/// A share of version 1 names its manifest, which has the length of `run`'s secret. These lengths are tried.
const MAX_LENGTH_TRIED: usize = 1024;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Description {
    field: Field,
    parties: usize,
    threshold: usize,
    dual: bool,
    /// The key family of the code, which identifies it.
    family: String,
    /// `None` for a Reed–Solomon code.
    random_code: Option<RandomCode>,
}

#[derive(Clone, Serialize, Deserialize)]
struct RandomCode {
    edition: Edition,
    method: Method,
    minimize: Objective,
    security: u32,
    seed: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bundle: Option<usize>,
}

fn member<T: for<'a> Deserialize<'a>>(json: &Value) -> Option<T> {
    T::deserialize(json).ok()
}

impl Description {
    /// `None` if the manifest was not made by [`Sharing::protocol`].
    pub(super) fn of(manifest: &Manifest) -> Option<Self> {
        let figures = Value::Object(manifest.parameters.clone());
        let plan = &figures["plan"];
        let random_code = match figures["method"].as_str()? {
            "reed-solomon" => None,
            _ => Some(RandomCode {
                edition: member(&figures["edition"]).unwrap_or_default(),
                method: member(&figures["method"])?,
                minimize: member(&plan["mult_cost"])
                    .map(Objective::Weighted)
                    .or(member(&plan["minimize"]))?,
                security: member(&figures["security"]).or(member(&plan["security"]))?,
                seed: member(&figures["seed"])?,
                bundle: member(&figures["bundle"]),
            }),
        };
        Some(Self {
            field: manifest.field.clone(),
            parties: manifest.role("party")?.count,
            threshold: manifest.threshold?,
            dual: figures["dual"].as_bool()?,
            family: manifest.key_family.clone()?,
            random_code,
        })
    }

    /// The dealers' parts that it may stand for in these editions. It does not say whether its method was asked for.
    fn candidates(&self, editions: Vec<Edition>) -> impl Iterator<Item = Result<Part>> {
        let methods = [
            Some(Method::Auto),
            self.random_code.as_ref().map(|code| code.method),
        ];
        let requests = methods.into_iter().flatten().flat_map(move |method| {
            editions
                .clone()
                .into_iter()
                .map(move |edition| (method, edition))
        });
        requests.map(|(method, edition)| {
            let options = ProtocolOptions::default()
                .field(&self.field)
                .edition(edition)
                .method(method);
            let sharing = match &self.random_code {
                None => Sharing::new(
                    self.parties,
                    self.dual,
                    &options.threshold(Threshold::Exactly(self.threshold)),
                ),
                Some(code) => {
                    let options = ProtocolOptions {
                        threshold: code.bundle.map(|_| Threshold::Count(self.threshold)),
                        is_random_only: true,
                        ..options.minimize(code.minimize).security(code.security)
                    };
                    Sharing::new(
                        self.parties,
                        self.dual,
                        &options.seed(code.seed.parse::<Seed>()?),
                    )
                }
            };
            sharing?.protocol()?.part("dealer")
        })
    }
}

/// Whether the sharing of this manifest dealt the share.
pub(super) fn has_dealt(manifest: &Manifest, share: &ShareFile) -> bool {
    let own = Description::of(manifest);
    if let Some((own, theirs)) = own
        .as_ref()
        .zip(share.scheme.as_ref().and_then(member::<Description>))
    {
        return (&own.field, own.parties, own.dual, &own.family)
            == (&theirs.field, theirs.parties, theirs.dual, &theirs.family);
    }
    if manifest.digest() == share.protocol {
        return true;
    }
    // A Reed–Solomon code is the same in every edition.
    let is_of_any_edition = own.is_some_and(|own| own.random_code.is_none());
    let mut variant = manifest.clone();
    let mut has_digest = |length: usize, edition: Edition| {
        if is_of_any_edition {
            variant
                .parameters
                .insert("edition".into(), edition.number().into());
        }
        variant
            .inputs
            .iter_mut()
            .chain(&mut variant.outputs)
            .for_each(|port| port.width = length);
        variant
            .steps
            .iter_mut()
            .for_each(|step| step.repeat = length);
        variant.digest() == share.protocol
    };
    let mut lengths = [share.length].into_iter().chain(1..=MAX_LENGTH_TRIED);
    lengths.any(|length| {
        Edition::ALL
            .into_iter()
            .any(|edition| has_digest(length, edition))
    })
}

impl Dealer<'_> {
    /// The dealer's part of the sharing that a share is of.
    ///
    /// A share of version 1 needs `known`: the part of that sharing, or of the same request in any edition.
    ///
    /// # Errors
    /// If `known` is of another request, or is needed and missing.
    pub fn part_for(share: &ShareFile, known: Option<Part>) -> Result<Part> {
        let party = share.party;
        let mismatch = |cause: String, remedy: &str| ErrorKind::Mismatch.error(cause, remedy);
        let described = share.scheme.as_ref().and_then(member::<Description>);
        let (description, editions) = match (&known, &described) {
            (Some(part), _) if has_dealt(part.manifest(), share) => return Ok(part.clone()),
            (Some(part), _) => (Description::of(part.manifest()), Edition::ALL.into()),
            (None, Some(description)) => {
                let edition = description.random_code.as_ref().map(|code| code.edition);
                // The newest edition has every Reed–Solomon code.
                (
                    Some(description.clone()),
                    vec![edition.unwrap_or(Edition::LATEST)],
                )
            }
            (None, None) => {
                let cause = format!(
                    "share {party} does not describe its sharing in a way that this release knows"
                );
                return Err(
                    mismatch(cause, "name the folder of that sharing first").concerning("share")
                );
            }
        };
        for candidate in description
            .iter()
            .flat_map(|description| description.candidates(editions.clone()))
        {
            match candidate {
                Ok(part) if has_dealt(part.manifest(), share) => return Ok(part),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                _ => {}
            }
        }
        let remedy = match known.and(described) {
            Some(_) => "leave out the folder, since the share describes its own",
            None => "name the folder that dealt it, or make that again with the same options",
        };
        Err(mismatch(
            format!("share {party} is of another sharing"),
            remedy,
        ))
    }
}
