//! Values as raw bytes, padding, and reading back what `eval` prints.

use std::{collections::HashSet, fs};

use lincirc_compiler::{BuildOptions, Graph, KeySource, Request};
use lincirc_formats::{PortType, Vector};
use lincirc_runtime::{Entropy, evaluate};

use crate::support::*;

/// A netlist whose output `y` is its input `x`.
fn identity(sandbox: &Sandbox, size: &str, width: usize) {
    let wires: Vec<String> = (0..width).map(|index| format!("x[{index}]")).collect();
    let text = format!(
        "lincirc netlist 1\nfield {}\ninput x {width}\noutput y {width} {}\nend\n",
        field(size),
        wires.join(" ")
    );
    sandbox.write("id.lnc", text);
}

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

#[test]
fn bytes_are_little_endian_words_in_every_kind_of_field() {
    let wide = |len: usize| [vec![2, 1], vec![0; len - 2]].concat();
    let cases: [(&str, usize, Vec<u8>, &str); 10] = [
        ("2", 16, vec![0x34, 0x12], "0x1234"),
        ("2", 12, vec![0x34, 0x02], "0x234"),
        ("2^8", 2, vec![7, 255], "7,255"),
        ("2^16", 1, vec![1, 2], "513"),
        ("251", 2, vec![250, 3], "250,3"),
        ("babybear", 1, wide(4), "258"),
        ("goldilocks", 1, wide(8), "258"),
        ("2^128", 1, wide(16), "258"),
        ("bn254", 1, wide(32), "258"),
        ("3^2", 2, vec![1, 2, 0, 1], "7,3"),
    ];
    for (size, width, raw, text) in cases {
        let sandbox = Sandbox::new();
        identity(&sandbox, size, width);
        sandbox.write("in", &raw);
        assert_eq!(
            sandbox.ok("eval id.lnc --input-bytes x=in"),
            format!("y  {text}\n")
        );
        sandbox.ok(&format!(
            "eval id.lnc --input x={text} --output-bytes y=out"
        ));
        assert_eq!(bytes(&sandbox, "out"), raw, "{size}");
    }
}

#[test]
fn a_stream_gives_what_each_record_gives_alone() {
    for (size, width) in [
        ("2", 13),
        ("2", 64),
        ("2^8", 3),
        ("goldilocks", 3),
        ("7^3", 2),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "hash --inputs {width} --outputs 5 -t 2 --field {size} -o h.lnc"
        ));
        let netlist = sandbox.load("h.lnc");
        let [x, key] = [0, 1].map(|port| PortType::of(&netlist, &netlist.inputs()[port]));
        let y = PortType::of(&netlist, &netlist.outputs()[0]);
        let mut random = random(1);
        let rows: Vec<Vec<Vector>> = (0..700)
            .map(|_| random_inputs(&netlist, &mut random))
            .collect();
        let column = |kind: &PortType, port: usize| -> Vec<u8> {
            rows.iter()
                .flat_map(|row| kind.to_bytes(&row[port]))
                .collect()
        };
        sandbox.write("xs", column(&x, 0));
        sandbox.write("keys", column(&key, 1));
        sandbox.write("key", key.to_bytes(&rows[0][1]));
        for (file, is_shared) in [("keys", false), ("key", true)] {
            let report = sandbox.json(&format!(
                "eval h.lnc --input-bytes x=xs --input-bytes key={file} --output-bytes y=ys"
            ));
            let alone = |row: &Vec<Vector>| {
                let key = if is_shared { &rows[0][1] } else { &row[1] };
                y.to_bytes(&plain_evaluation(&netlist, &[row[0].clone(), key.clone()])[0])
            };
            assert_eq!(report["records"], 700);
            assert_eq!(
                bytes(&sandbox, "ys"),
                rows.iter().flat_map(alone).collect::<Vec<_>>()
            );
        }
    }
}

#[test]
#[cfg(unix)]
fn a_long_stream_passes_through_pipes() {
    let sandbox = Sandbox::new();
    identity(&sandbox, "2^8", 1024);
    // More than one round, with a single record left for the last.
    let data: Vec<u8> = (0..2049 * 1024u32)
        .map(|index| (index % 251) as u8)
        .collect();
    sandbox.write("in", &data);
    let outcome =
        sandbox.shell("cat in | lincirc eval id.lnc --input-bytes x=- --output-bytes y=- > out");
    assert_eq!(outcome.stderr, "records  2,049\n");
    assert!(bytes(&sandbox, "out") == data);
}

#[test]
fn bad_bytes_are_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("two.lnc", "lincirc netlist 1\nfield 251\ninput a 2\ninput key 2\noutput y 1 a[0]\noutput z 1 key[0]\nend\n");
    identity(&sandbox, "2", 12);
    sandbox.ok("keygen two.lnc -o k.key");
    (0..=6).for_each(|size| sandbox.write(&format!("b{size}"), vec![1; size]));
    sandbox.write("high", [1, 1, 1, 251]);
    sandbox.write("spare", [0, 0x10]);
    let refusals = [
        (
            "two.lnc --input-bytes a=b0 -i key=1,1 --output-bytes y=out",
            "has 0 bytes, and the port takes 2",
        ),
        ("two.lnc --input-bytes a=b1 -i key=1,1", "(--pad)"),
        (
            "two.lnc --input-bytes a=b4 -i key=1,1",
            "more than the 2 bytes",
        ),
        (
            "two.lnc --input-bytes a=b5 -i key=1,1 --output-bytes y=out",
            "5 bytes are no whole number of records",
        ),
        (
            "two.lnc --input-bytes a=b4 --input-bytes key=b6 --output-bytes y=out",
            "different numbers of records",
        ),
        (
            "two.lnc --input-bytes a=high -i key=1,1 --output-bytes y=out",
            "record 1: the value is outside F_251",
        ),
        ("two.lnc --input-bytes a=b2 -i a=1,1 key=1,1", "given twice"),
        (
            "two.lnc --input-bytes a=b2 --pad -i key=1,1",
            "longer than the 1 bytes",
        ),
        (
            "two.lnc --input-bytes key=b1 --pad -i a=1,1",
            "has 1 bytes, and the port takes 2",
        ),
        (
            "two.lnc --input-bytes key=k.key -i a=1,1 --output-bytes y=out",
            "this is a key file",
        ),
        (
            "two.lnc -i a=1,1 key=1,1 --output-bytes y=out --output-bytes z=out",
            "this one file",
        ),
        (
            "two.lnc -i a=1,1 key=1,1 --output-bytes y=out --output-bytes z=k.key",
            "key",
        ),
        (
            "two.lnc -i a=1,1 key=1,1 --output-bytes y=two.lnc",
            "replace the netlist",
        ),
        ("two.lnc -i a=1,1 key=1,1 --output-bytes w=out", "`w`"),
        ("id.lnc --input-bytes x=spare", "a bit past the port's 12"),
    ];
    for (arguments, cause) in refusals {
        let message = sandbox.refusal(&format!("eval {arguments}"));
        assert!(message.contains(cause), "{arguments}\n{message}");
    }
}

#[test]
fn padding_is_injective_and_fills_the_port() {
    for size in [
        "2",
        "3",
        "2^4",
        "251",
        "2^8",
        "2^12",
        "65537",
        "3^7",
        "goldilocks",
        "bn254",
    ] {
        for width in [1, 2, 9, 17, 33] {
            let field = field(size);
            let port = PortType::new(&field, width);
            let capacity = port.message_capacity().unwrap();
            let mut messages: HashSet<Vec<u8>> = HashSet::new();
            for len in (0..=capacity).filter(|&len| len < 3 || len + 3 > capacity) {
                for [first, fill, last] in [[0, 0, 0], [1, 0, 0], [0, 0, 1], [1, 0, 1], [255; 3]] {
                    let byte = |index| match index {
                        0 => first,
                        _ if index + 1 == len => last,
                        _ => fill,
                    };
                    messages.insert((0..len).map(byte).collect());
                }
            }
            let values: HashSet<Vector> = messages
                .iter()
                .map(|message| port.pad(message).unwrap())
                .collect();
            assert_eq!(values.len(), messages.len(), "{size} {width}");
            values
                .iter()
                .for_each(|value| value.check(&field, width).unwrap());
            assert!(port.pad(&vec![0; capacity + 1]).is_err());
        }
    }
}

#[test]
fn a_message_and_its_extension_by_zero_have_different_tags() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "a");
    sandbox.write("a0", "a\0");
    sandbox.ok("hash --inputs 4 --outputs 1 -t 2 --field 2^61-1 -o mac.lnc");
    sandbox.ok("lower mac.lnc -o low.lnc");
    sandbox.ok("keygen mac.lnc -o k.key");
    let tag = |netlist: &str, file: &str| {
        sandbox.ok(&format!(
            "eval {netlist} --input-bytes x={file} --pad -i key=@k.key --output-bytes y=tag"
        ));
        bytes(&sandbox, "tag")
    };
    assert_ne!(tag("mac.lnc", "a"), tag("mac.lnc", "a0"));
    sandbox.write("long", [255; 27]);
    assert_eq!(tag("mac.lnc", "long"), tag("low.lnc", "long"));
}

#[test]
fn a_short_number_with_a_leading_zero_byte_gets_a_warning() {
    let sandbox = Sandbox::new();
    identity(&sandbox, "2", 32);
    let warns = |number: &str| {
        sandbox
            .run(&format!("eval id.lnc -i x={number}"))
            .stderr
            .contains("--pad")
    };
    assert_eq!(
        ["0x0061", "0x61", "0x00", "0x00000061"].map(warns),
        [true, false, false, false]
    );
}

#[test]
fn eval_reads_back_what_it_prints() {
    for (size, width, order) in [
        ("2", 1, "lsb"),
        ("2", 70, "msb"),
        ("2^8", 1, "lsb"),
        ("bn254", 3, "lsb"),
    ] {
        let sandbox = Sandbox::new();
        identity(&sandbox, size, width);
        let value =
            PortType::new(&field(size), width).show(&random(3).uniform(&field(size), width));
        let eval =
            |input: &str| sandbox.ok(&format!("eval id.lnc --bit-order {order} -i x={input}"));
        let printed = eval(&value);
        let json = sandbox.json(&format!("eval id.lnc --bit-order {order} -i x={value}"));
        let member = &json["outputs"]["y"];
        let beside_bytes =
            format!("eval id.lnc --bit-order {order} -i x={value} --output-bytes y=y.bin");
        for text in [
            printed.clone(),
            sandbox.ok(&beside_bytes),
            format!("{json}"),
            format!("{json:#}"),
            format!("{member:#}"),
        ] {
            sandbox.write("printed", &text);
            assert_eq!(eval("@printed"), printed, "{text}");
        }
    }
}

#[test]
fn among_several_printed_outputs_a_port_takes_that_of_its_name() {
    let sandbox = Sandbox::new();
    identity(&sandbox, "2", 8);
    sandbox.write("named", "carry  0x1\nx      0x2a\n");
    sandbox.write("unnamed", "carry  0x1\nsum    0x2a\n");
    assert_eq!(sandbox.ok("eval id.lnc -i x=@named"), "y  0x2a\n");
    assert!(
        sandbox
            .refusal("eval id.lnc -i x=@unnamed")
            .contains("several values")
    );
}

#[test]
fn debug_shows_no_key() {
    let plan = Request::hash(1, 1, 2)
        .field(&field("2^61-1"))
        .plan()
        .unwrap();
    let shown = |seed: u64| {
        let key = random(seed).uniform(plan.field(), 2);
        let options = BuildOptions::default().key(KeySource::Secret(key.clone()));
        let netlist = plan.build(&options).unwrap();
        let graph = Graph::from_netlist(&netlist).unwrap();
        let offset = evaluate(&netlist, &[Vector::zeros(plan.field(), 1)]).unwrap();
        format!("{key:?} {netlist:?} {graph:?} {offset:?}")
    };
    assert_eq!(shown(1), shown(2));
}

#[test]
fn further_pairs_belong_to_the_flag_before_them() {
    let sandbox = Sandbox::new();
    let swap = "field 2^8; input a 1; input b 1; output c 1 b[0]; output d 1 a[0]";
    sandbox.write("swap.lnc", parse(swap).to_string());
    // These names are values too.
    sandbox.write("1", "A");
    sandbox.write("2", "B");
    sandbox.ok("eval swap.lnc --input-bytes a=1 b=2 --output-bytes c=3 d=4");
    assert_eq!([sandbox.read("3"), sandbox.read("4")], ["B", "A"]);
}

#[cfg(unix)]
#[test]
fn the_receiver_in_the_recipe_refuses_forgeries() {
    let recipes = std::fs::read_to_string(repository().join("docs/recipes.md")).unwrap();
    let check = recipes.lines().find(|line| line.contains("cmp check.tag"));
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 1 --outputs 1 -t 2 --field 2^128 -o mac.plan");
    sandbox.write(
        "mac.key",
        random(1)
            .uniform(&field("2"), 256)
            .words()
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<_>>(),
    );
    sandbox.write("order.txt", "pay 10");
    sandbox
        .ok("eval mac.plan --input-bytes x=order.txt key=mac.key --pad --output-bytes y=order.tag");
    let tag = bytes(&sandbox, "order.tag");
    for (message, tag, is_valid) in [
        ("pay 10", &tag[..], true),
        ("pay 100", &tag[..], false),
        ("pay 10", &[], false),
        ("too long for the hash", &tag[..], false),
        ("too long for the hash", &[], false),
    ] {
        sandbox.write("order.txt", message);
        sandbox.write("order.tag", tag);
        let status = sandbox.shell(check.unwrap()).status;
        assert_eq!(status == Some(0), is_valid, "{message}");
    }
}
