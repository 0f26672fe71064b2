//! `deal`, `reconstruct`, thresholds as counts, and totals in Boolean gates.

use std::fs;

use lincirc_compiler::{
    Graph, Objective, passes,
    protocols::{BooleanSize, Dealer, Ole, ProtocolOptions, Secret, Sharing, Threshold},
};
use lincirc_formats::{Element, ErrorKind, Vector, protocol::Protocol};
use lincirc_runtime::{Entropy, Stats};
use serde_json::json;

use crate::support::*;

fn counted(size: &str, threshold: usize) -> ProtocolOptions {
    ProtocolOptions::default()
        .field(&field(size))
        .threshold(Threshold::Count(threshold))
}

#[test]
fn few_parties_get_shamirs_scheme_at_any_threshold() {
    for (size, dual) in [
        ("7", false),
        ("2^3", false),
        ("3^2", false),
        ("7", true),
        ("2^8", true),
    ] {
        let f = field(size);
        for threshold in 1..6 {
            let sharing = Sharing::new(6, dual, &counted(size, threshold)).unwrap();
            assert_eq!(
                (sharing.threshold(), sharing.quorum()),
                (threshold, threshold + 1)
            );
            let secret = random(threshold as u64).element(&f);
            let shares = sharing.share(secret, &mut random(1)).unwrap();
            let of = |parties: &[usize]| {
                parties
                    .iter()
                    .map(|&party| (party, shares.get(party)))
                    .collect::<Vec<_>>()
            };
            for parties in subsets(6, threshold) {
                assert_eq!(
                    sharing.reconstruct(&of(&parties)).unwrap_err().kind(),
                    ErrorKind::Unsupported
                );
            }
            for parties in subsets(6, threshold + 1) {
                assert_eq!(sharing.reconstruct(&of(&parties)).unwrap(), secret);
                let point = |party: usize| Element::from(party as u64 + 1);
                let term = |&party: &usize| {
                    parties.iter().filter(|&&other| other != party).fold(
                        shares.get(party),
                        |term, &other| {
                            f.mul(
                                f.mul(term, point(other)),
                                f.inverse(f.sub(point(other), point(party))).unwrap(),
                            )
                        },
                    )
                };
                let at_zero = parties
                    .iter()
                    .map(term)
                    .fold(Element::ZERO, |sum, term| f.add(sum, term));
                assert!(dual || at_zero == secret, "Lagrange's formula over {size}");
            }
        }
    }
}

#[test]
fn the_shares_of_a_threshold_are_uniform_whatever_the_secret() {
    let f = field("7");
    for dual in [false, true] {
        let protocol = Sharing::new(5, dual, &counted("7", 2))
            .unwrap()
            .protocol()
            .unwrap();
        for secret in all_vectors(&f, 1) {
            let deal = |random: Vector| {
                plain_evaluation(protocol.netlist_of(0), &[secret.clone(), random]).remove(0)
            };
            let dealings: Vec<Vector> = all_vectors(&f, 2).into_iter().map(deal).collect();
            for pair in subsets(5, 2) {
                let views = dealings
                    .iter()
                    .map(|shares| [shares.get(pair[0]), shares.get(pair[1])]);
                assert_eq!(views.collect::<std::collections::HashSet<_>>().len(), 49);
            }
        }
    }
}

#[test]
fn a_threshold_is_a_count_or_a_share_and_the_report_names_the_code() {
    let sandbox = Sandbox::new();
    let cases = [
        ("share --parties 5 --threshold 2", "2^8", 2, true),
        ("share --parties 5 --field 7", "7", 2, true),
        ("share --parties 20 --quorum 3", "2^8", 2, true),
        (
            "share --parties 5 --threshold 4 --field goldilocks",
            "18446744069414584321",
            4,
            true,
        ),
        (
            "share --parties 5 --threshold 2 --field 2^61-1",
            "2305843009213693951",
            2,
            false,
        ),
        (
            "ole --servers 101 --threshold 0.45 --field 2^8",
            "2^8",
            46,
            true,
        ),
        ("ole --servers 301 --threshold 20", "2", 20, false),
    ];
    for (request, field, threshold, is_reed_solomon) in cases {
        let report = sandbox.json(request);
        assert_eq!(report["field"], field, "{request}");
        assert!(report["threshold"].as_u64() >= Some(threshold), "{request}");
        assert_eq!(
            report["method"] == "reed-solomon",
            is_reed_solomon,
            "{request}"
        );
    }
    assert!(
        sandbox
            .ok("share --parties 5 --threshold 2")
            .contains("Reed–Solomon")
    );
    assert!(
        sandbox
            .refusal("share --parties 5 --threshold 2 --field 5")
            .contains("more than 5 elements")
    );
    assert!(
        sandbox
            .refusal("share --parties 5 --threshold 5")
            .contains("3 of 5 is a threshold of 2")
    );
    assert!(
        sandbox
            .refusal("ole --servers 6 --threshold 3")
            .contains("honest")
    );
}

#[test]
fn files_and_vectors_come_back_in_every_field() {
    for (size, dual) in FIELDS.into_iter().zip([false, true].into_iter().cycle()) {
        let f = field(size);
        let sharing =
            Sharing::new(40, dual, &ProtocolOptions::default().field(&f).security(8)).unwrap();
        let part = sharing.protocol().unwrap().part("dealer").unwrap();
        let dealer = Dealer::new(&part).unwrap();
        let mut random = random(5);
        let mut bytes =
            |len: usize| Secret::Bytes((0..len).map(|_| random.below(256) as u8).collect());
        let secrets = [
            bytes(0),
            bytes(1),
            bytes(2001),
            Secret::Bytes(vec![255; 70]),
            Secret::Elements(random.uniform(&f, 9)),
        ];
        for secret in secrets {
            let mut shares = dealer.deal_files(&secret, &mut random).unwrap();
            random.shuffle(&mut shares);
            assert_eq!(
                dealer
                    .reconstruct_files(&shares[..dealer.quorum()])
                    .unwrap()
                    .secret,
                secret,
                "{size}"
            );
            assert!(
                dealer
                    .reconstruct_files(&shares[..sharing.threshold()])
                    .is_err()
            );
            assert!(dealer.reconstruct_files(&shares).unwrap().spare_shares > 0);
            if let Some(byte) = shares[0].packed.first_mut() {
                *byte ^= 1;
                assert!(dealer.reconstruct_files(&shares).is_err(), "{size}");
            }
        }
    }
}

#[test]
fn reconstruct_takes_the_shares_that_a_run_shows() {
    let sandbox = Sandbox::new();
    let report = sandbox.json("share --parties 21 --field 2^8 -o s");
    let share = |party: usize| {
        let view = sandbox.json(&format!(
            "run s --input secret=42 --seed 1 --view party:{party}"
        ));
        format!(
            "--share {party}={}",
            view["view"][0]["value"][0].as_str().unwrap()
        )
    };
    let shares: Vec<String> = (0..21).map(share).collect();
    let quorum = report["quorum"].as_u64().unwrap() as usize;
    assert_eq!(quorum, 17);
    let of = |shares: &[String]| format!("reconstruct s {}", shares.join(" "));
    assert_eq!(
        sandbox.json(&of(&shares[21 - quorum..]))["outputs"]["secret"],
        json!(["42"])
    );
    assert!(sandbox.refusal(&of(&shares[..4])).contains("any 17 do"));
    let shifted: Vec<String> = shares[1..]
        .iter()
        .map(|share| share.replace(" 20=", " 0="))
        .collect();
    assert!(
        sandbox
            .refusal(&of(&shifted))
            .contains("not from one sharing")
    );
    assert!(
        sandbox
            .refusal("reconstruct s --share 3=1 3=1")
            .contains("twice")
    );
    assert!(
        !sandbox
            .refusal("reconstruct s --share 31337")
            .contains("31337")
    );
}

#[test]
fn a_file_is_dealt_and_bad_shares_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("share --parties 5 --threshold 2 -o s");
    sandbox.ok("share --parties 5 --threshold 1 -o other");
    sandbox.write("file", b"a\0\xff\r\n\0");
    sandbox.ok("deal s --file file -o a");
    sandbox.ok("deal s --file file -o b");
    let report = sandbox.json("reconstruct s --share a/share-4 0=@a/share-0 a/share-2 -o again");
    assert_eq!(
        (
            fs::read(sandbox.path("again")).unwrap(),
            &report["spare_shares"]
        ),
        (b"a\0\xff\r\n\0".to_vec(), &json!(0))
    );

    let whole = fs::read(sandbox.path("a/share-1")).unwrap();
    sandbox.write("cut", &whole[..whole.len() - 1]);
    let refusals = [
        ("deal s --file file -o a", "exists"),
        (
            "reconstruct s --share a/share-0 a/share-1 a/share-2 -o again",
            "exists",
        ),
        (
            "reconstruct s --share a/share-0 a/share-1 a/share-2",
            "is a file",
        ),
        ("reconstruct s --share a/share-0 a/share-1 -o x", "any 3 do"),
        (
            "reconstruct s --share a/share-0 a/share-1 b/share-2 -o x",
            "share 2 was not dealt together",
        ),
        (
            "reconstruct s --share a/share-0 cut a/share-2 -o x",
            "cut short",
        ),
        ("reconstruct s --share 3=@a/share-0", "of party 0"),
        (
            "reconstruct other --share a/share-0 a/share-1 -o x",
            "another sharing",
        ),
    ];
    for (command, cause) in refusals {
        assert!(sandbox.refusal(command).contains(cause), "{command}");
    }
}

#[test]
fn shares_of_version_1_open() {
    let sandbox = Sandbox::new();
    let samples = repository().join("formats/tests/samples/v1");
    let line = format!(
        "cd '{}' && lincirc reconstruct sharing --share shares/share-1 shares/share-2 -o -",
        samples.display()
    );
    assert_eq!(sandbox.shell(&line).stdout, "secret");
}

#[test]
fn the_boolean_total_is_that_of_the_lowered_netlists() {
    let lowered = |protocol: &Protocol| -> u64 {
        let steps = protocol.manifest().steps.iter().enumerate();
        let gates = |index: usize| {
            let graph = Graph::from_netlist(protocol.netlist_of(index)).unwrap();
            Stats::of(
                &passes::lower(&graph, Objective::Mults)
                    .unwrap()
                    .to_netlist()
                    .unwrap(),
            )
            .gates
        };
        steps
            .map(|(index, step)| gates(index) * (step.repeat * protocol.parties_of(index)) as u64)
            .sum()
    };
    for (size, servers, is_estimate) in [
        ("2", 201, false),
        ("2^8", 41, false),
        ("7", 61, false),
        ("2^32", 401, true),
    ] {
        let protocol = Ole::new(servers, &ProtocolOptions::default().field(&field(size)))
            .unwrap()
            .protocol()
            .unwrap();
        let total = BooleanSize::of(&protocol, Objective::Mults).unwrap();
        let error = total.gates as f64 / lowered(&protocol) as f64 - 1.0;
        assert_eq!(total.is_estimate, is_estimate, "{size}");
        assert!(
            error == 0.0 || (is_estimate && error.abs() < 0.1),
            "{size}: {error}"
        );
    }
}

#[test]
fn the_boolean_total_grows_linearly_with_the_servers() {
    let report = Sandbox::new().json("sweep mpc --servers 1024,8192");
    let each = |point: &serde_json::Value| {
        let servers = point["servers"].as_f64().unwrap();
        assert!(point["threshold"].as_f64().unwrap() >= 0.45 * servers);
        point["boolean_gates"].as_f64().unwrap() / servers
    };
    let [few, many] = [0, 1].map(|index| each(&report["points"][index]));
    assert!(many <= few && many > 0.7 * few, "{few}, {many}");
}
