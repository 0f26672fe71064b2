//! The codes of edition 3's protocols: bundles, and Reed–Solomon codes by the transform. `privacy` tests what they hide.

use std::collections::BTreeMap;

use lincirc_compiler::{
    Edition, Method, Objective,
    protocols::{BooleanSize, Dealer, Ole, ProtocolOptions, Sharing, Threshold, mpc},
};
use lincirc_formats::{Element, ErrorKind, Field, Vector, protocol::Protocol};
use lincirc_runtime::{Entropy, protocol::run};
use rayon::prelude::*;

use crate::support::*;

fn third(size: &str, threshold: Threshold) -> ProtocolOptions {
    let options = ProtocolOptions::default().edition(Edition::Third);
    options.field(&field(size)).threshold(threshold)
}

fn boolean_gates(protocol: &Protocol) -> u64 {
    BooleanSize::of(protocol, Objective::Mults).unwrap().gates
}

#[test]
fn a_bit_ole_is_right_and_within_its_ceilings() {
    let cases = [
        (0.2, Method::Auto, 140),
        (0.3, Method::Auto, 220),
        (0.4, Method::Auto, 480),
        (0.45, Method::Auto, 900),
        (0.45, Method::Sparse, 900),
    ];
    let line = |(share, method, ceiling): (f64, Method, u64)| {
        let ole = Ole::new(1024, &third("2", Threshold::Share(share)).method(method)).unwrap();
        let protocol = ole.protocol().unwrap();
        let (manifest, gates) = (protocol.manifest(), boolean_gates(&protocol));
        assert!(gates <= ceiling * 1024 && ole.threshold() as f64 >= share * 1024.0);
        assert!(manifest.log2_failure.is_none_or(|failure| failure <= -40.0));
        for bits in all_vectors(ole.field(), 3) {
            let inputs: Vec<Vector> = bits.chunks(1).collect();
            let out = run(&protocol, &inputs, &mut random(1), &[])
                .unwrap()
                .outputs[0]
                .get(0);
            let f = ole.field();
            assert_eq!(out, f.add(f.mul(bits.get(0), bits.get(1)), bits.get(2)));
        }
        let code = &manifest.parameters["method"];
        format!(
            "{share}: {code}, bundles of {}, threshold {}, {gates} gates\n",
            ole.bundle(),
            ole.threshold()
        )
    };
    snapshot!(
        "bundles",
        cases.into_par_iter().map(line).collect::<String>()
    );
}

#[test]
fn a_boolean_mpc_is_right_and_cheaper_than_by_a_larger_field() {
    let function = random_netlist(&Field::boolean(), 30, &mut random(3));
    for (servers, share) in [(3, 0.3), (40, 0.45), (300, 0.12), (300, 0.25), (300, 0.49)] {
        let options = third("2", Threshold::Share(share)).extending_the_field();
        let protocol =
            |options: &ProtocolOptions| mpc(&function, servers, &BTreeMap::new(), options).unwrap();
        let over_bits = protocol(&options);
        assert!(over_bits.manifest().field.is_boolean());
        let inputs = random_inputs(&function, &mut random(1));
        let outputs = run(&over_bits, &inputs, &mut random(2), &[])
            .unwrap()
            .outputs;
        assert_eq!(outputs, plain_evaluation(&function, &inputs));
        let larger = Ole::new(servers, &options).unwrap().field().clone();
        assert!(
            boolean_gates(&over_bits) < boolean_gates(&protocol(&options.field(&larger))),
            "{servers}, {share}"
        );
    }
}

#[test]
fn the_transform_deals_the_shares_of_the_matrix_in_fewer_gates() {
    let other_modulus = Field::new("2^8", Some("0x11d")).unwrap();
    let small = (2..18)
        .flat_map(|parties| (1..parties).map(move |threshold| (field("2^5"), parties, threshold)));
    let large = [
        (other_modulus, 255, 127),
        (field("2^12"), 700, 256),
        (field("2^128"), 100, 30),
    ];
    for ((f, parties, threshold), dual) in small
        .chain(large)
        .flat_map(|case| [(case.clone(), false), (case, true)])
    {
        let options = third("2", Threshold::Exactly(threshold)).field(&f);
        let [matrix, transform] = [Edition::Second, Edition::Third].map(|edition| {
            let sharing = Sharing::new(parties, dual, &options.clone().edition(edition)).unwrap();
            sharing.protocol().unwrap().netlist_of(0).clone()
        });
        assert_same_function(&matrix, &transform);
        assert!(parties < 100 || 3 * transform.gates().len() < matrix.gates().len());
    }
}

#[test]
fn shamirs_scheme_on_bits_has_just_its_quorum() {
    for (parties, threshold, dual) in [
        (2, 1, false),
        (3, 2, true),
        (6, 2, false),
        (6, 4, true),
        (7, 3, true),
    ] {
        let sharing =
            Sharing::new(parties, dual, &third("2", Threshold::Exactly(threshold))).unwrap();
        let part = sharing.protocol().unwrap().part("dealer").unwrap();
        let dealer = Dealer::new(&part).unwrap();
        let secret = random(1).uniform(dealer.field(), 21);
        let shares = dealer.deal(&secret, &mut random(2)).unwrap();
        let from = |set: &Vec<usize>| {
            let given: Vec<_> = set
                .iter()
                .map(|&party| (party, shares[party].clone()))
                .collect();
            dealer
                .reconstruct(&given)
                .map(|found| found.secret)
                .map_err(|error| error.kind())
        };
        assert!(
            subsets(parties, threshold + 1)
                .iter()
                .all(|set| from(set) == Ok(secret.clone()))
        );
        // Linear shares that do not determine a secret say nothing of it.
        assert!(
            subsets(parties, threshold)
                .iter()
                .all(|set| from(set) == Err(ErrorKind::Unsupported))
        );
    }
}

/// A random quorum and `spare` more give the secret, and one wrong share among them is named.
fn assert_reconstructs(sharing: &Sharing, spare: usize) {
    let part = sharing.protocol().unwrap().part("dealer").unwrap();
    let dealer = Dealer::new(&part).unwrap();
    let f = dealer.field();
    let secret = random(1).uniform(f, 3);
    let mut shares: Vec<_> = dealer
        .deal(&secret, &mut random(2))
        .unwrap()
        .into_iter()
        .enumerate()
        .collect();
    random(3).shuffle(&mut shares);
    shares.truncate(sharing.quorum() + spare);
    let found = dealer.reconstruct(&shares).unwrap();
    assert!(found.secret == secret && found.spare_shares >= spare);
    assert_eq!(
        dealer
            .reconstruct(&shares[..sharing.threshold()])
            .unwrap_err()
            .kind(),
        ErrorKind::Unsupported
    );
    if spare > 0 {
        let (party, share) = &mut shares[1];
        let named = format!("share {party} is wrong");
        share.set(1, f.add(share.get(1), Element::ONE));
        let error = dealer.reconstruct(&shares).unwrap_err();
        assert!(error.cause().contains(&named), "{error}");
    }
}

#[test]
fn any_quorum_reconstructs_and_a_wrong_share_is_named() {
    for (size, parties, threshold, method) in [
        ("2", 60, Threshold::Share(0.3), Method::Sparse),
        ("3", 30, Threshold::Count(9), Method::Auto),
        ("2", 40, Threshold::Exactly(25), Method::Auto),
        ("2^10", 600, Threshold::Exactly(280), Method::Auto),
    ] {
        for dual in [false, true] {
            assert_reconstructs(
                &Sharing::new(parties, dual, &third(size, threshold).method(method)).unwrap(),
                2,
            );
        }
    }
}

#[test]
#[ignore = "a large grid"]
fn the_most_parties_reconstruct_from_any_quorum() {
    let options = third("2^16", Threshold::Exactly(20_000));
    assert_reconstructs(&Sharing::new(65_535, false, &options).unwrap(), 0);
}

#[test]
fn share_files_with_bundles_describe_their_scheme() {
    let secret: Vec<u8> = (0..3000u32)
        .map(|index| (index * index / 7) as u8)
        .collect();
    for (request, parties) in [
        (
            "--parties 30 --threshold 0.3 --field 2 --method sparse --security 20 --seed 4",
            30,
        ),
        ("--parties 200 --threshold 0.15 --field 2 --dual", 200),
        ("--parties 9 --quorum 4 --field 2", 9),
        ("--parties 60 --field 2^8 --method dense", 60),
        ("--parties 2500 --quorum 3", 2500),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("secret", &secret);
        let quorum = sandbox.json(&format!("share {request} --edition 3 -o scheme"))["quorum"]
            .as_u64()
            .unwrap();
        sandbox.ok("deal scheme --file secret -o parts");
        let files: Vec<String> = (parties - quorum..parties)
            .map(|party| format!("parts/share-{party}"))
            .collect();
        sandbox.ok(&format!("reconstruct --share {} -o back", files.join(" ")));
        assert_eq!(
            std::fs::read(sandbox.path("back")).unwrap(),
            secret,
            "{request}"
        );
    }
}

#[test]
fn a_sweep_shows_bundles_beside_a_larger_field() {
    let sandbox = Sandbox::new();
    let sweep = "sweep ole --servers 256,1024 --threshold 0.3 --edition 3";
    snapshot!("sweep-bundles", sandbox.ok(sweep));
    assert!(
        sandbox
            .ok(&format!("{sweep} --format svg"))
            .contains("by a larger field")
    );
    assert_eq!(
        sandbox.json(&format!("{sweep} --field 2"))["points"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_threshold_out_of_reach_names_the_way_to_it() {
    let sandbox = Sandbox::new();
    for (request, words) in [
        (
            "ole --servers 1024 --threshold 0.45 --field 2 --edition 2",
            "choose edition 3",
        ),
        (
            "share --parties 3000 --quorum 5 --edition 2",
            "choose edition 3",
        ),
        (
            "share --parties 65536 --quorum 5 --edition 3",
            "at most 65535",
        ),
        (
            "ole --servers 4 --threshold 0.49 --field 2 --edition 3",
            "no honest majority",
        ),
    ] {
        let message = sandbox.refusal(request);
        assert!(message.contains(words), "{request}: {message}");
    }
}
