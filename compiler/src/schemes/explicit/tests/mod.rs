//! The graphs expand, the conditions are those of the proof, and the gates have the distance that they promise.

use lincirc_formats::{Claim, Field, Netlist, Port, Vector};
use lincirc_runtime::{Entropy, Evaluator, Randomness, Stats, evaluate};

use super::{
    ExplicitSearch, Graphs,
    code::{Code, Frame, MAX_POINTS},
    expander::Expander,
};
use crate::{
    Builder, Method, Request, Signal,
    algebra::linear::Echelon,
    checks::{CheckOptions, verify},
    editions::{EXPLICIT, task_of},
    schemes::Given,
};

fn random() -> Randomness {
    Randomness::new(0.into(), "tests")
}

fn circuit(width: usize, gates: impl FnOnce(&mut Builder, &[Signal]) -> Vec<Signal>) -> Netlist {
    let mut b = Builder::new(&Field::boolean(), vec![Port::new("x", width)]);
    let x = b.input(0);
    let y = gates(&mut b, &x);
    b.finish_tape([("y", y)]).into_netlist().unwrap()
}

fn encoder(code: &Code, frame: Frame) -> Netlist {
    circuit(frame.message * frame.bits, |b, x| code.encode(b, frame, x))
}

/// Whether bound·I − AAᵀ is positive definite beside the constants, by elimination.
fn has_squared_singular_values_below(ends: &[usize], degree: usize, bound: f64) -> bool {
    let n = ends.len() / degree;
    let mut edges = vec![vec![0.0; n]; n];
    for (edge, end) in ends.iter().enumerate() {
        edges[edge / degree][end / degree] += 1.0;
    }
    let entry = |i: usize, j: usize| {
        let paths: f64 = (0..n).map(|k| edges[i][k] * edges[j][k]).sum();
        bound * f64::from(i == j) - paths + (degree * degree) as f64 / n as f64
    };
    let mut rows: Vec<Vec<f64>> = (0..n)
        .map(|i| (0..n).map(|j| entry(i, j)).collect())
        .collect();
    for column in 0..n {
        let pivot = rows[column].clone();
        if pivot[column] < 1e-6 {
            return false;
        }
        for row in &mut rows[column + 1..] {
            let factor = row[column] / pivot[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    true
}

#[test]
fn the_graphs_are_regular_and_meet_the_eigenvalue_bound() {
    let small = [5, 13, 17, 29, 61]
        .into_iter()
        .flat_map(|p| (0..110).map(move |vertices| (p, vertices)));
    let graphs = small
        .chain([(397, 42), (1021, 68), (4093, 132)])
        .map(|(p, vertices)| Expander { p, vertices });
    let graphs: Vec<Expander> = graphs.filter(|graph| graph.exists()).collect();
    assert_eq!(graphs.len(), 118);
    for graph in graphs {
        let mut ends = graph.ends();
        assert!(
            has_squared_singular_values_below(&ends, graph.degree(), 4.0 * graph.p as f64),
            "{graph:?}"
        );
        ends.sort_unstable();
        assert!(
            ends.into_iter().eq(0..graph.vertices * graph.degree()),
            "{graph:?}"
        );
    }
    let ring: Vec<usize> = (0..60 * 6)
        .map(|edge| (edge / 6 + edge % 6) % 60 * 6 + edge % 6)
        .collect();
    assert!(!has_squared_singular_values_below(&ring, 6, 20.0));
}

fn checked(p: usize, checks: usize, inner: Code) -> Code {
    Code::Checked {
        p,
        checks,
        inner: inner.into(),
    }
}

fn spread(p: usize, group: usize, blocks: usize) -> Code {
    Code::Spread {
        p,
        group,
        blocks,
        inner: Code::ReedSolomon.into(),
    }
}

#[test]
fn the_conditions_are_those_of_the_proof() {
    let mut verdicts = [0; 2];
    for (distance, size, other) in [[1, 16], [1, 3], [1, 2]].into_iter().flat_map(|distance| {
        (1..62).flat_map(move |size| (1..30).map(move |other| (distance, size, other)))
    }) {
        let beta = f64::from(distance[0]) / f64::from(distance[1]);
        let lambda2 = 4.0 * 61.0 / (62.0 * 62.0);
        let margin = |delta: f64| (delta - beta).powi(2) + lambda2 * beta * (1.0 - beta);
        let frame = |message| Frame {
            bits: 16,
            message,
            blocks: 90,
            distance,
        };

        let (delta, theta) = (1.0 - (size - 1) as f64 / 62.0, (other + 1) as f64 / 62.0);
        let first = delta > beta && theta * margin(delta) > lambda2 * delta * (1.0 - beta);
        assert_eq!(
            checked(61, other, Code::ReedSolomon)
                .check(frame(90 * size))
                .is_ok(),
            first
        );

        let message = size * (other - (beta * other as f64) as usize);
        let (delta, share) = (1.0 - (size - 1) as f64 / 186.0, 3.0 * other as f64 / 90.0);
        let second = delta > beta && share * margin(delta) >= lambda2 * (1.0 - beta);
        assert_eq!(spread(61, 3, other).check(frame(message)).is_ok(), second);
        [first, second]
            .into_iter()
            .for_each(|holds| verdicts[usize::from(holds)] += 1);
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn every_row_of_the_table_holds_where_it_recurses() {
    for graphs in EXPLICIT.graphs {
        for least_blocks in [100, MAX_POINTS + 1, 200_000] {
            let blocks = graphs.blocks_for(least_blocks * graphs.load, MAX_POINTS);
            let frame = Frame {
                bits: 16,
                message: blocks * graphs.load,
                blocks,
                distance: graphs.distance,
            };
            let code = graphs.code(blocks, MAX_POINTS);
            assert!(code.check(frame).is_ok(), "{graphs:?} on {blocks}");
            assert_eq!(code.parts(frame).len() > 3, blocks > MAX_POINTS);
        }
    }
}

/// Whether no nonzero word lies within these blocks: without them, the words of a basis stay independent.
fn survives(words: &[Vector], block: usize, lost: &[usize]) -> bool {
    let field = Field::boolean();
    let mut span = Echelon::new(&field);
    words.iter().all(|word| {
        let kept = word
            .chunks(block)
            .enumerate()
            .filter(|(index, _)| !lost.contains(index));
        span.insert(Vector::concat(&field, kept.map(|(_, block)| block)))
            .is_none()
    })
}

fn basis(encoder: &Netlist) -> Vec<Vector> {
    let (field, width) = (encoder.field(), encoder.input_width());
    let units = Vector::concat(
        field,
        (0..width).map(|place| Vector::unit(field, width, place)),
    );
    let words = Evaluator::new(encoder)
        .evaluate_batch(width, &[units])
        .unwrap()
        .remove(0);
    words.chunks(words.len() / width).collect()
}

#[test]
fn no_word_of_a_small_code_lies_within_any_two_blocks() {
    let frame = |message| Frame {
        bits: 8,
        message,
        blocks: 12,
        distance: [1, 6],
    };
    let pairs = || (0..12).flat_map(|second| (0..second).map(move |first| [first, second]));
    for (code, frame) in [
        (Code::ReedSolomon, frame(20)),
        (checked(29, 8, Code::ReedSolomon), frame(48)),
        (spread(29, 3, 4), frame(40)),
    ] {
        assert!(
            code.check(frame).is_ok() && frame.nonzero_blocks() == 3,
            "{code:?}"
        );
        let (words, block) = (basis(&encoder(&code, frame)), 8 * code.block(frame));
        assert!(
            pairs().all(|lost| survives(&words, block, &lost)),
            "{code:?}"
        );
        assert!(code != Code::ReedSolomon || !survives(&words, block, &[0, 5, 7]));
    }
}

#[test]
fn three_levels_have_no_light_word_and_their_transpose_is_right() {
    let field = Field::boolean();
    let frame = Frame {
        bits: 16,
        message: 402 * 33,
        blocks: 402,
        distance: [1, 16],
    };
    let code = EXPLICIT.graphs[0].code(frame.blocks, 44);
    assert!(code.check(frame).is_ok());
    assert_eq!(code.parts(frame).len(), 3 * 3);
    let (k, block) = (16 * frame.message, 16 * code.block(frame));
    let forward = encoder(&code, frame);
    let backward = circuit(block * frame.blocks, |b, y| code.transposed(b, frame, y));
    for (netlist, is_transposed) in [(&forward, false), (&backward, true)] {
        let formula = code.measures(frame, is_transposed).size.gates;
        assert!(formula.abs_diff(Stats::of(netlist).gates) < formula / 100);
    }

    // Short runs keep the fewest vertices active, and so are the likeliest to be light.
    let mut random = random();
    let mut run = |index: usize| {
        let mut x = Vector::zeros(&field, k);
        let length = [1, 16, 16 * 33, 40 * 33][index % 4];
        let start = random.below(k - length);
        for (place, bit) in random.uniform(&field, length).iter().enumerate() {
            x.set(start + place, if place == 0 { 1.into() } else { bit });
        }
        x
    };
    let messages: Vec<Vector> = (0..128).map(&mut run).collect();
    let inputs = [Vector::concat(&field, &messages)];
    let words = Evaluator::new(&forward)
        .evaluate_batch(messages.len(), &inputs)
        .unwrap()
        .remove(0);
    let y = random.uniform(&field, block * frame.blocks);
    let transposed = evaluate(&backward, std::slice::from_ref(&y))
        .unwrap()
        .remove(0);
    for (x, word) in messages.iter().zip(words.chunks(y.len())) {
        assert!(
            word.chunks(block)
                .filter(|block| block.weight() > 0)
                .count()
                >= frame.nonzero_blocks()
        );
        assert_eq!(word.dot(&field, &y), x.dot(&field, &transposed));
    }
}

#[test]
fn an_luof_on_small_graphs_has_full_rank_and_the_size_of_its_formula() {
    const SEARCH: ExplicitSearch = ExplicitSearch {
        graphs: &[Graphs {
            distance: [1, 2],
            primes: [61, 61],
            load: 4,
            checks: 9,
            group: 1,
        }],
        min_bits_for_graphs: 100,
        ..EXPLICIT
    };
    for outputs in [40, 1152] {
        let task = task_of(&Request::luof(1152, outputs, 1).method(Method::Explicit)).unwrap();
        let scheme = SEARCH.run(&task, None).unwrap();
        let ports = vec![
            Port::new("x", 1152),
            Port::new("key", scheme.key_width(&task) as usize),
        ];
        let mut b = Builder::new(&task.field, ports);
        let [x, key] = [0, 1].map(|port| b.input(port));
        let y = scheme.build(
            &mut b,
            Given {
                task: &task,
                seed: 0.into(),
                x: &x,
                key: &key,
            },
        );
        let netlist = b.finish_tape([("y", y)]).into_netlist().unwrap();
        let formula = scheme.size(&task).gates;
        assert!(formula.abs_diff(Stats::of(&netlist).gates) < formula / 50);
        let findings = verify(
            &netlist,
            &Claim::Luof { t: 1 },
            None,
            &CheckOptions::default(),
        )
        .unwrap();
        assert!(findings.iter().all(|finding| finding.holds));
    }
}
