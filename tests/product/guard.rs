//! No command writes over its own input, or over what cannot be made again, unless it is forced to.
#![cfg(unix)]

use std::{fs, os::unix::fs::PermissionsExt};

use lincirc_formats::Format;

use crate::support::*;

fn with_hash() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 16 --outputs 16 -t 2 -o h.lnc");
    sandbox.ok("convert h.lnc -o h.bristol");
    sandbox.ok("keygen h.lnc -o key");
    sandbox.write("m", "hi");
    sandbox.write("x.txt", "0x1234");
    sandbox.write("rows.csv", "x\n1\n2\n");
    sandbox
}

#[track_caller]
fn assert_guarded(sandbox: &Sandbox, command: &str, victim: &str) {
    let contents = || fs::read(sandbox.path(victim)).unwrap();
    let before = contents();
    let refusal = sandbox.refusal(command);
    assert!(refusal.contains("--force"), "{command}: {refusal}");
    assert!(contents() == before, "{command}");
    sandbox.ok(&format!("{command} --force"));
    assert!(contents() != before, "{command}");
    sandbox.write(victim, before);
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = with_hash();
    std::os::unix::fs::symlink("m", sandbox.path("link")).unwrap();
    sandbox.write("matrix.txt", "1 1\n1\n");
    sandbox.ok("ole --servers 5 --field 2^61-1 -o ole");
    let cases = [
        (
            "eval h.lnc -i key=@key --input-bytes x=m --output-bytes y=m",
            "m",
        ),
        (
            "eval h.lnc -i key=@key --input-bytes x=link --output-bytes y=./m",
            "m",
        ),
        (
            "eval h.lnc -i key=@key x=@x.txt --output-bytes y=x.txt",
            "x.txt",
        ),
        ("eval h.lnc -i key=@key --batch rows.csv -o h.lnc", "h.lnc"),
        (
            "eval h.lnc -i key=@key --batch rows.csv -o rows.csv",
            "rows.csv",
        ),
        (
            "eval h.bristol -i key=@key --batch rows.csv -o h.bristol.json",
            "h.bristol.json",
        ),
        ("values h.lnc --for mp-spdz -i x=@x.txt -o x.txt", "x.txt"),
        ("values h.lnc --for sieve -i x=1 key=@key -o h.lnc", "h.lnc"),
        ("bind h.lnc -i x=@x.txt --format lnc -o x.txt", "x.txt"),
        ("matrix matrix.txt --format lnc -o matrix.txt", "matrix.txt"),
        ("keygen h.lnc -o h.lnc", "h.lnc"),
        (
            "draw ole --step share-x --port random -o ole/server.lnc",
            "ole/server.lnc",
        ),
    ];
    for (command, victim) in cases {
        assert_guarded(&sandbox, command, victim);
    }
    #[cfg(target_os = "linux")]
    assert_eq!(
        sandbox
            .shell("lincirc eval h.lnc -i key=@key --input-bytes x=- --output-bytes y=m < m")
            .status,
        Some(2)
    );
    for in_place in [
        "optimize h.lnc -o h.lnc",
        "convert h.bristol -o h.bristol",
        "compose a=h.lnc -o h.lnc",
    ] {
        sandbox.ok(in_place);
    }
}

#[test]
fn no_output_replaces_what_cannot_be_made_again() {
    let sandbox = with_hash();
    sandbox.ok("share --parties 3 --quorum 2 -o s");
    sandbox.ok("deal s --file m -o parts");
    sandbox.ok("play s --party dealer --state state --mail mail -i secret=7");
    sandbox.ok("emvp --rows 2 --columns 6 --field goldilocks -o e");
    for victim in [
        "key",
        "parts/share-1",
        "state/dealer/run.json",
        "e/client/query.lnc",
        "e/manifest.json",
    ] {
        for command in [
            "convert h.lnc --format lnc -o ",
            "build h.lnc --format plan -o ",
            "eval h.lnc -i x=1 key=5 --output-bytes y=",
            "values h.lnc --for mp-spdz -i x=1 -o ",
        ] {
            assert_guarded(&sandbox, &format!("{command}{victim}"), victim);
        }
        assert!(
            sandbox
                .load("h.lnc")
                .save(&sandbox.path(victim), &Format::Text.into())
                .is_err()
        );
    }
    let query = "e/client/query.lnc";
    sandbox.ok(&format!("optimize {query} -o {query}"));
    sandbox
        .load(query)
        .save(&sandbox.path(query), &Format::Text.into())
        .unwrap();
    let again = "emvp --rows 2 --columns 6 --field goldilocks -o e";
    assert!(sandbox.refusal(again).contains("--force"));
    sandbox.ok(&format!("{again} --force"));
    // A folder of other files is never removed.
    sandbox.refusal("share --parties 3 --quorum 2 -o parts --force");
}

#[test]
fn what_a_key_gives_is_for_its_owner() {
    let sandbox = with_hash();
    let tag = "eval h.lnc -i key=@key --input-bytes x=m --output-bytes y=tag";
    assert!(sandbox.ok(tag).contains("0x"));
    assert!(!sandbox.ok(&format!("{tag} --quiet")).contains("0x"));
    assert!(
        sandbox
            .json(&format!("{tag} --quiet"))
            .get("outputs")
            .is_none()
    );
    sandbox.ok("eval h.lnc -i key=@key --batch rows.csv -o tags.csv");
    for name in ["tag", "tags.csv"] {
        assert_eq!(
            sandbox.path(name).metadata().unwrap().permissions().mode() & 0o77,
            0
        );
    }
}

#[test]
fn a_partys_state_stays_out_of_the_protocols_folder() {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 5 --field 2^61-1 -o ole");
    let play = |places: &str| format!("play ole --party receiver -i x=6 {places}");
    for state in ["ole", "ole/deep/state", "./ole/../ole/state"] {
        assert!(
            sandbox
                .refusal(&play(&format!("--state {state} --mail mail")))
                .contains("which all parties get")
        );
    }
    assert!(!sandbox.path("ole/receiver").exists());
    // A run that has begun there goes on.
    for places in [
        "--state ole/s --mail a --force",
        "--state ole/s --mail a",
        "--state b/s --mail b",
        "--state c --mail ole/c",
    ] {
        let outcome = sandbox.run(&play(places));
        assert!(
            outcome.status == Some(0) && outcome.stderr.contains("inside"),
            "{places}"
        );
    }
}
