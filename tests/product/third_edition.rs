//! Edition 3: the sizes, claims and degrees of transforms and chains, and how it compares with edition 2.

use lincirc_compiler::{
    BuildOptions, Edition, KeySource, Method, Objective, Request,
    checks::{CheckOptions, Coverage, verify},
};
use lincirc_formats::{Claim, Netlist, Vector};
use lincirc_runtime::{Entropy, Evaluator, Stats};
use rayon::prelude::*;

use crate::support::*;

fn third(request: Request) -> Netlist {
    build(request.edition(Edition::Third))
}

fn cost(stats: &Stats) -> u64 {
    Objective::Mults.cost(stats.gates, stats.mults)
}

#[test]
fn short_inputs_are_within_their_ceilings() {
    let hash = |k, t| Request::hash(k, k, t);
    let cases = [
        ("luof", Request::luof(64, 64, 1), 95),
        ("luof", Request::luof(128, 128, 1), 104),
        ("t = 2", hash(128, 2), 104),
        ("t = 2", hash(256, 2), 113),
        ("t = 3", hash(128, 3), 200),
        ("t = 3, any degree", hash(128, 3).any_degree(), 137),
        ("t = 4", hash(128, 4), 250),
        ("t = 4", hash(136, 4), 255),
        ("t = 4", hash(200, 4), 268),
        ("t = 4", hash(256, 4), 273),
        ("t = 4", hash(1024, 4), 318),
        ("t = 4", hash(1200, 4), 425),
        ("t = 7, any degree", hash(128, 7).any_degree(), 375),
        ("t = 8", hash(128, 8), 490),
        ("t = 8", hash(1024, 8), 625),
        ("t = 16", hash(128, 16), 960),
        ("t = 16", hash(1024, 16), 1220),
    ];
    let line = |(name, request, ceiling): (&str, Request, u64)| {
        let netlist = third(request);
        let (k, stats) = (netlist.inputs()[0].width, Stats::of(&netlist));
        assert!(
            cost(&stats) <= ceiling * k as u64 && netlist.metadata().log2_failure.is_none(),
            "{name}, {k}"
        );
        assert!(ceiling != 104 || stats.depth <= 42);
        format!(
            "{name:<18} k = {k:<5} {:>6} ANDs {:>7} gates  depth {}\n",
            stats.mults, stats.gates, stats.depth
        )
    };
    snapshot!("sizes-3", cases.map(line).concat());
}

#[test]
fn expensive_products_are_within_their_ceilings() {
    let mults =
        |request: Request| Stats::of(&third(request.minimize(Objective::Weighted(1000)))).mults;
    assert_eq!(
        [4, 8].map(|t| mults(Request::hash(128, 128, t))),
        [1344, 2688]
    );
    let one_element = |t| mults(Request::hash(1, 1, t).field(&field("bn254")).any_degree());
    assert_eq!([4, 8, 16].map(one_element), [2, 5, 10]);
}

fn coverage(request: Request, claim: Option<Claim>, effort: u32) -> Option<Coverage> {
    let netlist = third(request);
    let claim = claim.or(netlist.metadata().claim.clone()).unwrap();
    let mut options = CheckOptions::default();
    options.effort.0 = effort;
    let findings = verify(&netlist, &claim, None, &options).unwrap();
    findings
        .iter()
        .all(|finding| finding.holds)
        .then(|| findings.last().unwrap().coverage)
}

#[test]
fn tiny_families_are_exactly_independent() {
    let transforms = [
        Request::luof(9, 9, 1),
        Request::luof(3, 13, 1),
        Request::luof(12, 3, 1),
        Request::luof(5, 6, 3),
        Request::luof(3, 2, 1).field(&field("5")),
        Request::hash(4, 9, 4),
        Request::hash(5, 2, 3),
        Request::hash(4, 4, 8),
        Request::hash(2, 2, 1),
    ];
    let chains = [
        Request::hash(2, 2, 4),
        Request::hash(3, 2, 5),
        Request::hash(2, 3, 3),
        Request::hash(2, 2, 3).any_degree(),
        Request::hash(1, 1, 4).field(&field("5")).any_degree(),
        Request::hash(1, 1, 6).field(&field("7")),
        Request::hash(2, 1, 4).field(&field("3")),
    ];
    let transforms = transforms.map(|request| request.method(Method::Transform));
    let chains = chains.map(|request| request.method(Method::Chain));
    [&transforms[..], &chains]
        .concat()
        .into_par_iter()
        .for_each(|request| {
            assert_eq!(
                coverage(request.clone(), None, 10),
                Some(Coverage::Exhaustive),
                "{request:?}"
            );
        });
}

#[test]
fn larger_ones_have_full_rank_at_any_shape_and_a_stronger_claim_fails() {
    let mut requests = vec![
        Request::luof(1100, 1100, 1).method(Method::Transform),
        Request::luof(40, 50, 4).method(Method::Transform),
        Request::hash(1030, 8, 4).method(Method::Chain),
        Request::hash(3, 5, 8)
            .field(&field("goldilocks"))
            .method(Method::Chain)
            .any_degree(),
        Request::hash(40, 40, 5)
            .field(&field("2^8"))
            .method(Method::Blocks)
            .security(8),
    ];
    for (k, r) in [(40, 40), (9, 300), (300, 9)] {
        for (t, method) in [
            (2, Method::Transform),
            (5, Method::Transform),
            (7, Method::Chain),
            (8, Method::Chain),
        ] {
            requests.push(Request::hash(k, r, t).method(method));
        }
    }
    requests
        .into_par_iter()
        .for_each(|request| assert!(coverage(request.clone(), None, 0).is_some(), "{request:?}"));
    for method in [Method::Transform, Method::Chain] {
        assert_eq!(
            coverage(
                Request::hash(40, 40, 6).method(method),
                Some(Claim::Hash { t: 8 }),
                1
            ),
            None
        );
    }
}

#[test]
fn a_key_that_is_shorter_than_the_outputs_fails() {
    let sandbox = Sandbox::new();
    let gates = "w0 = add x[0] key[0]; w1 = mul key[0] key[1]; output y 3 w0 key[1] w1";
    let netlist = parse(&format!("field 2; input x 1; input key 2; {gates}"));
    sandbox.write("f.lnc", netlist.to_string());
    assert_eq!(
        sandbox.run("verify f.lnc --claim hash -t 1").status,
        Some(1)
    );
}

/// The largest dimension of a random flat on which the outputs do not add up to zero, under a random key.
fn true_degree(netlist: &Netlist) -> usize {
    let (boolean, mut random) = (field("2"), random(1));
    let [k, key_width] = [0, 1].map(|port| netlist.inputs()[port].width);
    let key = random.uniform(&boolean, key_width);
    let evaluator = Evaluator::new(netlist);
    let has_degree = |&dimension: &usize| {
        let mut flat = vec![random.uniform(&boolean, k)];
        for _ in 0..dimension {
            let direction = random.uniform(&boolean, k);
            let mut shifted = flat.clone();
            shifted
                .iter_mut()
                .for_each(|point| point.add_scaled(&boolean, 1.into(), &direction));
            flat.extend(shifted);
        }
        let outputs = evaluator
            .evaluate_batch(flat.len(), &[Vector::concat(&boolean, &flat), key.clone()])
            .unwrap()
            .remove(0);
        let mut sum = Vector::zeros(&boolean, netlist.output_wires().len());
        outputs
            .chunks(sum.len())
            .for_each(|output| sum.add_scaled(&boolean, 1.into(), &output));
        sum.weight() > 0
    };
    (0..=8).rev().find(has_degree).unwrap()
}

#[test]
fn by_default_the_true_degree_is_optimal_and_the_products_are_shallow() {
    (2..=64usize).into_par_iter().for_each(|t| {
        let request = Request::hash(104, 104, t).method(Method::Chain);
        for (request, degree) in [
            (request.clone(), t.ilog2()),
            (request.any_degree(), (t + 1).ilog2()),
        ] {
            let netlist = third(request);
            let stated = &netlist.metadata().origin.as_ref().unwrap().plan["true_degree"];
            assert_eq!(
                [true_degree(&netlist), stated.as_u64().unwrap() as usize],
                [degree as usize; 2],
                "t = {t}"
            );
        }
        for (size, k) in [("2", 104), ("3", 4), ("65537", 1)] {
            let netlist = third(
                Request::hash(k, k, t)
                    .field(&field(size))
                    .method(Method::Chain),
            );
            assert!(
                Stats::of(&netlist).mult_depth <= t.next_power_of_two().ilog2().into(),
                "t = {t} over {size}"
            );
        }
    });
}

#[test]
fn reports_say_what_the_gates_do_not_show() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 64 --outputs 64 -t 8";
    let report = sandbox.json(&format!("{request} --method chain -o chain.bristol"));
    assert!(
        report["edition"] == 3 && report["true_degree"] == 3 && report["affine_in_key"] == false
    );
    assert!(report["degree"]["x"].as_u64() > Some(3));
    assert!(
        sandbox
            .ok("stats chain.bristol")
            .contains("not affine in its key")
    );
    assert!(
        sandbox
            .ok("verify chain.bristol --effort 0")
            .contains("only that no sum of outputs is constant")
    );
    sandbox.ok("certify chain.bristol");
    assert_eq!(
        sandbox.json(&format!("{request} --method transform"))["affine_in_key"],
        true
    );
    assert!(
        sandbox
            .refusal(&format!("{request} --method chain --edition 2"))
            .contains("choose edition 3")
    );

    sandbox
        .ok("code --length 200 --dimension 72 -t 2 --method transform -o code.lnc --dual dual.lnc");
    sandbox.ok("verify code.lnc --dual dual.lnc --effort 0");
}

#[test]
fn a_depth_that_the_free_plan_meets_changes_nothing() {
    for request in [
        Request::luof(1024, 1024, 1),
        Request::hash(100, 100, 4),
        Request::luof(600, 40, 2),
    ] {
        let free = third(request.clone());
        let depth = Stats::of(&free).depth;
        for limit in [depth, depth + 9, 3 * depth] {
            let limited = third(request.clone().max_depth(limit));
            assert!(
                limited.gates().eq(free.gates())
                    && limited.metadata().key_family == free.metadata().key_family
            );
        }
        assert!(Stats::of(&third(request.max_depth(depth - 1))).depth < depth);
    }
}

#[test]
fn a_limit_that_the_second_editions_free_plan_meets_costs_no_more_than_that() {
    let stats = Stats::of(&third(Request::luof(1024, 1024, 1).max_depth(96)));
    assert_eq!((stats.depth, stats.mults, stats.gates), (96, 5327, 56_182));
}

fn assert_builds_no_dearer(request: &Request, objective: Objective, key: &KeySource) {
    let [second, third] = [Edition::Second, Edition::Third].map(|edition| {
        let request = request.clone().minimize(objective).edition(edition);
        let plan = request.plan().unwrap();
        let cost = |seed: u64| {
            let options = BuildOptions::default().key(key.clone()).seed(seed);
            let stats = Stats::of(&plan.build(&options).unwrap());
            objective.cost(stats.gates, stats.mults)
        };
        // A seeded plan is priced by its mean, and a short key is far from that.
        let is_short = matches!(key, KeySource::Seeded) && plan.size().gates < 2000;
        let seeds = if is_short { 1024 } else { 1 };
        (0..seeds).map(cost).sum::<u64>() / seeds
    });
    assert!(third <= second, "{request:?}: {third} against {second}");
}

fn assert_no_dearer(size: &str, shapes: &[(usize, usize)]) {
    let of_shape = |&(k, r): &(usize, usize)| {
        let hash = |t| Request::hash(k, r, t);
        [
            Request::luof(k, r, 1),
            Request::code(k + r, k, 2),
            hash(2),
            hash(3),
            hash(5),
            hash(7),
            hash(8).any_degree(),
        ]
    };
    let requests: Vec<Request> = shapes.iter().flat_map(of_shape).collect();
    requests
        .into_par_iter()
        .enumerate()
        .for_each(|(index, request)| {
            let objective = [
                Objective::Mults,
                Objective::Gates,
                Objective::Weighted(1000),
            ][index % 3];
            let request = request.field(&field(size));
            assert_builds_no_dearer(&request, objective, &KeySource::Input);
            assert_builds_no_dearer(&request.for_seeded_key(), objective, &KeySource::Seeded);
        });
}

#[test]
fn it_is_no_dearer_than_the_second() {
    assert_no_dearer("2", &[(24, 24)]);
    assert_no_dearer("65537", &[(3, 3)]);
}

/// By formula, and in thousandths of the cost in edition 2.
fn share_of_second(request: Request) -> u64 {
    let [second, third] = [Edition::Second, Edition::Third].map(|edition| {
        let size = request.clone().edition(edition).plan().unwrap().size();
        Objective::Mults.cost(size.gates, size.mults)
    });
    (1000 * third).div_ceil(second)
}

#[test]
fn far_apart_sides_find_their_codes() {
    assert!(share_of_second(Request::luof(2027, 84, 1)) <= 1000);
}

#[test]
#[ignore = "a large grid"]
fn searches_that_are_easily_misled_are_no_dearer() {
    let over = |size: &str, request: Request| request.field(&field(size));
    for (request, most) in [
        (Request::code(3755, 3679, 1), 1000),
        (Request::code(1667, 555, 1), 1000),
        (over("2^128", Request::luof(489, 38, 4)), 1000),
        (over("2^128", Request::hash(142, 1, 4)), 1000),
        (over("2^61-1", Request::hash(4096, 4096, 4)), 1000),
        (
            over("babybear", Request::hash(12_919, 1_287_628, 4)).security(128),
            1000,
        ),
        (over("3", Request::hash(283_553, 283_553, 4)), 140),
    ] {
        assert!(share_of_second(request.clone()) <= most, "{request:?}");
    }
}

#[test]
#[ignore = "a large grid"]
fn a_fixed_key_favours_other_constructions_and_they_are_found() {
    let goldilocks = field("goldilocks");
    for request in [
        Request::hash(97, 4, 4),
        Request::hash(299, 1, 6),
        Request::hash(170, 56, 3),
        Request::luof(115, 115, 1),
        Request::luof(257, 1670, 1).field(&field("7")),
        Request::luof(224, 224, 2).field(&goldilocks).security(128),
    ] {
        let request = request.for_seeded_key();
        for objective in [Objective::Mults, Objective::Gates] {
            assert_builds_no_dearer(&request, objective, &KeySource::Seeded);
        }
    }
}

#[test]
#[ignore = "a large grid"]
fn that_holds_on_a_grid() {
    assert_no_dearer(
        "2",
        &[
            (1, 1),
            (7, 30),
            (64, 64),
            (200, 150),
            (900, 20),
            (1500, 1500),
        ],
    );
    assert_no_dearer("3", &[(30, 40)]);
    assert_no_dearer("2^8", &[(6, 4)]);
    assert_no_dearer("goldilocks", &[(150, 150)]);
}
