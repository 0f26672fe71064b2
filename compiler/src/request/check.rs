//! Whether a request's parameters are in range.

use lincirc_formats::{
    Result,
    limits::{MAX_INDEPENDENCE, MAX_SECURITY, MAX_WIDTH},
};

use super::{Family, Method, Objective, Purpose, Request, bad_parameter, check_count};

/// The longest block of a base code.
pub(crate) const MAX_BLOCK: usize = 1 << 16;

/// Keeps every cost far below 2^64.
const MAX_MULT_COST: usize = 1_000_000;

impl Request {
    /// The inputs and outputs of its keyed map, once all its parameters are found in range.
    pub(crate) fn checked_widths(&self) -> Result<[usize; 2]> {
        check_count("t", self.t, MAX_INDEPENDENCE)?;
        // A protocol may spend half of its budget elsewhere.
        let most = MAX_SECURITY + u32::from(self.purpose == Purpose::Protocol);
        check_count("the security", self.security as usize, most as usize)?;
        let widths = widths(self.family)?;
        check_lists(self)?;
        let edition = self.chosen_edition();
        if edition < self.first_able_edition() {
            let lacks = match self.method {
                Method::Transform | Method::Chain | Method::Explicit => {
                    format!("method {}", self.method)
                }
                _ => "cost of a multiplication, limit on the depth, choice of degree or radius"
                    .into(),
            };
            let cause = format!("edition {edition} has no {lacks}");
            return Err(bad_parameter(
                cause,
                format!("choose edition {}", self.first_able_edition()),
            )
            .concerning("edition"));
        }
        if let Objective::Weighted(weight @ 1..) = self.objective {
            check_count(
                "the cost of a multiplication",
                weight as usize,
                MAX_MULT_COST,
            )?;
        }
        Ok(widths)
    }
}

fn check_lists(request: &Request) -> Result<()> {
    if request.has_lists() && !matches!(request.family, Family::Code { .. }) {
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

fn widths(family: Family) -> Result<[usize; 2]> {
    match family {
        Family::Luof { inputs, outputs } | Family::Hash { inputs, outputs } => {
            check_count("the number of inputs", inputs, MAX_WIDTH)?;
            check_count("the number of outputs", outputs, MAX_WIDTH)?;
            Ok([inputs, outputs])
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
            Ok([dimension, length - dimension])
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
            Ok([dimension; 2])
        }
    }
}
