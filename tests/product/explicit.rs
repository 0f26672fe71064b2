//! The explicit code: its families, its size at great lengths, and its refusals.

use lincirc_compiler::{
    BuildOptions, Method, Request,
    checks::{CheckOptions, Coverage, verify},
};
use lincirc_runtime::Stats;
use rayon::prelude::*;

use crate::support::*;

fn explicit(request: Request) -> Request {
    request.method(Method::Explicit)
}

#[test]
fn tiny_families_and_codes_hold_exactly() {
    let requests = [
        Request::luof(1, 1, 1),
        Request::luof(9, 9, 1),
        Request::luof(3, 12, 1),
        Request::luof(6, 5, 2),
        Request::luof(5, 5, 3),
        Request::hash(3, 3, 1),
        Request::hash(6, 6, 2),
        Request::hash(5, 1, 3),
        Request::hash(2, 2, 4),
        Request::base_code(12, 0.5, None),
        Request::base_code(16, 0.9, None),
    ];
    for request in requests {
        let netlist = build(explicit(request.clone()));
        let claim = netlist.metadata().claim.as_ref().unwrap();
        let findings = verify(&netlist, claim, None, &CheckOptions::default()).unwrap();
        assert!(findings.iter().all(|finding| finding.holds), "{request:?}");
        assert_eq!(
            findings.last().unwrap().coverage,
            Coverage::Exhaustive,
            "{request:?}"
        );
        assert_eq!(netlist.metadata().log2_failure, None);
    }
}

#[test]
fn no_seed_changes_it_and_each_family_certifies() {
    let sandbox = Sandbox::new();
    for request in [
        "luof --inputs 700 --outputs 300",
        "hash --inputs 90 --outputs 200 -t 5",
        "base-code --dimension 5000 --distance 0.8",
        "code --length 256 --dimension 100 --dual d.lnc",
    ] {
        let [first, second] = [1, 2].map(|seed| {
            let report = sandbox.json(&format!(
                "{request} --method explicit --seed {seed} -o f.lnc"
            ));
            // A code fails only by its key.
            assert_eq!(
                report["log2_failure"].is_null(),
                !request.starts_with("code")
            );
            sandbox.load("f.lnc")
        });
        assert!(first.gates().eq(second.gates()));
        assert_eq!(first.metadata().key_family, second.metadata().key_family);
        sandbox.ok("certify f.lnc");
        sandbox.ok("verify f.lnc --effort 1");
    }
    sandbox.ok("certify d.lnc");
}

fn assert_linear_size(lengths: &[usize]) {
    lengths.par_iter().for_each(|&k| {
        let [plan, transform] = [Method::Explicit, Method::Transform]
            .map(|method| Request::luof(k, k, 1).method(method).plan().unwrap());
        let gates = plan.size().gates;
        assert!(
            gates <= 760 * k as u64 && plan.log2_failure().is_none(),
            "{k}: {gates}"
        );
        assert!(k > 1 << 22 || transform.size().gates < gates, "{k}");
    });
}

#[test]
fn the_luof_has_linear_size() {
    assert_linear_size(&[1 << 18, 1_000_000]);
}

#[test]
#[ignore = "a large grid"]
fn the_luof_has_linear_size_where_it_pads_most() {
    // Each is one bit more than a graph holds, before a wide gap between primes.
    let past = [68, 74, 90, 114, 140, 200, 212, 294, 524].map(|blocks| blocks * 327 * 16 + 1);
    assert_linear_size(&past);
    let k = 1 << 27;
    assert!(
        explicit(Request::luof(k, k, 1))
            .plan()
            .unwrap()
            .size()
            .gates
            <= 760 * k as u64
    );
}

#[test]
#[ignore = "a large grid"]
fn the_shortest_code_on_graphs_has_the_size_of_its_formula() {
    let plan = explicit(Request::base_code(1 << 18, 0.5, None))
        .plan()
        .unwrap();
    assert_eq!(plan.parameters()["graph_degrees"][0], 1022);
    let (formula, built) = (
        plan.size().gates,
        Stats::of(&plan.build(&BuildOptions::default()).unwrap()),
    );
    assert!(formula.abs_diff(built.gates) < formula / 100 && built.mults == 0);
}

#[test]
fn what_it_cannot_build_is_refused_with_the_way_out() {
    let sandbox = Sandbox::new();
    for (request, words) in [
        (
            "hash --inputs 2^18 --outputs 2^18 -t 5",
            ["no parameters", "chain"],
        ),
        ("hash --inputs 2^18 --outputs 2^18 -t 4", ["limit", "chain"]),
        (
            "luof --inputs 64 --outputs 64 -t 40",
            ["no parameters", "transform"],
        ),
        (
            "hash --inputs 8 --outputs 8 -t 2 --field 3",
            ["only over F_2", "chain"],
        ),
        (
            "base-code --dimension 2^18 --distance 0.9",
            ["no parameters", "auto"],
        ),
        (
            "base-code --dimension 64 --distance 0.5 --block 7",
            ["blocks of 8", "--block"],
        ),
        (
            "luof --inputs 8 --outputs 8 --edition 2",
            ["no method explicit", "edition 3"],
        ),
    ] {
        let message = sandbox.refusal(&format!("{request} --method explicit"));
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{request}: {message}"
        );
    }
}
