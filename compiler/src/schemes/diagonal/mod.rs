//! Two codes with one key element for each position (luof.md, "One product a position").

pub(crate) mod bound;

use lincirc_formats::Vector;
use lincirc_runtime::Seed;

use super::prelude::*;
use crate::codes::steps::{ArrayMap, Step};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Diagonal {
    pub(crate) codes: Codes,
}

/// Words lighter than d1 and d2 are counted alone, and the others in disjoint pairs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Disjoint {
    distances: [usize; 2],
}

pub(crate) fn search(goal: Goal<'_>, search: &CodeSearch) -> Option<Certified> {
    let grid = search.grid;
    if grid == Grid::Weights && !goal.scalars.is_boolean() {
        return None;
    }
    let scheme = |codes| Scheme::Diagonal(Diagonal { codes });
    let mut spectra = QuickSpectra::usual(goal.scalars, grid);
    let mut certify = |codes: Codes| {
        let fits_grid = grid != Grid::Weights || codes.length <= Grid::MAX_WEIGHTS;
        fits_grid.then(|| search.justify(goal, scheme(codes), &mut spectra))?
    };
    let search = Search {
        moves: Moves::new(goal, search),
        block: 1,
        ideal_length: random_codes::meeting_length(goal.task, goal.scalars, 1, 1),
        ceiling: goal.ceiling,
        cost: &|codes| scheme(codes).cost(goal.task),
        certify: &mut certify,
    };
    search.run()
}

impl Construction for Diagonal {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(task.has_rank_one())?;
        self.codes.check(task)
    }

    fn key_elements(&self, _: &Task) -> u64 {
        self.codes.length as u64
    }

    /// Between the codes it has `c ↦ c · diag(key) · P`.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        self.codes.build_around(b, given, |b, c, structure| {
            let mut v = b.mul_each(given.key, &c);
            structure.shuffle(&mut v);
            v
        })
    }

    fn selected_symbols(&self) -> Option<u64> {
        Some(self.codes.length as u64)
    }

    fn steps(&self, task: &Task, seed: Seed, key: Vector) -> Vec<Step> {
        self.codes.steps_around(task, seed, |structure| {
            vec![
                ArrayMap::Scale(key).into(),
                ArrayMap::shuffle(self.codes.length, structure).into(),
            ]
        })
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let size = Size::mults(self.codes.length);
        let mut measures = self.codes.around(task, Measures { size, depth: 1 });
        if folds_key {
            // This many samples leave the same share of the positions unread as the key's zeros do.
            let samples = (self.codes.length as f64 * log::ln(log::order(&task.field))) as u64;
            let [first, second] = self
                .codes
                .encoders(task)
                .map(|code| code.unread_gates(samples));
            measures.size = folded_if(true, task, measures.size).without(first + second);
        }
        measures
    }

    fn codes(&self) -> Option<&Codes> {
        Some(&self.codes)
    }
}

impl Disjoint {
    pub(super) fn distances(&self) -> Vec<usize> {
        self.distances.into()
    }
}

impl Proof<Diagonal> for Disjoint {
    fn check(&self, of: &Diagonal, _: &Task) -> Checked {
        check_distances(&self.distances, of.codes.length)
    }

    fn failure(&self, of: &Diagonal, task: &Task, spectra: &mut dyn Spectra) -> f64 {
        let words = of.codes.words(task, spectra);
        bound::chance(&words[0], &words[1], self.distances)
    }

    fn choose(of: &Diagonal, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)> {
        let words = of.codes.words(goal.task, spectra);
        let (distances, failure) = bound::choose_distances(&words[0], &words[1], goal.budget);
        Some((Self { distances }, failure))
    }
}
