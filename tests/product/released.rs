//! What the released editions gave, and so must give for ever.
//!
//! Each table in `tests/released` is from the first release that has its edition. They are no snapshots, and nothing here prints new ones.

use std::{fs, ops::RangeBounds, path::Path};

use lincirc_formats::{Netlist, PortType, ReadOptions, Vector, protocol::Protocol};
use lincirc_runtime::{
    Entropy, Randomness, Seed, evaluate,
    protocol::{Party, run},
};
use rayon::prelude::*;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::*;

fn released(name: &str) -> String {
    fs::read_to_string(repository().join("tests/released").join(name)).unwrap()
}

#[test]
fn stored_keys_give_their_outputs() {
    let requests: Vec<Value> = serde_json::from_str(&released("requests.json")).unwrap();
    assert_eq!(requests.len(), 16);
    requests.par_iter().for_each(|case| {
        let sandbox = Sandbox::new();
        let text = |name: &str| case[name].as_str().unwrap();
        let report = sandbox.json(&format!("{} -o f.lnc", text("request")));
        assert!(
            text("report_keys")
                .split(' ')
                .all(|key| report.get(key).is_some()),
            "{report}"
        );

        let mut eval = format!("eval f.lnc --input x={}", text("x"));
        if let Some(key) = case["key"].as_str() {
            sandbox.write("key", released(key));
            eval += " key=@key";
        }
        assert_eq!(
            sandbox.ok(&eval),
            format!("y  {}\n", text("y")),
            "{}",
            text("request")
        );
    });
}

fn words(values: &[Vector]) -> Value {
    values.iter().map(|value| json!(value.words())).collect()
}

/// All that a netlist promises, and nothing of its gates.
fn behaviour(netlist: &Netlist) -> Value {
    let about = netlist.metadata();
    let outputs = [1, 2, 3]
        .map(|seed| words(&evaluate(netlist, &random_inputs(netlist, &mut random(seed))).unwrap()));
    let plan = about
        .origin
        .as_ref()
        .map(|origin| json!([origin.method, origin.plan, origin.seed]));
    json!([
        netlist.field(),
        netlist.inputs(),
        netlist.outputs(),
        about.key_family,
        about.claim,
        about.log2_failure,
        plan,
        outputs
    ])
}

fn protocol_behaviour(folder: &Path) -> Value {
    let protocol = Protocol::load(folder).unwrap();
    let manifest = protocol.manifest();
    let mut random = random(1);
    let inputs: Vec<Vector> = manifest
        .inputs
        .iter()
        .map(|port| random.uniform(&manifest.value_field, port.width))
        .collect();
    let parties: Vec<Party> = manifest
        .roles
        .iter()
        .map(|role| Party::new(&role.name, 0))
        .collect();
    let outcome = run(&protocol, &inputs, &mut random, &parties).unwrap();
    let seen: Vec<Vector> = outcome
        .views
        .into_iter()
        .flatten()
        .map(|seen| seen.value)
        .collect();
    let netlists: Vec<Value> = protocol.netlists().values().map(behaviour).collect();
    json!([
        manifest.claim,
        manifest.threshold,
        manifest.log2_failure,
        manifest.key_family,
        manifest.steps,
        netlists,
        words(&seen)
    ])
}

fn digest(json: &Value) -> String {
    let bytes = Sha256::digest(json.to_string());
    bytes[..12]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The whole plan file, and the formulas that it was priced by.
fn plan_of(request: &str) -> String {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&format!("{request} -o f.plan"));
    let plan: Value = serde_json::from_str(&sandbox.read("f.plan")).unwrap();
    digest(&json!([
        plan,
        report["gates"],
        report["mults"],
        report["depth"]
    ]))
}

fn function_of(request: &str) -> String {
    let sandbox = Sandbox::new();
    let function = parse(
        "field 2; input a 2; input b 1; w0 = mul a[0] b[0]; w1 = mul w0 a[1]; output y 2 w1 w0",
    );
    sandbox.write("function.lnc", function.to_string());
    let behaviour = if ["share", "ole", "mpc", "emvp"]
        .iter()
        .any(|command| request.starts_with(command))
    {
        sandbox.ok(&format!("{request} -o out"));
        protocol_behaviour(&sandbox.path("out"))
    } else {
        fs::create_dir(sandbox.path("out")).unwrap();
        sandbox.ok(&format!("{request} -o out/main.lnc"));
        let load = |name: &str| Netlist::load(&sandbox.path(name), &ReadOptions::default()).ok();
        ["out/main.lnc", "out/dual.lnc"]
            .into_iter()
            .filter_map(load)
            .map(|netlist| behaviour(&netlist))
            .collect()
    };
    digest(&behaviour)
}

/// The README's tests take the first lines of each table, which are near ties or quick. CI takes the others too.
const QUICK_PLANS: usize = 50;
const QUICK_FUNCTIONS: usize = 20;

/// A table has a digest and a request on each line.
fn assert_pinned(table: &str, lines: impl RangeBounds<usize>, digest_of: fn(&str) -> String) {
    let text = released(table);
    let pins = text
        .lines()
        .enumerate()
        .filter(|(index, _)| lines.contains(index));
    let pins: Vec<(&str, &str)> = pins
        .map(|(_, line)| line.split_once(' ').unwrap())
        .collect();
    assert!(!pins.is_empty());
    let changed: Vec<&str> = pins
        .par_iter()
        .filter(|(digest, request)| *digest != digest_of(request))
        .map(|&(_, request)| request)
        .collect();
    assert!(
        changed.is_empty(),
        "A released edition changed. Restore what it used, and give the better one a new name.\n{}",
        changed.join("\n")
    );
}

fn assert_editions_pinned(
    stem: &str,
    lines: impl RangeBounds<usize> + Clone,
    digest_of: fn(&str) -> String,
) {
    for edition in 1..=3 {
        assert_pinned(&format!("{stem}-{edition}.txt"), lines.clone(), digest_of);
    }
}

#[test]
fn near_ties_keep_their_plans() {
    assert_editions_pinned("plans", ..QUICK_PLANS, plan_of);
}

#[test]
#[ignore = "a large grid"]
fn all_requests_keep_their_plans() {
    assert_editions_pinned("plans", QUICK_PLANS.., plan_of);
}

#[test]
fn each_scheme_and_protocol_keeps_its_function_ports_and_key() {
    assert_editions_pinned("functions", ..QUICK_FUNCTIONS, function_of);
}

#[test]
#[ignore = "a large grid"]
fn all_requests_keep_their_functions_ports_and_keys() {
    assert_pinned("functions.txt", .., function_of);
    assert_editions_pinned("functions", QUICK_FUNCTIONS.., function_of);
}

#[test]
#[should_panic(expected = "give the better one a new name")]
fn a_changed_plan_is_caught() {
    assert_pinned("plans-2.txt", ..1, |request| {
        plan_of(&format!("{request} --security 39"))
    });
}

#[test]
fn randomness_gives_its_known_answers() {
    let stream = || Randomness::new(Seed::from(1), "structure");
    let uniform = |size: &str, len| {
        PortType::new(&field(size), len).show(&stream().uniform(&field(size), len))
    };
    // Worked out apart from this code, from ChaCha20 and SHA-256 as their standards give them.
    assert_eq!(uniform("2", 100), "0x69cb38f334cd2bff777102bf8");
    assert_eq!(uniform("5", 12), "2,0,2,2,2,3,0,4,4,0,0,0");
    assert_eq!(
        uniform("2^127-1", 1),
        "12400064627220978402086302435190516728"
    );

    let mut random = stream();
    assert_eq!(
        [1, 2, 1000, 3_000_000_000].map(|bound| random.below(bound)),
        [0, 0, 612, 218643088]
    );
    let mut random = stream();
    assert_eq!(
        [(); 8].map(|()| random.nonzero_element(&field("3")).to_u64().unwrap()),
        [1, 2, 2, 2, 2, 2, 1, 1]
    );
    let mut items: Vec<usize> = (0..10).collect();
    stream().shuffle(&mut items);
    assert_eq!(items, [5, 1, 8, 7, 3, 6, 0, 9, 2, 4]);
}
