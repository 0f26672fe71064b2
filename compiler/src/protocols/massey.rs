//! Massey's sharing: a uniform word of a public code whose position 0 is the secret.

use lincirc_formats::{
    Claim, CodeClaim, Element, ErrorKind, Field, Netlist, Result, Vector, digest,
    limits::MAX_PARTIES, protocol::Role,
};
use lincirc_runtime::evaluate;

use serde_json::{Map, Value, json};

use super::{
    Draft, ProtocolOptions, reed_solomon,
    threshold::{self, CodeChoice, Use},
};
use crate::{
    BuildOptions, Builder, Graph, KeySource, Plan, Request, Signal, passes,
    request::{Purpose, check_count},
};

/// The code `(x, xA)` and its dual `(−yAᵀ, y)`, on position 0 and one position for each party.
pub(super) struct CodePair {
    pub(super) field: Field,
    pub(super) parties: usize,
    pub(super) threshold: usize,
    /// The number of shares that determine a secret.
    pub(super) quorum: usize,
    log2_failure: Option<f64>,
    parameters: Map<String, Value>,
    /// `x ↦ xA` and `y ↦ −yAᵀ`.
    maps: [Graph; 2],
    /// Row 0 of `A`, and the place of its first entry that is not zero.
    first_row: Vector,
    pivot: usize,
}

impl CodePair {
    pub(super) fn new(parties: usize, used: Use, options: &ProtocolOptions) -> Result<Self> {
        check_count("the number of parties", parties, MAX_PARTIES)?;
        let (field, choice) = threshold::choose(parties, used, options)?;
        let options = &options.clone().field(&field);
        match choice {
            CodeChoice::Random => Self::random(parties, options),
            CodeChoice::ReedSolomon { threshold } => {
                Self::reed_solomon(parties, threshold, used, options)
            }
        }
    }

    fn reed_solomon(
        parties: usize,
        threshold: usize,
        used: Use,
        options: &ProtocolOptions,
    ) -> Result<Self> {
        let field = &options.request.field;
        let length = parties + 1;
        let dimension = match used {
            Use::SharingUnderDual => length - (threshold + 1),
            Use::Sharing | Use::Products => threshold + 1,
        };
        let distances = [length - dimension + 1, dimension + 1];
        let mut map = reed_solomon::parity_map(field, length, dimension);
        let family = format!("reed-solomon {field} {length} {dimension}");
        map.metadata.key_family = Some(digest(family.as_bytes()));
        let parameters = [
            ("edition", json!(options.request.chosen_edition())),
            ("method", json!("reed-solomon")),
            ("distance", json!(distances[0])),
            ("dual_distance", json!(distances[1])),
        ];
        Ok(Self {
            threshold,
            quorum: threshold + 1,
            parameters: parameters
                .map(|(name, value)| (name.to_string(), value))
                .into_iter()
                .collect(),
            ..Self::of(map, distances)?
        })
    }

    fn random(parties: usize, options: &ProtocolOptions) -> Result<Self> {
        let request = Request {
            purpose: Purpose::Protocol,
            ..options.code(parties + 1, threshold::dimension(parties))
        };
        request.check_buildable()?;
        let plan = request.plan()?;
        plan.check_fits_as_graphs(3)?;
        let Claim::Code(claim) = plan.claim().clone() else {
            unreachable!("a code's plan claims a code")
        };
        let map = plan.map(
            &BuildOptions::default()
                .seed(options.seed)
                .key(KeySource::Seeded),
        )?;
        let mut parameters = describe(&plan, &claim);
        parameters.insert("seed".into(), options.seed.to_string().into());
        Ok(Self {
            log2_failure: plan.log2_failure(),
            parameters,
            ..Self::of(map, [claim.distance, claim.dual_distance])?
        })
    }

    /// From `x ↦ xA`.
    fn of(map: Graph, distances: [usize; 2]) -> Result<Self> {
        let field = map.field().clone();
        let first_row = evaluate(
            &map.to_netlist()?,
            &[Vector::unit(&field, map.input_width(), 0)],
        )?
        .remove(0);
        let pivot = first_row.first_nonzero().ok_or_else(|| {
            ErrorKind::Unsupported
                .error(
                    "this seed gives a code of distance 1, which the certificate's chance allows",
                    "choose another seed, or a higher security",
                )
                .concerning("seed")
                .concerning("security")
        })?;
        let transposed = passes::transpose_negated(&map, "x")?;
        let parties = map.input_width() + first_row.len() - 1;
        let threshold = distances[0].min(distances[1]) - 2;
        Ok(Self {
            field,
            parties,
            threshold,
            quorum: parties - threshold,
            log2_failure: None,
            parameters: Map::new(),
            maps: [map, transposed],
            first_row,
            pivot,
        })
    }

    /// The message length of the code or of its dual.
    pub(super) fn dimension(&self, dual: bool) -> usize {
        self.maps[usize::from(dual)].input_width()
    }

    /// Positions 1 to n of a uniform word with `secret` at position 0, from `dimension − 1` uniform elements.
    pub(super) fn share(
        &self,
        b: &mut Builder,
        dual: bool,
        secret: Signal,
        random: &[Signal],
    ) -> Vec<Signal> {
        if !dual {
            let x = [&[secret], random].concat();
            return [random, &b.call(&self.maps[0], &x)].concat();
        }
        // Position 0 is −⟨row 0 of A, y⟩, so solve that for y at the pivot.
        let mut y = random.to_vec();
        y.insert(self.pivot, Signal::ZERO);
        let rest = combination(b, &self.first_row, &y);
        let total = b.add(secret, rest);
        let inverse = self
            .field
            .inverse(self.first_row.get(self.pivot))
            .unwrap_or_default();
        y[self.pivot] = b.scale(self.field.neg(inverse), total);
        [&b.call(&self.maps[1], &y)[1..], &y].concat()
    }

    /// A word of the other code that is not zero at position 0, as the weights that give the secret from all shares.
    pub(super) fn reconstruction(&self, dual: bool) -> Result<Vector> {
        let word = self.encode(
            !dual,
            &Vector::unit(
                &self.field,
                self.dimension(!dual),
                if dual { 0 } else { self.pivot },
            ),
        )?;
        let mut weights = Vector::zeros(&self.field, self.parties);
        let inverse = self.field.inverse(word.get(0)).unwrap_or_default();
        weights.add_scaled(
            &self.field,
            self.field.neg(inverse),
            &word.slice(1, self.parties),
        );
        Ok(weights)
    }

    fn encode(&self, dual: bool, message: &Vector) -> Result<Vector> {
        let parity = evaluate(&self.parity_map(dual)?, std::slice::from_ref(message))?.remove(0);
        Ok(Vector::concat(
            &self.field,
            if dual {
                [&parity, message]
            } else {
                [message, &parity]
            },
        ))
    }

    /// `x ↦ xA`, or for the dual `y ↦ −yAᵀ`.
    fn parity_map(&self, dual: bool) -> Result<Netlist> {
        self.maps[usize::from(dual)].to_netlist()
    }

    /// Marks a netlist as made from this code, so that it cannot be mixed up with another protocol's.
    pub(super) fn stamp(&self, mut netlist: Netlist) -> Netlist {
        netlist
            .metadata_mut()
            .key_family
            .clone_from(&self.maps[0].metadata.key_family);
        netlist
    }

    /// An empty protocol with this code's guarantee and parameters.
    pub(super) fn draft(
        &self,
        kind: &str,
        claim: String,
        roles: impl IntoIterator<Item = Role>,
    ) -> Draft {
        let mut draft = Draft::new(kind, &self.field, roles);
        let manifest = &mut draft.manifest;
        manifest.claim = claim;
        manifest.threshold = Some(self.threshold);
        manifest.log2_failure = self.log2_failure;
        manifest
            .key_family
            .clone_from(&self.maps[0].metadata.key_family);
        manifest.parameters.clone_from(&self.parameters);
        draft
    }
}

/// The public figures of a code.
pub(super) fn describe(plan: &Plan, claim: &CodeClaim) -> Map<String, Value> {
    let figures = [
        ("edition", plan.edition().number().into()),
        ("method", plan.method().to_string().into()),
        ("plan", plan.parameters().into()),
        ("distance", claim.distance.into()),
        ("dual_distance", claim.dual_distance.into()),
    ];
    figures
        .into_iter()
        .map(|(name, value)| (name.to_string(), value))
        .collect()
}

/// `⟨weights, signals⟩`.
pub(super) fn combination(b: &mut Builder, weights: &Vector, signals: &[Signal]) -> Signal {
    let terms: Vec<Signal> = weights
        .iter()
        .zip(signals)
        .map(|(weight, &signal): (Element, _)| b.scale(weight, signal))
        .collect();
    b.sum(terms)
}
