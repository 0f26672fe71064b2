//! Dealing a vector and putting it together again, from the dealer's netlist alone.

use std::collections::BTreeSet;

use lincirc_formats::{Element, ErrorKind, Field, Netlist, Result, Vector, limits, protocol::Part};
use lincirc_runtime::{Entropy, Evaluator, Stats};

use crate::{algebra::linear::Echelon, request::bad_parameter};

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
    netlist: &'a Netlist,
    evaluator: Evaluator<'a>,
    quorum: usize,
    pub(super) protocol_digest: String,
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

/// The equations that the shares of some parties give.
pub(super) struct Solver<'a> {
    dealer: &'a Dealer<'a>,
    /// For each element of the dealer's randomness, the given share that is a copy of it.
    copies: Vec<Option<usize>>,
    /// The other given shares, with their parties.
    equations: Vec<(usize, usize)>,
    /// Of the effects that the unknown inputs have on those. The secret is the last of them.
    span: Echelon,
    unknowns: usize,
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
            manifest.digest(),
        )
    }

    pub(super) fn of(netlist: &'a Netlist, quorum: usize, protocol_digest: String) -> Result<Self> {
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
            protocol_digest,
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

    fn random_width(&self) -> usize {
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
    fn column(&self, rows: &Vector, party: usize) -> Vector {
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
    /// sharing has them all.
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

    pub(super) fn solver(&self, parties: &[usize]) -> Result<Solver<'_>> {
        let field = self.field();
        let width = self.random_width();
        let mut seen = BTreeSet::new();
        let mut copies = vec![None; width];
        let mut equations = Vec::new();
        for (given, &party) in parties.iter().enumerate() {
            if party >= self.parties() || !seen.insert(party) {
                let why = if party < self.parties() {
                    "is listed twice"
                } else {
                    "does not exist"
                };
                return Err(bad_parameter(
                    format!("party {party} {why}"),
                    format!("the parties are 0 to {}", self.parties().saturating_sub(1)),
                ));
            }
            let random = self.netlist.output_wires()[party].index().checked_sub(1);
            match random.and_then(|random| copies.get_mut(random)) {
                Some(copy @ None) => *copy = Some(given),
                _ => equations.push((given, party)),
            }
        }

        let unknown_inputs = (0..width).filter(|&random| copies[random].is_none());
        let unknown_inputs: Vec<usize> =
            unknown_inputs.map(|random| random + 1).chain([0]).collect();
        let unknowns = unknown_inputs.len();
        let row_bytes = 8 * Vector::zeros(field, equations.len() + unknowns)
            .words()
            .len();
        limits::check_memory("this reconstruction", (unknowns * row_bytes) as u64)?;
        let mut span = Echelon::tracking(field, unknowns);
        let mut is_last_independent = false;
        for inputs in unknown_inputs.chunks(self.rows_at_once()) {
            let units = inputs
                .iter()
                .map(|&input| Vector::unit(field, 1 + width, input));
            let (secret, random): (Vec<_>, Vec<_>) = units
                .map(|unit| (unit.slice(0, 1), unit.slice(1, width)))
                .unzip();
            let ports = [secret, random].map(|rows| Vector::concat(field, rows));
            for shares in
                self.evaluator.evaluate_batch(inputs.len(), &ports)?[0].chunks(self.parties())
            {
                let effect = Vector::from_fn(field, equations.len(), |place| {
                    shares.get(equations[place].1)
                });
                is_last_independent = span.insert(effect).is_none();
            }
        }
        if !is_last_independent {
            let cause = format!("these {} shares do not determine the secret", parties.len());
            return Err(ErrorKind::Unsupported.error(cause, format!("any {} do", self.quorum)));
        }
        Ok(Solver {
            dealer: self,
            copies,
            equations,
            span,
            unknowns,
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

impl Solver<'_> {
    pub(super) fn spare_shares(&self) -> usize {
        self.equations.len() - self.span.rank()
    }

    /// The shares are equally long, and in the order of the solver's parties.
    pub(super) fn solve(&self, shares: &[Vector]) -> Result<Vector> {
        let dealer = self.dealer;
        let field = dealer.field();
        let length = shares.first().map_or(0, Vector::len);
        let width = self.copies.len();
        let known = Vector::from_fn(field, length * width, |index| {
            self.copies[index % width]
                .map_or(Element::ZERO, |given| shares[given].get(index / width))
        });
        let mut secret = Vector::zeros(field, length);
        let of_known = dealer
            .evaluator
            .evaluate_batch(length, &[secret.clone(), known])?
            .remove(0);
        let unexplained = |&(given, party): &(usize, usize)| {
            let mut rest = shares[given].clone();
            rest.add_scaled(
                field,
                field.neg(Element::ONE),
                &dealer.column(&of_known, party),
            );
            rest
        };
        let mut rests: Vec<Vector> = self.equations.iter().map(unexplained).collect();

        // One elimination, on all elements of the secret at once.
        for (column, row, recipe) in self.span.pivots() {
            let factor = rests[column].clone();
            for (rest, entry) in rests
                .iter_mut()
                .zip(row.iter())
                .filter(|(_, entry)| !entry.is_zero())
            {
                rest.add_scaled(field, field.neg(entry), &factor);
            }
            secret.add_scaled(field, recipe.get(self.unknowns - 1), &factor);
        }
        if rests.iter().any(|rest| rest.first_nonzero().is_some()) {
            return Err(ErrorKind::Mismatch.error(
                "these shares are not from one sharing",
                "check their numbers and values, or leave out one at a time",
            ));
        }
        Ok(secret)
    }
}
