//! Choosing an edition, and keys that belong to another.

use lincirc_compiler::{Edition, Request};
use lincirc_formats::{ErrorKind, Key, Vector};
use serde_json::Value;

use crate::support::*;

const LUOF: &str = "luof --inputs 300 --outputs 300";

#[test]
fn the_flag_comes_before_the_variable_and_the_default_is_the_first() {
    let sandbox = Sandbox::new();
    let edition = |variable: &str, flag: &str| {
        let output = sandbox
            .command(&format!("{LUOF} {flag} --json"))
            .env("LINCIRC_EDITION", variable)
            .output()
            .unwrap();
        serde_json::from_slice::<Value>(&output.stdout)
            .map(|report| report["edition"].as_u64().unwrap())
            .ok()
    };
    assert_eq!(sandbox.json(LUOF)["edition"], 1);
    assert_eq!(edition("", ""), Some(1));
    assert_eq!(edition("2", ""), Some(2));
    assert_eq!(edition("latest", ""), Some(Edition::LATEST.number()));
    assert_eq!(edition("2", "--edition 1"), Some(1));
    assert_eq!(edition("new", ""), None);
    assert!(
        sandbox
            .refusal(&format!("{LUOF} --edition 99"))
            .contains("no edition 99")
    );
    assert!(
        sandbox
            .refusal(&format!("{LUOF} --edition 0"))
            .contains("--edition")
    );
}

#[test]
fn every_report_names_its_edition_and_the_first_points_to_the_second() {
    let sandbox = Sandbox::new();
    for (flag, number) in [("", 1), ("--edition 2", 2)] {
        for command in [
            "luof --inputs 9 --outputs 9 -o f.bristol",
            "hash --inputs 9 --outputs 9 -t 4 -o f.plan",
            "code --length 20 --dimension 9",
            "base-code --dimension 9 --distance 0.5",
            "sweep luof --lengths 9",
            "share --parties 21 --field 2^61-1",
            "ole --servers 21 --field 2^61-1",
            "mpc f.bristol --servers 41 --field 2^32",
            "emvp --rows 2 --columns 32 --field goldilocks",
        ] {
            assert_eq!(
                sandbox.json(&format!("{command} {flag}"))["edition"],
                number,
                "{command}"
            );
        }
        for command in [
            "stats f.bristol",
            "convert f.bristol -o f.lnc",
            "certify f.lnc",
            "build f.plan",
            "keygen f.plan -o f.key --force",
        ] {
            assert_eq!(sandbox.json(command)["edition"], number, "{command}");
        }
        assert_eq!(
            sandbox.ok("stats f.lnc").contains("--edition 3 is"),
            number == 1
        );
    }
}

#[test]
fn a_key_of_the_same_request_in_another_edition_is_named() {
    let sandbox = Sandbox::new();
    for request in [
        LUOF,
        "hash --inputs 6 --outputs 6 -t 3 --field 7 --seed 5",
        "code --length 80 --dimension 40 --method sparse",
    ] {
        for edition in [1, 2] {
            sandbox.ok(&format!("{request} --edition {edition} -o {edition}.lnc"));
            sandbox.ok(&format!("build {edition}.lnc -o {edition}.plan"));
            sandbox.ok(&format!("keygen {edition}.lnc -o {edition}.key --force"));
        }
        for (own, other) in [(1, 2), (2, 1)] {
            for command in [
                format!("{request} --edition {own} --key @{other}.key"),
                format!("build {own}.plan --key @{other}.key"),
                format!("eval {own}.lnc --input key=@{other}.key"),
                format!("eval {own}.plan --input key=@{other}.key"),
                format!("bind {own}.lnc --input key=@{other}.key"),
            ] {
                let message = sandbox.refusal(&command);
                assert!(
                    message.contains(&format!("fits this request in edition {other}")),
                    "{command}\n{message}"
                );
            }
        }
    }
    sandbox.ok(&format!("{LUOF} -o other.lnc"));
    assert!(
        sandbox
            .refusal("eval other.lnc --input key=@2.key")
            .contains("another family")
    );
}

#[test]
fn the_library_names_the_edition_of_a_key_too() {
    let request = Request::luof(4, 4, 1);
    let netlist = build(request.clone());
    let mut file = Vec::new();
    Key::new(
        &netlist,
        Vector::zeros(netlist.field(), netlist.inputs()[1].width),
    )
    .write(&mut file)
    .unwrap();
    let error = request
        .edition(Edition::Second)
        .plan()
        .unwrap()
        .key_type(0.into())
        .read(&file[..])
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    assert!(error.cause().contains("edition 1") && error.concerns().contains(&"edition"));
}

#[test]
fn a_request_that_names_no_edition_warns_on_standard_error() {
    let sandbox = Sandbox::new();
    let advice = format!("add --edition {}", Edition::LATEST);
    for command in [
        "hash --inputs 9 --outputs 9 -t 4 -o f.lnc",
        "code --length 20 --dimension 9 -o f.plan",
        "base-code --dimension 9 --distance 0.5",
        "sweep luof --lengths 9",
        "ole --servers 21 --field 2^61-1",
        "emvp --rows 1 --columns 4 --field goldilocks --security 10",
    ] {
        assert_eq!(
            sandbox.run(command).stderr.matches(&advice).count(),
            1,
            "{command}"
        );
        assert_eq!(sandbox.run(&format!("{command} --edition 1")).stderr, "");
        assert_eq!(
            sandbox
                .shell(&format!("LINCIRC_EDITION=1 lincirc {command}"))
                .stderr,
            ""
        );
    }
    assert_eq!(sandbox.run("build f.plan").stderr, "");
    // Where standard error carries the report, it stays one JSON object.
    let outcome = sandbox.run("luof --inputs 2 --outputs 2 -o - --format lnc --json");
    let report: Value = serde_json::from_str(&outcome.stderr).unwrap();
    assert!(report["warnings"][0].as_str().unwrap().contains(&advice));
}

#[test]
fn a_request_keeps_its_edition_through_serde() {
    let request = Request::hash(7, 6, 2);
    for request in [request.clone().edition(Edition::Second), request] {
        let copy: Request =
            serde_json::from_str(&serde_json::to_string(&request).unwrap()).unwrap();
        assert_eq!(format!("{copy:?}"), format!("{request:?}"));
    }
}
