//! Which methods can meet a task, and the cheapest of them.

use lincirc_formats::{Error, ErrorKind, Field, Result};

use super::{
    algebraic, blocks, diagonal::diagonal, forms::forms, justify::Certified, sampled::sampled,
};
use crate::{
    memo::Memo,
    parts::polynomial,
    plan::{Scheme, Task},
    request::{Edition, Method},
    size::levels,
};

/// In edition 1, blocks have to win by one part in so many. Short of that they only trade products for sums.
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
        (Method::Poly, _) if !task.takes_polynomials() => Some(if task.edition == Edition::First {
            "in edition 1 a polynomial is a hash, and is not linear in its input"
        } else {
            "a linear polynomial is an LUOF only for t = 1"
        }),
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
        (Method::Sparse, None) if !task.has_quadratic_form() && !task.takes_forms() => {
            Some(if task.field.is_boolean() {
                "in edition 1 its hash is at most 5-wise independent"
            } else {
                "its hash is only 2-wise independent, but over F_2"
            })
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
        // The scalars are of no concern to these.
        Method::Toeplitz | Method::Poly if *scalars != task.field => None,
        Method::Toeplitz | Method::Poly if task.edition > Edition::First => {
            algebraic::cheapest(task, method, ceiling).map(Certified::certain)
        }
        Method::Toeplitz => Some(Certified::certain(Scheme::Toeplitz)),
        Method::Poly => {
            let degree = task.extension(task.inputs.max(task.outputs)).degree();
            Some(Certified::certain(Scheme::Polynomial { degree }))
        }
        Method::Sparse => sparse(task, scalars, budget, ceiling),
        Method::Blocks | Method::Auto => blocks::keyed(task, scalars, budget, ceiling),
    }
}

/// The cheapest of the constructions that have one key element for each product, or two.
fn sparse(task: &Task, scalars: &Field, budget: f64, ceiling: u64) -> Option<Certified> {
    let mut best = Cheapest {
        task,
        ceiling,
        found: None,
    };
    if task.linear_rank() == Some(1) {
        best.offer(diagonal(task, scalars, budget, best.ceiling));
    }
    if task.takes_forms() {
        if task.is_hash && task.any_degree {
            best.offer(forms(task, true, budget, best.ceiling));
        }
        best.offer(forms(task, false, budget, best.ceiling));
    }
    if task.linear_rank().is_some_and(|rank| rank > 1) || task.has_quadratic_form() {
        best.offer(sampled(task, scalars, budget, best.ceiling));
    }
    best.found
}

/// The cheapest scheme so far, and the cost that another has to stay below.
struct Cheapest<'a> {
    task: &'a Task,
    ceiling: u64,
    found: Option<Certified>,
}

impl Cheapest<'_> {
    fn offer(&mut self, offered: Option<Certified>) {
        let Some(offered) = offered else { return };
        let cost = offered.scheme.cost(self.task);
        if cost < self.ceiling {
            self.ceiling = cost;
            self.found = Some(offered);
        }
    }
}

/// The cost that a scheme must stay below to take the place of an earlier edition's.
///
/// Where a size depends on the seed, its formula is only a mean, and a narrow gain may be a loss.
fn surely_below(earlier: &Scheme, task: &Task) -> u64 {
    /// Under a fixed key, a mean is off by less than one part in so many.
    const DOUBT_UNDER_A_KEY: u64 = 100;
    let cost = earlier.cost(task);
    if cost == u64::MAX || (earlier.is_counted(task) && !task.has_fixed_key) {
        return cost;
    }
    cost.saturating_sub(
        cost.isqrt()
            + if task.has_fixed_key {
                cost / DOUBT_UNDER_A_KEY
            } else {
                0
            },
    )
}

/// Whether an earlier edition's scheme keeps the promises of this one.
fn can_stay(earlier: &Scheme, task: &Task) -> bool {
    // Horner's rule has a product on one path for each unit of degree.
    let is_too_deep = matches!(earlier, Scheme::Polynomial { .. })
        && polynomial::degree(&task.field, task.t) as u64 > levels(task.t);
    !is_too_deep && (task.max_depth.is_none() || earlier.cost(task) < u64::MAX)
}

/// What edition 1 takes, if anything. A search for the least depth asks again at each depth.
pub(super) fn in_first_edition(task: &Task, method: Method, budget: f64) -> Option<Certified> {
    static KNOWN: Memo<(Task, Method, f64), Option<Certified>> = Memo::new();
    KNOWN.get((task.clone(), method, budget), || {
        cheapest(task, method, budget, None).ok()
    })
}

/// Counts the algebraic circuits that a search is sure to ask about. Over F_2, edition 1's search leaves a core idle.
pub(super) fn count_ahead(task: &Task, method: Method) {
    const MOST_WIDTH: usize = 128;
    let is_short = task.field.is_boolean() && task.inputs.max(task.outputs) <= MOST_WIDTH;
    if is_short
        && task.max_depth.is_none()
        && method == Method::Auto
        && task.is_hash
        && task.linear_rank().is_none()
    {
        algebraic::cheapest(task, Method::Poly, u64::MAX);
    }
}

/// The cheapest certified scheme of a method, or of all methods. That of an `earlier` edition stays unless it is surely dearer.
pub(super) fn cheapest(
    task: &Task,
    method: Method,
    budget: f64,
    earlier: Option<Certified>,
) -> Result<Certified> {
    if let Some(why) = obstacle(task, method) {
        return Err(refusal(task, method, why));
    }
    // Edition 1's formula for a fixed key is too rough for blocks, which it would take where they are dearer.
    let suits_auto = |other: Method| {
        !(task.has_fixed_key && task.edition == Edition::First && other == Method::Blocks)
    };
    let is_tried =
        |&other: &Method| other == method || (method == Method::Auto && suits_auto(other));

    let earlier = earlier.filter(|earlier| can_stay(&earlier.scheme, task));
    let ceiling = earlier
        .as_ref()
        .map_or(u64::MAX, |earlier| surely_below(&earlier.scheme, task));
    let mut best = Cheapest {
        task,
        ceiling,
        found: earlier,
    };
    for candidate in able_methods(task).filter(is_tried) {
        if candidate == Method::Blocks && task.edition == Edition::First {
            best.ceiling -= best.ceiling / BLOCKS_HANDICAP;
        }
        for scalars in &scalar_fields(&task.field) {
            best.offer(search(task, candidate, scalars, budget, best.ceiling));
        }
    }
    best.found.ok_or_else(|| {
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
    let editions = Edition::ALL
        .into_iter()
        .filter(|&edition| edition <= task.edition);
    let searches = editions.flat_map(|edition| {
        scalar_fields(&task.field)
            .into_iter()
            .map(move |scalars| (edition, scalars))
    });
    let found = searches.filter_map(|(edition, scalars)| {
        blocks::base_code(
            &Task {
                edition,
                ..task.clone()
            },
            &scalars,
            distance,
            block,
            budget,
        )
    });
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
