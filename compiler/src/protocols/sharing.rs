//! Secret sharing under a code or its dual.

use lincirc_formats::{
    Element, Netlist, Port, Result, Vector,
    limits::MAX_WIDTH,
    protocol::{Protocol, Reference, Role, Source, Step},
};
use lincirc_runtime::{Entropy, evaluate};

use super::{
    Dealer, ProtocolOptions, circuit,
    massey::{CodePair, combination},
    threshold::Use,
};
use crate::request::check_count;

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
    length: usize,
}

impl Sharing {
    /// Among `parties` parties, from the code or, with `dual`, from its dual.
    ///
    /// # Errors
    /// If the parties are too few for a threshold of 1.
    pub fn new(parties: usize, dual: bool, options: &ProtocolOptions) -> Result<Self> {
        let used = if dual {
            Use::SharingUnderDual
        } else {
            Use::Sharing
        };
        let mut codes = CodePair::new(parties, used, options)?;
        codes.parameters.insert("dual".into(), dual.into());
        codes
            .parameters
            .insert("quorum".into(), codes.quorum.into());
        let ports = [("secret", 1), ("random", codes.dimension(dual) - 1)];
        let dealer = circuit(&codes.field, ports, |b, [secret, random]| {
            [("shares", codes.share(b, dual, secret[0], &random))]
        })?;
        Ok(Self {
            dealer: codes.stamp(dealer),
            codes,
            dual,
            length: 1,
        })
    }

    /// The same sharing, whose [protocol](Self::protocol) takes a secret of this many elements.
    pub fn of_length(self, length: usize) -> Self {
        Self { length, ..self }
    }

    /// The number of shares that always determine the secret.
    pub fn quorum(&self) -> usize {
        self.codes.quorum
    }

    /// The number of shares that say nothing of the secret.
    pub fn threshold(&self) -> usize {
        self.codes.threshold
    }

    /// The elements of a share. It is 1 unless the field is too small for the threshold.
    pub fn bundle(&self) -> usize {
        self.codes.bundle
    }

    /// The shares of all parties, end to end.
    pub fn share(&self, secret: Element, entropy: &mut impl Entropy) -> Result<Vector> {
        let field = &self.codes.field;
        let inputs = [
            Vector::new(field, [secret])?,
            entropy.uniform(field, self.codes.dimension(self.dual) - 1),
        ];
        Ok(evaluate(&self.dealer, &inputs)?.remove(0))
    }

    /// The secret, from any shares that determine it. Each element comes with its place among those of [`share`](Self::share),
    /// which without bundles is its party's number.
    ///
    /// # Errors
    /// As [`Dealer::reconstruct`].
    pub fn reconstruct(&self, shares: &[(usize, Element)]) -> Result<Element> {
        let field = &self.codes.field;
        let as_vector =
            |&(party, share): &(usize, Element)| Ok((party, Vector::new(field, [share])?));
        let shares: Vec<(usize, Vector)> = shares.iter().map(as_vector).collect::<Result<_>>()?;
        let dealer = Dealer::of(
            &self.dealer,
            self.quorum() * self.bundle(),
            1,
            &self.codes.parameters,
        )?;
        Ok(dealer.reconstruct(&shares)?.secret.get(0))
    }

    /// The protocol from `secret` to `secret`: the dealer shares it, and the parties hand all shares to a receiver.
    pub fn protocol(&self) -> Result<Protocol> {
        let field = &self.codes.field;
        check_count("the length", self.length, MAX_WIDTH)?;
        let n = self.codes.parties;
        let t = self.threshold();
        let claim = format!(
            "any {t} of the {n} shares say nothing of the secret, and any {} determine it",
            self.quorum()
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
        draft.manifest.inputs = vec![Port::new("secret", self.length)];

        let deal = draft.store("dealer", self.dealer.clone());
        draft.step(
            Step::new("deal", "dealer", deal)
                .repeated(self.length)
                .feed("secret", Source::Input("secret".into()))
                .feed("random", Source::Uniform),
        );
        let hold = draft.store(
            "party",
            circuit(field, [("share", self.bundle())], |_, [share]| {
                [("share", share)]
            })?,
        );
        draft.step(
            Step::new("hold", "party", hold)
                .repeated(self.length)
                .feed("share", Source::from_step("deal", "shares")),
        );
        let weights = self.codes.reconstruction(self.dual)?;
        let combine = circuit(
            field,
            [("shares", self.codes.positions())],
            |b, [shares]| [("secret", vec![combination(b, &weights, &shares)])],
        )?;
        let combine = draft.store("receiver", self.codes.stamp(combine));
        draft.step(
            Step::new("reconstruct", "receiver", combine)
                .repeated(self.length)
                .feed("shares", Source::from_step("hold", "share")),
        );
        draft.output(
            Port::new("secret", self.length),
            [Reference::new("reconstruct", "secret")],
        );
        draft.finish()
    }
}
