//! Edition 2's circuits that cannot fail, and the choice between all methods.

use lincirc_compiler::{
    BuildOptions, Edition, Graph, KeySource, Method, Objective, Request,
    checks::{CheckOptions, Coverage, verify},
    passes,
};
use lincirc_formats::{ErrorKind, Netlist, Result};
use lincirc_runtime::Stats;

use crate::support::*;

const FEW_MULTS: Objective = Objective::Weighted(1000);

fn built(request: &Request, is_seeded: bool) -> Result<Netlist> {
    let request = request.clone().edition(Edition::Second);
    match is_seeded {
        true => request
            .for_seeded_key()
            .plan()?
            .build(&BuildOptions::default().key(KeySource::Seeded)),
        false => request.plan()?.build(&BuildOptions::default()),
    }
}

fn stats(request: Request) -> Stats {
    Stats::of(&built(&request, false).unwrap())
}

/// Under a seeded key, a size depends on the seed, and plans are chosen by their means. So this adds up several.
fn cost(request: &Request, objective: Objective, is_seeded: bool) -> Result<u64> {
    let request = request.clone().edition(Edition::Second).minimize(objective);
    let (plan, key, seeds) = match is_seeded {
        true => (
            request.for_seeded_key().plan()?,
            KeySource::Seeded,
            0..60u64,
        ),
        false => (request.plan()?, KeySource::Input, 0..1),
    };
    let with_seed = |seed: u64| {
        let stats = Stats::of(&plan.build(&BuildOptions::default().seed(seed).key(key.clone()))?);
        Ok(objective.cost(stats.gates, stats.mults))
    };
    seeds.map(with_seed).sum()
}

#[test]
fn they_are_within_their_ceilings() {
    let mut table = String::new();
    let mut row = |name: &str, stats: Stats| {
        table += &format!(
            "{name:<40} {:>6} mults {:>7} gates  depth {:>3}\n",
            stats.mults, stats.gates, stats.depth
        );
        stats
    };
    let product = parse("field 2^128; input x 2; w0 = mul x[0] x[1]; output y 1 w0");
    let lowered = passes::lower(&Graph::from_netlist(&product).unwrap(), FEW_MULTS)
        .unwrap()
        .to_netlist()
        .unwrap();
    assert!(row("a product in GF(2^128), cost 1000", Stats::of(&lowered)).mults <= 720);

    let hash = row("hash 128, t = 4", stats(Request::hash(128, 128, 4)));
    assert!(hash.gates + 10 * hash.mults <= 670 * 128);
    assert!(
        row(
            "the same, cost 1000",
            stats(Request::hash(128, 128, 4).minimize(FEW_MULTS))
        )
        .mults
            <= 17 * 128
    );
    let [square, wide] = [32, 256].map(|r| {
        row(
            &format!("poly 32 to {r}, t = 16, cost 1000"),
            stats(
                Request::hash(32, r, 16)
                    .minimize(FEW_MULTS)
                    .method(Method::Poly),
            ),
        )
    });
    assert!(wide.mults <= 8 * square.mults && wide.gates < 8 * square.gates);
    let [whole, narrow] = [64, 4].map(|r| {
        row(
            &format!("poly 64 to {r}, t = 4"),
            stats(Request::hash(64, r, 4).method(Method::Poly)),
        )
    });
    assert!(5 * (narrow.gates + 10 * narrow.mults) < 4 * (whole.gates + 10 * whole.mults));
    assert!(
        row(
            "code [256, 128], seeded",
            Stats::of(&built(&Request::code(256, 128, 1), true).unwrap())
        )
        .gates
            <= 3979
    );

    for size in ["goldilocks", "babybear", "2^16"] {
        let luof = row(
            &format!("toeplitz 1024 over {size}"),
            stats(
                Request::luof(1024, 1024, 1)
                    .field(&field(size))
                    .method(Method::Toeplitz),
            ),
        );
        assert!(luof.mults <= 2 * 1024 && luof.gates <= 68 * 1024 && luof.depth <= 60);
    }
    let hash = row(
        "hash 1024, t = 8, over goldilocks",
        stats(Request::hash(1024, 1024, 8).field(&field("goldilocks"))),
    );
    assert!(hash.gates + 10 * hash.mults <= 850 * 1024);
    snapshot!("sizes-2-algebraic", table);
}

#[test]
fn every_shape_is_uniform_on_all_tuples_at_a_tiny_size_and_on_samples_at_a_larger_one() {
    let mut seen = Vec::new();
    for (size, request, method, is_tiny) in [
        ("2", Request::hash(4, 11, 5), Method::Poly, true),
        ("2", Request::hash(5, 1, 4), Method::Poly, true),
        ("3", Request::hash(2, 5, 8), Method::Poly, true),
        ("5", Request::hash(2, 1, 4), Method::Poly, true),
        ("2", Request::luof(8, 6, 1), Method::Poly, true),
        ("2", Request::luof(7, 11, 1), Method::Toeplitz, true),
        ("17", Request::luof(4, 5, 1), Method::Toeplitz, true),
        ("2^4", Request::luof(4, 9, 1), Method::Toeplitz, true),
        ("2", Request::hash(70, 5, 8), Method::Poly, false),
        ("65537", Request::hash(60, 100, 6), Method::Poly, false),
        ("2^8", Request::hash(40, 2, 3), Method::Poly, false),
        ("2^8", Request::code(200, 90, 1), Method::Toeplitz, false),
        ("7", Request::hash(20, 20, 9), Method::Blocks, false),
    ] {
        let netlist = built(
            &request
                .field(&field(size))
                .method(method)
                .minimize(FEW_MULTS),
            false,
        )
        .unwrap();
        let mut options = CheckOptions::default();
        options.effort.0 = if is_tiny { 10 } else { 1 };
        let findings = verify(
            &netlist,
            netlist.metadata().claim.as_ref().unwrap(),
            None,
            &options,
        )
        .unwrap();
        assert!(
            findings
                .iter()
                .all(|finding| finding.holds
                    && (!is_tiny || finding.coverage == Coverage::Exhaustive)),
            "{findings:?}"
        );
        let plan = &netlist.metadata().origin.as_ref().unwrap().plan;
        seen.push(if plan.get("narrow").is_some_and(|narrow| narrow == true) {
            "narrow".into()
        } else {
            plan["construction"].clone()
        });
    }
    for construction in [
        "polynomials",
        "narrow",
        "tiled-toeplitz",
        "fourier",
        "block-polynomials",
    ] {
        assert!(
            seen.contains(&construction.into()),
            "{construction}: {seen:?}"
        );
    }
}

#[test]
fn in_every_field_a_hash_has_logarithmic_multiplicative_depth_and_the_least_degree() {
    for (size, t) in [2usize, 3, 4, 5, 7, 9, 13, 65537]
        .into_iter()
        .flat_map(|size| (1..=64usize).map(move |t| (size, t)))
    {
        let stats = stats(
            Request::hash(1, 1, t)
                .field(&field(&size.to_string()))
                .method(Method::Poly),
        );
        assert!(
            stats.mult_depth <= t.next_power_of_two().ilog2().into(),
            "{size} {t}"
        );
        // Beside one product for each coefficient, each digit needs some powers.
        assert!(
            stats.mults <= (t + 2 * t.isqrt()) as u64,
            "{size} {t}: {}",
            stats.mults
        );
    }
    for (size, t, degree) in [("2", 20, 4), ("3", 27, 6), ("5", 12, 5), ("65537", 16, 15)] {
        for method in [Method::Poly, Method::Blocks] {
            let stats = stats(
                Request::hash(6, 6, t)
                    .field(&field(size))
                    .method(method)
                    .security(5),
            );
            assert!(
                stats.degree[0] == Some(degree)
                    && stats.mult_depth <= t.next_power_of_two().ilog2().into(),
                "{size} {t}: {stats:?}"
            );
        }
    }
}

/// A field, an objective, whether the key is seeded, and a family by its shape.
type Setting = (&'static str, Objective, bool, fn(usize, usize) -> Request);

const SETTINGS: [Setting; 6] = [
    ("2", Objective::Mults, false, |k, r| Request::luof(k, r, 1)),
    ("2", FEW_MULTS, false, |k, r| Request::hash(k, r, 4)),
    ("2", Objective::Gates, true, |k, r| {
        Request::code(k + r, k, 1)
    }),
    ("5", Objective::Mults, true, |k, r| Request::hash(k, r, 2)),
    ("65537", Objective::Mults, false, |k, r| {
        Request::hash(k, r, 3)
    }),
    ("2^4", FEW_MULTS, false, |k, r| Request::luof(k, r, 1)),
];

#[test]
#[ignore = "a large grid"]
fn auto_is_never_dearer_than_a_named_method() {
    for ((size, objective, is_seeded, family), (k, r)) in SETTINGS
        .into_iter()
        .flat_map(|setting| [(3, 17), (55, 55)].map(|shape| (setting, shape)))
    {
        let request = family(k, r).field(&field(size));
        let auto = cost(&request, objective, is_seeded).unwrap();
        let noise = if is_seeded { auto / 25 } else { 0 };
        for &method in Method::CONCRETE
            .iter()
            .filter(|&&method| size == "2" || !matches!(method, Method::Blocks))
            .filter(|&&method| {
                request.clone().method(method).first_able_edition() <= Edition::Second
            })
        {
            match cost(&request.clone().method(method), objective, is_seeded) {
                Ok(named) => assert!(auto <= named + noise, "{method}: {request:?}"),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Unsupported),
            }
        }
    }
}

#[test]
#[ignore = "a large grid"]
fn a_request_costs_at_most_a_twentieth_more_than_one_that_contains_it() {
    const SHAPES: [(usize, usize); 8] = [
        (13, 3),
        (15, 15),
        (16, 16),
        (25, 32),
        (31, 31),
        (32, 32),
        (33, 9),
        (36, 40),
    ];
    for (size, objective, is_seeded, family) in SETTINGS {
        let costs = SHAPES
            .map(|(k, r)| cost(&family(k, r).field(&field(size)), objective, is_seeded).unwrap());
        for (small, small_cost) in SHAPES.iter().zip(costs) {
            for (large, large_cost) in SHAPES
                .iter()
                .zip(costs)
                .filter(|(large, _)| large.0 >= small.0 && large.1 >= small.1)
            {
                assert!(
                    100 * small_cost <= 105 * large_cost,
                    "{size} {objective:?}: {small:?} costs {small_cost}, and {large:?} {large_cost}"
                );
            }
        }
    }
}

#[test]
fn a_limit_on_the_depth_is_kept_and_a_looser_one_costs_no_more() {
    for (request, depths) in [
        (
            Request::luof(150, 150, 1).minimize(Objective::Gates),
            &[9, 14, 25, 120, 100_000][..],
        ),
        (Request::hash(32, 32, 4), &[24, 32, 60]),
        (
            Request::luof(256, 256, 1).field(&field("65537")),
            &[12, 40, 90],
        ),
    ] {
        let costs = depths.iter().map(|&depth| {
            let stats = stats(request.clone().max_depth(depth));
            assert!(stats.depth <= depth, "{request:?} {depth}");
            stats.gates
                + if depths.len() > 3 {
                    0
                } else {
                    10 * stats.mults
                }
        });
        let costs: Vec<u64> = costs.collect();
        assert!(
            costs.is_sorted_by(|a, b| a >= b) && costs[0] > costs[costs.len() - 1],
            "{costs:?}"
        );
    }
}

#[test]
fn a_depth_that_is_too_low_is_refused_with_the_least_one() {
    let sandbox = Sandbox::new();
    for request in [
        "luof --inputs 100 --outputs 30",
        "hash --inputs 16 --outputs 16 -t 5 --field 7",
        "luof --inputs 200 --outputs 200 --method sparse",
        "code --length 64 --dimension 32 --method toeplitz",
    ] {
        let message = sandbox.refusal(&format!("{request} --max-depth 1"));
        let least: u64 = message
            .split("the least depth is ")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap();
        let report = sandbox.json(&format!("{request} --max-depth {least}"));
        assert!(
            report["depth"].as_u64().unwrap() <= least && report["edition"] == 2,
            "{request}"
        );
        assert!(
            sandbox
                .refusal(&format!("{request} --max-depth {}", least - 1))
                .contains(&format!("depth is {least}"))
        );
    }
    assert!(
        sandbox
            .refusal("luof --inputs 9 --outputs 9 --max-depth 9 --edition 1")
            .contains("edition 2")
    );
    assert!(
        sandbox
            .refusal("hash --inputs 9 --outputs 9 -t 9 --method dense --max-depth 9")
            .contains("only 2-wise")
    );
}

#[test]
fn a_polynomial_is_planned_in_the_widest_gap_between_degrees() {
    for (size, inputs, outputs) in [("4", 2200, 2200), ("4", 8000, 8), ("2^62", 2188, 1)] {
        let request = Request::hash(inputs, outputs, 2)
            .field(&field(size))
            .method(Method::Poly)
            .edition(Edition::Second);
        assert!(request.plan().is_ok(), "{size}: {inputs}");
    }
}

#[test]
fn a_key_fits_the_same_polynomial_at_any_depth() {
    let sandbox = Sandbox::new();
    let gates = [14, 41].map(|depth| {
        let request = format!(
            "luof --inputs 20 --outputs 20 --method poly --max-depth {depth} -o {depth}.lnc"
        );
        sandbox.json(&request)["gates"].clone()
    });
    assert_ne!(gates[0], gates[1]);
    sandbox.ok("keygen 14.lnc -o k.key");
    assert_eq!(
        sandbox.ok("eval 14.lnc -i x=77 key=@k.key"),
        sandbox.ok("eval 41.lnc -i x=77 key=@k.key")
    );
}
