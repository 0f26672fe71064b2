//! A plan file that is edited or cut claims no more than is true, and never causes a panic.

use lincirc_compiler::{
    BuildOptions, Certificate, CertifyOptions, Edition, Method, PlanFile, Request,
};
use proptest::{
    prelude::*,
    sample::{Index, select},
};
use serde_json::{Value, json};

use crate::{
    plans::{LATER_REQUESTS, REQUESTS, certify, plan_of},
    support::*,
};

const ON_GRAPHS: &str = "luof --inputs 2^18 --outputs 2^18 --method explicit";

/// With the checksum that docs/plans.md describes, so that only the mathematics can refuse it.
fn resealed(mut plan: Value) -> String {
    plan.as_object_mut().unwrap().remove("checksum");
    plan.sort_all_objects();
    plan["checksum"] = format!("{:08x}", crc32fast::hash(plan.to_string().as_bytes())).into();
    plan.to_string()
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
