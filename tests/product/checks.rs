//! `verify` and `equiv` pass what is true, and catch what is false with a witness that holds up.

use lincirc_formats::{Element, Gate, Netlist, PortType, Vector, Wire};
use lincirc_runtime::{Entropy, evaluate};
use serde_json::Value;

use crate::support::*;

/// The finding that refutes, of a command that must end with status 1.
fn refutation(sandbox: &Sandbox, arguments: &str) -> Value {
    let outcome = sandbox.run(&format!("{arguments} --json"));
    assert_eq!(
        outcome.status,
        Some(1),
        "lincirc {arguments}\n{}{}",
        outcome.stdout,
        outcome.stderr
    );
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .find(|check| check["holds"] == false)
        .unwrap()
        .clone()
}

fn finding(report: &Value, check: &str) -> Value {
    report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .find(|finding| finding["check"] == check)
        .unwrap()
        .clone()
}

fn value(netlist: &Netlist, width: usize, json: &Value) -> Vector {
    PortType::new(netlist.field(), width)
        .parse(&json.to_string())
        .unwrap()
}

#[test]
fn true_claims_pass_and_say_how_much_was_seen() {
    let sandbox = Sandbox::new();
    let cases = [
        ("hash --inputs 4 --outputs 3 -t 4", true),
        (
            "luof --inputs 4 --outputs 3 -t 2 --field 3 --method sparse",
            true,
        ),
        ("base-code --dimension 10 --distance 0.9", true),
        ("hash --inputs 200 --outputs 100 -t 6", false),
        (
            "luof --inputs 100 --outputs 100 -t 2 --method blocks",
            false,
        ),
        ("hash --inputs 40 --outputs 40 -t 3 --field bn254", false),
        (
            "luof --inputs 30 --outputs 30 --field 3^3 --method sparse",
            false,
        ),
        ("base-code --dimension 200 --distance 0.7 --field 5", false),
        ("code --length 300 --dimension 100 -t 2 --field 2^8", false),
    ];
    for (command, is_exhaustive) in cases {
        sandbox.ok(&format!("{command} -o f.lncb"));
        assert_eq!(
            sandbox.json("verify f.lncb --effort 1")["exhaustive"],
            is_exhaustive,
            "{command}"
        );
    }
}

#[test]
fn a_3_wise_hash_labelled_4_wise_is_caught() {
    let sandbox = Sandbox::new();
    for (k, coverage) in [(4, "exhaustive"), (300, "sampled")] {
        sandbox.ok(&format!("hash --inputs {k} --outputs {k} -t 3 -o hash.lnc"));
        sandbox.write(
            "hash.lnc",
            sandbox.read("hash.lnc").replace("\"t\":3", "\"t\":4"),
        );
        let found = refutation(&sandbox, "verify hash.lnc");
        let netlist = sandbox.load("hash.lnc");
        assert_eq!(found["coverage"], coverage);
        let f = netlist.field();
        let witness = |name: String| value(&netlist, k, &found["witness"][name]);
        let sums = (0..20).map(|seed| {
            let key = random(seed).uniform(f, netlist.inputs()[1].width);
            let term = |i: usize| {
                evaluate(&netlist, &[witness(format!("x{i}")), key.clone()]).unwrap()[0]
                    .dot(f, &witness(format!("w{i}")))
            };
            (1..=4)
                .map(term)
                .fold(Element::ZERO, |sum, term| f.add(sum, term))
        });
        assert!(sums.into_iter().all(Element::is_zero) && witness("w1".into()).weight() > 0);
    }
}

#[test]
fn other_false_claims_of_uniformity_are_caught() {
    let sandbox = Sandbox::new();
    let cases = [
        (
            "hash --inputs 50 --outputs 50 -t 2 --field 65537",
            "-t 3",
            "uniformity",
        ),
        ("hash --inputs 100 --outputs 20 -t 7", "-t 8", "uniformity"),
        (
            "luof --inputs 600 --outputs 600 --field 65537 --method toeplitz",
            "-t 2",
            "uniformity",
        ),
        (
            "luof --inputs 20 --outputs 20",
            "--claim hash",
            "uniformity",
        ),
        (
            "hash --inputs 20 --outputs 20 -t 2",
            "--claim luof",
            "linearity",
        ),
    ];
    for (command, claim, check) in cases {
        sandbox.ok(&format!("{command} -o f.lncb"));
        assert_eq!(
            refutation(&sandbox, &format!("verify f.lncb {claim} --effort 1"))["check"],
            check,
            "{command}"
        );
    }
}

#[test]
fn the_true_distance_and_list_size_equal_enumeration() {
    let sandbox = Sandbox::new();
    for (size, n, k) in [("2", 14, 6), ("3", 8, 3), ("5", 6, 3)] {
        sandbox.ok(&format!("code --length {n} --dimension {k} -t 3 --field {size} --security 1 --key seeded -o code.lnc --dual dual.lnc"));
        let mut netlist = sandbox.load("code.lnc");
        // A radius past the proved one, with lists that are allowed to be long.
        let Some(lincirc_formats::Claim::Code(claim)) = &mut netlist.metadata_mut().claim else {
            panic!()
        };
        claim.list_radius = 2;
        claim.t = 9;
        claim.distance = 0;
        claim.dual_distance = 0;
        sandbox.write("code.lnc", netlist.to_string());
        let report = sandbox.json("verify code.lnc --dual dual.lnc");
        let f = field(size);
        let words = |netlist: &Netlist| {
            all_vectors(&f, netlist.input_width())
                .into_iter()
                .map(|x| evaluate(netlist, &[x]).unwrap().remove(0))
                .collect::<Vec<_>>()
        };
        let code = words(&netlist);
        let dual = words(&sandbox.load("dual.lnc"));
        for (check, words) in [("distance", &code), ("dual distance", &dual)] {
            assert_eq!(
                finding(&report, check)["value"],
                words[1..].iter().map(Vector::weight).min().unwrap(),
                "{size}"
            );
        }
        let near = |centre: Vector| {
            code.iter()
                .filter(|word| {
                    word.iter()
                        .zip(centre.iter())
                        .filter(|(a, b)| a != b)
                        .count()
                        <= 2
                })
                .count()
        };
        assert_eq!(
            finding(&report, "list size")["value"],
            all_vectors(&f, n).into_iter().map(near).max().unwrap()
        );
        assert_eq!(report["exhaustive"], true);
    }
    sandbox.ok("code --length 10 --dimension 4 --field bn254 --key seeded -o mds.lnc");
    let distance = finding(&sandbox.json("verify mds.lnc"), "distance");
    assert_eq!(
        (&distance["value"], &distance["coverage"]),
        (&7.into(), &"exhaustive".into())
    );
}

/// The same encoder, but its parities ignore the sum of the first two message symbols.
fn with_a_light_word(code: &Netlist) -> Netlist {
    let mut weak = Netlist::new(code.field().clone(), code.inputs().to_vec()).unwrap();
    let sum = weak.push(Gate::Add(Wire::new(0), Wire::new(1))).unwrap();
    let zero = weak.push(Gate::Const(Element::ZERO)).unwrap();
    let shifted = |wire: Wire| {
        if wire.index() < code.input_width() {
            wire
        } else {
            Wire::new(wire.index() + 2)
        }
    };
    code.gates().for_each(|(_, gate)| {
        _ = weak
            .push(gate.map(|wire| {
                [sum, zero]
                    .get(wire.index())
                    .copied()
                    .unwrap_or(shifted(wire))
            }))
            .unwrap()
    });
    weak.set_outputs(
        code.outputs().to_vec(),
        code.output_wires()
            .iter()
            .map(|&wire| shifted(wire))
            .collect(),
    )
    .unwrap();
    *weak.metadata_mut() = code.metadata().clone();
    weak
}

#[test]
fn a_weakened_code_is_caught() {
    let sandbox = Sandbox::new();
    sandbox.ok("code --length 600 --dimension 300 -o universal.lnc");
    sandbox.ok("code --length 600 --dimension 300 --key seeded -o code.lnc");
    sandbox.write(
        "weak.lnc",
        with_a_light_word(&sandbox.load("code.lnc")).to_string(),
    );
    let found = refutation(&sandbox, "verify weak.lnc --effort 1");
    assert_eq!(
        (&found["check"], &found["witness"]["word"]),
        (&"distance".into(), &format!("0x{:0150x}", 3).into())
    );
    sandbox.ok("bind universal.lnc --input key=0 -o zero.lnc");
    assert_eq!(
        refutation(
            &sandbox,
            "verify zero.lnc --claim code --distance 2 --effort 1"
        )["value"],
        1
    );
    assert_eq!(
        refutation(&sandbox, "verify universal.lnc --key 0 --effort 1")["check"],
        "distance"
    );
    sandbox.write(
        "swapped.lnc",
        sandbox
            .read("code.lnc")
            .replace("  x[0] x[1]", "  x[1] x[0]"),
    );
    assert_eq!(
        refutation(&sandbox, "verify swapped.lnc --effort 1")["check"],
        "systematic form"
    );
}

#[test]
fn a_pair_from_two_seeds_is_caught() {
    let sandbox = Sandbox::new();
    for key in ["input", "seeded"] {
        for seed in [1, 2] {
            sandbox.ok(&format!("code --length 700 --dimension 350 --seed {seed} --key {key} -o code{seed}.bristol --dual dual{seed}.bristol"));
        }
        sandbox.ok("verify code1.bristol --dual dual1.bristol --effort 1");
        sandbox.ok("verify dual2.bristol --dual code2.bristol --effort 1");
        assert_eq!(
            refutation(
                &sandbox,
                "verify code1.bristol --dual dual2.bristol --effort 1"
            )["check"],
            "duality"
        );
    }
}

#[test]
fn equiv_is_exact_where_it_can_be_and_prints_a_true_witness() {
    let sandbox = Sandbox::new();
    let cases = [
        ("luof --inputs 300 --outputs 300 --key seeded", true),
        ("luof --inputs 20 --outputs 20 --field 65537", true),
        ("hash --inputs 3 --outputs 3 -t 4", true),
        ("hash --inputs 30 --outputs 30 -t 4", true),
        ("hash --inputs 8 --outputs 8 -t 4 --field 65537", false),
    ];
    for (command, is_exact) in cases {
        sandbox.ok(&format!("{command} -o f.lnc"));
        sandbox.ok("convert f.lnc -o g.arith");
        let text = sandbox.read("f.lnc");
        // Dead or not, one more gate keeps the two from being the same list.
        sandbox.write(
            "same.lnc",
            text.replace("\noutput", "\nw99999999 = neg x[0]\noutput"),
        );
        assert_eq!(
            sandbox.json("equiv same.lnc g.arith")["exhaustive"],
            is_exact,
            "{command}"
        );
        let last = text.rfind(" = add ").unwrap();
        let rest = &text[last..][text[last..].find('\n').unwrap()..];
        sandbox.write(
            "broken.lnc",
            format!("{} = add x[0] x[1]{rest}", &text[..last]),
        );
        let found = refutation(&sandbox, "equiv f.lnc broken.lnc");
        let netlist = sandbox.load("f.lnc");
        let inputs: Vec<Vector> = netlist
            .inputs()
            .iter()
            .map(|port| value(&netlist, port.width, &found["witness"][&port.name]))
            .collect();
        assert_ne!(
            plain_evaluation(&netlist, &inputs),
            plain_evaluation(&sandbox.load("broken.lnc"), &inputs)
        );
    }
    sandbox.write(
        "ab.lnc",
        parse("field 7; input a 1; input b 1; w0 = sub a[0] b[0]; output y 1 w0; output z 1 a[0]")
            .to_string(),
    );
    sandbox.write(
        "ba.lnc",
        parse("field 7; input b 1; input a 1; w0 = sub a[0] b[0]; output z 1 a[0]; output y 1 w0")
            .to_string(),
    );
    sandbox.ok("equiv ab.lnc ba.lnc");
    sandbox.write(
        "12.lnc",
        parse("field 2; input a 1; input b 2; output y 1 b[0]").to_string(),
    );
    sandbox.write(
        "21.lnc",
        parse("field 2; input a 2; input b 1; output y 1 a[1]").to_string(),
    );
    assert!(sandbox.refusal("equiv 12.lnc 21.lnc").contains("port `a`"));
}
