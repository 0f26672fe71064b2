//! Lists of size t: the radii, the choice of t, and what a stored plan may claim.

use lincirc_compiler::{BuildOptions, Edition, KeySource, Request};
use lincirc_formats::{Claim, CodeClaim, Vector};

use crate::support::*;

fn claim(request: Request) -> CodeClaim {
    match request.edition(Edition::Second).plan().unwrap().claim() {
        Claim::Code(claim) => claim.clone(),
        other => panic!("{other}"),
    }
}

#[test]
fn lists_of_eight_reach_their_radii() {
    let sandbox = Sandbox::new();
    for (field, radius, gap) in [("2", 2954, 0.063), ("goldilocks", 12_658, 0.0987)] {
        let report = sandbox.json(&format!(
            "code --length 32768 --dimension 16384 --list-size 8 --field {field} --edition 2 -o c.plan"
        ));
        for (key, figure) in [
            ("t", 8),
            ("list_size", 8),
            ("list_radius", radius),
            ("dual_list_radius", radius),
        ] {
            assert_eq!(report[key], figure, "{key}");
        }
        assert!((report["capacity_gap"].as_f64().unwrap() - gap).abs() < 1e-4);
        assert_eq!(sandbox.json("certify c.plan")["holds"], true);
    }
}

#[test]
fn a_radius_and_a_list_size_ask_for_each_other() {
    for (size, length, dimension) in [("2", 600, 20), ("3", 200, 20), ("2^61-1", 60, 10)] {
        let code = || {
            Request::code(length, dimension, 1)
                .field(&field(size))
                .method(lincirc_compiler::Method::Dense)
        };
        let mut last = claim(code().list_size(1));
        assert_eq!((last.t, last.list_radius), (1, (last.distance - 1) / 2));
        for words in [2, 3, 5, 9, 100] {
            let by_size = claim(code().list_size(words));
            assert!(by_size.list_size <= Some(words) && by_size.list_radius >= last.list_radius);
            let by_radius = claim(code().radius(by_size.list_radius));
            assert!(
                by_radius.list_radius >= by_size.list_radius
                    && by_radius.list_size <= by_size.list_size
            );
            assert!(claim(code().radius(by_size.list_radius).list_size(words)).t <= by_size.t);
            assert!(
                code()
                    .radius(by_size.list_radius + 2)
                    .list_size(words)
                    .plan()
                    .is_err()
            );
            last = by_size;
        }
        assert!(last.list_radius > last.distance / 2, "{size}");
    }
}

#[test]
fn the_first_edition_and_small_fields_keep_the_long_lists() {
    let sandbox = Sandbox::new();
    let figures = |options: &str| {
        let report = sandbox.json(&format!(
            "code --length 2000 --dimension 100 --method dense {options} -o c.plan"
        ));
        ["t", "list_size", "edition"].map(|key| report[key].as_u64().unwrap())
    };
    assert_eq!(figures("--list-size 8"), [4, 8, 1]);
    assert_eq!(figures("-t 5"), [5, 16, 1]);
    assert_eq!(figures("-t 5 --edition 2"), [5, 5, 2]);
    assert_eq!(figures("-t 5 --field 3 --edition 2"), [5, 81, 2]);
    assert_eq!(figures("--radius 10"), [1, 1, 2]);
    assert!(
        sandbox
            .refusal("code --length 200 --dimension 100 --radius 10 --edition 1")
            .contains("edition 2")
    );
    assert!(
        sandbox
            .refusal("code --length 200 --dimension 100 --radius 50")
            .contains("ask for at most")
    );
    assert!(Request::luof(8, 8, 1).list_size(4).plan().is_err());
}

#[test]
fn verify_holds_a_code_to_its_short_lists() {
    let sandbox = Sandbox::new();
    let plan = Request::code(16, 8, 8)
        .edition(Edition::Second)
        .plan()
        .unwrap();
    let mut netlist = plan
        .build(&BuildOptions::default().key(KeySource::Seeded))
        .unwrap();
    let encode = |message: &Vector| {
        plain_evaluation(&netlist, std::slice::from_ref(message))
            .remove(0)
            .words()[0]
    };
    let words: Vec<u64> = all_vectors(&field("2"), 8).iter().map(encode).collect();
    let list = |centre: u64| {
        words
            .iter()
            .filter(|&&word| (word ^ centre).count_ones() <= 2)
            .count()
    };
    let fullest = (0..1 << 16).map(list).max().unwrap() as u64;
    for (allowed, status) in [(fullest, 0), (fullest - 1, 1)] {
        let Some(Claim::Code(claim)) = &mut netlist.metadata_mut().claim else {
            unreachable!()
        };
        claim.list_radius = 2;
        claim.list_size = Some(allowed);
        sandbox.write("code.lnc", netlist.to_string());
        assert_eq!(sandbox.run("verify code.lnc").status, Some(status));
    }
}

#[test]
fn a_plan_cannot_claim_shorter_lists_or_a_longer_radius() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .json("code --length 60 --dimension 10 --field 2^61-1 --list-size 4 --edition 2 -o c.plan");
    let radius = report["list_radius"].as_u64().unwrap();
    let plan = sandbox.read("c.plan");
    let longer = plan.replace(
        &format!("\"list_radius\": {radius}"),
        &format!("\"list_radius\": {}", radius + 2),
    );
    for edited in [longer, plan.replace("\"list_size\": 4", "\"list_size\": 2")] {
        sandbox.write("edited.plan", edited);
        let outcome = sandbox.run("certify edited.plan");
        assert!(
            outcome.status == Some(1) && outcome.stdout.contains("misses its security"),
            "{}",
            outcome.stdout
        );
    }
}
