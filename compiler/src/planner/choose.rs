//! Which methods can meet a task, and the cheapest of them.

use lincirc_formats::{Error, ErrorKind, Field, Result};

use super::{blocks, diagonal::diagonal, justify::Certified, sampled::sampled};
use crate::{
    plan::{Scheme, Task},
    request::Method,
};

/// Blocks have to win by one part in so many. Short of that they only trade products for sums.
const BLOCKS_HANDICAP: u64 = 200;

/// The fields that a code's scalars may come from. Those of F_2 and F_3 are signs, which cost no gate.
fn scalar_fields(field: &Field) -> Vec<Field> {
    let mut fields = vec![field.clone()];
    if field.degree() > 1 && field.characteristic() <= 3.into() {
        fields.push(field.prime_field());
    }
    fields
}

/// Why a method cannot meet the task, if that shows without a search.
fn obstacle(task: &Task, method: Method) -> Option<&'static str> {
    match (method, task.linear_rank()) {
        (Method::Poly, _) if !task.is_hash => {
            Some("a polynomial is a hash, and is not linear in its input")
        }
        (Method::Poly | Method::Auto, _) => None,
        _ if task.is_hash && task.t == 1 => {
            Some("a 1-wise hash is the key alone, which is a polynomial of degree 0")
        }
        (Method::Dense | Method::Toeplitz, None) => {
            Some("a matrix and an offset are only 2-wise independent, or 3-wise over F_2")
        }
        (Method::Toeplitz, Some(2..)) => {
            Some("a Toeplitz matrix is an LUOF only for t = 1, and a hash only for t = 2")
        }
        (Method::Sparse, None) if !task.has_quadratic_form() => {
            Some("its hash is only 2-wise independent, or up to 5-wise over F_2")
        }
        _ => None,
    }
}

fn able_methods(task: &Task) -> impl Iterator<Item = Method> {
    Method::CONCRETE
        .iter()
        .copied()
        .filter(|&method| obstacle(task, method).is_none())
}

fn refusal(task: &Task, method: Method, why: &str) -> Error {
    let others: Vec<String> = able_methods(task)
        .filter(|&other| other != method)
        .map(|other| other.to_string())
        .collect();
    Error::new(
        ErrorKind::Unsupported,
        format!("the {method} method cannot meet this request: {why}"),
    )
    .with_remedy(format!(
        "use the method auto, or one of: {}",
        others.join(", ")
    ))
    .concerning("method")
}

/// The cheapest scheme of one method, on scalars from one field. It may cost more than `ceiling` or be `None` if none costs less.
fn search(
    task: &Task,
    method: Method,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    match method {
        Method::Dense => Some(Certified::certain(Scheme::Dense)),
        Method::Toeplitz => Some(Certified::certain(Scheme::Toeplitz)),
        Method::Poly => {
            let degree = task.extension(task.inputs.max(task.outputs)).degree();
            Some(Certified::certain(Scheme::Polynomial { degree }))
        }
        Method::Sparse if task.linear_rank() == Some(1) => diagonal(task, scalars, budget, ceiling),
        Method::Sparse => sampled(task, scalars, budget, ceiling),
        Method::Blocks | Method::Auto => blocks::keyed(task, scalars, budget, ceiling),
    }
}

/// The cheapest certified scheme of a method, or of all methods.
pub(super) fn cheapest(task: &Task, method: Method, budget: f64) -> Result<Certified> {
    if let Some(why) = obstacle(task, method) {
        return Err(refusal(task, method, why));
    }
    // The formula for a fixed key is too rough for blocks, which it would take where they are dearer.
    let suits_auto = |other: Method| !(task.has_fixed_key && other == Method::Blocks);
    let is_tried =
        |&other: &Method| other == method || (method == Method::Auto && suits_auto(other));

    let mut best = None;
    let mut least = u64::MAX;
    for candidate in able_methods(task).filter(is_tried) {
        let mut ceiling = if candidate == Method::Blocks {
            least - least / BLOCKS_HANDICAP
        } else {
            least
        };
        for scalars in &scalar_fields(&task.field) {
            let found = search(task, candidate, scalars, budget, ceiling);
            if let Some(found) = found.filter(|found| found.scheme.cost(task) < ceiling) {
                least = found.scheme.cost(task);
                ceiling = least;
                best = Some(found);
            }
        }
    }
    best.ok_or_else(|| {
        let why = if method == Method::Blocks && !task.is_hash {
            "it needs fewer than one zero block in q^(t−1), and no block of up to 64 symbols gives that"
        } else {
            "no length within the limits has a certificate at this security"
        };
        refusal(task, method, why)
    })
}

/// The base code with the fewest gates.
pub(super) fn base_code(
    task: &Task,
    method: Method,
    distance: f64,
    block: Option<usize>,
    budget: f64,
) -> Result<Certified> {
    if !matches!(method, Method::Auto | Method::Blocks | Method::Sparse) {
        let cause = format!("the {method} method needs a key, and a base code has none");
        return Err(Error::new(ErrorKind::Unsupported, cause)
            .with_remedy("use the method auto")
            .concerning("method"));
    }
    let found = scalar_fields(&task.field)
        .into_iter()
        .filter_map(|scalars| blocks::base_code(task, &scalars, distance, block, budget));
    found
        .min_by_key(|found| found.scheme.size(task).gates)
        .ok_or_else(|| {
            let cause =
                format!("no code within the limits has a certificate for the distance {distance}");
            Error::new(ErrorKind::Unsupported, cause)
                .with_remedy("choose a longer block, or a smaller distance")
                .concerning("block")
        })
}
