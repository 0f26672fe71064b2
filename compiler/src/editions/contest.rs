//! Runs an edition's candidates one after another, each against the cheapest so far.

use lincirc_formats::{Error, ErrorKind, Field, Result};

use crate::{
    request::Method,
    schemes::{self, Certified, CodeSearch, Goal, Task},
};

/// A method, whether it meets a task, and a search for its cheapest scheme.
pub(super) type Candidate = (Method, fn(&Task) -> bool, Search);
type Search = fn(Goal<'_>) -> Option<Certified>;

pub(super) struct Contest<'a> {
    pub(super) task: &'a Task,
    /// The one that was asked for.
    pub(super) method: Method,
    budget: f64,
    pub(super) leader: Option<Certified>,
    /// The cost that a scheme has to stay below to take the lead.
    pub(super) ceiling: u64,
    /// The methods that can meet the task, as far as that shows without a search.
    able: Vec<Method>,
}

/// The fields that a code's scalars may come from. Those of F_2 and F_3 are signs, which cost no gate.
fn scalar_fields(field: &Field) -> Vec<Field> {
    let mut fields = vec![field.clone()];
    if field.degree() > 1 && field.characteristic() <= 3.into() {
        fields.push(field.prime_field());
    }
    fields
}

impl<'a> Contest<'a> {
    pub(super) fn new(task: &'a Task, method: Method, budget: f64) -> Self {
        Self {
            task,
            method,
            budget,
            leader: None,
            ceiling: u64::MAX,
            able: Vec::new(),
        }
    }

    pub(super) fn goal(&self, scalars: &'a Field) -> Goal<'a> {
        Goal {
            task: self.task,
            scalars,
            budget: self.budget,
            ceiling: self.ceiling,
        }
    }

    /// Runs the candidates that meet the task, and are of the method that was asked for.
    pub(super) fn enter(&mut self, candidates: &[Candidate]) {
        for &(method, _, search) in candidates.iter().filter(|(_, meets, _)| meets(self.task)) {
            for scalars in &self.scalars_of(method) {
                let found = search(self.goal(scalars));
                self.offer(found);
            }
        }
    }

    /// For a method that meets the task: the fields to take its scalars from, which are none if another was asked for.
    pub(super) fn scalars_of(&mut self, method: Method) -> Vec<Field> {
        self.able.push(method);
        match [Method::Auto, method].contains(&self.method) {
            true if method.has_random_codes() => scalar_fields(&self.task.field),
            true => vec![self.task.field.clone()],
            false => Vec::new(),
        }
    }

    pub(super) fn offer(&mut self, found: Option<Certified>) {
        let cost = found
            .as_ref()
            .map_or(u64::MAX, |found| found.scheme.cost(self.task));
        if cost < self.ceiling {
            self.ceiling = cost;
            self.leader = found;
        }
    }

    pub(super) fn finish(mut self) -> Result<Certified> {
        self.leader.take().ok_or_else(|| self.refusal())
    }

    fn refusal(&self) -> Error {
        let Self { task, method, .. } = *self;
        let why = match method {
            Method::Blocks if !task.is_hash => {
                "it needs fewer than one zero block in q^(t−1), and no block of up to 64 symbols gives that"
            }
            _ if method == Method::Auto || self.able.contains(&method) => {
                "no length within the limits has a certificate at this security"
            }
            Method::Chain => "a chain is a hash, and is not linear in its input",
            Method::Transform => {
                "over a field above F_2 it is an LUOF only for t = 1, and a hash only for t = 2"
            }
            Method::Poly if task.has_rank_one() => {
                "in edition 1 a polynomial is a hash, and is not linear in its input"
            }
            Method::Poly => "a linear polynomial is an LUOF only for t = 1",
            _ if task.is_hash && task.t == 1 => {
                "a 1-wise hash is the key alone, which is a polynomial of degree 0"
            }
            Method::Sparse if task.field.is_boolean() => {
                "in edition 1 its hash is at most 5-wise independent"
            }
            Method::Sparse => "its hash is only 2-wise independent, but over F_2",
            _ if task.linear_rank().is_none() => {
                "a matrix and an offset are only 2-wise independent, or 3-wise over F_2"
            }
            _ => "a Toeplitz matrix is an LUOF only for t = 1, and a hash only for t = 2",
        };
        let others = Method::CONCRETE
            .iter()
            .filter(|&other| *other != method && self.able.contains(other));
        let others: Vec<String> = others.map(Method::to_string).collect();
        ErrorKind::Unsupported
            .error(
                format!("the {method} method cannot meet this request: {why}"),
                format!("use the method auto, or one of: {}", others.join(", ")),
            )
            .concerning("method")
    }
}

/// The base code with the fewest gates that one of `searches` finds.
pub(super) fn base_code(
    task: &Task,
    method: Method,
    budget: f64,
    searches: &[&CodeSearch],
    distance: f64,
    block: Option<usize>,
) -> Result<Certified> {
    if method != Method::Auto && !method.has_random_codes() {
        let cause = format!("the {method} method needs a key, and a base code has none");
        return Err(ErrorKind::Unsupported
            .error(cause, "use the method auto")
            .concerning("method"));
    }
    let contest = Contest::new(task, method, budget);
    let fields = scalar_fields(&task.field);
    let runs = searches
        .iter()
        .flat_map(|search| fields.iter().map(move |scalars| (search, scalars)));
    runs.filter_map(|(search, scalars)| {
        schemes::base_code::search(contest.goal(scalars), search, distance, block)
    })
    .min_by_key(|found| found.scheme.size(task).gates)
    .ok_or_else(|| {
        let cause =
            format!("no code within the limits has a certificate for the distance {distance}");
        ErrorKind::Unsupported
            .error(cause, "choose a longer block, or a smaller distance")
            .concerning("block")
    })
}
