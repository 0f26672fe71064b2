//! The quick bounds against the exact recursion, and that against enumeration.

mod outer;

use lincirc_formats::Field;

use super::{
    code::Stage,
    spectra::{by_blocks, stand_ins},
    *,
};
use crate::{
    algebra::log::{self, exp, ln},
    ir::Progress,
    request::Objective,
    schemes::diagonal::bound as disjoint,
};

/// How the spectrum of an accumulate code is computed.
#[derive(Clone, Copy)]
enum Way {
    On(Grid),
    Exactly,
}

const QUICK: Way = Way::On(Grid::Buckets);
const SHARP: Way = Way::On(Grid::SharpBuckets);

fn spectrum(way: Way, size: &str, z: &[f64], [k, m, layers]: [usize; 3]) -> Spectrum {
    let scalars: Field = size.parse().unwrap();
    let code = accumulate_code(m, layers, &scalars);
    let encoder = [Encoder::new(&code, k, &scalars, Objective::Gates).unwrap()];
    match way {
        Way::On(grid) => QuickSpectra::new(&scalars, grid, z).minimal_words(&encoder[0]),
        Way::Exactly => ExactSpectra::new(&encoder, &scalars, z, &Progress::default())
            .unwrap()
            .minimal_words(&encoder[0]),
    }
}

fn binary(way: Way, shape: [usize; 3]) -> Spectrum {
    spectrum(way, "2", &[1.0], shape)
}

fn choose(n: usize, k: isize) -> f64 {
    log::choose(n as f64, k as f64)
}

/// `ln T(w, h)`, term by term as docs/proofs/accumulate-code.md has it.
fn transition(m: usize, q: f64, z: f64, w: usize, h: usize) -> f64 {
    let stay = 1.0 - 1.0 / (q - 1.0);
    let mut terms = Vec::new();
    for j in 0..=w / 2 {
        for starts in [j as isize - 1, j as isize]
            .into_iter()
            .filter(|&starts| starts >= 0 && starts as usize + j < w)
        {
            let stays = w - 1 - j - starts as usize;
            let staying = if stays == 0 {
                0.0
            } else {
                stays as f64 * ln(stay)
            };
            terms.push(
                choose(m - h, j as isize) - j as f64 * ln(z)
                    + choose(h - 1, (w - 1 - j) as isize)
                    + choose(w - 1 - j, starts)
                    + staying,
            );
        }
    }
    log::sum(&terms)
}

/// `ln N_w` for w from 0, after each number of layers up to `layers`.
fn exact_spectra(k: usize, m: usize, q: f64, z: f64, layers: usize) -> Vec<Vec<f64>> {
    let mut counts = vec![log::LN_ZERO; m + 1];
    counts[0] = -ln(z);
    for copies in (0..k).map(|symbol| m / k + usize::from(symbol < m % k)) {
        for w in (copies..=m).rev() {
            counts[w] = log::sum(&[counts[w], counts[w - copies] + ln(z)]);
        }
    }
    counts[0] = log::LN_ZERO;
    let table: Vec<Vec<f64>> = (1..=m)
        .map(|h| {
            (1..=m)
                .map(|w| transition(m, q, z, w, h) - choose(m, w as isize))
                .collect()
        })
        .collect();
    let layer = |counts: &Vec<f64>| {
        let at = |row: &Vec<f64>| {
            log::sum(
                &row.iter()
                    .zip(&counts[1..])
                    .map(|(step, count)| step + count)
                    .collect::<Vec<_>>(),
            )
        };
        Some(
            [log::LN_ZERO]
                .into_iter()
                .chain(table.iter().map(at))
                .collect(),
        )
    };
    std::iter::successors(Some(counts), layer)
        .take(layers + 1)
        .collect()
}

fn is_equal(spectrum: &Spectrum, exact: &[f64]) -> bool {
    violations(spectrum, exact).is_empty()
        && (1..exact.len()).all(|weight| spectrum.at(weight) <= exact[weight] + 1e-6)
}

/// The weights at which `quick` is below `exact` by more than rounding.
fn violations(quick: &Spectrum, exact: &[f64]) -> Vec<usize> {
    (1..exact.len())
        .filter(|&weight| quick.at(weight).is_nan() || quick.at(weight) < exact[weight] - 1e-7)
        .collect()
}

#[test]
fn a_result_that_is_no_number_is_no_bound() {
    assert_eq!(log::sum(&[f64::NAN, log::LN_ZERO]), f64::INFINITY);
}

#[test]
fn the_transition_formula_equals_enumeration() {
    for (q, m) in [(2usize, 11usize), (3, 8), (5, 6), (7, 5)] {
        let mut counts = vec![vec![0.0; m + 1]; m + 1];
        for index in 1..q.pow(m as u32) {
            let symbols = (0..m as u32).map(|place| index / q.pow(place) % q);
            let sums = symbols.clone().scan(0, |sum, symbol| {
                *sum = (*sum + symbol) % q;
                Some(*sum)
            });
            counts[symbols.filter(|&symbol| symbol > 0).count()]
                [sums.filter(|&sum| sum > 0).count()] += 1.0;
        }
        for (w, h) in (1..=m).flat_map(|w| (1..=m).map(move |h| (w, h))) {
            let formula =
                exp(transition(m, q as f64, q as f64 - 1.0, w, h) + w as f64 * ln(q as f64 - 1.0));
            assert!(
                (formula - counts[w][h]).abs() < 1e-6,
                "q = {q}, T({w}, {h}): {formula} against {}",
                counts[w][h]
            );
        }
    }
}

#[test]
fn the_quick_spectrum_is_never_below_the_exact_recursion() {
    for (k, m, q) in [
        (1, 1, 2.0),
        (1, 70, 2.0),
        (7, 7, 3.0),
        (130, 700, 2.0),
        (3, 400, 2.0),
        (90, 330, 3.0),
        (100, 250, 4.0),
        (60, 200, 257.0),
    ] {
        for (layers, exact) in exact_spectra(k, m, q, q - 1.0, 4).iter().enumerate() {
            let [quick, sharp] =
                [QUICK, SHARP].map(|way| spectrum(way, &q.to_string(), &[q - 1.0], [k, m, layers]));
            assert_eq!(
                [violations(&quick, exact), violations(&sharp, exact)].concat(),
                [0; 0],
                "k = {k}, m = {m}, q = {q}, {layers} layers"
            );
            // It is also close, unless a few words of the very highest weight make up the count.
            let bound = quick.lighter_than(m + 1);
            let truth = log::sum(exact);
            assert!(
                k <= 3 || bound < truth + 4.0 * (layers + 2) as f64,
                "{bound} against {truth}"
            );
        }
    }
}

#[test]
fn over_a_large_field_it_is_never_below_the_least_exact_recursion() {
    let k = 70;
    let m = 210;
    let q = 2f64.powi(61) - 1.0;
    let runs = [4.0, 16.0, 100.0, 2000.0].map(|z| exact_spectra(k, m, q, z, 3).remove(3));
    let least: Vec<f64> = (0..=m)
        .map(|weight| {
            runs.iter()
                .map(|run| run[weight])
                .fold(f64::INFINITY, f64::min)
        })
        .collect();
    for way in [QUICK, SHARP] {
        let quick = spectrum(way, "2^61-1", &stand_ins(q), [k, m, 3]);
        assert_eq!(violations(&quick, &least), [0; 0]);
    }
}

/// A layer permutes the set of all words, so their spectrum is known at any length.
#[test]
fn sharp_buckets_bound_long_codes_and_are_tight_on_heavy_words() {
    let excess_per_symbol = |way: Way, q: u32, m: usize| {
        let z = f64::from(q - 1);
        let mut on_heavy: f64 = 0.0;
        for piece in spectrum(way, &q.to_string(), &[z], [m, m, 1]).pieces {
            let bucket = piece.bucket;
            for weight in [bucket.low, bucket.middle().floor(), bucket.high] {
                let truth = log::choose(m as f64, weight) + (weight - 1.0) * ln(z);
                assert!(piece.at(weight) >= truth, "{q}, {m}, {weight}");
                if weight > 0.75 * m as f64 {
                    on_heavy = on_heavy.max(piece.at(weight) - truth);
                }
            }
        }
        on_heavy / m as f64
    };
    for (q, m) in [(3, 1 << 17), (3, 1 << 23), (7, 5_000_000), (256, 1 << 30)] {
        let excess = excess_per_symbol(SHARP, q, m);
        assert!(excess < 0.005, "{q}, {m}: {excess}");
    }
    assert!(excess_per_symbol(QUICK, 3, 1 << 23) > 0.1);
}

#[test]
fn the_grid_of_weights_equals_this_recursion_and_a_lower_spectrum_is_caught() {
    let mut exact = exact_spectra(20, 107, 2.0, 1.0, 3).remove(3);
    let spectrum = binary(Way::On(Grid::Weights), [20, 107, 3]);
    assert!(is_equal(&spectrum, &exact));
    exact[51] += 0.01;
    assert_eq!(violations(&spectrum, &exact), [51]);
}

#[test]
fn the_recursion_by_pascals_rule_equals_the_one_term_by_term() {
    for (k, m, q, z) in [
        (1, 1, 2.0, 1.0),
        (20, 107, 2.0, 1.0),
        (31, 90, 3.0, 2.0),
        (50, 151, 4.0, 3.0),
        (40, 150, 65537.0, 16.0),
        (9, 9, 257.0, 256.0),
    ] {
        for (layers, exact) in exact_spectra(k, m, q, z, 3).iter().enumerate() {
            let spectrum = spectrum(Way::Exactly, &q.to_string(), &[z], [k, m, layers]);
            assert!(
                is_equal(&spectrum, exact),
                "k = {k}, m = {m}, q = {q}, {layers} layers"
            );
        }
    }
}

#[test]
fn stages_that_do_not_fit_are_named() {
    let refusal = |code: &[Stage]| {
        Encoder::new(&code.to_vec(), 4, &"3".parse().unwrap(), Objective::Gates)
            .err()
            .unwrap()
    };
    assert!(refusal(&[Stage::new("shift")]).contains("stage 0, `shift`"));
    assert!(refusal(&[Stage::new("repeat")]).contains("length"));
    assert!(refusal(&[Stage::new("repeat").with("length", 3)]).contains("below"));
    assert!(refusal(&[Stage::new("permute").with("length", 4)]).contains("length"));
    assert!(refusal(&[Stage::new("permute"), Stage::new("prefix-sums")]).contains("scaled"));
    assert!(refusal(&[Stage::new("scale"), Stage::new("prefix-sums")]).contains("permuted"));
}

#[test]
fn the_block_spectrum_is_never_below_the_exact_one() {
    for (k, m, block) in [(40, 360, 2), (30, 360, 6), (5, 320, 16), (4, 12, 12)] {
        let words = binary(Way::Exactly, [k, m, 2]);
        let blocks = m / block;
        let mut ways = vec![1.0];
        let mut exact = vec![log::LN_ZERO];
        for b in 1..=blocks {
            ways = (0..ways.len() + block)
                .map(|w| {
                    (1..=block.min(w))
                        .map(|last| {
                            ways.get(w - last).unwrap_or(&0.0) * exp(choose(block, last as isize))
                        })
                        .sum()
                })
                .collect();
            let terms: Vec<f64> = (1..ways.len())
                .map(|w| words.at(w) + ln(ways[w]) - choose(m, w as isize))
                .collect();
            exact.push(choose(blocks, b as isize) + log::sum(&terms));
        }
        let quick = by_blocks(&binary(QUICK, [k, m, 2]), block, 1);
        assert_eq!(violations(&quick, &exact), [0; 0], "blocks of {block}");
        assert!(
            is_equal(&by_blocks(&words, block, 1), &exact),
            "blocks of {block}"
        );
    }
}

#[test]
fn the_disjointness_bound_is_never_below_the_exact_sum() {
    for (k, r, m, layers) in [(60, 60, 360, 4), (100, 10, 400, 3), (30, 30, 170, 2)] {
        let both = |way| [k, r].map(|dimension| binary(way, [dimension, m, layers]));
        let [quick, recursion] = [both(QUICK), both(Way::Exactly)];
        let ([d1, d2], chosen) = disjoint::choose_distances(&quick[0], &quick[1], -20.0);
        let bound = disjoint::chance(&quick[0], &quick[1], [d1, d2]);
        assert!((bound - chosen).abs() < 1e-6, "{bound} against {chosen}");
        let [first, second] =
            [k, r].map(|dimension| exact_spectra(dimension, m, 2.0, 1.0, layers).remove(layers));
        let pairs = (d1..=m).flat_map(|a| (d2..=m - a).map(move |b| (a, b)));
        let pairs = pairs
            .map(|(a, b)| first[a] + second[b] + choose(m - a, b as isize) - choose(m, b as isize));
        let exact = log::sum(
            &pairs
                .chain(first[..d1].iter().chain(&second[..d2]).copied())
                .collect::<Vec<_>>(),
        );
        assert!(
            exact <= bound && bound < exact + 25.0,
            "{bound} against {exact}"
        );
        assert!((disjoint::chance(&recursion[0], &recursion[1], [d1, d2]) - exact).abs() < 1e-6);
    }
}

#[test]
fn a_codes_claim_is_within_its_budget_by_direct_sums() {
    let cases = [
        (2.0, 1024, 1024, 1),
        (2.0, 100, 400, 16),
        (3.0, 50, 50, 8),
        (65537.0, 30, 40, 3),
        (2.0, 1, 1, 1),
        (2.0, 300, 9, 2),
    ];
    for (q, k, r, t) in cases {
        let budget = -40.0 * ln(2.0);
        let (claim, chance) =
            CodeBounds::new(&q.to_string().parse().unwrap(), k, r, t).within(budget, None);
        let ball = |from: usize, to: usize| {
            log::sum(
                &(from..=to)
                    .map(|w| choose(k + r, w as isize) + w as f64 * ln(q - 1.0))
                    .collect::<Vec<_>>(),
            )
        };
        let light = |checks: usize, distance: usize| {
            ball(1, distance - 1) - ln(q - 1.0) - checks as f64 * ln(q)
        };
        let crowded =
            |checks: usize, distance: usize, radius: usize| match radius > (distance - 1) / 2 {
                true => {
                    (t + 1) as f64 * ball(0, radius)
                        - log::factorial((t + 1) as f64)
                        - (t * checks) as f64 * ln(q)
                }
                false => log::LN_ZERO,
            };
        let lists = [
            crowded(r, claim.distance, claim.list_radius),
            crowded(k, claim.dual_distance, claim.dual_list_radius),
        ];
        let direct = log::sum(&[
            light(r, claim.distance),
            light(k, claim.dual_distance),
            lists[0],
            lists[1],
        ]);
        assert!(direct <= chance && chance <= budget, "{direct}, {chance}");
        assert!(
            log::sum(&[light(r, claim.distance + 1), light(k, claim.dual_distance)]) > budget,
            "the distance is the largest"
        );
        assert!(t < 8 || claim.list_radius > (claim.distance - 1) / 2);
    }
}
