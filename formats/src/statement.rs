//! A claim with all that it depends on, so that no report or file states it bare.

use std::fmt;

use serde_json::{Value, json};

use crate::{Claim, Field, Metadata, Netlist, Outline, Port};

/// A claim as it holds of one netlist: over which field, and on what condition.
///
/// ```
/// use lincirc_formats::{Claim, Field, Netlist, Port, Statement};
///
/// let mut bits = Netlist::new(Field::boolean(), vec![Port::new("x", 6), Port::new("key", 6)])?;
/// bits.metadata_mut().lowered_from = Some("7".parse()?);
/// let claim = Claim::Luof { t: 1 };
/// assert!(Statement::new(&claim, &bits).to_string().starts_with("over F_7, not over F_2"));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Statement<'a> {
    claim: &'a Claim,
    field: &'a Field,
    lowered_from: Option<&'a Field>,
    has_key_port: bool,
    holds_secret: bool,
}

impl Netlist {
    /// Its claim, if it makes one, with the field and the condition of that.
    pub fn statement(&self) -> Option<Statement<'_>> {
        self.metadata()
            .claim
            .as_ref()
            .map(|claim| Statement::new(claim, self))
    }
}

impl Outline {
    /// As [`Netlist::statement`].
    pub fn statement(&self) -> Option<Statement<'_>> {
        let claim = self.metadata.claim.as_ref()?;
        Some(Statement::of(
            claim,
            &self.field,
            &self.inputs,
            &self.metadata,
        ))
    }
}

impl<'a> Statement<'a> {
    /// `claim`, said of `netlist`.
    pub fn new(claim: &'a Claim, netlist: &'a Netlist) -> Self {
        Self::of(claim, netlist.field(), netlist.inputs(), netlist.metadata())
    }

    fn of(claim: &'a Claim, field: &'a Field, inputs: &[Port], metadata: &'a Metadata) -> Self {
        Self {
            claim,
            field,
            lowered_from: metadata.lowered_from.as_ref(),
            has_key_port: Port::roles(inputs).is_some_and(|roles| roles.key.is_some()),
            holds_secret: metadata.holds_secret,
        }
    }

    /// What the claim and its certificate take for granted, if anything.
    pub fn condition(&self) -> Option<String> {
        let on_key = match self.claim {
            Claim::BlockCode { .. } => None,
            _ if self.has_key_port => Some("the key is drawn uniformly"),
            _ if self.holds_secret => Some("the bound key was drawn uniformly"),
            _ => None,
        };
        let on_values = self
            .lowered_from
            .filter(|_| self.field.is_boolean())
            .map(|field| format!("all values are reduced elements of {}", field.name()));
        on_values
            .into_iter()
            .chain(on_key.map(String::from))
            .reduce(|first, second| format!("{first}, and {second}"))
    }

    /// The claim as JSON. That of a lowered netlist has the `field` that it is over.
    pub fn claim_json(&self) -> Value {
        let mut json = json!(self.claim);
        if let Some(field) = self.lowered_from {
            json["field"] = field.to_string().into();
        }
        json
    }
}

impl fmt::Display for Statement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(field) = self.lowered_from {
            let reduced = if self.field.is_boolean() {
                ", on reduced elements"
            } else {
                ""
            };
            write!(
                f,
                "over {}, not over {}{reduced}: ",
                field.name(),
                self.field.name()
            )?;
        }
        self.claim.fmt(f)
    }
}
