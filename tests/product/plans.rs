//! Plan files: `build` and `certify`.

use std::fs;

use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::Gate;
use serde_json::{Value, json};

use crate::support::*;

/// One for each construction and each argument of a bound.
pub const REQUESTS: [&str; 12] = [
    "luof --inputs 300 --outputs 200 --seed 7",
    "luof --inputs 60 --outputs 60 --field goldilocks --method sparse --minimize gates",
    "luof --inputs 40 --outputs 30 -t 3 --method sparse",
    "luof --inputs 20 --outputs 20 -t 2 --field 2^61-1 --method sparse",
    "luof --inputs 150 --outputs 150 -t 2 --method blocks",
    "luof --inputs 5 --outputs 3 -t 2 --field 3^2",
    "luof --inputs 30 --outputs 20 --method toeplitz",
    "hash --inputs 40 --outputs 20 -t 4 --method sparse",
    "hash --inputs 30 --outputs 30 -t 3 --field 3 --method blocks",
    "hash --inputs 70 --outputs 9 -t 6 --method poly",
    "code --length 700 --dimension 300 -t 2 --seed 1",
    "base-code --dimension 50 --distance 0.8 --field 2^4",
];

/// Those that only later editions have.
pub const LATER_REQUESTS: [&str; 6] = [
    "hash --inputs 60 --outputs 40 -t 8 --method sparse --edition 2",
    "luof --inputs 90 --outputs 50 --edition 3",
    "hash --inputs 64 --outputs 64 -t 8 --method chain",
    "hash --inputs 64 --outputs 64 -t 7 --method chain --any-degree",
    "hash --inputs 24 --outputs 24 -t 3 --method blocks --security 8 --any-degree --edition 3",
    "base-code --dimension 90 --distance 0.5 --method explicit",
];

/// The status and the report of `certify`.
pub fn certify(sandbox: &Sandbox, arguments: &str) -> (i32, Value) {
    let outcome = sandbox.run(&format!("certify {arguments} --json"));
    (
        outcome.status.unwrap(),
        serde_json::from_str(&outcome.stdout).unwrap_or(outcome.stderr.into()),
    )
}

pub fn plan_of(sandbox: &Sandbox, request: &str) -> Value {
    sandbox.ok(&format!("{request} -o f.plan"));
    serde_json::from_str(&sandbox.read("f.plan")).unwrap()
}

#[test]
fn a_plan_builds_the_same_bytes_and_certifies_quickly_and_exactly() {
    assert_plans_build_and_certify(5);
}

#[test]
#[ignore = "a large grid"]
fn every_kind_of_plan_does() {
    assert_plans_build_and_certify(1);
}

fn assert_plans_build_and_certify(step: usize) {
    let sandbox = Sandbox::new();
    let requests = REQUESTS
        .iter()
        .flat_map(|request| [1, 2].map(|edition| format!("{request} --edition {edition}")))
        .chain(LATER_REQUESTS.map(String::from));
    for request in requests.step_by(step) {
        let direct = sandbox.json(&format!("{request} -o direct.lnc"));
        sandbox.ok(&format!("{request} -o f.plan"));
        sandbox.ok("build f.plan -o built.lnc");
        sandbox.ok("build direct.lnc -o carried.plan");
        assert!(
            sandbox.read("built.lnc") == sandbox.read("direct.lnc"),
            "{request}"
        );
        assert_eq!(sandbox.read("carried.plan"), sandbox.read("f.plan"));
        assert_eq!(sandbox.json("stats f.plan")["gates"], direct["gates"]);

        let quick = sandbox.json("certify built.lnc");
        assert_eq!(
            (&quick["holds"], &quick["comparison"]),
            (&json!(true), &json!("exact")),
            "{request}"
        );
        assert_eq!(quick["log2_failure"], direct["log2_failure"]);
        let exact = sandbox.json("certify f.plan --exact");
        assert!(
            exact["log2_failure"].as_f64() <= direct["log2_failure"].as_f64(),
            "{request}"
        );
    }
}

#[test]
fn keys_and_duals_come_from_a_plan_as_from_its_request() {
    let sandbox = Sandbox::new();
    let code = "code --length 700 --dimension 300 --seed 3 --edition 2";
    sandbox.ok(&format!("{code} -o f.plan"));
    sandbox.ok("keygen f.plan -o f.key");
    sandbox.ok("build f.plan --key @f.key -o a.lnc --dual a-dual.lnc");
    sandbox.ok(&format!("{code} --key @f.key -o b.lnc --dual b-dual.lnc"));
    assert!(
        sandbox.read("a.lnc") == sandbox.read("b.lnc")
            && sandbox.read("a-dual.lnc") == sandbox.read("b-dual.lnc")
    );
    assert_eq!(
        sandbox.json("eval f.plan --input x=5 key=@f.key"),
        sandbox.json("eval a.lnc --input x=5")
    );

    assert!(sandbox.refusal("certify a.lnc").contains("--key @FILE"));
    assert_eq!(certify(&sandbox, "a-dual.lnc --key @f.key").0, 0);
    sandbox.ok("keygen f.plan -o other.key");
    let (status, report) = certify(&sandbox, "a.lnc --key @other.key");
    assert_eq!((status, &report["checks"][2]["witness"]), (1, &json!({})));

    assert!(
        sandbox
            .refusal(&format!("{code} --key @f.key -o g.plan"))
            .contains("secret")
    );
    assert!(
        sandbox
            .refusal(&format!("{code} --dual d.lnc -o g.plan"))
            .contains("--dual")
    );
    assert!(
        sandbox
            .refusal("optimize a.lnc -o g.plan")
            .contains("not a plan")
    );
    sandbox.ok(&format!("{code} --key seeded -o seeded.plan"));
    assert_eq!(
        sandbox.json("build seeded.plan")["inputs"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn a_plan_too_large_to_build_is_still_written_measured_and_certified() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.json("luof --inputs 2^26 --outputs 2^26 -o f.plan")["estimated"],
        true
    );
    assert_eq!(sandbox.json("stats f.plan")["estimated"], true);
    assert_eq!(certify(&sandbox, "f.plan").0, 0);
    assert!(sandbox.refusal("build f.plan -o f.lncb").contains("limit"));
    assert!(
        sandbox
            .refusal("certify f.plan --exact")
            .contains("exact recursion")
    );
}

#[test]
#[ignore = "a large grid"]
fn the_exact_recursion_takes_fifty_thousand_symbols() {
    let sandbox = Sandbox::new();
    let plan = plan_of(&sandbox, "luof --inputs 11000 --outputs 11000 --security 8");
    assert!(plan["scheme"]["codes"]["length"].as_u64().unwrap() >= 50_000);
    let exact = sandbox.json("certify f.plan --exact")["log2_failure"]
        .as_f64()
        .unwrap();
    let quick = plan["log2_failure"].as_f64().unwrap();
    assert!(
        quick - 8.0 < exact && exact <= quick,
        "{exact} against {quick}"
    );
}

#[test]
fn derived_netlists_certify_and_say_how_they_were_compared() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 300 --outputs 300 -o f.lnc");
    sandbox.ok("luof --inputs 5 --outputs 4 --field 251 -o prime.lnc");
    for (command, file, comparison) in [
        (
            "convert f.lnc --motion --swanky",
            "g.bristol",
            json!("exact"),
        ),
        ("convert f.lnc", "g.arith", json!("exact")),
        ("transpose f.lnc", "t.lnc", json!("exact")),
        (
            "hash --inputs 300 --outputs 300 -t 4 --key seeded",
            "seeded.lncb",
            json!("exact"),
        ),
        ("lower prime.lnc", "lowered.lnc", json!("sampled")),
    ] {
        sandbox.ok(&format!("{command} -o {file}"));
        let (status, report) = certify(&sandbox, &format!("{file} --effort 1"));
        assert_eq!(
            (status, &report["comparison"]),
            (0, &comparison),
            "{command}: {report}"
        );
    }
    assert_eq!(certify(&sandbox, "g.bristol.json").1["comparison"], "exact");
    sandbox.ok("convert f.lnc -o g.v");
    assert_eq!(certify(&sandbox, "g.v.json").1["comparison"], Value::Null);
    sandbox.ok("build g.v.json -o again.lnc");
    assert!(sandbox.read("again.lnc") == sandbox.read("f.lnc"));

    sandbox.write(
        "plain.lnc",
        parse("field 2; input x 1; output y 1 x[0]").to_string(),
    );
    assert!(
        sandbox
            .refusal("certify plain.lnc")
            .contains("carries no plan")
    );
}

#[test]
fn a_netlist_that_is_not_its_plan_fails() {
    let sandbox = Sandbox::new();
    sandbox.ok("code --length 700 --dimension 300 -o f.lnc");
    let text = sandbox.read("f.lnc");
    let mut other_seed = Request::code(700, 300, 1)
        .plan()
        .unwrap()
        .build(&BuildOptions::default().seed(1))
        .unwrap();
    *other_seed.metadata_mut() = sandbox.load("f.lnc").metadata().clone();
    assert!(matches!(
        sandbox.load("f.lnc").gates().next(),
        Some((_, Gate::Add(..)))
    ));

    for (edited, check) in [
        (text.replacen("w0 = add", "w0 = mul", 1), "gates"),
        (other_seed.to_string(), "gates"),
        (
            text.replacen("\"distance\":", "\"distance\":1", 1),
            "labels",
        ),
        (
            text.replacen("about log2_failure -", "about log2_failure -1", 1),
            "labels",
        ),
        (
            text.replacen("about key_family \"", "about key_family \"0", 1),
            "labels",
        ),
        (
            text.replacen("\"ln_k\"", "\"k\"", 1).replacen(
                "\"security\":40,\"t\"",
                "\"security\":50,\"t\"",
                1,
            ),
            "bound",
        ),
    ] {
        assert!(edited != text);
        sandbox.write("g.lnc", edited);
        let (status, report) = certify(&sandbox, "g.lnc --effort 1");
        let last = report["checks"].as_array().unwrap().last().unwrap();
        assert_eq!(
            (status, &report["holds"], &last["check"]),
            (1, &json!(false), &json!(check)),
            "{report}"
        );
    }
}

#[test]
fn a_long_word_counts_as_memory_though_it_takes_no_gate() {
    let request = Request::base_code(1, 0.5, Some(60_000));
    let plan = request.plan().unwrap();
    assert_eq!(plan.size().gates, 0);
    assert!(plan.memory() > 60_000 * 16);
}

#[test]
fn a_plan_outlives_other_encodings_and_layouts() {
    let sandbox = Sandbox::new();
    let compact = plan_of(&sandbox, REQUESTS[1]).to_string();
    let windows = format!(
        "\u{feff}\r\n{}",
        sandbox.read("f.plan").replace('\n', "\r\n")
    );
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for contents in [compact.into_bytes(), windows.into_bytes(), utf16] {
        sandbox.write("g.txt", contents);
        sandbox.ok("build g.txt -o g.plan");
        assert_eq!(sandbox.read("g.plan"), sandbox.read("f.plan"));
    }
}

/// The files there were written by the first release, but for the plans.
#[test]
fn stored_samples_of_every_version_certify() {
    let sandbox = Sandbox::new();
    let mut count = 0;
    for entry in fs::read_dir(repository().join("tests/certified")).unwrap() {
        let path = entry.unwrap().path();
        let (status, report) = certify(&sandbox, &format!("{} --effort 1", path.display()));
        assert_eq!(status, 0, "{}: {report}", path.display());
        count += 1;
    }
    assert!(count > 15);

    let stored = fs::read_to_string(repository().join("tests/certified/luof.v.json")).unwrap();
    for (from, to) in [
        ("\"log2_failure\": -", "\"log2_failure\": -1"),
        ("\"t\": 1", "\"t\": 2"),
        ("\"length\": ", "\"length\": 1"),
    ] {
        assert!(stored.contains(from));
        sandbox.write("g.v.json", stored.replace(from, to));
        assert_eq!(certify(&sandbox, "g.v.json").0, 1, "{to}");
    }
}
