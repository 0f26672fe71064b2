//! Whatever voids a guarantee is said: a key that is not uniform, parties with other functions, a plan that no longer fits.

use lincirc_compiler::{Graph, passes};
use lincirc_formats::{Port, PortType, Vector};
use lincirc_runtime::Entropy;

use crate::support::*;

const DOUBT: &str = "hardly a uniform key";

fn key_type(size: &str, width: usize) -> PortType {
    PortType::in_family(&field(size), &Port::new("key", width), None)
}

#[test]
fn a_key_is_doubted_just_if_it_looks_unlikely() {
    let mut random = random(1);
    for size in FIELDS {
        for width in [1, 2, 50, 300] {
            let keys = random.uniform(&field(size), 300 * width);
            assert_eq!(key_type(size, width).doubt(&keys), None, "{size}");
        }
    }
    let bits = key_type("2", 300);
    for (zeros, is_doubted) in [(40, false), (41, true)] {
        let mut key = random.uniform(&field("2"), 300 - zeros);
        key.set(299 - zeros, 1.into());
        key.append(&Vector::zeros(&field("2"), zeros));
        assert_eq!(bits.doubt(&key).is_some(), is_doubted);
    }
    let unlikely = [
        ("2", 128, format!("0x{}", "deadbeef".repeat(4))),
        ("2", 128, format!("0x{}", "f".repeat(32))),
        ("2", 128, "0x80000100002000000400100000800001".into()),
        ("goldilocks", 3, "1,20,300".into()),
        ("2^128", 1, "0x123456789abcdef".into()),
    ];
    for (size, width, text) in unlikely {
        let kind = key_type(size, width);
        assert!(kind.doubt(&kind.parse(&text).unwrap()).is_some(), "{text}");
    }
}

#[test]
fn that_is_said_wherever_a_key_enters() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 64 --outputs 64 -t 2 --edition 1 --method poly";
    sandbox.ok(&format!("{request} -o h.lnc"));
    sandbox.ok("compose p=h.lnc -o whole.lnc");
    sandbox.ok("mpc h.lnc --servers 3 -o mpc");
    sandbox.ok("keygen h.lnc -o good");
    sandbox.write("short", "0x31337");
    let mut bytes = vec![0; 32];
    bytes[..3].copy_from_slice(b"key");
    sandbox.write("raw", &bytes[..16]);
    sandbox.write("records", &bytes);
    sandbox.write("rows.csv", "x,key\n1,0x31337\n");
    sandbox.ok("bind h.lnc -i key=@good -o keyed.lnc");
    let commands = [
        "eval h.lnc -i x=0 key=0x31337",
        "eval h.lnc -i x=0 --input-bytes key=raw",
        "eval h.lnc -i x=0 --input-bytes key=records --output-bytes y=out",
        "eval h.lnc --batch rows.csv",
        "eval whole.lnc -i p.x=0 p.key=@short",
        "bind h.lnc -i key=@short",
        "build h.lnc --key @short",
        "certify keyed.lnc --key @short",
        "values h.lnc --for mp-spdz -i key=@short -o out",
        "run mpc -i x=0 key=@short",
        "play mpc --party client-key --state state --mail mail -i key=@short",
        &format!("{request} --key @short"),
    ];
    for command in commands {
        let stderr = sandbox.run(command).stderr;
        assert!(
            stderr.contains(DOUBT) && !stderr.contains("31337"),
            "{command}: {stderr}"
        );
    }
    assert_eq!(sandbox.run("eval h.lnc -i x=0 key=@good").stderr, "");
}

#[test]
fn a_lowered_key_is_judged_by_its_elements() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 40 --outputs 40 --field 3 --method dense -o f.lnc");
    sandbox.ok("lower f.lnc -o bits.lnc");
    let netlist = sandbox.load("bits.lnc");
    let port = &netlist.inputs()[1];
    let key = random(1).value_for(&netlist, port);
    assert_eq!(PortType::of(&netlist, port).doubt(&key), None);
    assert!(key_type("2", port.width).doubt(&key).is_some());
}

#[test]
fn clients_with_different_functions_get_no_result() {
    let sandbox = Sandbox::with_cases();
    for name in ["a", "b"] {
        sandbox.ok(&format!("mpc ab-plus-{name}.lnc --servers 5 -o {name}"));
    }
    let play = |name: &str| {
        sandbox.run(&format!(
            "play {name} --party client-{name} --state state --mail mail -i {name}=3"
        ))
    };
    assert_eq!(play("a").status, Some(0));
    for name in ["b", "a"] {
        let outcome = play(name);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("the functions differ"),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn a_netlist_keeps_its_plan_only_while_that_vouches_for_it() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 6 --outputs 6 -o luof.lnc");
    sandbox.ok("luof --inputs 6 --outputs 6 --key seeded -o seeded.lnc");
    sandbox.ok("luof --inputs 3 --outputs 3 --field 4 -o wide.lnc");
    sandbox.ok("lower wide.lnc -o lowered.lnc");
    sandbox.ok("code --length 12 --dimension 4 -o code.lnc");
    let derived = [
        ("bind luof.lnc -i x=5", false),
        ("transpose luof.lnc --port key", false),
        ("transpose code.lnc", false),
        ("transpose lowered.lnc", false),
        ("transpose luof.lnc", true),
        ("transpose seeded.lnc", true),
    ];
    for (command, is_kept) in derived {
        sandbox.ok(&format!("{command} -o derived.lnc"));
        if is_kept {
            sandbox.ok("certify derived.lnc");
            assert!(
                sandbox
                    .run("build derived.lnc")
                    .stderr
                    .contains("another function")
            );
        } else {
            for command in ["certify derived.lnc", "build derived.lnc"] {
                assert!(sandbox.refusal(command).contains("carries no plan"));
            }
        }
    }
    assert_eq!(sandbox.run("build luof.lnc").stderr, "");

    // As the first two releases stored it.
    let luof = sandbox.load("luof.lnc");
    let x = Vector::unit(luof.field(), 6, 0);
    let mut bound = passes::bind(&Graph::from_netlist(&luof).unwrap(), "x", &x)
        .unwrap()
        .to_netlist()
        .unwrap();
    bound
        .metadata_mut()
        .origin
        .clone_from(&luof.metadata().origin);
    sandbox.write("stale.lnc", bound.to_string());
    assert!(
        sandbox
            .refusal("certify stale.lnc")
            .contains("claims nothing")
    );
    assert!(
        sandbox
            .run("build stale.lnc")
            .stderr
            .contains("another function")
    );
}
