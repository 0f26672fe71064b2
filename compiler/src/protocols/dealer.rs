//! Dealing a vector and putting it together again, from the dealer's netlist alone.

use lincirc_formats::{
    ErrorKind, Field, Netlist, Result, Vector,
    protocol::{Manifest, Part},
};
use lincirc_runtime::{Entropy, Evaluator, Stats};

use crate::request::bad_parameter;

/// The dealer of a stored sharing. Each element of a secret is shared on its own.
///
/// ```
/// use lincirc_compiler::protocols::{Dealer, ProtocolOptions, Sharing};
/// use lincirc_formats::Vector;
/// use lincirc_runtime::Randomness;
///
/// let field = "2^8".parse()?;
/// let sharing = Sharing::new(5, false, &ProtocolOptions::default().field(&field))?;
/// let part = sharing.protocol()?.part("dealer")?;
/// let dealer = Dealer::new(&part)?;
/// let secret = Vector::new(&field, [4u64, 2])?;
/// let shares = dealer.deal(&secret, &mut Randomness::from_os()?)?;
/// let three: Vec<_> = shares.into_iter().enumerate().skip(2).collect();
/// assert_eq!(dealer.reconstruct(&three)?.secret, secret);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Dealer<'a> {
    /// Linear, from one element of the secret and then the randomness, to the shares.
    pub(super) netlist: &'a Netlist,
    pub(super) evaluator: Evaluator<'a>,
    quorum: usize,
    pub(super) manifest: Option<&'a Manifest>,
}

/// A secret, and how far its shares confirmed each other.
///
/// ```
/// # fn warn(recovered: lincirc_compiler::protocols::Recovered<Vec<u8>>) {
/// if recovered.spare_shares == 0 {
///     eprintln!("a wrong share would not have shown");
/// }
/// # }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The secret.
    pub secret: T,
    /// The number of shares that follow from the others, and agree with them.
    pub spare_shares: usize,
}

impl<'a> Dealer<'a> {
    /// From the part of the role `dealer`.
    ///
    /// # Errors
    /// If the protocol is no sharing.
    pub fn new(part: &'a Part) -> Result<Self> {
        let manifest = part.manifest();
        let netlist = part.netlists().values().next();
        let netlist = netlist.filter(|_| manifest.kind == "share" && part.role() == "dealer");
        let netlist = netlist.ok_or_else(|| {
            bad_parameter("this is not the dealer of a sharing", "make one").concerning("share")
        })?;
        // The first release stated only the threshold.
        let all_but_threshold = netlist
            .output_wires()
            .len()
            .saturating_sub(manifest.threshold.unwrap_or(0));
        let quorum = manifest
            .parameters
            .get("quorum")
            .and_then(|quorum| quorum.as_u64());
        Self::of(
            netlist,
            quorum.map_or(all_but_threshold, |quorum| quorum as usize),
            Some(manifest),
        )
    }

    pub(super) fn of(
        netlist: &'a Netlist,
        quorum: usize,
        manifest: Option<&'a Manifest>,
    ) -> Result<Self> {
        let evaluator = Evaluator::new(netlist);
        let has_ports = matches!((netlist.inputs(), netlist.outputs()), ([secret, _], [_]) if secret.width == 1);
        let zeros: Vec<Vector> = netlist
            .inputs()
            .iter()
            .map(|port| Vector::zeros(netlist.field(), port.width))
            .collect();
        if !has_ports || Stats::of(netlist).mults > 0 || evaluator.evaluate(&zeros)?[0].weight() > 0
        {
            return Err(ErrorKind::Malformed.error(
                "the dealer's netlist is no linear sharing",
                "generate the protocol folder again",
            ));
        }
        Ok(Self {
            netlist,
            evaluator,
            quorum,
            manifest,
        })
    }

    /// The field of the secret and the shares.
    pub fn field(&self) -> &'a Field {
        self.netlist.field()
    }

    /// The number of shares.
    pub fn parties(&self) -> usize {
        self.netlist.output_wires().len()
    }

    /// The number of shares that always determine the secret.
    pub fn quorum(&self) -> usize {
        self.quorum
    }

    pub(super) fn random_width(&self) -> usize {
        self.netlist.input_width() - 1
    }

    /// One share for each party, as long as the secret.
    pub fn deal(&self, secret: &Vector, entropy: &mut impl Entropy) -> Result<Vec<Vector>> {
        let field = self.field();
        let length = secret.len();
        let random = entropy.uniform(field, length * self.random_width());
        let shares = self
            .evaluator
            .evaluate_batch(length, &[secret.clone(), random])?
            .remove(0);
        Ok((0..self.parties())
            .map(|party| self.column(&shares, party))
            .collect())
    }

    /// One party's element of each row of shares.
    pub(super) fn column(&self, rows: &Vector, party: usize) -> Vector {
        let parties = self.parties();
        Vector::from_fn(self.field(), rows.len() / parties, |row| {
            rows.get(row * parties + party)
        })
    }

    /// The secret, from any shares that determine it. Each comes with its party's number, from 0.
    ///
    /// The time is cubic in the number of missing shares.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if these shares do not determine it, and [`ErrorKind::Mismatch`] if no
    /// sharing has them all. With two spare shares, that names a single wrong one.
    pub fn reconstruct(&self, shares: &[(usize, Vector)]) -> Result<Recovered<Vector>> {
        let (parties, values): (Vec<usize>, Vec<Vector>) = shares.iter().cloned().unzip();
        let solver = self.solver(&parties)?;
        let length = values.first().map_or(0, Vector::len);
        for (party, value) in shares {
            value.check(self.field(), length).map_err(|error| {
                error
                    .about(format_args!("share {party}"))
                    .with_remedy("all shares of one secret are equally long")
            })?;
        }
        Ok(Recovered {
            secret: solver.solve(&values)?,
            spare_shares: solver.spare_shares(),
        })
    }

    /// A multiple of 8, so that a piece of a file is whole bytes in any field.
    pub(super) fn rows_at_once(&self) -> usize {
        const ELEMENTS_AT_ONCE: usize = 1 << 18;
        (ELEMENTS_AT_ONCE / self.parties().max(1))
            .next_multiple_of(8)
            .max(64)
    }
}
