//! Options that several commands share.

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use lincirc_compiler::{
    Edition, Effort, Method, Objective, Request,
    protocols::{ProtocolOptions, Threshold},
};
use lincirc_formats::{Error, ErrorKind, Field, Result};
use lincirc_runtime::Seed;

use crate::report::Report;

/// A whole number, which may be written `2^20`, `1e6` or `1_000_000`.
pub fn count(text: &str) -> Result<usize, String> {
    let number = |text: &str| text.replace('_', "").parse::<usize>().ok();
    let power = |base: usize, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let value = match (text.split_once('^'), text.split_once(['e', 'E'])) {
        (Some((base, exponent)), _) => number(base).and_then(|base| power(base, exponent)),
        (_, Some((digits, exponent))) => number(digits)
            .zip(power(10, exponent))
            .and_then(|(digits, scale)| digits.checked_mul(scale)),
        _ => number(text),
    };
    value.ok_or_else(|| "give a whole number below 2^64, such as 4096, 2^20 or 1e6".into())
}

pub fn positive_count(text: &str) -> Result<usize, String> {
    count(text).and_then(|count| {
        if count > 0 {
            Ok(count)
        } else {
            Err("it must be at least 1".into())
        }
    })
}

/// A whole number is a count, and any other a share.
pub fn threshold(text: &str) -> Result<Threshold, String> {
    let share = text.parse().map(|share: f64| match share {
        1.0.. if share.fract() == 0.0 => Threshold::Count(share as usize),
        _ => Threshold::Share(share),
    });
    let either = count(text).map(Threshold::Count).or(share);
    either
        .map_err(|_| "give a number of parties, such as 2, or a share of them, such as 0.45".into())
}

/// The two sides of the first `=` in a value of this `shape`.
pub fn assignment<'a>(text: &'a str, shape: &str) -> Result<(&'a str, &'a str)> {
    text.split_once('=').ok_or_else(|| {
        ErrorKind::Parameter.error(format!("`{text}` has no ="), format!("write {shape}"))
    })
}

/// One of `names`, which the help and the shell completions then list.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub const METHODS: &[&str] = &[
    "auto",
    "sparse",
    "blocks",
    "dense",
    "toeplitz",
    "poly",
    "transform",
    "chain",
    "explicit",
];

/// Read here and not by clap, which would quote a seed that may be secret.
pub fn seed(text: Option<&str>) -> Result<Option<Seed>> {
    text.map(str::parse)
        .transpose()
        .map_err(|error: Error| error.at("--seed"))
}

fn parse_edition(text: &str, place: &str) -> Result<Edition> {
    text.parse().map_err(|error: Error| error.at(place))
}

/// The edition of the environment, if it names one. That is only a default, so an option that it lacks overrides it.
pub fn default_edition(request: &Request) -> Result<Option<Edition>> {
    const VARIABLE: &str = "LINCIRC_EDITION";
    let Some(text) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    let edition = parse_edition(&text.to_string_lossy(), VARIABLE)?;
    Ok(Some(edition.max(request.first_able_edition())))
}

#[derive(Args)]
pub struct FieldOptions {
    /// The field: a prime (65537, 2^61-1, goldilocks, babybear, bn254, bls12-381) or a power of one (2^8, 3^5) [default: 2]
    #[arg(long)]
    field: Option<String>,
    /// The irreducible polynomial of an extension field, such as 0x11d or x^8+x^4+x^3+x^2+1; or plonky3 for the one that Plonky3 has
    #[arg(long, requires = "field")]
    modulus: Option<String>,
}

impl FieldOptions {
    pub fn given(&self) -> Result<Option<Field>> {
        let place = if self.modulus.is_some() {
            "--field and --modulus"
        } else {
            "--field"
        };
        let parse = |size: &String| {
            if self.modulus.is_some() {
                Field::new(size, self.modulus.as_deref())
            } else {
                size.parse()
            }
        };
        self.field
            .as_ref()
            .map(parse)
            .transpose()
            .map_err(|error| error.at(place))
    }

    pub fn get(&self) -> Result<Field> {
        Ok(self.given()?.unwrap_or_default())
    }
}

#[derive(Args)]
pub struct Minimize {
    /// mults: the least gates + W·multiplications, at logarithmic depth. gates: the fewest gates, at any depth
    #[arg(long = "minimize", value_name = "WHAT", default_value = "mults", ignore_case = true, value_parser = one_of::<Objective>(&["mults", "gates"]))]
    objective: Objective,
    /// Minimize gates + W·multiplications, at logarithmic depth [default: 10]
    #[arg(long, value_name = "W", value_parser = mult_cost)]
    mult_cost: Option<u32>,
}

pub fn mult_cost(text: &str) -> Result<u32, String> {
    let weight = count(text).ok().filter(|&weight| weight <= 1_000_000);
    weight
        .map(|weight| weight as u32)
        .ok_or_else(|| "give a whole number from 0 to 1e6".into())
}

impl Minimize {
    pub fn new(objective: Objective, mult_cost: Option<u32>) -> Self {
        Self {
            objective,
            mult_cost,
        }
    }

    pub fn objective(&self) -> Result<Objective> {
        match (self.objective, self.mult_cost) {
            (objective, None) => Ok(objective),
            (Objective::Gates, Some(_)) => {
                let error = Error::new(
                    ErrorKind::Parameter,
                    "--minimize gates counts a multiplication like any other gate",
                );
                Err(error
                    .with_remedy("leave out one of the two")
                    .at("--mult-cost"))
            }
            (_, Some(weight)) => Ok(Objective::Weighted(weight)),
        }
    }
}

#[derive(Args)]
pub struct EffortOption {
    /// How much work to spend. It counts steps and not time, so the result is repeatable
    #[arg(long, value_name = "N", default_value_t = Effort::default().0, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    effort: u32,
}

impl EffortOption {
    pub fn get(&self) -> Effort {
        Effort(self.effort)
    }
}

#[derive(Args)]
pub struct DepthOption {
    /// The cheapest circuit with at most D gates on any path
    #[arg(long, value_name = "D", value_parser = count)]
    max_depth: Option<usize>,
}

impl DepthOption {
    pub fn is_given(&self) -> bool {
        self.max_depth.is_some()
    }

    pub fn apply(&self, request: Request) -> Request {
        match self.max_depth {
            Some(depth) => request.max_depth(depth as u64),
            None => request,
        }
    }
}

/// What every generator and protocol takes.
#[derive(Args)]
#[command(next_help_heading = "Generator options")]
pub struct GeneratorOptions {
    #[command(flatten)]
    pub field: FieldOptions,
    /// The seed of the structure, below 2^256 [default: 0, and for emvp a secret one from the system]
    #[arg(long)]
    seed: Option<String>,
    /// The claim fails with chance at most 2^-BITS [default: 40, and for emvp 128]
    #[arg(long, value_name = "BITS")]
    pub security: Option<u32>,
    /// The construction. auto takes the cheapest
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of::<Method>(METHODS))]
    pub method: Method,
    #[command(flatten)]
    pub minimize: Minimize,
    /// The planner: 1, 2, 3 or latest. Within one, a request gives the same function for ever [default: LINCIRC_EDITION, or else 1]
    #[arg(long, value_name = "N")]
    edition: Option<String>,
}

impl GeneratorOptions {
    pub fn seed(&self) -> Result<Option<Seed>> {
        seed(self.seed.as_deref())
    }

    pub fn security(&self) -> u32 {
        self.security.unwrap_or(Request::DEFAULT_SECURITY)
    }

    pub fn names_edition(&self) -> bool {
        self.edition.is_some()
    }

    /// The edition that was asked for, if one was.
    pub fn edition(&self, request: &Request) -> Result<Option<Edition>> {
        match &self.edition {
            Some(text) => parse_edition(text, "--edition").map(Some),
            None => default_edition(request),
        }
    }

    /// Warns if `request`, with these options, takes an older edition only because none was named.
    pub fn warn_of_default_edition(&self, request: &Request, report: &mut Report) {
        let taken = request.chosen_edition();
        if matches!(self.edition(request), Ok(None)) && taken < Edition::LATEST {
            report.warning(format_args!(
                "no edition is named, so this is edition {taken}; add --edition {} for circuits that are often several times smaller, or --edition {taken} to keep this function and its keys",
                Edition::LATEST
            ));
        }
    }

    /// Stands in for the request of a protocol, which has none of its own.
    pub fn protocol_request(&self) -> Result<Request> {
        Ok(Request::luof(1, 1, 1)
            .method(self.method)
            .minimize(self.minimize.objective()?))
    }

    /// All of these options, for a protocol on a public code. A field that was not given may be extended.
    pub fn for_protocol(
        &self,
        default_field: &Field,
        threshold: Option<Threshold>,
    ) -> Result<ProtocolOptions> {
        match self.field.given()? {
            Some(field) => self.for_protocol_over(&field, threshold),
            None => Ok(self
                .for_protocol_over(default_field, threshold)?
                .extending_the_field()),
        }
    }

    /// The same over just this field.
    pub fn for_protocol_over(
        &self,
        field: &Field,
        threshold: Option<Threshold>,
    ) -> Result<ProtocolOptions> {
        let mut options = ProtocolOptions::default().field(field);
        if let Some(threshold) = threshold {
            options = options.threshold(threshold);
        }
        if let Some(edition) = self.edition(&self.protocol_request()?)? {
            options = options.edition(edition);
        }
        Ok(options
            .security(self.security())
            .seed(self.seed()?.unwrap_or_default())
            .method(self.method)
            .minimize(self.minimize.objective()?))
    }

    /// `request` with all of these options.
    pub fn apply(&self, request: Request) -> Result<Request> {
        let request = request
            .field(&self.field.get()?)
            .security(self.security())
            .method(self.method)
            .minimize(self.minimize.objective()?);
        Ok(match self.edition(&request)? {
            Some(edition) => request.edition(edition),
            None => request,
        })
    }
}
