//! Edition 3: the candidates of edition 2, with transforms, chains and the explicit code. Its searches give up early where they cannot win.

mod certain;
mod on_codes;

use lincirc_formats::{ErrorKind, Result};

use super::{Rules, contest::Contest, first, second};
use crate::{
    request::{Edition, Family, Method, Request},
    schemes::{
        Certified, Task,
        explicit::{ExplicitSearch, Graphs},
    },
};
use certain::{CERTAIN, factor_width};
use on_codes::{ON_CODES, sharp};

pub(super) const RULES: Rules = Rules {
    admits: |_| Ok(()),
    cheapest,
    measures_depth_beside: Some(Edition::Second),
    has_bundles: true,
    base_codes: &[&sharp(first::CODES), &sharp(second::CODES)],
    ..second::RULES
};

#[rustfmt::skip]
pub(crate) const EXPLICIT: ExplicitSearch = ExplicitSearch {
    graphs: &[
        Graphs { distance: [1, 16], primes: [61, 61], load: 33, checks: 9, group: 3 },
        Graphs { distance: [1, 2], primes: [1021, 397], load: 327, checks: 40, group: 8 },
        Graphs { distance: [1, 2], primes: [4093, 601], load: 1580, checks: 92, group: 17 },
        Graphs { distance: [2, 3], primes: [1021, 3557], load: 191, checks: 47, group: 4 },
        Graphs { distance: [2, 3], primes: [2029, 6761], load: 499, checks: 122, group: 4 },
        Graphs { distance: [3, 4], primes: [4093, 3517], load: 524, checks: 57, group: 9 },
    ],
    min_bits_for_graphs: 1 << 18,
    on_block: |task| {
        let mut contest = Contest::new(task, Method::Auto, 0.0);
        contest.enter(CERTAIN);
        Some(contest.leader?.scheme)
    },
};

/// Up to this many symbols the circuits that cannot fail go first. They often win, and their cost then spares the other searches.
const MAX_SHORT: usize = 1024;

fn cheapest(request: &Request, task: &Task, budget: f64) -> Result<Certified> {
    // Its graphs never win, and without them it all but repeats the transform. So it must be named.
    if request.method == Method::Explicit {
        return explicit(request.family, task);
    }
    let mut contest = Contest::new(task, request.method, budget);
    let lists = match factor_width(task) <= MAX_SHORT || !task.field.is_boolean() {
        true => [CERTAIN, ON_CODES],
        false => [ON_CODES, CERTAIN],
    };
    lists.into_iter().for_each(|list| contest.enter(list));
    contest.finish()
}

fn explicit(family: Family, task: &Task) -> Result<Certified> {
    let (distance, block) = match family {
        Family::BaseCode {
            distance, block, ..
        } => (Some(distance), block),
        _ => (None, None),
    };
    let Some(found) = EXPLICIT.run(task, distance).and_then(Certified::certain) else {
        let why = match task.field.is_boolean() {
            true => "it has no parameters for this length at this distance or t",
            false => "it is only over F_2",
        };
        let remedy = match family {
            Family::BaseCode { .. } => "use the method auto",
            _ => {
                "use the method chain for a hash, and transform or dense otherwise, which cannot fail either"
            }
        };
        let cause = format!("the explicit method cannot meet this request: {why}");
        return Err(ErrorKind::Unsupported
            .error(cause, remedy)
            .concerning("method"));
    };
    match found.scheme.block_code(task).zip(block) {
        Some((code, asked)) if code.block != asked => {
            let cause = format!(
                "the explicit code of this length and distance has blocks of {}",
                code.block
            );
            Err(ErrorKind::Unsupported
                .error(cause, "leave the block out")
                .concerning("block"))
        }
        _ => Ok(found),
    }
}
