//! Plans with one key element for each position.

use lincirc_formats::Field;

use super::{
    justify::{Certified, justify, spectra_for},
    moves::Moves,
    random_codes,
    search::Search,
};
use crate::{
    plan::{Codes, Grid, MAX_LENGTH, Scheme, Task},
    request::Edition,
};

pub(super) fn diagonal(
    task: &Task,
    scalars: &Field,
    budget: f64,
    ceiling: u64,
) -> Option<Certified> {
    let search = |grid: Grid, longest: usize, ceiling: u64| {
        let mut spectra = spectra_for(scalars, grid);
        let mut certify = |codes: Codes| {
            if codes.length > longest {
                return None;
            }
            justify(task, Scheme::Diagonal { codes }, &mut spectra, budget)
        };
        let search = Search {
            task,
            moves: Moves::new(task, scalars),
            block: 1,
            ideal_length: random_codes::meeting_length(task, scalars, 1, 1),
            ceiling,
            cost: &|codes| Scheme::Diagonal { codes }.cost(task),
            certify: &mut certify,
        };
        search.run()
    };
    let by_buckets = search(Grid::Buckets, MAX_LENGTH, ceiling);
    // Later editions have edition 1's plan to fall back on, which is where that grid pays.
    if !scalars.is_boolean() || task.edition > Edition::First {
        return by_buckets;
    }
    let ceiling = by_buckets
        .as_ref()
        .map_or(ceiling, |found| found.scheme.cost(task));
    search(Grid::Weights, Grid::MOST_WEIGHTS, ceiling).or(by_buckets)
}
