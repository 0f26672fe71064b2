//! The secret from some shares, and which of them is wrong.

use std::collections::BTreeSet;

use lincirc_formats::{Element, Error, ErrorKind, Result, Vector, limits};

use super::Dealer;
use crate::{algebra::linear::Echelon, request::bad_parameter};

/// The equations that the shares of some parties give.
pub(super) struct Solver<'a> {
    dealer: &'a Dealer<'a>,
    parties: Vec<usize>,
    /// For each element of the dealer's randomness, the given share that is a copy of it.
    copies: Vec<Option<usize>>,
    /// The other given shares, with their parties.
    equations: Vec<(usize, usize)>,
    /// Of the effects that the unknown inputs have on those. The secret is the last of them.
    span: Echelon,
    unknowns: usize,
}

impl Dealer<'_> {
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
            return Err(ErrorKind::Unsupported.error(cause, format!("any {} do", self.quorum())));
        }
        Ok(Solver {
            dealer: self,
            parties: parties.into(),
            copies,
            equations,
            span,
            unknowns,
        })
    }
}

impl Solver<'_> {
    pub(super) fn spare_shares(&self) -> usize {
        self.equations.len() - self.span.rank()
    }

    /// The shares are equally long, and in the order of the solver's parties.
    pub(super) fn solve(&self, shares: &[Vector]) -> Result<Vector> {
        let (secret, syndromes) = self.eliminate(shares)?;
        if syndromes
            .iter()
            .all(|syndrome| syndrome.first_nonzero().is_none())
        {
            return Ok(secret);
        }
        Err(self.contradiction(&self.suspects(&syndromes)?))
    }

    fn contradiction(&self, suspects: &[usize]) -> Error {
        let (why, remedy) = match suspects {
            [party] => (
                format!("share {party} is wrong, if only one is, since all the others agree"),
                "leave it out",
            ),
            [] => (
                "more than one is wrong".into(),
                "check their numbers and values",
            ),
            _ => (
                "too few are spare to tell which is wrong".into(),
                "check their numbers and values, or add another share",
            ),
        };
        ErrorKind::Mismatch.error(
            format!("these shares are not from one sharing: {why}"),
            remedy,
        )
    }

    /// The parties whose share alone explains these syndromes: those of an error in it are multiples of one vector.
    fn suspects(&self, syndromes: &[Vector]) -> Result<Vec<usize>> {
        let field = self.dealer.field();
        let at = |syndromes: &[Vector], place: usize| {
            Vector::from_fn(field, syndromes.len(), |row| syndromes[row].get(place))
        };
        let mut seen = Echelon::new(field);
        for place in 0..syndromes.first().map_or(0, Vector::len) {
            seen.insert(at(syndromes, place));
            if seen.rank() > 1 {
                return Ok(Vec::new());
            }
        }
        let mut suspects = Vec::new();
        let at_once = self.dealer.rows_at_once();
        for (first, parties) in (0..).step_by(at_once).zip(self.parties.chunks(at_once)) {
            let errors = |given: usize| {
                Vector::from_fn(field, parties.len(), |place| {
                    u64::from(first + place == given).into()
                })
            };
            let (_, effects) =
                self.eliminate(&(0..self.parties.len()).map(errors).collect::<Vec<_>>())?;
            for (place, &party) in parties.iter().enumerate() {
                let effect = at(&effects, place);
                if effect.first_nonzero().is_some() && seen.express(effect).is_some() {
                    suspects.push(party);
                }
            }
        }
        Ok(suspects)
    }

    /// The secret, and for each equation what that leaves unexplained.
    fn eliminate(&self, shares: &[Vector]) -> Result<(Vector, Vec<Vector>)> {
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
        Ok((secret, rests))
    }
}
