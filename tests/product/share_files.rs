//! Share files: they describe their sharing, old ones still open, and a wrong one is named.

use std::fs;

use lincirc_formats::protocol::ShareFile;

use crate::support::*;

fn change(sandbox: &Sandbox, name: &str, change: impl FnOnce(&mut ShareFile)) {
    let mut share = ShareFile::read(fs::File::open(sandbox.path(name)).unwrap()).unwrap();
    change(&mut share);
    share
        .write(fs::File::create(sandbox.path(name)).unwrap())
        .unwrap();
}

fn names(parties: std::ops::Range<usize>) -> String {
    parties
        .map(|party| format!(" parts/share-{party}"))
        .collect()
}

#[test]
fn shares_open_without_a_folder_and_old_ones_with_that_of_any_edition() {
    let requests = [
        (5, "--quorum 3"),
        (5, "--quorum 2 --dual --field 7 --length 3"),
        (21, "--field 2^8 --seed 5 --security 9"),
        (40, "--field 2^61-1 --dual --method sparse --minimize gates"),
        (120, "--security 8 --method dense"),
    ];
    for (parties, options) in requests {
        for [edition, other] in [[1, 2], [2, 1]] {
            let sandbox = Sandbox::new();
            sandbox.write("note", "the vault's code");
            let request = format!("share --parties {parties} {options} -o s --edition");
            sandbox.ok(&format!("{request} {edition}"));
            sandbox.ok("deal s --file note -o parts");
            sandbox.ok(&format!("{} {other}", request.replace("--length 3", "")));
            let open =
                |folder: &str| format!("reconstruct {folder} --share {} -o -", names(1..parties));
            for folder in ["", "s"] {
                assert_eq!(sandbox.ok(&open(folder)), "the vault's code", "{request}");
            }
            for party in 0..parties {
                change(&sandbox, &format!("parts/share-{party}"), |share| {
                    share.scheme = None
                });
            }
            assert_eq!(sandbox.ok(&open("s")), "the vault's code", "{request}");
            assert!(sandbox.refusal(&open("")).contains("name the folder"));
        }
    }
}

#[test]
fn stored_shares_of_each_version_open() {
    let sandbox = Sandbox::new();
    sandbox.ok("share --parties 3 --quorum 2 --edition 2 -o s");
    let samples = repository().join("formats/tests/samples");
    for (folder, pattern) in [
        ("s", "v1/shares/*"),
        ("", "v2/shamir/*"),
        ("", "v2/random/*"),
    ] {
        let line = format!(
            "lincirc reconstruct {folder} --share '{}'/{pattern} -o -",
            samples.display()
        );
        assert_eq!(sandbox.shell(&line).stdout, "secret", "{pattern}");
    }
}

#[test]
fn with_two_spare_shares_a_wrong_one_is_named() {
    for (parties, options) in [(7, "--quorum 3"), (21, "--field 2^61-1")] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("share --parties {parties} {options} -o s"));
        sandbox.ok("deal s --secret 1,2,3 -o parts");
        let all = format!("reconstruct --share {}", names(0..parties));
        let flip = |party: usize, place: usize| {
            change(&sandbox, &format!("parts/share-{party}"), |share| {
                share.packed[place] ^= 1
            })
        };
        for party in 0..parties {
            flip(party, 0);
            assert!(
                sandbox
                    .refusal(&all)
                    .contains(&format!("share {party} is wrong"))
            );
            flip(party, 0);
        }
        flip(1, 0);
        if parties == 7 {
            assert!(
                sandbox
                    .refusal(&format!("reconstruct --share {}", names(0..4)))
                    .contains("too few are spare")
            );
        }
        flip(2, 1);
        assert!(sandbox.refusal(&all).contains("more than one"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn dealing_holds_neither_the_shares_nor_a_descriptor_for_each() {
    let sandbox = Sandbox::new();
    let file: Vec<u8> = (0..1_000_003u32).map(|index| (index % 251) as u8).collect();
    sandbox.write("file", &file);
    sandbox.ok("share --parties 100 --quorum 2 -o s");
    let outcome =
        sandbox.shell("ulimit -v 90000; ulimit -n 32; lincirc deal s --file file -o parts");
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    sandbox.ok(&format!("reconstruct --share {} -o again", names(97..100)));
    assert!(fs::read(sandbox.path("again")).unwrap() == file);
}
