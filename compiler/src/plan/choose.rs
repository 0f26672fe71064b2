//! Which methods can meet a task, and the cheapest of them.

use lincirc_formats::{Error, ErrorKind, Field, Result};

use super::{
    blocks,
    scheme::{Scheme, Task},
    search::Certified,
    sparse,
};
use crate::{Method, algebra::Extension, bounds::log::NEVER};

/// The fields that a code's scalars may come from. Those of F_2 and F_3 are signs, which cost no gate.
pub(super) fn scalar_fields(field: &Field) -> Vec<Field> {
    let has_free_scalars = field.degree() > 1 && field.characteristic() <= 3.into();
    [field.clone()]
        .into_iter()
        .chain(has_free_scalars.then(|| field.prime_field()))
        .collect()
}

/// The rank of LUOF that meets the task, with an offset for a hash, if one does.
///
/// Two distinct points differ by a nonzero vector, and over F_2 three have independent differences.
fn linear_rank(task: &Task) -> Option<usize> {
    let rank = match task.t {
        t if !task.is_hash => t,
        t @ 2..=3 if t == 2 || task.field.is_boolean() => t - 1,
        _ => return None,
    };
    Some(rank.min(task.inputs).min(task.outputs))
}

/// Why a method cannot meet the task, if that shows without a search.
fn obstacle(task: &Task, method: Method) -> Option<&'static str> {
    let has_quadratic_form = task.is_hash && task.field.is_boolean() && (4..=5).contains(&task.t);
    match (method, linear_rank(task)) {
        (Method::Poly, _) if !task.is_hash => {
            Some("a polynomial is a hash, and is not linear in its input")
        }
        (Method::Poly, _) => None,
        _ if task.is_hash && task.t == 1 => {
            Some("a 1-wise hash is the key alone, which is a polynomial of degree 0")
        }
        (Method::Dense | Method::Toeplitz, None) => {
            Some("a matrix and an offset are only 2-wise independent, or 3-wise over F_2")
        }
        (Method::Toeplitz, Some(2..)) => {
            Some("a Toeplitz matrix is an LUOF only for t = 1, and a hash only for t = 2")
        }
        (Method::Sparse, None) if !has_quadratic_form => {
            Some("its hash is only 2-wise independent, or up to 5-wise over F_2")
        }
        _ => None,
    }
}

/// The cheapest scheme of one method below `ceiling`, with its cost.
fn search(task: &Task, method: Method, budget: f64, mut ceiling: u64) -> Option<(Certified, u64)> {
    let certain = |scheme| {
        Some(Certified {
            scheme,
            failure: NEVER,
            distances: Vec::new(),
        })
    };
    let mut best = None;
    for scalars in &scalar_fields(&task.field) {
        let found = match (method, linear_rank(task)) {
            (Method::Dense, _) => certain(Scheme::Dense),
            (Method::Toeplitz, _) => certain(Scheme::Toeplitz),
            (Method::Poly, _) => {
                let degree =
                    Extension::at_least(&task.field, task.inputs.max(task.outputs), task.objective)
                        .degree();
                certain(Scheme::Polynomial { degree })
            }
            (Method::Sparse, Some(1)) => sparse::diagonal(task, scalars, budget, ceiling),
            (Method::Sparse, Some(rank)) => {
                sparse::sampled(task, scalars, rank, false, budget, ceiling)
            }
            (Method::Sparse, None) => {
                sparse::sampled(task, scalars, task.t - 1, true, budget, ceiling)
            }
            _ if task.is_hash => blocks::polynomials(task, scalars, budget, ceiling),
            _ => blocks::matrices(task, scalars, budget, ceiling),
        };
        let Some(found) = found else { continue };
        let cost = found.scheme.size(task).cost_for(task);
        if cost < ceiling {
            (ceiling, best) = (cost, Some((found, cost)));
        }
    }
    best
}

/// The cheapest certified scheme of a method, or of all methods.
pub(super) fn cheapest(task: &Task, method: Method, budget: f64) -> Result<Certified> {
    let able = || {
        Method::CONCRETE
            .iter()
            .copied()
            .filter(|&method| obstacle(task, method).is_none())
    };
    let refuse = |why: &str| {
        let others: Vec<String> = able()
            .filter(|&other| other != method)
            .map(|other| other.to_string())
            .collect();
        Error::new(
            ErrorKind::Unsupported,
            format!("the {method} method cannot meet this request: {why}"),
        )
        .with_remedy(format!(
            "use --method auto, or one of: {}",
            others.join(", ")
        ))
    };
    if let Some(why) = obstacle(task, method).filter(|_| method != Method::Auto) {
        return Err(refuse(why));
    }
    let (mut best, mut ceiling) = (None, u64::MAX);
    // The formula for a fixed key is too rough for blocks, which it would take where they are dearer.
    let is_tried = |&other: &Method| {
        other == method
            || (method == Method::Auto && !(task.has_fixed_key && other == Method::Blocks))
    };
    for candidate in able().filter(is_tried) {
        // Blocks have to win by half a percent: short of that they only trade products for sums.
        let to_beat = if candidate == Method::Blocks {
            ceiling - ceiling / 200
        } else {
            ceiling
        };
        if let Some((found, cost)) = search(task, candidate, budget, to_beat) {
            (ceiling, best) = (cost, Some(found));
        }
    }
    best.ok_or_else(|| match method {
        Method::Blocks if !task.is_hash => refuse(
            "it needs fewer than one zero block in q^(t−1), and no block of up to 64 symbols gives that",
        ),
        _ => refuse("no length within the limits has a certificate at this security"),
    })
}
