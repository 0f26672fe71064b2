//! `explain`, and the parts of a protocol's cost.

use serde_json::{Value, json};

use crate::support::*;

fn total(report: &Value, key: &str) -> u64 {
    let stages = report["stages"].as_array().unwrap().iter();
    stages.map(|stage| stage[key].as_u64().unwrap()).sum()
}

/// Returns the names of the stages.
fn assert_adds_up(sandbox: &Sandbox, file: &str) -> String {
    let [report, stats] =
        ["explain", "stats"].map(|command| sandbox.json(&format!("{command} {file}")));
    let rounds: Vec<u64> = serde_json::from_value(report["rounds"].clone()).unwrap();
    assert_eq!(
        json!([
            total(&report, "gates"),
            total(&report, "mults"),
            rounds.iter().sum::<u64>(),
            rounds.len()
        ]),
        json!([
            stats["gates"],
            stats["mults"],
            stats["mults"],
            stats["mult_depth"]
        ]),
        "{report}"
    );
    let stages = report["stages"].as_array().unwrap().iter();
    stages
        .map(|stage| stage["name"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn the_stages_of_each_construction_add_up_to_its_gates() {
    let sandbox = Sandbox::new();
    for (request, name) in [
        (
            "luof --inputs 90 --outputs 50 --method sparse --field 7",
            "keyed map; G2 transposed",
        ),
        (
            "luof --inputs 60 --outputs 60 -t 3 --method sparse --key seeded",
            "keyed map",
        ),
        (
            "hash --inputs 64 --outputs 64 -t 6 --method sparse",
            "features of level 1",
        ),
        (
            "hash --inputs 16 --outputs 16 -t 3 --method blocks --field 251",
            "offset",
        ),
        (
            "luof --inputs 64 --outputs 64 --method toeplitz --field goldilocks",
            "Fourier",
        ),
        ("code --length 64 --dimension 32 --method explicit", "G1"),
        ("base-code --dimension 32 --distance 0.6", "code: "),
        ("hash --inputs 40 --outputs 40 -t 8", "products of round 3"),
        (
            "hash --inputs 1 --outputs 1 -t 32 --field bn254 --any-degree --mult-cost 1000",
            "round",
        ),
        ("luof --inputs 40 --outputs 40 --key seeded", "linear map"),
        (
            "luof --inputs 3 --outputs 2 --method dense",
            "products of round 1",
        ),
    ] {
        sandbox.ok(&format!("{request} --security 10 --edition 3 -o f.plan"));
        let names = assert_adds_up(&sandbox, "f.plan");
        assert!(names.contains(name), "{request}: {names}");
    }
    sandbox.ok("hash --inputs 1 --outputs 1 -t 12 --field bn254 --edition 1 -o f.plan");
    assert!(assert_adds_up(&sandbox, "f.plan").contains("rounds 1 to 11"));
}

#[test]
fn a_netlist_has_its_plans_stages_only_while_it_has_its_gates() {
    let sandbox = Sandbox::new();
    sandbox.ok("code --length 120 --dimension 60 --method sparse --edition 3 -o code.bristol --dual dual.lnc");
    sandbox.ok("optimize code.bristol --minimize gates --effort 0 -o small.lnc");
    sandbox.ok("keygen code.bristol -o code.key");
    sandbox.ok("bind code.bristol --input key=@code.key -o bound.lnc");
    let names = assert_adds_up(&sandbox, "code.bristol");
    assert!(
        names.starts_with("G1") && names.contains("export"),
        "{names}"
    );
    for file in ["dual.lnc", "small.lnc", "bound.lnc"] {
        assert!(
            assert_adds_up(&sandbox, file).starts_with("linear map"),
            "{file}"
        );
    }
}

#[test]
fn any_netlist_has_its_rounds_and_a_long_list_is_shown_in_runs() {
    let sandbox = Sandbox::with_cases();
    let report = sandbox.json("explain and-chain.blif");
    assert_eq!(
        [&report["stages"], &report["rounds"]],
        [&json!([]), &json!(vec![1; 15])]
    );
    assert!(
        sandbox
            .ok("explain and-chain.blif")
            .contains("rounds 13 to 14")
    );
    sandbox.ok("optimize and-chain.blif -o tree.lnc");
    assert_eq!(
        sandbox.json("explain tree.lnc")["rounds"],
        json!([8, 4, 2, 1])
    );
}

#[test]
fn the_table_is_aligned_and_the_figure_in_the_readme_is_todays() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 4096 --outputs 4096 --edition 3 -o luof.plan");
    snapshot!("explain", sandbox.ok("explain luof.plan"));
    sandbox.ok("hash --inputs 128 --outputs 128 -t 4 --edition 3 -o hash.bristol");
    sandbox.ok("explain hash.bristol -o stages.svg");
    assert_eq!(
        sandbox.read("stages.svg"),
        std::fs::read_to_string(repository().join("docs/stages.svg")).unwrap()
    );
}

#[test]
fn the_setup_and_one_query_of_an_emvp_make_up_its_cost() {
    let report = Sandbox::new().json("emvp --rows 5 --columns 32 --field goldilocks --edition 3");
    let figure = |part: &Value, key: &str| part[key].as_u64().unwrap();
    let (setup, query) = (&report["setup"], &report["query"]);
    for key in ["gates", "mults", "elements_sent"] {
        assert_eq!(
            figure(setup, key) + figure(query, key),
            figure(&report, key)
        );
    }
    let length = figure(&report, "columns") + figure(&report, "redundancy");
    assert_eq!(figure(setup, "elements_sent"), 5 * length);
    assert_eq!(
        figure(query, "elements_sent"),
        length + 5 * figure(&report, "blocks")
    );
    assert_eq!(
        [
            figure(&setup["roles"]["server"], "gates"),
            figure(&query["roles"]["server"], "mults")
        ],
        [0, 5 * length]
    );
}
