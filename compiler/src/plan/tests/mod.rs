//! Each certificate against the share of seeds that really fail, at sizes where that can be decided.

mod forms;

use lincirc_formats::{Field, Netlist, Vector};
use lincirc_runtime::evaluate;

use super::{planning::plan_by, *};
use crate::{
    algebra::{
        linear::Echelon,
        log::{exp, ln},
    },
    checks::{CheckOptions, Coverage, Finding, verify},
    codes::{
        BlockCode, Codes, Grid, Layout, QuickSpectra, accumulate_codes, layers, spectra::by_blocks,
    },
    editions::tests::SECOND_CODES,
    schemes::{OnBlocks, diagonal::Diagonal, sampled::Sampled},
};

const SEEDS: u64 = 120;

fn field(size: &str) -> Field {
    size.parse().unwrap()
}

fn exhaustive_findings(netlist: &Netlist, claim: &Claim) -> Vec<Finding> {
    let findings = verify(netlist, claim, None, &CheckOptions::default()).unwrap();
    assert!(
        findings
            .iter()
            .all(|finding| finding.coverage == Coverage::Exhaustive),
        "{findings:?}"
    );
    findings
}

fn fails_exhaustively(netlist: &Netlist) -> bool {
    exhaustive_findings(netlist, netlist.metadata().claim.as_ref().unwrap())
        .iter()
        .any(|finding| !finding.holds)
}

fn failures(plan: &Plan, fails: fn(&Netlist) -> bool) -> f64 {
    (0..SEEDS)
        .filter(|&seed| fails(&plan.build(&BuildOptions::default().seed(seed)).unwrap()))
        .count() as f64
}

/// The mean that `chance` allows, and three standard deviations.
fn allowed(chance: f64, trials: u64) -> f64 {
    chance * trials as f64 + 3.0 * (chance * trials as f64).sqrt()
}

/// The plan keeps its certificate, and the same plan made weaker does not.
fn check(request: Request, weaken: impl Fn(&mut Scheme), fails: fn(&Netlist) -> bool) {
    let mut plan = request.security(3).plan().unwrap();
    let most = allowed(exp(plan.failure), SEEDS);
    assert!(failures(&plan, fails) <= most, "{plan:?}");
    weaken(&mut plan.scheme);
    assert!(failures(&plan, fails) > most, "{plan:?}");
}

fn resize(codes: &mut Codes, length: usize) {
    *codes = accumulate_codes(length, codes.stages.each_ref().map(layers), &codes.scalars);
}

fn shorten_to(length: usize) -> impl Fn(&mut Scheme) {
    move |scheme| match scheme {
        Scheme::Diagonal(Diagonal { codes }) => resize(codes, length),
        Scheme::BlockMatrices(OnBlocks { codes, block, .. })
        | Scheme::BlockPolynomials(OnBlocks { codes, block, .. }) => {
            resize(codes, length.next_multiple_of(*block))
        }
        _ => panic!("{scheme:?}"),
    }
}

fn sample_fewer(pair_count: Option<u64>, triple_count: u64) -> impl Fn(&mut Scheme) {
    move |scheme| match scheme {
        Scheme::Sampled(Sampled { pairs, triples, .. }) => {
            (*pairs, *triples) = (pair_count.unwrap_or(*pairs), triple_count)
        }
        _ => panic!("{scheme:?}"),
    }
}

#[test]
fn the_diagonal_luof_fails_no_more_than_certified() {
    let luof = |size: &str, k, r| {
        Request::luof(k, r, 1)
            .field(&field(size))
            .method(Method::Sparse)
    };
    check(luof("2", 8, 8), shorten_to(32), fails_exhaustively);
    check(luof("2", 9, 2), shorten_to(20), fails_exhaustively);
    check(luof("3", 4, 4), shorten_to(12), fails_exhaustively);
    check(luof("4", 3, 4), shorten_to(9), fails_exhaustively);
}

#[test]
fn the_sampled_luof_fails_no_more_than_certified() {
    let luof = |size: &str, k, t| {
        Request::luof(k, k, t)
            .field(&field(size))
            .method(Method::Sparse)
    };
    check(
        luof("2", 5, 2),
        sample_fewer(Some(22), 0),
        fails_exhaustively,
    );
    check(
        luof("3", 3, 2),
        sample_fewer(Some(9), 0),
        fails_exhaustively,
    );
}

#[test]
fn the_sampled_triples_fail_no_more_than_certified() {
    check(
        Request::hash(4, 2, 4).method(Method::Sparse),
        sample_fewer(None, 15),
        fails_exhaustively,
    );
    check(
        Request::hash(3, 3, 5).method(Method::Sparse),
        sample_fewer(None, 15),
        fails_exhaustively,
    );
}

#[test]
fn the_block_constructions_fail_no_more_than_certified() {
    check(
        Request::luof(4, 4, 2).method(Method::Blocks),
        |scheme| {
            if let Scheme::BlockMatrices(OnBlocks { codes, block, .. }) = scheme {
                resize(codes, 8);
                *block = 2;
            }
        },
        fails_exhaustively,
    );
    check(
        Request::hash(4, 3, 4).method(Method::Blocks),
        shorten_to(8),
        fails_exhaustively,
    );
    check(
        Request::hash(2, 2, 4)
            .field(&field("3"))
            .method(Method::Blocks),
        shorten_to(5),
        fails_exhaustively,
    );
}

/// For each key element, the rows of the matrix that it multiplies.
fn key_matrices(netlist: &Netlist) -> Vec<Vec<Vector>> {
    let field = netlist.field();
    let [k, keys] = [0, 1].map(|port| netlist.inputs()[port].width);
    let row = |key: usize, x: usize| {
        evaluate(
            netlist,
            &[Vector::unit(field, k, x), Vector::unit(field, keys, key)],
        )
        .unwrap()
        .remove(0)
    };
    (0..keys)
        .map(|key| (0..k).map(|x| row(key, x)).collect())
        .collect()
}

fn rank(field: &Field, rows: impl Iterator<Item = Vector>) -> usize {
    let mut span = Echelon::new(field);
    rows.for_each(|row| _ = span.insert(row));
    span.rank()
}

#[test]
fn over_a_large_prime_the_luofs_fail_no_more_than_certified() {
    let luof = |k, t| {
        Request::luof(k, k, t)
            .field(&field("2^61-1"))
            .method(Method::Sparse)
    };
    // Each matrix has rank 1, so some x and y miss them all exactly if x kills some and y the rest.
    let some_pair_misses = |netlist: &Netlist| {
        let field = netlist.field();
        let matrices = key_matrices(netlist);
        let k = matrices[0].len();
        let all = 0..matrices.len();
        (0..1usize << matrices.len()).any(|set| {
            let columns = all
                .clone()
                .filter(|key| set >> key & 1 == 1)
                .flat_map(|key| (0..k).map(move |column| (key, column)));
            let columns = columns.map(|(key, column)| {
                Vector::from_fn(field, k, |row| matrices[key][row].get(column))
            });
            rank(field, columns) < k
                && rank(
                    field,
                    all.clone()
                        .filter(|key| set >> key & 1 == 0)
                        .flat_map(|key| matrices[key].clone()),
                ) < k
        })
    };
    check(luof(2, 1), shorten_to(3), some_pair_misses);
    // At t = k every matrix is a test, so the key's matrices must span them all.
    let some_matrix_is_missed = |netlist: &Netlist| {
        rank(
            netlist.field(),
            key_matrices(netlist)
                .into_iter()
                .map(|rows| Vector::concat(netlist.field(), rows)),
        ) < 9
    };
    check(luof(3, 3), sample_fewer(Some(8), 0), some_matrix_is_missed);
}

/// The zero blocks of each minimal word of a code of dimension 2. Such a word vanishes at some position.
fn zero_blocks(code: &Netlist, block: usize) -> Vec<Vec<bool>> {
    let field = code.field();
    let encode = |message: Vector| evaluate(code, &[message]).unwrap().remove(0);
    let [first, second] = [0, 1].map(|row| encode(Vector::unit(field, 2, row)));
    let vanishing = first
        .iter()
        .zip(second.iter())
        .filter(|(a, b)| !a.is_zero() || !b.is_zero());
    vanishing
        .map(|(a, b)| encode(Vector::new(field, [b, field.neg(a)]).unwrap()))
        .chain([first.clone()])
        .map(|word| {
            word.chunks(block)
                .map(|part| part.iter().all(|symbol| symbol.is_zero()))
                .collect()
        })
        .collect()
}

#[test]
fn over_a_large_prime_the_hash_has_covered_words_no_more_than_certified() {
    let prime = field("2^61-1");
    let plan = Request::hash(2, 2, 3)
        .field(&prime)
        .method(Method::Blocks)
        .security(3)
        .plan()
        .unwrap();
    let Scheme::BlockPolynomials(OnBlocks { codes, block, .. }) = plan.scheme.clone() else {
        panic!("{plan:?}")
    };
    let mut base = Request::base_code(2, 0.1, Some(block))
        .field(&prime)
        .security(1)
        .plan()
        .unwrap();
    let mut is_covered = |length: usize, seed: u64| {
        let [inputs, outputs] = [0, 1].map(|side| {
            let codes = accumulate_codes(length, [layers(&codes.stages[side]), 0], &codes.scalars);
            base.scheme = Scheme::BaseCode(OnBlocks::new(codes, block));
            zero_blocks(
                &base
                    .build(&BuildOptions::default().seed(2 * seed + side as u64))
                    .unwrap(),
                block,
            )
        });
        let mut differences = inputs
            .iter()
            .flat_map(|u| inputs.iter().map(move |v| (u, v)));
        differences.any(|(u, v)| {
            outputs
                .iter()
                .any(|y| (0..y.len()).all(|at| u[at] || v[at] || y[at]))
        })
    };
    let mut covered =
        |length: usize| (0..SEEDS).filter(|&seed| is_covered(length, seed)).count() as f64;
    let most = allowed(exp(plan.failure), SEEDS);
    assert!(covered(codes.length) <= most, "{plan:?}");
    assert!(covered(3 * block) > most, "{plan:?}");
}

#[test]
fn distances_fall_short_no_more_than_the_spectrum_allows() {
    const TRIALS: u64 = 300;
    let plain = [
        ("2", 6, 30, 1),
        ("2", 6, 36, 3),
        ("2", 3, 120, 6),
        ("3", 4, 16, 2),
        ("4", 3, 12, 1),
        ("2^61-1", 3, 9, 1),
        ("65537", 4, 10, 1),
    ];
    let with_outer_code = [
        ("2", 6, 37, 1),
        ("3", 4, 19, 1),
        ("2^61-1", 3, 9, 1),
        ("2^16", 4, 11, 1),
    ];
    let cases = plain
        .map(|case| (case, false))
        .into_iter()
        .chain(with_outer_code.map(|case| (case, true)));
    for ((size, k, length, block), has_outer_code) in cases {
        let scalars = field(size);
        let mut plan = Request::base_code(k, 0.1, Some(block))
            .field(&scalars)
            .security(1)
            .plan()
            .unwrap();
        let mut codes = accumulate_codes(length, [2, 0], &scalars);
        if has_outer_code {
            let layout = Layout {
                outer: Some(SECOND_CODES.outer_choices(&scalars)[0]),
                early_copies: 1,
                early_layers: 1,
                layers: 1,
            };
            codes.stages[0] = layout.code(k, length, &scalars);
        }
        let words = codes.words(
            &plan.task,
            &mut QuickSpectra::usual(&scalars, Grid::Buckets),
        );
        let spectrum = by_blocks(&words[0], block, 1);
        let in_blocks = BlockCode {
            spectrum: words[0].clone(),
            ln_words: k as f64 * ln(log::order(&scalars)),
            block,
        };
        let (certified, chance) = in_blocks.choose_distance(ln(0.2));
        plan.scheme = Scheme::BaseCode(OnBlocks::new(codes, block));
        let distance = |seed: u64| {
            let netlist = plan.build(&BuildOptions::default().seed(seed)).unwrap();
            exhaustive_findings(&netlist, &Claim::BlockCode { block, distance: 0 })
                .pop()
                .unwrap()
                .value
                .unwrap() as usize
        };
        let distances: Vec<usize> = (0..TRIALS).map(distance).collect();

        assert!(
            distances
                .iter()
                .filter(|&&distance| distance < certified.blocks)
                .count() as f64
                <= allowed(exp(chance), TRIALS) + 1.0
        );
        let mut is_informative = false;
        for claimed in 2..=length / block {
            let short = distances
                .iter()
                .filter(|&&distance| distance < claimed)
                .count();
            let chance = exp(spectrum.lighter_than(claimed));
            assert!(
                short as f64 <= allowed(chance, TRIALS) + 1.0,
                "over {size}: {short} below {claimed}, at a chance of {chance}"
            );
            is_informative |= short > 0 && chance < 1.0;
        }
        // The long blocks are for the bound by sets, at a rate where the spectrum has too much slack.
        assert!(
            is_informative || block == 6,
            "over {size}, no distance both failed and had a bound below 1"
        );
    }
}
