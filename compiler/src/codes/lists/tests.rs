//! Each step of lists.md, by enumeration on small codes.

use std::collections::BTreeSet;

use lincirc_runtime::Randomness;

use super::{Balls, entropy};
use crate::algebra::log::{self, exp};

const SLACK: f64 = 1e-9;

type Word = Vec<usize>;
type Space = BTreeSet<Word>;

fn words(q: usize, n: usize) -> Vec<Word> {
    let digits = |index: usize| {
        (0..n)
            .map(|place| index / q.pow(place as u32) % q)
            .collect()
    };
    (0..q.pow(n as u32)).map(digits).collect()
}

/// `a + factor·b`, modulo the prime q.
fn plus(q: usize, a: &Word, factor: usize, b: &Word) -> Word {
    a.iter().zip(b).map(|(a, b)| (a + factor * b) % q).collect()
}

fn span(q: usize, n: usize, generators: &[Word]) -> Space {
    let mut space = Space::from([vec![0; n]]);
    for generator in generators {
        let multiples = |word| (0..q).map(move |factor| plus(q, word, factor, generator));
        space = space.iter().flat_map(multiples).collect();
    }
    space
}

fn dimension(q: usize, space: &Space) -> usize {
    space.len().ilog(q) as usize
}

fn subsets<T: Clone>(items: &[T], size: usize) -> Vec<Vec<T>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at = |last: usize| {
        let rests = subsets(&items[..last], size - 1).into_iter();
        rests.map(move |rest| [rest, vec![items[last].clone()]].concat())
    };
    (0..items.len()).flat_map(ending_at).collect()
}

fn distance(a: &Word, b: &Word) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// The code `(x, xA)`, for the entries of A by rows.
fn code(q: usize, n: usize, entries: &[usize], k: usize) -> Vec<Word> {
    let row = |(index, parity): (usize, &[usize])| {
        let unit = (0..k).map(|place| usize::from(place == index));
        unit.chain(parity.iter().copied()).collect()
    };
    let rows: Vec<Word> = entries.chunks(n - k).enumerate().map(row).collect();
    span(q, n, &rows).into_iter().collect()
}

fn random_code(q: usize, n: usize, k: usize, random: &mut Randomness) -> Vec<Word> {
    let entries: Word = (0..k * (n - k)).map(|_| random.below(q)).collect();
    code(q, n, &entries, k)
}

/// H(W), from the columns of the matrix of all its words.
fn column_entropy(n: usize, space: &Space) -> f64 {
    let columns: Vec<Word> = (0..n)
        .map(|place| space.iter().map(|word| word[place]).collect())
        .collect();
    let surprise = |column: &Word| {
        let count = columns.iter().filter(|&other| other == column).count();
        (n as f64 / count as f64).log2()
    };
    columns.iter().map(surprise).sum::<f64>() / n as f64
}

fn subspaces(n: usize, words: &[Word], most: usize) -> BTreeSet<Space> {
    let bases = (1..=most).flat_map(|size| subsets(&words[1..], size));
    bases.map(|basis| span(2, n, &basis)).collect()
}

#[test]
fn column_entropy_is_monotone_and_submodular() {
    let n = 5;
    let all = subspaces(n, &words(2, n), 2);
    for first in all.iter().step_by(3) {
        for second in &all {
            let both: Vec<Word> = first.union(second).cloned().collect();
            let meet = first.intersection(second).cloned().collect();
            let [first, second, sum, meet] =
                [first, second, &span(2, n, &both), &meet].map(|space| column_entropy(n, space));
            assert!(first <= sum + SLACK && sum + meet <= first + second + SLACK);
        }
    }
}

#[test]
fn matrices_of_low_entropy_are_as_few_as_their_types_allow() {
    for (n, d) in [(12, 1), (7, 2), (4, 3)] {
        let entropy_of =
            |entries: &Word| column_entropy(n, &entries.chunks(n).map(Vec::from).collect());
        let entropies: Vec<f64> = words(2, n * d).iter().map(entropy_of).collect();
        let types = exp(log::choose((n + (1 << d) - 1) as f64, n as f64));
        for most in (0..10 * d).map(|tenths| tenths as f64 / 10.0) {
            let count = entropies.iter().filter(|&&entropy| entropy <= most).count();
            assert!(count as f64 <= types * (n as f64 * most).exp2());
        }
    }
}

#[test]
fn a_binary_code_with_a_crowded_ball_has_a_subcode_of_low_entropy() {
    let n = 11;
    let centres = words(2, n);
    let mut random = Randomness::new(1.into(), "lists");
    let mut crowded = 0;
    let mut spared = 0;
    for k in [2, 3, 4, 5].repeat(12) {
        let code = random_code(2, n, k, &mut random);
        for t in 1..=3 {
            let share = |space: &Space| column_entropy(n, space) / dimension(2, space) as f64;
            let least = subspaces(n, &code, t).iter().map(share).fold(1.0, f64::min);
            for radius in 1..=3 {
                let c = entropy(2.0, radius as f64 / n as f64) * (t + 1) as f64 / t as f64;
                let list = |centre: &Word| {
                    code.iter()
                        .filter(|word| distance(word, centre) <= radius)
                        .count()
                };
                let is_crowded = centres.iter().any(|centre| list(centre) > t);
                assert!(!is_crowded || least <= c + SLACK, "{code:?}, {t}, {radius}");
                crowded += usize::from(is_crowded && c < 1.0);
                spared += usize::from(least > c);
            }
        }
    }
    assert!(crowded > 10 && spared > 10, "{crowded}, {spared}");
}

/// w(S).
fn agreement(set: &[Word], centre: &Word) -> usize {
    let at = |place: usize| {
        set.iter()
            .filter(|word| word[place] == centre[place])
            .count()
    };
    (0..centre.len())
        .map(|place| at(place).saturating_sub(1))
        .sum()
}

/// `set` holds 0. Its parts by the last coordinate that is not zero, in a basis from among its words.
fn parts(q: usize, n: usize, set: &[Word]) -> Vec<Vec<Word>> {
    let mut basis = Vec::new();
    for word in set {
        if !span(q, n, &basis).contains(word) {
            basis.push(word.clone());
        }
    }
    let mut parts = vec![Vec::new(); basis.len() + 1];
    for word in set {
        let last = (0..).find(|&count| span(q, n, &basis[..count]).contains(word));
        parts[last.unwrap()].push(word.clone());
    }
    parts
}

#[test]
fn a_crowded_ball_gives_independent_equations_on_a_basis() {
    let mut random = Randomness::new(2.into(), "lists");
    let mut dependent_sets = 0;
    let mut larger_bases = 0;
    for (q, n, k, t) in [(3, 6, 2, 3), (3, 6, 3, 4), (5, 5, 2, 3), (2, 8, 4, 5)].repeat(150) {
        let mut list = random_code(q, n, k, &mut random);
        let centre: Word = (0..n).map(|_| random.below(q)).collect();
        random.shuffle(&mut list);
        list.sort_by_key(|word| distance(word, &centre));
        list.truncate(t + 1);
        let radius = distance(&list[t], &centre);
        // t·(n − R).
        let Some(needed) = (t * n).checked_sub((t + 1) * radius) else {
            continue;
        };

        let is_heavy = |set: &Vec<Word>| t * agreement(set, &centre) >= (set.len() - 1) * needed;
        assert!(is_heavy(&list));
        let mut sets = (2..=t + 1).flat_map(|size| subsets(&list, size));
        let smallest = sets.find(is_heavy).unwrap();
        let translate = |word: &Word| plus(q, word, q - 1, &smallest[0]);
        let set: Vec<Word> = smallest.iter().map(translate).collect();
        let centre = translate(&centre);
        let parts = parts(q, n, &set);
        let d = parts.len() - 1;

        let mut equations = 0;
        for place in 0..n {
            let agreeing = parts
                .iter()
                .filter_map(|part| part.iter().find(|word| word[place] == centre[place]));
            let agreeing: Vec<&Word> = agreeing.collect();
            let differences: Vec<Word> = agreeing
                .iter()
                .map(|word| plus(q, word, q - 1, agreeing[0]))
                .collect();
            let rank = dimension(q, &span(q, n, &differences));
            assert_eq!(rank, agreeing.len().saturating_sub(1));
            equations += rank;
        }
        let within_parts: usize = parts.iter().map(|part| agreement(part, &centre)).sum();
        assert_eq!(agreement(&set, &centre), equations + within_parts);
        assert!(t * equations >= d * needed, "{set:?} around {centre:?}");
        let patterns: usize = parts.iter().map(|part| part.len() + 1).product();
        assert!(patterns as f64 <= 2.0 * (1.0 + t as f64 / d as f64).powi(d as i32) + SLACK);
        dependent_sets += usize::from(set.len() > d + 1);
        larger_bases += usize::from(d > 1);
    }
    assert!(
        dependent_sets > 5 && larger_bases > 5,
        "{dependent_sets}, {larger_bases}"
    );
}

/// Over every key of a dense matrix. A code of one dimension is crowded just if its generator is light.
#[test]
fn the_bounds_cover_the_true_chance_where_they_say_something() {
    let n = 20;
    let light = (0u32..1 << (n - 1))
        .filter(|parity| parity.count_ones() < 2)
        .count();
    let balls = Balls {
        order: 2.0,
        length: n,
        checks: n - 1,
        radius: 1,
    };
    let bound = exp(balls.crowded_by_entropy(1));
    assert!(light as f64 / 2f64.powi(n as i32 - 1) <= bound && bound < 1.0);

    // The same for (1, a, b, c), of which two symbols are zero with chance below 3/q².
    let q = 2f64.powi(40);
    let balls = Balls {
        order: q,
        length: 4,
        checks: 3,
        radius: 1,
    };
    let two_zeros = 3.0 / (q * q);
    let bound = exp(balls.crowded_by_agreement(1));
    assert!(two_zeros <= bound && bound < 1e-9);
    assert!(Balls { radius: 2, ..balls }.crowded_by_agreement(2) > 0.0);
}

#[test]
fn the_bounds_equal_their_sums_in_plain_arithmetic() {
    let choose = |n: f64, k: usize| {
        (1..=k)
            .map(|i| (n + 1.0 - i as f64) / i as f64)
            .product::<f64>()
    };
    let balls = Balls {
        order: 2.0,
        length: 200,
        checks: 150,
        radius: 20,
    };
    let c = -(0.1 * 0.1f64.log2() + 0.9 * 0.9f64.log2()) * 4.0 / 3.0;
    let term = |d: i32| {
        choose(199.0 + 2f64.powi(d), (1 << d) - 1) * (f64::from(d) * (200.0 * c - 150.0)).exp2()
    };
    let sum: f64 = (1..=3).map(term).sum();
    assert!((0.0..1e-6).contains(&(balls.crowded_by_entropy(3) - sum.ln())));

    let balls = Balls {
        order: 65537.0,
        length: 20,
        checks: 16,
        radius: 6,
    };
    let term = |d: i32| {
        (2.0 * (1.0 + 3.0 / f64::from(d)).powi(d)).powi(20) * 65537f64.powi(d * (3 - d) - d * 8)
    };
    let sum: f64 = (1..=3).map(term).sum();
    assert!((0.0..1e-6).contains(&(balls.crowded_by_agreement(3) - sum.ln())));
}
