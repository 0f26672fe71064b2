//! What the map from `x` to `y` has to be, whichever family asked for it.

use lincirc_formats::{
    Field, Result,
    limits::{MAX_INDEPENDENCE, MAX_SECURITY, MAX_WIDTH},
};

use crate::request::{Edition, Family, Objective, Purpose, Request, bad_parameter, check_count};

/// The longest block of a base code.
pub(crate) const MAX_BLOCK: usize = 1 << 16;

/// Keeps every cost far below 2^64.
const MAX_MULT_COST: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Task {
    pub(crate) field: Field,
    /// k.
    pub(crate) inputs: usize,
    /// r. For a code, its parity symbols.
    pub(crate) outputs: usize,
    pub(crate) t: usize,
    /// A hash is affine, with the last `outputs` key elements as its offset. An LUOF is linear.
    pub(crate) is_hash: bool,
    /// Whether it is for G1 alone.
    pub(crate) is_base_code: bool,
    pub(crate) objective: Objective,
    /// Whether only the gates that are left under a fixed key count.
    pub(crate) has_fixed_key: bool,
    /// Whether a hash may have more than the optimal degree.
    pub(crate) any_degree: bool,
    pub(crate) max_depth: Option<u64>,
    pub(crate) edition: Edition,
}

impl Task {
    /// # Errors
    /// If a parameter of the request is out of range.
    pub(crate) fn of(request: &Request) -> Result<Self> {
        check_count("t", request.t, MAX_INDEPENDENCE)?;
        check_count(
            "the security",
            request.security as usize,
            MAX_SECURITY as usize,
        )?;
        let (inputs, outputs) = widths(request.family)?;
        check_lists(request)?;
        let edition = request.chosen_edition();
        if edition < request.first_able_edition() {
            let cause = format!(
                "edition {edition} has no cost of a multiplication, limit on the depth, choice of degree or radius"
            );
            return Err(bad_parameter(
                cause,
                format!("choose edition {}", request.first_able_edition()),
            )
            .concerning("edition"));
        }
        if let Objective::Weighted(weight @ 1..) = request.objective {
            check_count(
                "the cost of a multiplication",
                weight as usize,
                MAX_MULT_COST,
            )?;
        }
        Ok(Self {
            field: request.field.clone(),
            inputs,
            outputs,
            t: request.t,
            is_hash: matches!(request.family, Family::Hash { .. }),
            is_base_code: matches!(request.family, Family::BaseCode { .. }),
            objective: request.objective,
            has_fixed_key: match request.purpose {
                Purpose::Universal => false,
                Purpose::Seeded => edition > Edition::First,
                Purpose::Protocol => true,
            },
            any_degree: request.any_degree,
            max_depth: request.max_depth,
            edition,
        })
    }

    /// The rank of LUOF that meets the task, with an offset for a hash, if one does.
    ///
    /// Two distinct points differ by a nonzero vector, and over F_2 three have independent differences.
    pub(crate) fn linear_rank(&self) -> Option<usize> {
        let rank = match self.t {
            t if !self.is_hash => t,
            2 => 1,
            3 if self.field.is_boolean() => 2,
            _ => return None,
        };
        Some(rank.min(self.inputs).min(self.outputs))
    }

    /// Whether it is a hash that sampled triples can give: over F_2, with t of 4 or 5.
    pub(crate) fn has_quadratic_form(&self) -> bool {
        self.is_hash && self.field.is_boolean() && (4..=5).contains(&self.t)
    }

    /// The rank of LUOF that sampled pairs must give, alone or beside triples.
    pub(crate) fn sampled_rank(&self) -> usize {
        self.linear_rank().unwrap_or(self.t - 1)
    }

    /// The coefficients of a key polynomial, but for the constant one. That of an LUOF is linear.
    pub(crate) fn coefficients(&self) -> usize {
        if self.is_hash { self.t - 1 } else { 1 }
    }

    /// Whether a key polynomial can meet it.
    pub(crate) fn takes_polynomials(&self) -> bool {
        self.is_hash || (self.edition > Edition::First && self.linear_rank() == Some(1))
    }

    /// Whether sampled forms can meet it.
    pub(crate) fn takes_forms(&self) -> bool {
        let is_keyed = !self.is_base_code && (!self.is_hash || self.t > 1);
        self.edition > Edition::First && self.field.is_boolean() && is_keyed
    }

    /// For each level of features that it needs, the most points that are separated from there on (forms.md, "Features").
    pub(crate) fn separations(&self) -> Vec<usize> {
        let even = |points: usize| points / 2 * 2;
        let halvings = std::iter::successors(Some(even(self.t)), |&points| Some(even(points / 2)));
        let mut separations: Vec<usize> = halvings
            .take_while(|&points| self.is_hash && points > 2)
            .collect();
        separations.reverse();
        separations
    }

    /// `q^(t−1)`, where t is the rank of an LUOF.
    pub(crate) fn combinations(&self) -> f64 {
        let order = self
            .field
            .order()
            .to_u64()
            .map_or(f64::MAX, |order| order as f64);
        let rank = self.t.min(self.inputs).min(self.outputs);
        (1..rank).fold(1.0, |power, _| power * order)
    }

    /// How many codes a scheme with any has.
    pub(crate) fn code_count(&self) -> usize {
        if self.is_base_code { 1 } else { 2 }
    }

    /// The key elements that are added to the outputs.
    pub(crate) fn offset_width(&self) -> usize {
        if self.is_hash { self.outputs } else { 0 }
    }
}

fn check_lists(request: &Request) -> Result<()> {
    let has_lists = request.list_size.is_some() || request.radius.is_some();
    if has_lists && !matches!(request.family, Family::Code { .. }) {
        return Err(bad_parameter(
            "only a code has a list size or a radius",
            "leave it out",
        ));
    }
    if request.list_size == Some(0) {
        return Err(bad_parameter("the list size is 0", "it must be at least 1"));
    }
    Ok(())
}

fn widths(family: Family) -> Result<(usize, usize)> {
    match family {
        Family::Luof { inputs, outputs } | Family::Hash { inputs, outputs } => {
            check_count("the number of inputs", inputs, MAX_WIDTH)?;
            check_count("the number of outputs", outputs, MAX_WIDTH)?;
            Ok((inputs, outputs))
        }
        Family::Code { length, dimension } => {
            check_count("the length", length, MAX_WIDTH)?;
            check_count("the dimension", dimension, MAX_WIDTH)?;
            if dimension >= length {
                let cause = format!("the dimension {dimension} is not below the length {length}");
                return Err(bad_parameter(
                    cause,
                    "a code and its dual each need at least one message symbol",
                ));
            }
            Ok((dimension, length - dimension))
        }
        Family::BaseCode {
            dimension,
            distance,
            block,
        } => {
            check_count("the dimension", dimension, MAX_WIDTH)?;
            if !(distance > 0.0 && distance < 1.0) {
                let cause = format!("the relative distance {distance} is not between 0 and 1");
                return Err(bad_parameter(
                    cause,
                    "give the share of nonzero blocks, such as 0.9",
                ));
            }
            check_count("the block size", block.unwrap_or(1), MAX_BLOCK)?;
            Ok((dimension, dimension))
        }
    }
}
