//! `compose`, `rewire`, and a bit order for each port.

use lincirc_compiler::{
    Request,
    wiring::{Composition, Rewiring},
};
use lincirc_formats::{Netlist, Port, Vector};
use serde_json::json;

use crate::support::*;

fn shape(ports: &[Port]) -> Vec<(&str, usize)> {
    ports
        .iter()
        .map(|port| (port.name.as_str(), port.width))
        .collect()
}

fn with_hash() -> Sandbox {
    let sandbox = Sandbox::with_cases();
    sandbox.ok("hash --inputs 16 --outputs 16 -t 3 -o h.lnc");
    sandbox.ok("keygen h.lnc -o h.key");
    sandbox
}

#[test]
fn a_chain_computes_one_part_after_the_other() {
    for size in FIELDS {
        let field = field(size);
        let mut random = random(1);
        let [first, second] = [(); 2].map(|()| random_netlist(&field, 60, &mut random));
        let mut composition = Composition::default();
        // The reader comes first, so the order of the gates is not that of the parts.
        composition.add("second", &second).unwrap();
        composition.add("first", &first).unwrap();
        composition.connect("second.a[0]", "first.z[1..]").unwrap();
        composition.keep("first.z").unwrap();
        let whole = composition.build().unwrap();

        let first_inputs = random_inputs(&first, &mut random);
        let mut second_inputs = random_inputs(&second, &mut random);
        let first_outputs = plain_evaluation(&first, &first_inputs);
        let rest: Vec<_> = second_inputs[0].iter().skip(1).collect();
        second_inputs[0] = Vector::new(
            &field,
            [first_outputs[1].get(1)].into_iter().chain(rest.clone()),
        )
        .unwrap();
        let value = |port: &Port| match port.name.as_str() {
            "second.a" => Vector::new(&field, rest.clone()).unwrap(),
            "second.b" => second_inputs[2].clone(),
            "first.a" => first_inputs[0].clone(),
            "first.b" => first_inputs[2].clone(),
            _ => Vector::zeros(&field, 0),
        };
        let inputs: Vec<Vector> = whole.inputs().iter().map(value).collect();
        assert_eq!(
            plain_evaluation(&whole, &inputs),
            [plain_evaluation(&second, &second_inputs), first_outputs].concat()
        );
        assert_eq!(whole.gates().len(), 120);
    }
}

#[test]
fn a_long_chain_needs_no_stack() {
    let step = parse("field 65537; input x 1; w0 = const 1; w1 = add x[0] w0; output y 1 w1");
    let mut composition = Composition::default();
    for part in 0..50_000 {
        composition.add(&format!("p{part}"), &step).unwrap();
    }
    for part in 1..50_000 {
        composition
            .connect(&format!("p{part}.y"), &format!("p{}.x", part - 1))
            .unwrap();
    }
    let number = |value: u64| vec![Vector::new(step.field(), [value]).unwrap()];
    assert_eq!(
        plain_evaluation(&composition.build().unwrap(), &number(7)),
        number(50_007)
    );
}

#[test]
fn parts_may_feed_each_other_if_no_wire_feeds_itself() {
    let double =
        parse("field 101; input x 2; w0 = scale 2 x[0]; w1 = scale 3 x[1]; output y 2 w0 w1");
    let mut composition = Composition::default();
    composition.add("a", &double).unwrap();
    composition.connect("a.y[0]", "a.x[1]").unwrap();
    let number = |value: u64| vec![Vector::new(double.field(), [value]).unwrap()];
    assert_eq!(
        plain_evaluation(&composition.build().unwrap(), &number(5)),
        number(30)
    );
}

#[test]
fn the_whole_lists_its_parts_claims_and_takes_their_keys() {
    let sandbox = with_hash();
    let output = |arguments: &str, port: &str| {
        sandbox.json(&format!("eval {arguments}"))["outputs"][port]
            .as_str()
            .unwrap()
            .to_string()
    };
    let once = output("h.lnc -i x=0x1234 key=@h.key", "y");
    let twice = output(&format!("h.lnc -i x={once} key=@h.key"), "y");
    sandbox.ok("hash --inputs 16 --outputs 16 -t 3 --seed 5 --method sparse -o other.lnc");
    sandbox.ok("keygen other.lnc -o other.key");

    for file in ["w.lnc", "w.lncb", "w.bristol"] {
        sandbox.ok(&format!(
            "compose a=h.lnc b=h.lnc --connect a.y=b.x a.key=b.key --keep a.y -o {file}"
        ));
        let report = sandbox.json(&format!("stats {file}"));
        assert!(report["claim"].is_null(), "{report}");
        assert_eq!(report["parts"][1]["name"], "b");
        assert_eq!(
            report["parts"][1]["statement"],
            sandbox.json("stats h.lnc")["statement"]
        );
        assert_eq!(
            sandbox.json(&format!("eval {file} -i a.x=0x1234 a.key=@h.key"))["outputs"],
            json!({"a.y": once, "b.y": twice})
        );
        assert!(
            sandbox
                .refusal(&format!("eval {file} -i a.x=1 a.key=@other.key"))
                .contains("key")
        );
    }
    sandbox.ok("keygen w.bristol -o w.key");
    sandbox.ok("eval h.lnc -i x=1 key=@w.key");
}

#[test]
fn a_parts_secret_stays_marked() {
    let sandbox = with_hash();
    sandbox.ok("bind h.lnc -i key=@h.key -o secret.lnc");
    sandbox.ok("compose a=h.lnc b=secret.lnc --connect a.y=b.x -o w.lnc");
    sandbox.ok("rewire w.lnc --rename b.y=y -o r.blif");
    assert_eq!(sandbox.json("stats r.blif")["holds_secret"], true);
}

#[test]
fn bad_wiring_is_refused_with_the_ports_names() {
    let sandbox = with_hash();
    sandbox.ok("luof --inputs 2 --outputs 2 --field 7 -o seven.lnc");
    let commands = [
        "compose a=h.lnc b=h.lnc --connect a.y=b.x b.y=a.x --keep a.y",
        "compose a=h.lnc b=h.lnc --connect a.y[0..3]=b.x",
        "compose a=h.lnc b=h.lnc --connect a.y[8..24]=b.x",
        "compose a=h.lnc b=h.lnc --connect a.y=b.y",
        "compose a=h.lnc b=h.lnc --connect a.y=b.z",
        "compose a=h.lnc b=h.lnc c=h.lnc --connect a.y=c.x b.y=c.x",
        "compose a=h.lnc a=h.lnc",
        "compose a=h.lnc b=seven.lnc",
        "rewire h.lnc --drop key",
        "rewire h.lnc --split x=a:3,b:3",
        "rewire h.lnc --join z=x,y",
        "rewire h.lnc --rename x=key",
        "rewire h.lnc --rename y=z --drop y",
        "eval h.lnc --bit-order z=msb -i x=1 key=@h.key",
    ];
    let transcript = commands.map(|command| format!("$ {command}\n{}", sandbox.refusal(command)));
    snapshot!("wiring-errors", transcript.concat());
}

#[test]
fn rewiring_moves_the_elements_where_it_says() {
    let wires: Vec<String> = (0..16).map(|bit| format!("x[{bit}]")).collect();
    let sandbox = Sandbox::new();
    sandbox.write(
        "copy.lnc",
        parse(&format!(
            "field 2; input x 16; output y 16 {}",
            wires.join(" ")
        ))
        .to_string(),
    );
    for (changes, inputs, outputs) in [
        ("--reverse-bytes y", "x=0x1234", json!({"y": "0x3412"})),
        ("--reverse-bits x", "x=0x1234", json!({"y": "0x2c48"})),
        (
            "--split y=a:4,b:12 --drop a",
            "x=0x1234",
            json!({"b": "0x123"}),
        ),
        (
            "--split x=a:4,b:12 --join x=b,a",
            "x=0x1234",
            json!({"y": "0x2341"}),
        ),
        (
            "--split x=a:8,b:8 --split y=c:8,d:8 --drop a --drop c --rename b=e",
            "e=0x12",
            json!({"d": "0x12"}),
        ),
    ] {
        sandbox.ok(&format!("rewire copy.lnc {changes} -o r.lnc"));
        assert_eq!(
            sandbox.json(&format!("eval r.lnc -i {inputs}"))["outputs"],
            outputs,
            "{changes}"
        );
    }
    sandbox.ok("rewire copy.lnc --split x=a:1,b:2,c:13 --order c,b -o r.lnc");
    assert_eq!(
        shape(sandbox.load("r.lnc").inputs()),
        [("c", 13), ("b", 2), ("a", 1)]
    );
}

#[test]
fn a_claim_survives_only_a_change_that_keeps_it_true() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 4 --outputs 4 -t 3 -o hash.lnc");
    sandbox.ok("code --length 24 --dimension 12 --security 4 --key seeded -o code.lnc");
    sandbox.ok("code --length 24 --dimension 12 -o keyed.lnc");
    sandbox.ok("hash --inputs 2 --outputs 2 -t 2 --field 7 -o seven.lnc");
    sandbox.ok("lower seven.lnc -o lowered.lnc");
    for (change, is_kept) in [
        ("hash.lnc --order key", true),
        (
            "hash.lnc --reverse-bits x --reverse-bits key --rename y=tag",
            true,
        ),
        ("hash.lnc --split y=a:1,b:3 --drop a", true),
        ("hash.lnc --rename x=t --rename key=x --rename t=key", false),
        ("hash.lnc --join x=x,key", false),
        ("keyed.lnc --order key", true),
        ("keyed.lnc --reverse-bits key", false),
        ("code.lnc --rename y=word", true),
        ("code.lnc --reverse-bits y", false),
        ("code.lnc --split y=a:20,b:4 --drop b", false),
        ("lowered.lnc --reverse-bits y", false),
    ] {
        let report = sandbox.json(&format!("rewire {change} -o r.lnc"));
        assert_eq!(!report["claim"].is_null(), is_kept, "{change}");
        if is_kept {
            assert_eq!(
                sandbox.json("verify r.lnc --effort 1")["holds"],
                true,
                "{change}"
            );
        }
    }
}

#[test]
fn a_key_file_follows_its_port_to_a_new_name() {
    let sandbox = with_hash();
    sandbox.ok("rewire h.lnc --rename key=secret -o r.lnc");
    assert_eq!(
        sandbox.ok("eval r.lnc -i x=5 secret=@h.key"),
        sandbox.ok("eval h.lnc -i x=5 key=@h.key")
    );
}

#[test]
fn any_piece_of_a_key_is_a_secret_once_it_is_bound() {
    let sandbox = with_hash();
    for (command, port) in [
        ("rewire h.lnc --rename key=k --reverse-bits k", "k"),
        ("rewire h.lnc --join both=x,key", "both"),
        (
            "compose a=h.lnc b=h.lnc --connect a.key[0..8]=b.key[0..8]",
            "b.key",
        ),
        ("compose a=h.lnc b=h.lnc --connect a.x=b.key[0..16]", "a.x"),
    ] {
        sandbox.ok(&format!("{command} -o w.lnc"));
        assert_eq!(
            sandbox.json(&format!("bind w.lnc -i {port}=5"))["holds_secret"],
            true,
            "{command}"
        );
    }
}

#[test]
fn a_lowered_key_is_drawn_reduced_or_not_at_all() {
    let sandbox = with_hash();
    sandbox.ok("luof --inputs 20 --outputs 21 --field 5 --method toeplitz -o five.lnc");
    sandbox.ok("lower five.lnc -o l.lnc");
    sandbox.ok("compose a=l.lnc -o c.lnc");
    sandbox.ok("rewire l.lnc --split key=low:3,high:117 -o split.lnc");
    for (command, port) in [
        ("rewire c.lnc --split a.key=a:3,b:117 --join key=b,a", "key"),
        ("rewire l.lnc --reverse-bits y", "key"),
        ("compose a=split.lnc", "a.high"),
        (
            "compose a=l.lnc b=l.lnc --connect a.key[0..3]=b.key[3..6]",
            "b.key",
        ),
    ] {
        sandbox.ok(&format!("{command} -o w.lnc"));
        let width = sandbox.json(&format!("keygen w.lnc --port {port} --force -o w.key"))["width"]
            .as_u64()
            .unwrap();
        let value = u128::from_str_radix(
            sandbox.read("w.key").rsplit("0x").next().unwrap().trim(),
            16,
        )
        .unwrap();
        assert!(
            (0..width).step_by(3).all(|bit| value >> bit & 7 < 5),
            "{command}"
        );
    }
    for (command, file, port) in [
        ("rewire l.lnc --reverse-bits key", "w.lnc", "key"),
        ("rewire c.lnc --split a.key=a:4,b:116", "w.lnc", "b"),
        (
            "compose a=h.lnc b=l.lnc --connect a.key[0..3]=b.key[0..3]",
            "w.lnc",
            "a.key",
        ),
        ("convert l.lnc", "w.blif", "key"),
    ] {
        sandbox.ok(&format!("{command} -o {file}"));
        assert!(
            sandbox
                .refusal(&format!("keygen {file} --port {port} -o new.key"))
                .contains("odd prime"),
            "{command}"
        );
    }
}

#[test]
fn no_change_keeps_everything() {
    let hash = build(Request::hash(8, 8, 4));
    let same: Netlist = Rewiring::new(&hash).build().unwrap();
    assert_eq!(same.to_string(), hash.to_string());
}

#[test]
fn each_port_has_its_own_bit_order() {
    let sandbox = Sandbox::with_cases();
    for (orders, expected) in [
        ("", "0x7"),
        ("--bit-order msb", "0x7"),
        ("--bit-order out0=msb", "0xe"),
        ("--bit-order out0=lsb --bit-order msb", "0xe"),
    ] {
        let report = sandbox.json(&format!("eval mixed-bit-order.txt {orders} -i in0=0x1"));
        assert_eq!(report["outputs"]["out0"], expected, "{orders}");
    }
    sandbox.write("rows.csv", "in0\n1\n");
    assert_eq!(
        sandbox.ok("eval mixed-bit-order.txt --bit-order out0=msb --batch rows.csv"),
        "out0\n0xe\n"
    );
}
