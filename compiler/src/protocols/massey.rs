//! Massey's sharing: a uniform word of a public code whose position 0 is the secret.

use lincirc_formats::{
    Claim, CodeClaim, Element, Error, ErrorKind, Field, Netlist, Result, Vector,
    limits::MAX_PARTIES, protocol::Role,
};
use lincirc_runtime::evaluate;

use super::{Draft, ProtocolOptions, threshold};
use crate::{
    BuildOptions, Builder, Graph, KeySource, Plan, Request, Signal, passes,
    request::{Purpose, check_count},
};

/// The code `(x, xA)` and its dual `(−yAᵀ, y)`, on position 0 and one position for each party.
pub(super) struct CodePair {
    pub(super) field: Field,
    pub(super) parties: usize,
    pub(super) threshold: usize,
    plan: Plan,
    claim: CodeClaim,
    /// `x ↦ xA` and `y ↦ −yAᵀ`.
    maps: [Graph; 2],
    /// Row 0 of `A`, and the place of its first entry that is not zero.
    first_row: Vector,
    pivot: usize,
}

impl CodePair {
    pub(super) fn new(parties: usize, options: &ProtocolOptions) -> Result<Self> {
        check_count("the number of parties", parties, MAX_PARTIES)?;
        threshold::require_one(parties, options)?;
        let request = Request {
            purpose: Purpose::Protocol,
            ..options.code(parties + 1, threshold::dimension(parties), 1)
        };
        request.check_buildable()?;
        let plan = request.plan()?;
        plan.check_fits(3)?;
        let Claim::Code(claim) = plan.claim().clone() else {
            unreachable!("a code's plan claims a code")
        };
        let map = plan.map(
            &BuildOptions::default()
                .seed(options.seed)
                .key(KeySource::Seeded),
        )?;
        let first_row = evaluate(
            &map.to_netlist()?,
            &[Vector::unit(&options.field, plan.task.inputs, 0)],
        )?
        .remove(0);
        let pivot = first_row.first_nonzero().ok_or_else(|| {
            Error::new(
                ErrorKind::Unsupported,
                "this seed gives a code of distance 1, which the certificate's chance allows",
            )
            .with_remedy("choose another seed, or a higher security")
            .concerning("seed")
            .concerning("security")
        })?;
        let transposed = passes::transpose_negated(&map, "x")?;
        let threshold = claim.distance.min(claim.dual_distance) - 2;
        Ok(Self {
            field: options.field.clone(),
            parties,
            threshold,
            plan,
            claim,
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
    pub(super) fn parity_map(&self, dual: bool) -> Result<Netlist> {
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
        manifest.log2_failure = self.plan.log2_failure();
        manifest
            .key_family
            .clone_from(&self.maps[0].metadata.key_family);
        manifest.parameters = describe(&self.plan, &self.claim);
        manifest.parameters.insert(
            "seed".into(),
            self.maps[0]
                .metadata
                .origin
                .as_ref()
                .and_then(|origin| origin.seed.clone())
                .into(),
        );
        draft
    }
}

/// The public figures of a code.
pub(super) fn describe(
    plan: &Plan,
    claim: &CodeClaim,
) -> serde_json::Map<String, serde_json::Value> {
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
