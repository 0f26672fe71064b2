//! The protocols give the right results, at the promised sizes and thresholds.

use std::collections::BTreeMap;

use lincirc_compiler::protocols::{Emvp, Mask, Ole, ProtocolOptions, Sharing, mpc};
use lincirc_formats::{Element, Error, ErrorKind, Vector, protocol::Protocol};
use lincirc_runtime::{Entropy, protocol::run};

use crate::support::*;

fn options(size: &str) -> ProtocolOptions {
    ProtocolOptions::default().field(&field(size)).security(8)
}

fn play(protocol: &Protocol, seed: u64) -> (Vec<Vector>, Vec<Vector>) {
    let manifest = protocol.manifest();
    let mut random = random(seed);
    let inputs: Vec<Vector> = manifest
        .inputs
        .iter()
        .map(|port| random.uniform(&manifest.value_field, port.width))
        .collect();
    let outputs = run(protocol, &inputs, &mut random, &[]).unwrap().outputs;
    (inputs, outputs)
}

#[test]
fn ole_and_sharing_are_correct_in_every_field() {
    for (size, parties) in FIELDS
        .map(|size| (size, 40))
        .into_iter()
        .chain([("2", 301), ("7", 201)])
    {
        let f = field(size);
        let ole = Ole::new(parties, &options(size))
            .unwrap()
            .protocol()
            .unwrap();
        let sharings = [false, true].map(|dual| {
            Sharing::new(parties, dual, &options(size))
                .unwrap()
                .protocol()
                .unwrap()
        });
        for seed in 0..10 {
            let (inputs, outputs) = play(&ole, seed);
            assert_eq!(
                outputs[0].get(0),
                f.add(f.mul(inputs[0].get(0), inputs[1].get(0)), inputs[2].get(0)),
                "{size}"
            );
            sharings
                .iter()
                .map(|sharing| play(sharing, seed))
                .for_each(|(secret, recovered)| assert_eq!(secret, recovered, "{size}"));
        }
    }
}

#[test]
fn a_secret_comes_back_from_any_sufficient_subset_and_from_no_small_one() {
    for (size, dual) in ["2", "5", "2^8", "goldilocks"]
        .into_iter()
        .flat_map(|size| [(size, false), (size, true)])
    {
        let sharing = Sharing::new(60, dual, &options(size)).unwrap();
        let mut random = random(3);
        for _ in 0..10 {
            let secret = random.element(&field(size));
            let mut shares: Vec<(usize, Element)> = sharing
                .share(secret, &mut random)
                .unwrap()
                .iter()
                .enumerate()
                .collect();
            random.shuffle(&mut shares);
            let (few, rest) = shares.split_at(sharing.threshold());
            assert_eq!(sharing.reconstruct(rest).unwrap(), secret);
            assert_eq!(
                sharing.reconstruct(few).unwrap_err().kind(),
                ErrorKind::Unsupported
            );
            shares[0].1 = field(size).add(shares[0].1, Element::ONE);
            assert_eq!(
                sharing.reconstruct(&shares).unwrap_err().kind(),
                ErrorKind::Mismatch
            );
        }
    }
}

#[test]
fn the_combiner_is_correct_and_passes_on_a_candidates_error() {
    for size in ["2", "65537"] {
        let ole = Ole::new(41, &options(size)).unwrap();
        let f = field(size);
        let mut random = random(4);
        for _ in 0..10 {
            let [x, y, z] = [(); 3].map(|()| random.element(&f));
            let mut calls = Vec::new();
            let candidate = |index: usize, x, y, z| {
                calls.push(index);
                Ok::<_, Error>(f.add(f.mul(x, y), z))
            };
            assert_eq!(
                ole.combine([x, y, z], &mut random, candidate).unwrap(),
                f.add(f.mul(x, y), z)
            );
            assert!(calls.into_iter().eq(0..41));
        }
        assert!(
            ole.combine([Element::ONE; 3], &mut random, |_, _, _, _| Err(
                Error::new(ErrorKind::Value, "down")
            ))
            .is_err()
        );
    }
}

#[test]
fn mpc_computes_any_netlist_with_two_rounds_for_each_level_of_products() {
    let runs_over = FIELDS
        .map(|size| (size, size))
        .into_iter()
        .chain([("2", "2^8"), ("3", "3^3")]);
    for ((own, over), seed) in runs_over.flat_map(|fields| (0..4).map(move |seed| (fields, seed))) {
        let function = random_netlist(&field(own), 60, &mut random(seed));
        let protocol = mpc(&function, 41, &BTreeMap::new(), &options(over)).unwrap();
        let (inputs, outputs) = play(&protocol, seed);
        assert_eq!(
            outputs,
            plain_evaluation(&function, &inputs),
            "{own} over {over}"
        );
        assert!(
            lincirc_runtime::protocol::Cost::of(&protocol).rounds as u64
                <= 2 + 2 * lincirc_runtime::Stats::of(&function).mult_depth
        );
    }
    let one = parse("field 7; input a 2; w0 = mul a[0] a[1]; output y 1 w0");
    let four = parse(
        "field 7; input a 1; input b 1; input c 1; input d 1; w0 = mul a[0] b[0]; w1 = mul c[0] d[0]; w2 = mul w0 w1; w3 = const 2; w4 = sub w2 w3; output y 2 w4 w3",
    );
    for (function, seed) in [one, four]
        .iter()
        .flat_map(|function| (0..10).map(move |seed| (function, seed)))
    {
        let (inputs, outputs) = play(
            &mpc(function, 15, &BTreeMap::new(), &options("7")).unwrap(),
            seed,
        );
        assert_eq!(outputs, plain_evaluation(function, &inputs));
    }
}

#[test]
fn an_output_reaches_only_its_receivers_and_a_repeated_ole_is_stored_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.lnc",
        parse("field 2; input a 2; input b 1; w0 = mul a[0] b[0]; w1 = mul w0 a[1]; output y 1 w1")
            .to_string(),
    );
    let report = sandbox.json("mpc f.lnc --servers 201 --threshold 0.45 --reveal y=b -o mpc");
    assert!(
        report["threshold"].as_u64().unwrap() >= 91
            && report["field"].as_str().unwrap().starts_with("2^")
    );
    let sees_output = |client: &str| {
        sandbox
            .ok(&format!("run mpc --input a=3 b=1 --view client-{client}"))
            .contains("output-0")
    };
    assert_eq!(
        (
            sandbox.json("run mpc --input a=3 b=1")["outputs"]["y"].as_str(),
            sees_output("a"),
            sees_output("b")
        ),
        (Some("0x1"), false, true)
    );
    assert_eq!(
        Protocol::load(&sandbox.path("mpc"))
            .unwrap()
            .netlists()
            .keys()
            .filter(|name| name.contains("server"))
            .count(),
        1
    );
}

#[test]
fn emvp_gives_the_plain_product_with_either_mask() {
    let cases = [
        ("65537", 3, 40, Mask::Seeded),
        ("goldilocks", 5, 9, Mask::Linear),
        ("2^32", 70, 6, Mask::Linear),
        ("bn254", 1, 2, Mask::Seeded),
    ];
    for (size, rows, columns, mask) in cases {
        let f = field(size);
        let mut request = Emvp::new(rows, columns, &field(size));
        request.mask = mask;
        request.security = 20;
        let (inputs, outputs) = play(&request.protocol(7.into()).unwrap(), 1);
        assert!(
            outputs[0].iter().eq(inputs[0]
                .chunks(request.columns)
                .map(|row| row.dot(&f, &inputs[1]))),
            "{size}"
        );
    }
}

#[test]
fn emvp_keeps_its_secrets_from_the_servers_files() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .ok("emvp --rows 2 --columns 16 --field goldilocks --method sparse --seed 987654321987654321 -o a");
    assert!(
        report.contains("conjecture")
            && !report.contains("987654321987654321")
            && !sandbox.read("a/manifest.json").contains("987654321")
    );
    for folder in ["b", "c"] {
        sandbox.ok(&format!(
            "emvp --rows 2 --columns 16 --field goldilocks --method sparse -o {folder}"
        ));
        assert_eq!(
            sandbox.read(&format!("{folder}/server/answer.lnc")),
            sandbox.read("a/server/answer.lnc")
        );
    }
    assert_ne!(
        sandbox.read("b/client/query.lnc"),
        sandbox.read("c/client/query.lnc")
    );
    assert!(
        sandbox.load("b/client/query.lnc").metadata().holds_secret
            && !sandbox
                .read("a/client/query.lnc")
                .contains("987654321987654321")
    );
    assert!(
        sandbox
            .refusal("emvp --rows 2 --columns 16 --field goldilocks -o b")
            .contains("holds a secret")
    );
}

#[test]
fn parties_can_run_their_own_steps_with_eval() {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 5 --field 2^61-1 -o ole");
    for (step, port) in [
        ("share-x", "random"),
        ("share-yz", "random"),
        ("share-yz", "blinding"),
    ] {
        sandbox.ok(&format!(
            "draw ole --step {step} --port {port} -o {step}.{port}"
        ));
    }
    let c =
        sandbox.json("eval ole/receiver-share.lnc --input x=6 random=@share-x.random")["outputs"]
            .clone();
    let de = sandbox.json(
        "eval ole/sender-share.lnc --input y=7 z=8 random=@share-yz.random blinding=@share-yz.blinding",
    )["outputs"]
        .clone();
    let serve = |i: usize| {
        sandbox.ok(&format!(
            "eval ole/server.lnc --input c={} d={} e={}",
            c["c"][i], de["d"][i], de["e"][i]
        ))[1..]
            .trim()
            .to_string()
    };
    assert_eq!(
        sandbox.ok(&format!(
            "eval ole/receiver-sum.lnc --input w={}",
            (0..5).map(serve).collect::<Vec<_>>().join(",")
        )),
        "out  50\n"
    );
    let view = |seed: &str| {
        sandbox.ok(&format!(
            "run ole --input x=6 y=7 z=8 --view server:4 {seed}"
        ))
    };
    assert!(view("--seed 1") == view("--seed 1") && view("") != view(""));
}

#[test]
fn a_netlist_from_another_seed_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 9 --field 2^61-1 -o first");
    sandbox.ok("ole --servers 9 --field 2^61-1 --seed 5 -o second");
    sandbox.write(
        "first/receiver-share.lnc",
        sandbox.read("second/receiver-share.lnc"),
    );
    assert!(
        sandbox
            .refusal("run first --input x=6 y=7 z=8")
            .contains("another protocol")
    );
}

#[test]
fn ole_reaches_its_sizes_and_thresholds() {
    let sandbox = Sandbox::new();
    let figure = |options: &str, key: &str| {
        sandbox.json(&format!("ole {options}"))[key]
            .as_u64()
            .unwrap()
    };
    assert_eq!(
        [
            figure("--servers 1e4", "gates"),
            figure("--servers 1e5", "gates")
        ],
        [624_788, 5_823_949]
    );
    assert_eq!(
        [
            figure("--servers 1001", "threshold"),
            figure("--servers 1001 --field 2^61-1", "threshold")
        ],
        [97, 483]
    );
    assert!(figure("--servers 1001 --threshold 0.45", "threshold") >= 451);
    let message = sandbox.refusal("ole --servers 4 --threshold 0.45");
    let needed: String = message
        .rsplit("need ")
        .next()
        .unwrap()
        .chars()
        .take_while(char::is_ascii_digit)
        .collect();
    sandbox.ok(&format!("ole --servers {needed} --threshold 0.45"));
}
