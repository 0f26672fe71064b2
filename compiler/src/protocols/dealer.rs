//! Dealing a vector and putting it together again, from the dealer's netlist alone.

use lincirc_formats::{
    ErrorKind, Field, Netlist, Result, Vector,
    protocol::{Manifest, Part},
};
use lincirc_runtime::{Entropy, Evaluator, Stats};
use serde_json::{Map, Value};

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
    bundle: usize,
    /// `None` for any other code.
    pub(super) is_dual_of_reed_solomon: Option<bool>,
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
        let figure = |name: &str| manifest.parameters.get(name).and_then(Value::as_u64);
        let quorum = figure("quorum").map_or(all_but_threshold, |quorum| quorum as usize);
        let bundle = figure("bundle").unwrap_or(1) as usize;
        Ok(Self {
            manifest: Some(manifest),
            ..Self::of(netlist, quorum, bundle, &manifest.parameters)?
        })
    }

    /// `figures` are the parameters of its manifest.
    pub(super) fn of(
        netlist: &'a Netlist,
        quorum: usize,
        bundle: usize,
        figures: &Map<String, Value>,
    ) -> Result<Self> {
        let evaluator = Evaluator::new(netlist);
        let has_ports = matches!((netlist.inputs(), netlist.outputs()), ([secret, _], [_]) if secret.width == 1);
        let zeros: Vec<Vector> = netlist
            .inputs()
            .iter()
            .map(|port| Vector::zeros(netlist.field(), port.width))
            .collect();
        let has_bundles = bundle > 0 && netlist.output_wires().len().is_multiple_of(bundle);
        if !has_ports
            || !has_bundles
            || Stats::of(netlist).mults > 0
            || evaluator.evaluate(&zeros)?[0].weight() > 0
        {
            return Err(ErrorKind::Malformed.error(
                "the dealer's netlist is no linear sharing",
                "generate the protocol folder again",
            ));
        }
        let is_reed_solomon = figures
            .get("method")
            .is_some_and(|method| method == "reed-solomon");
        let is_dual = figures.get("dual").and_then(Value::as_bool);
        Ok(Self {
            netlist,
            evaluator,
            quorum,
            bundle,
            is_dual_of_reed_solomon: is_dual.filter(|_| is_reed_solomon),
            manifest: None,
        })
    }

    /// The field of the secret and the shares.
    pub fn field(&self) -> &'a Field {
        self.netlist.field()
    }

    /// The number of shares.
    pub fn parties(&self) -> usize {
        self.positions() / self.bundle
    }

    /// The elements of a share, for each element of the secret.
    pub fn bundle(&self) -> usize {
        self.bundle
    }

    pub(super) fn positions(&self) -> usize {
        self.netlist.output_wires().len()
    }

    /// The number of shares that always determine the secret.
    pub fn quorum(&self) -> usize {
        self.quorum
    }

    pub(super) fn random_width(&self) -> usize {
        self.netlist.input_width() - 1
    }

    /// One share for each party, with a [bundle](Self::bundle) for each element of the secret.
    pub fn deal(&self, secret: &Vector, entropy: &mut impl Entropy) -> Result<Vec<Vector>> {
        let field = self.field();
        let length = secret.len();
        let random = entropy.uniform(field, length * self.random_width());
        let shares = self
            .evaluator
            .evaluate_batch(length, &[secret.clone(), random])?
            .remove(0);
        Ok((0..self.parties())
            .map(|party| {
                columns(
                    field,
                    &shares,
                    self.positions(),
                    party * self.bundle,
                    self.bundle,
                )
            })
            .collect())
    }

    /// The secret, from any shares that determine it. Each comes with its party's number, from 0.
    ///
    /// The time is cubic in the number of missing shares, or quadratic under Shamir's scheme in a binary field.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if these shares do not determine it, and [`ErrorKind::Mismatch`] if no
    /// sharing has them all. With two spare shares, that names a single wrong one.
    pub fn reconstruct(&self, shares: &[(usize, Vector)]) -> Result<Recovered<Vector>> {
        let (parties, values): (Vec<usize>, Vec<Vector>) = shares.iter().cloned().unzip();
        let solver = self.solver(&parties)?;
        let length = values
            .first()
            .map_or(0, Vector::len)
            .next_multiple_of(self.bundle);
        for (party, value) in shares {
            value.check(self.field(), length).map_err(|error| {
                error
                    .about(format_args!("share {party}"))
                    .with_remedy("all shares of one secret are equally long, with a whole bundle for each of its elements")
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
        (ELEMENTS_AT_ONCE / self.positions().max(1))
            .next_multiple_of(8)
            .max(64)
    }
}

/// Of each row of this width, the `count` elements from `first` on.
pub(super) fn columns(
    field: &Field,
    rows: &Vector,
    width: usize,
    first: usize,
    count: usize,
) -> Vector {
    Vector::from_fn(field, rows.len() / width * count, |index| {
        rows.get(index / count * width + first + index % count)
    })
}
