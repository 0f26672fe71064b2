//! Secret sharing under a code or its dual.

use lincirc_formats::{
    Element, Error, ErrorKind, Netlist, Port, Result, Vector, limits,
    protocol::{Protocol, Reference, Role, Source, Step},
};
use lincirc_runtime::{Entropy, Evaluator, evaluate};

use super::{
    ProtocolOptions, circuit,
    massey::{CodePair, combination},
};
use crate::{linear::Echelon, request::bad_parameter};

/// Secret sharing from a code or its dual, with a dealer of linear size.
///
/// ```
/// use lincirc_compiler::protocols::{ProtocolOptions, Sharing};
/// use lincirc_runtime::Randomness;
///
/// let options = ProtocolOptions::default().field(&"2^61-1".parse()?);
/// let sharing = Sharing::new(21, false, &options)?;
/// let shares = sharing.share(42.into(), &mut Randomness::from_os()?)?;
/// let most: Vec<_> = shares.iter().enumerate().skip(5).collect();
/// assert_eq!(sharing.reconstruct(&most)?, 42.into());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Sharing {
    codes: CodePair,
    dual: bool,
    dealer: Netlist,
}

impl Sharing {
    /// Among `parties` parties, from the code or, with `dual`, from its dual.
    ///
    /// # Errors
    /// If the parties are too few for a threshold of 1.
    pub fn new(parties: usize, dual: bool, options: &ProtocolOptions) -> Result<Self> {
        let codes = CodePair::new(parties, options)?;
        let ports = [("secret", 1), ("random", codes.dimension(dual) - 1)];
        let dealer = circuit(&codes.field, ports, |b, [secret, random]| {
            [("shares", codes.share(b, dual, secret[0], &random))]
        })?;
        Ok(Self {
            dealer: codes.stamp(dealer),
            codes,
            dual,
        })
    }

    /// So many shares say nothing of the secret, and all but so many determine it.
    pub fn threshold(&self) -> usize {
        self.codes.threshold
    }

    /// One share for each party.
    pub fn share(&self, secret: Element, entropy: &mut impl Entropy) -> Result<Vector> {
        let field = &self.codes.field;
        let inputs = [
            Vector::new(field, [secret])?,
            entropy.uniform(field, self.codes.dimension(self.dual) - 1),
        ];
        Ok(evaluate(&self.dealer, &inputs)?.remove(0))
    }

    /// The secret, from any shares that determine it. Each comes with its party's number, from 0.
    ///
    /// The time is cubic in the number of missing shares.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if these shares do not determine it, and [`ErrorKind::Mismatch`] if no
    /// sharing has them all.
    pub fn reconstruct(&self, shares: &[(usize, Element)]) -> Result<Element> {
        let field = &self.codes.field;
        let length = self.codes.parties + 1;
        let mut known = Vector::zeros(field, length);
        let mut is_missing = vec![true; length];
        for &(party, share) in shares {
            if party >= self.codes.parties || !std::mem::take(&mut is_missing[party + 1]) {
                return Err(bad_parameter(
                    format!("party {party} does not exist, or is listed twice"),
                    "number the parties from 0",
                ));
            }
            known.set(party + 1, Vector::new(field, [share])?.get(0));
        }
        // The secret comes last, so it is determined exactly if its column is independent of the rest.
        let missing: Vec<usize> = (0..length)
            .rev()
            .filter(|&position| is_missing[position])
            .collect();
        let bytes = if field.is_boolean() {
            length.div_ceil(8)
        } else {
            length * field.bits().div_ceil(64) * 8
        };
        limits::check_memory("this reconstruction", 4 * (missing.len() * bytes) as u64)?;
        let mut syndromes = self.syndromes(
            missing
                .iter()
                .map(|&position| Vector::unit(field, length, position))
                .chain([known])
                .collect(),
        )?;
        let of_known = syndromes.remove(missing.len());
        let mut span = Echelon::tracking(field, missing.len());
        if syndromes
            .into_iter()
            .map(|column| span.insert(column))
            .last()
            .flatten()
            .is_some()
        {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("these {} shares do not determine the secret", shares.len()),
            )
            .with_remedy(format!("any {} do", self.codes.parties - self.threshold())));
        }
        let solution = span.express(of_known).ok_or_else(|| {
            Error::new(ErrorKind::Mismatch, "these shares are not from one sharing")
                .with_remedy("check their numbers and values")
        })?;
        Ok(field.neg(solution.get(missing.len() - 1)))
    }

    /// For each word: the parity that its message should have, less the parity that it has.
    fn syndromes(&self, words: Vec<Vector>) -> Result<Vec<Vector>> {
        let field = &self.codes.field;
        let k = self.codes.dimension(self.dual);
        let r = self.codes.dimension(!self.dual);
        let (message_start, parity_start) = if self.dual { (r, 0) } else { (0, k) };
        let messages = Vector::concat(field, words.iter().map(|word| word.slice(message_start, k)));
        let parities = Evaluator::new(&self.codes.parity_map(self.dual)?)
            .evaluate_batch(words.len(), &[messages])?
            .remove(0);
        let difference = |(mut parity, word): (Vector, &Vector)| {
            parity.add_scaled(field, field.neg(Element::ONE), &word.slice(parity_start, r));
            parity
        };
        Ok(parities.chunks(r).zip(&words).map(difference).collect())
    }

    /// The protocol from `secret` to `secret`: the dealer shares it, and the parties hand all shares to a receiver.
    pub fn protocol(&self) -> Result<Protocol> {
        let field = &self.codes.field;
        let n = self.codes.parties;
        let t = self.threshold();
        let claim = format!(
            "any {t} of the {n} shares say nothing of the secret, and any {} determine it",
            n - t
        );
        let mut draft = self.codes.draft(
            "share",
            claim,
            [
                Role::new("dealer", 1),
                Role::new("party", n),
                Role::new("receiver", 1),
            ],
        );
        draft
            .manifest
            .parameters
            .insert("dual".into(), self.dual.into());
        draft.manifest.inputs = vec![Port::new("secret", 1)];

        let deal = draft.store("dealer", self.dealer.clone());
        draft.step(
            Step::new("deal", "dealer", deal)
                .feed("secret", Source::Input("secret".into()))
                .feed("random", Source::Uniform),
        );
        let hold = draft.store(
            "party",
            circuit(field, [("share", 1)], |_, [share]| [("share", share)])?,
        );
        draft.step(
            Step::new("hold", "party", hold).feed("share", Source::from_step("deal", "shares")),
        );
        let weights = self.codes.reconstruction(self.dual)?;
        let combine = circuit(field, [("shares", n)], |b, [shares]| {
            [("secret", vec![combination(b, &weights, &shares)])]
        })?;
        let combine = draft.store("receiver", self.codes.stamp(combine));
        draft.step(
            Step::new("reconstruct", "receiver", combine)
                .feed("shares", Source::from_step("hold", "share")),
        );
        draft.output(
            Port::new("secret", 1),
            [Reference::new("reconstruct", "secret")],
        );
        draft.finish()
    }
}
