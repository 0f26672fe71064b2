//! The hash by features and forms, judged by plain evaluation.

use std::collections::HashMap;

use lincirc_compiler::{Edition, Method, Objective, Request};
use lincirc_formats::{Netlist, Vector};
use lincirc_runtime::{Entropy, Evaluator, Stats};

use crate::support::*;

fn hash(k: usize, r: usize, t: usize, is_paired: bool, security: u32) -> Netlist {
    let request = Request::hash(k, r, t)
        .method(Method::Sparse)
        .minimize(Objective::Weighted(1000))
        .security(security);
    let netlist = build(if is_paired {
        request.any_degree()
    } else {
        request
    });
    let plan = &netlist.metadata().origin.as_ref().unwrap().plan;
    assert!(
        plan["construction"] == "forms" && plan["paired"] == is_paired,
        "{plan:?}"
    );
    netlist
}

/// All outputs, in the order of the inputs.
fn table(netlist: &Netlist, key: &Vector) -> Vec<u64> {
    let points = all_vectors(netlist.field(), netlist.inputs()[0].width);
    points
        .into_iter()
        .map(|x| plain_evaluation(netlist, &[x, key.clone()])[0].words()[0])
        .collect()
}

#[test]
#[ignore = "a large grid"]
fn tiny_hashes_are_independent_on_all_sets_in_both_variants() {
    const K: usize = 4;
    const R: usize = 2;
    let f2 = field("2");
    for (t, is_paired) in (2..=8)
        .flat_map(|t| [(t, false), (t, true)])
        .filter(|&case| case != (2, false))
    {
        let netlist = hash(K, R, t, is_paired, 20);
        let width = netlist.inputs()[1].width;
        let differences = |key: &Vector| {
            let outputs = table(&netlist, key);
            outputs
                .iter()
                .map(|output| output ^ outputs[0])
                .collect::<Vec<u64>>()
        };
        let at_zero = differences(&Vector::zeros(&f2, width));
        let added = |key: &Vector| {
            differences(key)
                .iter()
                .zip(&at_zero)
                .map(|(a, b)| a ^ b)
                .collect::<Vec<u64>>()
        };
        let by_bit: Vec<Vec<u64>> = (0..width)
            .map(|bit| added(&Vector::unit(&f2, width, bit)))
            .collect();

        // The key is at most quadratic, so random keys soon show a product that does not cancel, or an offset that is none.
        for seed in 0..30 {
            let mut key = random(seed).uniform(&f2, width);
            let sum = |x: usize| {
                (0..width)
                    .filter(|&bit| key.get(bit).bit(0))
                    .fold(0, |sum, bit| sum ^ by_bit[bit][x])
            };
            assert!(added(&key).into_iter().eq((0..1 << K).map(sum)));
            let before = table(&netlist, &key);
            let output = seed as usize % R;
            key.add_scaled(&f2, 1.into(), &Vector::unit(&f2, width, width - R + output));
            assert!(
                table(&netlist, &key)
                    .into_iter()
                    .eq(before.iter().map(|value| value ^ 1 << output))
            );
        }

        let row = |x: usize, first: usize, output: usize| {
            Vector::from_fn(&f2, width, |bit| {
                ((by_bit[bit][x] ^ by_bit[bit][first]) >> output & 1).into()
            })
        };
        let rows: HashMap<_, _> = (0..1 << K)
            .flat_map(|x| (0..x).map(move |first| (x, first)))
            .map(|(x, first)| ((x, first), [0, 1].map(|output| row(x, first, output))))
            .collect();
        for set in subsets(1 << K, t) {
            let of_set = set[1..].iter().flat_map(|&x| rows[&(x, set[0])].clone());
            assert_eq!(rank(&f2, of_set), (t - 1) * R, "t = {t}, {set:?}");
        }
    }
}

#[test]
fn a_hash_that_is_not_affine_in_its_key_is_uniform_over_all_keys() {
    let netlist = hash(12, 1, 2, true, 1);
    let width = netlist.inputs()[1].width;
    assert!(
        width <= 22 && Stats::of(&netlist).degree[1] == Some(2),
        "{width}"
    );
    let keys = Vector::concat(
        netlist.field(),
        (0..1u64 << width).map(|key| Vector::from_bits(width, vec![key])),
    );
    let under_all_keys = |x: Vector| {
        Evaluator::new(&netlist)
            .evaluate_batch(1 << width, &[x, keys.clone()])
            .unwrap()
            .remove(0)
    };
    let outputs: Vec<Vector> = [0, 1, 2, 3, 0x800, 0x555, 0xaaa, 0xfff]
        .map(|x| under_all_keys(Vector::from_bits(12, vec![x])))
        .into();
    for set in subsets(8, 2) {
        let mut counts = [0; 4];
        for key in 0..1 << width {
            let [first, second] = [set[0], set[1]].map(|x| outputs[x].word_from(key) & 1);
            counts[(2 * first + second) as usize] += 1;
        }
        assert_eq!(counts, [1 << (width - 2); 4]);
    }
}

#[test]
fn the_true_degree_is_the_one_that_the_gates_show() {
    for (t, is_paired) in [
        (3usize, false),
        (4, false),
        (7, false),
        (8, false),
        (16, false),
        (32, false),
        (2, true),
        (5, true),
        (9, true),
    ] {
        let netlist = hash(8, 4, t, is_paired, 10);
        let mut coefficients = table(
            &netlist,
            &random(1).uniform(netlist.field(), netlist.inputs()[1].width),
        );
        for (bit, monomial) in
            (0..8).flat_map(|bit| (0..256usize).map(move |monomial| (bit, monomial)))
        {
            if monomial >> bit & 1 == 1 {
                coefficients[monomial] ^= coefficients[monomial ^ 1 << bit];
            }
        }
        let degree = (0..256usize)
            .filter(|&monomial| coefficients[monomial] != 0)
            .map(usize::count_ones)
            .max()
            .unwrap();
        assert_eq!(degree, t.ilog2() * if is_paired { 2 } else { 1 }, "t = {t}");
        assert_eq!(Stats::of(&netlist).degree[0], Some(degree.into()));
    }
}

#[test]
fn verify_takes_a_hash_that_is_not_affine_in_its_key_and_finds_its_faults() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 4 --outputs 3 -t 4 --any-degree --mult-cost 1000 --method sparse -o tiny.lnc");
    sandbox
        .ok("hash --inputs 200 --outputs 100 -t 8 --any-degree --mult-cost 1000 -o large.bristol");
    sandbox.ok("optimize large.bristol -o optimized.lnc");
    assert_eq!(sandbox.json("stats large.bristol")["degree"]["key"], 2);
    assert_eq!(sandbox.json("verify tiny.lnc")["exhaustive"], true);
    for file in ["large.bristol", "optimized.lnc"] {
        assert_eq!(
            sandbox.json(&format!("verify {file} --effort 1"))["checks"][0]["coverage"],
            "exhaustive"
        );
    }
    for claim in ["tiny.lnc -t 8", "large.bristol -t 16 --effort 1"] {
        let outcome = sandbox.run(&format!("verify {claim}"));
        assert!(
            outcome.status == Some(1) && outcome.stdout.contains("witness"),
            "{}",
            outcome.stdout
        );
    }

    // The first has no offset. In the second, a product of keys is multiplied by x.
    let header = "field 2; input x 1; input key 3; w0 = mul key[0] key[1]";
    for gates in [
        "w1 = mul x[0] key[2]; w2 = add w0 w1",
        "w1 = mul x[0] w0; w2 = add w1 key[2]",
    ] {
        sandbox.write(
            "odd.lnc",
            parse(&format!("{header}; {gates}; output y 1 w2")).to_string(),
        );
        for seed in 0..8 {
            let outcome = sandbox.run(&format!("verify odd.lnc --claim hash -t 2 --seed {seed}"));
            assert!(outcome.status == Some(1) && outcome.stdout.contains("FALSE"));
        }
    }
}

#[test]
fn options_that_the_first_edition_lacks_select_the_second() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 9 --outputs 9 -t 2";
    for option in ["--any-degree", "--mult-cost 10", "--mult-cost 0"] {
        assert_eq!(sandbox.json(&format!("{request} {option}"))["edition"], 2);
        assert!(
            sandbox
                .command(&format!("{request} {option}"))
                .env("LINCIRC_EDITION", "1")
                .output()
                .unwrap()
                .status
                .success()
        );
        assert!(
            sandbox
                .refusal(&format!("{request} {option} --edition 1"))
                .contains("choose edition 2")
        );
    }
    assert_eq!(
        sandbox.json("ole --servers 21 --field 2^61-1 --mult-cost 3")["edition"],
        2
    );
    assert!(
        sandbox
            .refusal(&format!("{request} --mult-cost 5 --minimize gates"))
            .contains("--mult-cost")
    );
    assert!(
        sandbox
            .refusal(&format!("{request} --mult-cost 1e9"))
            .contains("1e6")
    );
    assert_eq!(
        Request::hash(9, 9, 2)
            .any_degree()
            .plan()
            .unwrap()
            .edition(),
        Edition::Second
    );
}
