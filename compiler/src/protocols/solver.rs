//! The secret from some shares, and which of them is wrong.

use std::collections::BTreeSet;

use lincirc_formats::{Element, Error, ErrorKind, Result, Vector, limits};

use super::{Dealer, dealer::columns, interpolation::Interpolation};
use crate::{algebra::linear::Echelon, request::bad_parameter};

/// Up to this many unknowns, elimination is as quick as Lagrange's formula.
const MAX_ELIMINATED: usize = 64;
/// The operations on elements that finding a wrong share may take.
const MAX_SEARCH: f64 = 7e10;

/// The equations that the shares of some parties give. Their positions are numbered as they are given.
pub(super) struct Solver<'a> {
    dealer: &'a Dealer<'a>,
    parties: Vec<usize>,
    /// For each input of the dealer, the given position that is a copy of it. The secret is input 0, and has none.
    copies: Vec<Option<usize>>,
    /// The other given positions, with their places among the dealer's outputs.
    equations: Vec<(usize, usize)>,
    /// The inputs that have no copy. The secret is the last.
    unknowns: Vec<usize>,
    /// Of the effects that those have on the equations. It is empty if they are interpolated.
    span: Echelon,
    interpolation: Option<Interpolation>,
}

impl Dealer<'_> {
    pub(super) fn solver(&self, parties: &[usize]) -> Result<Solver<'_>> {
        self.check_parties(parties)?;
        let mut copies = vec![None; self.netlist.input_width()];
        let mut equations = Vec::new();
        let places = parties
            .iter()
            .flat_map(|party| party * self.bundle()..(party + 1) * self.bundle());
        for (given, place) in places.enumerate() {
            match self.netlist.output_wires()[place].index() {
                input if input > 0 && copies.get(input) == Some(&None) => {
                    copies[input] = Some(given)
                }
                _ => equations.push((given, place)),
            }
        }
        let random = (1..copies.len()).filter(|&input| copies[input].is_none());
        let unknowns: Vec<usize> = random.chain([0]).collect();
        let interpolation = self.interpolation(parties, &unknowns)?;
        let span = match interpolation {
            Some(_) => Echelon::new(self.field()),
            None => self
                .effects(&unknowns, &equations)?
                .ok_or_else(|| self.too_few(parties))?,
        };
        Ok(Solver {
            dealer: self,
            parties: parties.into(),
            copies,
            equations,
            unknowns,
            span,
            interpolation,
        })
    }

    fn check_parties(&self, parties: &[usize]) -> Result<()> {
        let mut seen = BTreeSet::new();
        let Some(&party) = parties
            .iter()
            .find(|&&party| party >= self.parties() || !seen.insert(party))
        else {
            return Ok(());
        };
        let why = if party < self.parties() {
            "is listed twice"
        } else {
            "does not exist"
        };
        Err(bad_parameter(
            format!("party {party} {why}"),
            format!("the parties are 0 to {}", self.parties().saturating_sub(1)),
        ))
    }

    fn too_few(&self, parties: &[usize]) -> Error {
        let cause = format!("these {} shares do not determine the secret", parties.len());
        ErrorKind::Unsupported.error(cause, format!("any {} do", self.quorum()))
    }

    /// From the first shares of a quorum to the unknowns, if they are many and the code allows it.
    fn interpolation(
        &self,
        parties: &[usize],
        unknowns: &[usize],
    ) -> Result<Option<Interpolation>> {
        let field = self.field();
        let has_points = field.is_binary()
            && field.order() > (self.positions() as u64).into()
            && self.bundle() == 1;
        let is_dual = self
            .is_dual_of_reed_solomon
            .filter(|_| has_points && unknowns.len() > MAX_ELIMINATED);
        let Some(is_dual) = is_dual else {
            return Ok(None);
        };
        let quorum = parties
            .get(..self.quorum().max(1))
            .ok_or_else(|| self.too_few(parties))?;
        let known: Vec<usize> = quorum.iter().map(|party| party + 1).collect();

        let mut points = vec![None; self.netlist.input_width()];
        for (place, wire) in self.netlist.output_wires().iter().enumerate() {
            if let Some(point) = points.get_mut(wire.index()) {
                *point = Some(place + 1);
            }
        }
        points[0] = Some(0);
        let wanted: Option<Vec<usize>> = unknowns.iter().map(|&input| points[input]).collect();
        Ok(wanted
            .map(|wanted| Interpolation::new(field, self.parties() + 1, is_dual, &known, &wanted)))
    }

    /// Their span, unless the others can cancel that of the secret.
    fn effects(&self, unknowns: &[usize], equations: &[(usize, usize)]) -> Result<Option<Echelon>> {
        let (field, width) = (self.field(), self.random_width());
        let row_bytes = 8 * Vector::zeros(field, equations.len() + unknowns.len())
            .words()
            .len();
        limits::check_memory(
            "this reconstruction",
            unknowns.len() as u64 * row_bytes as u64,
        )?;
        let mut span = Echelon::tracking(field, unknowns.len());
        let mut is_last_independent = false;
        for inputs in unknowns.chunks(self.rows_at_once()) {
            let units = inputs
                .iter()
                .map(|&input| Vector::unit(field, 1 + width, input));
            let (secret, random): (Vec<_>, Vec<_>) = units
                .map(|unit| (unit.slice(0, 1), unit.slice(1, width)))
                .unzip();
            let ports = [secret, random].map(|rows| Vector::concat(field, rows));
            for shares in
                self.evaluator.evaluate_batch(inputs.len(), &ports)?[0].chunks(self.positions())
            {
                let effect = Vector::from_fn(field, equations.len(), |place| {
                    shares.get(equations[place].1)
                });
                is_last_independent = span.insert(effect).is_none();
            }
        }
        Ok(is_last_independent.then_some(span))
    }
}

impl Solver<'_> {
    pub(super) fn spare_shares(&self) -> usize {
        let used = match self.interpolation {
            Some(_) => self.unknowns.len(),
            None => self.span.rank(),
        };
        self.equations.len().saturating_sub(used) / self.dealer.bundle()
    }

    /// The shares are equally long, and in the order of the solver's parties.
    pub(super) fn solve(&self, shares: &[Vector]) -> Result<Vector> {
        let (field, bundle) = (self.dealer.field(), self.dealer.bundle());
        let of_share =
            |share| (0..bundle).map(move |place| columns(field, share, bundle, place, 1));
        let (secret, syndromes) =
            self.eliminate(&shares.iter().flat_map(of_share).collect::<Vec<_>>())?;
        if syndromes
            .iter()
            .all(|syndrome| syndrome.first_nonzero().is_none())
        {
            return Ok(secret);
        }
        let each = self.dealer.netlist.wire_count() as f64
            + self.unknowns.len() as f64 * self.equations.len() as f64;
        let is_affordable = (bundle * self.parties.len()) as f64 * each <= MAX_SEARCH;
        let suspects = is_affordable
            .then(|| self.suspects(&syndromes))
            .transpose()?;
        Err(contradiction(suspects.as_deref()))
    }

    /// The parties whose share alone explains these syndromes.
    fn suspects(&self, syndromes: &[Vector]) -> Result<Vec<usize>> {
        let (field, bundle) = (self.dealer.field(), self.dealer.bundle());
        let span_of = |syndromes: &[Vector], places: std::ops::Range<usize>| {
            let mut span = Echelon::new(field);
            for place in places {
                span.insert(Vector::from_fn(field, syndromes.len(), |row| {
                    syndromes[row].get(place)
                }));
            }
            span
        };
        let seen = span_of(syndromes, 0..syndromes.first().map_or(0, Vector::len));
        if seen.rank() > bundle {
            return Ok(Vec::new());
        }
        let mut suspects = Vec::new();
        let at_once = self.dealer.rows_at_once().div_ceil(bundle);
        for (first, parties) in (0..)
            .step_by(at_once * bundle)
            .zip(self.parties.chunks(at_once))
        {
            let errors = |given: usize| {
                Vector::from_fn(field, parties.len() * bundle, |place| {
                    u64::from(first + place == given).into()
                })
            };
            let (_, effects) = self.eliminate(
                &(0..self.parties.len() * bundle)
                    .map(errors)
                    .collect::<Vec<_>>(),
            )?;
            for (index, &party) in parties.iter().enumerate() {
                let own = span_of(&effects, index * bundle..(index + 1) * bundle);
                if seen
                    .pivots()
                    .all(|(_, row, _)| own.express(row.clone()).is_some())
                {
                    suspects.push(party);
                }
            }
        }
        Ok(suspects)
    }

    /// From the given positions: the secret, and for each equation what that leaves unexplained.
    fn eliminate(&self, positions: &[Vector]) -> Result<(Vector, Vec<Vector>)> {
        let dealer = self.dealer;
        let field = dealer.field();
        let length = positions.first().map_or(0, Vector::len);
        let zeros = Vector::zeros(field, length);
        let mut inputs: Vec<&Vector> = self
            .copies
            .iter()
            .map(|copy| copy.map_or(&zeros, |given| &positions[given]))
            .collect();
        let filled = self
            .interpolation
            .as_ref()
            .map_or(Vec::new(), |known| known.fill(positions));
        for (&input, value) in self.unknowns.iter().zip(&filled) {
            inputs[input] = value;
        }
        let width = dealer.random_width();
        let random = Vector::from_fn(field, length * width, |index| {
            inputs[1 + index % width].get(index / width)
        });
        let mut secret = inputs[0].clone();
        let dealt = dealer
            .evaluator
            .evaluate_batch(length, &[secret.clone(), random])?
            .remove(0);
        let unexplained = |&(given, place): &(usize, usize)| {
            let mut rest = positions[given].clone();
            rest.add_scaled(
                field,
                field.neg(Element::ONE),
                &columns(field, &dealt, dealer.positions(), place, 1),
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
            secret.add_scaled(field, recipe.get(self.unknowns.len() - 1), &factor);
        }
        Ok((secret, rests))
    }
}

/// `None` if they were not sought.
fn contradiction(suspects: Option<&[usize]>) -> Error {
    let check = "check their numbers and values";
    let (why, remedy) = match suspects {
        Some([party]) => (
            format!("share {party} is wrong, if only one is, since all the others agree"),
            "leave it out",
        ),
        Some([]) => ("more than one is wrong".into(), check),
        Some(_) => (
            "too few are spare to tell which is wrong".into(),
            "check their numbers and values, or add another share",
        ),
        None => ("they are too many to tell which is wrong".into(), check),
    };
    ErrorKind::Mismatch.error(
        format!("these shares are not from one sharing: {why}"),
        remedy,
    )
}
