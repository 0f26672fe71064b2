//! Whatever a path leads to, no file is lost, and what is written is read again.
#![cfg(target_os = "linux")]

use std::{fs, os::unix::fs::symlink};

use lincirc_formats::{
    Access, Claim, Format, Key, Netlist, Port, PortType, ReadOptions, Transaction, Vector, Wire,
};

use crate::support::*;

fn with_luof() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 4 --outputs 4 -o l.lnc");
    sandbox
}

#[test]
fn no_path_that_a_command_writes_replaces_a_key() {
    let sandbox = with_luof();
    sandbox.ok("keygen l.lnc -o h.json");
    sandbox.write("rows.csv", "x,key\n1,2\n");
    symlink("h.json", sandbox.path("link")).unwrap();
    let key = sandbox.read("h.json");
    let commands = [
        "convert l.lnc --format bristol -o h",
        "convert l.lnc --format verilog -o h",
        "convert l.lnc --format lnc -o link",
        "bind l.lnc --input key=@h.json --format bristol -o h",
        "bind l.lnc --input key=@h.json --format lnc -o h.json",
        "code --length 8 --dimension 4 --format blif -o c --dual h",
        "eval l.lnc --batch rows.csv -o h.json",
        "sweep luof --lengths 4 --method dense --format csv -o h.json",
    ];
    for command in commands {
        assert!(
            sandbox.refusal(command).contains("key would be lost"),
            "{command}"
        );
    }
    let saved = sandbox
        .load("l.lnc")
        .save(&sandbox.path("h"), &Format::Bristol.into());
    assert!(saved.is_err() && sandbox.read("h.json") == key);
}

#[test]
fn a_sidecar_replaces_only_a_sidecar() {
    let sandbox = with_luof();
    for precious in [
        r#"{"name": "mine"}"#.to_string(),
        "notes".into(),
        sandbox.read("l.lnc"),
    ] {
        sandbox.write("h.json", &precious);
        assert!(
            sandbox
                .refusal("convert l.lnc --format bristol -o h")
                .contains("h.json")
        );
        assert_eq!(sandbox.read("h.json"), precious);
    }
    sandbox.ok("convert l.lnc -o l.bristol");
    sandbox.ok("convert l.lnc -o l.bristol");
    sandbox.write("l.bristol.json", "{\"format\": \"linc");
    sandbox.ok("convert l.lnc -o l.bristol");
    sandbox.ok("verify l.bristol");
}

#[test]
fn any_name_for_a_standard_stream_is_a_dash() {
    let sandbox = with_luof();
    symlink("/dev/stdout", sandbox.path("out")).unwrap();
    let expected = sandbox.ok("convert l.lnc --format bristol -o -");
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "out", "log"] {
        sandbox.write("log", "earlier\n");
        let before = sandbox.listing();
        let outcome = sandbox.shell(&format!(
            "lincirc convert l.lnc --format bristol -o {name} >> log"
        ));
        assert!(
            outcome.stderr.contains("gates"),
            "{name}: {}",
            outcome.stderr
        );
        assert_eq!(
            sandbox.read("log"),
            format!("earlier\n{expected}"),
            "{name}"
        );
        assert_eq!(sandbox.listing(), before);
    }
    for redirection in ["-o /dev/stderr 2>> log", "-o /dev/fd/3 3>> log"] {
        sandbox.write("log", "earlier\n");
        sandbox.shell(&format!(
            "lincirc convert l.lnc --format bristol {redirection}"
        ));
        assert_eq!(
            sandbox.read("log"),
            format!("earlier\n{expected}"),
            "{redirection}"
        );
    }
    let piped = sandbox.shell("lincirc convert l.lnc -o /dev/stdout | lincirc stats /dev/stdin");
    assert_eq!(piped.stdout, sandbox.ok("stats l.lnc"));
    assert_eq!(
        sandbox
            .shell("lincirc convert l.lnc -o /dev/stdin < log")
            .status,
        Some(2)
    );
    assert!(
        sandbox
            .refusal("ole --servers 5 --field 2^61-1 -o /dev/stdout")
            .contains("folder")
    );
    assert!(
        sandbox
            .refusal("code --length 8 --dimension 4 -o - --dual /dev/stdout")
            .contains("same file")
    );
}

#[test]
fn a_format_that_needs_its_sidecar_goes_to_no_stream() {
    let sandbox = with_luof();
    sandbox.shell("mkfifo pipe");
    for name in ["-", "pipe", "/dev/null", "/dev/stderr"] {
        let message = sandbox.refusal(&format!("convert l.lnc --format bristol-arith -o {name}"));
        assert!(
            message.contains("keeps its constants in a sidecar"),
            "{name}"
        );
    }
    assert!(
        sandbox
            .load("l.lnc")
            .save(&sandbox.path("pipe"), &Format::BristolArith.into())
            .is_err()
    );
}

#[test]
fn links_stay_and_the_sidecar_stands_beside_the_real_file() {
    let sandbox = with_luof();
    fs::create_dir(sandbox.path("store")).unwrap();
    symlink("store/real.bristol", sandbox.path("link.bristol")).unwrap();
    // First the link dangles, and then it leads to an older export.
    for t in [2, 3] {
        sandbox.ok(&format!(
            "hash --inputs 4 --outputs 4 -t {t} -o link.bristol"
        ));
        assert!(
            sandbox.path("link.bristol").is_symlink()
                && !sandbox.path("link.bristol.json").exists()
        );
        for name in ["link.bristol", "store/real.bristol"] {
            assert_eq!(sandbox.load(name).metadata().claim, Some(Claim::Hash { t }));
        }
    }
    // The first release left its sidecar beside the link, and a stale one beside the file.
    fs::rename(
        sandbox.path("store/real.bristol.json"),
        sandbox.path("link.bristol.json"),
    )
    .unwrap();
    sandbox.ok("convert l.lnc -o stale.bristol");
    fs::rename(
        sandbox.path("stale.bristol.json"),
        sandbox.path("store/real.bristol.json"),
    )
    .unwrap();
    assert_eq!(
        sandbox.load("link.bristol").metadata().claim,
        Some(Claim::Hash { t: 3 })
    );

    symlink("store/ole", sandbox.path("ole")).unwrap();
    sandbox.ok("ole --servers 5 --field 2^61-1 -o ole");
    assert!(sandbox.path("ole").is_symlink() && sandbox.path("store/ole/manifest.json").exists());
    symlink("loop.lnc", sandbox.path("loop.lnc")).unwrap();
    assert!(
        sandbox
            .refusal("convert l.lnc -o loop.lnc")
            .contains("loop")
    );
}

#[test]
fn a_commit_that_fails_on_its_last_file_puts_the_others_back() {
    type Obstruct = fn(&Sandbox);
    let obstacles: [(Access, Obstruct); 3] = [
        (Access::SecretNew, |sandbox| sandbox.write("last", "theirs")),
        (Access::Public, |sandbox| {
            sandbox.write("last", "lincirc key 1\n")
        }),
        (Access::Public, |sandbox| {
            fs::create_dir(sandbox.path("last")).unwrap()
        }),
    ];
    for (access, obstruct) in obstacles {
        let sandbox = Sandbox::new();
        sandbox.write("old", "old");
        let mut transaction = Transaction::new();
        for (name, access) in [
            ("old", Access::Public),
            ("fresh", Access::Public),
            ("last", access),
        ] {
            transaction
                .write(&sandbox.path(name), access, |sink| {
                    Ok(sink.write_all(b"new")?)
                })
                .unwrap();
        }
        obstruct(&sandbox);
        let theirs = fs::read(sandbox.path("last")).ok();
        assert!(
            transaction
                .commit()
                .unwrap_err()
                .place()
                .unwrap()
                .ends_with("last")
        );
        assert_eq!(sandbox.listing(), ["last", "old"]);
        assert_eq!(
            (
                sandbox.read("old").as_str(),
                fs::read(sandbox.path("last")).ok()
            ),
            ("old", theirs)
        );
    }
}

#[test]
fn a_binary_netlist_with_millions_of_ports_is_read_again() {
    let ports = (0..3_000_000)
        .map(|index| Port::new(format!("in{index}"), 1))
        .collect();
    let mut netlist = Netlist::new(field("2"), ports).unwrap();
    netlist
        .set_outputs(vec![Port::new("y", 1)], vec![Wire::new(2_999_999)])
        .unwrap();
    let mut bytes = Vec::new();
    netlist.write(&mut bytes, &Format::Binary.into()).unwrap();
    assert!(Netlist::read(&bytes[..], &ReadOptions::default()).unwrap() == netlist);
}

#[test]
fn any_family_survives_its_netlist_and_its_key_file() {
    for family in ["Mixed Case", "none", "a\nfield 7", "a # b"] {
        let mut netlist = parse("field 2; input key 4");
        netlist.metadata_mut().key_family = Some(family.into());
        assert_eq!(netlist.to_string().parse::<Netlist>().unwrap(), netlist);
        let value = Vector::from_bits(4, vec![9]);
        let mut file = Vec::new();
        Key::new(&netlist, value.clone()).write(&mut file).unwrap();
        assert_eq!(
            PortType::of(&netlist, &netlist.inputs()[0])
                .read(&file[..])
                .unwrap(),
            value
        );
    }
}
