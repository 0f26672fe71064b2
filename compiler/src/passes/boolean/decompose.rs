//! Writes a truth table with few ANDs, in terms of divisors whose sums are nearly free.
//!
//! One AND chooses between two sums, so the search is for a list of choices: `L0 + s1·(L1 + s2·(L2 + …))`.

use std::array;

/// A truth table.
pub(crate) type Table<const W: usize> = [u64; W];
/// A sum of divisors, as a mask. Divisor 0 is the constant 1.
pub(crate) type Sum = u64;

/// The ways that are tried at the first choice.
const MAX_BRANCHES: usize = 3;

#[inline(always)]
fn xor<const W: usize>(a: &Table<W>, b: &Table<W>) -> Table<W> {
    array::from_fn(|word| a[word] ^ b[word])
}

#[inline(always)]
fn and<const W: usize>(a: &Table<W>, b: &Table<W>) -> Table<W> {
    array::from_fn(|word| a[word] & b[word])
}

#[inline(always)]
fn first_one<const W: usize>(table: &Table<W>) -> Option<(usize, u64)> {
    let word = table.iter().position(|&word| word != 0)?;
    Some((word, table[word] & table[word].wrapping_neg()))
}

pub(crate) fn members(sum: Sum) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(sum), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// `sums[0] + choices[0]·(sums[1] + choices[1]·(…))`.
pub(crate) struct Formula {
    pub(crate) choices: Vec<Sum>,
    pub(crate) sums: Vec<Sum>,
}

struct Pivot<const W: usize> {
    place: (usize, u64),
    table: Table<W>,
    sum: Sum,
}

#[derive(Default)]
pub(crate) struct Decomposer<const W: usize> {
    pub(crate) divisors: Vec<Table<W>>,
    /// The sums that a choice may be made by.
    pub(crate) selectors: Vec<Sum>,
    /// The words of tables that it has worked through.
    pub(crate) work: u64,
    /// Divisors that span the others.
    basis: Sum,
    /// Sums that are zero, and can shorten another.
    relations: Vec<Sum>,
    pivots: Vec<Pivot<W>>,
}

impl<const W: usize> Decomposer<W> {
    /// Those with at most so many ANDs, if any is found.
    pub(crate) fn formulas(&mut self, target: &Table<W>, max_ands: usize) -> Vec<Formula> {
        let all = [u64::MAX; W];
        self.basis = Sum::MAX >> (Sum::BITS as usize - self.divisors.len());
        self.relations.clear();
        self.eliminate(&all, true);
        self.basis = self
            .pivots
            .iter()
            .fold(0, |basis, pivot| basis | 1 << pivot.sum.ilog2());
        let lists = match self.reduce(*target, 0) {
            (rest, _) if first_one(&rest).is_none() => vec![Vec::new()],
            _ => self.choices(target, &all, max_ands, MAX_BRANCHES),
        };
        lists
            .into_iter()
            .map(|choices| self.formula(*target, choices))
            .collect()
    }

    fn table(&self, sum: Sum) -> Table<W> {
        members(sum).fold([0; W], |table, divisor| {
            xor(&table, &self.divisors[divisor])
        })
    }

    #[inline(always)]
    fn reduce(&self, mut table: Table<W>, mut sum: Sum) -> (Table<W>, Sum) {
        for pivot in &self.pivots {
            // The bits come at random, so a branch would miss.
            let mask = u64::from(table[pivot.place.0] & pivot.place.1 != 0).wrapping_neg();
            table = xor(&table, &and(&pivot.table, &[mask; W]));
            sum ^= pivot.sum & mask;
        }
        (table, sum)
    }

    fn eliminate(&mut self, care: &Table<W>, keeps_relations: bool) {
        self.pivots.clear();
        for divisor in members(self.basis) {
            let (table, sum) = self.reduce(and(&self.divisors[divisor], care), 1 << divisor);
            match first_one(&table) {
                Some(place) => self.pivots.push(Pivot { place, table, sum }),
                None => self.relations.extend(keeps_relations.then_some(sum)),
            }
        }
        self.work +=
            u64::from(self.basis.count_ones()) * (8 + self.pivots.len() as u64) * (W as u64 + 4)
                / 2;
    }

    /// A sum that is `target` wherever `care` is set.
    fn express(&mut self, target: &Table<W>, care: &Table<W>) -> Option<Sum> {
        self.eliminate(care, false);
        let (rest, sum) = self.reduce(and(target, care), 0);
        first_one(&rest).is_none().then_some(sum)
    }

    /// Lists of choices such that `target` is a sum where each first fails, and where none does.
    fn choices(
        &mut self,
        target: &Table<W>,
        care: &Table<W>,
        max_ands: usize,
        branches: usize,
    ) -> Vec<Vec<Sum>> {
        let mut found = Vec::new();
        let mut partial = Vec::new();
        for index in (0..self.selectors.len()).filter(|_| max_ands > 0) {
            let selector = self.selectors[index];
            let set = and(care, &self.table(selector));
            let halves = [xor(care, &set), set];
            if halves.iter().any(|half| first_one(half).is_none()) {
                continue;
            }
            let is_first_a_sum = self.express(target, &halves[0]).is_some();
            let is_second_a_sum =
                (is_first_a_sum || max_ands > 1) && self.express(target, &halves[1]).is_some();
            match [is_first_a_sum, is_second_a_sum] {
                [true, true] => found.extend([vec![selector], vec![selector ^ 1]]),
                [true, false] => partial.push((selector, halves[1])),
                [false, true] => partial.push((selector ^ 1, halves[0])),
                [false, false] => {}
            }
            if found.len() >= 2 * branches {
                break;
            }
        }
        if !found.is_empty() || max_ands <= 1 {
            return found;
        }
        partial
            .sort_by_cached_key(|(_, rest)| rest.iter().map(|word| word.count_ones()).sum::<u32>());
        for (selector, rest) in partial.into_iter().take(branches) {
            let lists = self.choices(target, &rest, max_ands - 1, 1);
            found.extend(
                lists
                    .into_iter()
                    .map(|list| [vec![selector], list].concat()),
            );
        }
        found
    }

    fn formula(&mut self, mut target: Table<W>, choices: Vec<Sum>) -> Formula {
        let mut care = [u64::MAX; W];
        let mut sums = Vec::new();
        for choice in choices.iter().copied().chain([0]) {
            let rest = and(&care, &self.table(choice));
            let sum = self.short_sum(&target, &xor(&care, &rest));
            (target, care) = (xor(&target, &self.table(sum)), rest);
            sums.push(sum);
        }
        Formula { choices, sums }
    }

    /// As [`express`](Self::express), where there is one, with few terms.
    fn short_sum(&mut self, target: &Table<W>, care: &Table<W>) -> Sum {
        let weight = |sum: Sum| (sum >> 1).count_ones();
        let singles = (0..self.divisors.len()).map(|divisor| 1 << divisor & !1);
        let fitting = |sum: Sum| {
            let difference = and(care, &xor(target, &self.table(sum)));
            (difference == [0; W] || difference == *care)
                .then(|| sum | Sum::from(difference == *care))
        };
        if let Some(sum) = singles.clone().find_map(fitting) {
            return sum;
        }
        let mut pairs = (2..self.divisors.len())
            .flat_map(|second| (1..second).map(move |first| 1 << first | 1 << second));
        if let Some(sum) = pairs.find_map(fitting) {
            return sum;
        }
        let mut sum = self.express(target, care).expect("the search found one");
        while let Some(shorter) = self
            .relations
            .iter()
            .map(|relation| sum ^ relation)
            .min_by_key(|&other| weight(other))
            .filter(|&other| weight(other) < weight(sum))
        {
            sum = shorter;
        }
        sum
    }
}
