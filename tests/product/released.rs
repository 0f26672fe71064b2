//! What the first release gave, which edition 1 must give for ever.
//!
//! The expected values came from that release's own binary. They are no snapshots: never change one.

use std::{fs, path::Path};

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

fn digest_of(request: &str) -> String {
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
    Sha256::digest(behaviour.to_string())[..12]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

#[test]
fn every_scheme_field_and_protocol_keeps_its_function_ports_and_key() {
    let pinned = released("functions.txt");
    let lines: Vec<(&str, &str)> = pinned
        .lines()
        .map(|line| line.split_once(' ').unwrap())
        .collect();
    assert!(lines.len() >= 59);
    let found: Vec<String> = lines
        .par_iter()
        .map(|(_, request)| digest_of(request))
        .collect();
    let changed: Vec<String> = lines
        .iter()
        .zip(found)
        .filter(|((digest, _), found)| digest != found)
        .map(|((_, request), found)| format!("{found} {request}\n"))
        .collect();
    assert!(changed.is_empty(), "\n{}", changed.concat());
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
