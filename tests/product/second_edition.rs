//! The sizes of edition 2, which are pinned, and how they compare with those of edition 1.

use lincirc_compiler::{BuildOptions, Edition, KeySource, Objective, Request};
use lincirc_runtime::Stats;

use crate::support::*;

fn stats(request: &Request, is_seeded: bool) -> Stats {
    let (request, key) = if is_seeded {
        (request.clone().for_seeded_key(), KeySource::Seeded)
    } else {
        (request.clone(), KeySource::Input)
    };
    Stats::of(
        &request
            .plan()
            .unwrap()
            .build(&BuildOptions::default().key(key))
            .unwrap(),
    )
}

/// For each input symbol.
struct Figures {
    mults: f64,
    gates: f64,
    cost: f64,
    depth: u64,
}

/// Collects the lines of a snapshot.
#[derive(Default)]
struct Table(String);

impl Table {
    fn measure(&mut self, name: &str, request: Request, k: usize) -> Figures {
        let stats = stats(&request.edition(Edition::Second), name.contains("seeded"));
        let [mults, gates] = [stats.mults, stats.gates].map(|count| count as f64 / k as f64);
        self.0 += &format!(
            "{name:<46} {mults:>6.2} mults {gates:>7.1} gates  depth {:>6}  in all {}\n",
            stats.depth, stats.gates
        );
        Figures {
            mults,
            gates,
            cost: gates + 10.0 * mults,
            depth: stats.depth,
        }
    }
}

#[test]
#[ignore = "a large grid"]
fn luofs_and_codes_are_within_their_ceilings() {
    let mut table = Table::default();
    let luof = |k| Request::luof(k, k, 1);
    for k in [1000, 1024, 1100] {
        let figures = table.measure(&format!("luof {k}"), luof(k), k);
        assert!(
            figures.mults <= 5.3 && figures.gates <= 60.0 && figures.depth <= 170,
            "{}",
            table.0
        );
    }
    for k in [4000, 4096] {
        let figures = table.measure(&format!("luof {k}"), luof(k), k);
        assert!(
            figures.mults <= 5.15 && figures.gates <= 55.0,
            "{}",
            table.0
        );
    }
    assert!(
        table
            .measure(
                "luof 16384, fewest gates",
                luof(16_384).minimize(Objective::Gates),
                16_384
            )
            .gates
            <= 33.0
    );
    assert!(
        table
            .measure(
                "luof 65536, security 128",
                luof(65_536).security(128),
                65_536
            )
            .gates
            <= 78.0
    );
    let code = Request::code(32_768, 16_384, 1).minimize(Objective::Gates);
    assert!(
        table
            .measure("code 32768, seeded, fewest gates, over n", code, 32_768)
            .gates
            <= 12.0
    );
    for size in ["3", "goldilocks", "2^128"] {
        assert!(
            table
                .measure(
                    &format!("luof 4096 over {size}"),
                    luof(4096).field(&field(size)),
                    4096
                )
                .gates
                < 59.0
        );
    }
    table.measure(
        "hash 100000 to 128, t = 2",
        Request::hash(100_000, 128, 2),
        100_000,
    );
    snapshot!("sizes-2-luof", table.0);
}

#[test]
#[ignore = "a large grid"]
fn hashes_are_within_their_ceilings_and_grow_linearly_in_t() {
    let mut table = Table::default();
    let mut hash = |k: usize, t: usize| {
        let figures = table.measure(&format!("hash {k}, t = {t}"), Request::hash(k, k, t), k);
        assert!(figures.depth <= 40 * u64::from(t.ilog2() + 1) + 20 * u64::from(k.ilog2()));
        figures.cost
    };
    for (k, t, ceiling) in [
        (1024, 4, 520.0),
        (1024, 7, 720.0),
        (1024, 8, 1250.0),
        (1024, 16, 2700.0),
        (128, 8, 1450.0),
        (128, 16, 3100.0),
    ] {
        assert!(hash(k, t) <= ceiling, "k = {k}, t = {t}");
    }
    let [at_16, at_32, at_64] = [16, 32, 64].map(|t| hash(1000, t));
    assert!(at_32 <= 2.4 * at_16 && at_64 <= 2.4 * at_32);
    snapshot!("sizes-2-hash", table.0);
}

#[test]
#[ignore = "a large grid"]
fn expensive_multiplications_are_within_their_ceilings() {
    let mut table = Table::default();
    let hash = |t| Request::hash(1024, 1024, t).minimize(Objective::Weighted(1000));
    for (t, ceiling) in [(3, 6.5), (4, 16.5), (8, 34.0), (16, 70.0)] {
        assert!(
            table
                .measure(&format!("hash 1024, t = {t}, cost 1000"), hash(t), 1024)
                .mults
                <= ceiling
        );
    }
    for (t, ceiling) in [(2, 3.3), (3, 3.8), (4, 11.5), (8, 26.0), (16, 55.0)] {
        assert!(
            table
                .measure(
                    &format!("hash 1024, t = {t}, cost 1000, any degree"),
                    hash(t).any_degree(),
                    1024
                )
                .mults
                <= ceiling
        );
    }
    snapshot!("sizes-2-mults", table.0);
}

/// Edition 2 costs no more, unless edition 1's circuit has more than ⌈log2 t⌉ products on a path and its own has not.
fn assert_no_dearer(size: &str, requests: &[Request]) {
    let objectives = [Objective::Mults, Objective::Gates];
    for (index, request) in requests.iter().enumerate() {
        for is_seeded in [false, true] {
            let objective = objectives[(index + usize::from(is_seeded)) % 2];
            let request = request.clone().field(&field(size)).minimize(objective);
            let [first, second] = [Edition::First, Edition::Second]
                .map(|edition| stats(&request.clone().edition(edition), is_seeded));
            let cost = |stats: &Stats| objective.cost(stats.gates, stats.mults);
            let t = serde_json::to_value(&request).unwrap()["t"]
                .as_u64()
                .unwrap();
            let limit = u64::from(t.next_power_of_two().ilog2()).max(1);
            let universal = || stats(&request.clone().edition(Edition::First), false);
            let pays_for_depth =
                || size != "2" && second.mult_depth <= limit && universal().mult_depth > limit;
            assert!(
                cost(&second) <= cost(&first) || pays_for_depth(),
                "{request:?}, seeded: {is_seeded}"
            );
        }
    }
}

fn grid(shapes: &[(usize, usize)]) -> Vec<Request> {
    let of_shape = |&(k, r): &(usize, usize)| {
        [
            Request::luof(k, r, 1),
            Request::code(k + r, k, 2),
            Request::hash(k, r, 2),
            Request::hash(k, r, 5),
            Request::base_code(k, 0.7, None),
        ]
    };
    shapes.iter().flat_map(of_shape).collect()
}

#[test]
fn it_costs_more_than_the_first_only_to_lower_the_multiplicative_depth() {
    assert_no_dearer("2", &grid(&[(7, 6)]));
    assert_no_dearer("65537", &grid(&[(1, 1)]));
    let one_element = Request::hash(1, 1, 4).field(&field("2^61-1"));
    let figures = [Edition::First, Edition::Second].map(|edition| {
        let stats = stats(&one_element.clone().edition(edition), false);
        (
            Objective::Mults.cost(stats.gates, stats.mults),
            stats.mult_depth,
        )
    });
    assert_eq!(figures, [(36, 3), (47, 2)]);
}

#[test]
#[ignore = "a large grid"]
fn that_holds_on_a_grid_over_f2() {
    assert_no_dearer(
        "2",
        &grid(&[(1, 1), (7, 30), (64, 64), (200, 150), (900, 20)]),
    );
}

#[test]
#[ignore = "a large grid"]
fn that_holds_on_a_grid_over_other_fields() {
    assert_no_dearer("3", &grid(&[(90, 120)]));
    assert_no_dearer("2^8", &grid(&[(6, 4)]));
    assert_no_dearer("2^61-1", &grid(&[(150, 150)])[..3]);
}

#[test]
fn a_secret_key_keeps_the_universal_plan_and_a_seeded_one_gets_its_own() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 300 --outputs 300 -t 4 --edition 2";
    let universal = sandbox.json(&format!("{request} -o f.plan"));
    sandbox.ok("keygen f.plan -o f.key");
    assert_eq!(
        sandbox.json(&format!("{request} --key @f.key"))["plan"],
        universal["plan"]
    );
    let cost = |report: serde_json::Value| {
        report["gates"].as_u64().unwrap() + 10 * report["mults"].as_u64().unwrap()
    };
    assert!(
        cost(sandbox.json(&format!("{request} --key seeded")))
            < cost(sandbox.json("build f.plan --key seeded"))
    );
}

#[test]
#[ignore = "a large grid"]
fn protocols_gain_from_outer_codes() {
    let sandbox = Sandbox::new();
    for command in [
        "ole --servers 3000",
        "share --parties 2000 --field 65537",
        "emvp --rows 1 --columns 600 --field goldilocks -t 1 --seed 1 --security 40",
    ] {
        let [first, second] =
            [1, 2].map(|edition| sandbox.json(&format!("{command} --edition {edition}")));
        assert!(
            second["gates"].as_u64() < first["gates"].as_u64()
                && second["plan"]["outer"].is_array(),
            "{command}"
        );
    }
}

#[test]
fn a_sweep_runs_over_t() {
    let sandbox = Sandbox::new();
    let sweep = "sweep hash --lengths 40 -t 6,2 --method sparse --edition 2";
    let points = sandbox.json(sweep)["points"].take();
    assert!(points[0]["t"] == 2 && points[1]["t"] == 6 && points[1]["length"] == 40);
    assert!(
        sandbox
            .ok(&format!("{sweep} --format csv"))
            .starts_with("method,length,mults,gates,depth,estimated,t\n")
    );
    assert!(
        sandbox
            .ok(&format!("{sweep} --format svg"))
            .contains("t-wise independent hash over F_2, n = 40")
    );
    assert!(
        sandbox
            .refusal("sweep hash --lengths 8,16 -t 2,3")
            .contains("not both")
    );
}
