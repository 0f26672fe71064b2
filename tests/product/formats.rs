//! Round trips, strictness, and the stored samples of each format version.

use lincirc_compiler::Request;
use lincirc_formats::{Format, Netlist, Port, ReadOptions, WriteOptions};

use proptest::prelude::*;

use crate::{circuits::circuits, support::*};

fn written(netlist: &Netlist, options: &WriteOptions) -> String {
    let mut bytes = Vec::new();
    netlist.write(&mut bytes, options).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn assert_round_trips(netlist: &Netlist) {
    let sandbox = Sandbox::new();
    let mut formats = vec![Format::Text, Format::Binary, Format::BristolArith];
    if netlist.field().is_boolean() {
        formats.extend([Format::Bristol, Format::BristolOld]);
    }
    for format in formats {
        netlist
            .save(&sandbox.path(&format.to_string()), &format.into())
            .unwrap();
        let again = sandbox.load(&format.to_string());
        assert_eq!(
            (again.inputs(), again.outputs(), again.metadata()),
            (netlist.inputs(), netlist.outputs(), netlist.metadata())
        );
        assert_same_function(netlist, &again);
        assert!(again == *netlist || !matches!(format, Format::Text | Format::Binary));
    }
}

#[test]
fn claims_and_long_netlists_round_trip() {
    for size in FIELDS {
        assert_round_trips(&build(Request::code(9, 4, 2).field(&field(size))));
    }
    // More gates than one frame of the binary format holds.
    assert_round_trips(&random_netlist(&field("2"), 70_000, &mut random(1)));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_readable_format_round_trips(netlist in prop_oneof![circuits(&["2"], 60), circuits(&FIELDS, 60)]) {
        assert_round_trips(&netlist);
    }

    #[test]
    fn bristol_files_are_strict(netlist in circuits(&["2"], 60), motion: bool, swanky: bool) {
        let mut options = WriteOptions::from(Format::Bristol);
        options.motion = motion;
        options.swanky = swanky;
        let text = written(&netlist, &options);
        prop_assert_eq!(strictness_fault(&text), None, "{}", text);
        let lines: Vec<&str> = text.lines().collect();
        prop_assert!(!motion || lines[2].starts_with("1 "));
        prop_assert!(!swanky || lines[4].starts_with("2 1 0 "));
    }
}

/// The rules under which every consumer reads a file alike.
fn strictness_fault(text: &str) -> Option<&'static str> {
    let Some(ended) = text.strip_suffix('\n') else {
        return Some("ending");
    };
    let lines: Vec<&str> = ended.split('\n').collect();
    let numbers = |line: &str| {
        line.split(' ')
            .map_while(|word| word.parse().ok())
            .collect::<Vec<usize>>()
    };
    let [gates, wires] = numbers(lines[0]).try_into().unwrap();
    let inputs = numbers(lines[1])[1..].iter().sum::<usize>();
    let mut is_driven: Vec<bool> = (0..wires).map(|wire| wire < inputs).collect();
    if !lines[3].is_empty()
        || lines.len() != 4 + gates
        || wires != inputs + gates
        || numbers(lines[2])[1..].iter().sum::<usize>() > gates
    {
        return Some("header");
    }
    for line in &lines[4..] {
        let (operands, out) = match (&numbers(line)[..], line.rsplit(' ').next().unwrap()) {
            (&[2, 1, a, b, out], "XOR" | "AND") => ([a, b], out),
            (&[1, 1, a, out], "INV") => ([a, a], out),
            _ => return Some("gate"),
        };
        if operands.iter().any(|&wire| !is_driven[wire])
            || std::mem::replace(&mut is_driven[out], true)
        {
            return Some("order");
        }
    }
    None
}

#[test]
fn the_check_of_strictness_finds_each_fault() {
    assert_eq!(
        strictness_fault("1 3\n1 2\n1 1\n\n1 1 0 2 EQW\n"),
        Some("gate")
    );
    assert_eq!(
        strictness_fault("1 3\n1 2\n1 1\n\n2 1 0 2 2 XOR\n"),
        Some("order")
    );
    assert_eq!(
        strictness_fault("1 3\n1 2\n1 1\n\n2 1 0 1 2 XOR"),
        Some("ending")
    );
    assert_eq!(strictness_fault("0 2\n1 2\n1 1\n\n"), Some("header"));
}

#[test]
fn lenient_bristol_is_read() {
    let text = "// a comment\n7  90\n3 2 0 2\n\n1 3\n1 1 1 10 EQ\n4 2 0 1 2 3 20 21 MAND # two\n\n2 1 20 21 20 or\n\
                1\t1 20 87 NOT\n1 1 0 88 EQW\n2 1 10 3 3 XOR\n1 1 3 89 EQW";
    let expected = parse(
        "field 2; input in0 2; input in1 0; input in2 2; w0 = const 1; w1 = mul in0[0] in2[0]; w2 = mul in0[1] in2[1]
         w3 = add w1 w0; w4 = add w2 w0; w5 = mul w3 w4; w6 = add in2[1] w0; output out0 3 w5 in0[0] w6",
    );
    assert_same_function(&expected, &text.parse().unwrap());
    let sparse: Netlist = "1 4000000000\n1 1 1\n2 1 0 1 3999999999 AND\n"
        .parse()
        .unwrap();
    assert_same_function(
        &parse("field 2; input in0 1; input in1 1; w0 = mul in0[0] in1[0]; output out0 1 w0"),
        &sparse,
    );
}

#[test]
fn arithmetic_bristol_from_another_tool_is_read_with_a_field() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.txt",
        "2 5\n2 1 1\n1 1\n\n2 1 0 1 3 AMul\n2 1 3 2 4 ASub\n",
    );
    let maps = r#"{"input_name_to_wire_index": {"b": 1, "a": 0}, "constants": {"five": {"value": "5", "wire_index": 2}},
                   "output_name_to_wire_index": {"y": 4}}"#;
    sandbox.write("c.txt.json", maps);
    assert_eq!(
        sandbox.ok("eval c.txt --field 101 --input a=20 b=6"),
        "y  14\n"
    );
    assert!(sandbox.refusal("stats c.txt").contains("--field"));
}

#[test]
fn each_writer_has_a_snapshot() {
    let body = "input x 2; input key 1; w0 = mul x[0] key[0]; w1 = const 1; w2 = sub w0 x[1]; w3 = add w2 w1; output y 2 w3 x[0]";
    let boolean = parse(&format!("field 2; {body}"));
    let prime = parse(&format!(
        "field 101; {}",
        body.replace("add w2 w1", "scale 5 w2")
    ));
    for format in [
        Format::Text,
        Format::Bristol,
        Format::BristolOld,
        Format::Mlir,
        Format::Blif,
        Format::Verilog,
        Format::Dot,
    ] {
        snapshot!(
            format!("format-{format}"),
            written(&boolean, &format.into())
        );
    }
    snapshot!("format-sieve", written(&prime, &Format::Sieve.into()));
    let sandbox = Sandbox::new();
    prime
        .save(&sandbox.path("c"), &Format::BristolArith.into())
        .unwrap();
    let sidecar: serde_json::Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
    snapshot!(
        "format-bristol-arith",
        format!("{}{sidecar}", sandbox.read("c"))
    );
}

#[test]
fn a_port_name_stays_a_name_whatever_it_holds() {
    let names = [
        "wire",
        "w0",
        "a b",
        "a_b",
        "1",
        "x\"]; // #\n.end",
        "%0: i1",
        "é=\\",
        "W1",
        "end",
    ];
    let mut netlist =
        Netlist::new(field("2"), names.map(|name| Port::new(name, 1)).into()).unwrap();
    netlist
        .set_outputs(
            netlist.inputs().to_vec(),
            (0..names.len()).map(lincirc_formats::Wire::new).collect(),
        )
        .unwrap();
    let sandbox = Sandbox::new();
    for format in [
        Format::Text,
        Format::Binary,
        Format::Bristol,
        Format::BristolArith,
    ] {
        netlist
            .save(&sandbox.path(&format.to_string()), &format.into())
            .unwrap();
        assert_eq!(
            sandbox.load(&format.to_string()).outputs(),
            netlist.outputs()
        );
    }
    snapshot!(
        "awkward-names",
        written(&netlist, &Format::Verilog.into())
            .lines()
            .next()
            .unwrap()
    );
    for format in [Format::Mlir, Format::Blif, Format::Sieve, Format::Dot] {
        let text = written(&netlist, &format.into());
        assert!(
            text.lines().filter(|line| line.starts_with(".end")).count() <= 1
                && !text.contains("x\"]"),
            "{text}"
        );
    }
}

#[test]
fn the_samples_of_version_1_still_open_whole() {
    let sandbox = Sandbox::new();
    let at = |arguments: &str| {
        let output = sandbox
            .command(arguments)
            .current_dir(repository().join("formats/tests/samples/v1"))
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    for file in ["hash.lnc", "hash.lncb", "hash.arith"] {
        assert_eq!(
            at(&format!("eval {file} --input x=1,5,8 key=@hash.key")),
            "y  2,1\n"
        );
        let netlist = Netlist::load(
            &repository().join("formats/tests/samples/v1").join(file),
            &ReadOptions::default(),
        )
        .unwrap();
        assert_eq!(
            netlist.metadata().claim,
            Some(lincirc_formats::Claim::Hash { t: 2 })
        );
    }
    assert_eq!(
        at("eval code.bristol --input x=3 key=@code.key"),
        "y  0x1f\n"
    );
    assert_eq!(at("run ole --input x=6 y=7 z=8"), "out  50\n");
}
