//! Massey's sharing: a uniform word of a public code whose position 0 is the secret.

use lincirc_formats::{
    Claim, Element, ErrorKind, Field, Netlist, Result, Vector, digest,
    limits::{self, MAX_PARTIES},
    protocol::Role,
};
use lincirc_runtime::evaluate;

use serde_json::{Map, Value, json};

use super::{
    Draft, ProtocolOptions,
    bundles::Bundles,
    reed_solomon::{Encoder, Shamir},
    routes::{self, Route},
    threshold::Use,
};
use crate::{
    BuildOptions, Builder, Graph, KeySource, Plan, Signal, algebra::log, passes, plan,
    request::check_count,
};

/// A gate of the code, in the two maps and in a netlist that is made from them.
const BYTES_PER_GATE: u64 = 160;

/// The code `(x, xA)` and its dual `(−yAᵀ, y)`, on position 0 and a bundle of positions for each party.
pub(super) struct CodePair {
    pub(super) field: Field,
    pub(super) parties: usize,
    /// The positions of each party, which lie side by side.
    pub(super) bundle: usize,
    pub(super) threshold: usize,
    /// The number of shares that determine a secret.
    pub(super) quorum: usize,
    log2_failure: Option<f64>,
    pub(super) parameters: Map<String, Value>,
    /// `x ↦ xA` and `y ↦ −yAᵀ`.
    maps: [Graph; 2],
    /// Row 0 of `A`, and the place of its first entry that is not zero.
    first_row: Vector,
    pivot: usize,
}

impl CodePair {
    pub(super) fn new(parties: usize, used: Use, options: &ProtocolOptions) -> Result<Self> {
        check_count("the number of parties", parties, MAX_PARTIES)?;
        let mut pair = match routes::cheapest(parties, used, options)? {
            Route::Random(plan, bundles) => Self::random(&plan, bundles, options)?,
            Route::ReedSolomon(code, threshold) => Self::reed_solomon(&code, threshold)?,
        };
        pair.parameters
            .insert("edition".into(), json!(options.request.chosen_edition()));
        if pair.bundle > 1 {
            pair.parameters.insert("bundle".into(), pair.bundle.into());
        }
        Ok(pair)
    }

    fn reed_solomon(code: &Shamir, threshold: usize) -> Result<Self> {
        let Shamir {
            field,
            length,
            dimension,
            ..
        } = code;
        limits::check_memory("this code", BYTES_PER_GATE * code.gates)?;
        let mut map = code.parity_map();
        let family = format!("reed-solomon {field} {length} {dimension}");
        map.metadata.key_family = Some(digest(family.as_bytes()));
        let mut parameters = Map::new();
        parameters.insert("method".into(), "reed-solomon".into());
        parameters.insert("distance".into(), (length - dimension + 1).into());
        // On bits, the secret's symbol is not free.
        let dual_distance = dimension + usize::from(!matches!(code.encoder, Encoder::Bits(_)));
        parameters.insert("dual_distance".into(), dual_distance.into());
        if code.encoder != Encoder::Matrix {
            parameters.insert("by_transform".into(), true.into());
        }
        Ok(Self {
            quorum: threshold + 1,
            parameters,
            ..Self::of(map, code.bundle(), threshold)?
        })
    }

    fn random(plan: &Plan, bundles: Option<Bundles>, options: &ProtocolOptions) -> Result<Self> {
        plan.check_fits_as_graphs(3)?;
        let map = plan.map(
            &BuildOptions::default()
                .seed(options.seed)
                .key(KeySource::Seeded),
        )?;
        let mut parameters = describe(plan);
        parameters.insert("seed".into(), options.seed.to_string().into());
        let pair = match (bundles, plan.claim()) {
            (Some(bundles), _) => {
                parameters.insert("security".into(), options.request.security.into());
                Self {
                    log2_failure: plan::reported(log::sum(&[plan.failure(), bundles.failure])),
                    ..Self::of(map, bundles.size, bundles.threshold)?
                }
            }
            (None, Claim::Code(claim)) => Self {
                log2_failure: plan.log2_failure(),
                ..Self::of(map, 1, claim.distance.min(claim.dual_distance) - 2)?
            },
            _ => unreachable!("without bundles, the plan is that of a code"),
        };
        Ok(Self { parameters, ..pair })
    }

    /// From `x ↦ xA`.
    fn of(map: Graph, bundle: usize, threshold: usize) -> Result<Self> {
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
        let parties = (map.input_width() + first_row.len() - 1) / bundle;
        Ok(Self {
            field,
            parties,
            bundle,
            threshold,
            quorum: parties - threshold,
            log2_failure: None,
            parameters: Map::new(),
            maps: [map, transposed],
            first_row,
            pivot,
        })
    }

    /// Those of all parties.
    pub(super) fn positions(&self) -> usize {
        self.parties * self.bundle
    }

    /// The message length of the code or of its dual.
    pub(super) fn dimension(&self, dual: bool) -> usize {
        self.maps[usize::from(dual)].input_width()
    }

    /// The other positions of a uniform word with `secret` at position 0, from `dimension − 1` uniform elements.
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
        let mut weights = Vector::zeros(&self.field, self.positions());
        let inverse = self.field.inverse(word.get(0)).unwrap_or_default();
        weights.add_scaled(
            &self.field,
            self.field.neg(inverse),
            &word.slice(1, self.positions()),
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
pub(super) fn describe(plan: &Plan) -> Map<String, Value> {
    let mut figures = vec![
        ("edition", plan.edition().number().into()),
        ("method", plan.method().to_string().into()),
        ("plan", plan.parameters().into()),
    ];
    if let Claim::Code(claim) = plan.claim() {
        figures.push(("distance", claim.distance.into()));
        figures.push(("dual_distance", claim.dual_distance.into()));
    }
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
