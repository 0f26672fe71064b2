//! The families are what they claim, by enumeration, ranks and derivatives.

use std::collections::HashMap;

use lincirc_compiler::{BuildOptions, Graph, Method, Request, passes};
use lincirc_formats::{Element, ErrorKind, Netlist, Vector};
use lincirc_runtime::{Entropy, Evaluator, Stats, evaluate};

use crate::support::*;

fn key_width(netlist: &Netlist) -> usize {
    netlist.inputs()[1].width
}

/// Counts the outputs under every key, on every tuple that `is_admissible`.
fn is_uniform_by_enumeration(
    netlist: &Netlist,
    t: usize,
    is_admissible: impl Fn(&[Vector]) -> bool,
) -> bool {
    let f = netlist.field();
    let r = netlist.outputs()[0].width;
    let evaluator = Evaluator::new(netlist);
    let points = all_vectors(f, netlist.inputs()[0].width);
    let keys = all_vectors(f, key_width(netlist));
    let outputs = |x: &Vector| {
        evaluator
            .evaluate_batch(keys.len(), &[x.clone(), Vector::concat(f, &keys)])
            .unwrap()[0]
            .chunks(r)
            .collect()
    };
    let table: Vec<Vec<Vector>> = points.iter().map(outputs).collect();
    let tuples = subsets(points.len(), t).into_iter().filter(|tuple| {
        is_admissible(&tuple.iter().map(|&x| points[x].clone()).collect::<Vec<_>>())
    });
    tuples.into_iter().all(|tuple| {
        let mut counts = HashMap::<Vec<&Vector>, usize>::new();
        (0..keys.len()).for_each(|key| {
            *counts
                .entry(tuple.iter().map(|&x| &table[x][key]).collect())
                .or_default() += 1
        });
        counts.len() == all_vectors(f, t * r).len()
            && counts
                .values()
                .all(|&count| count == keys.len() / counts.len())
    })
}

#[test]
fn tiny_hashes_are_exactly_independent() {
    use Method::{Blocks, Dense, Poly, Sparse, Toeplitz};
    let cases = [
        ("2", 3, 2, 2, Toeplitz),
        ("2", 3, 2, 3, Dense),
        ("2", 3, 2, 4, Poly),
        ("2", 3, 1, 5, Poly),
        ("2", 2, 1, 2, Sparse),
        ("2", 2, 1, 3, Blocks),
        ("3", 2, 2, 2, Toeplitz),
        ("3", 2, 1, 4, Poly),
        ("3", 1, 2, 2, Sparse),
        ("3", 1, 1, 3, Blocks),
        ("4", 2, 1, 2, Dense),
        ("4", 2, 1, 3, Poly),
        ("4", 1, 1, 4, Blocks),
        ("4", 2, 1, 2, Sparse),
    ];
    for (size, k, r, t, method) in cases {
        let netlist = build(
            Request::hash(k, r, t)
                .field(&field(size))
                .method(method)
                .security(3),
        );
        assert!(
            is_uniform_by_enumeration(&netlist, t, |_| true),
            "{size} {k} {r} {t} {method}"
        );
    }
    assert!(!is_uniform_by_enumeration(
        &build(Request::hash(3, 2, 3).method(Dense)),
        4,
        |_| true
    ));
    assert!(!is_uniform_by_enumeration(
        &build(Request::hash(2, 1, 2).field(&field("3"))),
        3,
        |_| true
    ));
}

#[test]
fn tiny_luofs_and_their_transposes_are_exactly_uniform() {
    use Method::{Blocks, Dense, Sparse, Toeplitz};
    let cases = [
        ("2", 5, 3, 1, Toeplitz),
        ("2", 2, 2, 1, Sparse),
        ("2", 3, 3, 2, Dense),
        ("2", 2, 2, 2, Blocks),
        ("3", 3, 2, 1, Toeplitz),
        ("4", 2, 2, 2, Dense),
    ];
    for (size, k, r, t, method) in cases {
        let f = field(size);
        let netlist = build(Request::luof(k, r, t).field(&f).method(method).security(2));
        let transposed = passes::transpose(&Graph::from_netlist(&netlist).unwrap(), "x")
            .unwrap()
            .to_netlist()
            .unwrap();
        assert_eq!(transposed.metadata(), netlist.metadata());
        for netlist in [netlist, transposed] {
            assert!(
                is_uniform_by_enumeration(&netlist, t, |tuple| rank(&f, tuple.to_vec()) == t),
                "{size} {k} {r} {t} {method}"
            );
        }
    }
    assert!(!is_uniform_by_enumeration(
        &build(Request::luof(3, 3, 1).method(Toeplitz)),
        2,
        |tuple| rank(&field("2"), tuple.to_vec()) == 2
    ));
}

/// The rank of the map from the key to the outputs on a tuple, on more random keys than it could be.
fn key_rank(netlist: &Netlist, tuple: &[Vector]) -> usize {
    let f = netlist.field();
    let r = netlist.outputs()[0].width;
    let evaluator = Evaluator::new(netlist);
    let count = tuple.len() * r + 40;
    let keys = random(9).uniform(f, count * key_width(netlist));
    let outputs: Vec<Vector> = tuple
        .iter()
        .map(|x| {
            evaluator
                .evaluate_batch(count, &[x.clone(), keys.clone()])
                .unwrap()
                .remove(0)
        })
        .collect();
    rank(
        f,
        (0..count)
            .map(|key| Vector::concat(f, outputs.iter().map(|output| output.slice(key * r, r)))),
    )
}

#[test]
fn at_real_sizes_the_key_has_full_rank_on_sparse_dense_and_random_inputs() {
    let cases = [
        ("2", 1024, 1024, 1),
        ("2", 2000, 30, 1),
        ("2", 30, 700, 1),
        ("2", 300, 200, 3),
        ("3", 100, 100, 1),
        ("goldilocks", 60, 50, 2),
        ("2^8", 80, 80, 2),
    ];
    for (size, k, r, t) in cases {
        let f = field(size);
        let netlist = build(Request::luof(k, r, t).field(&f).method(Method::Sparse));
        let transposed = passes::transpose(&Graph::from_netlist(&netlist).unwrap(), "x")
            .unwrap()
            .to_netlist()
            .unwrap();
        for (netlist, k, r) in [(netlist, k, r), (transposed, r, k)] {
            let sparse = |index: usize| Vector::unit(&f, k, index);
            let dense =
                |index: usize| Vector::from_fn(&f, k, |place| u64::from(place >= index).into());
            let drawn = |index: usize| random(index as u64).uniform(&f, k);
            for point in [&sparse as &dyn Fn(usize) -> Vector, &dense, &drawn] {
                assert_eq!(
                    key_rank(&netlist, &(0..t).map(point).collect::<Vec<_>>()),
                    t * r,
                    "{size} {k} {r}"
                );
            }
        }
    }
}

#[test]
fn each_hash_has_full_rank_on_a_subspace_and_exactly_the_degree_that_it_shows() {
    let cases = [
        ("2", 2, 1),
        ("2", 3, 1),
        ("2", 4, 2),
        ("2", 5, 2),
        ("2", 7, 2),
        ("2", 8, 3),
        ("2", 16, 4),
        ("3", 4, 2),
        ("3", 6, 3),
        ("5", 7, 4),
        ("2^61-1", 4, 3),
        ("4", 5, 3),
    ];
    for ((size, t, degree), method) in cases.into_iter().flat_map(|case| {
        [Method::Sparse, Method::Blocks, Method::Poly].map(|method| (case, method))
    }) {
        // The polynomial is long enough for the moduli of the known families.
        let f = field(size);
        let mut random = random(4);
        let k = if method == Method::Poly { 70 } else { 24 };
        let r = 12;
        let netlist = match Request::hash(k, r, t)
            .field(&f)
            .method(method)
            .security(20)
            .plan()
        {
            Err(error) if method == Method::Sparse && error.kind() == ErrorKind::Unsupported => {
                continue;
            }
            plan => plan.unwrap().build(&BuildOptions::default()).unwrap(),
        };
        assert_eq!(
            Stats::of(&netlist).degree,
            [Some(degree), Some(1)],
            "{size} {t} {method}"
        );
        let q = f.order().to_u64().unwrap();
        let subspace: Vec<Vector> = (0..t as u64)
            .map(|index| {
                Vector::from_fn(&f, k, |place| {
                    q.checked_pow(place as u32)
                        .map_or(0, |power| index / power % q)
                        .into()
                })
            })
            .collect();
        assert_eq!(key_rank(&netlist, &subspace), t * r, "{size} {t} {method}");

        // Over a prime field, a polynomial of degree d has a derivative of order d that is not zero, and none of order d + 1.
        let key = random.uniform(&f, key_width(&netlist));
        let mut derivative = |order: u64| {
            let steps: Vec<Vector> = (0..=order).map(|_| random.uniform(&f, k)).collect();
            let mut total = Vector::zeros(&f, r);
            for set in 0..1u32 << order {
                let mut x = steps[order as usize].clone();
                (0..order as usize)
                    .filter(|step| set >> step & 1 == 1)
                    .for_each(|step| x.add_scaled(&f, Element::ONE, &steps[step]));
                let sign = if set.count_ones() % 2 == 0 {
                    Element::ONE
                } else {
                    f.neg(Element::ONE)
                };
                total.add_scaled(&f, sign, &evaluate(&netlist, &[x, key.clone()]).unwrap()[0]);
            }
            total.weight() > 0
        };
        assert!(
            f.degree() > 1 || (0..3).any(|_| derivative(degree)),
            "{size} {t} {method}"
        );
        assert!(
            !(0..3).any(|_| derivative(degree + 1)),
            "{size} {t} {method}"
        );
    }
}

#[test]
fn a_code_and_its_dual_are_systematic_and_orthogonal() {
    let shapes = FIELDS.map(|size| (size, 30, 11, 1)).into_iter().chain([
        ("2", 600, 300, 1),
        ("2", 80, 70, 2),
        ("7", 2, 1, 1),
    ]);
    for ((size, n, k, t), method) in
        shapes.flat_map(|shape| [Method::Auto, Method::Sparse].map(|method| (shape, method)))
    {
        let f = field(size);
        let plan = Request::code(n, k, t)
            .field(&f)
            .method(method)
            .security(10)
            .plan()
            .unwrap();
        let (code, dual) = plan.build_with_dual(&BuildOptions::default()).unwrap();
        assert_eq!(code, plan.build(&BuildOptions::default()).unwrap());
        let key = random(6).uniform(&f, key_width(&code));
        let rows = |netlist: &Netlist, k: usize| {
            (0..k)
                .map(|row| {
                    evaluate(netlist, &[Vector::unit(&f, k, row), key.clone()])
                        .unwrap()
                        .remove(0)
                })
                .collect::<Vec<_>>()
        };
        let g = rows(&code, k);
        let h = rows(&dual, n - k);
        assert!(
            g.iter()
                .enumerate()
                .all(|(row, word)| word.slice(0, k) == Vector::unit(&f, k, row))
        );
        assert!(
            h.iter()
                .enumerate()
                .all(|(row, word)| word.slice(k, n - k) == Vector::unit(&f, n - k, row))
        );
        assert!(
            g.iter()
                .all(|word| h.iter().all(|check| word.dot(&f, check).is_zero())),
            "{size}"
        );
    }
}

#[test]
fn a_block_hash_over_a_large_extension_is_built_with_the_block_that_was_certified() {
    let f = field("3^19");
    let mut random = random(2);
    let netlist = build(Request::hash(6, 2, 3).field(&f).method(Method::Blocks));
    assert_eq!(
        key_rank(&netlist, &[(); 3].map(|()| random.uniform(&f, 6))),
        6
    );
}

#[test]
fn toeplitz_matrices_are_toeplitz_in_any_shape() {
    for (size, k, r) in [
        ("2", 1, 1),
        ("2", 37, 37),
        ("7", 5, 23),
        ("2^8", 29, 11),
        ("3", 13, 21),
    ] {
        let netlist = build(
            Request::luof(k, r, 1)
                .field(&field(size))
                .method(Method::Toeplitz),
        );
        let f = field(size);
        let inputs = random_inputs(&netlist, &mut random(8));
        let expected = Vector::from_fn(&f, r, |j| {
            inputs[0].dot(
                &f,
                &Vector::from_fn(&f, k, |i| inputs[1].get(j + k - 1 - i)),
            )
        });
        assert_eq!(evaluate(&netlist, &inputs).unwrap(), [expected]);
    }
}

#[test]
fn a_base_code_reaches_any_distance_below_one() {
    for (size, k, distance) in [
        ("2", 500, 0.1),
        ("2", 64, 0.999),
        ("2", 1, 0.9999),
        ("goldilocks", 40, 0.9999),
        ("2^8", 100, 0.95),
    ] {
        let plan = Request::base_code(k, distance, None)
            .field(&field(size))
            .plan()
            .unwrap();
        let &lincirc_formats::Claim::BlockCode {
            block,
            distance: certified,
        } = plan.claim()
        else {
            panic!()
        };
        assert!(
            (certified * block) as f64 >= distance * plan.parameters()["length"].as_f64().unwrap(),
            "{size} {distance}"
        );
    }
}

#[test]
fn every_shape_has_a_sparse_plan_within_its_security() {
    for (k, r, security) in [
        (1, 1, 40),
        (1, 5000, 40),
        (100_000, 1, 40),
        (2, 3, 128),
        (64, 1_000_000, 40),
        (500, 500, 256),
        (9, 9, 1),
    ] {
        let plan = Request::luof(k, r, 1)
            .method(Method::Sparse)
            .security(security)
            .plan()
            .unwrap();
        match plan.log2_failure() {
            Some(bound) => assert!(bound <= -f64::from(security), "{k} {r}: {bound}"),
            // Only a code of one symbol, repeated, has no light word at all.
            None => assert_eq!(k.min(r), 1),
        }
        let auto = Request::luof(k, r, 1).security(security).plan().unwrap();
        let cost = |plan: &lincirc_compiler::Plan| plan.size().gates + 10 * plan.size().mults;
        assert!(
            cost(&auto) <= cost(&plan) && (k.min(r) > 1 || auto.method() == Method::Dense),
            "{k} {r}"
        );
    }
}
