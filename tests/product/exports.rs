//! What a framework needs beside the gates: MLIR that HEIR takes, input files and circuit information.

use std::collections::{HashMap, HashSet};

use lincirc_formats::{Element, Field, Format, Netlist, Vector, WriteOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{circuits::circuits, support::*};

fn mlir(netlist: &Netlist, tensors: bool) -> String {
    let mut options = WriteOptions::from(Format::Mlir);
    options.tensors = tensors;
    let mut bytes = Vec::new();
    netlist.write(&mut bytes, &options).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The names and values of the results, modulo the prime.
fn interpret<'a>(text: &'a str, field: &Field, inputs: &[Vector]) -> Vec<(&'a str, Element)> {
    let mut arguments = inputs.iter().flat_map(Vector::iter);
    let mut values = HashMap::new();
    for line in text.lines() {
        let words: Vec<&str> = line
            .split([' ', ',', ':'])
            .filter(|word| !word.is_empty())
            .collect();
        let (name, value) = match words[..] {
            ["return", ..] => {
                return words
                    .iter()
                    .filter(|word| word.starts_with('%'))
                    .map(|&name| (name, values[name]))
                    .collect();
            }
            [name, _, marker, ..] if marker.starts_with("{secret") => {
                (name, arguments.next().unwrap())
            }
            [name, "=", "arith.constant", number, _] => match number.strip_prefix('-') {
                Some(magnitude) => (name, field.neg(magnitude.parse().unwrap())),
                None => (name, number.parse().unwrap()),
            },
            [name, "=", "arith.addi", a, b, _] => (name, field.add(values[a], values[b])),
            [name, "=", "arith.subi", a, b, _] => (name, field.sub(values[a], values[b])),
            [name, "=", "arith.muli", a, b, _] => (name, field.mul(values[a], values[b])),
            _ => continue,
        };
        assert!(values.insert(name, value).is_none(), "{text}");
    }
    panic!("there is no return in\n{text}")
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn prime_mlir_is_the_same_function_with_distinct_results(netlist in circuits(&["3", "65537", "2^61-1"], 60), seed: u64) {
        let inputs = random_inputs(&netlist, &mut random(seed));
        let text = mlir(&netlist, false);
        let (names, values): (HashSet<&str>, Vec<Element>) = interpret(&text, netlist.field(), &inputs).into_iter().unzip();
        let expected: Vec<Element> = plain_evaluation(&netlist, &inputs).iter().flat_map(Vector::iter).collect();
        prop_assert_eq!(names.len(), expected.len());
        prop_assert_eq!(values, expected);
    }
}

#[test]
fn mlir_steers_round_heirs_faults() {
    let scalings = parse(
        "field 65537; input x 2; w0 = scale 32000 x[0]; w1 = scale 32000 x[1]; w2 = mul w0 w1; w3 = scale 32000 w2; w4 = const 5
         output y 3 w3 w3 w4",
    );
    let repeated = parse("field 2; input x 2; input none 0; w0 = mul x[0] x[1]; output y 2 w0 w0");
    assert_eq!(mlir(&repeated, false), mlir(&repeated, true));
    assert!(
        mlir(
            &parse("field 2; input x 1; w0 = const 1; w1 = add w0 w0; output y 1 w1"),
            false
        )
        .contains("tensor<1xi1>")
    );
    snapshot!(
        "format-mlir-workarounds",
        mlir(&scalings, false) + &mlir(&repeated, false)
    );
}

#[test]
fn mp_spdz_gets_decimal_values_in_the_order_of_the_ports() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bits.lnc",
        parse("field 2; input x 4; input key 101; output y 1 x[0]").to_string(),
    );
    sandbox.write(
        "prime.lnc",
        parse("field 101; input x 2; output y 1 x[0]").to_string(),
    );
    let key = format!("{:#x}", (1u128 << 100) + 7);
    assert_eq!(
        sandbox.ok(&format!(
            "values bits.lnc --for mp-spdz -i key={key} x=0xa -o -"
        )),
        format!("10\n{}\n", (1u128 << 100) + 7)
    );
    assert_eq!(
        sandbox.ok("values prime.lnc --for mp-spdz -i x=0x10,100 -o -"),
        "16\n100\n"
    );

    sandbox.ok("keygen bits.lnc -o k.key");
    let stored = sandbox.read("k.key");
    let value = u128::from_str_radix(stored.rsplit("0x").next().unwrap().trim(), 16).unwrap();
    sandbox.ok("values bits.lnc --for mp-spdz -i key=@k.key -o Input-P1-0");
    assert_eq!(sandbox.read("Input-P1-0"), format!("{value}\n"));
    sandbox.refusal("values bits.lnc --for mp-spdz -i key=@k.key -o k.key");
    assert_eq!(sandbox.read("k.key"), stored);
}

#[test]
fn a_sieve_statement_is_whole_and_its_witness_is_private() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.lnc",
        parse("field 101; input x 2; input key 1; w0 = mul x[1] key[0]; output y 1 w0").to_string(),
    );
    sandbox.ok("values c.lnc --for sieve --public key -i x=3,20 key=6 -o s.sieve");
    let stream = |resource: &str, values: &str| {
        format!("version 2.0.0;\n{resource};\n@type field 101;\n@begin\n{values}@end\n")
    };
    assert_eq!(
        sandbox.read("s.sieve.public"),
        stream("public_input", "  <6>;\n  <19>;\n")
    );
    assert_eq!(
        sandbox.read("s.sieve.private"),
        stream("private_input", "  <3>;\n  <20>;\n")
    );
    assert_eq!(
        sandbox.read("s.sieve"),
        sandbox.ok("convert c.lnc --format sieve --public key -o -")
    );
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(
            sandbox
                .path("s.sieve.private")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o077,
            0
        );
    }
}

#[test]
fn the_lists_alone_describe_the_circuit() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.lnc",
        parse(
            "field 101; input u 1; input v 1; w0 = scale 3 u[0]; w1 = add w0 v[0]; output w 1 w1",
        )
        .to_string(),
    );
    sandbox.ok("convert c.lnc --info-lists -o c.arith");
    let sidecar: Value = serde_json::from_str(&sandbox.read("c.arith.json")).unwrap();
    assert_eq!(
        sidecar["info"]["inputs"][1],
        json!({"name": "v", "type": "number", "address": 1, "width": 1})
    );
    assert_eq!(sandbox.ok("eval c.arith -i u=7 v=1"), "w  22\n");
    sandbox.write("c.arith.json", sidecar["info"].to_string());
    assert_eq!(sandbox.ok("eval c.arith --field 101 -i u=7 v=1"), "w  22\n");
}

#[test]
fn what_a_framework_cannot_take_is_refused() {
    let sandbox = Sandbox::new();
    for size in ["7", "4", "goldilocks"] {
        sandbox.write(
            &format!("{size}.lnc"),
            parse(&format!("field {size}; input x 1; output y 1 x[0]")).to_string(),
        );
    }
    let commands = [
        "convert 4.lnc -o c.mlir",
        "convert goldilocks.lnc -o c.mlir",
        "convert 7.lnc --tensors -o c.mlir",
        "convert 7.lnc --info-lists -o c.sieve",
        "values 4.lnc --for mp-spdz -i x=1 -o input",
        "values 7.lnc --for mp-spdz -o input",
        "values 7.lnc --for mp-spdz -i x=1 -o ./7.lnc",
        "values 7.lnc --for sieve -o s.sieve",
        "values 7.lnc --for sieve --public z -i x=1 -o s.sieve",
    ];
    let transcript = commands.map(|command| format!("$ {command}\n{}", sandbox.refusal(command)));
    snapshot!("export-errors", transcript.concat());
}

#[test]
fn a_circom_template_has_a_signal_for_each_product_and_each_long_sum() {
    let sandbox = Sandbox::new();
    let gates = "input x 3; input main 1; w0 = add x[0] x[1]; w1 = sub w0 x[2]; w2 = const 5; w3 = mul w2 w1; w4 = neg w3; w5 = mul w4 main[0]";
    sandbox.write(
        "f.lnc",
        parse(&format!("field goldilocks; {gates}; output y 2 w5 w0")).to_string(),
    );
    sandbox.ok("convert f.lnc --template Small --max-terms 2 -o f.circom");
    snapshot!("export-circom", sandbox.read("f.circom"));
    sandbox.ok("values f.lnc --for circom --input x=1,2,3 main=9007199254740993 -o input.json");
    let input: serde_json::Value = serde_json::from_str(&sandbox.read("input.json")).unwrap();
    assert_eq!(
        input,
        serde_json::json!({"x": ["1", "2", "3"], "main_1": ["9007199254740993"]})
    );
}

#[test]
fn what_circom_cannot_take_is_refused_or_warned_of() {
    let sandbox = Sandbox::new();
    for (flags, status, words) in [
        ("--field 2 -o f.circom", 2, "does not compute in F_2"),
        ("--field babybear -o f.circom", 2, "bn254"),
        ("--field goldilocks^2 -o f.circom", 2, "--to prime"),
        ("--field bn254 --template main -o f.circom", 2, "keywords"),
        (
            "--field bn254 --template 'A(){}' -o f.circom",
            2,
            "--template",
        ),
        ("--field bn254 --max-terms 3 -o f.lnc", 2, ".circom"),
        ("--field goldilocks -o f.circom", 0, "witness generator"),
    ] {
        let outcome = sandbox.shell(&format!(
            "lincirc luof --inputs 260 --outputs 260 --method dense --edition 3 {flags}"
        ));
        assert!(
            outcome.status == Some(status) && outcome.stderr.contains(words),
            "{flags}: {}",
            outcome.stderr
        );
    }
}
