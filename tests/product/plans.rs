//! Plan files: `build`, `certify`, and what becomes of one that is damaged.

use std::fs;

use lincirc_compiler::{
    BuildOptions, Certificate, CertifyOptions, Edition, Method, PlanFile, Request,
};
use lincirc_formats::Gate;
use proptest::{
    prelude::*,
    sample::{Index, select},
};
use serde_json::{Value, json};

use crate::support::*;

/// One for each construction and each argument of a bound.
const REQUESTS: [&str; 12] = [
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
const LATER_REQUESTS: [&str; 6] = [
    "hash --inputs 60 --outputs 40 -t 8 --method sparse --edition 2",
    "luof --inputs 90 --outputs 50 --edition 3",
    "hash --inputs 64 --outputs 64 -t 8 --method chain",
    "hash --inputs 64 --outputs 64 -t 7 --method chain --any-degree",
    "hash --inputs 24 --outputs 24 -t 3 --method blocks --security 8 --any-degree --edition 3",
    "base-code --dimension 90 --distance 0.5 --method explicit",
];
const ON_GRAPHS: &str = "luof --inputs 2^18 --outputs 2^18 --method explicit";

/// The status and the report of `certify`.
fn certify(sandbox: &Sandbox, arguments: &str) -> (i32, Value) {
    let outcome = sandbox.run(&format!("certify {arguments} --json"));
    (
        outcome.status.unwrap(),
        serde_json::from_str(&outcome.stdout).unwrap_or(outcome.stderr.into()),
    )
}

/// With the checksum that docs/plans.md describes, so that only the mathematics can refuse it.
fn resealed(mut plan: Value) -> String {
    plan.as_object_mut().unwrap().remove("checksum");
    plan.sort_all_objects();
    plan["checksum"] = format!("{:08x}", crc32fast::hash(plan.to_string().as_bytes())).into();
    plan.to_string()
}

fn plan_of(sandbox: &Sandbox, request: &str) -> Value {
    sandbox.ok(&format!("{request} -o f.plan"));
    serde_json::from_str(&sandbox.read("f.plan")).unwrap()
}

#[test]
fn a_plan_builds_the_same_bytes_and_certifies_quickly_and_exactly() {
    let sandbox = Sandbox::new();
    for request in REQUESTS
        .iter()
        .flat_map(|request| [1, 2].map(|edition| format!("{request} --edition {edition}")))
        .chain(LATER_REQUESTS.map(String::from))
    {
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
fn an_edited_plan_cannot_claim_more() {
    let sandbox = Sandbox::new();
    let edits = [
        (0, "/log2_failure", json!(-41.5), "states"),
        (0, "/log2_failure", Value::Null, "states"),
        (0, "/request/security", json!(64), "security"),
        (0, "/request/inputs", json!(340), "bound"),
        (0, "/request/t", json!(2), "does not meet"),
        (0, "/claim/t", json!(2), "claim"),
        (0, "/seed", json!("8"), "key family"),
        (0, "/bound", Value::Null, "bound"),
        (0, "/bound/z/0", json!(0.5), "z must"),
        (0, "/bound/distances/0", json!(0), "distance"),
        (0, "/scheme/codes/length", json!(900), "length"),
        (0, "/scheme/codes/scalars", json!("3"), "scalars"),
        (
            0,
            "/scheme/codes/stages/0/1/stage",
            json!("scale"),
            "permuted",
        ),
        (2, "/scheme/pairs", json!(300), "bound"),
        (
            3,
            "/bound/pairs",
            json!({"by_dimension": {"x": 1}}),
            "x must",
        ),
        (4, "/bound/codes/0/blocks", json!(1), "does not follow"),
        (7, "/bound/triples/alpha", json!(0.9), "α"),
        (7, "/bound/triples/ln_k", json!(3), "bound"),
        (7, "/scheme/triples", json!(0), "does not meet"),
        (7, "/request/t", json!(6), "does not meet"),
        (8, "/bound/theta/first", json!(-1), "θ"),
        (9, "/scheme/degree", json!(69), "degree"),
        (9, "/modulus", json!("x^70"), "modulus"),
        (10, "/claim/distance", json!(120), "bound"),
        (10, "/claim/dual_list_radius", json!(90), "bound"),
        (11, "/claim/distance", json!(9999), "claim"),
        (12, "/scheme/terms/count", json!(900), "bound"),
        (12, "/scheme/terms/widths/0", json!(4), "odd"),
        (12, "/scheme/levels/1/count", json!(60), "bound"),
        (12, "/scheme/paired", json!(true), "does not meet"),
        (12, "/request/t", json!(10), "claim"),
        (12, "/request/t", json!(16), "does not meet"),
        (12, "/edition", json!(1), "does not meet"),
        (12, "/scheme/codes/0/0/distance", json!(2), "bound"),
        (12, "/scheme/codes/0/1/stage", json!("scale"), "permuted"),
        (12, "/bound/distances/3", json!(1), "bound"),
        (13, "/edition", json!(2), "no such construction"),
        (13, "/request/t", json!(2), "modulus"),
        (14, "/request/t", json!(10), "does not meet"),
        (14, "/request/inputs", json!(65), "hold the input"),
        (15, "/request/any_degree", json!(false), "degree"),
        (16, "/request/any_degree", json!(false), "key family"),
        (16, "/edition", json!(2), "no such construction"),
        (17, "/claim/distance", json!(14), "claim"),
        (17, "/scheme/distance", json!([1, 4]), "claim"),
        (17, "/scheme/bits", json!(4), "too few points"),
        (18, "/request/t", json!(2), "too small for this t"),
        (
            18,
            "/scheme/distance",
            json!([49, 100]),
            "too small for this t",
        ),
        (18, "/scheme/distance", json!([3, 4]), "condition"),
        (18, "/scheme/codes/0/checks", json!(12), "condition"),
        (18, "/scheme/codes/1/p", json!(509), "condition"),
        (18, "/scheme/codes/1/p", json!(1019), "two primes"),
        (18, "/scheme/blocks", json!(70), "two primes"),
        (18, "/scheme/blocks", json!(62), "two primes"),
        (18, "/scheme/on_block", json!(null), "does not meet"),
    ];
    let requests = [&REQUESTS[..], &LATER_REQUESTS, &[ON_GRAPHS]].concat();
    for group in edits.chunk_by(|a, b| a.0 == b.0) {
        let plan = plan_of(&sandbox, requests[group[0].0]);
        sandbox.write("g.plan", resealed(plan.clone()));
        sandbox.ok("certify g.plan");
        for (_, place, value, cause) in group {
            let mut edited = plan.clone();
            *edited.pointer_mut(place).unwrap() = value.clone();
            sandbox.write("g.plan", resealed(edited));
            let (status, report) = certify(&sandbox, "g.plan");
            assert_eq!(
                (status, &report["holds"]),
                (1, &json!(false)),
                "{place}: {report}"
            );
            let message = sandbox.refusal("build g.plan -o g.lnc");
            assert!(
                message.contains(cause) && message.contains("g.plan"),
                "{place}: {message}"
            );
        }
    }
}

#[test]
fn a_narrow_polynomial_with_a_dense_modulus_is_refused() {
    let sandbox = Sandbox::new();
    let mut plan = plan_of(
        &sandbox,
        "hash --inputs 2052 --outputs 3 -t 4 --method poly --edition 2",
    );
    plan["scheme"]["degree"] = json!(2052);
    plan["scheme"]["narrow"] = json!(true);
    sandbox.write("g.plan", resealed(plan));
    assert!(
        sandbox
            .refusal("build g.plan -o g.lnc")
            .contains("sparse modulus")
    );
}

#[test]
fn a_transform_with_more_tiles_than_can_be_counted_is_refused() {
    let sandbox = Sandbox::new();
    let mut plan = plan_of(&sandbox, LATER_REQUESTS[1]);
    plan["request"]["inputs"] = json!(1 << 27);
    plan["request"]["outputs"] = json!(1 << 27);
    plan["scheme"]["output_tile"] = json!(1);
    sandbox.write("g.plan", resealed(plan));
    assert!(
        sandbox
            .refusal("stats g.plan")
            .contains("the number of gates")
    );
}

#[test]
fn the_words_of_an_explicit_code_count_as_memory_even_without_gates() {
    let mut plan = plan_of(
        &Sandbox::new(),
        "base-code --dimension 2^17 --distance 0.99 --method explicit",
    );
    // A repetition code, of 2^33 bits.
    plan["scheme"]["distance"] = json!([65535, 65536]);
    plan["claim"] = json!({"kind": "block-code", "block": 1 << 17, "distance": 65536});
    let file = PlanFile::read(resealed(plan).as_bytes()).unwrap();
    assert!(file.plan().size().gates == 0 && file.plan().memory() > 4 << 33);
}

#[test]
fn a_cut_newer_or_oversized_plan_gets_its_own_error() {
    let sandbox = Sandbox::new();
    let plan = plan_of(&sandbox, REQUESTS[2]);
    let text = sandbox.read("f.plan");
    let with = |place: &str, value: Value| {
        let mut edited = plan.clone();
        *edited.pointer_mut(place).unwrap() = value;
        resealed(edited)
    };
    for (contents, cause) in [
        (text[..text.len() / 2].to_string(), "cut short"),
        (text[..1].to_string(), "cut short"),
        (with("/version", json!(2)), "newer"),
        (with("/edition", json!(77)), "newer"),
        (with("/scheme/construction", json!("magic")), "magic"),
        (with("/scheme/pairs", json!(u64::MAX)), "limit"),
        (with("/scheme/codes/length", json!(1u64 << 40)), "limit"),
        (with("/request/inputs", json!(1u64 << 40)), "limit"),
        (with("/request/t", json!(65)), "limit"),
    ] {
        sandbox.write("g.plan", contents);
        for command in [
            "certify g.plan",
            "build g.plan -o g.lnc",
            "keygen g.plan -o g.key",
            "stats g.plan",
        ] {
            let message = sandbox.refusal(command);
            assert!(
                message.contains(cause) && message.contains("g.plan") && message.contains("help"),
                "{command}: {message}"
            );
        }
    }
    sandbox.write(
        "g.plan",
        text.replace("\"key\": \"input\"", "\"key\": \"seeded\""),
    );
    assert!(sandbox.refusal("build g.plan").contains("edited"));
    assert_eq!(certify(&sandbox, "g.plan").0, 1);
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

/// The places of all numbers and strings.
fn leaves(json: &Value, place: &str) -> Vec<String> {
    match json {
        Value::Object(members) => members
            .iter()
            .flat_map(|(name, member)| leaves(member, &format!("{place}/{name}")))
            .collect(),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| leaves(item, &format!("{place}/{index}")))
            .collect(),
        _ => vec![place.into()],
    }
}

fn small_plans() -> Vec<Value> {
    let requests = [
        Request::luof(9, 7, 1).method(Method::Sparse),
        Request::luof(6, 6, 2).method(Method::Blocks),
        Request::hash(6, 6, 4).method(Method::Sparse),
        Request::hash(4, 4, 3)
            .method(Method::Blocks)
            .field(&field("5")),
        Request::hash(4, 4, 5).method(Method::Poly),
        Request::hash(12, 1, 4).method(Method::Poly),
        Request::luof(9, 14, 1).method(Method::Toeplitz),
        Request::luof(30, 30, 1)
            .method(Method::Toeplitz)
            .field(&field("257")),
        Request::code(30, 12, 2).method(Method::Sparse),
        Request::base_code(5, 0.6, None),
    ];
    let stored = |request: Request| {
        let mut file = Vec::new();
        PlanFile::new(
            &request.security(4).plan().unwrap(),
            &BuildOptions::default(),
        )
        .write(&mut file)
        .unwrap();
        serde_json::from_slice(&file).unwrap()
    };
    requests
        .into_iter()
        .flat_map(|request| [request.clone(), request.edition(Edition::Second)])
        .chain([
            Request::hash(14, 14, 8).method(Method::Sparse).any_degree(),
            Request::luof(20, 70, 1).method(Method::Transform),
            Request::hash(100, 9, 4).method(Method::Transform),
            Request::hash(20, 9, 4).method(Method::Explicit),
            Request::hash(100, 100, 6).method(Method::Chain),
            Request::hash(2, 2, 8)
                .method(Method::Chain)
                .field(&field("257")),
        ])
        .map(stored)
        .collect()
}

fn odd_values() -> impl Strategy<Value = Value> {
    let fixed = json!([
        0,
        1,
        2,
        3,
        64,
        65,
        -1,
        0.5,
        1e-300,
        1e300,
        u32::MAX,
        u64::MAX,
        null,
        true,
        "",
        "7",
        "weights",
        "repeat",
        []
    ]);
    prop_oneof![
        select(fixed.as_array().unwrap().clone()),
        (0..200u64).prop_map(Value::from)
    ]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_edit_makes_the_reader_panic(mut plan in select(small_plans()), edits in proptest::collection::vec((any::<Index>(), odd_values()), 1..3)) {
        for (index, value) in edits {
            let places = leaves(&plan, "");
            *plan.pointer_mut(index.get::<String>(&places)).unwrap() = value;
        }
        let text = resealed(plan);
        let holds = Certificate::of_plan(text.as_bytes(), &CertifyOptions::default()).is_ok_and(|certificate| certificate.holds());
        let read = PlanFile::read(text.as_bytes());
        prop_assert_eq!(holds, read.is_ok());
        if let Ok(file) = read && file.plan().size().gates < 100_000 {
            file.plan().build(&file.options()).unwrap();
        }
    }
}
